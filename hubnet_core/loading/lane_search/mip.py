"""The thesis's arc-flow model, in PuLP.

    minimise    sum of trip_cost[a,t] x[a,t]  +  handling
    subject to  each load's f[k,a,t] form a path from its origin to its destination, of few enough legs
                sum over k of weight[k] f[k,a,t] <= capacity[t] x[a,t], and the same for volume
                f[k,a,t] <= x[a,t]

A load's days and km are limited by a row each. Under one next stop, n[d,a] is 1 when freight for d leaves by
lane a: f[k,a,t] <= n[d,a], and each terminal has one such lane.

With returns counted, empty moves e[u,v,t] are paid too, and balance each terminal's vehicles of each type.
No trip may then go without a load: x[a,t] <= sum over k of f[k,a,t].

x[a,t] counts vehicles of type t on lane a, and f[k,a,t] is 1 when load k rides in that type there. The model
pools the capacity of a lane's vehicles, so its cost is a lower bound and its paths need packing afterwards.
"""

from collections import defaultdict
from itertools import permutations
from typing import Any

import numpy as np
import pulp

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.graph import LaneSnapshot, PathTable
from hubnet_core.loading.loads import holds
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.paths.rules import usable_lanes
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.scoreboard import Scoreboard
from hubnet_core.network import Ints
from hubnet_core.search import Search
from hubnet_core.system.highs import MipOutcome, solve_pulp

_MOST_VARIABLES = 1_000_000

Rides = dict[tuple[int, int, int], Any]
"""(load, lane, vehicle type) -> its variable f."""
Counts = dict[tuple[int, int], Any]
"""(lane, vehicle type) -> its variable x."""


def solve_mip(problem: LoadProblem, search: Search, board: Scoreboard) -> LaneSnapshot | None:
    """The model's best plan, or None if it found none in time."""
    lanes = _usable_lanes(problem)
    board.begin(Message("Solving the MIP model"))
    model = pulp.LpProblem("loading", pulp.LpMinimize)
    rides: Rides = {}
    for index, usable in enumerate(lanes):
        rides |= _add_load(model, problem, index, usable)
        if search.over:
            return None
    if problem.settings.one_next_stop:
        _add_next_stops(model, problem, rides)
    if (counts := _add_vehicles(model, problem, rides, search)) is None:
        return None

    def watch(outcome: MipOutcome) -> None:
        # Only the bound: a cost of the model need not be that of a real plan.
        if outcome.lower_bound is not None:
            board.post_bound(outcome.lower_bound)

    outcome = solve_pulp(model, [*rides.values(), *counts.values()], search, watch)
    watch(outcome)
    if outcome.values is None:
        return None
    taken, vehicles = np.split(outcome.values, [len(rides)])
    mixes = np.zeros(problem.costs.per_trip.shape, np.int64)
    mixes[tuple(np.transpose(list(counts)))] = vehicles.round()
    return LaneSnapshot(
        _paths(problem, np.array(list(rides))[taken > 0.5]), mixes if problem.pays_returns else None
    )


def _usable_lanes(problem: LoadProblem) -> list[Ints]:
    usable, variables = [], np.count_nonzero(problem.empty_per_km) * len(problem.network.ids) ** 2
    for index in range(len(problem.loads)):
        usable.append(np.flatnonzero(usable_lanes(problem.graph, index)))
        variables += len(usable[-1]) * len(problem.network.fleet.types)
        require(
            variables <= _MOST_VARIABLES, Message("These loads are too many for mip. Use the auto method.")
        )
    return usable


def _add_load(model: Any, problem: LoadProblem, index: int, usable: Ints) -> Rides:
    load, types = problem.loads[index], problem.network.fleet.types
    kinds = [kind for kind, vehicle in enumerate(types) if holds(vehicle, load.weight_kg, load.volume_m3)]
    rides: Rides = {}
    leaving, arriving = defaultdict(list), defaultdict(list)
    starts, ends = (problem.graph.lanes[side][usable].tolist() for side in ("start", "end"))
    for lane, start, end in zip(usable.tolist(), starts, ends, strict=True):
        for kind in kinds:
            ride = rides[index, lane, kind] = model.add_variable(f"f_{index}_{lane}_{kind}", 0, 1, "Integer")
            leaving[start].append(ride)
            arriving[end].append(ride)
    for terminal in sorted(leaving.keys() | arriving.keys()):
        supply = (terminal == load.origin) - (terminal == load.destination)
        model += pulp.lpSum(leaving[terminal]) - pulp.lpSum(arriving[terminal]) == supply
    model += pulp.lpSum(rides.values()) <= problem.legal_legs
    for amount in ("days", "km"):
        amounts, most = problem.graph.lanes[amount], float(problem.graph.loads[f"max_{amount}"][index])
        if most < np.inf:
            model += pulp.lpSum(float(amounts[lane]) * ride for (_, lane, _), ride in rides.items()) <= most
    return rides


