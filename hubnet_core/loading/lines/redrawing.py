"""A move that changes lines first, and lets the freight follow.

The drafts are priced, empty moves included, before any load is touched, which turns most down at once. Then
the loads that lose a ride, and some that gain one, are placed on the trips as they now are.
"""

import numpy as np

from hubnet_core.compiled import Random, kernel_helper, kernel_inlined, uniform
from hubnet_core.loading.graph import ADD, END, REMOVE, wide
from hubnet_core.loading.lines.drafts import Draft, Drafts, is_drafted, km_of, place_of
from hubnet_core.loading.lines.edits import draw_edits
from hubnet_core.loading.lines.rerouting import frees_rows, lift_overload, place_lifted
from hubnet_core.loading.lines.schedule import MOST_CALLS, MOST_DRAFTS, Schedule, TripState
from hubnet_core.loading.lines.seeker import Seeker
from hubnet_core.loading.lines.settling import add_vehicle, keeps_limits
from hubnet_core.loading.lines.terms import Terms, places_of, trip_price
from hubnet_core.loading.lines.trials import (
    call_at,
    calls_at,
    give_type,
    leg_key,
    lift,
    lift_row,
    lift_rows,
    load_of,
    set_calls,
    spare_trip,
    touch,
)
from hubnet_core.loading.returns.flows import Flows, end_trial, least_added, repair

_MOST_DRAWS = 60
_WARINESS = 3.0
"""Drafts that failed n times of late get one chance in 1 + this x n x n. Most that look cheap lack room."""
_FADING_MOVES_PER_TRIP, _FEWEST_FADING_MOVES = 125, 4_000
_HANDLING_SHARE = 0.03
"""Of the price of the trips that change: what less handling might make up for."""
_ATTRACTED, _MOST_DETOUR = 5, 1.7
"""About how many loads at each end of a new ride get a try, and how far out of their way it may lead."""
_EMPTYING_CHANCE = 0.3
"""That every load is lifted from an overloaded leg, and not only some."""


@kernel_helper
def redraw(
    terms: Terms, schedule: Schedule, seeker: Seeker, drafts: Drafts, flows: Flows, allowance: float
) -> bool:
    """Make a trial. False if it would most likely add more than `allowance`."""
    random, sheet = seeker.random, drafts.sheet[0]
    for _ in range(_MOST_DRAWS):
        draw_edits(terms, schedule, drafts, random)
        sheet.slot = _slot(schedule, drafts)
        if uniform(random) * (1 + _WARINESS * float(drafts.failures[sheet.slot]) ** 2) > 1:
            continue
        added = _price(terms, schedule, drafts, flows, allowance)
        if added < np.inf:
            drafts.failures[sheet.slot] += 1
            _apply(terms, schedule, drafts, random)
            return place_lifted(terms, schedule, seeker, allowance - added)
    return False


@kernel_inlined
def note_success(drafts: Drafts) -> None:
    drafts.failures[drafts.sheet[0].slot] = 0


@kernel_inlined
def fade_failures(drafts: Drafts, move: int, trips: int) -> None:
    """As the other lines change, what failed may work."""
    if move >= drafts.sheet[0].fades_at:
        drafts.sheet[0].fades_at = move + max(_FADING_MOVES_PER_TRIP * trips, _FEWEST_FADING_MOVES)
        for slot in range(len(drafts.failures)):
            drafts.failures[slot] /= 2


@kernel_inlined
def _slot(schedule: Schedule, drafts: Drafts) -> int:
    """Hashes what the drafts take away and what they add."""
    key = 0
    for position in range(drafts.sheet[0].count):
        draft = drafts.trips[position]
        for call in range(1, draft.count):
            key += leg_key(wide(draft.calls[call - 1]), wide(draft.calls[call])) * (2 * draft.kind + 3)
        if draft.number != END:
            key -= schedule.trips[draft.number].key * (2 * schedule.trips[draft.number].kind + 3)
    return (key ^ (key >> 20)) & (len(drafts.failures) - 1)


