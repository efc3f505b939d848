"""Ways to choose the loads that a move lifts from their trips, and what it offers them."""

import numpy as np

from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.moves.picking import (
    FOCUS,
    near,
    needy_trip,
    neighbour,
    on_the_way,
    some_call,
    some_load,
    trip_at,
)
from hubnet_core.loading.trip_search.trials import (
    add_call,
    calls_at,
    detour,
    drop_idle_calls,
    lift,
    lift_rows,
    neighbours,
    reprice,
    spare_trip,
    touch,
)
from hubnet_core.loading.trip_search.trip_plan import TripPlan, count_rides, load_of
from hubnet_core.system.compiled import Random, below, kernel_helper, kernel_inlined, uniform

_SIZES = (3, 6, 12)
"""About how many loads a move lifts."""
_TRIPS, _CALLS, _SHARES = 0.35, 0.35, 0.15
"""The chances of the first three ways. The rest of the moves follow a load's rides."""
_WHOLE_ROW_CHANCE = 0.8
_KEEPING_CHANCE = 0.15
"""That trips keep their idle calls until the move ends, so that loads are only dealt out anew."""
_UPSIZING_CHANCE, _CALL_CHANCE, _TRIP_CHANCE = 0.3, 0.1, 0.3
"""Of the offers. No single load would pay for what only several can justify."""


@kernel_helper
def ruin(data: TripData, plan: TripPlan, random: Random) -> None:
    """Start a trial."""
    number = needy_trip(plan, random, FOCUS)
    most, draw = _SIZES[below(random, len(_SIZES))], uniform(random)
    if draw < _TRIPS:
        _trip_and_neighbours(data, plan, random, number, most)
    elif draw < _TRIPS + _CALLS:
        _calls_nearby(data, plan, random, number, most)
    elif draw < _TRIPS + _CALLS + _SHARES:
        _shares_of_trips(data, plan, random, number, most)
    else:
        _along_rides(data, plan, random, most)
    if uniform(random) < _UPSIZING_CHANCE:
        _upsize(data, plan, random, neighbour(data, plan, random, number))
    keeps = uniform(random) < _KEEPING_CHANCE
    for position in range(plan.tally[0].touched):
        if keeps and plan.journal[position] != number:
            reprice(data, plan, plan.journal[position])
        else:
            drop_idle_calls(data, plan, plan.journal[position])
    if plan.tally[0].lifted > 0 and uniform(random) < _CALL_CHANCE:
        _offer_call(data, plan, random)
    if plan.tally[0].lifted > 0 and uniform(random) < _TRIP_CHANCE:
        _offer_trip(data, plan, random)


@kernel_inlined
def _offer_call(data: TripData, plan: TripPlan, random: Random) -> None:
    """Pay in advance for a call at a transfer point, on a trip at one end of a lifted load."""
    load = data.loads[plan.lifted[below(random, plan.tally[0].lifted)]]
    number = trip_at(plan, random, load.origin if uniform(random) < 0.5 else load.destination)
    if number == END or plan.trips[number].count == data.rules[0].most_calls or plan.trips[number].is_kept:
        return
    trip, best, least = plan.trips[number], END, np.inf
    point = on_the_way(data, random, wide(trip.calls[0]), wide(trip.calls[trip.count - 1]))
    for leg in range(0 if point == END or calls_at(trip, point) else trip.count + 1):
        before, after = neighbours(trip, leg)
        if detour(data, before, point, after) < least:
            best, least = leg, detour(data, before, point, after)
    if best != END:
        touch(plan, number)
        add_call(data, plan, number, best, point)
        reprice(data, plan, number)


