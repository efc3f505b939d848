"""From paths to a plan with every load in a single vehicle."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from hubnet_core.loading.draft import PATIENCE
from hubnet_core.loading.loads import holds
from hubnet_core.loading.packing import Packer, pack
from hubnet_core.loading.paths import lanes_of
from hubnet_core.loading.plan import LoadPlan, Route, Trip
from hubnet_core.loading.problem import LoadProblem, PathTable
from hubnet_core.network import VehicleType

_FINAL_PATIENCE = 100 * PATIENCE


class _Vehicle(NamedTuple):
    kind: VehicleType
    loads: list[int]


def assemble(
    problem: LoadProblem, paths: PathTable, method: str, earlier: LoadPlan | None = None
) -> LoadPlan:
    """A lane keeps its vehicles from an `earlier` plan when they still do and nothing cheaper is found."""
    lanes = [lanes_of(path) for path in paths]
    order = sorted(range(len(lanes)), key=lambda index: problem.loads[index][:3])
    routes = tuple(_route(problem, index, lanes[index]) for index in order)
    route_of = {index: position for position, index in enumerate(order)}
    trips = []
    for lane, vehicles in _vehicles_by_lane(problem, lanes, earlier).items():
        km = float(problem.graph.lanes[lane]["km"])
        for kind, loads in vehicles:
            aboard = tuple(sorted(route_of[index] for index in loads))
            amounts = sum(routes[r].weight_kg for r in aboard), sum(routes[r].volume_m3 for r in aboard)
            trips.append(Trip(kind.name, *problem.ends(lane), km, km * kind.cost_per_km, aboard, *amounts))
    tonnes_transferred = sum(route.weight_kg * route.transfers for route in routes) / 1000
    handling = tonnes_transferred * problem.settings.handling_cost
    return LoadPlan(problem.hubs, problem.network.fleet, routes, tuple(trips), handling, None, method, 0.0)


def _route(problem: LoadProblem, index: int, lanes: list[int]) -> Route:
    load, key = problem.loads[index], problem.keys[index]
    stops = (key[0], *(problem.ends(lane)[1] for lane in lanes))
    return Route(*key, load.weight_kg, load.volume_m3, stops, float(problem.graph.lanes["km"][lanes].sum()))


def _vehicles_by_lane(
    problem: LoadProblem, lanes: list[list[int]], earlier: LoadPlan | None
) -> dict[int, list[_Vehicle]]:
    """In the order of the lanes' terminals."""
    aboard = defaultdict(list)
    for index, path in enumerate(lanes):
        for lane in path:
            aboard[lane].append(index)
    packer, kept = problem.new_packer(), _earlier_vehicles(problem, earlier) if earlier else {}
    vehicles = {}
    for lane in sorted(aboard, key=lambda lane: problem.graph.lanes[lane].tolist()):
        before = kept.get(problem.ends(lane), [])
        options = [before] if sorted(index for v in before for index in v.loads) == aboard[lane] else []
        options.append(_packed(problem, packer, aboard[lane]))
        vehicles[lane] = min(options, key=lambda option: round(sum(v.kind.cost_per_km for v in option), 9))
    return vehicles


def _packed(problem: LoadProblem, packer: Packer, loads: Sequence[int]) -> list[_Vehicle]:
    items = packer.items[: len(loads)]
    items["kg"], items["m3"] = problem.graph.loads["kg"][loads], problem.graph.loads["m3"][loads]
    pack(packer, len(loads), _FINAL_PATIENCE)
    kinds = packer.vehicles["type"][: items["vehicle"].max() + 1]
    vehicles = [_Vehicle(problem.network.fleet.types[kind], []) for kind in kinds]
    for index, vehicle in zip(loads, items["vehicle"], strict=True):
        vehicles[vehicle].loads.append(index)
    return vehicles


def _earlier_vehicles(problem: LoadProblem, earlier: LoadPlan) -> dict[tuple[str, str], list[_Vehicle]]:
    """The earlier plan's trips that today's fleet could still make with today's loads."""
    index_of = {key: index for index, key in enumerate(problem.keys)}
    kinds = {kind.name: kind for kind in problem.network.fleet.types}
    vehicles = defaultdict(list)
    for trip in earlier.trips:
        loads = [index_of[key] for r in trip.routes if (key := earlier.routes[r].key) in index_of]
        kg, m3 = (
            sum(problem.loads[i].weight_kg for i in loads),
            sum(problem.loads[i].volume_m3 for i in loads),
        )
        if loads and trip.vehicle_type in kinds and holds(kinds[trip.vehicle_type], kg, m3, slack=1e-7):
            vehicles[trip.lane].append(_Vehicle(kinds[trip.vehicle_type], loads))
    return vehicles
