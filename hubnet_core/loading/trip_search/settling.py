"""Judging a trial once its loads are placed: whether it keeps the rules, and what it really costs."""

import numpy as np

from hubnet_core.loading.graph import ADD, END, REMOVE, wide
from hubnet_core.loading.returns.flows import Flows, add_trips, repair
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.finder import RideFinder
from hubnet_core.loading.trip_search.trials import (
    call_at,
    count_rides,
    has_same_calls,
    load_of,
    reguide,
    reprice,
)
from hubnet_core.loading.trip_search.trip_plan import TripPlan, TripState
from hubnet_core.network import Ints
from hubnet_core.system.compiled import kernel_helper, kernel_inlined


@kernel_helper
def settle(data: TripData, plan: TripPlan, flows: Flows, most: float, for_good: bool) -> float:
    """What the trial adds to the cost. Infinite if a trip may not run, and perhaps if it is above `most`."""
    change, counted, unbalances = plan.tally[0].handling, len(flows.km) > 0, False
    for position in range(plan.tally[0].touched):
        trip, saved = plan.trips[plan.journal[position]], plan.saved_trips[position]
        change += trip.price - saved.price
        if not may_run(data, trip):
            return np.inf
        if counted and (trip.kind != saved.kind or not has_same_calls(trip, saved)):
            change += add_vehicle(flows, saved.kind, saved.calls[: saved.count], REMOVE)
            change += add_vehicle(flows, trip.kind, trip.calls[: trip.count], ADD)
            unbalances = True
    if unbalances and change <= most:
        change += repair(flows, most - change, for_good)
    return change


@kernel_inlined
def may_run(data: TripData, trip: TripState) -> bool:
    """Not with an idle stop, nor without stops where there is no lane."""
    for call in range(trip.count):
        if trip.users[call] == 0:
            return False
    return trip.count != 2 or bool(data.is_lane[trip.calls[0], trip.calls[1]])


@kernel_inlined
def add_vehicle(flows: Flows, kind: int, calls: Ints, sign: int) -> float:
    """Tell the flows of a trip that comes or goes. Returns the least that this adds."""
    return add_trips(flows, kind, wide(calls[0]), wide(calls[-1]), sign) if len(calls) > 0 else 0.0


@kernel_helper
def end_offers(data: TripData, plan: TripPlan) -> None:
    """Stop paying in advance for larger vehicles, and let each touched trip's type become its own."""
    for number in plan.journal[: plan.tally[0].touched]:
        trip = plan.trips[number]
        if trip.least_kg > 0:
            trip.least_kg, trip.least_m3, trip.own_kind = 0.0, 0.0, trip.kind
            reprice(data, plan, number)
        if trip.count > 0:
            trip.own_kind = trip.kind
            reguide(plan, trip)


@kernel_inlined
def added_overload(plan: TripPlan) -> tuple[float, int]:
    """What the trial adds to the charge for overloads, and to the number of trips that pay it."""
    overload, count = 0.0, 0
    for position in range(plan.tally[0].touched):
        now, before = (
            plan.trips[plan.journal[position]].overload,
            plan.saved_trips[position].overload,
        )
        overload, count = overload + now - before, count + int(now > 0) - int(before > 0)
    return overload * plan.tally[0].overload_charge if overload != 0 else 0.0, count


@kernel_helper
def list_affected(plan: TripPlan, affected: Ints) -> int:
    """The lifted loads, and those on trips whose calls changed. Returns how many they are."""
    count = plan.tally[0].lifted
    for position in range(count):
        affected[position] = plan.lifted[position]
    for position in range(plan.tally[0].touched):
        number = plan.journal[position]
        is_same = has_same_calls(plan.trips[number], plan.saved_trips[position])
        link = END if is_same else plan.places[number].first_ride
        while link != END:
            index, link = load_of(plan, link), plan.ride_links[link].after
            if not plan.is_lifted[index]:
                plan.is_lifted[index], affected[count] = True, index  # Only so that it is listed once.
                count += 1
    for index in affected[plan.tally[0].lifted : count]:
        plan.is_lifted[index] = False
    return count


@kernel_helper
def keeps_limits(data: TripData, plan: TripPlan, index: int) -> bool:
    """Also that the load never stays aboard at its own origin or destination."""
    load, rides, days, km = data.loads[index], plan.rides[index], 0.0, 0.0
    for position in range(count_rides(rides)):
        trip = plan.trips[rides[position].trip]
        on, off = call_at(trip, rides[position].start), call_at(trip, rides[position].end)
        for call in range(on + 1, off + 1):
            km += trip.leg_km[call]
            if call < off and (trip.calls[call] == load.origin or trip.calls[call] == load.destination):
                return False
        days += trip.days[off]
    return days <= load.max_days and km <= load.max_km


@kernel_inlined
def has_moved(plan: TripPlan, finder: RideFinder, index: int) -> bool:
    """Whether a load has an anchor, and another path or a trip with other calls."""
    rides, anchors = plan.rides[index], finder.anchors[index]
    for position in range(count_rides(rides) if anchors[0].end != END else 0):
        ride = rides[position]
        if anchors[position].end != ride.end or anchors[position].key != plan.trips[ride.trip].key:
            return True
    return False
