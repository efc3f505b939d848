"""Which trip each vehicle drives next: the fewest empty km, and then the fewest vehicles.

It is an assignment of each trip's end to a trip's start, by shortest augmenting paths. The prices are kept,
so after a few trips have changed only those are assigned again.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import END
from hubnet_core.network import Ints
from hubnet_core.system.compiled import Records, kernel_helper, kernel_in_place, kernel_inlined
from hubnet_core.timetable import DAY

PER_KM, _PER_VEHICLE = 1_000_000, 16
"""Lengths are whole millimetres. A vehicle counts for more than their rounding, and less than any road."""
_FAR = 2**62


class Roads(NamedTuple):
    """Square tables, from where one trip ends to where the next starts."""

    length: Ints
    minutes: Ints
    """Until the vehicle can leave from there."""
    period: int = DAY
    """The minutes after which the trips repeat."""


class Turn:
    """A trip."""

    start: int
    end: int
    departs: int
    arrives: int
    """Both in minutes after the start of the period in which it leaves."""
    after: int
    before: int
    """Its vehicle's next trip and last one, or END."""
    price: int
    """Of its start."""
    distance: int
    parent: int
    is_settled: bool
    """Working space."""
    counted: int
    """For a caller to tell the trips that were in its last assignment."""


@kernel_inlined
def midnights(roads: Roads, trip: Turn, then: Turn) -> int:
    """The periods that end from one trip's departure to that of the next: so many vehicles it takes."""
    late = trip.arrives + roads.minutes[trip.end, then.start] - then.departs
    return int((late + roads.period - 1) // roads.period)


@kernel_inlined
def _reduced(roads: Roads, trip: Turn, then: Turn) -> int:
    return int(roads.length[trip.end, then.start] + _PER_VEHICLE * midnights(roads, trip, then) - then.price)


@kernel_in_place
def assign_all(roads: Roads, turns: Records[Turn], members: Ints) -> int:
    """Of trips that are all unassigned. Returns the vehicles that they need."""
    return assign(roads, turns, members)


@kernel_helper
def assign(roads: Roads, turns: Records[Turn], members: Ints) -> int:
    """Give a next trip to each of these that lacks one. Returns the vehicles that they need."""
    for number in members:
        if turns[number].after == END:
            _augment(roads, turns, members, number)
    vehicles, level = 0, turns[members[0]].price if len(members) > 0 else 0
    for number in members:
        vehicles += midnights(roads, turns[number], turns[turns[number].after])
        turns[number].price -= level  # Prices only fall, and only their differences count.
    return vehicles


@kernel_helper
def price_start(roads: Roads, turns: Records[Turn], members: Ints, number: int) -> None:
    """Of a new trip, so that no vehicle would rather drive it than the one that it has."""
    new, least = turns[number], _FAR
    new.price = 0
    for other in members:
        trip = turns[other]
        if trip.after != END:
            least = min(least, _reduced(roads, trip, new) - _reduced(roads, trip, turns[trip.after]))
    new.price = least if least < _FAR else 0


@kernel_inlined
def _augment(roads: Roads, turns: Records[Turn], members: Ints, first: int) -> None:
    for number in members:
        turns[number].distance, turns[number].is_settled = _FAR, False
    source, spent, nearest = first, np.int64(0), first
    while True:
        trip, least = turns[source], _FAR
        for number in members:
            then = turns[number]
            if not then.is_settled:
                distance = spent + _reduced(roads, trip, then)
                if distance < then.distance:
                    then.distance, then.parent = distance, source
                if then.distance < least or (then.distance == least and then.before == END):
                    nearest, least = number, then.distance
        if turns[nearest].before == END:
            break
        source, turns[nearest].is_settled = turns[nearest].before, True
        spent = np.int64(least - _reduced(roads, turns[source], turns[nearest]))
    for number in members:
        if turns[number].is_settled:
            turns[number].price += turns[number].distance - least
    while nearest != END:
        source = turns[nearest].before = turns[nearest].parent
        turns[source].after, nearest = nearest, turns[source].after
