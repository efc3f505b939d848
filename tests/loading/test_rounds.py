"""How the search over trips spends its moves."""

import pytest

from benchmarks.networks import EVERY_RULE, dense_carrier
from hubnet_core.loading import solve_loads
from hubnet_core.loading.trip_search import planner
from hubnet_core.loading.trip_search.rounds import AMPLE_EFFORT, Round, rounds_for
from hubnet_core.search import Budget, Search


@pytest.mark.parametrize("loads_per_trip", [2, 20])
@pytest.mark.parametrize("effort", [1, AMPLE_EFFORT - 1, AMPLE_EFFORT, 5_000, 1e9])
def test_the_rounds_share_out_all_the_moves_and_each_cools(effort, loads_per_trip):
    rounds = rounds_for(effort, loads_per_trip, melts=True)
    assert sum(each.share for each in rounds) == pytest.approx(1)
    assert all(each.hot > each.cold > 0 for each in rounds)
    assert rounds[-1].by_regions == (effort >= AMPLE_EFFORT)


def test_annealing_by_regions_alone_improves_a_poor_plan_and_repeats_with_its_seed(monkeypatch):
    network = dense_carrier(14, 0)

    def solve(iterations, start=None):
        search = Search(Budget(iterations=iterations))
        arguments = network, network.demand(), network.todays_hubs, EVERY_RULE
        return solve_loads(*arguments, search, start=start)

    poor = solve(1)
    monkeypatch.setattr(planner, "rounds_for", lambda *_: [Round(1.0, 0.25, 0.03, by_regions=True)])
    first, again = solve(6_000, poor), solve(6_000, poor)
    assert first.cost < 0.95 * poor.cost and first.trips == again.trips
