"""What solve_loads promises beyond cheapness."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.networks import large_network
from hubnet_core.errors import HubnetError
from hubnet_core.inputs.samples import load_sample
from hubnet_core.loading import price_paths, solve_loads
from hubnet_core.loading.graph import LaneSnapshot
from hubnet_core.loading.lane_search.ledger import cost_of
from hubnet_core.loading.lane_search.tabu import IDLE_ITERATIONS
from hubnet_core.loading.plan import LOAD_METHODS, LoadSettings
from hubnet_core.loading.problem import build_problem
from hubnet_core.search import Budget, Search
from tests.loading.brute_force import BULKY_FLEET
from tests.support import REPOSITORY, make_network

INF = np.inf
LISTED = LoadSettings(lanes="listed")


def solve(network, settings=LISTED, iterations=3_000, seed=0, **options):
    search = Search(Budget(iterations=iterations, seed=seed))
    return solve_loads(network, network.demand(), network.todays_hubs, settings, search, **options)


@pytest.fixture(scope="module")
def network():
    return large_network(terminals=25, hubs=4, loads=120)


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_the_worked_example_is_proved_optimal(method):
    plan = solve(load_sample("worked_example"), replace(LISTED, method=method), 20_000)
    assert (round(plan.cost, 2), plan.status) == (11_416.00, "optimal")
    assert plan.vehicle_counts == {"truck": 6, "carreta": 10}


def test_a_proof_ends_a_timed_search_early():
    example = load_sample("worked_example")
    plan = solve_loads(example, example.demand(), example.todays_hubs, LISTED, Search(Budget(seconds=3600)))
    assert plan.status == "optimal"


@pytest.fixture(scope="module")
def proved():
    """Forty loads, far too many for brute force, and their proven optimum."""
    network = large_network(terminals=12, hubs=3, loads=40)
    plan = solve(network, iterations=100_000)
    assert plan.status == "optimal"
    return network, plan.cost


@pytest.mark.parametrize("seed", range(3))
def test_the_search_alone_reaches_a_proven_optimum(proved, seed):
    network, optimum = proved
    assert solve(network, iterations=10_000, seed=seed, bound=False).cost == pytest.approx(optimum)


def test_the_tabu_comes_near_a_proven_optimum_before_any_restart(proved):
    network, optimum = proved
    first, last = (
        solve(network, replace(LISTED, method="tabu"), moves).cost for moves in (1, IDLE_ITERATIONS)
    )
    assert last < 1.1 * optimum < first


def test_the_search_improves_on_the_tabu(network):
    plan = solve(network, iterations=20_000)
    costs = [cost for _, cost in plan.history]
    assert plan.cost < 0.75 * plan.tabu_cost
    assert costs[-1] == plan.cost and np.all(np.diff(costs) <= 1e-6)


def test_the_mip_is_not_called_optimal_when_its_answer_does_not_pack():
    km = [
        [0, INF, INF, 1, INF],
        [INF, 0, INF, 1, INF],
        [INF, INF, 0, 1, INF],
        [INF, INF, INF, 0, 100],
        [INF] * 4 + [0],
    ]
    three = make_network(km, [(origin, "E", 16_000) for origin in "ABC"], hubs="D")
    plan = solve(three, replace(LISTED, method="mip"))
    assert (plan.cost, plan.lower_bound) == pytest.approx((303 * 1.4, 203 * 1.4))
    assert plan.status == "feasible"


@pytest.mark.parametrize("method", ["auto", "tabu"])
def test_a_seed_and_iterations_repeat_exactly(network, method):
    settings, iterations = replace(LISTED, method=method), 150 if method == "tabu" else 8_000
    one, again = (replace(solve(network, settings, iterations, 7), solve_seconds=0, history=()) for _ in "12")
    assert one == again


@pytest.mark.parametrize("method", LOAD_METHODS)
def test_stop_keeps_a_whole_plan(network, method):
    search = Search(Budget(seconds=3600), on_progress=lambda _: search.stop())
    plan = solve_loads(network, network.demand(), network.todays_hubs, LoadSettings(method=method), search)
    assert plan.weight_kg == pytest.approx(network.demand().weight_kg.sum())
    assert plan.method == {"mip": "greedy"}.get(method, method)


def test_progress_only_moves_forward_and_is_not_full_after_the_tabu(network):
    heard = []
    solve_loads(
        network,
        network.demand(),
        network.todays_hubs,
        LISTED,
        Search(Budget(iterations=20_000), heard.append),
    )
    fractions = [progress.fraction for progress in heard]
    assert fractions == sorted(fractions) and any(0.3 < fraction < 0.7 for fraction in fractions)


def test_a_warm_start_never_loses_and_a_huge_change_cost_moves_nothing(network):
    start = solve(network, iterations=200)
    assert solve(network, iterations=20, start=start).cost <= start.cost + 1e-6
    assert solve(network, start=start).cost < start.cost
    assert solve(network, start=start.paths, change_cost=1e300).paths == start.paths


def test_start_paths_that_the_rules_forbid_are_replaced(network):
    start = solve(network, iterations=200)
    lane = start.trips[0].lane
    paths = {**start.paths, start.routes[-1].key: ("gone", "too")}
    plan = price_paths(
        network, network.demand(), network.todays_hubs, replace(LISTED, forbidden_lanes=(lane,)), paths
    )
    assert lane not in {trip.lane for trip in plan.trips}


def test_the_search_keeps_its_books_right_under_every_rule_at_once(network):
    demand = network.demand()
    bulky = replace(
        network, fleet=BULKY_FLEET, months={"": replace(demand, volume_m3=demand.weight_kg / 250)}
    )
    settings = LoadSettings(transfer_at="any", max_transfers=3, handling_cost=4)
    plan = solve(bulky, settings, bound=False)
    problem = build_problem(bulky, bulky.demand(), bulky.todays_hubs, settings)
    afresh = cost_of(problem, LaneSnapshot(problem.path_table(plan.paths)))
    assert plan.history[-2][1] == pytest.approx(afresh)
    assert plan.cost <= afresh + 1e-6  # The final packing is more patient.


def test_a_load_with_no_path_is_named():
    stranded = make_network([[0, 5, INF], [INF, 0, 5], [INF, INF, 0]], [("A", "B", 1), ("A", "C", 1)])
    with pytest.raises(HubnetError, match="1 load has no allowed path: A → C"):
        solve(stranded)


def test_a_path_may_need_many_legs():
    km = np.where(np.eye(20, k=1), 10, INF)
    np.fill_diagonal(km, 0)
    plan = solve(make_network(km, [("A", "T", 1)]), replace(LISTED, transfer_at="any", max_transfers=None))
    assert (plan.cost, plan.transfers, plan.status) == (190, 18, "optimal")


@pytest.mark.parametrize("method", LOAD_METHODS)
@pytest.mark.parametrize(("km", "load"), [(5, ("A", "A", 900)), (0, ("A", "B", 900))])
def test_local_freight_and_zero_km_cost_nothing(method, km, load):
    plan = solve(make_network([[0, km], [km, 0]], [load]), replace(LISTED, method=method), 10)
    assert (plan.cost, plan.status) == (0, "optimal")


COMPILED_LATE = """
import sys
from numba.core.dispatcher import Dispatcher
from tests.loading.test_solve import LISTED, large_network, replace, solve
from hubnet_core.loading import warm_up

def signatures():
    modules = [module for name, module in sys.modules.items() if name.startswith("hubnet_core.loading")]
    kernels = [each for module in modules for each in vars(module).values() if isinstance(each, Dispatcher)]
    return {(kernel.__name__, str(signature)) for kernel in kernels for signature in kernel.signatures}

warm_up()
before, network = signatures(), large_network(12, 3, 40)
plan = solve(network, replace(LISTED, handling_cost=1), 8_000)
solve(network, replace(LISTED, method="tabu"), 250)
solve(network, start=plan, change_cost=5, workers=1, bound=False)
solve(large_network(15, 3, 90), iterations=3_000)
solve(large_network(60, 3, 1_100), iterations=500)
solve(large_network(5, 2, 6), replace(LISTED, method="mip"), 10)
print(sorted(name for name, _ in signatures() - before))
"""


def test_nothing_is_left_to_compile_after_warming_up():
    """In a new process, since other tests have already used every kernel in this one."""
    result = subprocess.run(
        [sys.executable, "-c", COMPILED_LATE], cwd=REPOSITORY, capture_output=True, text=True
    )
    assert result.stdout == "[]\n", result.stderr
