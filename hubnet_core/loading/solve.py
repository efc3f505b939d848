"""The loading stage from end to end."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise

import numpy as np

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.assembly import assemble
from hubnet_core.loading.bound.guide import Guide
from hubnet_core.loading.bound.lagrange import Relaxation
from hubnet_core.loading.bound.legs import WIDEST_GAP, bound_by_legs, is_worth_trying
from hubnet_core.loading.bound.room import room_prices
from hubnet_core.loading.checking.validation import validate_plan
from hubnet_core.loading.convoys import beside_convoys, plan_convoys
from hubnet_core.loading.graph import LaneSnapshot
from hubnet_core.loading.lane_search.annealing import with_best_mixes, with_good_mixes
from hubnet_core.loading.lane_search.auto import IMPROVING, AutoOptions, solve_auto
from hubnet_core.loading.lane_search.broad import BroadPopulation
from hubnet_core.loading.lane_search.insertion import completed
from hubnet_core.loading.lane_search.lane_plan import Anchors
from hubnet_core.loading.lane_search.large import LargePopulation
from hubnet_core.loading.lane_search.layouts import from_nothing
from hubnet_core.loading.lane_search.ledger import without_idle_vehicles
from hubnet_core.loading.lane_search.tabu import tabu_search
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.paths.rules import usable_lanes
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Outline, Paths
from hubnet_core.loading.problem import LoadProblem, NoPath, build_problem
from hubnet_core.loading.returns.stowing import Berth, stow
from hubnet_core.loading.routing import routed_paths
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.loading.trip_search import solve as with_stops
from hubnet_core.network import ONLY_MONTH, Demand, Network, NextStop, Terminal, is_amount
from hubnet_core.rules import RULES
from hubnet_core.search import Budget, Search, cores, proves
from hubnet_core.system.compiled import records

GREEDY = "greedy"
"""The `method` of the plan that stands in when `mip` finds none in time."""
LIKENESS_SHARE = 0.002
"""Of an average load's cost: enough to undo idle reshuffling, and too little to hide a real saving."""
_ASSEMBLY_SECONDS_PER_LOAD = 5e-5
_REPEATING_WORKERS = 2
_BOUND_SHARE = 0.06
"""Of the time, where trips may stop."""


def solve_loads(
    network: Network,
    demand: Demand,
    hubs: Sequence[str],
    settings: LoadSettings | None = None,
    search: Search | None = None,
    *,
    start: LoadPlan | Outline | Paths | None = None,
    change_cost: float = 0.0,
    bound: bool = True,
    workers: int | None = None,
) -> LoadPlan:
    """The cheapest plan found within the search's budget. Raises HubnetError if a load has no allowed path.

    Given a `start`, any method searches on from it as `auto` does, and `change_cost` is charged for each load
    moved off a start path that is still allowed. The plan's cost leaves that charge out; with it, the plan is
    never dearer than the start. `bound=False` skips the lower bound. `workers` is the number of threads: one
    for each core, or two if iterations are counted, so that a seed gives the same plan on any machine.
    With stops there is a bound only if it comes within 25%, and a load has also moved when a trip that it
    rides has other calls.
    """
    settings, search = settings or LoadSettings(), search or Search()
    require(is_amount(change_cost), Message("{setting} must be zero or more.", setting="change_cost"))
    with search.compiling():
        warm_up()
    workers = workers or (_REPEATING_WORKERS if search.iterations else cores())
    paths, earlier = _unpacked(start)
    problem = build_problem(network, demand, hubs, settings, paths)
    if settings.stops and problem.loads:
        solve = partial(_solve_with_stops, problem, start if paths else None, change_cost, workers)
        return _bounded(problem, solve, search) if bound and is_worth_trying(problem) else solve(search)
    options = AutoOptions(paths, change_cost, bound, workers, problem.mixes_of(start))
    return _solve(problem, options, search, earlier)


def solve_broadly(
    network: Network,
    demand: Demand,
    hubs: Sequence[str],
    settings: LoadSettings,
    search: Search,
    *,
    starts: Sequence[LoadPlan | Paths] = (),
    like: LoadPlan | None = None,
) -> LoadPlan:
    """A plan fit to compare with others: from many fresh starts and these, on one thread, with no bound.

    Where it makes next to no difference to the cost, loads keep the paths of `like`.
    """
    with search.compiling():
        warm_up()
    given = [_unpacked(start)[0] for start in starts] or [{}]
    longest = max(given, key=lambda paths: max(map(len, paths.values()), default=0))
    problem = build_problem(network, demand, hubs, settings, longest)
    if settings.stops and problem.loads:
        return _solve_broadly_with_stops(problem, starts, like, search)
    convoys = plan_convoys(problem, like.paths if like else {}, 0.0)
    problem, best = beside_convoys(problem, convoys), LaneSnapshot(problem.no_paths())
    if problem.loads:
        solving = search.part(seconds=search.remaining - _ASSEMBLY_SECONDS_PER_LOAD * len(problem.loads))
        anchors = Anchors(problem.path_table(like.paths) if like else best.paths, _likeness_charge(like))
        snapshots = [_snapshot_of(problem, each) for each in starts] or [from_nothing(problem)]
        board = Scoreboard(solving, IMPROVING)
        best = BroadPopulation.improve(problem, snapshots, anchors, solving, board, workers=1)
    packed = min((each for each in starts if isinstance(each, LoadPlan)), key=lambda p: p.cost, default=None)
    plan = replace(assemble(problem, best, convoys, "auto", packed), solve_seconds=search.elapsed)
    validate_plan(plan, network, demand, settings)
    return plan


