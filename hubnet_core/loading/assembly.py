"""From paths to a plan with every load in a single vehicle."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from hubnet_core.compiled import records
from hubnet_core.language import Message
from hubnet_core.loading.convoys import Convoys, Run, sorted_with_twins
from hubnet_core.loading.costs import handling_cost
from hubnet_core.loading.empties import plan_empties
from hubnet_core.loading.graph import Mixes, Sketch, lanes_of
from hubnet_core.loading.loads import Load, holds
from hubnet_core.loading.packing import FINAL_PATIENCE, Packer, pack
from hubnet_core.loading.plan import LoadPlan, Route, Trip
from hubnet_core.loading.problem import LoadProblem, NoPath
from hubnet_core.loading.returns.stowing import Berth, stow
from hubnet_core.loading.variation.expected import expected_cost
from hubnet_core.network import Ints


class _LoadedVehicle(NamedTuple):
    kind: int
    """Its place in the fleet."""
    loads: list[int]


def assemble(
    problem: LoadProblem, sketch: Sketch, convoys: Convoys, method: str, earlier: LoadPlan | None = None
) -> LoadPlan:
    """A lane keeps its vehicles from an `earlier` plan when they still do and nothing cheaper is found."""
    fleet, per_trip, lanes = problem.network.fleet, problem.costs.per_trip, list(map(lanes_of, sketch.paths))
    vehicles, loads = _vehicles_by_lane(problem, lanes, sketch.mixes, earlier), list(problem.loads)
    for run in sorted_with_twins(problem, convoys, sketch.paths).runs:
        _add_vehicles(run, len(loads), vehicles)
        loads += run.loads
        lanes += [run.lanes] * len(run.loads)
    order = sorted(range(len(lanes)), key=lambda index: loads[index][:3])
    routes = tuple(_routes(problem, ((loads[index], lanes[index]) for index in order)))
    route_of = {index: position for position, index in enumerate(order)}
    starts, ends, trips = problem.graph.lanes["start"], problem.graph.lanes["end"], []
    for lane in sorted(vehicles, key=lambda lane: (starts[lane], ends[lane])):
        pair, km = problem.ends(lane), float(problem.graph.lanes["km"][lane])
        costs = per_trip[lane].tolist()
        contracted = [(*pair, kind.name) in problem.network.contracted for kind in fleet.types]
        for kind, indices in vehicles[lane]:
            aboard = tuple(sorted([route_of[index] for index in indices]))
            kg, m3 = sum([routes[r].weight_kg for r in aboard]), sum([routes[r].volume_m3 for r in aboard])
            trips.append(
                Trip(fleet.types[kind].name, *pair, km, costs[kind], aboard, kg, m3, contracted[kind])
            )
    handling = handling_cost(problem.settings, sum(route.weight_kg * route.transfers for route in routes))
    plan = LoadPlan(problem.hubs, fleet, routes, tuple(trips), handling, None, method, 0.0)
    if problem.settings.variation:
        return replace(plan, expected_cost=expected_cost(plan, problem.network, problem.settings))
    return with_returns(problem, plan)


def with_returns(problem: LoadProblem, plan: LoadPlan) -> LoadPlan:
    """With its empty moves, if they are counted."""
    if problem.settings.returns != "counted":
        return plan
    empties = plan_empties(problem.network, plan, problem.settings.forbidden_lanes)
    if empties.stranded:
        raise NoPath(Message("No plan was found in which every vehicle has a road back. Allow more lanes."))
    return replace(plan, empties=empties)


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
    problem: LoadProblem, lanes: list[list[int]], mixes: Mixes | None, earlier: LoadPlan | None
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
        if mixes is not None:
            options = _of_mix(packer, mixes[lane], aboard[lane], options) or options
        per_km = problem.costs.tariffs[tariffs[lane]].tolist()
        vehicles[lane] = min(options, key=lambda option: round(sum(per_km[v.kind] for v in option), 9))
    return vehicles


def _packed(problem: LoadProblem, packer: Packer, tariff: int, loads: Sequence[int]) -> list[_LoadedVehicle]:
    count = len(loads)
    for amount in ("kg", "m3"):
        packer.items[amount][:count] = problem.graph.loads[amount][loads]
    pack(packer, tariff, count, FINAL_PATIENCE)
    return _filled(packer.vehicles["type"][: packer.items["vehicle"][:count].max() + 1], loads, packer)


def _of_mix(
    packer: Packer, mix: Ints, loads: Sequence[int], options: list[list[_LoadedVehicle]]
) -> list[list[_LoadedVehicle]]:
    """The options with just these vehicles, or else another way to load them. The packer holds the loads."""
    kinds = [kind for kind, count in enumerate(mix) for _ in range(count)]
    matching = [option for option in options if sorted(vehicle.kind for vehicle in option) == kinds]
    if matching or not 0 < len(kinds) <= len(loads):
        return matching
    stowed = stow(packer, records(Berth, len(kinds)), mix, len(loads), FINAL_PATIENCE)
    return [_filled(kinds, loads, packer)] if stowed else []


def _filled(kinds: Iterable[int], loads: Sequence[int], packer: Packer) -> list[_LoadedVehicle]:
    vehicles = [_LoadedVehicle(kind, []) for kind in kinds]
    for index, vehicle in zip(loads, packer.items["vehicle"], strict=False):
        vehicles[vehicle].loads.append(index)
    return vehicles


def _earlier_vehicles(problem: LoadProblem, earlier: LoadPlan) -> dict[tuple[str, str], list[_LoadedVehicle]]:
    """The earlier plan's trips that today's fleet could still make with today's loads."""
    index_of = {key: index for index, key in enumerate(problem.keys)}
    types, kinds = problem.network.fleet.types, problem.network.fleet.positions
    vehicles = defaultdict(list)
    for trip in earlier.trips:
        loads = [index_of[key] for r in trip.routes if (key := earlier.routes[r].key) in index_of]
        kg = sum(problem.loads[index].weight_kg for index in loads)
        m3 = sum(problem.loads[index].volume_m3 for index in loads)
        kind = kinds.get(trip.vehicle_type)
        if loads and kind is not None and holds(types[kind], kg, m3, slack=1e-7):
            vehicles[trip.lane].append(_LoadedVehicle(kind, loads))
    return vehicles
