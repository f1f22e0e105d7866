"""Figures: one module per kind, one shared style (private)."""

from collections.abc import Iterable
from typing import NamedTuple


class FigureKind(NamedTuple):
    draw: str  # module:function, imported only when it is needed
    experiments: tuple[str, ...]


_CGA = ("figure1", "figure2", "figure3", "figure4")
OWN_KINDS = {
    "figure5": FigureKind("pbil:boxes", ("figure5",)),
    "onemax_medians": FigureKind("runtimes:automatic", ("onemax_medians",)),
    "table1_more": FigureKind("pbil:final_stages", ("table1_more",)),
    "sensitivity": FigureKind("pbil:sensitivity", ("sensitivity",)),
    "censoring": FigureKind("censoring:success_and_ert", _CGA),
    "ecdf": FigureKind("censoring:distributions", _CGA),
    "assumption": FigureKind("bounds:assumption", ("assumption",)),
    "restarts_more": FigureKind("bounds:ratios", ("assumption", "restarts_more", "figure3")),
    "sweep": FigureKind("bounds:sweep", ("assumption", "sweep")),
    "tightness": FigureKind("bounds:tightness", ()),
    "scaling": FigureKind("scaling:normalised", ("scaling",)),
    "drift": FigureKind("mechanisms:drift", ("drift",)),
    "noise_and_size": FigureKind("mechanisms:noise_and_size", ("noise_and_size",)),
    "dlb_ties": FigureKind("mechanisms:dlb_ties", ("dlb_ties",)),
    "pbo": FigureKind("pbo:ranks", ("pbo",)),
}
TRACED = ("drift", "noise_and_size", "dlb_ties")  # experiments whose frequencies are replayed


def figures_of(experiments: Iterable[str]) -> dict[str, FigureKind]:
    """A figure for every experiment except Table 1, and those that combine several."""
    names = list(experiments)
    general = {
        name: FigureKind("runtimes:automatic", (name,)) for name in names if name != "table1"
    }
    return general | {
        name: kind for name, kind in OWN_KINDS.items() if set(kind.experiments) <= set(names)
    }
