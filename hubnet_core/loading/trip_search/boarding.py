"""Placing one load on the rides that add least to the cost of trips.

From each terminal that it reaches, the load may board a trip that calls there, have one call there, or take a
new one. It gets off at a later call, or at one added for it. labelling.py says which ways are followed up.
"""

import numpy as np

from hubnet_core.loading.graph import ADD, END, LoadRecord, wide
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.finder import (
    GOAL,
    START,
    Quest,
    RideFinder,
    may_board,
)
from hubnet_core.loading.trip_search.labelling import Course, add_label
from hubnet_core.loading.trip_search.limiting import dock_charge
from hubnet_core.loading.trip_search.timing import days_late
from hubnet_core.loading.trip_search.trials import (
    add_call,
    calls_at,
    carry,
    detour,
    excess,
    guide_price,
    neighbours,
    reprice,
    spare_trip,
    touch,
)
from hubnet_core.loading.trip_search.trip_plan import MOST_CALLS, TripPlan
from hubnet_core.system.compiled import kernel_helper, kernel_inlined, uniform

_FEW_TRIPS = 200
_ANY_GAIN = -1e300
"""Not infinite, since the km of a missing road are added to it."""


@kernel_helper
def insert(data: TripData, plan: TripPlan, finder: RideFinder, index: int, limit: float) -> bool:
    """Place a lifted load. False if that costs `limit` or more, room charge included."""
    quest, load, start = finder.quest[0], data.loads[index], finder.labels[START]
    quest.load, quest.best, quest.count = index, limit, 2
    quest.least_last = 0.0 if quest.thorough else _least_last(data, plan, load)
    start.cost, start.time, start.km = 0.0, data.ready[load.origin], 0.0
    start.terminal, start.rides = load.origin, 0
    start.trip, start.is_anchored = END, finder.anchors[index][0].end != END
    # Calling for the load comes second: it takes a look at every trip, and is often too dear by then.
    for is_called_for in (False, True):
        first = parent = quest.count
        _ride_on(data, plan, finder, wide(START), not is_called_for, is_called_for)
        while parent < quest.count:
            _ride_on(data, plan, finder, parent, parent > 0, quest.calls_at_hubs and not is_called_for)
            parent += 1
        for label in range(first, quest.count):
            reach = finder.terminals[finder.labels[label].terminal]
            reach.cost = reach.ample = np.inf
    if quest.best < limit:
        _place(data, plan, finder, index)
    return quest.best < limit


@kernel_helper
def _ride_on(
    data: TripData, plan: TripPlan, finder: RideFinder, parent: int, boards: bool, calls: bool
) -> None:
    """Extend a label by the rides from its terminal: on trips that call there, and on those that could."""
    quest, label = finder.quest[0], finder.labels[parent]
    load, here = data.loads[quest.load], label.terminal
    least = label.cost + _to_go(data, quest, load, here) - (quest.least_last if parent == START else 0.0)
    if boards and (least < quest.best or parent == START):
        link = plan.first_calls[here]
        while link != END:
            number, call = link // MOST_CALLS, link % MOST_CALLS
            trip = plan.trips[number]
            may_go_on = call + 1 < trip.count or trip.count < quest.most_calls
            if may_go_on and may_board(finder, parent, number):
                _try_trip(data, plan, finder, parent, number, call + 1, False)
            link = plan.call_links[link].after
        may_change = label.rides + 1 < data.rules[0].most_rides
        for choice in range(-1, len(data.transfer_points) if may_change else 0):
            end = load.destination if choice < 0 else data.transfer_points[choice]
            _try_new_trip(data, plan, finder, parent, end)
    if calls and (least + data.rules[0].stop_cost < quest.best or quest.thorough):
        _call_for(data, plan, finder, parent)


@kernel_inlined
def _call_for(data: TripData, plan: TripPlan, finder: RideFinder, parent: int) -> None:
    """Try every trip. Of very many, only those that call near the label's terminal, or at the destination."""
    quest, trips = finder.quest[0], plan.tally[0].trips
    tries_all = quest.thorough or trips <= _FEW_TRIPS
    position, link = 0, plan.first_calls[data.loads[quest.load].destination]
    while position < trips if tries_all else link != END or position + 1 < data.near.shape[1]:
        if tries_all:
            number, position = plan.in_use[position], position + 1
        elif link == END:
            position += 1
            link = plan.first_calls[data.near[finder.labels[parent].terminal, position]]
            continue
        else:
            number, link = link // MOST_CALLS, plan.call_links[link].after
        if plan.trips[number].count < quest.most_calls and not plan.trips[number].is_kept:
            _try_calling(data, plan, finder, parent, number)


