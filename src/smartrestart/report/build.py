"""What the workflow's rule for the book does."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from smartrestart._errors import InputError
from smartrestart.report.pages import context, render


def build_book(
    index: str,
    figures: list[str],
    table1: list[str],
    rule_graph: str,
    pages: str,
    config: dict[str, Any],
    scale: str,
) -> None:
    book = Path(index).parent
    results = book.parent
    values = context(results, figures, config, scale)
    values["table1"] = "".join(Path(path).read_text(encoding="utf-8") for path in table1)
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "book")
        for page in (path for path in Path(pages).rglob("*") if path.is_file()):
            copy = source / page.relative_to(pages)
            copy.parent.mkdir(parents=True, exist_ok=True)
            is_template = page.suffix in (".md", ".yml") and page.parent.name != "manual"
            copy.write_bytes(render(page, values).encode() if is_template else page.read_bytes())
        shutil.copytree(results / "figures", source / "figures")
        for download in (rule_graph, results / "claims.csv"):
            shutil.copy(download, source)

        jupyter_book = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
        command = [*jupyter_book, "build", "-q", "--warningiserror", "--keep-going", str(source)]
        built = subprocess.run(command, capture_output=True, text=True, check=False)
        if built.returncode:
            raise InputError(f"the book has errors:\n{built.stderr.partition('Traceback')[0]}")
        shutil.rmtree(book, ignore_errors=True)
        shutil.copytree(source / "_build" / "html", book, copy_function=shutil.copyfile)
