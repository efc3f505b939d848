"""Trial changes to a plan that are cheap to take back.

A trial lifts some loads, places them again, and ends in `end_trial` or `reject`. Lifting a load drops the
calls that nobody else uses, and placing one may add calls.
"""

import numpy as np

from hubnet_core.loading.graph import ADD, END, REMOVE, LoadRecord, wide
from hubnet_core.loading.trip_search.data import (
    TripData,
    follows_kept,
    leg_key,
    places_of,
    trip_price,
)
from hubnet_core.loading.trip_search.limiting import dock_charge
from hubnet_core.loading.trip_search.timing import late_charge, of_day, refit, time_calls
from hubnet_core.loading.trip_search.trip_plan import (
    MOST_CALLS,
    Link,
    RideRecord,
    TripPlan,
    TripState,
    call_at,
    count_rides,
    load_of,
)
from hubnet_core.network import Ints
from hubnet_core.system.compiled import Records, copy_record, kernel_helper, kernel_inlined


@kernel_inlined
def calls_at(trip: TripState, terminal: int) -> bool:
    for call in range(trip.count):  # noqa: SIM110
        if trip.calls[call] == terminal:
            return True
    return False


@kernel_inlined
def detour(data: TripData, before: int, terminal: int, after: int) -> float:
    """The km that a call adds between two others, of which one may be END."""
    if before == END or after == END:
        return float(data.km[terminal, after] if before == END else data.km[before, terminal])
    return float(data.km[before, terminal] + data.km[terminal, after] - data.km[before, after])


@kernel_inlined
def neighbours(trip: TripState, leg: int) -> tuple[int, int]:
    """The ends of the leg that leads to a call. END stands before the first and after the last."""
    before = END if leg == 0 else wide(trip.calls[leg - 1])
    return before, END if leg == trip.count else wide(trip.calls[leg])


@kernel_inlined
def is_sorted(
    data: TripData, plan: TripPlan, load: LoadRecord, is_direct: bool, start: int, end: int
) -> bool:
    """Whether a ride agrees with the kept routes and the sort table."""
    if not follows_kept(data, load, is_direct, start, end):
        return False
    if len(plan.sort_table) == 0 or (load.is_full and is_direct):
        return True
    row = plan.sort_table[load.destination][start]
    return bool(row.loads == 0 or row.next == end)


@kernel_inlined
def _chain(links: Records[Link], first: int, new: int) -> int:
    """Put a link before the first, and return it."""
    links[new].before, links[new].after = END, first
    if first != END:
        links[first].before = new
    return new


@kernel_inlined
def _unchain(links: Records[Link], first: int, old: int) -> int:
    """Take a link out, and return the chain's first."""
    before, after = links[old].before, links[old].after
    if after != END:
        links[after].before = before
    if before != END:
        links[before].after = after
    return wide(after) if before == END else first


@kernel_helper
def _list_calls(plan: TripPlan, number: int) -> None:
    trip, firsts = plan.trips[number], plan.first_calls
    for call in range(trip.count):
        terminal = trip.calls[call]
        firsts[terminal] = _chain(plan.call_links, firsts[terminal], number * MOST_CALLS + call)
    if trip.count > 0:
        _move_to(plan, number, plan.tally[0].trips)
        plan.tally[0].trips += 1


@kernel_helper
def _unlist_calls(plan: TripPlan, number: int) -> None:
    trip, firsts = plan.trips[number], plan.first_calls
    for call in range(trip.count):
        terminal = trip.calls[call]
        firsts[terminal] = _unchain(plan.call_links, firsts[terminal], number * MOST_CALLS + call)
    if trip.count > 0:
        plan.tally[0].trips -= 1
        _move_to(plan, number, plan.tally[0].trips)


@kernel_inlined
def _move_to(plan: TripPlan, number: int, position: int) -> None:
    other, old = plan.in_use[position], plan.places[number].position
    plan.in_use[old], plan.in_use[position] = other, number
    plan.places[other].position, plan.places[number].position = old, position


@kernel_inlined
def touch(plan: TripPlan, number: int) -> TripState:
    """The trip, after saving it for `reject`."""
    tally = plan.tally[0]
    if not plan.places[number].touched:
        plan.places[number].touched = True
        plan.journal[tally.touched] = number
        copy_record(plan.trips[number], plan.saved_trips[tally.touched])
        tally.touched += 1
    return plan.trips[number]


@kernel_inlined
def _surcharge(plan: TripPlan, kind: int, km: float) -> float:
    return plan.fleet[kind].surcharge * km if km < np.inf else 0.0


