"""Ruin and recreate over trips under simulated annealing, on one thread."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import (
    Random,
    below,
    kernel_in_place,
    kernel_inlined,
    uniform,
)
from hubnet_core.loading.graph import END
from hubnet_core.loading.improvement.annealing import Cooling
from hubnet_core.loading.lines.adopting import adopt
from hubnet_core.loading.lines.boarding import insert
from hubnet_core.loading.lines.books import Anchors, Books, Timetable, best_of, judge, keep, new_books
from hubnet_core.loading.lines.ruin import ruin
from hubnet_core.loading.lines.schedule import MOST_CALLS, Schedule, new_schedule
from hubnet_core.loading.lines.seeker import Seeker, new_seeker
from hubnet_core.loading.lines.terms import Terms, room_per_km
from hubnet_core.loading.lines.trials import (
    drop_idle_calls,
    reject,
    try_type,
)
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.search import Search

_SLICE_SECONDS = 0.02
_SHUFFLE_CHANCE, _FARTHEST_CHANCE = 0.35, 0.13
_THOROUGH_CHANCE, _ANY_HUB_END_CHANCE, _FIRST_HUB_END_CHANCE, _HUB_CALLS_CHANCE = 0.02, 0.17, 0.42, 0.05
"""Of the wider searches that `Quest` describes. They find more, and take several times as long."""
_LEAST_ROOM_SHARE, _ROOM_SHARE_SPREAD = 0.02, 0.6
"""A move charges its loads a random share of what their room costs in a full vehicle."""
_BLINK, _BLINKS_PER_LOAD = 0.01, 3.0
"""With few loads there are few orders to place them in, so more of the variety must come from blinking."""
_STEERING_PERIOD, _MEMORY, _LEAST_TRUST, _STEERING_SLACK = 20, 0.9, 0.3, 2.0
_RETYPING_CHANCE = 0.15


class _Moves(NamedTuple):
    first: int
    end: int
    total: int
    time_passed: float


class Annealer:
    def __init__(self, problem: LoadProblem, terms: Terms, anchors: Anchors | None, random: Random) -> None:
        self.speed = 0.0
        """Moves a second, in its latest slice."""
        self._problem, self._terms, self._seeker, self._slice = problem, terms, new_seeker(terms, random), 1
        if anchors and anchors.change_cost:
            self._seeker = self._seeker._replace(anchors=anchors.rides)
            self._seeker.quest[0].change_cost = anchors.change_cost

    def completed(self, start: Timetable) -> Timetable | None:
        """With rides for the loads that lack them or are beyond their limits. None if one finds none."""
        _, books = self._adopt(start)
        return best_of(books) if books.tally[0].cost < np.inf else None

    def anneal(
        self, start: Timetable, cooling: Cooling, search: Search, report: Callable[[Timetable], None]
    ) -> Timetable:
        """The best plan met on the way from a complete one, cooling over the search's time or its moves."""
        schedule, books = self._adopt(start)
        done, total, best = 0, search.iterations or 2**62, start
        while done < total and not search.over:
            count, started = min(self._slice, total - done), time.monotonic()
            moves = _Moves(done, done + count, total, search.fraction)
            _make_moves(self._terms, schedule, self._seeker, books, cooling, moves)
            # The slices follow the clock, but where one ends has no effect on the moves.
            self.speed = count / max(time.monotonic() - started, 1e-6)
            self._slice = max(1, int(min(self.speed * _SLICE_SECONDS, 2 * self._slice)))
            done += count
            if books.tally[0].cost < best.cost:
                best = best_of(books)
            report(best)
        return best_of(books)

    def _adopt(self, start: Timetable) -> tuple[Schedule, Books]:
        problem, terms = self._problem, self._terms
        schedule = new_schedule(terms, problem.settings.one_next_stop)
        books = new_books(problem, schedule)
        adopt(terms, schedule, self._seeker, books, start)
        return schedule, books


