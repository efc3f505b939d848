"""The loading stage from end to end."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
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
from hubnet_core.loading.lane_search.auto import IMPROVING, AutoOptions
from hubnet_core.loading.lane_search.broad import BroadPopulation
from hubnet_core.loading.lane_search.lane_plan import Anchors
from hubnet_core.loading.lane_search.large import LargePopulation
from hubnet_core.loading.lane_search.layouts import from_nothing
from hubnet_core.loading.lane_search.solve import (
    ASSEMBLY_SECONDS_PER_LOAD,
    bound_for,
    price_lanes,
    snapshot_of,
    solve_lanes,
    unpacked,
)
from hubnet_core.loading.lane_search.solve import GREEDY as GREEDY
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.paths.rules import usable_lanes
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Outline, Paths
from hubnet_core.loading.problem import LoadProblem, build_problem
from hubnet_core.loading.returns.stowing import Berth, stow
from hubnet_core.loading.rotations import rotations_of
from hubnet_core.loading.routing import routed_paths
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.loading.sheets import price_sheet
from hubnet_core.loading.todays_start import in_place_of, or_todays, todays_plan
from hubnet_core.loading.trip_search import solve as with_stops
from hubnet_core.network import ONLY_MONTH, Demand, Network, NextStop, Terminal, is_amount
from hubnet_core.rules import RULES
from hubnet_core.search import Budget, Search, cores
from hubnet_core.system.compiled import records
from hubnet_core.timetable import ScheduledLine

LIKENESS_SHARE = 0.002
"""Of an average load's cost: enough to undo idle reshuffling, and too little to hide a real saving."""
_REPEATING_WORKERS = 2
_TODAY_SHARE = 0.2
"""Of the time, for a search over lanes that starts from today's lines."""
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
    With stops there is a bound only if it comes within 25%. A load has also moved when a trip that it rides
    has other calls or another time. Without that charge, `auto` is never dearer than today's lines, run
    daily, if they keep the rules.
    """
    settings, search = settings or LoadSettings(), search or Search()
    require(is_amount(change_cost), Message("{setting} must be zero or more.", setting="change_cost"))
    with search.compiling():
        warm_up()
    workers = workers or (_REPEATING_WORKERS if search.iterations else cores())
    paths, earlier = unpacked(start)
    problem = build_problem(network, demand, hubs, settings, paths)
    if problem.needs_trips:
        solve = partial(_solve_trips, problem, start if paths else None, change_cost, workers, bound)
        plan = _bounded(problem, solve, search) if bound and is_worth_trying(problem) else solve(search)
        return plan if change_cost and paths else or_todays(problem, plan)
    options = AutoOptions(paths, change_cost, bound, workers, problem.mixes_of(start))
    if paths or settings.method != "auto" or not (today := todays_plan(problem)):
        plan = solve_lanes(problem, options, search, earlier)
        return or_todays(problem, plan) if paths and not change_cost else plan
    warm = replace(options, start=today.paths, bound=False, start_mixes=problem.mixes_of(today))
    own = solve_lanes(problem, warm, search.part(_TODAY_SHARE), today)
    plan = solve_lanes(problem, options, search, None)
    return or_todays(problem, in_place_of(plan, own))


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
    given = [unpacked(start)[0] for start in starts] or [{}]
    longest = max(given, key=lambda paths: max(map(len, paths.values()), default=0))
    problem = build_problem(network, demand, hubs, settings, longest)
    if problem.needs_trips:
        return or_todays(problem, _solve_broadly_with_stops(problem, starts, like, search))
    convoys = plan_convoys(problem, like.paths if like else {}, 0.0)
    problem, best = beside_convoys(problem, convoys), LaneSnapshot(problem.no_paths())
    if problem.loads:
        solving = search.part(seconds=search.remaining - ASSEMBLY_SECONDS_PER_LOAD * len(problem.loads))
        anchors = Anchors(problem.path_table(like.paths) if like else best.paths, _likeness_charge(like))
        snapshots = [snapshot_of(problem, each) for each in starts] or [from_nothing(problem)]
        board = Scoreboard(solving, IMPROVING)
        best = BroadPopulation.improve(problem, snapshots, anchors, solving, board, workers=1)
    packed = min((each for each in starts if isinstance(each, LoadPlan)), key=lambda p: p.cost, default=None)
    plan = replace(assemble(problem, best, convoys, "auto", packed), solve_seconds=search.elapsed)
    validate_plan(plan, network, demand, settings)
    return or_todays(problem, plan)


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
    problem = build_problem(network, demand, hubs, settings, unpacked(paths)[0])
    if problem.needs_trips:
        return with_stops.carried_over(problem, paths, _pricing_lanes(problem))
    return price_lanes(problem, paths, with_good_mixes)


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
    problem = build_problem(replace(network, promises=(), lines=()), demand, sorted(hubs), unruled, paths)
    if like is None:
        return price_lanes(problem, paths, with_best_mixes)
    vehicles = Counter((*trip.lane, trip.vehicle_type) for trip in like.trips)
    return price_lanes(problem, Outline(paths, vehicles), with_good_mixes)


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by solving a problem that needs them."""
    demand = Demand.from_rows([0, 0, 1, 2], [1, 2, 2, 1], [13_000, 5_000, 20_000, 7_000])
    km = np.array([[0, 9, 10], [9, 0, 2], [10, 2, 0]], float)
    network = Network(tuple(map(Terminal, "abc")), km, np.zeros(km.shape, np.uint8), {ONLY_MONTH: demand})
    problem = build_problem(network, demand, ["b", "c"], LoadSettings())
    solve_lanes(problem, AutoOptions({}), Search(Budget(iterations=10)), None)
    _rehearse(problem)
    by_tabu = build_problem(network, demand, ["b", "c"], LoadSettings(method="tabu"))
    solve_lanes(by_tabu, AutoOptions({}), Search(Budget(iterations=1)), None)
    with_returns = build_problem(network, demand, ["b", "c"], LoadSettings(returns="counted"))
    with_good_mixes(with_returns, snapshot_of(with_returns, {}))
    build_problem(network, demand, ["b", "c"], LoadSettings(extra_days=1))
    timed = LoadSettings(clock=True)
    rotations_of(
        price_sheet([ScheduledLine("", ("a", "b"), "carreta")], network, demand, timed), network, timed
    )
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


