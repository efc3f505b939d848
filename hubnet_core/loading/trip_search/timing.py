"""When loads arrive, and when a trip may leave. A *time* is days, or minutes under the clock.

Each load aboard a trip allows it an arc of the day, while the load's other trips stay as they are. The trip
may leave at any time that lies on all of them.
"""

import numpy as np

from hubnet_core.loading.graph import END, LoadRecord, wide
from hubnet_core.loading.trip_search.data import Rules, TripData, whole_days
from hubnet_core.loading.trip_search.trip_plan import TripPlan, TripState, call_at, count_rides, load_of
from hubnet_core.rules.clock import BREAK_AFTER, BREAK_HOURS, REST_HOURS
from hubnet_core.system.compiled import kernel_helper, kernel_inlined
from hubnet_core.timetable import DAY, HOUR


@kernel_inlined
def of_day(minutes: float) -> float:
    return float(minutes - DAY * np.floor(minutes * (1 / DAY) + 1e-9))


@kernel_inlined
def _elapsed(rules: Rules, work: float) -> float:
    rests = max(np.ceil(work / rules.shift_hours - 1e-9) - 1, 0.0)
    is_broken = work - rests * rules.shift_hours > BREAK_AFTER + 1e-9
    return work + REST_HOURS * rests + BREAK_HOURS * (rests * (rules.shift_hours > BREAK_AFTER) + is_broken)


@kernel_helper
def time_calls(data: TripData, trip: TripState) -> None:
    """As `RideDays.arrivals` and `Clock.times` do."""
    rules, work, delay = data.rules[0], 0.0, 0.0
    for call in range(1, trip.count):
        start, end = trip.calls[call - 1], trip.calls[call]
        if not rules.has_clock:
            work += data.driving[start, end]
            trip.arrives[call] = whole_days(work)
            continue
        leaves = _elapsed(rules, work) + delay
        work += min(data.driving[start, end], 1e6)  # A leg with no road has a price that rules it out.
        driven = _elapsed(rules, work)
        arrives = max(driven + delay, leaves + (data.least[start, end] if len(data.least) > 0 else 0.0))
        trip.leaves[call - 1], trip.arrives[call] = (
            np.floor(HOUR * leaves + 0.5),
            np.floor(HOUR * arrives + 0.5),
        )
        delay, work = arrives - driven, work + rules.stop_hours


@kernel_inlined
def arrival(data: TripData, trip: TripState, departs: float, on: int, off: int, ready: float) -> float:
    """Of a load that takes the first departure after it is `ready`."""
    if not data.rules[0].has_clock:
        return float(ready + trip.arrives[off])
    return float(ready + of_day(departs + trip.leaves[on] - ready) + trip.arrives[off] - trip.leaves[on])


@kernel_inlined
def days_late(data: TripData, load: LoadRecord, time: float) -> float:
    """Infinite for a late load, unless that has a price."""
    if time <= load.max_days:
        return 0.0
    return float(np.ceil((time - load.max_days) / data.rules[0].day)) if data.rules[0].may_be_late else np.inf


@kernel_inlined
def late_charge(data: TripData, load: LoadRecord, days: float) -> float:
    return days * load.kg * data.rules[0].late_cost if 0 < days < np.inf else days


@kernel_helper
def first_fit(
    data: TripData, plan: TripPlan, number: int, drawn: TripState, earliest: float, latest: float
) -> float:
    """The first departure in this span that makes nobody aboard later than they may be. Infinite for none.

    `drawn` has the calls that the trip would make.
    """
    link, count, departs = plan.places[number].first_ride, 0, earliest
    while link != END and departs <= latest:
        index = load_of(plan, link)
        if data.loads[index].max_days < np.inf:
            start, length = _arc(data, plan, index, link - index * plan.rides.shape[1], drawn)
            if length < 0:
                return np.inf
            if length < DAY - 1:
                plan.arcs[count, 0], plan.arcs[count, 1], count = start, length, count + 1
                departs = _onto(departs, start, length)
        link = plan.ride_links[link].after
    checked = earliest
    while departs != checked and departs <= latest:
        checked = departs
        for arc in range(count):
            departs = _onto(departs, plan.arcs[arc, 0], plan.arcs[arc, 1])
    return departs if departs <= latest else np.inf


@kernel_inlined
def _onto(time: float, start: float, length: float) -> float:
    beyond = of_day(time - start)
    return time if beyond <= length else time + DAY - beyond


@kernel_inlined
def _arc(data: TripData, plan: TripPlan, index: int, position: int, drawn: TripState) -> tuple[float, float]:
    """Its start and its length, for the trip of one of a load's rides."""
    load, rides = data.loads[index], plan.rides[index]
    ready, due = ready_for(data, plan, index, position), load.max_days + DAY * plan.late[index]
    for later in range(count_rides(rides) - 1, position, -1):
        ride = rides[later]
        trip = plan.trips[ride.trip]
        leaves, arrives = trip.leaves[call_at(trip, ride.start)], trip.arrives[call_at(trip, ride.end)]
        due -= of_day(due - trip.departs - arrives) + arrives - leaves + data.sort[ride.start]
    start = ready - drawn.leaves[call_at(drawn, rides[position].start)]
    return start, due - drawn.arrives[call_at(drawn, rides[position].end)] - start


@kernel_inlined
def ready_for(data: TripData, plan: TripPlan, index: int, position: int) -> float:
    """When a load can start one of its rides."""
    time = data.ready[data.loads[index].origin]
    for earlier in range(position):
        ride = plan.rides[index][earlier]
        trip = plan.trips[ride.trip]
        time = arrival(data, trip, trip.departs, call_at(trip, ride.start), call_at(trip, ride.end), time)
        time += data.sort[ride.end]
    return float(time)


@kernel_helper
def refit(data: TripData, plan: TripPlan, number: int, earliest: float) -> bool:
    """Have a touched trip leave at the first time from then on that suits all aboard, if there is one."""
    departs = first_fit(data, plan, number, plan.trips[number], earliest, earliest + DAY - 1)
    if departs < np.inf:
        plan.trips[number].departs = of_day(departs)
    return departs < np.inf


@kernel_inlined
def hurried(
    data: TripData, plan: TripPlan, load: LoadRecord, number: int, on: int, off: int, ready: float
) -> float:
    """A trip's departure, moved so that a load waits less, if it needs that and those aboard allow it."""
    trip = plan.trips[number]
    wait, end = of_day(trip.departs + trip.leaves[on] - ready), wide(trip.calls[off])
    slack = load.max_days - ready - trip.arrives[off] + trip.leaves[on] - data.soonest[load.destination, end]
    if wait == 0 or trip.is_pinned or slack < 0 or slack - wait >= (0 if end == load.destination else DAY):
        return float(trip.departs)
    earliest = ready - trip.leaves[on]
    departs = first_fit(data, plan, number, trip, earliest, earliest + min(wait - 1, slack))
    return of_day(departs) if departs < np.inf else float(trip.departs)
