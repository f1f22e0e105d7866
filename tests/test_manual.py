"""The examples of the manual, the README and the docstrings run."""

import doctest
import re
import sys
from pathlib import Path

import pytest
import yaml
from helpers import ROOT, call

import smartrestart
from smartrestart.config.experiments import make_study

PAGES = [ROOT / "README.md", *sorted((ROOT / "book/manual").glob("*.md"))]


def blocks(page, language):
    text = page.read_text().partition("## From a function")[0]  # test_clone.py runs that part
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.S | re.M)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "(?:python|bash|yaml)")], ids=lambda p: p.name
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=":")
    call([sys.executable, "-c", "\n".join(blocks(page, "python"))])
    call(["bash", "-ec", "\n".join(blocks(page, "bash"))])
    for config in blocks(page, "yaml"):
        assert make_study(yaml.load(config, yaml.BaseLoader)).experiments


@pytest.mark.parametrize("thing", [smartrestart, smartrestart.maximize, smartrestart.SmartRestart])
def test_docstrings(thing):
    example = doctest.DocTestParser().get_doctest(
        thing.__doc__, {name: getattr(smartrestart, name) for name in dir(smartrestart)}, "", "", 0
    )
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
