"""From a sheet of lines and the day's loads to the state that the kernels work on."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate, combinations, pairwise

import numpy as np
from scipy.sparse import csgraph

from hubnet_core.loading.days import RideDays
from hubnet_core.loading.given.state import (
    ALLOWED_LATE,
    FAULT,
    FIRST_STRAIN,
    USUAL,
    Call,
    Carrying,
    Freight,
    Journey,
    Label,
    Stay,
    Terms,
)
from hubnet_core.loading.graph import END
from hubnet_core.loading.loads import Load, is_full, splitting_fleet
from hubnet_core.loading.packing import UNLIMITED
from hubnet_core.loading.paths.limits import KM_SLACK
from hubnet_core.loading.paths.rules import next_table
from hubnet_core.loading.plan import Line, LoadKey, LoadSettings
from hubnet_core.network import Floats, NextStop
from hubnet_core.system.compiled import Records, new_random, records
from hubnet_core.timetable import DAY

_MOST_RIDES, _LABELS_PER_TERMINAL = 12, 24


def new_state(
    vehicles: Sequence[Line],
    loads: Sequence[Load],
    days: RideDays,
    settings: LoadSettings,
    hubs: Collection[str],
    routing: Mapping[tuple[str, str], NextStop],
    unchanged: Collection[int],
) -> Carrying:
    """The loads that `vehicles` have aboard start on them. Those at `unchanged` ran just so."""
    network, terms, calls = days.network, records(Terms, 1), _calls(vehicles, days, unchanged)
    size, most = len(network.ids), settings.max_transfers
    terms["day"], terms["most_rides"] = DAY if days.clock else 1, size if most is None else most + 1
    terms["late_cost"] = FAULT if settings.late_cost is None else ALLOWED_LATE
    leaving = np.flatnonzero(np.arange(len(calls)) + 1 < calls["end"])
    leaving = leaving[np.argsort(calls["terminal"][leaving], kind="stable")]
    state = Carrying(
        terms=terms,
        calls=calls,
        first_leaving=np.searchsorted(calls["terminal"][leaving], np.arange(size + 1)).astype(np.int64),
        leaving=leaving,
        sort=days.clock.sort if days.clock else np.zeros(size, np.int64),
        is_transfer_point=np.array([settings.transfer_at == "any" or each in hubs for each in network.ids]),
        rides_to=_fewest_rides(vehicles, network.positions).astype(np.float32, order="C"),
        routed=next_table(network, [row[:3] for row in routing.values()]),
        rows=np.zeros((size * settings.one_next_stop, size, 2), np.int32),
        loads=_freight(loads, days, settings, routing),
        journeys=records(Journey, USUAL + 1, len(loads)),
        stays=records(Stay, USUAL + 1, len(loads), min(size, _MOST_RIDES)),
        labels=records(Label, _LABELS_PER_TERMINAL * size),
        latest=np.full(size, END, np.int64),
        lifted=np.zeros(len(loads), np.int64),
        is_lifted=np.zeros(len(loads), bool),
        random=new_random(0),
    )
    _note_usual(state, vehicles, [(network.ids[a], network.ids[b], part) for a, b, part, *_ in loads])
    return state


def _calls(vehicles: Sequence[Line], days: RideDays, unchanged: Collection[int]) -> Records[Call]:
    network, clock, rows = days.network, days.clock, list[tuple[object, ...]]()
    for number, line in enumerate(vehicles):
        kind, gap = network.fleet[line.vehicle_type], line.listed.gap if line.listed else 1
        places = [network.positions[call] for call in line.calls]
        if clock:
            starts, ends = zip(*clock.times(line.calls, line.departs or 0), strict=True)
            leaves, arrives = [*starts, 0], [0, *ends]
        else:
            leaves, arrives = [0] * len(places), days.arrivals(line.calls)
        span, is_timed = (len(rows), len(rows) + len(places)), bool(clock) and line.departs is not None
        room = kind.capacity_kg / gap, (kind.capacity_m3 or UNLIMITED) / gap
        kms, wait = (
            accumulate(map(network.km.item, pairwise(places)), initial=0.0),
            (gap - 1) * (DAY if clock else 1),
        )
        rows += [
            (
                place,
                *span,
                start,
                end,
                is_timed,
                wait,
                km,
                *room,
                0.0,
                0.0,
                FIRST_STRAIN,
                number not in unchanged,
                False,
            )
            for place, start, end, km in zip(places, leaves, arrives, kms, strict=True)
        ]
    calls = records(Call, len(rows))
    calls[:] = rows
    return calls


def _fewest_rides(vehicles: Sequence[Line], place: Mapping[str, int]) -> Floats:
    is_ride = np.zeros((len(place), len(place)))
    for calls in {line.calls for line in vehicles}:
        for start, end in combinations(calls, 2):
            is_ride[place[end], place[start]] = 1
    return csgraph.shortest_path(is_ride, method="D", unweighted=True)


def _freight(
    loads: Sequence[Load], days: RideDays, settings: LoadSettings, routing: Mapping[tuple[str, str], NextStop]
) -> Records[Freight]:
    network, table, ids = days.network, records(Freight, len(loads)), days.network.ids
    table["origin"], table["destination"], _, table["kg"], table["m3"] = np.reshape(loads, (-1, 5)).T
    if not any(kind.capacity_m3 for kind in network.fleet.types):
        table["m3"] = 0.0
    pairs, largest = (table["origin"], table["destination"]), splitting_fleet(network.fleet, settings).largest
    table["weight"], table["due"], table["strain"] = table["kg"] + 1, days.promised[pairs], FIRST_STRAIN
    if days.clock:
        table["ready"], table["due"] = days.clock.ready[pairs[0]], days.clock.due(pairs[1], table["due"])
    table["max_km"] = settings.max_detour * network.km[pairs] + KM_SLACK if settings.max_detour else np.inf
    following = {pair: row.full_vehicles for pair, row in routing.items()}
    table["is_exempt"] = [
        is_full(largest, kg, m3) and part > following.get((ids[origin], ids[destination]), 0)
        for origin, destination, part, kg, m3 in loads
    ]
    return table


def _note_usual(state: Carrying, vehicles: Sequence[Line], keys: Sequence[LoadKey]) -> None:
    leaving: dict[LoadKey, dict[str, tuple[str, int, int]]] = defaultdict(dict)
    for line, first in zip(vehicles, accumulate((len(e.calls) for e in vehicles), initial=0), strict=False):
        for key, on, off in line.loads:
            leaving[key][line.calls[on]] = line.calls[off], first + on, first + off
    stays, counts = np.asarray(state.stays)[USUAL], np.asarray(state.journeys)[USUAL]["rides"]
    for index, key in enumerate(keys if leaving else ()):
        here, rides = key[0], []
        while (ride := leaving[key].pop(here, None)) is not None:
            here = ride[0]
            rides.append(ride[1:])
        if here == key[1] and len(rides) <= stays.shape[1]:
            stays[index, : len(rides)], counts[index] = rides, len(rides)
