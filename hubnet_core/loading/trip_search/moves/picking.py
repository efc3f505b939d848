"""Terminals and trips drawn at random, near one another, for a move to work on."""

import numpy as np

from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.trip_search.data import TripData, places_of
from hubnet_core.loading.trip_search.trip_plan import MOST_CALLS, TripPlan
from hubnet_core.system.compiled import Random, below, kernel_helper, kernel_inlined, uniform

FOCUS = 0.15
"""The chance that a move which changes lines starts from an overloaded trip."""


@kernel_helper
def needy_trip(plan: TripPlan, random: Random, chance: float) -> int:
    """With this chance, one that is overloaded or pressed, if any is. Otherwise any of the region."""
    tally, position = plan.tally[0], below(random, plan.tally[0].trips)
    if (tally.overloaded > 0 or tally.excess > 0) and uniform(random) < chance:
        for _ in range(tally.trips):
            if plan.trips[plan.in_use[position]].overload > 0 or plan.trips[plan.in_use[position]].is_pressed:
                break
            position = position + 1 if position + 1 < tally.trips else 0
    elif len(plan.region) > 0:
        number = trip_at(plan, random, plan.region[below(random, len(plan.region))])
        if number != END:
            return number
    return int(plan.in_use[position])


@kernel_helper
def some_load(data: TripData, plan: TripPlan, random: Random, rank: float) -> int:
    """One that starts or ends in the region. Its `rank` there runs from 0, for the heaviest, to 1."""
    if len(plan.region) > 0:
        lists = data.sending if uniform(random) < 0.5 else data.receiving
        loads = lists.loads[places_of(lists, plan.region[below(random, len(plan.region))])]
        if len(loads) > 0:
            return int(loads[int(rank * len(loads))])
    return int(rank * len(data.loads))


@kernel_inlined
def some_call(plan: TripPlan, random: Random, number: int) -> int:
    trip = plan.trips[number]
    return wide(trip.calls[below(random, trip.count)])


@kernel_inlined
def near(data: TripData, random: Random, terminal: int) -> int:
    """Most likely the terminal itself."""
    return int(data.near[terminal, int(uniform(random) ** 3 * data.near.shape[1])])


@kernel_helper
def on_the_way(data: TripData, random: Random, start: int, end: int) -> int:
    """A transfer point, most likely one that is little out of the way; END if there is none."""
    best, least = END, np.inf
    for _ in range(min(len(data.transfer_points), 4)):
        point = data.transfer_points[below(random, len(data.transfer_points))]
        km = data.km_to[point, start] + data.km_to[end, point]
        if km < least and point != start and point != end:
            best, least = point, km
    return int(best)


@kernel_helper
def neighbour(data: TripData, plan: TripPlan, random: Random, number: int) -> int:
    """A trip that calls at or near one of a trip's calls."""
    other = trip_at(plan, random, near(data, random, some_call(plan, random, number)))
    return number if other == END else other


@kernel_helper
def trip_at(plan: TripPlan, random: Random, terminal: int) -> int:
    """Any that calls there, or END."""
    link, count = plan.first_calls[terminal], 0
    while link != END:
        link, count = plan.call_links[link].after, count + 1
    link = plan.first_calls[terminal]
    for _ in range(below(random, count)):
        link = plan.call_links[link].after
    return END if link == END else int(link // MOST_CALLS)


@kernel_helper
def linked(plan: TripPlan, random: Random, number: int, follows: bool) -> int:
    """A trip of the same type that starts where one ends, or else ends where it starts; END if none does.

    Most likely it is the one that has most calls in common with it, which is its way back.
    """
    trip, best, most = plan.trips[number], END, 0.0
    link = plan.first_calls[trip.calls[trip.count - 1 if follows else 0]]
    while link != END:
        other = plan.trips[link // MOST_CALLS]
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
        link = plan.call_links[link].after
    return int(best)
