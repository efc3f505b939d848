"""Moving freight between given vehicles: least late or without room, then least transferred.

A move lifts some loads and places them again, and is kept if it costs no more. What an overload or a late
load costs starts low and grows while it lasts, which gets the search out of dead ends.
"""

import numpy as np

from hubnet_core.loading.given.journeys import find_journey
from hubnet_core.loading.given.state import (
    BEST,
    FAULT,
    NOW,
    SAVED,
    USUAL,
    Carrying,
    carry,
    copy_journey,
    excess,
)
from hubnet_core.loading.graph import ADD, END, REMOVE, wide
from hubnet_core.system.compiled import (
    below,
    by_address,
    kernel_helper,
    kernel_in_place,
    kernel_inlined,
    uniform,
)

_GROWTH, _DECAY, _DECAY_PERIOD = 1.25, 0.8, 200
_SIZES = (2, 5, 12, 30)
"""About how many loads a move lifts from each vehicle."""
_WORTH_A_TRY = 0.5
"""Of a load's weight: it costs so much more than it would alone, which is a transfer."""
_A_FAULT = FAULT / 1000
"""Likewise, for more than any number of transfers."""
_SEARCHING, _SETTLING = range(2)


@kernel_in_place
def carry_all(state: Carrying, patience: int, most_moves: int) -> None:
    """Leaves the best journeys as version BEST. It ends after `patience` moves that found none better."""
    _carry_all(by_address(state), patience, most_moves)


