"""Placing one load on the trips as they are. It adds no call and changes no vehicle, but may overload one."""

import numpy as np

from hubnet_core.loading.graph import ADD, END, LoadRecord, wide
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.finder import GOAL, START, RideFinder, has_been_at, is_on_time, may_board
from hubnet_core.loading.trip_search.limiting import dock_charge
from hubnet_core.loading.trip_search.timing import arrival, days_late, hurried, late_charge
from hubnet_core.loading.trip_search.trials import carry, excess, touch
from hubnet_core.loading.trip_search.trip_plan import MOST_CALLS, TripPlan
from hubnet_core.system.compiled import kernel_helper, kernel_inlined


@kernel_helper
def ride(data: TripData, plan: TripPlan, finder: RideFinder, index: int, limit: float) -> float:
    """Place a lifted load, and return what it adds in handling and charges, but for that for room.

    Infinite, with the load still lifted, if no way costs less than `limit`.
    """
    quest, load, start = finder.quest[0], data.loads[index], finder.labels[START]
    quest.load, quest.best, quest.count = index, limit, 2
    start.cost, start.time, start.km = 0.0, data.ready[load.origin], 0.0
    start.terminal, start.rides = load.origin, 0
    start.trip, start.is_anchored = END, finder.anchors[index][0].end != END
    parent = wide(START)
    while parent < quest.count:
        _ride_on(data, plan, finder, load, parent)
        parent = max(parent + 1, 2)
    for label in range(2, quest.count):
        finder.terminals[finder.labels[label].terminal].cost = np.inf
    if quest.best >= limit:
        return np.inf
    rides, last = plan.rides[index], finder.labels[GOAL]
    rides[last.rides].trip, plan.late[index] = END, days_late(data, load, last.time)
    for position in range(last.rides - 1, -1, -1):
        rides[position].trip, rides[position].end = last.trip, last.terminal
        touch(plan, last.trip).departs = last.departs
        last = finder.labels[last.parent]
        rides[position].start = last.terminal
    carry(data, plan, index, ADD)
    return quest.best - quest.room_charge * finder.labels[GOAL].km


@kernel_inlined
def _ride_on(data: TripData, plan: TripPlan, finder: RideFinder, load: LoadRecord, parent: int) -> None:
    """Extend a label by the rides on each trip that calls at its terminal."""
    quest, label, charge = finder.quest[0], finder.labels[parent], plan.tally[0].overload_charge
    if label.cost + quest.room_charge * data.km_to[load.destination, label.terminal] >= quest.best:
        return
    may_change, sorted_to = label.rides + 1 < data.rules[0].most_rides, END
    if len(plan.sort_table) > 0 and plan.sort_table[load.destination][label.terminal].loads > 0:
        sorted_to = wide(plan.sort_table[load.destination][label.terminal].next)
    elif len(data.kept_next) > 0:
        sorted_to = wide(data.kept_next[load.destination, label.terminal])
    # Such a load passes no stop: whatever got on or off there would be an overload that nothing can mend.
    fills_any = load.kg >= data.rules[0].most_kg or load.m3 >= data.rules[0].most_m3
    is_exempt, link = load.is_full and parent == START, plan.first_calls[label.terminal]
    while link != END:
        number, on = np.uint32(link) // np.uint32(MOST_CALLS), np.uint32(link) % np.uint32(MOST_CALLS)
        trip, link = plan.trips[number], plan.call_links[link].after
        cost, km = label.cost, label.km
        for off in range(on + 1, trip.count):
            end, leg_km = wide(trip.calls[off]), trip.leg_km[off]
            cost, km = cost + quest.room_charge * leg_km, km + leg_km
            over = excess(data, trip.kind, trip.kg[off] + load.kg, trip.m3[off] + load.m3)
            if over > 0:
                cost += (
                    charge * trip.strain[off] * (over - excess(data, trip.kind, trip.kg[off], trip.m3[off]))
                )
            if cost >= quest.best or end == load.origin:
                break
            arrives = end == load.destination
            is_sorted = sorted_to == END or end == sorted_to or (arrives and is_exempt)
            if is_sorted and (arrives or (may_change and data.is_transfer_point[end])):
                _reach(data, plan, finder, parent, wide(int(number)), wide(int(on)), off, cost, km)
            if arrives or fills_any:
                break


@kernel_inlined
def _reach(
    data: TripData,
    plan: TripPlan,
    finder: RideFinder,
    parent: int,
    number: int,
    on: int,
    off: int,
    cost: float,
    km: float,
) -> None:
    """Give a ride's end a label, unless another there is as cheap and as early."""
    quest, label, trip = finder.quest[0], finder.labels[parent], plan.trips[number]
    load, end = data.loads[quest.load], wide(trip.calls[off])
    arrives, reach = end == load.destination, finder.terminals[end]
    cost += 0.0 if arrives else load.handling + dock_charge(data, plan, end, load.kg)
    departs, time = trip.departs, label.time
    if cost >= quest.best or km > load.max_km:
        return
    if load.max_days < np.inf:
        if data.rules[0].has_clock and (quest.hurries or trip.is_redrawn):
            departs = hurried(data, plan, load, number, on, off, time)
        time = arrival(data, trip, departs, on, off, time)
    least_left = 0.0 if arrives else data.soonest[load.destination, end] if data.rules[0].has_clock else 1.0
    late = late_charge(data, load, days_late(data, load, time + least_left))
    anchor = finder.anchors[quest.load][label.rides]
    is_anchored = (
        label.is_anchored and anchor.end == end and anchor.key == trip.key and is_on_time(anchor, departs)
    )
    cost += quest.change_cost * (label.is_anchored and not is_anchored)
    cost += quest.change_cost * trip.users[0] * (departs != trip.departs and not is_anchored)
    if cost + late >= quest.best:
        return
    cost, time = (cost + late, time) if arrives else (cost, time + data.sort[end] * (load.max_days < np.inf))
    is_beaten = not arrives and cost >= reach.cost and time >= reach.time
    if is_beaten or not may_board(finder, parent, number) or has_been_at(finder, parent, end):
        return
    if arrives:
        index, quest.best = GOAL, cost
    else:
        known = finder.labels[reach.label]
        # A label with as many rides has not been extended yet, so nothing rests on it.
        if reach.cost == np.inf or known.rides <= label.rides or cost > known.cost or time > known.time:
            if quest.count == len(finder.labels):
                return
            reach.label = quest.count
            quest.count += 1
        reach.time = time if reach.cost == np.inf else min(time, reach.time)
        index, reach.cost = reach.label, min(cost, reach.cost)
    new = finder.labels[index]
    new.cost, new.time, new.km, new.terminal, new.departs = cost, time, km, end, departs
    new.parent, new.rides, new.trip, new.is_anchored = parent, label.rides + 1, number, is_anchored
