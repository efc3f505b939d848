"""Ruin and recreate over trips under simulated annealing, on one thread."""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import (
    Mask,
    Random,
    Records,
    below,
    kernel_helper,
    kernel_in_place,
    kernel_inlined,
    records,
    uniform,
)
from hubnet_core.loading.graph import ADD, END, REMOVE
from hubnet_core.loading.improvement.annealing import Cooling
from hubnet_core.loading.lines.boarding import Anchor, Seeker, insert, new_seeker
from hubnet_core.loading.lines.ruin import ruin
from hubnet_core.loading.lines.schedule import MOST_CALLS, Ride, Schedule, new_schedule
from hubnet_core.loading.lines.settling import has_moved, keeps_limits, list_affected, settle
from hubnet_core.loading.lines.terms import Terms
from hubnet_core.loading.lines.trials import (
    add_call,
    carry,
    copy_rides,
    count_rides,
    drop_idle_calls,
    end_trial,
    lift,
    reject,
    touch,
    try_type,
)
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.returns import flows as empties
from hubnet_core.loading.returns.flows import Flows, new_flows
from hubnet_core.network import Ints
from hubnet_core.search import Search

_SLICE_SECONDS = 0.02
_THOROUGH_CHANCE, _SHUFFLE_CHANCE = 0.3, 0.35
_LEAST_ROOM_SHARE, _ROOM_SHARE_SPREAD = 0.02, 0.3
_BLINK = 0.02
_STEERING_PERIOD, _MEMORY, _LEAST_TRUST, _STEERING_SLACK = 20, 0.9, 0.3, 2.0
_RETYPING_CHANCE = 0.15


class Timetable(NamedTuple):
    """A plan as searches hand it on. A load may lack rides, and a trip loads."""

    cost: float
    calls: Ints
    """[trip, call], filled up with END."""
    kinds: Ints
    """By trip. END leaves the choice open."""
    rides: Records[Records[Ride]]


class Anchors(NamedTuple):
    """Rides that it costs `change_cost` a load to leave."""

    rides: Records[Records[Anchor]]
    change_cost: float


class _BestTally:
    cost: float
    trips: int
    """Every trip in use has a lower number."""
    unsaved: int


class _Books(NamedTuple):
    """What an anneal keeps beside its schedule."""

    flows: Flows
    mean_potentials: np.ndarray
    has_moved: Mask
    """By load: whether it pays for leaving its anchor."""
    affected: Ints
    """Working space."""
    tally: Records[_BestTally]
    """A single one. It and the rest are of the cheapest plan of the run."""
    calls: Ints
    kinds: Ints
    rides: Records[Records[Ride]]
    is_unsaved: Mask
    unsaved: Ints


class _Moves(NamedTuple):
    first: int
    end: int
    total: int
    time_passed: float


class Annealer:
    def __init__(self, problem: LoadProblem, terms: Terms, anchors: Anchors | None, random: Random) -> None:
        self.moves = 0
        self._problem, self._terms, self._seeker, self._slice = problem, terms, new_seeker(terms, random), 1
        if anchors and anchors.change_cost:
            self._seeker = self._seeker._replace(anchors=anchors.rides)
            self._seeker.quest[0].change_cost = anchors.change_cost

    def completed(self, start: Timetable) -> Timetable | None:
        """With rides for the loads that lack them or are beyond their limits. None if one finds none."""
        _, books = self._adopt(start)
        return _best_of(books) if books.tally[0].cost < np.inf else None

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
            fitting = count * _SLICE_SECONDS / max(time.monotonic() - started, 1e-6)
            self._slice = max(1, int(min(fitting, 2 * self._slice)))
            done += count
            self.moves += count
            if books.tally[0].cost < best.cost:
                best = _best_of(books)
            report(best)
        return _best_of(books)

    def _adopt(self, start: Timetable) -> tuple[Schedule, _Books]:
        problem, terms, loads = self._problem, self._terms, len(self._terms.loads)
        schedule = new_schedule(terms, problem.settings.one_next_stop)
        flows = new_flows(
            problem.empty_km if problem.pays_returns else np.zeros((0, 0)), problem.empty_per_km
        )
        books = _Books(
            flows=flows,
            mean_potentials=np.zeros_like(flows.potentials),
            has_moved=np.zeros(loads, bool),
            affected=np.zeros(loads, np.int64),
            tally=records(_BestTally, 1),
            calls=np.zeros((len(schedule.trips), MOST_CALLS), np.int64),
            kinds=np.zeros(len(schedule.trips), np.int64),
            rides=np.array(schedule.rides),
            is_unsaved=np.zeros(loads, bool),
            unsaved=np.zeros(loads, np.int64),
        )
        books.tally[0].cost = np.inf
        _adopt(terms, schedule, self._seeker, books, start)
        return schedule, books


