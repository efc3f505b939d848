"""Freight through a month of departures: it boards as far as there is room, and the rest waits."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.clock import GRACE
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Narrow, Records, copy_record, kernel, kernel_inlined

NONE = -1
_NO_ROOM, _NO_SHARE = 1e-6, 1e-9
_NEVER = 2**31 - 1


class Lot:
    """One date's freight of one pair, or a part of it. Times are minutes after the month began."""

    kg: float
    m3: float
    due: Narrow
    available: Narrow
    step: Narrow
    """Its next ride, in `Flow.steps`."""
    day: Narrow
    """Of its shipment."""
    left_by: Narrow
    """The slot that last left it behind, or NONE."""
    after: Narrow
    """The next in its queue, or NONE."""


class Step:
    """A ride of a pair's path. The next one follows it in the array."""

    queue: Narrow
    """Freight that gets on at one terminal and off at one other shares a queue."""
    is_last: bool


class Onward:
    """From a call of a line to a later one."""

    queue: Narrow
    """NONE if no path has that ride."""
    minutes: Narrow
    sort: Narrow
    """Of the terminal where it ends."""


class Departure:
    """From one call, on one date."""

    time: Narrow
    slot: Narrow
    """Its line and weekday."""
    first: Narrow
    """In `Flow.onward`."""
    legs: Narrow
    """That are left."""
    leg: Narrow
    """The one that starts here, in `Space.room`."""
    sets_out: bool


class Flow(NamedTuple):
    lots: Records[Lot]
    """By their first queue, and then in the order in which they become available."""
    first_lots: Ints
    """Of each queue, and one past the last."""
    steps: Records[Step]
    onward: Records[Onward]
    departures: Records[Departure]
    """In the order of time."""


class Space(NamedTuple):
    """Working space."""

    lots: Records[Lot]
    room: Floats
    """[leg, kg or m3]"""
    wanted: Floats
    """[leg of one departure, kg or m3]"""
    queues: Ints
    """[next new lot or first waiting one, queue]"""
    here: Ints
    """[lot or its legs aboard, place at one departure]"""


class Tally(NamedTuple):
    by_day: Floats
    """[on time, late or transferred, day of the shipment], in kg."""
    by_slot: Floats
    """[slot, late kg that it left behind, or late kg that it delivered with no such delay]"""
    aboard: Floats
    """[departure, kg or m3]"""


ON_TIME, LATE, TRANSFERRED = 0, 1, 2
LEFT_BEHIND, SLOW = 0, 1


@kernel
def flow_through(flow: Flow, capacity: Floats, space: Space, tally: Tally, most_late: float) -> float:
    """Returns the kg that still wait at the end; or gives up with infinity once `most_late` is exceeded.

    `capacity` is [slot, kg or m3]. A slot with none is blamed for what waits, unless it is below zero.
    The tally must start at zero.
    """
    space.queues[0], space.queues[1] = flow.first_lots[:-1], NONE
    used, late = len(flow.lots), 0.0
    for number in range(len(flow.departures)):
        if late > most_late:
            return np.inf
        leaving = flow.departures[number]
        if capacity[leaving.slot, 0] < 0:
            continue
        for leg in range(leaving.leg, leaving.leg + leaving.legs if leaving.sets_out else 0):
            space.room[leg, 0], space.room[leg, 1] = capacity[leaving.slot, 0], capacity[leaving.slot, 1]
        count, first = _gather(flow, space, leaving), 0
        while first < count:
            end = (
                count if first == 0 and _fit(space, leaving, 0, count) else _most_urgent(space, first, count)
            )
            if not _fit(space, leaving, first, end):
                _oldest_first(space, first, end)
            for place in range(first, end):
                lot, legs = space.here[0, place], space.here[1, place]
                share = _share(space, leaving, space.lots[lot], legs)
                if _NO_SHARE < share < 1 - _NO_SHARE:
                    _split(space.lots[lot], space.lots[used], share)
                    _leave(flow, space, leaving, used)
                    used += 1
                if share > _NO_SHARE:
                    late += _board(flow, space, tally, leaving, lot, legs)
                else:
                    _leave(flow, space, leaving, lot)
            first = end
        for unit in range(2):
            tally.aboard[number, unit] = capacity[leaving.slot, unit] - space.room[leaving.leg, unit]
    return _still_waiting(flow, space, tally)


@kernel_inlined
def _gather(flow: Flow, space: Space, leaving: Departure) -> int:
    """Take what could board off its queues. Returns how many lots that is."""
    count, now = 0, leaving.time + GRACE
    for legs in range(1, leaving.legs + 1):
        queue = flow.onward[leaving.first + legs - 1].queue
        if queue == NONE:
            continue
        lot, space.queues[1, queue] = space.queues[1, queue], NONE
        while lot != NONE:
            waiting = space.lots[lot]
            then = waiting.after
            if waiting.available <= now:
                space.here[0, count], space.here[1, count], count = lot, legs, count + 1
            else:
                waiting.after, space.queues[1, queue] = space.queues[1, queue], lot
            lot = then
        lot = space.queues[0, queue]
        while lot < flow.first_lots[queue + 1] and flow.lots[lot].available <= now:
            copy_record(flow.lots[lot], space.lots[lot])
            space.here[0, count], space.here[1, count], count, lot = lot, legs, count + 1, lot + 1
        space.queues[0, queue] = lot
    return count


