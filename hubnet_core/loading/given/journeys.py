"""One load's best journey over the vehicles as they are loaded."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.clock import GRACE
from hubnet_core.loading.given.state import (
    BROKEN_RULE,
    FAULT,
    NO_WAY,
    NOW,
    USUAL,
    Carrying,
    Freight,
    Label,
    excess,
    next_terminal,
)
from hubnet_core.loading.graph import END
from hubnet_core.system.compiled import copy_record, kernel_helper, kernel_inlined, uniform
from hubnet_core.timetable import DAY

_PER_KM, _MOVED, _NOISE = 1e-6, 0.05, 1e-8
"""For each kg. Among equal ways it keeps its own, or else takes the shortest, on any of like vehicles."""
_LATER = 0.01
"""What each day after the first adds to being late."""
_START, _GOAL = 0, 1


class Wish(NamedTuple):
    load: int
    is_alone: bool
    """Whether to take no heed of the other loads."""
    repeats: bool
    """Whether only the load's usual journey will do."""
    bends: bool
    """Whether it may change vehicle where and as often as the rules forbid."""


@kernel_helper
def find_journey(state: Carrying, index: int, is_alone: bool, repeats: bool) -> float:
    """Give a lifted load its journey. Returns what the search charges for it, overloads included."""
    load, journey = state.loads[index], state.journeys[NOW][index]
    fewest = state.rides_to[load.destination, load.origin]
    for attempt in range(3 if fewest < np.inf else 0):
        # Most loads can go with the fewest rides there are, which is quick to find.
        limit = load.weight * (fewest - 0.5) if attempt == 0 else np.inf
        if _search(state, Wish(index, is_alone, repeats, attempt == 2), limit) < limit:
            return _trace(state, index)
    journey.rides, journey.cost, journey.fault = 0, NO_WAY * load.weight, 0.0
    return journey.cost


@kernel_inlined
def _search(state: Carrying, wish: Wish, best: float) -> float:
    load, start, count, parent = state.loads[wish.load], state.labels[_START], 2, _START
    start.cost, start.time, start.km, start.terminal, start.rides = 0.0, load.ready, 0.0, load.origin, 0
    start.is_usual, start.charges = state.journeys[USUAL][wish.load].rides > 0, 0.0
    state.labels[_GOAL].cost = best
    while parent < count:
        here = state.labels[parent].terminal
        if state.labels[parent].cost + _to_go(state, load, here) < state.labels[_GOAL].cost:
            onward = next_terminal(state, load.destination, here, not wish.is_alone)
            for on in state.leaving[state.first_leaving[here] : state.first_leaving[here + 1]]:
                count = _ride(state, wish, parent, on, onward, count)
        parent = max(parent + 1, 2)
    for label in range(2, count):
        state.latest[state.labels[label].terminal] = END
    return state.labels[_GOAL].cost


@kernel_inlined
def _to_go(state: Carrying, load: Freight, terminal: int) -> float:
    return load.weight * (state.rides_to[load.destination, terminal] - 1.0)


@kernel_inlined
def _ride(state: Carrying, wish: Wish, parent: int, on: int, onward: int, count: int) -> int:
    """Board a vehicle, and label each call where the load may get off. Returns how many labels there are."""
    load, label, boarded, terms = (
        state.loads[wish.load],
        state.labels[parent],
        state.calls[on],
        state.terms[0],
    )
    charges, goal = 0.0, state.labels[_GOAL]
    for off in range(on + 1, boarded.end):
        call = state.calls[off]
        end, arrives = call.terminal, call.terminal == load.destination
        over = 0.0 if wish.is_alone else excess(call, load.kg, load.m3)
        if over > 0:
            charges += call.strain * (over - excess(call, 0.0, 0.0))
        if label.cost + charges >= goal.cost:
            break
        is_sorted = onward == END or end == onward or (arrives and load.is_exempt and parent == _START)
        may_alight = arrives or state.is_transfer_point[end]
        broken = (0 if may_alight else 1) + (label.rides >= terms.most_rides)
        if is_sorted and end != load.origin and (wish.bends or not broken):
            usual = state.stays[USUAL][wish.load][label.rides]
            is_usual = label.is_usual and usual.on == on and usual.off == off
            own = (not arrives) + BROKEN_RULE * broken + _PER_KM * (call.km - boarded.km)
            cost = label.cost + charges + load.weight * (own + _MOVED * (label.is_usual and not is_usual))
            is_hopeful = cost + (0.0 if arrives else _to_go(state, load, end)) < goal.cost
            if is_hopeful and (is_usual or not wish.repeats) and count < len(state.labels):
                new = state.labels[count]
                new.cost, new.charges = (
                    cost + _NOISE * load.weight * uniform(state.random),
                    label.charges + charges,
                )
                new.terminal, new.parent, new.rides, new.on, new.off = end, parent, label.rides + 1, on, off
                new.time, new.km = _arrival(state, label.time, on, off), label.km + call.km - boarded.km
                new.is_usual = is_usual
                count += _keep(state, wish, count)
        if arrives:
            break
    return count


@kernel_inlined
def _arrival(state: Carrying, ready: float, on: int, off: int) -> float:
    boarded = state.calls[on]
    if boarded.is_timed:
        ready += (int(boarded.leaves) - int(ready) + GRACE) % DAY - GRACE
    return ready + boarded.wait + state.calls[off].arrives - boarded.leaves


@kernel_inlined
def _fault(state: Carrying, load: Freight, label: Label) -> float:
    late = np.ceil((label.time - load.due) / state.terms[0].day) if label.time > load.due else 0.0
    too_far = (label.km > load.max_km) * FAULT / state.terms[0].late_cost
    return load.weight * ((late > 0) * (1 - _LATER + _LATER * late) + too_far)


@kernel_inlined
def _keep(state: Carrying, wish: Wish, index: int) -> bool:
    """Whether a new label is worth going on from. One at the destination may become the goal."""
    load, new = state.loads[wish.load], state.labels[index]
    if new.terminal == load.destination:
        charge = _fault(state, load, new) * (state.terms[0].late_cost if wish.is_alone else load.strain)
        new.cost, new.charges = new.cost + charge, new.charges + charge
        if new.cost < state.labels[_GOAL].cost:
            copy_record(new, state.labels[_GOAL])
        return False
    new.time += state.sort[new.terminal]
    rival = new.rival = state.latest[new.terminal]
    while rival != END:
        old = state.labels[rival]
        is_as_soon = old.time <= new.time or load.due == np.inf or new.time > load.due
        if old.cost <= new.cost and is_as_soon and (old.km <= new.km or load.max_km == np.inf):
            return False
        rival = old.rival
    before = new.parent
    while before != _START:
        if state.labels[before].terminal == new.terminal:
            return False
        before = state.labels[before].parent
    if new.rides == state.stays.shape[2]:
        return False
    state.latest[new.terminal] = index
    return True


@kernel_inlined
def _trace(state: Carrying, index: int) -> float:
    label, journey = state.labels[_GOAL], state.journeys[NOW][index]
    journey.rides, journey.cost, journey.arrival = label.rides, label.cost - label.charges, label.time
    journey.fault = _fault(state, state.loads[index], label)
    for position in range(label.rides - 1, -1, -1):
        stay = state.stays[NOW][index][position]
        stay.on, stay.off, label = label.on, label.off, state.labels[label.parent]
    return state.labels[_GOAL].cost
