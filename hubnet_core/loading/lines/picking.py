"""Terminals and trips drawn at random, near one another, for a move to work on."""

import numpy as np

from hubnet_core.compiled import Random, below, kernel_helper, kernel_inlined, uniform
from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.lines.schedule import MOST_CALLS, Schedule
from hubnet_core.loading.lines.terms import Terms, places_of

FOCUS = 0.15
"""The chance that a move which changes lines starts from an overloaded trip."""


@kernel_helper
def needy_trip(schedule: Schedule, random: Random, chance: float) -> int:
    """With this chance, one that is overloaded, if any is. Otherwise any of the region."""
    tally, position = schedule.tally[0], below(random, schedule.tally[0].trips)
    if tally.overloaded > 0 and uniform(random) < chance:
        for _ in range(tally.trips):
            if schedule.trips[schedule.in_use[position]].overload > 0:
                break
            position = position + 1 if position + 1 < tally.trips else 0
    elif len(schedule.region) > 0:
        number = trip_at(schedule, random, schedule.region[below(random, len(schedule.region))])
        if number != END:
            return number
    return int(schedule.in_use[position])


@kernel_helper
def some_load(terms: Terms, schedule: Schedule, random: Random, rank: float) -> int:
    """One that starts or ends in the region. Its `rank` there runs from 0, for the heaviest, to 1."""
    if len(schedule.region) > 0:
        lists = terms.sending if uniform(random) < 0.5 else terms.receiving
        loads = lists.loads[places_of(lists, schedule.region[below(random, len(schedule.region))])]
        if len(loads) > 0:
            return int(loads[int(rank * len(loads))])
    return int(rank * len(terms.loads))


@kernel_inlined
def some_call(schedule: Schedule, random: Random, number: int) -> int:
    trip = schedule.trips[number]
    return wide(trip.calls[below(random, trip.count)])


@kernel_inlined
def near(terms: Terms, random: Random, terminal: int) -> int:
    """Most likely the terminal itself."""
    return int(terms.near[terminal, int(uniform(random) ** 3 * terms.near.shape[1])])


@kernel_helper
def on_the_way(terms: Terms, random: Random, start: int, end: int) -> int:
    """A transfer point, most likely one that is little out of the way; END if there is none."""
    best, least = END, np.inf
    for _ in range(min(len(terms.transfer_points), 4)):
        point = terms.transfer_points[below(random, len(terms.transfer_points))]
        km = terms.km_to[point, start] + terms.km_to[end, point]
        if km < least and point != start and point != end:
            best, least = point, km
    return int(best)


@kernel_helper
def neighbour(terms: Terms, schedule: Schedule, random: Random, number: int) -> int:
    """A trip that calls at or near one of a trip's calls."""
    other = trip_at(schedule, random, near(terms, random, some_call(schedule, random, number)))
    return number if other == END else other


@kernel_helper
def trip_at(schedule: Schedule, random: Random, terminal: int) -> int:
    """Any that calls there, or END."""
    link, count = schedule.first_calls[terminal], 0
    while link != END:
        link, count = schedule.call_links[link].after, count + 1
    link = schedule.first_calls[terminal]
    for _ in range(below(random, count)):
        link = schedule.call_links[link].after
    return END if link == END else int(link // MOST_CALLS)


@kernel_helper
def linked(schedule: Schedule, random: Random, number: int, follows: bool) -> int:
    """A trip of the same type that starts where one ends, or else ends where it starts; END if none does.

    Most likely it is the one that has most calls in common with it, which is its way back.
    """
    trip, best, most = schedule.trips[number], END, 0.0
    link = schedule.first_calls[trip.calls[trip.count - 1 if follows else 0]]
    while link != END:
        other = schedule.trips[link // MOST_CALLS]
        if other.kind == trip.kind and link % MOST_CALLS == (0 if follows else other.count - 1):
            likeness = 1.5 * uniform(random)
            likeness += (
                other.calls[other.count - 1 if follows else 0] == trip.calls[0 if follows else trip.count - 1]
            )
            for call in range(trip.count):
                for own in range(other.count):
                    likeness += other.calls[own] == trip.calls[call]
            if likeness > most:
                best, most = link // MOST_CALLS, likeness
        link = schedule.call_links[link].after
    return int(best)
