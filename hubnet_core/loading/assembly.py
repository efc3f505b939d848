"""From paths to a plan with every load in a single vehicle."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from hubnet_core.loading.convoys import Convoys, Run
from hubnet_core.loading.costs import handling_cost
from hubnet_core.loading.graph import PathTable, lanes_of
from hubnet_core.loading.loads import Load, holds
from hubnet_core.loading.packing import PATIENCE, Packer, pack
from hubnet_core.loading.plan import LoadPlan, Route, Trip
from hubnet_core.loading.problem import LoadProblem

_FINAL_PATIENCE = 100 * PATIENCE


class _LoadedVehicle(NamedTuple):
    kind: int
    """Its place in the fleet."""
    loads: list[int]


def assemble(
    problem: LoadProblem, paths: PathTable, convoys: Convoys, method: str, earlier: LoadPlan | None = None
) -> LoadPlan:
    """A lane keeps its vehicles from an `earlier` plan when they still do and nothing cheaper is found."""
    fleet, per_trip, lanes = problem.network.fleet, problem.costs.per_trip, [lanes_of(path) for path in paths]
    vehicles, loads = _vehicles_by_lane(problem, lanes, earlier), list(problem.loads)
    for run in convoys.runs:
        _add_vehicles(run, len(loads), vehicles)
        loads += run.loads
        lanes += [run.lanes] * len(run.loads)
    order = sorted(range(len(lanes)), key=lambda index: loads[index][:3])
    routes = tuple(_routes(problem, ((loads[index], lanes[index]) for index in order)))
    route_of = {index: position for position, index in enumerate(order)}
    starts, ends, trips = problem.graph.lanes["start"], problem.graph.lanes["end"], []
    for lane in sorted(vehicles, key=lambda lane: (starts[lane], ends[lane])):
        pair, km = problem.ends(lane), float(problem.graph.lanes["km"][lane])
        for kind, indices in vehicles[lane]:
            aboard = tuple(sorted(route_of[index] for index in indices))
            amounts = sum(routes[r].weight_kg for r in aboard), sum(routes[r].volume_m3 for r in aboard)
            trips.append(
                Trip(fleet.types[kind].name, *pair, km, float(per_trip[lane, kind]), aboard, *amounts)
            )
    handling = handling_cost(problem.settings, sum(route.weight_kg * route.transfers for route in routes))
    return LoadPlan(problem.hubs, fleet, routes, tuple(trips), handling, None, method, 0.0)


def _routes(problem: LoadProblem, loads: Iterable[tuple[Load, list[int]]]) -> Iterator[Route]:
    """Neighbours on the same lanes share the work."""
    for lanes, alike in groupby(loads, key=itemgetter(1)):
        path = (problem.ends(lanes[0])[0], *(problem.ends(lane)[1] for lane in lanes))
        km = float(problem.graph.lanes["km"][lanes].sum())
        for load, _ in alike:
            yield Route(path[0], path[-1], load.part, load.weight_kg, load.volume_m3, path, km)


def _add_vehicles(run: Run, first: int, vehicles: dict[int, list[_LoadedVehicle]]) -> None:
    """Its loads are numbered from `first`."""
    indices = list(range(first, first + len(run.loads)))
    for lane, kind in zip(run.lanes, run.kinds, strict=True):
        room = run.room[kind]
        filled = (_LoadedVehicle(kind, indices[at : at + room]) for at in range(0, len(indices), room))
        vehicles.setdefault(lane, []).extend(filled)


def _vehicles_by_lane(
    problem: LoadProblem, lanes: list[list[int]], earlier: LoadPlan | None
) -> dict[int, list[_LoadedVehicle]]:
    aboard = defaultdict(list)
    for index, path in enumerate(lanes):
        for lane in path:
            aboard[lane].append(index)
    packer, kept = problem.new_packer(), _earlier_vehicles(problem, earlier) if earlier else {}
    tariffs, vehicles = problem.costs.lanes["tariff"], {}
    for lane in aboard:
        before = kept.get(problem.ends(lane), [])
        options = [before] if sorted(index for v in before for index in v.loads) == aboard[lane] else []
        options.append(_packed(problem, packer, tariffs[lane], aboard[lane]))
        per_km = problem.costs.tariffs[tariffs[lane]].tolist()
        vehicles[lane] = min(options, key=lambda option: round(sum(per_km[v.kind] for v in option), 9))
    return vehicles


def _packed(problem: LoadProblem, packer: Packer, tariff: int, loads: Sequence[int]) -> list[_LoadedVehicle]:
    count = len(loads)
    for amount in ("kg", "m3"):
        packer.items[amount][:count] = problem.graph.loads[amount][loads]
    pack(packer, tariff, count, _FINAL_PATIENCE)
    vehicle_of = packer.items["vehicle"][:count]
    vehicles = [_LoadedVehicle(kind, []) for kind in packer.vehicles["type"][: vehicle_of.max() + 1]]
    for index, vehicle in zip(loads, vehicle_of, strict=True):
        vehicles[vehicle].loads.append(index)
    return vehicles


def _earlier_vehicles(problem: LoadProblem, earlier: LoadPlan) -> dict[tuple[str, str], list[_LoadedVehicle]]:
    """The earlier plan's trips that today's fleet could still make with today's loads."""
    index_of = {key: index for index, key in enumerate(problem.keys)}
    types = problem.network.fleet.types
    kinds = {kind.name: position for position, kind in enumerate(types)}
    vehicles = defaultdict(list)
    for trip in earlier.trips:
        loads = [index_of[key] for r in trip.routes if (key := earlier.routes[r].key) in index_of]
        kg = sum(problem.loads[index].weight_kg for index in loads)
        m3 = sum(problem.loads[index].volume_m3 for index in loads)
        kind = kinds.get(trip.vehicle_type)
        if loads and kind is not None and holds(types[kind], kg, m3, slack=1e-7):
            vehicles[trip.lane].append(_LoadedVehicle(kind, loads))
    return vehicles
