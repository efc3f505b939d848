"""Trial changes to a schedule that are cheap to take back.

A trial lifts some loads, places them again, and ends in `end_trial` or `reject`. Lifting a load drops the
calls that nobody else uses, and placing one may add calls.
"""

import numpy as np

from hubnet_core.compiled import Records, kernel_helper, kernel_inlined
from hubnet_core.loading.graph import ADD, END, REMOVE, LoadRecord, wide
from hubnet_core.loading.lines.schedule import MOST_CALLS, Link, Ride, Schedule, TripState
from hubnet_core.loading.lines.terms import Terms, trip_price


@kernel_inlined
def load_of(schedule: Schedule, ride: int) -> int:
    return int(np.int64(np.uint32(ride) // np.uint32(schedule.rides.shape[1])))


@kernel_inlined
def count_rides(rides: Records[Ride]) -> int:
    count = 0
    while rides[count].trip != END:
        count += 1
    return count


@kernel_inlined
def call_at(trip: TripState, terminal: int) -> int:
    """The trip must call there."""
    call = 0
    while trip.calls[call] != terminal:
        call += 1
    return call


@kernel_inlined
def calls_at(trip: TripState, terminal: int) -> bool:
    for call in range(trip.count):  # noqa: SIM110
        if trip.calls[call] == terminal:
            return True
    return False


@kernel_inlined
def detour(terms: Terms, before: int, terminal: int, after: int) -> float:
    """The km that a call adds between two others, of which one may be END."""
    if before == END or after == END:
        return float(terms.km[terminal, after] if before == END else terms.km[before, terminal])
    return float(terms.km[before, terminal] + terms.km[terminal, after] - terms.km[before, after])


@kernel_inlined
def neighbours(trip: TripState, leg: int) -> tuple[int, int]:
    """The ends of the leg that leads to a call. END stands before the first and after the last."""
    before = END if leg == 0 else wide(trip.calls[leg - 1])
    return before, END if leg == trip.count else wide(trip.calls[leg])


@kernel_inlined
def is_sorted(schedule: Schedule, load: LoadRecord, is_direct: bool, start: int, end: int) -> bool:
    """Whether a ride agrees with the sort table."""
    if len(schedule.sort_table) == 0 or (load.is_full and is_direct):
        return True
    row = schedule.sort_table[load.destination][start]
    return bool(row.loads == 0 or row.next == end)


@kernel_inlined
def leg_key(start: int, end: int) -> int:
    """A trip's key is the sum of its legs', which tell their order since no terminal comes twice."""
    return ((start * 48_271 + 11) % 1_000_003 + 1) * ((end * 69_621 + 7) % 1_000_033 + 1)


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


@kernel_inlined
def _list_calls(schedule: Schedule, number: int) -> None:
    trip, firsts = schedule.trips[number], schedule.first_calls
    for call in range(trip.count):
        terminal = trip.calls[call]
        firsts[terminal] = _chain(schedule.call_links, firsts[terminal], number * MOST_CALLS + call)
    if trip.count > 0:
        _move_to(schedule, number, schedule.tally[0].trips)
        schedule.tally[0].trips += 1


@kernel_inlined
def _unlist_calls(schedule: Schedule, number: int) -> None:
    trip, firsts = schedule.trips[number], schedule.first_calls
    for call in range(trip.count):
        terminal = trip.calls[call]
        firsts[terminal] = _unchain(schedule.call_links, firsts[terminal], number * MOST_CALLS + call)
    if trip.count > 0:
        schedule.tally[0].trips -= 1
        _move_to(schedule, number, schedule.tally[0].trips)


@kernel_inlined
def _move_to(schedule: Schedule, number: int, position: int) -> None:
    other, old = schedule.in_use[position], schedule.places[number].position
    schedule.in_use[old], schedule.in_use[position] = other, number
    schedule.places[other].position, schedule.places[number].position = old, position


@kernel_inlined
def touch(schedule: Schedule, number: int) -> TripState:
    """The trip, after saving it for `reject`."""
    tally = schedule.tally[0]
    if not schedule.places[number].touched:
        schedule.places[number].touched = True
        schedule.journal[tally.touched] = number
        schedule.saved_trips[tally.touched] = schedule.trips[number]
        tally.touched += 1
    return schedule.trips[number]


@kernel_inlined
def cheapest_type(
    terms: Terms, schedule: Schedule, peaks: tuple[float, float], calls: int, km: float, ends: tuple[int, int]
) -> tuple[float, int]:
    """The least guide price of a trip that holds so many kg and m3, and its type; infinite if none does."""
    best, best_kind = np.inf, 0
    for kind in range(len(terms.types)):
        if peaks[0] <= terms.types[kind].kg and peaks[1] <= terms.types[kind].m3:
            price = trip_price(terms, kind, calls, km, ends[0], ends[1])
            price += schedule.returns[kind, ends[1]] - schedule.returns[kind, ends[0]]
            if price < best:
                best, best_kind = price, kind
    return best, best_kind


@kernel_helper
def reprice(terms: Terms, schedule: Schedule, number: int) -> None:
    """Give a touched trip its cheapest type, and bring the figures that follow from its calls up to date."""
    trip, before = schedule.trips[number], schedule.trips[number].guide
    trip.km, trip.peak_kg, trip.peak_m3, trip.key = 0.0, trip.least_kg, trip.least_m3, 0
    for call in range(1, trip.count):
        trip.km += terms.km[trip.calls[call - 1], trip.calls[call]]
        trip.peak_kg, trip.peak_m3 = max(trip.peak_kg, trip.kg[call]), max(trip.peak_m3, trip.m3[call])
        trip.key += leg_key(trip.calls[call - 1], trip.calls[call])
    trip.guide = trip.price = 0.0
    if trip.count > 0:
        ends = wide(trip.calls[0]), wide(trip.calls[trip.count - 1])
        peaks = trip.peak_kg, trip.peak_m3
        trip.guide, trip.kind = cheapest_type(terms, schedule, peaks, trip.count, trip.km, ends)
        trip.price = trip_price(terms, trip.kind, trip.count, trip.km, ends[0], ends[1])
    schedule.tally[0].change += trip.guide - before


@kernel_helper
def try_type(terms: Terms, schedule: Schedule, number: int, kind: int) -> None:
    """Give a trip that type, unless it is END or too small."""
    trip = schedule.trips[number]
    if (
        kind != END
        and trip.count > 0
        and trip.peak_kg <= terms.types[kind].kg
        and trip.peak_m3 <= terms.types[kind].m3
    ):
        touch(schedule, number)
        first, last = wide(trip.calls[0]), wide(trip.calls[trip.count - 1])
        trip.kind, trip.price = kind, trip_price(terms, kind, trip.count, trip.km, first, last)
        trip.guide = trip.price + schedule.returns[kind, last] - schedule.returns[kind, first]


@kernel_helper
def add_call(schedule: Schedule, number: int, call: int, terminal: int) -> None:
    """To a touched trip, which needs repricing then. Its freight stays aboard."""
    trip = schedule.trips[number]
    _unlist_calls(schedule, number)
    for later in range(trip.count, call, -1):
        trip.calls[later], trip.users[later] = trip.calls[later - 1], trip.users[later - 1]
        trip.kg[later], trip.m3[later] = trip.kg[later - 1], trip.m3[later - 1]
    trip.calls[call], trip.users[call] = terminal, 0
    trip.count += 1
    _list_calls(schedule, number)


@kernel_helper
def drop_idle_calls(terms: Terms, schedule: Schedule, number: int) -> None:
    """From a touched trip, which is then repriced. A stop stays if no road leads past it."""
    trip, call = schedule.trips[number], 0
    while call < trip.count:
        is_end = call == 0 or call == trip.count - 1
        if trip.users[call] == 0 and (
            is_end or terms.km[trip.calls[call - 1], trip.calls[call + 1]] < np.inf
        ):
            _unlist_calls(schedule, number)
            trip.count -= 1
            for later in range(call, trip.count + 1):
                trip.calls[later], trip.users[later] = trip.calls[later + 1], trip.users[later + 1]
                trip.kg[later], trip.m3[later] = trip.kg[later + 1], trip.m3[later + 1]
            _list_calls(schedule, number)
            call = max(call - 1, 0)
        else:
            call += 1
    if trip.count == 0:
        trip.least_kg = trip.least_m3 = 0.0
    reprice(terms, schedule, number)


@kernel_inlined
def spare_trip(schedule: Schedule) -> int:
    """The number of a trip that is not in use, and that this trial has now touched."""
    number = schedule.in_use[schedule.tally[0].trips]
    touch(schedule, number)
    return int(number)


@kernel_helper
def _enter(terms: Terms, schedule: Schedule, index: int, sign: int) -> None:
    """Add a load's rides to their trips' chains and to the sort table (sign 1), or take them out (-1)."""
    rides, load = schedule.rides[index], terms.loads[index]
    count = count_rides(rides)
    for position in range(count):
        ride, link = rides[position], index * schedule.rides.shape[1] + position
        place = schedule.places[ride.trip]
        if sign > 0:
            place.first_ride = _chain(schedule.ride_links, place.first_ride, link)
        else:
            place.first_ride = _unchain(schedule.ride_links, place.first_ride, link)
        if len(schedule.sort_table) > 0 and not (load.is_full and count == 1):
            row = schedule.sort_table[load.destination][ride.start]
            row.next = ride.end
            row.loads += sign


@kernel_helper
def carry(terms: Terms, schedule: Schedule, index: int, sign: int) -> None:
    """Put a load on the trips of its rides (sign 1), or take it off (-1). They need repricing then."""
    rides, load = schedule.rides[index], terms.loads[index]
    count = count_rides(rides)
    for position in range(count):
        trip = touch(schedule, wide(rides[position].trip))
        on, off = call_at(trip, rides[position].start), call_at(trip, rides[position].end)
        trip.users[on] += sign
        trip.users[off] += sign
        for call in range(on + 1, off + 1):
            trip.kg[call] += sign * load.kg
            trip.m3[call] += sign * load.m3
    _enter(terms, schedule, index, sign)
    handling = sign * load.handling * max(count - 1, 0)
    schedule.tally[0].handling += handling
    schedule.tally[0].change += handling


@kernel_inlined
def copy_rides(source: Records[Ride], target: Records[Ride]) -> None:
    for position in range(count_rides(source) + 1):
        target[position] = source[position]


@kernel_helper
def lift(terms: Terms, schedule: Schedule, index: int) -> None:
    """Take a load off its trips. They keep their calls until `drop_idle_calls`."""
    if not schedule.is_lifted[index]:
        tally = schedule.tally[0]
        schedule.is_lifted[index], schedule.lifted[tally.lifted] = True, index
        tally.lifted += 1
        copy_rides(schedule.rides[index], schedule.saved_rides[index])
        carry(terms, schedule, index, REMOVE)
        schedule.rides[index][0].trip = END


@kernel_helper
def reject(terms: Terms, schedule: Schedule) -> None:
    tally = schedule.tally[0]
    for index in schedule.lifted[: tally.lifted]:
        _enter(terms, schedule, index, REMOVE)
        copy_rides(schedule.saved_rides[index], schedule.rides[index])
    for index in schedule.lifted[: tally.lifted]:
        _enter(terms, schedule, index, ADD)
    for position in range(tally.touched):
        number, saved = schedule.journal[position], schedule.saved_trips[position]
        if schedule.trips[number].key == saved.key and has_same_calls(schedule.trips[number], saved):
            schedule.trips[number] = saved
        else:
            _unlist_calls(schedule, number)
            schedule.trips[number] = saved
            _list_calls(schedule, number)
    end_trial(schedule)


@kernel_inlined
def has_same_calls(one: TripState, other: TripState) -> bool:
    for call in range(one.count):
        if one.calls[call] != other.calls[call]:
            return False
    return one.count == other.count


@kernel_inlined
def end_trial(schedule: Schedule) -> None:
    """On its own, this accepts the trial."""
    tally = schedule.tally[0]
    for number in schedule.journal[: tally.touched]:
        schedule.places[number].touched = False
    for index in schedule.lifted[: tally.lifted]:
        schedule.is_lifted[index] = False
    tally.change, tally.handling, tally.lifted, tally.touched = 0.0, 0.0, 0, 0
