"""Plans as tables, with the column names that are exported. Terminals appear by id.

Fill is by weight, as scripts expect it. With `binding` it is by weight or volume, as people read it.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.inputs.cells import join_path
from hubnet_core.loading.plan import LoadPlan, Trip
from hubnet_core.loading.service import Service
from hubnet_core.network import Demand, Floats, Network, NextStop
from hubnet_core.outputs.fill import binding_fill, has_volumes
from hubnet_core.scenario import HubComparison

_LANE_COLUMNS = ("from", "to", "km", "weight_kg", "fill", "cost", "volume_m3", "contracted_trips")
_TERMINAL_COLUMNS = ("departures", "arrivals", "sent_kg", "received_kg", "transferred_kg")
FIXED_COLUMNS = (*_LANE_COLUMNS, "terminal", *_TERMINAL_COLUMNS)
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
    lanes = defaultdict(list)
    for trip in plan.trips:
        lanes[trip.lane].append(trip)
    return dict(lanes)


def fill_of(plan: LoadPlan, trips: Sequence[Trip]) -> float:
    """Weight aboard over weight capacity."""
    capacity = sum(plan.fleet[trip.vehicle_type].capacity_kg for trip in trips)
    return sum(trip.weight_kg for trip in trips) / capacity if capacity else 0.0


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
    paths = {path: join_path(path) for path in {route.path for route in plan.routes}}
    rows = [
        (*r.key, r.weight_kg, paths[r.path], r.transfers, _total([r.km]), r.volume_m3) for r in plan.routes
    ]
    frame = _with_volume(plan, rows, [*_LOAD_COLUMNS, "path", "transfers", "km"])
    if service is not None:
        frame["days"] = [delivery.days for delivery in service.deliveries]
        frame["max_days"] = pd.array([delivery.max_days for delivery in service.deliveries], "Int64")
    return frame


def routing(rows: Iterable[NextStop]) -> pd.DataFrame:
    """A sort table, as it reads back for today's routing."""
    frame = pd.DataFrame(list(rows), columns=list(NextStop._fields))
    return frame if frame["full_vehicles"].any() else frame.drop(columns="full_vehicles")


def manifest(plan: LoadPlan) -> pd.DataFrame:
    """A row per load per trip."""
    rows = [
        (vehicle, trip.vehicle_type, *trip.lane, *load.key, load.weight_kg, load.volume_m3)
        for vehicle, trip in zip(vehicle_names(plan), plan.trips, strict=True)
        for load in (plan.routes[position] for position in trip.routes)
    ]
    return _with_volume(plan, rows, ["vehicle", "vehicle_type", "from", "to", *_LOAD_COLUMNS])


def loading_sheet(plan: LoadPlan, terminal: str | None = None, binding: bool = False) -> pd.DataFrame:
    """The vehicles that leave a terminal, or each terminal, and where their loads go on to."""
    rows = []
    fills: dict[tuple[str, float, float], float] = {}  # A convoy's vehicles are all alike.
    for vehicle, trip in zip(vehicle_names(plan), plan.trips, strict=True):
        if terminal not in (None, trip.start):
            continue
        if (alike := (trip.vehicle_type, trip.weight_kg, trip.volume_m3)) not in fills:
            fills[alike] = _fill(plan, [trip], binding)
        heading = (*trip.lane, vehicle, trip.vehicle_type, fills[alike])
        for load in sorted((plan.routes[i] for i in trip.routes), key=lambda load: -load.weight_kg):
            next_stop = "" if trip.end == load.destination else load.path[load.path.index(trip.end) + 1]
            rows.append((*heading, *load.key, load.weight_kg, next_stop, load.volume_m3))
    rows.sort(key=lambda row: row[:3])
    trip_columns = ["from", "to", "vehicle", "vehicle_type", "vehicle_fill"]
    return _with_volume(plan, rows, [*trip_columns, *_LOAD_COLUMNS, "next_stop"])