@kernel_inlined
def guide_price(
    data: TripData, plan: TripPlan, kind: int, own: int, calls: int, km: float, ends: tuple[int, int]
) -> float:
    price = trip_price(data, kind, calls, km, ends[0], ends[1]) + _surcharge(plan, kind, km)
    if own != END and kind != own:
        price += plan.tally[0].type_charge * km
    return float(price + plan.returns[kind, ends[1]] - plan.returns[kind, ends[0]])


@kernel_inlined
def excess(data: TripData, kind: int, kg: float, m3: float) -> float:
    """The kg that a vehicle lacks room for. Volume counts as the same share of its room in kg."""
    room = data.types[kind]
    if kg <= room.kg and m3 <= room.m3:
        return 0.0
    return max(kg - room.kg, (m3 - room.m3) * room.kg / room.m3)


@kernel_inlined
def overload_of(data: TripData, trip: TripState, kind: int) -> float:
    overload = 0.0
    for call in range(1, trip.count):
        overload += excess(data, kind, trip.kg[call], trip.m3[call]) * trip.strain[call]
    return overload


@kernel_helper
def measure(data: TripData, plan: TripPlan, trip: TripState) -> None:
    """Bring the figures that follow from a trip's calls up to date."""
    trip.km, trip.key, trip.gate = 0.0, 0, data.gates[trip.calls[0]]
    time_calls(data, trip)
    for call in range(1, trip.count):
        start, end = wide(trip.calls[call - 1]), wide(trip.calls[call])
        trip.leg_km[call] = data.km[start, end]
        strain = plan.strains[0, start] * plan.strains[1, end]
        trip.strain[call] = strain * (trip.leg_km[call] + data.rules[0].usual_km)
        trip.km, trip.gate = trip.km + trip.leg_km[call], min(trip.gate, data.gates[end])
        trip.key += leg_key(start, end)


@kernel_helper
def reprice(data: TripData, plan: TripPlan, number: int) -> None:
    """Give a touched trip the type with the least guide price."""
    trip, tally = plan.trips[number], plan.tally[0]
    if trip.least_kg > trip.gate:
        trip.least_kg, trip.least_m3 = 0.0, 0.0
    trip.peak_kg, trip.peak_m3 = trip.least_kg, trip.least_m3
    for call in range(1, trip.count):
        trip.peak_kg, trip.peak_m3 = max(trip.peak_kg, trip.kg[call]), max(trip.peak_m3, trip.m3[call])
    before, trip.guide, trip.price, trip.overload = trip.guide, 0.0, 0.0, 0.0
    if trip.is_kept:
        trip.price, trip.overload = data.kept_prices[number], overload_of(data, trip, trip.kind)
        reguide(plan, trip)
    elif trip.count > 0:
        ends, trip.guide = (wide(trip.calls[0]), wide(trip.calls[trip.count - 1])), np.inf
        for kind in range(len(data.types)):
            room, overload = data.types[kind], 0.0
            guide = guide_price(data, plan, kind, trip.own_kind, trip.count, trip.km, ends)
            if guide < trip.guide and trip.least_kg <= room.kg <= trip.gate and trip.least_m3 <= room.m3:
                if trip.peak_kg > room.kg or trip.peak_m3 > room.m3:
                    overload = overload_of(data, trip, kind)
                    guide += tally.overload_charge * overload
                if guide < trip.guide:
                    trip.guide, trip.kind, trip.overload = guide, kind, overload
        trip.price = trip_price(data, trip.kind, trip.count, trip.km, ends[0], ends[1])
    tally.change += trip.guide - before


@kernel_helper
def give_type(data: TripData, plan: TripPlan, number: int, kind: int) -> None:
    """To a touched trip that is in use, whether or not it holds the freight."""
    trip = plan.trips[number]
    trip.kind = trip.own_kind = kind
    if not trip.is_kept:
        first, last = wide(trip.calls[0]), wide(trip.calls[trip.count - 1])
        trip.price = trip_price(data, kind, trip.count, trip.km, first, last)
    trip.overload = overload_of(data, trip, kind)
    reguide(plan, trip)


@kernel_inlined
def reguide(plan: TripPlan, trip: TripState) -> None:
    returns = plan.returns[trip.kind]
    trip.guide = trip.price + returns[trip.calls[trip.count - 1]] - returns[trip.calls[0]]
    trip.guide += _surcharge(plan, trip.kind, trip.km)
    trip.guide += plan.tally[0].overload_charge * trip.overload if trip.overload > 0 else 0.0


