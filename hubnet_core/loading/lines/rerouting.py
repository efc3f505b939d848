"""Sending freight another way over the trips as they are: after lines change, or to ease an overload."""

from hubnet_core.compiled import Random, below, kernel_helper, kernel_inlined, uniform
from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.lines.picking import needy_trip, some_load
from hubnet_core.loading.lines.riding import ride
from hubnet_core.loading.lines.schedule import Ride, Schedule, TripState
from hubnet_core.loading.lines.seeker import Seeker
from hubnet_core.loading.lines.terms import Terms, room_per_km
from hubnet_core.loading.lines.trials import (
    call_at,
    count_rides,
    drop_idle_calls,
    excess,
    lift,
    lift_row,
    lift_rows,
    load_of,
    order_heaviest_first,
    overload_of,
)

_ROW_CHANCE = 0.7
_EASING_CHANCE = 0.5
"""That a move starts from an overloaded trip."""
_MOST_ROOM_SHARE = 0.35
"""A move charges its loads a random share of what their room costs in a full vehicle."""
_LIKELY_HANDLING = 0.7
"""The share of their earlier handling that the loads still to be placed are expected to pay again."""


@kernel_inlined
def frees_rows(schedule: Schedule, random: Random) -> bool:
    """Whether a move also lifts the loads that share a sort table's row with those that it must lift."""
    return len(schedule.sort_table) > 0 and uniform(random) < _ROW_CHANCE


@kernel_helper
def reroute(terms: Terms, schedule: Schedule, seeker: Seeker, allowance: float) -> bool:
    """Make a trial in which a few loads move. False if it would most likely add more than `allowance`."""
    random = seeker.random
    number, lifts_rows = needy_trip(schedule, random, _EASING_CHANCE), frees_rows(schedule, random)
    if schedule.trips[number].overload > 0:
        lift_overload(terms, schedule, random, number, uniform(random) ** 5, lifts_rows)
    if schedule.tally[0].lifted == 0 or uniform(random) < 0.5:
        index = some_load(terms, schedule, random, uniform(random) ** 2)
        rides = schedule.rides[index]
        if rides[0].trip != END:
            position = below(random, count_rides(rides))
            start = wide(rides[position].start)
            lift(terms, schedule, index)
            if lifts_rows:
                lift_row(terms, schedule, start, terms.loads[index].destination)
    return place_lifted(terms, schedule, seeker, allowance)


@kernel_helper
def lift_overload(
    terms: Terms, schedule: Schedule, random: Random, number: int, share: float, lifts_rows: bool
) -> None:
    """Lift about a share of the loads on a trip's overloaded legs."""
    trip, width, first = schedule.trips[number], schedule.rides.shape[1], schedule.tally[0].lifted
    legs = _overloaded_legs(terms, trip)
    link = schedule.places[number].first_ride if legs else END
    while link != END:
        index = load_of(schedule, link)
        aboard, link = schedule.rides[index][link - index * width], schedule.ride_links[link].after
        if legs & _legs_of(trip, aboard) and uniform(random) < share:
            lift(terms, schedule, index)
    if lifts_rows:
        lift_rows(terms, schedule, first, number)


@kernel_inlined
def _overloaded_legs(terms: Terms, trip: TripState) -> int:
    """As bits."""
    legs = 0
    for call in range(1, trip.count):
        legs |= int(excess(terms, trip.kind, trip.kg[call], trip.m3[call]) > 0) << call
    return legs


@kernel_inlined
def _legs_of(trip: TripState, aboard: Ride) -> int:
    return (2 << call_at(trip, aboard.end)) - (2 << call_at(trip, aboard.start))


@kernel_helper
def place_lifted(terms: Terms, schedule: Schedule, seeker: Seeker, allowance: float) -> bool:
    """Heaviest first. Gives up once handling and overloads have most likely added more than `allowance`."""
    tally, quest = schedule.tally[0], seeker.quest[0]
    order_heaviest_first(schedule)
    room_share = _MOST_ROOM_SHARE * uniform(seeker.random)
    left = allowance - _added(terms, schedule) + _LIKELY_HANDLING * tally.handling
    for index in schedule.lifted[: tally.lifted]:
        load, quest.room_charge = terms.loads[index], room_share * room_per_km(terms, index)
        left += _LIKELY_HANDLING * load.handling * (count_rides(schedule.saved_rides[index]) - 1)
        # No plan pays for room, and the load may be paying for a change already.
        slack = 3 * quest.room_charge * terms.km_to[load.destination, load.origin] + 3 * quest.change_cost
        left -= ride(terms, schedule, seeker, index, max(left, 0.0) + slack + 1e-9)
        if left < -3 * quest.change_cost * tally.lifted - 1e-9:
            return False
    for position in range(tally.touched):
        drop_idle_calls(terms, schedule, schedule.journal[position])
    return True


@kernel_helper
def _added(terms: Terms, schedule: Schedule) -> float:
    """What the trial has added so far, in handling and charges for overloads."""
    overload = 0.0
    for position in range(schedule.tally[0].touched):
        trip = schedule.trips[schedule.journal[position]]
        overload += overload_of(terms, trip, trip.kind) - schedule.saved_trips[position].overload
    return schedule.tally[0].handling + schedule.tally[0].overload_charge * overload
