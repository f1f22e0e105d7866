"""Drops the scripts of sphinx-thebe. The book runs no code, and they fail by loading twice."""


def _drop_scripts(app, page, template, context, tree):
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes}".lower()]


def setup(app):
    app.connect("html-page-context", _drop_scripts, priority=900)
    return {"parallel_read_safe": True}
