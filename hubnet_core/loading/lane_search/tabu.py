"""The thesis's tabu search: open or close one lane, send each load on its shortest open path, and repack."""

from dataclasses import replace
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from hubnet_core.language import Message
from hubnet_core.loading.graph import END, LaneSnapshot, PathTable, copy_path, count_legs
from hubnet_core.loading.lane_search.insertion import Placing, completed, insert
from hubnet_core.loading.lane_search.lane_plan import (
    LanePlan,
    accept,
    adopt,
    lift,
    load_of,
    new_lane_plan,
    place,
    reject,
    reprice,
)
from hubnet_core.loading.lane_search.ledger import (
    STEADY,
    Ledger,
    adopt_snapshot,
    close,
    cost_of,
    new_ledger,
    settle,
    snapshot_of,
)
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.sorting import disagreeing
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.compiled import Records, kernel_helper, kernel_in_place, new_random, records

TENURE = 5
IDLE_ITERATIONS = 100
KEPT_LANES = 0.85
"""The share that a restart keeps. A run from none seldom catches up with the first."""
_ROUNDING = 1e-6
"""Costs or km that differ by less are the same."""
_WORK_PER_SLICE = 200_000
"""Lanes x loads to try between two looks at the clock."""


class Move:
    """The best move of an iteration so far, and what it is judged against."""

    iteration: int
    open_count: int
    """How much of `Tabu.open_lanes` is in use."""
    aspiration: float
    """A change below this beats the best plan, so it is allowed even if tabu."""
    lane: int
    """The one to open or close, or END."""
    change: float
    """In cost."""


class Tabu(NamedTuple):
    lengths: Floats
    """A lane's billed km while it is open; infinite while it is closed."""
    free_at: Ints
    """The iteration from which a lane may be flipped again."""
    path_km: Floats
    """Of each load."""
    to_start: Floats
    """The least km from each terminal to the lane being opened."""
    from_end: Floats
    """The least km from that lane to each terminal."""
    open_lanes: Ints
    move: Records[Move]
    """A single one."""


def _new_tabu(problem: LoadProblem) -> Tabu:
    lanes, terminals = len(problem.graph.lanes), len(problem.network.terminals)
    return Tabu(
        lengths=np.zeros(lanes),
        free_at=np.zeros(lanes, np.int64),
        path_km=np.zeros(len(problem.loads)),
        to_start=np.zeros(terminals),
        from_end=np.zeros(terminals),
        open_lanes=np.zeros(lanes, np.int64),
        move=records(Move, 1),
    )


def tabu_search(
    problem: LoadProblem, search: Search, board: Scoreboard, share: float = 1.0, alone: bool = False
) -> LaneSnapshot:
    """The best plan found. `share` is how much of the board's job this search is.

    When it is `alone`, with no improvement search to follow, each run's best plan is polished, and a restart
    keeps most of the best plan's lanes, unless the run only repeated the cost of an earlier one.
    """
    board.begin(Message("Running the tabu search"))
    unsorted = replace(problem, settings=replace(problem.settings, one_next_stop=False))
    free = unsorted if problem.settings.one_next_stop else problem
    plan, ledger, tabu = new_lane_plan(free), new_ledger(free), _new_tabu(free)
    random = np.random.default_rng(new_random(search.seed))
    loads, lanes, move, tally = len(problem.loads), len(problem.graph.lanes), tabu.move[0], plan.tally[0]
    _start(free, plan, ledger, tabu, np.arange(loads), 1.0)
    (best, best_cost), lowest = _kept(problem, plan, ledger), tally.cost
    iteration, idle, tenure, run_cost, run_best = 0, 0, TENURE, lowest, best
    run_costs: set[float] = set()
    while iteration != search.iterations and not search.over:
        board.post_cost(best_cost, share * iteration / (search.iterations or np.inf), best)
        iteration += 1
        move.iteration, move.aspiration = iteration, lowest - tally.cost - _ROUNDING
        lane = _best_move(plan, ledger, tabu, search)
        if lane != END:
            _make_move(plan, ledger, tabu, lane)
            tabu.free_at[lane] = iteration + tenure + 1
        cost = tally.cost
        # Coming back to the best cost suggests a cycle, which a longer tenure breaks.
        tenure += abs(cost - run_cost) <= _ROUNDING
        idle += 1
        if cost < run_cost - _ROUNDING:
            idle, run_cost, run_best = 0, cost, snapshot_of(plan, ledger)
        if cost < lowest - _ROUNDING:
            best, best_cost = min((best, best_cost), _kept(problem, plan, ledger), key=itemgetter(1))
            lowest = cost
        if (idle >= IDLE_ITERATIONS or lane == END) and not search.over:
            order, noise = random.permutation(loads), random.uniform(0.5, 1.5, lanes)
            if alone:
                best, best_cost = min((best, best_cost), _polished(problem, run_best), key=itemgetter(1))
            if alone and round(run_cost, 6) not in run_costs:
                run_costs.add(round(run_cost, 6))
                used = np.unique(best.paths[np.logical_and.accumulate(best.paths != END, axis=1)])
                noise[used[random.random(len(used)) < KEPT_LANES]] = 0.0  # A lane of no length is open.
            _start(free, plan, ledger, tabu, order, noise)
            idle, tenure, run_cost, run_best = 0, TENURE, tally.cost, snapshot_of(plan, ledger)
    if alone and not search.over:
        best, best_cost = min((best, best_cost), _polished(problem, run_best), key=itemgetter(1))
    board.post_cost(best_cost, share, best)
    return best


