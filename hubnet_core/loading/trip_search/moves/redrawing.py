"""A move that changes lines first, and lets the freight follow.

The lines are priced, empty moves included, before any load is touched, which turns most down at once. Then
the loads that lose a ride, and some that gain one, are placed on the trips as they now are.
"""

import numpy as np

from hubnet_core.loading.graph import ADD, END, REMOVE, wide
from hubnet_core.loading.returns.flows import Flows, end_trial, least_added, repair
from hubnet_core.loading.trip_search.data import TripData, leg_key, places_of, trip_price
from hubnet_core.loading.trip_search.finder import RideFinder
from hubnet_core.loading.trip_search.moves.edits import draw_edits
from hubnet_core.loading.trip_search.moves.new_lines import NewLine, NewLines, has_line, km_of, place_of
from hubnet_core.loading.trip_search.moves.rerouting import frees_rows, lift_late, lift_overload, place_lifted
from hubnet_core.loading.trip_search.moves.retiming import likely_time
from hubnet_core.loading.trip_search.settling import add_vehicle
from hubnet_core.loading.trip_search.timing import refit
from hubnet_core.loading.trip_search.trials import (
    calls_at,
    give_type,
    lift,
    lift_row,
    lift_rows,
    set_calls,
    spare_trip,
    touch,
)
from hubnet_core.loading.trip_search.trip_plan import (
    MOST_CALLS,
    MOST_NEW_LINES,
    TripPlan,
    TripState,
    call_at,
    load_of,
)
from hubnet_core.system.compiled import Random, kernel_helper, kernel_inlined, uniform

_MOST_DRAWS = 60
_WARINESS = 3.0
"""Lines that failed n times of late get one chance in 1 + this x n x n. Most that look cheap lack room."""
_FADING_MOVES_PER_TRIP, _FEWEST_FADING_MOVES = 125, 4_000
_HANDLING_SHARE = 0.03
"""Of the price of the trips that change: what less handling might make up for."""
_ATTRACTED, _MOST_DETOUR = 5, 1.7
"""About how many loads at each end of a new ride get a try, and how far out of their way it may lead."""
_EMPTYING_CHANCE = 0.3
"""That every load is lifted from an overloaded leg, and not only some."""


@kernel_helper
def redraw(
    data: TripData, plan: TripPlan, finder: RideFinder, lines: NewLines, flows: Flows, allowance: float
) -> bool:
    """Make a trial. False if it would most likely add more than `allowance`."""
    random, sheet = finder.random, lines.sheet[0]
    for _ in range(_MOST_DRAWS):
        draw_edits(data, plan, lines, random)
        sheet.slot = _slot(plan, lines)
        if uniform(random) * (1 + _WARINESS * float(lines.failures[sheet.slot]) ** 2) > 1:
            continue
        added = _price(data, plan, lines, flows, allowance)
        if added < np.inf:
            lines.failures[sheet.slot] += 1
            _apply(data, plan, lines, random)
            return place_lifted(data, plan, finder, allowance - added)
    return False


@kernel_inlined
def note_success(lines: NewLines) -> None:
    lines.failures[lines.sheet[0].slot] = 0


@kernel_inlined
def fade_failures(lines: NewLines, move: int, trips: int) -> None:
    """As the other lines change, what failed may work."""
    if move >= lines.sheet[0].fades_at:
        lines.sheet[0].fades_at = move + max(_FADING_MOVES_PER_TRIP * trips, _FEWEST_FADING_MOVES)
        for slot in range(len(lines.failures)):
            lines.failures[slot] /= 2


@kernel_inlined
def _slot(plan: TripPlan, lines: NewLines) -> int:
    """Hashes what the new lines take away and what they add."""
    key = 0
    for position in range(lines.sheet[0].count):
        line = lines.trips[position]
        for call in range(1, line.count):
            key += leg_key(wide(line.calls[call - 1]), wide(line.calls[call])) * (2 * line.kind + 3)
        if line.number != END:
            key -= plan.trips[line.number].key * (2 * plan.trips[line.number].kind + 3)
    return (key ^ (key >> 20)) & (len(lines.failures) - 1)