@kernel_inlined
def _offer_trip(data: TripData, plan: TripPlan, random: Random) -> None:
    """Pay in advance for a trip along part of a lifted load's way."""
    load = data.loads[plan.lifted[below(random, plan.tally[0].lifted)]]
    start, end, draw = load.origin, load.destination, uniform(random)
    if draw < 0.4:
        start = on_the_way(data, random, start, end)
    elif draw < 0.8:
        end = on_the_way(data, random, start, end)
    if start != END and end != END and data.km[start, end] < np.inf:
        number = spare_trip(plan)
        add_call(data, plan, number, wide(0), start)
        add_call(data, plan, number, wide(1), end)
        if uniform(random) < 0.5:
            _upsize(data, plan, random, number)
        reprice(data, plan, number)


@kernel_inlined
def _trip_and_neighbours(data: TripData, plan: TripPlan, random: Random, number: int, most: int) -> None:
    """Empty a trip, and then others nearby, or make room on them."""
    _lift_from(data, plan, random, number, END, 1.0)
    for _ in range(below(random, 4)):
        if plan.tally[0].lifted < most:
            share = 1.0 if uniform(random) < 0.5 else uniform(random)
            _lift_from(data, plan, random, neighbour(data, plan, random, number), END, share)


@kernel_inlined
def _calls_nearby(data: TripData, plan: TripPlan, random: Random, number: int, most: int) -> None:
    """Free a call, and some at the terminals around it."""
    centre = some_call(plan, random, number)
    _lift_from(data, plan, random, number, centre, 1.0)
    for _ in range(1 + below(random, 5)):
        terminal = near(data, random, centre)
        if plan.tally[0].lifted < most:
            _lift_from(data, plan, random, trip_at(plan, random, terminal), terminal, 1.0)


@kernel_inlined
def _shares_of_trips(data: TripData, plan: TripPlan, random: Random, number: int, most: int) -> None:
    """Lift a few loads from each of several trips that are near one another."""
    for _ in range(2 + below(random, 4)):
        if plan.tally[0].lifted < most:
            _lift_from(data, plan, random, number, END, 0.6 * uniform(random))
            number = neighbour(data, plan, random, number)


@kernel_inlined
def _along_rides(data: TripData, plan: TripPlan, random: Random, most: int) -> None:
    """Lift some load, with some of those that share its trips, and of those at its two ends."""
    index = some_load(data, plan, random, uniform(random))
    lift(data, plan, index)
    rides, load = plan.saved_rides[index], data.loads[index]
    for position in range(count_rides(rides)):
        if plan.tally[0].lifted < most:
            _lift_from(data, plan, random, wide(rides[position].trip), END, uniform(random))
    for terminal in (load.origin, load.destination):
        if plan.tally[0].lifted < most:
            _lift_from(data, plan, random, trip_at(plan, random, terminal), END, 0.5 * uniform(random))


@kernel_inlined
def _upsize(data: TripData, plan: TripPlan, random: Random, number: int) -> None:
    """Pay for a larger vehicle in advance."""
    kind, trip = data.types[below(random, len(data.types))], plan.trips[number]
    if kind.kg >= trip.peak_kg and kind.m3 >= trip.peak_m3 and not trip.is_kept:
        touch(plan, number)
        trip.least_kg, trip.least_m3 = kind.kg, kind.m3


@kernel_helper
def _lift_from(
    data: TripData, plan: TripPlan, random: Random, number: int, terminal: int, share: float
) -> None:
    """Lift about a share of a trip's loads: those that get on or off at a terminal, unless that is END."""
    link = END if number == END else plan.places[number].first_ride
    first, width = plan.tally[0].lifted, plan.rides.shape[1]
    while link != END:
        index, following = load_of(plan, link), wide(plan.ride_links[link].after)
        ride = plan.rides[index][link - index * width]
        is_there = terminal == END or terminal == ride.start or terminal == ride.end
        if is_there and (share == 1 or uniform(random) < share):
            lift(data, plan, index)
        link = following
    if len(plan.sort_table) > 0 and uniform(random) < _WHOLE_ROW_CHANCE:
        lift_rows(data, plan, first, number)
