"""What each rule's outputs follow from, beside the results that it reads."""

import functools
from collections.abc import Mapping
from importlib import metadata

from smartrestart._version import ENGINE_VERSION, code_fingerprint
from smartrestart.jobs.forcing import Forcing
from smartrestart.jobs.freshness import PACKAGE, Recipe, digest_of_files
from smartrestart.jobs.plan import Plan
from smartrestart.kernels.cache import target_fingerprint
from smartrestart.study.archive import workflow_root
from smartrestart.study.spot_check import kind_of, without_golden_trials


def _versions(*packages: str) -> list[str]:
    return [metadata.version(package) for package in packages]


def recipes(plan: Plan, forcing: Forcing, figures: Mapping[str, object]) -> dict[str, Recipe]:
    study, root = plan.study, workflow_root()
    archive = [
        digest_of_files(plan.archive.path.parent, "trials.csv") for _ in plan.reusable_archive()
    ]
    tables = digest_of_files(PACKAGE, "jobs/steps.py", "study/*.py"), ENGINE_VERSION
    analysing = digest_of_files(PACKAGE, "stats/*", "paper/**/*", "analysis/*")
    analysis = analysing, code_fingerprint(), study.scale
    claims = digest_of_files(PACKAGE, "claims/*")
    analysis_of_all = analysis, _versions("numpy", "pandas", "scipy"), list(study.experiments)
    drawing = analysis, digest_of_files(PACKAGE, "plots/*.py"), _versions("matplotlib")
    pages = (
        digest_of_files(PACKAGE, "report/**/*"),
        digest_of_files(root, "book/**/*", "workflow/archive/*"),
    )

    @functools.cache
    def engine() -> object:
        cells = (group.cell for x in plan.experiments.values() for group in x.groups)
        kinds = set(map(kind_of, without_golden_trials(cells)))
        code = code_fingerprint(), ENGINE_VERSION, target_fingerprint(), _versions("numpy", "ioh")
        return code, sorted(kinds), archive

    def collect(name: str) -> object:
        return tables, plan.groups(name), plan.experiments[name].master_seed, archive

    own = [
        Recipe(plan.folder, "collect", collect),
        Recipe(plan.folder, "trials", lambda: (tables, list(study.experiments))),
        Recipe(plan.folder, "replay", lambda _: analysis),
        Recipe(plan.folder, "plot", lambda x: (drawing, figures[x]), forcing.names),
        Recipe(
            plan.folder, "compare", lambda name: (drawing, figures[name], list(plan.experiments))
        ),
        Recipe(plan.folder, "table1", lambda: analysis),
        Recipe(plan.folder, "analyse", lambda _: analysis_of_all),
        Recipe(plan.folder, "claims", lambda: (analysis_of_all, claims)),
        Recipe(
            plan.folder, "rule_graph", lambda: (pages[0], digest_of_files(root, "workflow/rules/*"))
        ),
        Recipe(
            plan.folder,
            "build_book",
            lambda: (drawing, claims, pages, study.config),
            lambda: forcing.names("book"),
        ),
    ]
    return {recipe.rule: recipe for recipe in (Recipe(plan.shared, "check_engine", engine), *own)}
