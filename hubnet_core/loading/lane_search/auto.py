"""The `auto` method: the tabu's plan, then the improvement search, with a lower bound beside it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from hubnet_core.language import Message
from hubnet_core.loading.bound.prove import ProverBeside
from hubnet_core.loading.graph import LaneSnapshot, LoadPath, Mixes
from hubnet_core.loading.lane_search.annealing import with_good_mixes
from hubnet_core.loading.lane_search.insertion import completed
from hubnet_core.loading.lane_search.lane_plan import Anchors
from hubnet_core.loading.lane_search.large import LargePopulation
from hubnet_core.loading.lane_search.layouts import from_nothing
from hubnet_core.loading.lane_search.ledger import cost_of, without_idle_vehicles
from hubnet_core.loading.lane_search.population import Population
from hubnet_core.loading.lane_search.tabu import tabu_search
from hubnet_core.loading.lane_search.tuning import is_large
from hubnet_core.loading.lane_search.with_returns import ReturnsPopulation
from hubnet_core.loading.plan import Paths
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Search

IMPROVING = Message("Improving the plan")
_TABU_SHARE, _TABU_ITERATIONS = 0.04, 300
_MOVES_PER_TABU_ITERATION = 2_000
_MOST_TABU_LOADS = 20_000
"""With more, its first plan alone takes seconds, and Stop would have to wait."""
_BOUND_SECONDS, _BOUND_SHARE, _LARGE_BOUND_SHARE = 10.0, 0.5, 0.15
"""The bound shares the cores with the search for at most so long, or that share of the time if it is more.

Its LP is slower with returns counted, and may then go on to the end.
"""


@dataclass(frozen=True)
class AutoOptions:
    start: Paths
    change_cost: float = 0.0
    bound: bool = True
    workers: int = 2
    start_mixes: Mixes | None = None


def solve_auto(
    problem: LoadProblem, options: AutoOptions, search: Search, board: Scoreboard
) -> tuple[LaneSnapshot, float | None]:
    """The best plan, and the cost that the tabu alone reached. A warm start takes the tabu's place."""
    first, anchors, first_cost = _first_plan(problem, options)
    starts, tabu_cost = [first], None
    bounds = options.bound and not problem.settings.variation  # No bound on the mean day says how good it is.
    with ThreadPoolExecutor(1, "bound") as pool:
        try:
            prover = ProverBeside(problem, pool, search, board if bounds else None, guides=not options.start)
            if not options.start and len(problem.loads) <= _MOST_TABU_LOADS:
                starts.append(tabu_search(problem, _opening(search), board, _TABU_SHARE))
                tabu_cost = board.cost
            # The bound takes its scale from the board, and may look before the search has posted anything.
            board.post_cost(first_cost, snapshot=first)
            board.begin(IMPROVING)
            guide, improve = prover.guide(), _population(problem, options).improve
            prover.go_on(_bounding(problem, search))
            best = improve(problem, starts, anchors, search.part(), board, options.workers, guide)
            branched = prover.end()
        finally:
            search.stop()
    if branched:
        best = min(best, _of_branching(problem, branched), key=lambda each: cost_of(problem, each, anchors))
    return best, tabu_cost


def _first_plan(problem: LoadProblem, options: AutoOptions) -> tuple[LaneSnapshot, Anchors, float]:
    given = problem.path_table(options.start) if options.start else problem.no_paths()
    paths = completed(problem, given) if options.start else from_nothing(problem).paths
    first = without_idle_vehicles(problem, LaneSnapshot(paths, options.start_mixes))
    cost = cost_of(problem, first)
    # No saving can pay a charge above the whole cost, and a larger one would only swamp the sums.
    return first, Anchors(given, float(min(options.change_cost, cost + 1))), cost


def _population(problem: LoadProblem, options: AutoOptions) -> type[Population]:
    if problem.pays_returns:
        return Population if options.start else ReturnsPopulation
    return LargePopulation if is_large(problem) else Population


def _bounding(problem: LoadProblem, search: Search) -> Search:
    if problem.pays_returns or not is_large(problem):
        share = 1.0 if problem.pays_returns else _BOUND_SHARE
        return search.part(seconds=max(_BOUND_SECONDS, share * search.remaining))
    return search.part(_LARGE_BOUND_SHARE)


def _opening(search: Search) -> Search:
    by_moves = search.iterations // _MOVES_PER_TABU_ITERATION + 1 if search.iterations else _TABU_ITERATIONS
    return search.part(_TABU_SHARE, iterations=min(by_moves, _TABU_ITERATIONS))


def _of_branching(problem: LoadProblem, paths: list[LoadPath]) -> LaneSnapshot:
    table = problem.no_paths()
    for load, lanes in paths:
        if len(lanes) <= problem.graph.most_legs:
            table[load, : len(lanes)] = lanes
    return with_good_mixes(problem, LaneSnapshot(completed(problem, table)))