@kernel_helper
def _price(data: TripData, plan: TripPlan, lines: NewLines, flows: Flows, allowance: float) -> float:
    """What the new lines add for trips and empty moves. Infinite if they are not worth a trial."""
    added, least_empties, differs, counted = 0.0, 0.0, False, len(flows.km) > 0
    for position in range(lines.sheet[0].count):
        line = lines.trips[position]
        if line.count > data.rules[0].most_calls or position == MOST_NEW_LINES:
            return np.inf
        if line.number != END and plan.trips[line.number].is_kept:
            if not _is_same(line, plan.trips[line.number]):
                return np.inf
            continue
        if line.count < 2:
            line.count = 0
        else:
            _fit_gates(data, line)
            first, last = wide(line.calls[0]), wide(line.calls[line.count - 1])
            added += trip_price(data, line.kind, line.count, km_of(data, line), first, last)
            least_empties += least_added(flows, line.kind, first, last) if counted else 0.0
        if line.number == END:
            differs |= line.count > 0
        else:
            trip = plan.trips[line.number]
            added, differs = added - trip.price, differs or not _is_same(line, trip)
            first, last = wide(trip.calls[0]), wide(trip.calls[trip.count - 1])
            least_empties -= least_added(flows, trip.kind, first, last) if counted else 0.0
            allowance += (
                plan.tally[0].overload_charge * trip.overload
                + _HANDLING_SHARE * trip.price / lines.sheet[0].count
            )
    if not differs or added == np.inf or added + least_empties > allowance:
        return np.inf
    if _lacks_room(data, plan, lines):
        return np.inf
    if counted:
        added += _empties(plan, lines, flows, allowance - added)
    return added if added <= allowance else np.inf


@kernel_inlined
def _fit_gates(data: TripData, line: NewLine) -> None:
    """A vehicle that is too large for one of its calls gives way to the largest that is not."""
    for call in range(line.count):
        gate = data.gates[line.calls[call]]
        for kind in range(len(data.types) if data.types[line.kind].kg > gate else 0):
            line.kind = kind if data.types[kind].kg == gate else line.kind


@kernel_inlined
def _is_same(line: NewLine, trip: TripState) -> bool:
    for call in range(line.count):
        if line.calls[call] != trip.calls[call]:
            return False
    return line.count == trip.count and line.kind == trip.kind


@kernel_inlined
def _empties(plan: TripPlan, lines: NewLines, flows: Flows, most: float) -> float:
    added = 0.0
    for position in range(lines.sheet[0].count):
        line = lines.trips[position]
        added += add_vehicle(flows, line.kind, line.calls[: line.count], ADD)
        if line.number != END:
            trip = plan.trips[line.number]
            added += add_vehicle(flows, trip.kind, trip.calls[: trip.count], REMOVE)
    if added <= most:
        added += repair(flows, most - added, False)
    end_trial(flows, False)
    return added


@kernel_inlined
def _lacks_room(data: TripData, plan: TripPlan, lines: NewLines) -> bool:
    for position in range(lines.sheet[0].count):
        number = lines.trips[position].number
        for call in range(0 if number == END else plan.trips[number].count):
            if _is_short(data, plan, lines, wide(plan.trips[number].calls[call])):
                return True
    return False