@kernel_helper
def _price(terms: Terms, schedule: Schedule, drafts: Drafts, flows: Flows, allowance: float) -> float:
    """What the drafts add for trips and empty moves. Infinite if they are not worth a trial."""
    added, least_empties, differs, counted = 0.0, 0.0, False, len(flows.km) > 0
    for position in range(drafts.sheet[0].count):
        draft = drafts.trips[position]
        if draft.count > terms.rules[0].most_calls or position == MOST_DRAFTS:
            return np.inf
        if draft.count < 2:
            draft.count = 0
        else:
            first, last = wide(draft.calls[0]), wide(draft.calls[draft.count - 1])
            added += trip_price(terms, draft.kind, draft.count, km_of(terms, draft), first, last)
            least_empties += least_added(flows, draft.kind, first, last) if counted else 0.0
        if draft.number == END:
            differs |= draft.count > 0
        else:
            trip = schedule.trips[draft.number]
            added, differs = added - trip.price, differs or not _is_same(draft, trip)
            first, last = wide(trip.calls[0]), wide(trip.calls[trip.count - 1])
            least_empties -= least_added(flows, trip.kind, first, last) if counted else 0.0
            allowance += (
                schedule.tally[0].overload_charge * trip.overload
                + _HANDLING_SHARE * trip.price / drafts.sheet[0].count
            )
    if not differs or added == np.inf or added + least_empties > allowance:
        return np.inf
    if _lacks_room(terms, schedule, drafts):
        return np.inf
    if counted:
        added += _empties(schedule, drafts, flows, allowance - added)
    return added if added <= allowance else np.inf


@kernel_inlined
def _is_same(draft: Draft, trip: TripState) -> bool:
    for call in range(draft.count):
        if draft.calls[call] != trip.calls[call]:
            return False
    return draft.count == trip.count and draft.kind == trip.kind


@kernel_inlined
def _empties(schedule: Schedule, drafts: Drafts, flows: Flows, most: float) -> float:
    added = 0.0
    for position in range(drafts.sheet[0].count):
        draft = drafts.trips[position]
        added += add_vehicle(flows, draft.kind, draft.calls[: draft.count], ADD)
        if draft.number != END:
            trip = schedule.trips[draft.number]
            added += add_vehicle(flows, trip.kind, trip.calls[: trip.count], REMOVE)
    if added <= most:
        added += repair(flows, most - added, False)
    end_trial(flows, False)
    return added


@kernel_inlined
def _lacks_room(terms: Terms, schedule: Schedule, drafts: Drafts) -> bool:
    for position in range(drafts.sheet[0].count):
        number = drafts.trips[position].number
        for call in range(0 if number == END else schedule.trips[number].count):
            if _is_short(terms, schedule, drafts, wide(schedule.trips[number].calls[call])):
                return True
    return False