def _best_of(books: _Books) -> Timetable:
    cost, trips = float(books.tally[0].cost), books.tally[0].trips
    return Timetable(cost, books.calls[:trips].copy(), books.kinds[:trips].copy(), np.array(books.rides))


@kernel_in_place
def _adopt(terms: Terms, schedule: Schedule, seeker: Seeker, books: _Books, start: Timetable) -> None:
    """Into an empty schedule. The books' best cost stays infinite if a load finds no way."""
    for number in range(len(start.calls)):
        touch(schedule, number)
        for call in range(MOST_CALLS):
            if start.calls[number, call] != END:
                add_call(schedule, number, call, start.calls[number, call])
    for index in range(len(terms.loads)):
        lift(terms, schedule, index)
        copy_rides(start.rides[index], schedule.rides[index])
        carry(terms, schedule, index, ADD)
    _take_off_late_loads(terms, schedule)
    quest = seeker.quest[0]
    quest.thorough, quest.blink = True, 0.0
    for index in range(len(terms.loads)):
        if schedule.rides[index][0].trip == END and not _insert_harmlessly(terms, schedule, seeker, index):
            return
    for number in range(len(start.calls) if len(books.flows.km) > 0 else 0):
        try_type(terms, schedule, number, start.kinds[number])
    if _judge(terms, schedule, seeker, books, np.inf, True):
        _keep(schedule, books)


@kernel_inlined
def _take_off_late_loads(terms: Terms, schedule: Schedule) -> None:
    """Each drops calls, which may in turn change the days of others."""
    is_done = False
    while not is_done:
        is_done = True
        for position in range(schedule.tally[0].touched):
            drop_idle_calls(terms, schedule, schedule.journal[position])
        for index in range(len(terms.loads)):
            if not keeps_limits(terms, schedule, index) or _passes_idle_stop(schedule, index):
                carry(terms, schedule, index, REMOVE)
                schedule.rides[index][0].trip, is_done = END, False


@kernel_inlined
def _passes_idle_stop(schedule: Schedule, index: int) -> bool:
    rides = schedule.rides[index]
    for position in range(count_rides(rides)):
        trip = schedule.trips[rides[position].trip]
        for call in range(trip.count):
            if trip.users[call] == 0:
                return True
    return False


@kernel_inlined
def _insert_harmlessly(terms: Terms, schedule: Schedule, seeker: Seeker, index: int) -> bool:
    """Where loads have limits, a new call could make others late, so the load adds none."""
    seeker.quest[0].room_charge = _ROOM_SHARE_SPREAD * _room_per_km(terms, index)
    seeker.quest[0].most_calls = 0 if terms.rules[0].is_limited else terms.rules[0].most_calls
    return insert(terms, schedule, seeker, index, np.inf)


@kernel_inlined
def _room_per_km(terms: Terms, index: int) -> float:
    load, rules = terms.loads[index], terms.rules[0]
    return max(load.kg * rules.per_kg_km, load.m3 * rules.per_m3_km)


