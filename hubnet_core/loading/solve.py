"""The loading stage from end to end."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.annealing import completed, cost_of
from hubnet_core.loading.assembly import assemble
from hubnet_core.loading.bound.master import Path
from hubnet_core.loading.bound.prove import raise_bound
from hubnet_core.loading.draft import Anchors
from hubnet_core.loading.improve import improve
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Paths
from hubnet_core.loading.problem import PathTable, Problem, build_problem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.loading.tabu import tabu_search
from hubnet_core.loading.validation import validate_plan
from hubnet_core.network import ONLY_MONTH, Demand, Network, Terminal, is_amount
from hubnet_core.search import Budget, Search, proves

GREEDY = "greedy"
"""The `method` of a plan made without a search."""
_TABU_SHARE, _TABU_ITERATIONS = 0.04, 300
_MOVES_PER_TABU_ITERATION = 2_000
_BOUND_SECONDS = 10.0
"""The bound shares the cores with the search for at most this long, or half the time if that is more."""
_ASSEMBLY_SECONDS_PER_LOAD = 5e-5


def solve_loads(
    network: Network,
    demand: Demand,
    hubs: Sequence[str],
    settings: LoadSettings | None = None,
    search: Search | None = None,
    *,
    start: LoadPlan | Paths | None = None,
    change_cost: float = 0.0,
    bound: bool = True,
    workers: int = 2,
) -> LoadPlan:
    """The cheapest plan found within the search's budget. Raises HubnetError if a load has no allowed path.

    Given a `start`, any method searches on from it as `auto` does, and `change_cost` is charged for each load
    moved off a start path that is still allowed. The plan's cost leaves that charge out; with it, the plan is
    never dearer than the start. `bound=False` skips the lower bound, and `workers` is the number of threads.
    """
    settings, search = settings or LoadSettings(), search or Search()
    require(is_amount(change_cost), Message("{setting} must be zero or more.", setting="change_cost"))
    with search.compiling():
        warm_up()
    problem = build_problem(network, demand, hubs, settings, _paths_of(start))
    return _solve(problem, search, start, change_cost, bound, workers)


def price_paths(
    network: Network, demand: Demand, hubs: Sequence[str], settings: LoadSettings, paths: LoadPlan | Paths
) -> LoadPlan:
    """A plan with no search: loads keep the paths that the rules allow, and the rest take their cheapest."""
    problem = build_problem(network, demand, hubs, settings, _paths_of(paths))
    return assemble(
        problem, completed(problem, problem.path_table(_paths_of(paths))), GREEDY, _plan_of(paths)
    )


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by solving a problem that needs every one."""
    demand = Demand.from_rows([0, 0, 1, 2], [1, 2, 2, 1], [13_000, 5_000, 20_000, 7_000])
    km = np.array([[0, 9, 10], [9, 0, 2], [10, 2, 0]], float)
    network = Network(tuple(map(Terminal, "abc")), km, np.zeros(km.shape, np.uint8), {ONLY_MONTH: demand})
    _solve(
        build_problem(network, demand, "bc", LoadSettings()),
        Search(Budget(iterations=10)),
        None,
        0.0,
        True,
        1,
    )


def _paths_of(start: LoadPlan | Paths | None) -> Paths:
    return start.paths if isinstance(start, LoadPlan) else start or {}


def _plan_of(start: LoadPlan | Paths | None) -> LoadPlan | None:
    return start if isinstance(start, LoadPlan) else None


def _solve(
    problem: Problem,
    search: Search,
    start: LoadPlan | Paths | None,
    change_cost: float,
    bound: bool,
    workers: int,
) -> LoadPlan:
    method: str = "auto" if start else problem.settings.method
    tabu_cost = None
    solving = search.part(seconds=search.remaining - _ASSEMBLY_SECONDS_PER_LOAD * len(problem.loads))
    board = Scoreboard(solving, Message("Improving the plan"))
    if not problem.loads:
        paths = problem.no_paths()
    elif method == "mip":
        paths, method = _by_mip(problem, solving, board)
    elif method == "tabu":
        paths = _by_tabu(problem, solving, board, 1.0)
    else:
        given = problem.path_table(_paths_of(start))
        starts = [completed(problem, given)]
        # No saving can pay a charge above the whole cost, and a larger one would only swamp the sums.
        anchors = Anchors(given, float(change_cost and min(change_cost, cost_of(problem, starts[0]) + 1)))
        if not start:
            starts.append(_by_tabu(problem, _opening(solving), board, _TABU_SHARE))
            tabu_cost = board.cost
        paths = _improve_and_bound(problem, starts, anchors, solving, board, bound, workers)
    plan = assemble(problem, paths, method, _plan_of(start))
    plan = replace(
        plan,
        lower_bound=_bound_for(plan.cost, board.bound),
        solve_seconds=search.elapsed,
        tabu_cost=plan.cost if method == "tabu" else tabu_cost,
        history=board.history(plan.cost),
    )
    validate_plan(plan, problem.network, problem.demand, problem.settings)
    return plan


def _bound_for(cost: float, bound: float) -> float | None:
    """Rounding error can leave a proof a hair off the cost. More than that is left for the validator."""
    if proves(bound, cost) and proves(cost, bound):
        return cost
    return bound or None


def _opening(search: Search) -> Search:
    """The tabu's part of an `auto` search."""
    by_moves = search.iterations // _MOVES_PER_TABU_ITERATION + 1 if search.iterations else _TABU_ITERATIONS
    return search.part(_TABU_SHARE, iterations=min(by_moves, _TABU_ITERATIONS))


def _by_tabu(problem: Problem, search: Search, board: Scoreboard, share: float) -> PathTable:
    board.stage = Message("Running the tabu search")
    return tabu_search(problem, search, lambda cost, done: board.post_cost(cost, done * share))


def _by_mip(problem: Problem, search: Search, board: Scoreboard) -> tuple[PathTable, str]:
    from hubnet_core.loading.mip import solve_mip  # PuLP is slow to import.

    board.stage = Message("Solving the MIP model")
    board.post_bound(0.0)
    paths = solve_mip(problem, search, board)
    return (
        (completed(problem, problem.no_paths()), GREEDY)
        if paths is None
        else (completed(problem, paths), "mip")
    )


def _improve_and_bound(
    problem: Problem,
    starts: list[PathTable],
    anchors: Anchors,
    search: Search,
    board: Scoreboard,
    bound: bool,
    workers: int,
) -> PathTable:
    board.stage = Message("Improving the plan")
    if not bound:
        return improve(problem, starts, anchors, search, board, workers)
    with ThreadPoolExecutor(1, "bound") as pool:
        try:
            # Without a clock the bound comes second, so that nothing depends on which thread is quicker.
            bounding = search.part(seconds=max(_BOUND_SECONDS, search.remaining / 2))
            beside = pool.submit(raise_bound, problem, bounding, board) if search.timed else None
            paths = improve(problem, starts, anchors, search.part(), board, workers)
            branched = beside.result() if beside else raise_bound(problem, search, board)
        finally:
            search.stop()
    if not branched:
        return paths
    return min(paths, _as_table(problem, branched), key=lambda option: cost_of(problem, option, anchors))


def _as_table(problem: Problem, paths: list[Path]) -> PathTable:
    table = problem.no_paths()
    for load, lanes in paths:
        if len(lanes) <= problem.graph.most_legs:
            table[load, : len(lanes)] = lanes
    return completed(problem, table)
