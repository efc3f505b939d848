"""Placing one load on the trips as they are. It adds no call and changes no vehicle, but may overload one."""

import numpy as np

from hubnet_core.compiled import kernel_helper, kernel_inlined
from hubnet_core.loading.graph import ADD, END, LoadRecord, wide
from hubnet_core.loading.lines.schedule import MOST_CALLS, Schedule
from hubnet_core.loading.lines.seeker import GOAL, START, Seeker, has_been_at, may_board
from hubnet_core.loading.lines.terms import Terms
from hubnet_core.loading.lines.trials import carry, excess


@kernel_helper
def ride(terms: Terms, schedule: Schedule, seeker: Seeker, index: int, limit: float) -> float:
    """Place a lifted load, and return what it adds in handling and charges, but for that for room.

    Infinite, with the load still lifted, if no way costs less than `limit`.
    """
    quest, load, start = seeker.quest[0], terms.loads[index], seeker.labels[START]
    quest.load, quest.best, quest.count = index, limit, 2
    start.cost, start.days, start.km, start.terminal, start.rides = 0.0, 0.0, 0.0, load.origin, 0
    start.trip, start.is_anchored = END, seeker.anchors[index][0].end != END
    parent = wide(START)
    while parent < quest.count:
        _ride_on(terms, schedule, seeker, load, parent)
        parent = max(parent + 1, 2)
    for label in range(2, quest.count):
        seeker.terminals[seeker.labels[label].terminal].cost = np.inf
    if quest.best >= limit:
        return np.inf
    rides, last = schedule.rides[index], seeker.labels[GOAL]
    rides[last.rides].trip = END
    for position in range(last.rides - 1, -1, -1):
        rides[position].trip, rides[position].end = last.trip, last.terminal
        last = seeker.labels[last.parent]
        rides[position].start = last.terminal
    carry(terms, schedule, index, ADD)
    return quest.best - quest.room_charge * seeker.labels[GOAL].km


@kernel_inlined
def _ride_on(terms: Terms, schedule: Schedule, seeker: Seeker, load: LoadRecord, parent: int) -> None:
    """Extend a label by the rides on each trip that calls at its terminal."""
    quest, label, charge = seeker.quest[0], seeker.labels[parent], schedule.tally[0].overload_charge
    if label.cost + quest.room_charge * terms.km_to[load.destination, label.terminal] >= quest.best:
        return
    may_change, sorted_to = label.rides + 1 < terms.rules[0].most_rides, END
    if len(schedule.sort_table) > 0 and schedule.sort_table[load.destination][label.terminal].loads > 0:
        sorted_to = wide(schedule.sort_table[load.destination][label.terminal].next)
    # Such a load passes no stop: whatever got on or off there would be an overload that nothing can mend.
    fills_any = load.kg >= terms.rules[0].most_kg or load.m3 >= terms.rules[0].most_m3
    is_exempt, link = load.is_full and parent == START, schedule.first_calls[label.terminal]
    while link != END:
        number, on = np.uint32(link) // np.uint32(MOST_CALLS), np.uint32(link) % np.uint32(MOST_CALLS)
        trip, link = schedule.trips[number], schedule.call_links[link].after
        cost, km = label.cost, label.km
        for off in range(on + 1, trip.count):
            end, leg_km = wide(trip.calls[off]), trip.leg_km[off]
            cost, km = cost + quest.room_charge * leg_km, km + leg_km
            over = excess(terms, trip.kind, trip.kg[off] + load.kg, trip.m3[off] + load.m3)
            if over > 0:
                cost += (
                    charge * trip.strain[off] * (over - excess(terms, trip.kind, trip.kg[off], trip.m3[off]))
                )
            if cost >= quest.best or end == load.origin:
                break
            arrives = end == load.destination
            is_sorted = sorted_to == END or end == sorted_to or (arrives and is_exempt)
            if is_sorted and (arrives or (may_change and terms.is_transfer_point[end])):
                _reach(terms, schedule, seeker, parent, wide(int(number)), off, cost, km)
            if arrives or fills_any:
                break


@kernel_inlined
def _reach(
    terms: Terms,
    schedule: Schedule,
    seeker: Seeker,
    parent: int,
    number: int,
    off: int,
    cost: float,
    km: float,
) -> None:
    """Give a ride's end a label, unless another there is as cheap and as early."""
    quest, label, trip = seeker.quest[0], seeker.labels[parent], schedule.trips[number]
    load, end = terms.loads[quest.load], wide(trip.calls[off])
    days, is_anchored = label.days + (trip.days[off] if load.max_days < np.inf else 0.0), label.is_anchored
    if is_anchored:
        anchor = seeker.anchors[quest.load][label.rides]
        is_anchored = anchor.end == end and anchor.key == trip.key
        cost += 0.0 if is_anchored else quest.change_cost
    arrives, reach = end == load.destination, seeker.terminals[end]
    cost += 0.0 if arrives else load.handling
    if cost >= quest.best or days + (not arrives) > load.max_days or km > load.max_km:
        return
    is_beaten = not arrives and cost >= reach.cost and days >= reach.days
    if is_beaten or not may_board(seeker, parent, number) or has_been_at(seeker, parent, end):
        return
    if arrives:
        index, quest.best = GOAL, cost
    else:
        known = seeker.labels[reach.label]
        # A label with as many rides has not been extended yet, so nothing rests on it.
        if reach.cost == np.inf or known.rides <= label.rides or cost > known.cost or days > known.days:
            if quest.count == len(seeker.labels):
                return
            reach.label = quest.count
            quest.count += 1
        reach.days = days if reach.cost == np.inf else min(days, reach.days)
        index, reach.cost = reach.label, min(cost, reach.cost)
    new = seeker.labels[index]
    new.cost, new.days, new.km, new.terminal = cost, days, km, end
    new.parent, new.rides, new.trip, new.is_anchored = parent, label.rides + 1, number, is_anchored
