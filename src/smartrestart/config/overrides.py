"""What `--config` changes, and overrides that would change nothing."""

import functools
from collections.abc import Iterator, Mapping
from typing import Any

from smartrestart._errors import InputError
from smartrestart.config.experiments import (
    PAPER_EXPERIMENTS,
    experiment_blocks,
    groups_of,
    is_null,
)
from smartrestart.config.file import merged

Keys = tuple[str, ...]
HOW_TO_RUN = ("scale", "reuse_archive", "name", "format_version")  # these change no experiment


def _leaves(block: Mapping[str, Any], above: Keys = ()) -> Iterator[tuple[Keys, object]]:
    for key, value in block.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, (*above, key))
        else:
            yield (*above, key), value


def _spelling(value: object) -> object:
    return [_spelling(item) for item in value] if isinstance(value, list) else str(value).lower()


def differing_keys(config: Mapping[str, Any], other: Mapping[str, Any]) -> list[Keys]:
    """A block that only one of them has counts as one key."""
    found: list[Keys] = []
    for key in dict.fromkeys([*config, *other]):
        ours, theirs = config.get(key), other.get(key)
        if isinstance(ours, Mapping) and isinstance(theirs, Mapping):
            found += [(key, *inner) for inner in differing_keys(ours, theirs)]
        elif _spelling(ours) != _spelling(theirs):
            found.append((key,))
    return found


def changed_keys(config: Mapping[str, Any], other: Mapping[str, Any]) -> list[Keys]:
    """Where the configs differ, except in experiments that are only spelt another way."""
    ours, theirs = experiment_blocks(config), experiment_blocks(other)

    @functools.cache
    def is_respelt(name: str) -> bool:
        try:
            return all(
                groups_of(name, config, ours, quick=quick)
                == groups_of(name, config, ours | {name: theirs[name]}, quick=quick)
                for quick in (False, True)
            )
        except (InputError, KeyError):
            return False

    return [
        keys
        for keys in differing_keys(config, other)
        if keys[0] not in HOW_TO_RUN
        and (
            keys[-1] == "figure" or not is_respelt(keys[keys[0] == "experiments" and len(keys) > 1])
        )
    ]


def as_override(keys: Keys, value: object) -> str:
    """As one types it after `--config`."""
    text = f"[{', '.join(map(str, value))}]" if isinstance(value, list) else str(value)
    for key in reversed(keys[1:]):
        text = f"{{{key}: {text}}}"
    return f"'{keys[0]}={text}'"


def refuse_idle_overrides(base: Mapping[str, Any], overrides: Mapping[str, Any]) -> None:
    """A value has no effect if its experiment would come out the same with garbage in its place."""
    config = merged(base, overrides)
    blocks, before = experiment_blocks(config), dict(_leaves(base))
    for keys, value in _leaves(merged({}, overrides)):
        depth = 1 if keys[0] in PAPER_EXPERIMENTS else 2 if keys[0] == "experiments" else len(keys)
        name, inner = keys[min(depth, len(keys)) - 1], keys[depth:]
        is_new = not any(known[:depth] == keys[:depth] for known in before)
        if (
            not inner
            or is_new
            or inner == ("figure",)
            or "read" in inner
            or ("variants" in inner and is_null(value))
        ):
            continue
        if name not in blocks or _spelling(before.get(keys)) == _spelling(value):
            continue
        garbage: Any = []  # no key takes an empty list
        for key in reversed(inner):
            garbage = {key: garbage}
        try:
            groups_of(name, config, blocks | {name: merged(blocks[name], garbage)}, quick=False)
        except InputError:
            continue
        raise InputError(
            f"{'.'.join(keys)}: has no effect{_advice(keys[:depth], inner, value, blocks, name)}"
        )


def _advice(path: Keys, inner: Keys, value: object, blocks: Mapping[str, Any], name: str) -> str:
    places: list[Keys] = []
    for _ in blocks:  # follow `like`, whose nested settings win as well
        places += [
            k for k, _ in _leaves(blocks[name]) if k[-1] == inner[-1] and len(k) > len(inner)
        ]
        if places or (name := str(blocks[name].get("like")).lower()) not in blocks:
            break
    if not places:
        return ", as none of the experiment's strategies takes it; leave it out"
    shown = " and ".join(".".join(place) for place in places[:3]) + ", …" * (len(places) > 3)
    return (
        f", as it is set again in {shown}; write --config {as_override((*path, *places[0]), value)}"
    )
