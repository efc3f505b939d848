"""Paths and vehicles for the full loads that are left out of the search, in time that follows their number.

A load that can share its vehicle with no other costs the same whatever the rest of the plan does. Its
cheapest path is then its best, and adds exactly its cost to a bound on the rest. Where returns count, each
is routed as if it came back empty, and there is no bound.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.costs import handling_cost
from hubnet_core.loading.graph import PathTable, lanes_of
from hubnet_core.loading.loads import MOST_LOADS, Convoy, Load, holds
from hubnet_core.loading.paths.cheapest import shortest_path
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.plan import Paths
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, VehicleType

Room = tuple[int, ...]
"""How many of a convoy's loads each vehicle type holds."""


class Run(NamedTuple):
    """Loads of one convoy that take the same path."""

    loads: list[Load]
    lanes: list[int]
    kinds: list[int]
    """The vehicle type on each of those lanes."""
    room: Room

    @property
    def vehicles(self) -> list[int]:
        """On each of its lanes."""
        return [math.ceil(len(self.loads) / self.room[kind]) for kind in self.kinds]


class Convoys(NamedTuple):
    runs: tuple[Run, ...] = ()
    cost: float = 0.0
    """Without returns."""
    least_cost: float | None = 0.0
    """What they add to any plan at least. None if one of their loads could share a vehicle."""


def plan_convoys(problem: LoadProblem, start: Paths, change_cost: float) -> Convoys:
    """A load keeps its `start` path unless another saves more than `change_cost`."""
    if not problem.convoys:
        return Convoys()
    planner = _Planner(problem)
    runs = tuple(run for convoy in problem.convoys for run in planner.runs(convoy, start, change_cost))
    is_exact = not problem.pays_returns and all(map(planner.travels_alone, problem.convoys))
    least_cost = sum(map(planner.least_cost, problem.convoys)) if is_exact else None
    return Convoys(runs, sum(map(planner.cost, runs)), least_cost)


def sorted_with_twins(problem: LoadProblem, convoys: Convoys, paths: PathTable) -> Convoys:
    """Under one next stop, loads that are not full vehicles going direct must go the way of their twin."""
    if not (convoys.runs and problem.settings.one_next_stop):
        return convoys
    planner = _Planner(problem)
    return convoys._replace(runs=tuple(planner.sorted_run(run, paths) for run in convoys.runs))


def beside_convoys(problem: LoadProblem, convoys: Convoys) -> LoadProblem:
    """For a search that balances their vehicles along with its own."""
    if not (convoys.runs and problem.pays_returns):
        return problem
    lanes, spare = (
        problem.graph.lanes,
        np.zeros((len(problem.empty_per_km), len(problem.network.ids)), np.int64),
    )
    for run in convoys.runs:
        for lane, kind, vehicles in zip(run.lanes, run.kinds, run.vehicles, strict=True):
            spare[kind, lanes[lane].end] += vehicles
            spare[kind, lanes[lane].start] -= vehicles
    return replace(problem, convoy_spare=spare)


def _room(kind: VehicleType, load: Load) -> int:
    limits = (kind.capacity_kg, load.weight_kg), (kind.capacity_m3, load.volume_m3)
    return min((int(most // amount) for most, amount in limits if most and amount), default=MOST_LOADS)


class _Planner:
    def __init__(self, problem: LoadProblem) -> None:
        self._problem, self._per_trip = problem, problem.costs.per_trip  # as paths and types are chosen
        if problem.pays_returns:
            km_back = problem.empty_km[problem.graph.lanes["end"], problem.graph.lanes["start"]]
            self._per_trip = self._per_trip + np.outer(km_back, problem.empty_per_km)
        self._index_of = {load: index for index, load in enumerate(problem.loads)}
        self._twins = {convoy.twin[:2]: convoy.twin for convoy in problem.convoys}
        self._any_length = problem.graph._replace(most_legs=problem.legal_legs)
        self._finder = new_finder(self._any_length)
        self._least_kg, self._least_m3 = np.min([load[3:] for load in problem.loads], axis=0)
        self._per_load = lru_cache(8)(self._price_lanes)

    def runs(self, convoy: Convoy, start: Paths, change_cost: float) -> list[Run]:
        problem, twin, room = self._problem, convoy.twin, self._room(convoy)
        index, prices, handling = self._index_of[twin], self._per_load(room), self._handling(twin)
        least = shortest_path(problem.graph, self._finder, index, prices, handling)
        found = (
            self._finder.path if least < np.inf or problem.sure_paths is None else problem.sure_paths[index]
        )
        cheapest, pair = tuple(lanes_of(found)), problem.keys[index][:2]

        @cache
        def lanes_from(path: tuple[str, ...]) -> tuple[int, ...]:
            lanes = lanes_of(problem.allowed(np.array([index]), [path])[0])
            extra = prices[lanes].sum() + handling * (len(lanes) - 1) - least
            return tuple(lanes) if lanes and extra <= change_cost + 1e-9 else cheapest

        taking = defaultdict(list)
        for part in convoy.parts:
            load = Load(twin.origin, twin.destination, part, twin.weight_kg, twin.volume_m3)
            taking[lanes_from(tuple(start.get((*pair, part), ())))].append(load)
        return [self._run(loads, list(lanes), room) for lanes, loads in taking.items()]

    def _run(self, loads: list[Load], lanes: list[int], room: Room) -> Run:
        return Run(loads, lanes, self._prices(lanes, room, len(loads)).argmin(axis=1).tolist(), room)

    def sorted_run(self, run: Run, paths: PathTable) -> Run:
        twin = self._index_of[self._twins[run.loads[0][:2]]]
        is_exempt = len(run.lanes) == 1 and self._problem.graph.loads[twin].is_full
        return run if is_exempt else self._run(run.loads, lanes_of(paths[twin]), run.room)

    def cost(self, run: Run) -> float:
        vehicles = (self._problem.costs.per_trip[run.lanes, run.kinds] * run.vehicles).sum()
        return float(vehicles) + len(run.loads) * (len(run.lanes) - 1) * self._handling(run.loads[0])

    def travels_alone(self, convoy: Convoy) -> bool:
        kg, m3 = convoy.twin.weight_kg + self._least_kg, convoy.twin.volume_m3 + self._least_m3
        return not any(holds(kind, kg, m3) for kind in self._problem.network.fleet.types)

    def least_cost(self, convoy: Convoy) -> float:
        index, prices = self._index_of[convoy.twin], self._per_load(self._room(convoy))
        each = shortest_path(self._any_length, self._finder, index, prices, self._handling(convoy.twin))
        return 0.0 if self._finder.terminals[convoy.twin.destination].overflowed else len(convoy.parts) * each

    def _room(self, convoy: Convoy) -> Room:
        return tuple(_room(kind, convoy.twin) for kind in self._problem.network.fleet.types)

    def _handling(self, load: Load) -> float:
        return handling_cost(self._problem.settings, load.weight_kg)

    def _price_lanes(self, room: Room) -> Floats:
        """What one load pays on each lane, in the most economical type."""
        holding = np.flatnonzero(room)
        return (self._per_trip[:, holding] / np.array(room)[holding]).min(axis=1)

    def _prices(self, lanes: list[int], room: Room, count: int) -> Floats:
        """[lane, vehicle type]: of so many loads, all in that type."""
        vehicles = [math.ceil(count / max(each, 1)) for each in room]
        return np.where(room, self._per_trip[lanes] * vehicles, np.inf)
