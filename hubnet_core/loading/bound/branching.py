"""The bound by an LP over paths, tightened round by round, and then by branching on few enough of them."""

from hubnet_core.loading.bound.ascent import ascend
from hubnet_core.loading.bound.lane_rows import big_load_rows, capacity_rows, linking_rows, rounded_rows
from hubnet_core.loading.bound.master import LpSolution, Master, Prices, Row
from hubnet_core.loading.bound.pricing import Pricer
from hubnet_core.loading.bound.region_rows import region_rows
from hubnet_core.loading.bound.rounding import Dimension, measures
from hubnet_core.loading.graph import LoadPath
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.search import Search
from hubnet_core.system.compiled import Random, new_random

_LARGEST = 2_000_000
"""Loads x lanes. The LP of a larger problem takes hours, and the search makes better use of the core."""
_MOST_BALANCED_TERMINALS = 250
"""Counted returns add a column for each pair of terminals."""
_SIZE_PER_ITERATION = 40
_FEWEST_ROUNDS = 15
_PLAIN_ROUNDS = 3
"""Rounding is wasted on the first LPs, which lack most of their paths."""
_STALL_ROUNDS, _STALL_GAIN = 10, 1e-4
_MOST_BRANCHED_PATHS = 3_000
_MOVES_PER_NODE = 200


def fits_an_lp(problem: LoadProblem, search: Search) -> bool:
    if problem.pays_returns and (problem.convoys or len(problem.network.ids) > _MOST_BALANCED_TERMINALS):
        return False
    rounds = _rounds(problem, search)
    return _size(problem) <= _LARGEST and (rounds is None or rounds >= _FEWEST_ROUNDS)


def _size(problem: LoadProblem) -> int:
    return len(problem.loads) * len(problem.graph.lanes)


def _rounds(problem: LoadProblem, search: Search) -> int | None:
    iterations = search.iterations
    return max(iterations, 10_000) * _SIZE_PER_ITERATION // _size(problem) if iterations else None


def branch(problem: LoadProblem, search: Search, board: Scoreboard) -> list[LoadPath] | None:
    """Post ever higher bounds. Returns the paths of the best plan it met, or None if it never branched."""
    if search.over:
        return None
    pricer, master = Pricer(problem), Master(problem, board.cost)
    if not _tighten(problem, pricer, master, _rounds(problem, search), search, board):
        return None
    # Every path that could beat the best plan: with few enough, HiGHS can close the gap.
    ceiling = board.cost
    effort = max(search.iterations // _MOVES_PER_NODE, 1) if search.iterations else None
    most = min(_MOST_BRANCHED_PATHS, 100 + 10 * (effort or _MOST_BRANCHED_PATHS))
    if board.proved or (paths := pricer.paths_under(ceiling, most)) is None:
        return None
    master.add_paths(paths)
    return master.branch(search.part(iterations=effort), lambda bound: board.post_bound(min(bound, ceiling)))


def _tighten(
    problem: LoadProblem,
    pricer: Pricer,
    master: Master,
    rounds: int | None,
    search: Search,
    board: Scoreboard,
) -> bool:
    """Add paths and rows until they no longer help. False if the budget or a proof comes first."""
    sizes, random = measures(problem), new_random(search.seed)
    bounds: list[float] = []
    master.add_paths(ascend(problem, pricer, search, board))
    for measure in sizes:
        master.add_rows(capacity_rows(measure, len(problem.graph.lanes)), keep=True)
    while len(bounds) != rounds and not board.proved and (solved := master.solve(search)):
        solution, prices = solved
        paths = pricer.better_paths(prices)
        bounds.append(pricer.best.bound)
        board.post_bound(bounds[-1])
        rows = list(linking_rows(sizes, solution))
        if problem.pays_returns:  # a small type can then be the cheaper per kg, and seem to carry big loads
            rows += [row for measure in sizes for row in big_load_rows(measure, solution)]
        if (len(bounds) > _PLAIN_ROUNDS or not (rows or paths)) and not search.over:
            rows += _rounded_rows(problem, sizes, solution, random)
        master.add_rows(rows)
        if not master.add_paths(paths) + len(rows) or _stalled(bounds, prices):
            return True
    return False


def _stalled(bounds: list[float], prices: Prices) -> bool:
    """Whether even the LP, which new paths can only lower, is no higher than the bound of a while ago."""
    lp_cost = prices.constant + float(prices.paid.sum())
    return len(bounds) > _STALL_ROUNDS and lp_cost < bounds[-_STALL_ROUNDS] * (1 + _STALL_GAIN)


def _rounded_rows(
    problem: LoadProblem, sizes: list[Dimension], solution: LpSolution, random: Random
) -> list[Row]:
    rows: list[Row] = []
    for measure in sizes:
        rows += [*rounded_rows(measure, solution), *region_rows(problem, measure, solution, random)]
    return rows
