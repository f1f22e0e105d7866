import pandas as pd

from smartrestart.stats.contests import contest, tally


def test_the_higher_value_wins_and_then_the_earlier_one():
    """Four runs that all beat four others have p = 2/70, and three against four have 2/35."""
    early, late = [(7, -i) for i in range(4)], [(7, -9), (7, -8), (6, 0), (5, 0)]
    assert (contest(early, late), contest(late, early)) == ((1, "win"), (0, "loss"))
    assert contest(early[:3], late) == (1, "tie") and contest(early, early) == (0.5, "tie")


def test_tally():
    assert tally(pd.DataFrame({"outcome": ["tie", "win", "tie", "", "tie", "win", "loss"]})) == (
        2,
        1,
        3,
    )
