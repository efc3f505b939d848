"""The day's freight on a sheet of lines."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.costs import why_unpriced
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.departures import Parcel, with_times
from hubnet_core.loading.given.building import new_state
from hubnet_core.loading.given.easing import carry_all
from hubnet_core.loading.given.state import BEST, Carrying
from hubnet_core.loading.loads import split_loads, splitting_fleet
from hubnet_core.loading.plan import Line, LoadKey, LoadSettings
from hubnet_core.network import Demand, Network, NextStop, PairDays
from hubnet_core.timetable import WORKING_DAYS, ScheduledLine

THOROUGH, QUICK = 20_000, 1_500
"""How many moves may find nothing better: for a sheet that is new, and after an edit."""
_FULL_SIZE, _LEAST_SHARE = 1_000, 0.05
"""With more loads than this a move takes longer, and there are fewer of them."""
_MOVES_PER_PATIENCE, _TIMING_ROUNDS = 6, 3


class Carried(NamedTuple):
    trips: tuple[Line, ...]
    """One for each vehicle, in the order of the sheet. Under the clock, each has a time."""
    days: Mapping[LoadKey, int]
    """Of the loads that have a way."""


def carry_on(
    sheet: Sequence[ScheduledLine],
    network: Network,
    demand: Demand,
    settings: LoadSettings,
    hubs: Collection[str],
    routing: Iterable[NextStop] = (),
    start: Sequence[Line] = (),
    patience: int = THOROUGH,
    excused: Iterable[PairDays] = (),
) -> Carried:
    """Freight follows `routing` and the kept routes. Otherwise it stays as on `start` where that is as good.

    The `excused` pairs may take so many days, whatever their promise. The answer is the same every time.
    """
    for line in sheet:
        fault = line.fault or why_unpriced(network, line.vehicle_type, line.calls)
        require(not fault, Message("Line {line} cannot be priced. {fault}", line=line.label, fault=fault))
    rows = {row[:2]: row for row in (*routing, *(NextStop(*row) for row in settings.kept_routes))}
    loads = split_loads(demand, splitting_fleet(network.fleet, settings))
    loads.sort(key=lambda load: (-load.weight_kg, -load.volume_m3))
    days, keys = (
        RideDays(network, settings),
        [(network.ids[a], network.ids[b], part) for a, b, part, *_ in loads],
    )
    for origin, destination, count in excused:
        pair = network.positions[origin], network.positions[destination]
        days.promised[pair] = max(days.promised[pair], count)
    patience = int(patience * np.clip(_FULL_SIZE / max(len(loads), 1), _LEAST_SHARE, 1))
    row_of = [number for number, line in enumerate(sheet) for _ in range(line.vehicles)]
    untimed = {at for at, number in enumerate(row_of) if sheet[number].departs is None and settings.clock}
    trips, unchanged = _vehicles([sheet[number] for number in row_of], start, settings.clock)
    for rounds_left in range(_TIMING_ROUNDS if untimed else 0, -1, -1):
        state = new_state(trips, loads, days, settings, hubs, rows, unchanged)
        carry_all(state, patience, _MOVES_PER_PATIENCE * patience)
        trips = _loaded(trips, keys, state)
        if rounds_left and days.clock:
            parcels = {
                key: Parcel(e.weight_kg, days.promised[e[:2]]) for key, e in zip(keys, loads, strict=True)
            }
            before, trips = trips, with_times(trips, parcels, network, days.clock, untimed, row_of)
            if trips == before:
                break
    return Carried(tuple(trips), _days(state, keys, days))


def _vehicles(
    rows: Sequence[ScheduledLine], start: Sequence[Line], has_clock: bool
) -> tuple[list[Line], set[int]]:
    """Each takes over the loads of the most similar trip of `start`, as far as it still makes their calls.

    With them come the places of those that run just as they did.
    """
    trips = [Line(row.vehicle_type, row.calls, (), row.departs if has_clock else None, row) for row in rows]
    waiting, left, unchanged = set(range(len(trips))), list(start), set[int]()
    for likeness in (_as_run, _name, _calls):
        alike = defaultdict(list)
        for at in sorted(waiting, reverse=True):
            alike[likeness(trips[at])].append(at)
        unmatched = []
        for old in left:
            if likeness(old) and (found := alike[likeness(old)]):
                waiting.remove(at := found.pop())
                trips[at] = _taking_over(trips[at], old)
                unchanged |= {at} if likeness is _as_run else set()
            else:
                unmatched.append(old)
        left = unmatched
    return trips, unchanged


def _as_run(trip: Line) -> object:
    return trip.calls, trip.vehicle_type, trip.departs, trip.listed.weekdays if trip.listed else WORKING_DAYS


def _name(trip: Line) -> object:
    return trip.listed and trip.listed.name


def _calls(trip: Line) -> object:
    return trip.calls


def _taking_over(new: Line, old: Line) -> Line:
    place = {call: number for number, call in enumerate(new.calls)}
    rides = ((key, place.get(old.calls[on], -1), place.get(old.calls[off], -1)) for key, on, off in old.loads)
    return new._replace(loads=tuple(ride for ride in rides if 0 <= ride[1] < ride[2]))


def _loaded(trips: Sequence[Line], keys: Sequence[LoadKey], state: Carrying) -> list[Line]:
    stays, counts = np.asarray(state.stays)[BEST], np.asarray(state.journeys)[BEST]["rides"]
    loads, rides = np.nonzero(np.arange(stays.shape[1]) < counts[:, None])
    on, off = stays["on"][loads, rides], stays["off"][loads, rides]
    first, aboard = state.calls["first"][on], defaultdict(list)
    for index, vehicle, *span in np.column_stack([loads, first, on - first, off - first]).tolist():
        aboard[vehicle].append((keys[index], *span))
    firsts = np.unique(state.calls["first"]).tolist()
    return [trip._replace(loads=tuple(aboard[at])) for trip, at in zip(trips, firsts, strict=True)]


def _days(state: Carrying, keys: Sequence[LoadKey], days: RideDays) -> dict[LoadKey, int]:
    journeys = np.asarray(state.journeys)[BEST]
    taken = journeys["arrival"]
    if days.clock:
        taken = days.clock.delivery_days(state.loads["destination"], taken)
    rows = zip(keys, taken.tolist(), journeys["rides"].tolist(), strict=True)
    return {key: int(count) for key, count, rides in rows if rides}