@kernel_helper
def set_calls(data: TripData, plan: TripPlan, number: int, calls: Ints) -> None:
    """Of a touched trip, which needs repricing then. They must serve every ride that is still on it."""
    trip, link, width = plan.trips[number], plan.places[number].first_ride, plan.rides.shape[1]
    _unlist_calls(plan, number)
    trip.count = len(calls)
    for call in range(MOST_CALLS + 1):
        trip.calls[call] = calls[call] if call < len(calls) else 0
        trip.users[call], trip.kg[call], trip.m3[call] = 0, 0.0, 0.0
    _list_calls(plan, number)
    measure(data, plan, trip)
    while link != END:
        index = load_of(plan, link)
        _board(trip, plan.rides[index][link - index * width], data.loads[index], ADD)
        link = plan.ride_links[link].after


@kernel_inlined
def _board(trip: TripState, ride: RideRecord, load: LoadRecord, sign: int) -> None:
    on, off = call_at(trip, ride.start), call_at(trip, ride.end)
    trip.users[on] += sign
    trip.users[off] += sign
    for call in range(on + 1, off + 1):
        trip.kg[call] += sign * load.kg
        trip.m3[call] += sign * load.m3


@kernel_helper
def add_call(data: TripData, plan: TripPlan, number: int, call: int, terminal: int) -> None:
    """To a touched trip, which needs repricing then. Its freight stays aboard."""
    trip = plan.trips[number]
    _unlist_calls(plan, number)
    for later in range(trip.count, call, -1):
        trip.calls[later], trip.users[later] = trip.calls[later - 1], trip.users[later - 1]
        trip.kg[later], trip.m3[later] = trip.kg[later - 1], trip.m3[later - 1]
    trip.calls[call], trip.users[call] = terminal, 0
    trip.count += 1
    _list_calls(plan, number)
    measure(data, plan, trip)


@kernel_helper
def drop_idle_calls(data: TripData, plan: TripPlan, number: int) -> None:
    """From a touched trip, which is then repriced. A stop stays if no road leads past it."""
    trip, call, count = plan.trips[number], 0, plan.trips[number].count
    while call < trip.count and not trip.is_kept:
        is_end = call == 0 or call == trip.count - 1
        if trip.users[call] == 0 and (is_end or data.km[trip.calls[call - 1], trip.calls[call + 1]] < np.inf):
            _unlist_calls(plan, number)
            trip.departs += trip.leaves[1] if call == 0 and trip.count > 2 else 0.0
            trip.count -= 1
            for later in range(call, trip.count + 1):
                trip.calls[later], trip.users[later] = trip.calls[later + 1], trip.users[later + 1]
                trip.kg[later], trip.m3[later] = trip.kg[later + 1], trip.m3[later + 1]
            _list_calls(plan, number)
            measure(data, plan, trip)
            call = max(call - 1, 0)
        else:
            call += 1
    if trip.count == 0:
        trip.least_kg, trip.least_m3, trip.own_kind = 0.0, 0.0, END
    elif trip.count < count and data.rules[0].has_clock:
        trip.departs = of_day(trip.departs)
        refit(data, plan, number, trip.departs)
    reprice(data, plan, number)


@kernel_inlined
def spare_trip(plan: TripPlan) -> int:
    """The number of a trip that is not in use, and that this trial has now touched."""
    number = plan.in_use[plan.tally[0].trips]
    touch(plan, number).own_kind = END
    return int(number)


@kernel_helper
def _enter(data: TripData, plan: TripPlan, index: int, sign: int) -> None:
    """Add a load's rides to their trips' chains, the sort table and the docks (sign 1), or take them out."""
    rides, load = plan.rides[index], data.loads[index]
    count = count_rides(rides)
    for position in range(count):
        ride, link = rides[position], index * plan.rides.shape[1] + position
        place = plan.places[ride.trip]
        if sign > 0:
            place.first_ride = _chain(plan.ride_links, place.first_ride, link)
        else:
            place.first_ride = _unchain(plan.ride_links, place.first_ride, link)
        if len(plan.sort_table) > 0 and not (load.is_full and count == 1):
            row = plan.sort_table[load.destination][ride.start]
            row.next = ride.end
            row.loads += sign
        if position > 0 and data.rules[0].has_docks:
            docking = dock_charge(data, plan, wide(ride.start), sign * load.kg)
            plan.docks[ride.start].kg += sign * load.kg
            plan.tally[0].docking += docking
            plan.tally[0].change += docking


