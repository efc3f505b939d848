"""Running a method over lanes, from a problem to a plan without stops."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from hubnet_core.loading.assembly import assemble
from hubnet_core.loading.checking.validation import validate_plan
from hubnet_core.loading.convoys import beside_convoys, plan_convoys
from hubnet_core.loading.graph import LaneSnapshot
from hubnet_core.loading.lane_search.annealing import with_good_mixes
from hubnet_core.loading.lane_search.auto import IMPROVING, AutoOptions, solve_auto
from hubnet_core.loading.lane_search.insertion import completed
from hubnet_core.loading.lane_search.ledger import without_idle_vehicles
from hubnet_core.loading.lane_search.tabu import tabu_search
from hubnet_core.loading.plan import LoadPlan, Outline, Paths
from hubnet_core.loading.problem import LoadProblem, NoPath
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Search, proves

GREEDY = "greedy"
"""The `method` of the plan that stands in when `mip` finds none in time."""
ASSEMBLY_SECONDS_PER_LOAD = 5e-5


def solve_lanes(
    problem: LoadProblem, options: AutoOptions, search: Search, earlier: LoadPlan | None
) -> LoadPlan:
    method: str = "auto" if options.start else problem.settings.method
    convoys = plan_convoys(problem, options.start, options.change_cost)
    problem = beside_convoys(problem, convoys)
    solving = search.part(seconds=search.remaining - ASSEMBLY_SECONDS_PER_LOAD * len(problem.loads))
    board = Scoreboard(solving, IMPROVING, convoys.cost, convoys.least_cost)
    tabu_cost: float | None = None

    def as_plan(snapshot: LaneSnapshot) -> LoadPlan:
        plan = assemble(problem, snapshot, convoys, method, earlier)
        plan = replace(
            plan,
            lower_bound=None if problem.settings.variation else bound_for(plan.cost, board.whole_bound),
            solve_seconds=search.elapsed,
            tabu_cost=plan.judged_cost if method == "tabu" else tabu_cost and tabu_cost + convoys.cost,
            history=board.history(plan.judged_cost),
        )
        return _validated(problem, plan)

    def best_so_far() -> LoadPlan | None:
        with suppress(NoPath):  # It may yet strand a vehicle.
            return None if board.snapshot is None else as_plan(board.snapshot)
        return None

    if not problem.needs_trips:
        search.offer(best_so_far)
    if not problem.loads:
        best = LaneSnapshot(problem.no_paths())
    elif method == "mip":
        best, method = _by_mip(problem, solving, board)
    elif method == "tabu":
        best = with_good_mixes(problem, tabu_search(problem, solving, board, alone=True))
    else:
        best, tabu_cost = solve_auto(problem, options, solving, board)
    return as_plan(best)


def price_lanes(
    problem: LoadProblem,
    paths: LoadPlan | Outline | Paths,
    with_mixes: Callable[[LoadProblem, LaneSnapshot], LaneSnapshot],
) -> LoadPlan:
    given, earlier = unpacked(paths)
    convoys = plan_convoys(problem, given, math.inf)
    searched = beside_convoys(problem, convoys)
    snapshot = with_mixes(searched, without_idle_vehicles(searched, snapshot_of(problem, paths)))
    plan = assemble(problem, snapshot, convoys, "given", earlier)
    return _validated(problem, plan)


def _validated(problem: LoadProblem, plan: LoadPlan) -> LoadPlan:
    """Of the search over lanes, unless it is only a start."""
    if not problem.needs_trips:
        validate_plan(plan, problem.network, problem.demand, problem.settings)
    return plan


def unpacked(start: LoadPlan | Outline | Paths | None) -> tuple[Paths, LoadPlan | None]:
    if isinstance(start, LoadPlan):
        return start.paths, start
    return start.paths if isinstance(start, Outline) else start or {}, None


def snapshot_of(problem: LoadProblem, start: LoadPlan | Outline | Paths) -> LaneSnapshot:
    return LaneSnapshot(completed(problem, problem.path_table(unpacked(start)[0])), problem.mixes_of(start))


def bound_for(cost: float, bound: float) -> float | None:
    """HiGHS's tolerances can leave a proof a hair off the cost. More than that is left for the validator."""
    return cost if proves(bound, cost) and bound <= cost * (1 + 1e-6) + 1e-6 else bound or None


def _by_mip(problem: LoadProblem, search: Search, board: Scoreboard) -> tuple[LaneSnapshot, str]:
    from hubnet_core.loading.lane_search.mip import solve_mip  # PuLP is slow to import.

    found = solve_mip(problem, search, board)
    paths, mixes = found or LaneSnapshot(problem.no_paths())
    return with_good_mixes(
        problem, LaneSnapshot(completed(problem, paths), mixes)
    ), "mip" if found else GREEDY
