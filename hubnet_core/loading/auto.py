"""The `auto` method: the tabu's plan, then the improvement search, with a lower bound beside it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from hubnet_core.language import Message
from hubnet_core.loading.bound.prove import raise_bound
from hubnet_core.loading.draft import Anchors
from hubnet_core.loading.graph import LoadPath, Mixes, Sketch
from hubnet_core.loading.improvement.annealing import with_good_mixes
from hubnet_core.loading.improvement.insertion import completed
from hubnet_core.loading.improvement.population import Population
from hubnet_core.loading.improvement.with_returns import ReturnsPopulation
from hubnet_core.loading.plan import Paths
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.returns.ledger import cost_of, without_idle_vehicles
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.loading.tabu import tabu_search
from hubnet_core.search import Search, awaited

_TABU_SHARE, _TABU_ITERATIONS = 0.04, 300
_MOVES_PER_TABU_ITERATION = 2_000
_BOUND_SECONDS = 10.0
"""The bound shares the cores with the search for at most this long, or half the time if that is more.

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
) -> tuple[Sketch, float | None]:
    """The best plan, and the cost that the tabu alone reached. A warm start takes the tabu's place."""
    given = problem.path_table(options.start)
    first = without_idle_vehicles(problem, Sketch(completed(problem, given), options.start_mixes))
    starts, tabu_cost = [first], None
    first_cost = cost_of(problem, first)
    # No saving can pay a charge above the whole cost, and a larger one would only swamp the sums.
    anchors = Anchors(given, float(min(options.change_cost, first_cost + 1)))
    if not options.start:
        starts.append(tabu_search(problem, _opening(search), board, _TABU_SHARE))
        tabu_cost = board.cost
    # The bound takes its scale from the board, and may look before the search has posted anything.
    board.post_cost(first_cost, sketch=first)
    board.begin(Message("Improving the plan"))
    improve = (ReturnsPopulation if problem.pays_returns and not options.start else Population).improve
    if not options.bound or problem.settings.variation:  # No bound on the mean day says how good it is.
        return improve(problem, starts, anchors, search, board, options.workers), tabu_cost
    with ThreadPoolExecutor(1, "bound") as pool:
        try:
            share = 1.0 if problem.pays_returns else 0.5
            bounding = search.part(seconds=max(_BOUND_SECONDS, share * search.remaining))
            # Without a clock the bound comes second, so that nothing depends on which thread is quicker.
            beside = pool.submit(raise_bound, problem, bounding, board) if search.timed else None
            best = improve(problem, starts, anchors, search.part(), board, options.workers)
            branched = awaited(beside) if beside else raise_bound(problem, search, board)
        finally:
            search.stop()
    if branched:
        best = min(best, _of_branching(problem, branched), key=lambda each: cost_of(problem, each, anchors))
    return best, tabu_cost


def _opening(search: Search) -> Search:
    by_moves = search.iterations // _MOVES_PER_TABU_ITERATION + 1 if search.iterations else _TABU_ITERATIONS
    return search.part(_TABU_SHARE, iterations=min(by_moves, _TABU_ITERATIONS))


def _of_branching(problem: LoadProblem, paths: list[LoadPath]) -> Sketch:
    table = problem.no_paths()
    for load, lanes in paths:
        if len(lanes) <= problem.graph.most_legs:
            table[load, : len(lanes)] = lanes
    return with_good_mixes(problem, Sketch(completed(problem, table)))
