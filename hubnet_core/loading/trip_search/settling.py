"""Judging a trial once its loads are placed: whether it keeps the rules, and what it really costs."""

import numpy as np

from hubnet_core.loading.graph import ADD, END, REMOVE, wide
from hubnet_core.loading.returns.flows import Flows, add_trips, repair
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.finder import RideFinder, is_on_time
from hubnet_core.loading.trip_search.timing import arrival, days_late
from hubnet_core.loading.trip_search.trials import has_same_calls, reguide, reprice
from hubnet_core.loading.trip_search.trip_plan import TripPlan, TripState, call_at, count_rides, load_of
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
    """Not with an idle stop or too large a vehicle, nor without stops where there is no lane."""
    if trip.is_kept:
        return True
    for call in range(trip.count):
        if trip.users[call] == 0 or data.types[trip.kind].kg > trip.gate:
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
        trip.is_redrawn = False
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
    """The lifted loads, and those on trips whose calls or time changed. Returns how many they are."""
    count = plan.tally[0].lifted
    for position in range(count):
        affected[position] = plan.lifted[position]
    for position in range(plan.tally[0].touched):
        number = plan.journal[position]
        trip, saved = plan.trips[number], plan.saved_trips[position]
        is_same = trip.departs == saved.departs and has_same_calls(trip, saved)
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
def lateness(data: TripData, plan: TripPlan, index: int) -> float:
    """The days that a load pays for. Infinite if it breaks a limit, or passes one of its own ends."""
    load, rides, km = data.loads[index], plan.rides[index], 0.0
    time = data.ready[load.origin]
    for position in range(count_rides(rides)):
        trip = plan.trips[rides[position].trip]
        on, off = call_at(trip, rides[position].start), call_at(trip, rides[position].end)
        for call in range(on + 1, off + 1):
            km += trip.leg_km[call]
            if call < off and (trip.calls[call] == load.origin or trip.calls[call] == load.destination):
                return np.inf
        time = arrival(
            data, trip, trip.departs, on, off, time + data.sort[rides[position].start] * (position > 0)
        )
    return days_late(data, load, time) if km <= load.max_km else np.inf


@kernel_helper
def count_bargains(data: TripData, plan: TripPlan, sign: int) -> float:
    """Enter the trial's trips among today's bargains (sign 1), or take that back. Returns what it adds."""
    added = 0.0
    for position in range(plan.tally[0].touched if len(data.bargains) > 0 else 0):
        added += _count_bargain(data, plan, plan.saved_trips[position], -sign)
        added += _count_bargain(data, plan, plan.trips[plan.journal[position]], sign)
    return added


@kernel_inlined
def _count_bargain(data: TripData, plan: TripPlan, trip: TripState, sign: int) -> float:
    bargains = data.bargains
    for first in range(len(bargains) if trip.count > 0 and not trip.is_kept else 0):
        if bargains[first].key == trip.key and bargains[first].kind == trip.kind:
            own = first + plan.bargains_used[first] - (sign < 0)
            plan.bargains_used[first] += sign
            is_one = own < len(bargains) and bargains[own].key == trip.key and bargains[own].kind == trip.kind
            return -sign * bargains[own].discount if is_one else 0.0
    return 0.0


@kernel_inlined
def has_moved(plan: TripPlan, finder: RideFinder, index: int) -> bool:
    """Whether a load has an anchor, and another path or a trip with other calls or another time."""
    rides, anchors = plan.rides[index], finder.anchors[index]
    for position in range(count_rides(rides) if anchors[0].end != END else 0):
        ride, anchor = rides[position], anchors[position]
        trip = plan.trips[ride.trip]
        if anchor.end != ride.end or anchor.key != trip.key or not is_on_time(anchor, trip.departs):
            return True
    return False