@kernel_in_place
def _make_moves(
    terms: Terms, schedule: Schedule, seeker: Seeker, books: Books, cooling: Cooling, moves: _Moves
) -> None:
    random, counted = seeker.random, len(books.flows.km) > 0
    for move in range(moves.first, moves.end):
        temperature = cooling.hot * (cooling.cold / cooling.hot) ** max(moves.time_passed, move / moves.total)
        allowance = -temperature * math.log(1 - uniform(random))
        if counted and move % max(_STEERING_PERIOD, schedule.tally[0].trips // 4) == 0:
            _steer(schedule, books, random)
        if counted and uniform(random) < _RETYPING_CHANCE:
            _retype(terms, schedule, random)
            kept = True
        else:
            ruin(terms, schedule, random)
            kept = _recreate(terms, schedule, seeker, allowance + counted * _STEERING_SLACK * temperature)
        if kept and judge(terms, schedule, seeker, books, allowance, False):
            keep(schedule, books)
        else:
            reject(terms, schedule)


@kernel_inlined
def _steer(schedule: Schedule, books: Books, random: Random) -> None:
    """Let guide prices follow a running mean of the flows' potentials, trusted to a random degree."""
    flows, mean, trust = (
        books.flows,
        books.mean_potentials,
        _LEAST_TRUST + (1 - _LEAST_TRUST) * uniform(random),
    )
    for kind in range(mean.shape[0]):
        for terminal in range(mean.shape[1]):
            mean[kind, terminal] += (1 - _MEMORY) * (flows.potentials[kind, terminal] - mean[kind, terminal])
            schedule.returns[kind, terminal] = trust * flows.per_km[kind] * mean[kind, terminal]
    for number in schedule.in_use[: schedule.tally[0].trips]:
        trip = schedule.trips[number]
        returns = schedule.returns[trip.kind]
        trip.guide = trip.price + returns[trip.calls[trip.count - 1]] - returns[trip.calls[0]]


@kernel_inlined
def _retype(terms: Terms, schedule: Schedule, random: Random) -> None:
    """Start a trial that gives one type to a chain of trips, each starting where the last ends."""
    number, kind = schedule.in_use[below(random, schedule.tally[0].trips)], below(random, len(terms.types))
    for _ in range(1 + below(random, 4)):
        try_type(terms, schedule, number, kind)
        trip, seen = schedule.trips[number], 0
        link = schedule.first_calls[trip.calls[trip.count - 1]]
        while link != END:
            if link % MOST_CALLS == 0 and schedule.trips[link // MOST_CALLS].kind != kind:
                seen += 1
                number = link // MOST_CALLS if uniform(random) * seen < 1 else number
            link = schedule.call_links[link].after


@kernel_inlined
def _recreate(terms: Terms, schedule: Schedule, seeker: Seeker, allowance: float) -> bool:
    """Place the lifted loads again. Gives up as soon as the plan is dearer by more than `allowance`."""
    tally, quest, random = schedule.tally[0], seeker.quest[0], seeker.random
    _order_lifted(terms, schedule, random)
    room_share, draw = _LEAST_ROOM_SHARE + _ROOM_SHARE_SPREAD * uniform(random), uniform(random)
    quest.thorough, quest.calls_at_hubs = draw < _THOROUGH_CHANCE, uniform(random) < _HUB_CALLS_CHANCE
    quest.hub_ends = MOST_CALLS if draw < _ANY_HUB_END_CHANCE else int(draw < _FIRST_HUB_END_CHANCE)
    quest.blink = _BLINK + min(_BLINKS_PER_LOAD / len(terms.loads), 0.7) * uniform(random) ** 2
    quest.most_calls = terms.rules[0].most_calls
    for index in schedule.lifted[: tally.lifted]:
        load, quest.room_charge = terms.loads[index], room_share * room_per_km(terms, index)
        # Neither charge is in the tally, so the limit allows for a fair detour and for a change.
        slack = 2 * quest.room_charge * terms.km_to[load.destination, load.origin] + 3 * quest.change_cost
        if not insert(terms, schedule, seeker, index, allowance - tally.change + slack + 1e-9):
            return False
    for position in range(tally.touched):
        drop_idle_calls(terms, schedule, schedule.journal[position])
    return True


@kernel_inlined
def _order_lifted(terms: Terms, schedule: Schedule, random: Random) -> None:
    """At random, farthest first, or heaviest first."""
    lifted, draw = schedule.lifted, uniform(random)
    for position in range(1, schedule.tally[0].lifted):
        if draw < _SHUFFLE_CHANCE:
            other = below(random, position + 1)
            lifted[position], lifted[other] = lifted[other], lifted[position]
            continue
        by_km = draw < _SHUFFLE_CHANCE + _FARTHEST_CHANCE
        while position > 0 and _rank(terms, lifted[position - 1], by_km) > _rank(
            terms, lifted[position], by_km
        ):
            lifted[position], lifted[position - 1] = lifted[position - 1], lifted[position]
            position -= 1


@kernel_inlined
def _rank(terms: Terms, index: int, by_km: bool) -> float:
    load = terms.loads[index]
    return -float(terms.km_to[load.destination, load.origin]) if by_km else float(index)
