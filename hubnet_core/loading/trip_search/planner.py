"""The search over trips, from the lines of some plans to a validated plan."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from itertools import cycle
from operator import attrgetter

import numpy as np

from hubnet_core.language import Message
from hubnet_core.loading.assembly import plan_of
from hubnet_core.loading.capacities import exceeded, shortage
from hubnet_core.loading.checking.validation import validate_plan
from hubnet_core.loading.departures import with_times
from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import Line, LoadPlan
from hubnet_core.loading.problem import BeyondCapacities, LoadProblem, NoPath
from hubnet_core.loading.rotations import rotate
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.loading.trip_search.annealing import Annealer, Heat
from hubnet_core.loading.trip_search.books import TripSnapshot
from hubnet_core.loading.trip_search.rounds import AMPLE_EFFORT, MENDING, PROBE, Round, rounds_for
from hubnet_core.loading.trip_search.runs import Runner
from hubnet_core.loading.trip_search.snapshots import Snapshots
from hubnet_core.search import Budget, Search, awaited
from hubnet_core.system.compiled import new_random

_PROBE_MOVES_PER_LOAD = 5
_MOST_MOVES_PER_PAIR, _FEWEST_MOVES = 200, (10_000, 160_000)
"""Of loads: a small case is done long before its time is up. The second is for one with limits."""
_ASSEMBLY_SECONDS_PER_LOAD = 1e-4
_WORST_RIVAL = 1.2
_MENDING_MOVES_PER_LOAD, _MENDING_MOVES = (2, 8, 32, 128), (2_000, 200_000)
"""Of each anneal in turn, until a plan keeps the limits; and the least and the most."""
_RANK = attrgetter("rank")
_STAGE = Message("Adding stops to the trips")


class LinePlanner:
    def __init__(
        self,
        problem: LoadProblem,
        search: Search,
        anchored: Sequence[Line] = (),
        change_cost: float = 0.0,
        workers: int = 1,
    ) -> None:
        """It costs `change_cost` for a load to leave the path or the lines that it has in `anchored`."""
        self._problem, self._search, self._snapshots = problem, search, Snapshots(problem)
        data, anchors = self._snapshots.data, self._snapshots.anchors(anchored, change_cost)
        annealers = [Annealer(problem, data, anchors, new_random(search.seed, n)) for n in range(workers)]
        self._runners = [
            Runner(annealer, self._snapshots, np.random.default_rng([search.seed, n]), self._post)
            for n, annealer in enumerate(annealers)
        ]
        self._annealer = annealers[0]
        self._loads, self._board = len(data.loads), Scoreboard(search, _STAGE)
        self.best: TripSnapshot | None = None
        self._rivals: list[TripSnapshot] = []
        self._usual = {(line.calls, line.departs) for line in anchored if change_cost}
        """The calls and times that it costs something to change."""
        self._latest: TripSnapshot | None = None
        """The cheapest that a worker has reported. No decision rests on it, since threads race for it."""

    def adopt(self, lines: Sequence[Line], is_rival: bool = False) -> bool:
        """Take these as the best, if they can be completed and then beat it. Returns whether they can.

        A rival and the best before it both get runs of their own, unless one is far dearer.
        """
        if found := self._annealer.completed(self._snapshots.of_lines(lines)):
            self._rivals = [self.best, found] if is_rival and self.best else self._rivals
            self.best = min(self.best or found, found, key=_RANK)
        return found is not None

    def adopt_direct(self, lines: Sequence[Line]) -> None:
        """Of a plan from the search over lanes, whose paths keep the rules."""
        if not self.adopt(lines) and self._problem.settings.clock:
            self.adopt(self._snapshots.made_timely(lines))

    def improve(self, search: Search, melts: bool = True) -> None:
        """Anneal on every worker. Unless it `melts` the best plan, it stays near it."""
        per_load = _ASSEMBLY_SECONDS_PER_LOAD * (1 + self._problem.settings.clock)
        search = search.part(seconds=search.remaining - per_load * self._loads)
        search.offer(self._best_so_far)
        most = _MOST_MOVES_PER_PAIR * self._loads**2 + _FEWEST_MOVES[any(self._problem.capacities)]
        moves = min(search.iterations or most, most)
        with ThreadPoolExecutor(len(self._runners), "search") as pool:
            try:
                effort = min(moves, self._affordable_moves(pool, search)) / _size(self._start)
                search.note_effort(effort / AMPLE_EFFORT)
                if effort:
                    rounds = rounds_for(effort, self._loads / _size(self._start), melts)
                    self._in_rounds(pool, rounds, search.part(iterations=moves))
            finally:
                search.stop()

    def _affordable_moves(self, pool: ThreadPoolExecutor, search: Search) -> float:
        """For each worker."""
        if not search.timed:
            return math.inf
        probe = search.part(PROBE.share, iterations=_PROBE_MOVES_PER_LOAD * self._loads)
        self._run(pool, PROBE, [self._start], probe)
        return self._annealer.speed * search.remaining

    def _in_rounds(self, pool: ThreadPoolExecutor, rounds: Sequence[Round], search: Search) -> None:
        found, shares = [self._start], [each.share for each in rounds]
        dearer = sorted(self._rivals, key=_RANK)[1:]
        rivals = [each for each in dearer if each.cost < _WORST_RIVAL * min(r.cost for r in self._rivals)]
        for number, each in enumerate(rounds):
            if search.over:
                return
            moves = math.ceil((search.iterations or 1) * each.share / sum(shares))
            part = search.part(each.share / sum(shares[number:]), iterations=moves)
            starts = found[: max(round(each.parents * len(found)), 1)] + (rivals if number == 0 else [])
            found = self._run(pool, each, starts, part)

    def _run(
        self, pool: ThreadPoolExecutor, this: Round, starts: Sequence[TripSnapshot], search: Search
    ) -> list[TripSnapshot]:
        """The workers take the starts in turn. Returns their plans, cheapest first."""
        heat, turns = self._heat(this), cycle(starts)
        work, moves = Runner.by_regions if this.by_regions else Runner.whole, search.iterations or 1
        found: list[TripSnapshot] = []
        for left in range(this.runs, 0, -1):
            part = search.part(1 / left, iterations=math.ceil(moves / this.runs))
            jobs = [pool.submit(work, each, next(turns), heat, part) for each in self._runners]
            found += map(awaited, jobs)
            self.best = min([self._start, *found], key=_RANK)
            if search.over:
                break
        return sorted(found, key=_RANK)

    def _heat(self, this: Round) -> Heat:
        trip_cost = max(self._start.cost / _size(self._start), 1e-9)
        return Heat(float(this.hot * trip_cost), float(this.cold * trip_cost), float(this.strictness))

    def _mend(self) -> None:
        """Bring the best plan within the limits, if so many moves can. They may outlast the search."""
        for turn, per_load in enumerate(_MENDING_MOVES_PER_LOAD):
            if not self._start.excess or self._search.stopped:
                return
            moves = min(max(per_load * self._loads, _MENDING_MOVES[0] * 2**turn), _MENDING_MOVES[1])
            heat = self._heat(MENDING._replace(hot=MENDING.hot * 2**turn))
            found = self._runners[0].whole(self._start, heat, Search(Budget(iterations=moves)))
            self.best = min(self._start, found, key=_RANK)

    @property
    def _start(self) -> TripSnapshot:
        if self.best is None:
            raise NoPath(Message("No plan was found that keeps all the rules together. Ease one of them."))
        return self.best

    def _post(self, found: TripSnapshot) -> None:
        if found.rank < (self._latest or self._start).rank:
            self._latest = found
        if not found.excess:
            self._board.post_cost(found.cost)

    def _best_so_far(self) -> LoadPlan | None:
        with suppress(NoPath):  # It may yet strand a vehicle, or exceed a limit.
            return self._plan(min(self._latest or self._start, self._start, key=_RANK), "auto")
        return None

    def plan(self, method: str) -> LoadPlan:
        self._mend()
        return self._plan(self._start, method)

    def _plan(self, snapshot: TripSnapshot, method: str) -> LoadPlan:
        problem = self._problem
        convoys = (twin._replace(part=part) for twin, parts in problem.convoys for part in parts)
        plan = plan_of(
            problem, self._settled(self._snapshots.lines(snapshot)), [*problem.loads, *convoys], method
        )
        if snapshot.excess and (over := list(exceeded(plan, problem.network, problem.settings))):
            raise BeyondCapacities(shortage(over, problem.network))
        validate_plan(plan, problem.network, problem.demand, problem.settings)
        return replace(
            plan, solve_seconds=self._search.elapsed, history=self._board.history(plan.judged_cost)
        )

    def _settled(self, lines: list[Line]) -> list[Line]:
        """On round times that leave slack at connections. They cost no load a day, and no limit a vehicle."""
        if not self._problem.settings.clock:
            return lines
        free = {
            at
            for at, line in enumerate(lines)
            if (line.calls, line.departs) not in self._usual
            and not (line.listed and line.listed.departs is not None)
        }
        parcels, clock = self._snapshots.parcels, self._snapshots.clock
        network, limited = self._problem.network, self._problem.capacities.vehicles
        onward = rotate(lines, network, self._problem.settings, clock).onward if limited else {}
        onward = {at: then for at, then in onward.items() if lines[at].vehicle_type in limited}
        return with_times(lines, parcels, network, clock, free, holds_days=True, onward=onward)


def _size(snapshot: TripSnapshot) -> float:
    """Between the number of trips and that of their legs, so that it hardly changes as stops are added."""
    is_call = snapshot.calls != END
    return math.sqrt(np.count_nonzero(is_call[:, 0]) * np.count_nonzero(is_call[:, 1:]))
