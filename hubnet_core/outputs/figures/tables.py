"""Plans as tables, with the column names that are exported. Terminals appear by id.

Fill is by weight, as scripts expect it. With `binding` it is by weight or volume, as people read it.
A plan with stops adds columns: `line`, its `stops`, and the `passes` where a load stays aboard.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import pandas as pd

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.inputs.cells import join_path
from hubnet_core.loading.checking.service import Service
from hubnet_core.loading.plan import Empties, LoadPlan, Trip
from hubnet_core.network import Demand, Floats, Ints, Network, NextStop
from hubnet_core.outputs.figures.fill import fills_of_legs, has_volumes, leg_fills, mean_fill
from hubnet_core.outputs.figures.lines import calls_of, carried, trips_by_line, weight_of, with_passes
from hubnet_core.outputs.figures.times import marked_time
from hubnet_core.scenario import HubComparison
from hubnet_core.timetable import HOUR, time_text

_LANE_COLUMNS = ("from", "to", "km", "weight_kg", "fill", "cost", "volume_m3", "contracted_trips")
_TERMINAL_COLUMNS = ("departures", "arrivals", "sent_kg", "received_kg", "transferred_kg")
_STOP_COLUMNS = ("stops", "stopping", "line", "leg_fills")
FIXED_COLUMNS = (*_LANE_COLUMNS, "terminal", *_TERMINAL_COLUMNS, *_STOP_COLUMNS)
"""The columns that stand beside a count column per vehicle type."""
_CLASHES = re.compile(f"({'|'.join(FIXED_COLUMNS)})(_vehicles)*")
_LOAD_COLUMNS = ("origin", "destination", "part", "weight_kg")


def count_column(vehicle_type: str) -> str:
    """The column that counts a type: its name, with a suffix if that is another column's name."""
    return f"{vehicle_type}_vehicles" if _CLASHES.fullmatch(vehicle_type) else vehicle_type


def vehicle_names(plan: LoadPlan) -> list[str]:
    """A name for each of the plan's trips, which sorts as text."""
    digits = max(3, len(str(len(plan.trips))))
    return [f"V{number:0{digits}}" for number in range(1, len(plan.trips) + 1)]


def trips_by_lane(plan: LoadPlan) -> dict[tuple[str, str], list[Trip]]:
    """By their two ends. `lines.trips_by_line` tells trips with other stops apart."""
    lanes = defaultdict(list)
    for trip in plan.trips:
        lanes[trip.lane].append(trip)
    return dict(lanes)


def fill_of(plan: LoadPlan, trips: Sequence[Trip]) -> float:
    """Weight aboard over weight capacity. With stops, a vehicle's legs count by their km."""
    return mean_fill(plan, trips, binding=False)


def hub_flows(network: Network, demand: Demand, plan: HubPlan) -> Floats:
    """The kg from each hub's terminals to each hub's terminals, in the order of `plan.hubs`."""
    place = {hub: position for position, hub in enumerate(plan.hubs)}
    hub_of = dict(plan.allocation)
    cluster = np.array([place[hub_of[terminal]] for terminal in network.ids])
    flows = np.zeros((len(place), len(place)))
    np.add.at(flows, (cluster[demand.origin], cluster[demand.destination]), demand.weight_kg)
    return flows


def allocation(plan: HubPlan) -> pd.DataFrame:
    return pd.DataFrame(list(plan.allocation), columns=["terminal", "hub"])


def hub_tonnes(network: Network, demand: Demand, plan: HubPlan) -> pd.DataFrame:
    """What each hub collects from and distributes to its terminals, itself included."""
    tonnes = hub_flows(network, demand, plan) / 1000
    collected, distributed, own = tonnes.sum(axis=1), tonnes.sum(axis=0), tonnes.diagonal()
    served = [hub for _, hub in plan.allocation]
    columns = {
        "hub": plan.hubs,
        "terminals": [served.count(hub) for hub in plan.hubs],
        "collected_t": collected,
        "distributed_t": distributed,
        "to_other_hubs_t": collected - own,
        "from_other_hubs_t": distributed - own,
    }
    return pd.DataFrame(columns).round(6)