def _add_next_stops(model: Any, problem: LoadProblem, rides: Rides) -> None:
    loads, starts = problem.graph.loads, problem.graph.lanes["start"].tolist()
    riding, rows = defaultdict(list), defaultdict[tuple[int, int], dict[int, Any]](dict)
    for (index, lane, _), ride in rides.items():
        if not (loads[index].is_full and lane == loads[index].direct):
            riding[index, lane].append(ride)
    for (index, lane), in_any_type in riding.items():
        destination = problem.loads[index].destination
        row = rows[starts[lane], destination]
        if lane not in row:
            row[lane] = model.add_variable(f"n_{destination}_{lane}", 0, 1, "Integer")
        model += pulp.lpSum(in_any_type) <= row[lane]
    for row in rows.values():
        model += pulp.lpSum(row.values()) <= 1


def _add_vehicles(model: Any, problem: LoadProblem, rides: Rides, search: Search) -> Counts | None:
    """Add the vehicle counts, their rows and the objective. None if time ran out."""
    aboard, costs, counts = defaultdict(list), [], {}
    per_trip, handling = problem.costs.per_trip.tolist(), problem.graph.loads["handling"].tolist()
    for (index, lane, kind), ride in rides.items():
        aboard[lane, kind].append((problem.loads[index], handling[index], ride))
    for (lane, kind), riders in aboard.items():
        vehicle, end = problem.network.fleet.types[kind], int(problem.graph.lanes[lane].end)
        count = counts[lane, kind] = model.add_variable(f"x_{lane}_{kind}", 0, None, "Integer")
        costs.append(per_trip[lane][kind] * count)
        model += pulp.lpSum(load.weight_kg / vehicle.capacity_kg * ride for load, _, ride in riders) <= count
        if m3 := vehicle.capacity_m3:
            model += pulp.lpSum(load.volume_m3 / m3 * ride for load, _, ride in riders) <= count
        for load, per_transfer, ride in riders:
            model += ride <= count
            if per_transfer and end != load.destination:
                costs.append(per_transfer * ride)
        if problem.empty_per_km[kind]:  # or an idle trip might stand in for a dearer empty move
            model += count <= pulp.lpSum(ride for _, _, ride in riders)
        if search.over:
            return None
    for kind in np.flatnonzero(problem.empty_per_km).tolist():
        costs += _add_empty_moves(model, problem, counts, kind)
    model += pulp.lpSum(costs)
    return counts


def _add_empty_moves(model: Any, problem: LoadProblem, counts: Counts, kind: int) -> list[Any]:
    """Balance one type, and return the costs of its empty moves."""
    spare, costs = defaultdict(list), []
    for (lane, _), count in ((key, count) for key, count in counts.items() if key[1] == kind):
        spare[int(problem.graph.lanes[lane].end)].append(count)
        spare[int(problem.graph.lanes[lane].start)].append(-count)
    for start, end in permutations(sorted(spare), 2):
        moves = model.add_variable(f"e_{start}_{end}_{kind}", 0, None, "Continuous")
        costs.append(float(problem.empty_per_km[kind] * problem.empty_km[start, end]) * moves)
        spare[end].append(moves)
        spare[start].append(-moves)
    for terms in spare.values():
        model += pulp.lpSum(terms) == 0
    return costs


def _paths(problem: LoadProblem, taken: Ints) -> PathTable:
    """Each load's path within the lanes that it rides, which may also hold idle loops."""
    paths, finder = problem.no_paths(), new_finder(problem.graph)
    for index, path in enumerate(paths):
        lengths = np.full(len(problem.graph.lanes), np.inf)
        lengths[taken[taken[:, 0] == index, 1]] = 1.0
        if shortest_path(problem.graph, finder, index, lengths, 0.0) < np.inf:
            path[:] = finder.path
    return paths
