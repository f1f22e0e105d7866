"""A call of Snakemake in a clone runs that clone, whatever is installed."""

import re
import sys

import pytest
from helpers import COMMAND, ROOT, call, clone, read_rows

pytestmark = pytest.mark.slow
SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", 2]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"ioh>=0.4"', '"not-there"', "needs not-there"),
        ("snakemake>=9.27,", "snakemake>=99,", "not 9."),
    ],
)
def test_an_unfit_environment_hands_over_once(tmp_path, old, new, reason):
    root = clone(tmp_path)
    (root / "pyproject.toml").write_text((ROOT / "pyproject.toml").read_text().replace(old, new))
    (root / "run").write_text('printf "%s\\n" "$PWD" "$@"')
    arguments = ["-d", "out", "figure1", "--config", "figure1={n: 9}"]
    done = call([*SNAKEMAKE, *arguments], cwd=root, env={"PWD": str(root)})
    assert done.stdout.splitlines() == [str(root), "snakemake", "--cores", "2", *arguments]
    assert reason in done.stderr and "./run takes over" in done.stderr

    (root / "run").write_text(f'shift; exec "{sys.executable}" -m snakemake "$@"')
    assert "Delete" in call(SNAKEMAKE, cwd=root, expect=1).stderr


def test_the_manuals_way_from_a_function_to_a_figure(tmp_path):
    """The installed package lacks the problem and the edit, so only the clone's code can pass."""
    root = clone(tmp_path)
    text = (ROOT / "book/manual/extending.md").read_text().partition("## From a function")[2]
    module, registering, config = re.findall(r"^```\w+\n(.*?)^```", text, re.S | re.M)[:3]
    (root / "src/smartrestart/problems/ising.py").write_text(module)
    for name, addition in (
        ("src/smartrestart/problems/__init__.py", registering),
        ("src/smartrestart/plots/style.py", "SETTINGS['axes.titlecolor'] = '#123456'"),
        ("config.yaml", config),
    ):
        (root / name).write_text((root / name).read_text() + addition)
    call([*COMMAND, "reproduce", "--cores", 2, "ring", "--config", "scale=quick"], cwd=root)
    figure = (root / "results/quick/figures/ring.svg").read_text()
    assert "#123456" in figure and "Static cGA on ising" in figure and "smart, b = 16" in figure
    assert len(read_rows(root / "results/quick/figures/ring.csv")) == 2 * (6 + 3)
