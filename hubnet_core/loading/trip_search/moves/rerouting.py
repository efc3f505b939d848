"""Sending freight another way over the trips as they are: after lines change, or to ease an overload."""

import numpy as np

from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.trip_search.data import TripData, room_per_km
from hubnet_core.loading.trip_search.finder import RideFinder
from hubnet_core.loading.trip_search.moves.picking import needy_trip, some_load
from hubnet_core.loading.trip_search.riding import ride
from hubnet_core.loading.trip_search.settling import lateness
from hubnet_core.loading.trip_search.timing import late_charge
from hubnet_core.loading.trip_search.trials import (
    drop_idle_calls,
    excess,
    lift,
    lift_row,
    lift_rows,
    order_heaviest_first,
    overload_of,
)
from hubnet_core.loading.trip_search.trip_plan import (
    RideRecord,
    TripPlan,
    TripState,
    call_at,
    count_rides,
    load_of,
)
from hubnet_core.system.compiled import Random, below, kernel_helper, kernel_inlined, uniform

_ROW_CHANCE = 0.7
_HURRYING_CHANCE = 0.2
"""That every load may move the times of trips, and not only one that finds no way otherwise."""
_EASING_CHANCE = 0.5
"""That a move starts from an overloaded trip."""
_MOST_ROOM_SHARE = 0.35
"""A move charges its loads a random share of what their room costs in a full vehicle."""
_LIKELY_HANDLING = 0.7
"""The share of their earlier handling that the loads still to be placed are expected to pay again."""


@kernel_inlined
def frees_rows(plan: TripPlan, random: Random) -> bool:
    """Whether a move also lifts the loads that share a sort table's row with those that it must lift."""
    return len(plan.sort_table) > 0 and uniform(random) < _ROW_CHANCE


@kernel_helper
def reroute(data: TripData, plan: TripPlan, finder: RideFinder, allowance: float) -> bool:
    """Make a trial in which a few loads move. False if it would most likely add more than `allowance`."""
    random = finder.random
    number, lifts_rows = needy_trip(plan, random, _EASING_CHANCE), frees_rows(plan, random)
    if plan.trips[number].overload > 0:
        lift_overload(data, plan, random, number, uniform(random) ** 5, lifts_rows)
    if plan.tally[0].lifted == 0 or uniform(random) < 0.5:
        index = some_load(data, plan, random, uniform(random) ** 2)
        rides = plan.rides[index]
        if rides[0].trip != END:
            position = below(random, count_rides(rides))
            start = wide(rides[position].start)
            lift(data, plan, index)
            if lifts_rows:
                lift_row(data, plan, start, data.loads[index].destination)
    return place_lifted(data, plan, finder, allowance)


@kernel_helper
def lift_overload(
    data: TripData, plan: TripPlan, random: Random, number: int, share: float, lifts_rows: bool
) -> None:
    """Lift about a share of the loads on a trip's overloaded legs."""
    trip, width, first = plan.trips[number], plan.rides.shape[1], plan.tally[0].lifted
    legs = _overloaded_legs(data, trip)
    link = plan.places[number].first_ride if legs else END
    while link != END:
        index = load_of(plan, link)
        aboard, link = plan.rides[index][link - index * width], plan.ride_links[link].after
        if legs & _legs_of(trip, aboard) and uniform(random) < share:
            lift(data, plan, index)
    if lifts_rows:
        lift_rows(data, plan, first, number)


@kernel_helper
def lift_late(data: TripData, plan: TripPlan, number: int, lifts_rows: bool) -> None:
    """Those aboard a trip that break a limit, or are later than they were."""
    link, first = plan.places[number].first_ride, plan.tally[0].lifted
    while link != END:
        index, link = load_of(plan, link), plan.ride_links[link].after
        if lateness(data, plan, index) > plan.late[index]:
            lift(data, plan, index)
    if lifts_rows:
        lift_rows(data, plan, first, number)


@kernel_inlined
def _overloaded_legs(data: TripData, trip: TripState) -> int:
    """As bits."""
    legs = 0
    for call in range(1, trip.count):
        legs |= int(excess(data, trip.kind, trip.kg[call], trip.m3[call]) > 0) << call
    return legs


@kernel_inlined
def _legs_of(trip: TripState, aboard: RideRecord) -> int:
    return (2 << call_at(trip, aboard.end)) - (2 << call_at(trip, aboard.start))


@kernel_helper
def place_lifted(data: TripData, plan: TripPlan, finder: RideFinder, allowance: float) -> bool:
    """Heaviest first. Gives up once handling and overloads have most likely added more than `allowance`."""
    tally, quest = plan.tally[0], finder.quest[0]
    order_heaviest_first(plan)
    room_share = _MOST_ROOM_SHARE * uniform(finder.random)
    hurries = data.rules[0].has_clock and uniform(finder.random) < _HURRYING_CHANCE
    left = allowance - _added(data, plan) + _LIKELY_HANDLING * tally.handling
    for index in plan.lifted[: tally.lifted]:
        load, quest.room_charge = data.loads[index], room_share * room_per_km(data, index)
        left += _LIKELY_HANDLING * load.handling * (count_rides(plan.saved_rides[index]) - 1)
        # No plan pays for room, and the load may be paying for a change already.
        slack = 3 * quest.room_charge * data.km_to[load.destination, load.origin] + 3 * quest.change_cost
        left += _LIKELY_HANDLING * late_charge(data, load, plan.saved_late[index])
        limit, quest.hurries = max(left, 0.0) + slack + 1e-9, hurries
        added = ride(data, plan, finder, index, limit)
        if added == np.inf and data.rules[0].has_clock and not hurries:
            quest.hurries = True
            added = ride(data, plan, finder, index, limit)
        left -= added
        if left < -3 * quest.change_cost * tally.lifted - 1e-9:
            return False
    for position in range(tally.touched):
        drop_idle_calls(data, plan, plan.journal[position])
    return True


@kernel_helper
def _added(data: TripData, plan: TripPlan) -> float:
    """What the trial has added so far, in handling and charges for docks and overloads."""
    overload = 0.0
    for position in range(plan.tally[0].touched):
        trip = plan.trips[plan.journal[position]]
        overload += overload_of(data, trip, trip.kind) - plan.saved_trips[position].overload
    return plan.tally[0].handling + plan.tally[0].docking + plan.tally[0].overload_charge * overload