@kernel_helper
def _is_short(terms: Terms, schedule: Schedule, drafts: Drafts, terminal: int) -> bool:
    """Whether the vehicles that would call at a terminal cannot hold its own freight, or take it anywhere."""
    sent, received = terms.sending.terminals[terminal], terms.receiving.terminals[terminal]
    kg_out, m3_out, kg_in, m3_in = sent.kg, sent.m3, received.kg, received.m3
    destinations, origins = sent.partners, received.partners
    position, link = 0, schedule.first_calls[terminal]
    while max(kg_out, m3_out, kg_in, m3_in) > 0 or max(destinations, origins) > 0:
        if position < drafts.sheet[0].count:
            draft, position = drafts.trips[position], position + 1
            call, calls, kind = place_of(draft, terminal), draft.calls[: draft.count], draft.kind
        elif link != END:
            trip = schedule.trips[link // MOST_CALLS]
            call = END if is_drafted(drafts, link // MOST_CALLS) else link % MOST_CALLS
            calls, kind, link = trip.calls[: trip.count], trip.kind, schedule.call_links[link].after
        else:
            return True
        room = terms.types[kind]
        if call != END and call < len(calls) - 1:
            kg_out, m3_out = kg_out - room.kg, m3_out - room.m3
        if call > 0:
            kg_in, m3_in = kg_in - room.kg, m3_in - room.m3
        for other in range(0 if call == END else len(calls)):
            reached = len(terms.km) if terms.is_transfer_point[calls[other]] else 1
            destinations, origins = (
                destinations - reached * (other > call),
                origins - reached * (other < call),
            )
    return False


@kernel_helper
def _apply(terms: Terms, schedule: Schedule, drafts: Drafts, random: Random) -> None:
    """Start a trial with the drafts' trips, and with the loads lifted that must or may go otherwise."""
    lifts_rows = frees_rows(schedule, random)
    most = 1 + int(_ATTRACTED * -np.log(1 - uniform(random)))
    for position in range(drafts.sheet[0].count):
        draft = drafts.trips[position]
        if draft.number != END:
            touch(schedule, draft.number)
            _lift_unserved(terms, schedule, draft, lifts_rows)
        _lift_attracted(terms, schedule, draft, most, lifts_rows)
    for position in range(drafts.sheet[0].count):
        draft = drafts.trips[position]
        if draft.count > 0:
            draft.number = spare_trip(schedule) if draft.number == END else draft.number
            set_calls(terms, schedule, draft.number, draft.calls[: draft.count])
    # Trips are dropped last, or a new one could be given a number that another draft still holds.
    for position in range(drafts.sheet[0].count):
        draft = drafts.trips[position]
        if draft.count == 0 and draft.number != END:
            set_calls(terms, schedule, draft.number, draft.calls[: draft.count])
    for position in range(drafts.sheet[0].count):
        draft = drafts.trips[position]
        if draft.count > 0:
            _lift_late(terms, schedule, draft.number, lifts_rows)
            give_type(terms, schedule, draft.number, draft.kind)
            share = 1.0 if uniform(random) < _EMPTYING_CHANCE else uniform(random)
            lift_overload(terms, schedule, random, draft.number, share, lifts_rows)


@kernel_inlined
def _lift_unserved(terms: Terms, schedule: Schedule, draft: Draft, lifts_rows: bool) -> None:
    link, width = schedule.places[draft.number].first_ride, schedule.rides.shape[1]
    first = schedule.tally[0].lifted
    while link != END:
        index = load_of(schedule, link)
        ride, link = schedule.rides[index][link - index * width], schedule.ride_links[link].after
        if not END < place_of(draft, ride.start) < place_of(draft, ride.end):
            lift(terms, schedule, index)
    if lifts_rows:
        lift_rows(terms, schedule, first, draft.number)


@kernel_inlined
def _lift_late(terms: Terms, schedule: Schedule, number: int, lifts_rows: bool) -> None:
    link, first = schedule.places[number].first_ride, schedule.tally[0].lifted
    while link != END:
        index, link = load_of(schedule, link), schedule.ride_links[link].after
        if not keeps_limits(terms, schedule, index):
            lift(terms, schedule, index)
    if lifts_rows:
        lift_rows(terms, schedule, first, number)


@kernel_inlined
def _lift_attracted(terms: Terms, schedule: Schedule, draft: Draft, most: int, lifts_rows: bool) -> None:
    """For each ride that the trip newly offers, the heaviest loads that could start or end with it."""
    for on in range(draft.count):
        for off in range(on + 1, draft.count):
            start, end = wide(draft.calls[on]), wide(draft.calls[off])
            if draft.number != END and _serves(schedule.trips[draft.number], start, end):
                continue
            sent = terms.sending.loads[places_of(terms.sending, start)]
            for place in range(len(sent)):
                destination = terms.loads[sent[place]].destination
                if destination == end or (
                    place < most
                    and terms.is_transfer_point[end]
                    and _is_on_the_way(terms, start, end, destination)
                ):
                    lift(terms, schedule, sent[place])
                    if lifts_rows:
                        lift_row(terms, schedule, start, destination)
            for index in terms.receiving.loads[places_of(terms.receiving, end)][
                : most if terms.is_transfer_point[start] else 0
            ]:
                if _is_on_the_way(terms, terms.loads[index].origin, start, end):
                    lift(terms, schedule, index)


@kernel_inlined
def _is_on_the_way(terms: Terms, start: int, point: int, end: int) -> bool:
    return terms.km_to[point, start] + terms.km_to[end, point] < _MOST_DETOUR * terms.km_to[end, start]


@kernel_inlined
def _serves(trip: TripState, start: int, end: int) -> bool:
    return calls_at(trip, start) and calls_at(trip, end) and call_at(trip, start) < call_at(trip, end)