def vehicle_counts(plan: LoadPlan, binding: bool = False) -> pd.DataFrame:
    """A row per lane."""
    lanes = trips_by_lane(plan)
    rows = [
        (
            *lane,
            trips[0].km,
            *_counts(plan, trips),
            *_weight_fill_cost(plan, trips, binding),
            _total(trip.volume_m3 for trip in trips),
        )
        for lane, trips in lanes.items()
    ]
    frame = _with_volume(plan, rows, ["from", "to", "km", *_count_columns(plan), "weight_kg", "fill", "cost"])
    if plan.contracted_trips:
        frame["contracted_trips"] = [sum(trip.contracted for trip in trips) for trips in lanes.values()]
    return frame


def terminal_counts(plan: LoadPlan) -> pd.DataFrame:
    """A row per terminal that a vehicle calls at. Types and cost are those of the vehicles that leave."""
    leaving, arriving, transferred = defaultdict(list), defaultdict(list), defaultdict(list)
    for trip in plan.trips:
        leaving[trip.start].append(trip)
        arriving[trip.end].append(trip)
    for route in plan.routes:
        for hub in route.path[1:-1]:
            transferred[hub].append(route.weight_kg)
    rows = [
        (
            terminal,
            *_counts(plan, leaving[terminal]),
            len(leaving[terminal]),
            len(arriving[terminal]),
            _total(trip.weight_kg for trip in leaving[terminal]),
            _total(trip.weight_kg for trip in arriving[terminal]),
            _total(transferred[terminal]),
            _total(trip.cost for trip in leaving[terminal]),
        )
        for terminal in sorted(leaving | arriving, key=lambda name: -len(leaving.get(name, ())))
    ]
    return pd.DataFrame(rows, columns=["terminal", *_count_columns(plan), *_TERMINAL_COLUMNS, "cost"])


def fleet_totals(plan: LoadPlan, binding: bool = False) -> pd.DataFrame:
    """A row per vehicle type. Its km and cost are the loaded ones; counted returns stand beside them."""
    rows = []
    for kind in plan.fleet.types:
        trips = [trip for trip in plan.trips if trip.vehicle_type == kind.name]
        km = _total(trip.km for trip in trips)
        rows.append((kind.name, len(trips), km, *_weight_fill_cost(plan, trips, binding)))
    frame = pd.DataFrame(rows, columns=["vehicle_type", "vehicles", "km", "weight_kg", "fill", "cost"])
    if plan.empties:
        moves = [[m for m in plan.empties.moves if m.vehicle_type == kind.name] for kind in plan.fleet.types]
        frame["empty_km"] = [_total(move.km * move.vehicles for move in own) for own in moves]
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
    return round(float(sum(amounts)), 6)


def _fill(plan: LoadPlan, trips: Sequence[Trip], binding: bool) -> float:
    return round(binding_fill(plan, trips) if binding else fill_of(plan, trips), 4)


def _weight_fill_cost(plan: LoadPlan, trips: Sequence[Trip], binding: bool) -> tuple[float, float, float]:
    weight, cost = _total(trip.weight_kg for trip in trips), _total(trip.cost for trip in trips)
    return weight, _fill(plan, trips, binding), cost


def _count_columns(plan: LoadPlan) -> list[str]:
    return [count_column(kind.name) for kind in plan.fleet.types]


def _counts(plan: LoadPlan, trips: Sequence[Trip]) -> list[int]:
    return [sum(trip.vehicle_type == kind.name for trip in trips) for kind in plan.fleet.types]


def _with_volume(plan: LoadPlan, rows: Sequence[Sequence[object]], columns: list[str]) -> pd.DataFrame:
    """Rows end in a volume, which is kept only when the demand has any."""
    frame = pd.DataFrame(rows, columns=[*columns, "volume_m3"])
    return frame if has_volumes(plan) else frame.drop(columns="volume_m3")
