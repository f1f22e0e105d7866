"""Errors that are expected, and so are shown as one line without a traceback."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """The message names the cause and, where there is one, the fix."""


class MissingData(Exception):
    """The config has no trials of the kind that an analysis needs."""


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    choices = sorted(known)
    close = difflib.get_close_matches(str(name).lower(), choices, n=1)
    fix = f"did you mean {close[0]!r}?" if close else f"use one of {', '.join(choices)}"
    return InputError(f"unknown {kind} {name!r}; {fix}")


def check_format(what: object, version: int, newest: int) -> None:
    if version > newest:
        raise InputError(f"{what} was written by a newer smartrestart; upgrade to use it")
