"""Planning with stops, times or kept lines: a plan without stops is the start for the search over trips."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from hubnet_core.loading.plan import Line, LoadPlan, LoadSettings, Outline, Paths
from hubnet_core.loading.problem import LoadProblem, build_problem
from hubnet_core.loading.trip_search.planner import LinePlanner
from hubnet_core.loading.trip_search.stars import star
from hubnet_core.network import ONLY_MONTH, Demand, Network, Terminal
from hubnet_core.search import Budget, Search

Start = LoadPlan | Outline | Paths
Solving = Callable[[Search], LoadPlan]
"""Searches without stops, from nothing."""
Pricing = Callable[[Start], LoadPlan]
"""Carries a start's paths over, without stops."""

_DIRECT_SECONDS_PER_PAIR, _DIRECT_SHARES = 1e-6, (0.05, 0.4)
"""Of loads, for the plan without stops, and the least and the most of the time that it gets. The larger the
case, the less of that plan the search over trips can rebuild."""
_ONLY_DIRECT_SHARE = 0.3
"""Where no trip may stop."""


@cache
def warm_up() -> None:
    """Compile the kernels of the search over trips, or load them from the cache."""
    km = np.array([[0, 9], [9, 0]], float)
    demand = Demand.from_rows([0], [1], [1_000])
    network = Network(tuple(map(Terminal, "ab")), km, np.zeros(km.shape, np.uint8), {ONLY_MONTH: demand})
    search = Search(Budget(iterations=1))
    planner = LinePlanner(build_problem(network, demand, (), LoadSettings(stops=1)), search)
    planner.adopt(())
    planner.improve(search)


def from_nothing(
    problem: LoadProblem, search: Search, workers: int, solvers: Sequence[Solving], today: Sequence[Line] = ()
) -> LoadPlan:
    """From the plan of each of the `solvers`, and from `today`. It has the first one's bound, if any."""
    share = _DIRECT_SECONDS_PER_PAIR * len(problem.loads) ** 2 / max(search.remaining, 1e-9)
    share = float(np.clip(share, *_DIRECT_SHARES)) if problem.settings.stops else _ONLY_DIRECT_SHARE
    direct, *others = (solve(search.part(share / len(solvers))) for solve in solvers)
    planner = LinePlanner(problem, search, workers=workers)
    for each in (direct, *others):
        planner.adopt_direct(each.lines)
    _adopt_star(planner, problem)
    if today:
        planner.adopt(today, is_rival=True)
    planner.improve(search)
    plan = planner.plan("auto")
    if problem.is_beyond_lanes:
        return replace(plan, lower_bound=direct.lower_bound)
    earlier = tuple(point for point in direct.history if point[1] > plan.cost)
    return replace(plan, history=(*earlier, *plan.history), tabu_cost=direct.tabu_cost)


def from_starts(
    problem: LoadProblem,
    starts: Sequence[Start],
    search: Search,
    price_direct: Pricing,
    *,
    anchored: Start | None = None,
    change_cost: float = 0.0,
    workers: int = 1,
    melts: bool = True,
) -> LoadPlan:
    planner = LinePlanner(problem, search, _anchors(anchored, price_direct), change_cost, workers)
    _adopt(planner, starts, price_direct)
    _adopt_star(planner, problem)
    planner.improve(search, melts)
    return planner.plan("auto")


def carried_over(problem: LoadProblem, start: Start, price_direct: Pricing) -> LoadPlan:
    planner = LinePlanner(problem, Search())
    _adopt(planner, [start], price_direct)
    return replace(planner.plan("given"), solve_seconds=0.0, history=())


def _adopt(planner: LinePlanner, starts: Sequence[Start], price_direct: Pricing) -> None:
    for start in starts:
        if lines := _lines_of(start):
            planner.adopt(lines)
        else:
            planner.adopt_direct(price_direct(start).lines)
    if planner.best is None:
        planner.adopt_direct(price_direct(starts[0]).lines)


def _adopt_star(planner: LinePlanner, problem: LoadProblem) -> None:
    if problem.settings.max_transfers == 1 and (lines := star(problem)):
        planner.adopt(lines)


def _lines_of(start: Start) -> tuple[Line, ...]:
    return start.lines if isinstance(start, LoadPlan | Outline) else ()


def _anchors(start: Start | None, price_direct: Pricing) -> tuple[Line, ...]:
    """A start that has only paths stands for trips without stops, for the loads that may keep those paths."""
    if start is None:
        return ()
    if lines := _lines_of(start):
        return lines
    paths, plan = start.paths if isinstance(start, LoadPlan | Outline) else start, price_direct(start)
    kept = {key for key, path in plan.paths.items() if paths.get(key) == path}
    return tuple(line._replace(loads=tuple(e for e in line.loads if e[0] in kept)) for line in plan.lines)