@kernel_inlined
def _fit(space: Space, leaving: Departure, first: int, end: int) -> bool:
    for leg in range(leaving.legs):
        space.wanted[leg, 0] = space.wanted[leg, 1] = 0.0
    for place in range(first, end):
        lot, last = space.lots[space.here[0, place]], space.here[1, place] - 1
        space.wanted[last, 0] += lot.kg
        space.wanted[last, 1] += lot.m3
    kg, m3 = 0.0, 0.0
    for leg in range(leaving.legs - 1, -1, -1):
        kg, m3 = kg + space.wanted[leg, 0], m3 + space.wanted[leg, 1]
        if kg > space.room[leaving.leg + leg, 0] or m3 > space.room[leaving.leg + leg, 1]:
            return False
    return True


@kernel_inlined
def _most_urgent(space: Space, first: int, count: int) -> int:
    """Bring the lots that are due first to the front. Returns where they end."""
    due, end, here = _NEVER, first, space.here
    for place in range(first, count):
        due = min(due, space.lots[here[0, place]].due)
    for place in range(first, count):
        if space.lots[here[0, place]].due == due:
            for row in range(2):
                here[row, place], here[row, end] = here[row, end], here[row, place]
            end += 1
    return end


@kernel
def _oldest_first(space: Space, first: int, end: int) -> None:
    """Among equals the lightest go first, so that the fewest shipments wait."""
    keys = np.empty(end - first)
    for place in range(first, end):
        lot = space.lots[space.here[0, place]]
        keys[place - first] = lot.available - 1 / (2 + lot.kg)
    order = np.argsort(keys)
    for row in range(2):
        before = space.here[row, first:end].copy()
        for place in range(first, end):
            space.here[row, place] = before[order[place - first]]


@kernel_inlined
def _share(space: Space, leaving: Departure, lot: Lot, legs: int) -> float:
    share = 1.0
    for leg in range(leaving.leg, leaving.leg + legs):
        kg, m3 = space.room[leg, 0], space.room[leg, 1]
        if lot.kg > kg or kg <= _NO_ROOM:
            share = min(share, kg / lot.kg if kg > _NO_ROOM else 0.0)
        if lot.m3 > max(m3, 0.0):
            share = min(share, m3 / lot.m3 if m3 > _NO_ROOM else 0.0)
    return share


@kernel_inlined
def _split(lot: Lot, rest: Lot, share: float) -> None:
    copy_record(lot, rest)
    lot.kg, lot.m3 = share * lot.kg, share * lot.m3
    rest.kg, rest.m3 = rest.kg - lot.kg, rest.m3 - lot.m3


@kernel_inlined
def _enqueue(flow: Flow, space: Space, number: int) -> None:
    lot = space.lots[number]
    queue = flow.steps[lot.step].queue
    lot.after, space.queues[1, queue] = space.queues[1, queue], number


@kernel_inlined
def _leave(flow: Flow, space: Space, leaving: Departure, number: int) -> None:
    space.lots[number].left_by = leaving.slot
    _enqueue(flow, space, number)


@kernel_inlined
def _board(flow: Flow, space: Space, tally: Tally, leaving: Departure, number: int, legs: int) -> float:
    """Returns the kg that this delivers late."""
    lot, ride = space.lots[number], flow.onward[leaving.first + legs - 1]
    for leg in range(leaving.leg, leaving.leg + legs):
        space.room[leg, 0] -= lot.kg
        space.room[leg, 1] -= lot.m3
    arrives = leaving.time + ride.minutes
    if not flow.steps[lot.step].is_last:
        tally.by_day[TRANSFERRED, lot.day] += lot.kg
        lot.step, lot.available = lot.step + 1, arrives + ride.sort
        _enqueue(flow, space, number)
        return 0.0
    if arrives <= lot.due:
        tally.by_day[ON_TIME, lot.day] += lot.kg
        return 0.0
    tally.by_day[LATE, lot.day] += lot.kg
    if lot.left_by == NONE:
        tally.by_slot[leaving.slot, SLOW] += lot.kg
    else:
        tally.by_slot[lot.left_by, LEFT_BEHIND] += lot.kg
    return lot.kg


@kernel_inlined
def _still_waiting(flow: Flow, space: Space, tally: Tally) -> float:
    kg = 0.0
    for queue in range(space.queues.shape[1]):
        for number in range(space.queues[0, queue], flow.first_lots[queue + 1]):
            kg += flow.lots[number].kg
        number = space.queues[1, queue]
        while number != NONE:
            lot = space.lots[number]
            if lot.left_by != NONE:
                tally.by_slot[lot.left_by, LEFT_BEHIND] += lot.kg
            kg, number = kg + lot.kg, lot.after
    return kg