@kernel_helper
def _is_short(data: TripData, plan: TripPlan, lines: NewLines, terminal: int) -> bool:
    """Whether the vehicles that would call at a terminal cannot hold its own freight, or take it anywhere."""
    sent, received = data.sending.terminals[terminal], data.receiving.terminals[terminal]
    kg_out, m3_out, kg_in, m3_in = sent.kg, sent.m3, received.kg, received.m3
    destinations, origins = sent.partners, received.partners
    position, link = 0, plan.first_calls[terminal]
    while max(kg_out, m3_out, kg_in, m3_in) > 0 or max(destinations, origins) > 0:
        if position < lines.sheet[0].count:
            line, position = lines.trips[position], position + 1
            call, calls, kind = place_of(line, terminal), line.calls[: line.count], line.kind
        elif link != END:
            trip = plan.trips[link // MOST_CALLS]
            call = END if has_line(lines, link // MOST_CALLS) else link % MOST_CALLS
            calls, kind, link = trip.calls[: trip.count], trip.kind, plan.call_links[link].after
        else:
            return True
        room = data.types[kind]
        if call != END and call < len(calls) - 1:
            kg_out, m3_out = kg_out - room.kg, m3_out - room.m3
        if call > 0:
            kg_in, m3_in = kg_in - room.kg, m3_in - room.m3
        for other in range(0 if call == END else len(calls)):
            reached = len(data.km) if data.is_transfer_point[calls[other]] else 1
            destinations, origins = (
                destinations - reached * (other > call),
                origins - reached * (other < call),
            )
    return False


@kernel_helper
def _apply(data: TripData, plan: TripPlan, lines: NewLines, random: Random) -> None:
    """Start a trial with the new lines, and with the loads lifted that must or may go otherwise."""
    lifts_rows = frees_rows(plan, random)
    most = 1 + int(_ATTRACTED * -np.log(1 - uniform(random)))
    for position in range(lines.sheet[0].count):
        line = lines.trips[position]
        if line.number != END:
            touch(plan, line.number)
            _lift_unserved(data, plan, line, lifts_rows)
        _lift_attracted(data, plan, line, most, lifts_rows)
    for position in range(lines.sheet[0].count):
        line = lines.trips[position]
        if line.count > 0:
            line.number = spare_trip(plan) if line.number == END else line.number
            set_calls(data, plan, line.number, line.calls[: line.count])
    # Trips are dropped last, or a new one could be given a number that another line still holds.
    for position in range(lines.sheet[0].count):
        line = lines.trips[position]
        if line.count == 0 and line.number != END:
            set_calls(data, plan, line.number, line.calls[: line.count])
    for position in range(lines.sheet[0].count):
        line = lines.trips[position]
        if line.count > 0:
            if data.rules[0].has_clock:
                _give_time(data, plan, random, line.number)
            lift_late(data, plan, line.number, lifts_rows)
            give_type(data, plan, line.number, line.kind)
            share = 1.0 if uniform(random) < _EMPTYING_CHANCE else uniform(random)
            lift_overload(data, plan, random, line.number, share, lifts_rows)


@kernel_inlined
def _lift_unserved(data: TripData, plan: TripPlan, line: NewLine, lifts_rows: bool) -> None:
    link, width = plan.places[line.number].first_ride, plan.rides.shape[1]
    first = plan.tally[0].lifted
    while link != END:
        index = load_of(plan, link)
        ride, link = plan.rides[index][link - index * width], plan.ride_links[link].after
        if not END < place_of(line, ride.start) < place_of(line, ride.end):
            lift(data, plan, index)
    if lifts_rows:
        lift_rows(data, plan, first, line.number)


@kernel_inlined
def _give_time(data: TripData, plan: TripPlan, random: Random, number: int) -> None:
    """One that suits all aboard, if there is any. The loads still to be placed may move it."""
    trip = plan.trips[number]
    trip.is_redrawn = True
    if not trip.is_pinned:
        is_new = plan.places[number].first_ride == END
        wanted = likely_time(data, plan, random, trip) if is_new or uniform(random) < 0.5 else trip.departs
        if not refit(data, plan, number, wanted):
            trip.departs = wanted


@kernel_inlined
def _lift_attracted(data: TripData, plan: TripPlan, line: NewLine, most: int, lifts_rows: bool) -> None:
    """For each ride that the trip newly offers, the heaviest loads that could start or end with it."""
    for on in range(line.count):
        for off in range(on + 1, line.count):
            start, end = wide(line.calls[on]), wide(line.calls[off])
            if line.number != END and _serves(plan.trips[line.number], start, end):
                continue
            sent = data.sending.loads[places_of(data.sending, start)]
            for place in range(len(sent)):
                destination = data.loads[sent[place]].destination
                if destination == end or (
                    place < most
                    and data.is_transfer_point[end]
                    and _is_on_the_way(data, start, end, destination)
                ):
                    lift(data, plan, sent[place])
                    if lifts_rows:
                        lift_row(data, plan, start, destination)
            for index in data.receiving.loads[places_of(data.receiving, end)][
                : most if data.is_transfer_point[start] else 0
            ]:
                if _is_on_the_way(data, data.loads[index].origin, start, end):
                    lift(data, plan, index)


@kernel_inlined
def _is_on_the_way(data: TripData, start: int, point: int, end: int) -> bool:
    return data.km_to[point, start] + data.km_to[end, point] < _MOST_DETOUR * data.km_to[end, start]


@kernel_inlined
def _serves(trip: TripState, start: int, end: int) -> bool:
    return calls_at(trip, start) and calls_at(trip, end) and call_at(trip, start) < call_at(trip, end)
