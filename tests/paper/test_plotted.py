from smartrestart.paper import plotted
from smartrestart.paper.cells import GRAPHS, Scenario, pbil_cell
from smartrestart.paper.notation import METHODS
from smartrestart.paper.printed import PAPER, paper_entry


def test_the_readings_give_the_printed_medians():
    medians = {point.cell: point.median for point in plotted.points()}
    assert len(medians) == 288
    for entry in PAPER["onemax"]["medians"][:2]:
        assert medians[Scenario("onemax", 100).static(entry["population_size"])] == entry["median"]
    for problem in GRAPHS:
        for method in list(METHODS)[:4]:
            assert (
                medians[pbil_cell(problem, True, method)] == paper_entry(problem, True, method)[0]
            )