def routes(plan: LoadPlan, service: Service | None = None) -> pd.DataFrame:
    """With the plan's `service`, each load's days and its promise, if it has one, come last."""
    rows = [
        (*r.key, r.weight_kg, join_path(r.path), r.transfers, _tidy(r.km), r.volume_m3) for r in plan.routes
    ]
    frame = _with_volume(plan, rows, [*_LOAD_COLUMNS, "path", "transfers", "km"])
    if service is not None:
        frame["days"] = [delivery.days for delivery in service.deliveries]
        frame["max_days"] = pd.array([delivery.max_days for delivery in service.deliveries], "Int64")
    return with_passes(frame, plan)


def routing(rows: Iterable[NextStop]) -> pd.DataFrame:
    """A sort table, as it reads back for today's routing."""
    frame = pd.DataFrame(list(rows), columns=list(NextStop._fields))
    return frame if frame["full_vehicles"].any() else frame.drop(columns="full_vehicles")


class _Rides(NamedTuple):
    """Each load's stay aboard each trip, in the plan's order. Legs are numbered through all the trips."""

    route: Ints
    first_leg: Ints
    last_leg: Ints

    @classmethod
    def of(cls, plan: LoadPlan) -> "_Rides":
        legs = np.array([len(trip.stop_legs) or 1 for trip in plan.trips], np.int64)
        earlier = np.repeat(np.cumsum(legs) - legs, np.array([len(t.routes) for t in plan.trips], np.int64))
        spans = chain.from_iterable(chain.from_iterable(trip.spans for trip in plan.trips))
        on, off = np.fromiter(spans, np.int64).reshape(-1, 2).T
        routes = np.fromiter(chain.from_iterable(trip.routes for trip in plan.trips), np.int64)
        return cls(routes, earlier + on, earlier + off - 1)


def manifest(plan: LoadPlan, binding: bool = False) -> pd.DataFrame:
    """A row per load per trip, from where it gets on to where it gets off."""
    heading = ["vehicle", "vehicle_type", *["line"] * (binding and plan.has_stops), "from", "to"]
    frame = _rides_table(plan, _legs_table(plan), _Rides.of(plan))
    return _without_idle_volume(plan, frame[[*heading, *_LOAD_COLUMNS, "volume_m3"]])


def trips(plan: LoadPlan, binding: bool = False) -> pd.DataFrame:
    """A row per leg, in driving order."""
    legs = [leg for trip in plan.trips for leg in trip.legs]
    frame = _legs_table(plan).assign(
        km=[leg.km for leg in legs],
        weight_kg=[_tidy(leg.weight_kg) for leg in legs],
        fill=[round(fill, 4) for fill in fills_of_legs(plan, binding=binding)],
        volume_m3=[_tidy(leg.volume_m3) for leg in legs],
    )
    times = [leg for trip in plan.trips for leg in trip.times]
    if times and binding:
        frame[["departs", "arrives"]] = [list(map(marked_time, leg)) for leg in times]
    elif times:
        frame[["departs_h", "arrives_h"]] = (np.array(times) / HOUR).round(4)
    return _without_idle_volume(plan, frame.drop(columns="line") if plan.has_stops and not binding else frame)


def loading_sheet(plan: LoadPlan, terminal: str | None = None, binding: bool = False) -> pd.DataFrame:
    """What gets on at a terminal, or at each, and where it goes on to. A vehicle's last drop comes first."""
    legs, rides = _legs_table(plan), _Rides.of(plan)
    legs["vehicle_fill"] = [round(fill, 4) for fill in fills_of_legs(plan, binding=binding)]
    if leaves := [time_text(start) for trip in plan.trips for start, _ in trip.times]:
        legs["departs"] = leaves
    onward = [trip.calls[leg:] for trip in plan.trips for leg in range(len(trip.stop_legs) or 1)]
    leg_ranks = np.argsort(sorted(range(len(onward)), key=onward.__getitem__))
    kg = np.array([route.weight_kg for route in plan.routes])
    order = np.lexsort((-kg[rides.route], -rides.last_leg, leg_ranks[rides.first_leg]))
    if terminal is not None:
        order = order[(legs["from"] == terminal).to_numpy()[rides.first_leg[order]]]
    rides = _Rides(*(column[order] for column in rides))
    frame = _rides_table(plan, legs, rides)
    paths = [route.path for route in plan.routes]
    frame["next_stop"] = [
        "" if end == path[-1] else path[path.index(end) + 1]
        for path, end in zip(map(paths.__getitem__, rides.route.tolist()), frame["to"].tolist(), strict=True)
    ]
    heading = ["from", "to", "vehicle", "vehicle_type", "vehicle_fill"]
    columns = [*heading, *_LOAD_COLUMNS, "next_stop", "volume_m3", *["line"] * plan.has_stops]
    if leaves:
        columns.insert(2 if binding else len(columns), "departs")
    return _without_idle_volume(plan, frame[columns])