def _kept(problem: LoadProblem, plan: LanePlan, ledger: Ledger) -> tuple[LaneSnapshot, float]:
    """The plan and its cost. Shortest paths nearly always keep one next stop; the others are mended here."""
    snapshot = snapshot_of(plan, ledger)
    if problem.settings.one_next_stop and disagreeing(problem.graph, snapshot.paths).any():
        snapshot = snapshot._replace(paths=completed(problem, snapshot.paths))
        return snapshot, cost_of(problem, snapshot)
    return snapshot, plan.tally[0].cost


def _polished(problem: LoadProblem, snapshot: LaneSnapshot) -> tuple[LaneSnapshot, float]:
    """The plan after each load in turn takes the path that adds least, shortest or not, and its cost."""
    plan = new_lane_plan(problem)
    adopt(plan, completed(problem, snapshot.paths))
    _reinsert_each(plan)
    polished = LaneSnapshot(plan.paths)
    return polished, cost_of(problem, polished)


@kernel_in_place
def _reinsert_each(plan: LanePlan) -> None:
    for index in range(len(plan.paths)):
        lift(plan, index)
        reprice(plan)
        placed = insert(plan, index, Placing(0.0, True), np.inf)
        reprice(plan)
        if placed and plan.tally[0].change < -_ROUNDING:
            accept(plan)
        else:
            reject(plan)


def _start(
    problem: LoadProblem, plan: LanePlan, ledger: Ledger, tabu: Tabu, order: Ints, noise: float | Floats
) -> None:
    paths = problem.no_paths()
    tabu.lengths[:], tabu.free_at[:] = plan.lanes["billed_km"] * noise, 0
    _open_lanes(plan, tabu, order, paths)
    adopt_snapshot(plan, ledger, LaneSnapshot(completed(problem, paths) if END in paths[:, 0] else paths))


@kernel_in_place
def _open_lanes(plan: LanePlan, tabu: Tabu, order: Ints, paths: PathTable) -> None:
    """Each load in turn opens its shortest path, which is then free for the next ones."""
    graph, path = plan.graph, plan.finder.path
    for index in order:
        shortest_path(graph, plan.finder, index, tabu.lengths, 0.0)
        for leg in range(count_legs(path)):
            tabu.lengths[path[leg]] = 0.0
    for lane in range(len(graph.lanes)):
        tabu.lengths[lane] = plan.lanes[lane].billed_km if tabu.lengths[lane] == 0 else np.inf
    for index in order:
        tabu.path_km[index] = shortest_path(graph, plan.finder, index, tabu.lengths, 0.0)
        copy_path(path, paths[index])


