"""Judging a trial once its loads are placed: whether it keeps the rules, and what it really costs."""

import numpy as np

from hubnet_core.compiled import kernel_helper, kernel_inlined
from hubnet_core.loading.graph import END
from hubnet_core.loading.lines.schedule import Schedule
from hubnet_core.loading.lines.seeker import Seeker
from hubnet_core.loading.lines.terms import Terms, days_to
from hubnet_core.loading.lines.trials import call_at, count_rides, has_same_calls, load_of, reprice, try_type
from hubnet_core.loading.returns.flows import Flows, add_trips, repair
from hubnet_core.network import Ints


@kernel_helper
def settle(terms: Terms, schedule: Schedule, flows: Flows, most: float, for_good: bool) -> float:
    """What the trial adds to the cost. Infinite if a stop is idle, and perhaps if it is above `most`."""
    change = schedule.tally[0].handling
    for position in range(schedule.tally[0].touched):
        number, saved = schedule.journal[position], schedule.saved_trips[position]
        trip = schedule.trips[number]
        if trip.least_kg > 0:
            kind, trip.least_kg, trip.least_m3 = trip.kind, 0.0, 0.0
            reprice(terms, schedule, number)
            if len(flows.km) > 0:  # With returns, a larger vehicle than its loads need may be the best.
                try_type(terms, schedule, number, kind)
        change += trip.price - saved.price
        for call in range(trip.count):
            if trip.users[call] == 0:
                return np.inf
        if len(flows.km) > 0 and saved.count > 0:
            change += add_trips(flows, saved.kind, saved.calls[0], saved.calls[saved.count - 1], -1)
        if len(flows.km) > 0 and trip.count > 0:
            change += add_trips(flows, trip.kind, trip.calls[0], trip.calls[trip.count - 1], 1)
    if len(flows.km) > 0 and change <= most:
        change += repair(flows, most - change, for_good)
    return change


@kernel_helper
def list_affected(schedule: Schedule, affected: Ints) -> int:
    """The lifted loads, and those on trips whose calls changed. Returns how many they are."""
    count = schedule.tally[0].lifted
    for position in range(count):
        affected[position] = schedule.lifted[position]
    for position in range(schedule.tally[0].touched):
        number = schedule.journal[position]
        is_same = has_same_calls(schedule.trips[number], schedule.saved_trips[position])
        link = END if is_same else schedule.places[number].first_ride
        while link != END:
            index, link = load_of(schedule, link), schedule.ride_links[link].after
            if not schedule.is_lifted[index]:
                schedule.is_lifted[index], affected[count] = True, index  # Only so that it is listed once.
                count += 1
    for index in affected[schedule.tally[0].lifted : count]:
        schedule.is_lifted[index] = False
    return count


@kernel_helper
def keeps_limits(terms: Terms, schedule: Schedule, index: int) -> bool:
    """Also that the load never stays aboard at its own origin or destination."""
    load, rides, days, km = terms.loads[index], schedule.rides[index], 0.0, 0.0
    for position in range(count_rides(rides)):
        trip, driven = schedule.trips[rides[position].trip], 0.0
        on, off = call_at(trip, rides[position].start), call_at(trip, rides[position].end)
        for call in range(1, off + 1):
            leg = terms.km[trip.calls[call - 1], trip.calls[call]]
            driven, km = driven + leg, km + (leg if call > on else 0.0)
            if on < call < off and (trip.calls[call] == load.origin or trip.calls[call] == load.destination):
                return False
        days += days_to(terms, trip.calls[0], off, trip.calls[off], driven)
    return days <= load.max_days and km <= load.max_km


@kernel_inlined
def has_moved(schedule: Schedule, seeker: Seeker, index: int) -> bool:
    """Whether a load has an anchor, and another path or a trip with other calls."""
    rides, anchors = schedule.rides[index], seeker.anchors[index]
    for position in range(count_rides(rides) if anchors[0].end != END else 0):
        ride = rides[position]
        if anchors[position].end != ride.end or anchors[position].key != schedule.trips[ride.trip].key:
            return True
    return False