def _legs_table(plan: LoadPlan) -> pd.DataFrame:
    """Each leg's vehicle and ends, and its line if the plan has stops."""
    lined = plan.has_stops
    rows = [
        (vehicle, trip.vehicle_type, *_line_if(lined, trip), start, end)
        for vehicle, trip in zip(vehicle_names(plan), plan.trips, strict=True)
        for start, end in pairwise(trip.calls)
    ]
    return pd.DataFrame(rows, columns=["vehicle", "vehicle_type", *["line"] * lined, "from", "to"])


def _rides_table(plan: LoadPlan, legs: pd.DataFrame, rides: _Rides) -> pd.DataFrame:
    """Each ride's first leg, but for where that leads, beside its load."""
    names = [*_LOAD_COLUMNS, "volume_m3"]
    loads = pd.DataFrame(list(map(attrgetter(*names), plan.routes)), columns=names)
    parts = (
        legs.drop(columns="to").take(rides.first_leg),
        legs[["to"]].take(rides.last_leg),
        loads.take(rides.route),
    )
    return pd.concat([part.reset_index(drop=True) for part in parts], axis=1)


def vehicle_counts(plan: LoadPlan, binding: bool = False) -> pd.DataFrame:
    """A row per line, from its first terminal to its last. Its weight is of all that it carries."""
    lines = trips_by_line(plan).values()
    rows = [
        (
            *trips[0].lane,
            _total([trips[0].km]) if trips[0].stops else trips[0].km,
            *_counts(plan, trips),
            *_weight_fill_cost(plan, trips, binding),
            _total(carried(plan, trip)[1] for trip in trips),
        )
        for trips in lines
    ]
    frame = _with_volume(plan, rows, ["from", "to", "km", *_count_columns(plan), "weight_kg", "fill", "cost"])
    if plan.contracted_trips:
        frame["contracted_trips"] = [sum(trip.contracted for trip in trips) for trips in lines]
    if plan.has_stops:
        frame["stops"] = [join_path(trips[0].stops) for trips in lines]
    return frame


def line_counts(plan: LoadPlan) -> pd.DataFrame:
    """The vehicle counts for people, where trips stop: each line whole, and the fill of each of its legs."""
    lines = trips_by_line(plan)
    frame = vehicle_counts(plan, binding=True).drop(columns=["from", "to", "stops"], errors="ignore")
    frame.insert(0, "line", list(map(join_path, lines)))
    fills = pd.Series([leg_fills(plan, trips) for trips in lines.values()], dtype=object)
    frame.insert(list(frame.columns).index("fill") + 1, "leg_fills", fills)
    return frame


def terminal_counts(plan: LoadPlan) -> pd.DataFrame:
    """A row per terminal that a vehicle calls at. Types and cost are those of the vehicles that start there.

    Weights are of all that is loaded and unloaded there, at stops too.
    """
    leaving, arriving, stopping = defaultdict(list), Counter[str](), Counter[str]()
    sent, received, transferred = defaultdict(list), defaultdict(list), defaultdict(list)
    for trip in plan.trips:
        leaving[trip.start].append(trip)
        arriving[trip.end] += 1
        stopping.update(trip.stops)
        for terminal, unloaded_kg, loaded_kg in _exchanges(plan, trip):
            received[terminal].append(unloaded_kg)
            sent[terminal].append(loaded_kg)
    for route in plan.routes:
        for hub in route.path[1:-1]:
            transferred[hub].append(route.weight_kg)
    terminals = sorted({**leaving, **arriving, **stopping}, key=lambda name: -len(leaving.get(name, ())))
    rows = [
        (
            terminal,
            *_counts(plan, leaving[terminal]),
            len(leaving[terminal]),
            arriving[terminal],
            *(_total(kg[terminal]) for kg in (sent, received, transferred)),
            _total(trip.cost for trip in leaving[terminal]),
        )
        for terminal in terminals
    ]
    frame = pd.DataFrame(rows, columns=["terminal", *_count_columns(plan), *_TERMINAL_COLUMNS, "cost"])
    return frame.assign(stopping=[stopping[terminal] for terminal in terminals]) if stopping else frame


