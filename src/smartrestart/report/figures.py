"""A figure on a page."""

import re

from smartrestart.report.results import Results


def figure(results: Results, name: str, caption: str) -> str:
    if name not in results.figures:
        return "This config has no experiment for the figure that belongs here."
    if results.has_general_form(name):
        caption = (
            "This config varies more than the usual figure can show, so this is a general one."
        )
    files = " · ".join(f"{{download}}`{k} </figures/{name}.{k.lower()}>`" for k in ("PDF", "CSV"))
    alternative = re.sub(r"[^\w ,'-]", "", caption.partition(". ")[0])
    shown = _directive(f"{name}.svg", alternative, f"{caption} {files}")
    if name in results.compared:
        words = "The same figure before the change on the left, and after it on the right."
        shown += "\n\n" + _directive(f"{name}-compared.png", words, words)
    return shown


def _directive(file: str, alternative: str, caption: str) -> str:
    return f":::{{figure}} /figures/{file}\n:width: 100%\n:alt: {alternative}\n\n{caption}\n:::"