def price_paths(
    network: Network,
    demand: Demand,
    hubs: Sequence[str],
    settings: LoadSettings,
    paths: LoadPlan | Outline | Paths,
) -> LoadPlan:
    """Loads keep the paths that the rules allow, and the rest take their cheapest, with no search.

    Where returns count, the types of vehicle are still chosen.
    """
    problem = build_problem(network, demand, hubs, settings, _unpacked(paths)[0])
    if settings.stops and problem.loads:
        return with_stops.carried_over(problem, paths, _without_stops(problem, price_paths))
    return _priced(problem, paths, with_good_mixes)


def _priced(
    problem: LoadProblem,
    paths: LoadPlan | Outline | Paths,
    with_mixes: Callable[[LoadProblem, LaneSnapshot], LaneSnapshot],
) -> LoadPlan:
    given, earlier = _unpacked(paths)
    convoys = plan_convoys(problem, given, math.inf)
    searched = beside_convoys(problem, convoys)
    snapshot = with_mixes(searched, without_idle_vehicles(searched, _snapshot_of(problem, paths)))
    plan = assemble(problem, snapshot, convoys, "given", earlier)
    validate_plan(plan, problem.network, problem.demand, problem.settings)
    return plan


def price_routing(
    network: Network,
    demand: Demand,
    settings: LoadSettings,
    routing: Iterable[NextStop],
    like: LoadPlan | None = None,
) -> LoadPlan:
    """What a sort table costs, packed and priced as any plan is. It has no stops, and may break other rules.

    The plan's hubs are today's, and any other terminal where the table makes freight change vehicle.
    Where returns count, vehicle types are searched for, or quickly fitted from those of a plan `like` it.
    """
    paths = routed_paths(network, demand, settings, routing)
    hubs = {*network.todays_hubs, *(stop for path in paths.values() for stop in path[1:-1])}
    driven = {leg for path in paths.values() for leg in pairwise(path)}
    lifted = {name: value for rule in RULES for name, value in rule.lifted.items()}
    # A forbidden lane that the table does not use stays closed to empty vehicles.
    closed = tuple(lane for lane in settings.forbidden_lanes if lane not in driven)
    unruled = replace(settings, **lifted, forbidden_lanes=closed)
    problem = build_problem(replace(network, promises=()), demand, sorted(hubs), unruled, paths)
    if like is None:
        return _priced(problem, paths, with_best_mixes)
    vehicles = Counter((*trip.lane, trip.vehicle_type) for trip in like.trips)
    return _priced(problem, Outline(paths, vehicles), with_good_mixes)


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by solving a problem that needs them."""
    demand = Demand.from_rows([0, 0, 1, 2], [1, 2, 2, 1], [13_000, 5_000, 20_000, 7_000])
    km = np.array([[0, 9, 10], [9, 0, 2], [10, 2, 0]], float)
    network = Network(tuple(map(Terminal, "abc")), km, np.zeros(km.shape, np.uint8), {ONLY_MONTH: demand})
    problem = build_problem(network, demand, ["b", "c"], LoadSettings())
    _solve(problem, AutoOptions({}), Search(Budget(iterations=10)), None)
    _rehearse(problem)
    with_returns = build_problem(network, demand, ["b", "c"], LoadSettings(returns="counted"))
    with_good_mixes(with_returns, _snapshot_of(with_returns, {}))
    build_problem(network, demand, ["b", "c"], LoadSettings(extra_days=1))
    # Only mip, longer searches and some plans with returns call these from Python.
    stow(problem.new_packer(), records(Berth, 1), np.array([1, 0], np.int64), 1, 1)
    graph = problem.graph
    usable_lanes(graph, 0)
    shortest_path(graph, new_finder(graph), 0, np.ones(len(graph.lanes)), 0.0)


def _rehearse(problem: LoadProblem) -> None:
    """Call the kernels that solving so small a problem leaves out."""
    search = Search(Budget(iterations=10))
    room = room_prices(problem, search)
    assert room
    relaxation = Relaxation(problem, room, search.seed)
    relaxation.ascend(100, search, lambda bound: None)
    start = LaneSnapshot(Guide(problem, relaxation.rides).paths(np.random.default_rng(search.seed), 0.0))
    anchors, board = Anchors(problem.no_paths(), 0.0), Scoreboard(search, IMPROVING)
    LargePopulation.improve(problem, [start], anchors, search, board, workers=2)


def _likeness_charge(like: LoadPlan | None) -> float:
    return LIKENESS_SHARE * like.cost / max(len(like.routes), 1) if like else 0.0


def _without_stops(
    problem: LoadProblem, solve: Callable[..., LoadPlan], **options: object
) -> Callable[..., LoadPlan]:
    settings = replace(problem.settings, stops=0)
    return partial(solve, problem.network, problem.demand, problem.hubs, settings, **options)


def _solve_with_stops(
    problem: LoadProblem, start: with_stops.Start | None, change_cost: float, workers: int, search: Search
) -> LoadPlan:
    with search.compiling():
        with_stops.warm_up()
    if start is None:
        solve = _without_stops(problem, solve_loads, bound=False, workers=workers)
        return with_stops.from_nothing(problem, search, workers, solve)
    price_direct = _without_stops(problem, price_paths)
    return with_stops.from_starts(
        problem, [start], search, price_direct, anchored=start, change_cost=change_cost, workers=workers
    )


def _bounded(problem: LoadProblem, solve: Callable[[Search], LoadPlan], search: Search) -> LoadPlan:
    """A plan with stops, and its bound if that comes near enough to say anything."""
    plan = solve(search.part(1 - _BOUND_SHARE))
    if search.over:
        return plan
    bound = _bound_for(plan.cost, bound_by_legs(problem, plan.cost, search.part(quiet=True)))
    if bound and plan.cost <= bound * (1 + WIDEST_GAP):
        plan = replace(plan, lower_bound=bound)
        validate_plan(plan, problem.network, problem.demand, problem.settings)
    return replace(plan, solve_seconds=search.elapsed)


def _solve_broadly_with_stops(
    problem: LoadProblem, starts: Sequence[LoadPlan | Paths], like: LoadPlan | None, search: Search
) -> LoadPlan:
    with search.compiling():
        with_stops.warm_up()
    if not starts:
        return with_stops.from_nothing(problem, search, 1, _without_stops(problem, solve_broadly))
    price_direct, charge = _without_stops(problem, price_paths), _likeness_charge(like)
    return with_stops.from_starts(
        problem, starts, search, price_direct, anchored=like, change_cost=charge, melts=False
    )


def _unpacked(start: LoadPlan | Outline | Paths | None) -> tuple[Paths, LoadPlan | None]:
    if isinstance(start, LoadPlan):
        return start.paths, start
    return start.paths if isinstance(start, Outline) else start or {}, None


def _snapshot_of(problem: LoadProblem, start: LoadPlan | Outline | Paths) -> LaneSnapshot:
    return LaneSnapshot(completed(problem, problem.path_table(_unpacked(start)[0])), problem.mixes_of(start))


def _solve(problem: LoadProblem, options: AutoOptions, search: Search, earlier: LoadPlan | None) -> LoadPlan:
    method: str = "auto" if options.start else problem.settings.method
    convoys = plan_convoys(problem, options.start, options.change_cost)
    problem = beside_convoys(problem, convoys)
    solving = search.part(seconds=search.remaining - _ASSEMBLY_SECONDS_PER_LOAD * len(problem.loads))
    board = Scoreboard(solving, IMPROVING, convoys.cost, convoys.least_cost)
    tabu_cost: float | None = None

    def as_plan(snapshot: LaneSnapshot) -> LoadPlan:
        plan = assemble(problem, snapshot, convoys, method, earlier)
        plan = replace(
            plan,
            lower_bound=None if problem.settings.variation else _bound_for(plan.cost, board.whole_bound),
            solve_seconds=search.elapsed,
            tabu_cost=plan.judged_cost if method == "tabu" else tabu_cost and tabu_cost + convoys.cost,
            history=board.history(plan.judged_cost),
        )
        validate_plan(plan, problem.network, problem.demand, problem.settings)
        return plan

    def best_so_far() -> LoadPlan | None:
        with suppress(NoPath):  # It may yet strand a vehicle.
            return None if board.snapshot is None else as_plan(board.snapshot)
        return None

    search.offer(best_so_far)
    if not problem.loads:
        best = LaneSnapshot(problem.no_paths())
    elif method == "mip":
        best, method = _by_mip(problem, solving, board)
    elif method == "tabu":
        best = with_good_mixes(problem, tabu_search(problem, solving, board))
    else:
        best, tabu_cost = solve_auto(problem, options, solving, board)
    return as_plan(best)


def _bound_for(cost: float, bound: float) -> float | None:
    """HiGHS's tolerances can leave a proof a hair off the cost. More than that is left for the validator."""
    return cost if proves(bound, cost) and bound <= cost * (1 + 1e-6) + 1e-6 else bound or None


def _by_mip(problem: LoadProblem, search: Search, board: Scoreboard) -> tuple[LaneSnapshot, str]:
    from hubnet_core.loading.lane_search.mip import solve_mip  # PuLP is slow to import.

    found = solve_mip(problem, search, board)
    paths, mixes = found or LaneSnapshot(problem.no_paths())
    return with_good_mixes(
        problem, LaneSnapshot(completed(problem, paths), mixes)
    ), "mip" if found else GREEDY