def _best_move(plan: LanePlan, ledger: Ledger, tabu: Tabu, search: Search) -> int:
    """The lane to flip, or END. When time runs out, the best of the lanes tried so far."""
    move, open_lanes = tabu.move[0], np.flatnonzero(np.isfinite(tabu.lengths))
    tabu.open_lanes[: len(open_lanes)] = open_lanes
    move.open_count, move.lane, move.change = len(open_lanes), END, np.inf
    step = max(1, _WORK_PER_SLICE // len(plan.paths))
    for first in range(0, len(tabu.lengths), step):
        _try_lanes(plan, ledger, tabu, first, min(first + step, len(tabu.lengths)))
        if search.over:
            break
    return int(move.lane)


@kernel_in_place
def _try_lanes(plan: LanePlan, ledger: Ledger, tabu: Tabu, first: int, last: int) -> None:
    move, tally = tabu.move[0], plan.tally[0]
    for lane in range(first, last):
        before = tabu.lengths[lane]
        possible = _flip(plan, tabu, lane) and tally.lifted > 0
        if possible and ledger.counted:
            possible = settle(plan, ledger, STEADY, move.change)
            close(plan, ledger, False)
        allowed = tabu.free_at[lane] <= move.iteration or tally.change < move.aspiration
        if possible and allowed and tally.change < move.change:
            move.lane, move.change = lane, tally.change
        reject(plan)
        tabu.lengths[lane] = before


@kernel_in_place
def _make_move(plan: LanePlan, ledger: Ledger, tabu: Tabu, lane: int) -> None:
    _flip(plan, tabu, lane)
    if ledger.counted:
        settle(plan, ledger, STEADY, np.inf)
        close(plan, ledger, True)
    for index in plan.lifted[: plan.tally[0].lifted]:
        tabu.path_km[index] = 0.0
        for leg in range(count_legs(plan.trial_paths[index])):
            tabu.path_km[index] += plan.lanes[plan.trial_paths[index, leg]].billed_km
    accept(plan)


@kernel_helper
def _flip(plan: LanePlan, tabu: Tabu, lane: int) -> bool:
    """Start the trial of opening or closing a lane. False if that strands a load."""
    graph, finder = plan.graph, plan.finder
    if tabu.lengths[lane] < np.inf:
        tabu.lengths[lane] = np.inf
        leg = plan.lanes[lane].first_leg
        while leg != END:
            if shortest_path(graph, finder, load_of(plan, leg), tabu.lengths, 0.0) == np.inf:
                return False
            lift(plan, load_of(plan, leg))
            place(plan, load_of(plan, leg), finder.path)
            leg = plan.next_leg[leg]
    else:
        km = tabu.lengths[lane] = plan.lanes[lane].billed_km
        _spread(plan, tabu, tabu.to_start, graph.lanes[lane].start, True)
        _spread(plan, tabu, tabu.from_end, graph.lanes[lane].end, False)
        for index in range(len(graph.loads)):
            load, to_beat = graph.loads[index], tabu.path_km[index] - _ROUNDING
            may_gain = tabu.to_start[load.origin] + km + tabu.from_end[load.destination] < to_beat
            if may_gain and shortest_path(graph, finder, index, tabu.lengths, 0.0) < to_beat:
                lift(plan, index)
                place(plan, index, finder.path)
    reprice(plan)
    return True


@kernel_helper
def _spread(plan: LanePlan, tabu: Tabu, km: Floats, terminal: int, backwards: bool) -> None:
    """No more than the km over open lanes from a terminal to each other one, or `backwards` to it."""
    graph = plan.graph
    for other in range(len(km)):
        km[other] = np.inf
    km[terminal] = 0.0
    for _ in range(graph.most_legs - 1 if graph.is_transfer_point[terminal] else 0):
        changed = False
        for index in tabu.open_lanes[: tabu.move[0].open_count]:
            lane, length = graph.lanes[index], tabu.lengths[index]
            near, far = (lane.end, lane.start) if backwards else (lane.start, lane.end)
            if km[near] + length < km[far] and graph.is_transfer_point[near]:
                km[far], changed = km[near] + length, True
        if not changed:
            break