def fleet_totals(plan: LoadPlan, binding: bool = False) -> pd.DataFrame:
    """A row per vehicle type. Its km and cost are the loaded ones; counted returns stand beside them."""
    rows = []
    for kind in plan.fleet.types:
        trips = [trip for trip in plan.trips if trip.vehicle_type == kind.name]
        km = _total(trip.km * trip.share for trip in trips)
        rows.append((kind.name, len(trips), km, *_weight_fill_cost(plan, trips, binding)))
    frame = pd.DataFrame(rows, columns=["vehicle_type", "vehicles", "km", "weight_kg", "fill", "cost"])
    if plan.empties:
        moves = [[m for m in plan.empties.moves if m.vehicle_type == kind.name] for kind in plan.fleet.types]
        frame["empty_km"] = [_total([Empties(tuple(own), 0).km]) for own in moves]
        frame["empty_cost"] = [_total(move.cost for move in own) for own in moves]
    return frame


def hub_comparison(comparison: HubComparison) -> pd.DataFrame:
    """A row per hub set, priced in vehicles."""
    return pd.DataFrame(
        {
            "hub_set": option.kind,
            "hubs": len(option.plan.hubs),
            "hub_ids": join_path(option.plan.hubs),
            "vehicles": len(option.plan.trips),
            "load_cost": _total([option.plan.cost]),
            "fixed_cost": _total([option.fixed_cost]),
            "total_cost": _total([option.total_cost]),
            "keeps_rules": option.keeps_rules,
            "recommended": option is comparison.recommended and not comparison.stopped,
        }
        | ({"mean_cost": _total([option.mean_cost])} if option.month_costs else {})
        | ({} if option.plan.expected_cost is None else {"expected_total": _total([option.judged_total])})
        for option in comparison.options
    )


def _total(amounts: Iterable[float]) -> float:
    """A sum without the noise of floating point. A load's own weight is never rounded."""
    return _tidy(sum(amounts))


def _tidy(amount: float) -> float:
    return round(float(amount), 6)


def _fill(plan: LoadPlan, trips: Sequence[Trip], binding: bool) -> float:
    return round(mean_fill(plan, trips, binding=binding), 4)


def _weight_fill_cost(plan: LoadPlan, trips: Sequence[Trip], binding: bool) -> tuple[float, float, float]:
    weight, cost = _total(carried(plan, trip)[0] for trip in trips), _total(trip.cost for trip in trips)
    return weight, _fill(plan, trips, binding), cost


def _exchanges(plan: LoadPlan, trip: Trip) -> list[tuple[str, float, float]]:
    """Each call, with the kg unloaded and loaded there."""
    if not trip.stops:
        return [(trip.start, 0.0, trip.weight_kg), (trip.end, trip.weight_kg, 0.0)]
    return [
        (call.terminal, weight_of(call.unloaded), weight_of(call.loaded)) for call in calls_of(plan, trip)
    ]


def _line_if(shown: bool, trip: Trip) -> tuple[str, ...]:
    return (join_path(trip.calls),) if shown else ()


def _count_columns(plan: LoadPlan) -> list[str]:
    return [count_column(kind.name) for kind in plan.fleet.types]


def _counts(plan: LoadPlan, trips: Sequence[Trip]) -> list[int]:
    return [sum(trip.vehicle_type == kind.name for trip in trips) for kind in plan.fleet.types]


def _with_volume(plan: LoadPlan, rows: Sequence[Sequence[object]], columns: list[str]) -> pd.DataFrame:
    """Rows end in a volume, which is kept only when the demand has any."""
    return _without_idle_volume(plan, pd.DataFrame(rows, columns=[*columns, "volume_m3"]))


def _without_idle_volume(plan: LoadPlan, frame: pd.DataFrame) -> pd.DataFrame:
    return frame if has_volumes(plan) else frame.drop(columns="volume_m3")
