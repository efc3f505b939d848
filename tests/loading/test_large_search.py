"""The anneal that workers share, and the layouts that searches start from."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from benchmarks.networks import large_network
from hubnet_core.loading import solve, solve_loads
from hubnet_core.loading.graph import END
from hubnet_core.loading.lane_search import tuning
from hubnet_core.loading.lane_search.annealing import Annealer, Cooling
from hubnet_core.loading.lane_search.layouts import relocated, spokes
from hubnet_core.loading.lane_search.ledger import cost_of
from hubnet_core.loading.lane_search.split import anneal_together
from hubnet_core.loading.paths.rules import allowed_paths
from hubnet_core.loading.paths.sorting import disagreeing
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import build_problem
from hubnet_core.search import Budget, Search
from hubnet_core.system.compiled import new_random

NETWORK = large_network(terminals=20, hubs=4, loads=150)
RULES = {
    "default": LoadSettings(handling_cost=3),
    "direct only": LoadSettings(max_transfers=0),
    "one transfer": LoadSettings(max_transfers=1),
    "anywhere": LoadSettings(lanes="listed", transfer_at="any", max_transfers=None),
    "sorted": LoadSettings(one_next_stop=True, extra_days=1, forbidden_lanes=(("T0", "T1"), ("T7", "T2"))),
    "varying": LoadSettings(variation=0.4),
}


def problem_under(rule):
    return build_problem(NETWORK, NETWORK.demand(), NETWORK.todays_hubs, RULES[rule])


def assert_keeps_the_rules(problem, paths):
    assert (paths[:, 0] != END).all() and allowed_paths(problem.graph, np.arange(len(paths)), paths).all()
    assert not (problem.settings.one_next_stop and disagreeing(problem.graph, paths).any())


@pytest.mark.parametrize("rule", RULES)
def test_spokes_and_moved_hubs_keep_the_rules(rule):
    problem, random = problem_under(rule), np.random.default_rng(0)
    snapshots = [spokes(problem, random, 0.3)]
    for _ in range(10):
        snapshots.append(relocated(problem, snapshots[-1], random))
    for snapshot in snapshots:
        assert_keeps_the_rules(problem, snapshot.paths)
    assert (len({snapshot.paths.tobytes() for snapshot in snapshots}) > 2) == (rule != "direct only")


@pytest.mark.parametrize("workers", [1, 2, 5])
@pytest.mark.parametrize("rule", ["default", "sorted", "varying"])
def test_a_shared_anneal_knows_its_true_cost_and_repeats_on_any_number_of_threads(rule, workers):
    problem = problem_under(rule)
    start, found, reported = spokes(problem, np.random.default_rng(0), 0.0), [], []
    for threads in (1, workers):
        annealers = [Annealer(problem, None, new_random(3, number)) for number in range(workers)]
        with ThreadPoolExecutor(threads) as pool:
            search, note = Search(Budget(iterations=2_000)), lambda cost, _: reported.append(cost)
            found.append(anneal_together(problem, annealers, pool, start, Cooling(100.0, 10.0), search, note))
    assert_keeps_the_rules(problem, found[0].snapshot.paths)
    assert np.array_equal(found[0].snapshot.paths, found[1].snapshot.paths)
    assert reported[-1] == pytest.approx(cost_of(problem, found[0].snapshot))
    assert reported[-1] < 0.95 * cost_of(problem, start)


@pytest.mark.parametrize("rule", RULES)
def test_a_large_network_is_planned_and_a_warm_start_costs_no_more(rule, monkeypatch):
    monkeypatch.setattr(tuning, "_LARGE", 100)
    case = NETWORK, NETWORK.demand(), NETWORK.todays_hubs, RULES[rule]
    first = solve_loads(*case, Search(Budget(iterations=1_500)))
    again = solve_loads(*case, Search(Budget(0.2)), start=first, bound=False)
    assert again.judged_cost <= first.judged_cost * (1 + 1e-3 * (rule == "varying")) + 1e-6
    assert (first.lower_bound is None) == (rule == "varying")


def test_iterations_give_the_same_plan_on_a_machine_with_any_number_of_cores(monkeypatch):
    case, plans = (NETWORK, NETWORK.demand(), NETWORK.todays_hubs, LoadSettings()), []
    for count in (1, 7):
        monkeypatch.setattr(solve, "cores", lambda count=count: count)
        plans.append(solve_loads(*case, Search(Budget(iterations=3_000, seed=5))))
    assert (plans[0].trips, plans[0].lower_bound) == (plans[1].trips, plans[1].lower_bound)


@pytest.mark.parametrize("count", [1, 7])
def test_a_timed_search_has_a_worker_for_each_core(count, monkeypatch):
    streams = set()
    monkeypatch.setattr(solve, "cores", lambda: count)
    monkeypatch.setattr(
        "hubnet_core.loading.lane_search.population.new_random",
        lambda seed, stream: streams.add(stream) or new_random(seed, stream),
    )
    solve.warm_up()
    streams.clear()
    solve_loads(NETWORK, NETWORK.demand(), NETWORK.todays_hubs, search=Search(Budget(0.2)))
    assert streams == set(range(count))