def _solve_trips(
    problem: LoadProblem,
    start: with_stops.Start | None,
    change_cost: float,
    workers: int,
    bound: bool,
    search: Search,
) -> LoadPlan:
    with search.compiling():
        with_stops.warm_up()
    if start is not None:
        return with_stops.from_starts(
            problem,
            [start],
            search,
            _pricing_lanes(problem),
            anchored=start,
            change_cost=change_cost,
            workers=workers,
        )
    if problem.is_beyond_lanes:
        solvers = _relaxations(problem, workers, bound and _lanes_give_a_bound(problem))
    else:
        solvers = [_without_stops(problem, solve_loads, bound=False, workers=workers)]
    today = todays_plan(problem)
    plan = with_stops.from_nothing(problem, search, workers, solvers, today.lines if today else ())
    return replace(
        plan, lower_bound=plan.lower_bound and bound_for(plan.cost, min(plan.lower_bound, plan.cost))
    )


def _relaxations(problem: LoadProblem, workers: int, bound: bool) -> list[with_stops.Solving]:
    """Searches over lanes, with no waiting and no kept line. If lateness has a price, one allows none."""
    problems = [problem]
    if problem.settings.late_cost:
        firm = replace(problem.settings, late_cost=None)
        problems.append(build_problem(problem.network, problem.demand, problem.hubs, firm))
    options = AutoOptions({}, 0.0, bound, workers)
    return [partial(_solve_relaxed, each, options) for each in problems]


def _solve_relaxed(problem: LoadProblem, options: AutoOptions, search: Search) -> LoadPlan:
    return solve_lanes(problem, options, search.part(quiet=True), None)


def _lanes_give_a_bound(problem: LoadProblem) -> bool:
    """Whether every plan is one over the lanes too, at no lower cost."""
    settings, (kept, bargains), place = problem.settings, problem.listed, problem.network.positions
    is_usual = (
        e.discount <= 0 and problem.graph.lane_between[tuple(map(place.get, e.row.calls))] >= 0 for e in kept
    )
    if settings.stops or settings.late_cost is not None or bargains:
        return False
    return not kept or (all(is_usual) and not problem.pays_returns)


def _pricing_lanes(problem: LoadProblem) -> with_stops.Pricing:
    if not problem.is_beyond_lanes:
        return _without_stops(problem, price_paths)
    return lambda start: price_lanes(problem, start, with_good_mixes)


def _bounded(problem: LoadProblem, solve: Callable[[Search], LoadPlan], search: Search) -> LoadPlan:
    """A plan with stops, and its bound if that comes near enough to say anything."""
    plan = solve(search.part(1 - _BOUND_SHARE))
    if search.over:
        return plan
    bound = bound_for(plan.cost, bound_by_legs(problem, plan.cost, search.part(quiet=True)))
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
        direct = (
            _relaxations(problem, 1, False)
            if problem.is_beyond_lanes
            else [_without_stops(problem, solve_broadly)]
        )
        return with_stops.from_nothing(problem, search, 1, direct)
    price_direct, charge = _pricing_lanes(problem), _likeness_charge(like)
    return with_stops.from_starts(
        problem, starts, search, price_direct, anchored=like, change_cost=charge, melts=False
    )