@kernel_inlined
def _to_go(data: TripData, quest: Quest, load: LoadRecord, terminal: int) -> float:
    return quest.room_charge * data.km_to[load.destination, terminal] + quest.least_last


@kernel_inlined
def _to_beat(data: TripData, finder: RideFinder, terminal: int) -> float:
    """A way to a terminal is of use only if it costs less."""
    quest = finder.quest[0]
    load = data.loads[quest.load]
    if terminal == load.destination:
        return quest.best
    return min(quest.best - _to_go(data, quest, load, terminal), finder.terminals[terminal].ample)


@kernel_inlined
def _least_last(data: TripData, plan: TripPlan, load: LoadRecord) -> float:
    """Roughly the least that arriving adds: nothing if a vehicle with room comes, and otherwise a stop."""
    link, rules = plan.first_calls[load.destination], data.rules[0]
    while link != END:
        trip, call = plan.trips[link // MOST_CALLS], link % MOST_CALLS
        if call > 0 and trip.kg[call] + load.kg <= rules.most_kg and trip.m3[call] + load.m3 <= rules.most_m3:
            return 0.0
        link = plan.call_links[link].after
    return rules.stop_cost


@kernel_inlined
def _is_plain(data: TripData, quest: Quest) -> bool:
    """Whether to trust that a trip's guide price follows its km and its ends, with the vehicle it has."""
    return not (data.rules[0].has_contracts or (data.rules[0].counts_returns and quest.thorough))


@kernel_inlined
def _try_calling(data: TripData, plan: TripPlan, finder: RideFinder, parent: int, number: int) -> None:
    """Have a trip call at the label's terminal, at each place where that could pay."""
    quest, label, trip = finder.quest[0], finder.labels[parent], plan.trips[number]
    load, rules = data.loads[quest.load], data.rules[0]
    spent = label.cost + _to_go(data, quest, load, label.terminal) + rules.stop_cost
    is_plain, returns = _is_plain(data, quest), plan.returns[trip.kind]
    for leg in range(trip.count + (trip.count + 1 < quest.most_calls)):
        if trip.kg[leg] + load.kg <= rules.most_kg:
            before, after = neighbours(trip, leg)
            km = detour(data, before, label.terminal, after)
            empties = returns[after] - returns[label.terminal] if leg == 0 else 0.0
            if spent + km * data.types[trip.kind].per_km + empties < quest.best or (
                not is_plain and km < np.inf
            ):
                if calls_at(trip, label.terminal) or not may_board(finder, parent, number):
                    return
                _try_trip(data, plan, finder, parent, number, leg, True)


@kernel_inlined
def _try_trip(
    data: TripData, plan: TripPlan, finder: RideFinder, parent: int, number: int, first: int, adds: bool
) -> None:
    """Board a trip for its leg `first`, at a new call if `adds`, and try each place to get off."""
    quest, label, trip = finder.quest[0], finder.labels[parent], plan.trips[number]
    load, rules, here = data.loads[quest.load], data.rules[0], label.terminal
    if trip.kg[first] + load.kg > rules.most_kg or trip.m3[first] + load.m3 > rules.most_m3:
        return
    km, ridden, kg, m3 = trip.km, 0.0, trip.peak_kg, trip.peak_m3
    if adds:
        ahead, behind = neighbours(trip, first)
        km += detour(data, ahead, here, behind)
    may_add = trip.count + adds < quest.most_calls and not trip.is_kept
    may_change = label.rides + 1 < rules.most_rides
    may_end_at_hub = may_change and label.rides + adds < quest.hub_ends
    ends = len(data.transfer_points) if may_end_at_hub else 0
    per_km, is_plain = data.types[trip.kind].per_km, _is_plain(data, quest)
    spent = label.cost + adds * rules.stop_cost - trip.km * per_km if is_plain else _ANY_GAIN
    returns = plan.returns[trip.kind]
    spent += returns[trip.calls[0]] - returns[here] if adds and first == 0 else 0.0
    for leg in range(first, trip.count + 1):
        kg, m3 = max(kg, trip.kg[leg] + load.kg), max(m3, trip.m3[leg] + load.m3)
        if kg > rules.most_kg or m3 > rules.most_m3:
            return
        after = neighbours(trip, leg)[1]
        for choice in range(-1, ends if may_add else -1):
            end = load.destination if choice < 0 else data.transfer_points[choice]
            longer = km + detour(data, here, end, after)
            least = (
                spent + rules.stop_cost + longer * per_km + quest.room_charge * (ridden + data.km[here, end])
            )
            least += returns[end] - returns[trip.calls[leg - 1]] if after == END else 0.0
            if least < _to_beat(data, finder, end) and end != label.terminal and not calls_at(trip, end):
                course = Course(number, first, leg, adds, True, longer, ridden + data.km[here, end], kg, m3)
                _try_ride(data, plan, finder, parent, end, course)
        if after == END or after == load.origin:
            return
        ridden, here = ridden + data.km[here, after], after
        may_alight = here == load.destination or (may_change and data.is_transfer_point[here])
        if may_alight and spent + km * per_km + quest.room_charge * ridden < _to_beat(data, finder, here):
            course = Course(number, first, leg, adds, False, km, ridden, kg, m3)
            _try_ride(data, plan, finder, parent, here, course)
        if here == load.destination:
            return


@kernel_inlined
def _try_new_trip(data: TripData, plan: TripPlan, finder: RideFinder, parent: int, end: int) -> None:
    load, km = data.loads[finder.quest[0].load], data.km[finder.labels[parent].terminal, end]
    least = finder.labels[parent].cost + km * (load.alone_per_km + finder.quest[0].room_charge)
    may_be_less = data.rules[0].has_contracts or data.rules[0].counts_returns
    is_lane = data.is_lane[finder.labels[parent].terminal, end]
    if is_lane and (may_be_less or least < _to_beat(data, finder, end)):
        _try_ride(data, plan, finder, parent, end, Course(END, 0, 0, True, True, km, km, load.kg, load.m3))


@kernel_inlined
def _try_ride(
    data: TripData, plan: TripPlan, finder: RideFinder, parent: int, end: int, course: Course
) -> None:
    """Price a ride, and give its end a label if that is the best way there yet."""
    quest, label = finder.quest[0], finder.labels[parent]
    load, start = data.loads[quest.load], label.terminal
    arrives = end == load.destination
    calls, first, last, guide, own = 2, start, end, 0.0, END
    gate = min(data.gates[start], data.gates[end])
    if course.number != END:
        trip = plan.trips[course.number]
        calls, guide, own = trip.count + course.adds_start + course.adds_end, trip.guide, trip.own_kind
        first = start if course.adds_start and course.first_leg == 0 else wide(trip.calls[0])
        last = end if course.last_leg == trip.count else wide(trip.calls[trip.count - 1])
        gate = min(gate, trip.gate)
    price = np.inf
    for kind in range(len(data.types)):
        if course.peak_kg <= data.types[kind].kg <= gate and course.peak_m3 <= data.types[kind].m3:
            price = min(price, guide_price(data, plan, kind, own, calls, course.km, (first, last)))
    if course.number != END and plan.trips[course.number].is_kept:
        fits = excess(data, plan.trips[course.number].kind, course.peak_kg, course.peak_m3) == 0
        price = guide if fits else np.inf
    cost = (
        label.cost
        + price
        - guide
        + quest.room_charge * course.km_ridden
        + (0.0 if arrives else load.handling + dock_charge(data, plan, end, load.kg))
    )
    to_beat = _to_beat(data, finder, end)
    if cost < to_beat and (quest.blink == 0 or uniform(finder.random) >= quest.blink):
        add_label(data, plan, finder, parent, end, course, cost, to_beat)


@kernel_inlined
def _place(data: TripData, plan: TripPlan, finder: RideFinder, index: int) -> None:
    rides, label = plan.rides[index], finder.labels[GOAL]
    count = label.rides
    rides[count].trip, plan.late[index] = END, days_late(data, data.loads[index], label.time)
    for position in range(count - 1, -1, -1):
        start, number = finder.labels[label.parent].terminal, label.trip
        if number == END:
            number = spare_trip(plan)
        touch(plan, number).departs = label.departs
        if label.adds_end:
            add_call(data, plan, number, label.last_leg, label.terminal)
        if label.adds_start:
            add_call(data, plan, number, label.first_leg, start)
        ride = rides[position]
        ride.trip, ride.start, ride.end = number, start, label.terminal
        label = finder.labels[label.parent]
    carry(data, plan, index, ADD)
    for position in range(count):
        reprice(data, plan, wide(rides[position].trip))