@kernel_inlined
def _carry_all(state: Carrying, patience: int, most_moves: int) -> None:
    _start(state)
    least = _keep_if_best(state, np.inf)
    for phase in (_SEARCHING, _SETTLING):
        if phase == _SETTLING:
            _return_to_best(state)
        idle, moves = 0, 0
        while idle < (patience if phase == _SEARCHING else patience // 4) and moves < most_moves:
            if not _lift_some(state):
                break
            idle, moves = idle + 1, moves + 1
            if _place_lifted(state):
                cost = _keep_if_best(state, least)
                idle, least = 0 if cost < least - _WORTH_A_TRY else idle, cost
            if phase == _SEARCHING and moves % _DECAY_PERIOD == 0:
                _scale_strains(state, _DECAY)


@kernel_inlined
def _start(state: Carrying) -> None:
    """Loads take their usual journeys where they can, and then the others their best."""
    for index in range(len(state.loads)):
        load, journey = state.loads[index], state.journeys[NOW][index]
        load.least = find_journey(state, index, True, False)
        for position in range(journey.rides):
            load.may_gain |= state.calls[state.stays[NOW][index][position].on].is_changed
        journey.rides = 0
    for repeats in (True, False):
        for index in range(len(state.loads)):
            load, journey = state.loads[index], state.journeys[NOW][index]
            if journey.rides == 0 and (not repeats or state.journeys[USUAL][index].rides > 0):
                find_journey(state, index, False, repeats)
                carry(state, index, ADD)
                if repeats and not load.may_gain and _regret(state, index) < _A_FAULT * load.weight:
                    load.least += max(_regret(state, index), 0.0)


@kernel_helper
def _keep_if_best(state: Carrying, least: float) -> float:
    """Returns the least cost yet. It counts only what loads cost beyond their own least."""
    cost = 0.0
    for number in range(len(state.calls)):
        cost += FAULT * excess(state.calls[number], 0.0, 0.0)
    for index in range(len(state.loads) if cost < least else 0):
        cost += _regret(state, index)
    for index in range(len(state.loads) if cost < least else 0):
        copy_journey(state, index, wide(NOW), wide(BEST))
    return min(cost, least)


@kernel_inlined
def _regret(state: Carrying, index: int) -> float:
    journey = state.journeys[NOW][index]
    return journey.cost + state.terms[0].late_cost * journey.fault - state.loads[index].least


@kernel_inlined
def _return_to_best(state: Carrying) -> None:
    """With every fault at its true cost."""
    for index in range(len(state.loads)):
        carry(state, index, REMOVE)
        copy_journey(state, index, wide(BEST), wide(NOW))
    for index in range(len(state.loads)):
        carry(state, index, ADD)
    _scale_strains(state, FAULT)


@kernel_helper
def _scale_strains(state: Carrying, factor: float) -> None:
    for number in range(len(state.calls)):
        state.calls[number].strain = min(max(state.calls[number].strain * factor, 1.0), FAULT)
    for index in range(len(state.loads)):
        state.loads[index].strain = min(
            max(state.loads[index].strain * factor, 1.0), state.terms[0].late_cost
        )


@kernel_inlined
def _lift_some(state: Carrying) -> bool:
    """Around an overloaded leg, or a load that could do better. False if there is neither."""
    random, leg = state.random, _overloaded(state)
    focus = END if leg != END and uniform(random) < 0.7 else _regretful(state)
    if focus == END and leg == END:
        return False
    if focus == END:
        state.calls[leg].strain = min(state.calls[leg].strain * _GROWTH, FAULT)
        _mark(state, leg - 1, leg)
    else:
        load, journey = state.loads[focus], state.journeys[NOW][focus]
        load.strain = min(load.strain * (_GROWTH**2 if journey.fault > 0 else 1.0), state.terms[0].late_cost)
        _lift(state, focus)
        for position in range(state.journeys[SAVED][focus].rides if uniform(random) < 0.5 else 0):
            _lift_row(state, state.calls[state.stays[SAVED][focus][position].on].terminal, load.destination)
        find_journey(state, focus, True, False)  # Room is made where it would like to ride.
        if journey.rides > 0 and uniform(random) < 0.8:
            stay = state.stays[NOW][focus][below(random, journey.rides)]
            _lift_row(state, state.calls[stay.on].terminal, load.destination)
            _mark(state, wide(stay.on), wide(stay.off))
        journey.rides = 0
    _lift_from_marked(state)
    return True


@kernel_inlined
def _overloaded(state: Carrying) -> int:
    count = len(state.calls) if state.terms[0].overload > 0.5 else 0
    found, seen = END, 0
    for number in range(count):
        if excess(state.calls[number], 0.0, 0.0) > 0:
            seen += 1
            found = number if below(state.random, seen) == 0 else found
    return int(found)


@kernel_inlined
def _regretful(state: Carrying) -> int:
    """Most likely one that is late and need not be."""
    found, total = END, 0.0
    for index in range(len(state.loads)):
        regret = _regret(state, index) / state.loads[index].weight
        if regret > _WORTH_A_TRY:
            odds = 100.0 if regret > _A_FAULT else 1.0
            total += odds
            found = index if uniform(state.random) * total < odds else found
    return int(found)


@kernel_helper
def _mark(state: Carrying, on: int, off: int) -> None:
    """A vehicle, and up to two others that leave one of these calls, most likely for the same terminal."""
    calls, random = state.calls, state.random
    calls[calls[on].first].is_marked = True
    for _ in range(below(random, 3)):
        here, other = calls[calls[on].first + below(random, on - calls[on].first + 1)].terminal, on
        first, count = state.first_leaving[here], state.first_leaving[here + 1] - state.first_leaving[here]
        for _ in range(1 if uniform(random) < 0.3 else 2 * count):
            other, is_alike = state.leaving[first + below(random, count)], False
            for later in range(other + 1, calls[other].end):
                is_alike |= calls[later].terminal == calls[off].terminal
            if is_alike and calls[other].first != calls[on].first:
                break
        calls[calls[other].first].is_marked = True


@kernel_inlined
def _lift_from_marked(state: Carrying) -> None:
    """A load's chance grows with its share of the vehicle."""
    random, calls, size = state.random, state.calls, _SIZES[below(state.random, len(_SIZES))]
    frees_rows = uniform(random) < 0.5
    for index in range(len(state.loads)):
        for position in range(state.journeys[NOW][index].rides):
            stay = state.stays[NOW][index][position]
            if calls[calls[stay.on].first].is_marked:
                load, call = state.loads[index], calls[stay.off]
                share = max(load.kg / call.room_kg, load.m3 / call.room_m3)
                if uniform(random) < size * (0.005 + 0.7 * share):
                    _lift(state, index)
                    if frees_rows:
                        _lift_row(state, calls[stay.on].terminal, load.destination)
                break
    for number in range(len(calls)):
        calls[number].is_marked = False


@kernel_helper
def _lift(state: Carrying, index: int) -> None:
    if not state.is_lifted[index]:
        terms = state.terms[0]
        if terms.lifted == 0:
            terms.strained = 0.0
        state.is_lifted[index], state.lifted[terms.lifted] = True, index
        terms.lifted += 1
        copy_journey(state, index, wide(NOW), wide(SAVED))
        carry(state, index, REMOVE)
        state.journeys[NOW][index].rides = 0


@kernel_helper
def _lift_row(state: Carrying, terminal: int, destination: int) -> None:
    """Free a row of the sort table, unless it is given."""
    if len(state.rows) == 0 or (len(state.routed) > 0 and state.routed[destination, terminal] != END):
        return
    for index in range(len(state.loads)):
        if state.rows[destination, terminal, 1] == 0:
            return
        if state.loads[index].destination == destination:
            for position in range(state.journeys[NOW][index].rides):
                if state.calls[state.stays[NOW][index][position].on].terminal == terminal:
                    _lift(state, index)


@kernel_inlined
def _place_lifted(state: Carrying) -> bool:
    """Whether the move is kept."""
    terms, random = state.terms[0], state.random
    lifted, shuffles = state.lifted[: terms.lifted], uniform(random) < 0.3
    for position in range(2, len(lifted)):  # The first stays first: the move may be for its sake.
        while position > 1 and (
            uniform(random) < 0.7 if shuffles else lifted[position - 1] > lifted[position]
        ):
            lifted[position], lifted[position - 1] = lifted[position - 1], lifted[position]
            position -= 1
    added, placed = terms.strained, 0
    for index in lifted:
        saved = state.journeys[SAVED][index]
        added -= saved.cost + saved.fault * state.loads[index].strain
    while placed < len(lifted) and added <= _WORTH_A_TRY:
        added += find_journey(state, lifted[placed], False, False)
        carry(state, lifted[placed], ADD)
        placed += 1
    is_kept = added <= _WORTH_A_TRY and len(lifted) > 0
    for index in lifted[: 0 if is_kept else len(lifted)]:
        carry(state, index, REMOVE)
        copy_journey(state, index, wide(SAVED), wide(NOW))
    for index in lifted:
        state.is_lifted[index] = False
        if not is_kept:
            carry(state, index, ADD)
    terms.lifted = 0
    return is_kept