@kernel_in_place
def _make_moves(
    terms: Terms, schedule: Schedule, seeker: Seeker, books: _Books, cooling: Cooling, moves: _Moves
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
        if kept and _judge(terms, schedule, seeker, books, allowance, False):
            _keep(schedule, books)
        else:
            reject(terms, schedule)


@kernel_inlined
def _steer(schedule: Schedule, books: _Books, random: Random) -> None:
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
    _order_lifted(schedule, random)
    room_share = _LEAST_ROOM_SHARE + _ROOM_SHARE_SPREAD * uniform(random)
    quest.thorough, quest.blink = uniform(random) < _THOROUGH_CHANCE, _BLINK
    quest.most_calls = terms.rules[0].most_calls
    for index in schedule.lifted[: tally.lifted]:
        load, quest.room_charge = terms.loads[index], room_share * _room_per_km(terms, index)
        # Neither charge is in the tally, so the limit allows for a fair detour and for a change.
        slack = 2.5 * quest.room_charge * terms.km_to[load.destination, load.origin] + 3 * quest.change_cost
        if not insert(terms, schedule, seeker, index, allowance - tally.change + slack + 1e-9):
            return False
    return True


@kernel_inlined
def _order_lifted(schedule: Schedule, random: Random) -> None:
    """Heaviest first, or at random."""
    lifted, shuffle = schedule.lifted, uniform(random) < _SHUFFLE_CHANCE
    for position in range(1, schedule.tally[0].lifted):
        if shuffle:
            other = below(random, position + 1)
            lifted[position], lifted[other] = lifted[other], lifted[position]
        while not shuffle and position > 0 and lifted[position - 1] > lifted[position]:
            lifted[position], lifted[position - 1] = lifted[position - 1], lifted[position]
            position -= 1


@kernel_helper
def _judge(
    terms: Terms, schedule: Schedule, seeker: Seeker, books: _Books, allowance: float, for_good: bool
) -> bool:
    """Whether a trial keeps the rules and adds no more than `allowance`. If so, its cost is booked."""
    change_cost, change = seeker.quest[0].change_cost, 0.0
    affected = books.affected[
        : list_affected(schedule, books.affected) if change_cost or terms.rules[0].is_limited else 0
    ]
    for index in affected:
        if terms.rules[0].is_limited and not keeps_limits(terms, schedule, index):
            return False
        change += change_cost * (int(has_moved(schedule, seeker, index)) - int(books.has_moved[index]))
    change += settle(terms, schedule, books.flows, allowance - change, for_good)
    is_kept = change <= allowance and change < np.inf
    if len(books.flows.km) > 0:
        empties.end_trial(books.flows, is_kept)
    if is_kept:
        schedule.tally[0].cost += change
        for index in affected:
            books.has_moved[index] = has_moved(schedule, seeker, index)
    return is_kept


@kernel_helper
def _keep(schedule: Schedule, books: _Books) -> None:
    """End a booked trial. Of a new best plan, only the loads that moved since the last are copied."""
    best = books.tally[0]
    for index in schedule.lifted[: schedule.tally[0].lifted]:
        if not books.is_unsaved[index]:
            books.is_unsaved[index], books.unsaved[best.unsaved] = True, index
            best.unsaved += 1
    end_trial(schedule)
    if schedule.tally[0].cost < best.cost - 1e-6:
        for index in books.unsaved[: best.unsaved]:
            copy_rides(schedule.rides[index], books.rides[index])
            books.is_unsaved[index] = False
        best.cost, best.unsaved = schedule.tally[0].cost, 0
        for number in schedule.in_use[: schedule.tally[0].trips]:
            best.trips = max(best.trips, number + 1)
        for number in range(best.trips):
            trip, books.kinds[number] = schedule.trips[number], schedule.trips[number].kind
            for call in range(MOST_CALLS):
                books.calls[number, call] = trip.calls[call] if call < trip.count else END
