import pytest
from helpers import cell

from smartrestart._errors import InputError
from smartrestart._version import kernel_fingerprint
from smartrestart.problems import PROBLEMS, benchmarks
from smartrestart.study import golden
from smartrestart.study.archive import Archive
from smartrestart.study.spot_check import check_stored_trials
from smartrestart.study.store import SeedFile
from smartrestart.study.trials import stored_or_computed


def test_a_changed_problem_is_caught_even_in_cells_that_the_config_no_longer_names(
    tmp_path, monkeypatch
):
    monkeypatch.setitem(PROBLEMS, "mine", benchmarks.onemax)
    for seed in range(3):
        stored_or_computed(tmp_path, cell("mine"), seed)
    check_stored_trials(tmp_path, [], Archive(), 1)
    monkeypatch.setitem(PROBLEMS, "mine", benchmarks.leadingones)
    with pytest.raises(InputError, match=r"mine, cga, smart, seed \d: evaluations is .* away"):
        check_stored_trials(tmp_path, [], Archive(), 1)


def test_a_checkpoint_that_nothing_vouches_for_is_set_aside(tmp_path, monkeypatch):
    monkeypatch.setitem(PROBLEMS, "mine", benchmarks.onemax)
    own, built_in = (SeedFile(tmp_path, cell(name), 1, "checkpoint") for name in ("mine", "onemax"))
    for checkpoint in (own, built_in):
        checkpoint.write({})
    check_stored_trials(tmp_path, [cell("mine"), cell()], Archive(), 1)
    assert built_in.path.exists() and not own.path.exists()


def test_another_cpu_or_compiler_has_to_pass_the_golden_trials(monkeypatch):
    first = golden.golden()["trials"][0]
    wrong = first | {"result": first["result"] | {"evaluations": 1}}
    record = golden._head() | {"trials": [wrong]}
    monkeypatch.setattr(golden, "golden", lambda: record)
    golden.check_engine()
    monkeypatch.setattr(golden.cache, "target_fingerprint", lambda: "another")
    with pytest.raises(InputError, match="this CPU or version of Numba"):
        golden.check_engine()


@pytest.mark.parametrize("damage", [b"", b"12ab", b"\xff" * 16])
def test_a_damaged_fingerprint_is_computed_again(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    fingerprint = kernel_fingerprint.__wrapped__()
    (kept,) = (tmp_path / "fingerprints").iterdir()
    kept.write_bytes(damage)
    assert kernel_fingerprint.__wrapped__() == kept.read_text() == fingerprint