@kernel_helper
def carry(data: TripData, plan: TripPlan, index: int, sign: int) -> None:
    """Put a load on the trips of its rides (sign 1), or take it off (-1). They need repricing then."""
    rides, load = plan.rides[index], data.loads[index]
    count = count_rides(rides)
    for position in range(count):
        _board(touch(plan, wide(rides[position].trip)), rides[position], load, sign)
    _enter(data, plan, index, sign)
    handling = sign * (load.handling * max(count - 1, 0) + late_charge(data, load, plan.late[index]))
    plan.tally[0].handling += handling
    plan.tally[0].change += handling


@kernel_inlined
def copy_rides(source: Records[RideRecord], target: Records[RideRecord]) -> None:
    for position in range(count_rides(source) + 1):
        copy_record(source[position], target[position])


@kernel_helper
def lift(data: TripData, plan: TripPlan, index: int) -> None:
    """Take a load off its trips. They keep their calls until `drop_idle_calls`."""
    if not plan.is_lifted[index]:
        tally = plan.tally[0]
        plan.is_lifted[index], plan.lifted[tally.lifted] = True, index
        tally.lifted += 1
        copy_rides(plan.rides[index], plan.saved_rides[index])
        plan.saved_late[index] = plan.late[index]
        take_off(data, plan, index)


@kernel_inlined
def take_off(data: TripData, plan: TripPlan, index: int) -> None:
    """A load that this trial has lifted, and perhaps placed again."""
    carry(data, plan, index, REMOVE)
    plan.rides[index][0].trip, plan.late[index] = END, 0.0


@kernel_helper
def lift_row(data: TripData, plan: TripPlan, terminal: int, destination: int) -> None:
    """Free a row of the sort table, by lifting every load that follows it."""
    for index in data.receiving.loads[places_of(data.receiving, destination)]:
        if plan.sort_table[destination][terminal].loads == 0:
            return
        rides = plan.rides[index]
        for position in range(count_rides(rides)):
            if rides[position].start == terminal:
                lift(data, plan, index)
                break


@kernel_helper
def lift_rows(data: TripData, plan: TripPlan, first: int, number: int) -> None:
    """Free the rows by which the lifted loads, from the `first` on, boarded a trip."""
    for index in plan.lifted[first : plan.tally[0].lifted]:
        rides, position = plan.saved_rides[index], 0
        while rides[position].trip != number:
            position += 1
        lift_row(data, plan, wide(rides[position].start), data.loads[index].destination)


@kernel_helper
def order_heaviest_first(plan: TripPlan) -> None:
    lifted, count = plan.lifted, plan.tally[0].lifted
    if count * count > 4 * len(lifted):
        count = 0
        for index in range(len(lifted)):
            if plan.is_lifted[index]:
                lifted[count] = index
                count += 1
        return
    for position in range(1, count):
        index = lifted[position]
        while position > 0 and lifted[position - 1] > index:
            lifted[position] = lifted[position - 1]
            position -= 1
        lifted[position] = index


@kernel_helper
def reject(data: TripData, plan: TripPlan) -> None:
    tally = plan.tally[0]
    for index in plan.lifted[: tally.lifted]:
        _enter(data, plan, index, REMOVE)
        copy_rides(plan.saved_rides[index], plan.rides[index])
        plan.late[index] = plan.saved_late[index]
    for index in plan.lifted[: tally.lifted]:
        _enter(data, plan, index, ADD)
    for position in range(tally.touched):
        number, saved = plan.journal[position], plan.saved_trips[position]
        if plan.trips[number].key == saved.key and has_same_calls(plan.trips[number], saved):
            copy_record(saved, plan.trips[number])
        else:
            _unlist_calls(plan, number)
            copy_record(saved, plan.trips[number])
            _list_calls(plan, number)
    end_trial(plan)


@kernel_inlined
def has_same_calls(one: TripState, other: TripState) -> bool:
    for call in range(one.count):
        if one.calls[call] != other.calls[call]:
            return False
    return one.count == other.count


@kernel_inlined
def end_trial(plan: TripPlan) -> None:
    """On its own, this accepts the trial."""
    tally = plan.tally[0]
    for number in plan.journal[: tally.touched]:
        plan.places[number].touched = False
    for index in plan.lifted[: tally.lifted]:
        plan.is_lifted[index] = False
    tally.change, tally.handling, tally.docking, tally.lifted, tally.touched = 0.0, 0.0, 0.0, 0, 0
