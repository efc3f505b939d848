"""From paths to a plan with every load in a single vehicle."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubnet_core.language import Message
from hubnet_core.loading.checking.figures import with_figures
from hubnet_core.loading.convoys import Convoys, Run, sorted_with_twins
from hubnet_core.loading.graph import END, LaneSnapshot, PathTable
from hubnet_core.loading.loads import Load, holds
from hubnet_core.loading.packing import FINAL_PATIENCE, Packer
from hubnet_core.loading.plan import Line, LoadPlan
from hubnet_core.loading.problem import LoadProblem, NoPath
from hubnet_core.loading.returns.stowing import Berth, stow
from hubnet_core.loading.swap_packing import pack_as_asked
from hubnet_core.network import Ints
from hubnet_core.system.compiled import records
from hubnet_core.system.memory import collecting_seldom


class _LoadedVehicle(NamedTuple):
    kind: int
    """Its place in the fleet."""
    loads: list[int]


@collecting_seldom()
def assemble(
    problem: LoadProblem,
    snapshot: LaneSnapshot,
    convoys: Convoys,
    method: str,
    earlier: LoadPlan | None = None,
) -> LoadPlan:
    """A lane keeps its vehicles from an `earlier` plan when they still do and nothing cheaper is found."""
    vehicles = _vehicles_by_lane(problem, snapshot, earlier)
    loads, ids, types = list(problem.loads), problem.network.ids, problem.network.fleet.types
    for run in sorted_with_twins(problem, convoys, snapshot.paths).runs:
        _add_vehicles(run, len(loads), vehicles)
        loads += run.loads
    rides = [((ids[load.origin], ids[load.destination], load.part), 0, 1) for load in loads]
    ends = np.asarray(problem.graph.lanes)[["start", "end"]][list(vehicles)].tolist()
    lines = [
        Line(types[kind].name, (ids[start], ids[end]), tuple([rides[index] for index in aboard]))
        for (start, end), on_lane in sorted(zip(ends, vehicles.values(), strict=True))
        for kind, aboard in on_lane
    ]
    return plan_of(problem, lines, loads, method)


def plan_of(problem: LoadProblem, lines: Sequence[Line], loads: Iterable[Load], method: str) -> LoadPlan:
    settings = problem.settings
    lines = problem.listed.attached(lines, settings.clock, settings.ready) if any(problem.listed) else lines
    plan = with_figures(lines, loads, problem.network, problem.settings, problem.hubs)
    if plan.empties and plan.empties.stranded:
        raise NoPath(Message("No plan was found in which every vehicle has a road back. Allow more lanes."))
    return replace(plan, method=method)


def _add_vehicles(run: Run, first: int, vehicles: dict[int, list[_LoadedVehicle]]) -> None:
    """Its loads are numbered from `first`."""
    indices = list(range(first, first + len(run.loads)))
    for lane, kind in zip(run.lanes, run.kinds, strict=True):
        room = run.room[kind]
        filled = (_LoadedVehicle(kind, indices[at : at + room]) for at in range(0, len(indices), room))
        vehicles.setdefault(lane, []).extend(filled)


def _loads_by_lane(paths: PathTable) -> dict[int, list[int]]:
    loads, legs = np.nonzero(np.logical_and.accumulate(paths != END, axis=1))
    lanes = paths[loads, legs]
    order = np.argsort(lanes, kind="stable")
    used, firsts = np.unique(lanes[order], return_index=True)
    aboard, spans = loads[order].tolist(), pairwise([*firsts.tolist(), len(order)])
    return {lane: aboard[first:end] for lane, (first, end) in zip(used.tolist(), spans, strict=True)}


def _vehicles_by_lane(
    problem: LoadProblem, snapshot: LaneSnapshot, earlier: LoadPlan | None
) -> dict[int, list[_LoadedVehicle]]:
    aboard, mixes = _loads_by_lane(snapshot.paths), snapshot.mixes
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
    count, rows = len(loads), np.array(loads)
    for amount in ("kg", "m3"):
        packer.items[amount][:count] = problem.graph.loads[amount][rows]
    pack_as_asked(packer, tariff, count, FINAL_PATIENCE)
    return _filled(
        packer.vehicles["type"][: packer.items["vehicle"][:count].max() + 1].tolist(), loads, packer
    )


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
    for index, vehicle in zip(loads, packer.items["vehicle"][: len(loads)].tolist(), strict=True):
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
