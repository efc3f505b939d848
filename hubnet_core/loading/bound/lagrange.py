"""The bound that needs no LP: Lagrangian relaxation of the paths, with cutset rows priced in.

Each load has a potential at each of its nodes, and offers a lane the rise in potential along it. Whatever the
potentials, a plan costs at least the loads' rises from origin to destination, less the most that each lane
can gain from its offers. Steps of gradient ascent raise the potentials that too few lanes serve.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.bound.cutsets import Cutsets, Separator
from hubnet_core.loading.bound.knapsack import Knapsack, most_gain, new_knapsack
from hubnet_core.loading.bound.rides import DESTINATION, ORIGIN, Rides, first_potentials, list_rides
from hubnet_core.loading.bound.room import RoomPrices, most_aboard
from hubnet_core.loading.bound.rounding import measures
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.compiled import Records, kernel_in_place, kernel_inlined, new_random, records

_FIRST_PACE, _LAST_PACE = 0.03, 0.001
"""The length of a step, as a share of a multiplier's unit."""
_LIGHT, _POWER = 0.02, 0.6
"""A load's unit grows with this power of its size plus so much of a vehicle."""
_ROW_PACE = 0.5
"""A row's unit, as a share of what a full vehicle's worth of freight pays."""
_MOMENTUM, _SCALE_MEMORY, _MEAN_MEMORY = 0.95, 0.99, 0.98
"""What each step keeps of the mean slopes, of their squares, and of the mean vehicles."""
_LEAST_SCALE = 1e-3
_RIDES_AT_ONCE, _MOST_AT_ONCE = 1_000_000, 10
"""The work, and the steps, between two looks at the clock."""
_ROUND_STEPS, _TRIES, _CUTTING = 50, 300, (0.05, 0.9)
"""Every so many steps, so many regions are tried for new rows, between these shares of the ascent."""
_BLEND_PACE = 0.05
_REST_STEPS = 30


class Cargo:
    """A load's sizes are shares of the largest capacity."""

    kg: float
    m3: float
    handling: float


class Market:
    """What a lane keeps from step to step."""

    weight_share: float
    """Its room is this much weight, and the rest volume. It moves towards the one that binds."""
    rest: int
    """Steps until it next searches for whole loads."""


class Lanes(NamedTuple):
    cargo: Records[Cargo]
    markets: Records[Market]
    per_trip: Floats
    """This and the rest are by [lane, vehicle type]."""
    most: Floats
    """Some cheapest plan has no more vehicles than this."""
    prices: Floats
    """Less what the rows pay."""
    vehicles: Floats
    mean_vehicles: Floats


class Climb(NamedTuple):
    """Multipliers, under the Adam rule: each moves by its mean slope over its typical slope."""

    values: Floats
    units: Floats
    slopes: Floats
    means: Floats
    squares: Floats


class Rows(NamedTuple):
    """Cutsets, as kernels read them."""

    first: Ints
    lanes: Ints
    per_vehicle: Floats
    needed: Floats


def _new_climb(values: Floats, units: Floats) -> Climb:
    return Climb(values, units, np.zeros(len(values)), np.zeros(len(values)), np.full(len(values), 0.1))


class Relaxation:
    def __init__(self, problem: LoadProblem, room: RoomPrices, seed: int) -> None:
        self.rides = rides = list_rides(problem)
        self._lanes, self._sack = _new_lanes(problem, room)
        unit = max(room.paid.sum(), 1e-9) / room.sizes.sum()
        units = unit * (room.sizes + _LIGHT) ** _POWER
        self._nodes = _new_climb(first_potentials(problem.graph, rides, room), np.tile(units, rides.rows))
        self._separator = Separator(problem, new_random(seed))
        self._row_unit = _ROW_PACE * unit
        self._set_rows(self._separator.no_rows(), _new_climb(np.zeros(0), np.zeros(0)))

    def _set_rows(self, cutsets: Cutsets, duals: Climb) -> None:
        self._cutsets, self._duals = cutsets, duals
        first, lanes = (each.astype(np.int64) for each in (cutsets.lanes.indptr, cutsets.lanes.indices))
        self._rows = Rows(first, lanes, cutsets.per_vehicle, cutsets.needed)

    def ascend(self, steps: int, search: Search, report: Callable[[float], None]) -> int:
        """Take about so many ever shorter steps, or as many as there is time for. Returns how many."""
        at_once = int(np.clip(_RIDES_AT_ONCE // len(self.rides.rides), 1, _MOST_AT_ONCE))
        for taken in range(0, steps, at_once):
            if search.over:
                return taken
            done = max(taken / steps, search.fraction)
            pace = _FIRST_PACE * (_LAST_PACE / _FIRST_PACE) ** done
            report(
                _steps(
                    self.rides, self._lanes, self._sack, self._rows, self._nodes, self._duals, pace, at_once
                )
            )
            if (taken + at_once) % _ROUND_STEPS < at_once and _CUTTING[0] < done < _CUTTING[1]:
                self._renew_rows()
        return steps

    def _renew_rows(self) -> None:
        """Drop the rows that have no price, and add some that the lanes' mean answer breaks."""
        kept = np.flatnonzero((self._duals.values > 0) | (self._duals.means > 0))
        cutsets, mean = self._cutsets.only(kept), self._lanes.mean_vehicles
        new = self._separator.broken_rows(np.where(mean > 1e-3, mean, 0.0), cutsets, _TRIES)
        added = _new_climb(np.zeros(len(new.needed)), np.full(len(new.needed), self._row_unit))
        added.squares[:] = 1.0
        duals = Climb(*(np.append(old[kept], more) for old, more in zip(self._duals, added, strict=True)))
        self._set_rows(cutsets.joined(new), duals)


def _new_lanes(problem: LoadProblem, room: RoomPrices) -> tuple[Lanes, Knapsack]:
    graph, per_trip = problem.graph, np.ascontiguousarray(problem.costs.per_trip, float)
    every = measures(problem)
    weight, volume = every[0], every[-1]
    cargo, markets = records(Cargo, len(graph.loads)), records(Market, len(graph.lanes))
    cargo["kg"], cargo["m3"], cargo["handling"] = weight.sizes, volume.sizes, graph.loads["handling"]
    markets["weight_share"] = room.weight_share
    # Two vehicles of a type that are both half empty could be one.
    halves = sum(2 * np.outer(most_aboard(graph, sizes), 1 / capacities) for sizes, capacities in every)
    most = np.minimum(np.floor(halves + 1e-9) + 1, most_aboard(graph, np.ones(len(cargo)))[:, None])
    lanes = Lanes(cargo, markets, per_trip, most, *np.zeros((3, *per_trip.shape)))
    return lanes, new_knapsack(len(cargo), weight.capacities, volume.capacities)


@kernel_in_place
def _steps(
    rides: Rides,
    lanes: Lanes,
    sack: Knapsack,
    rows: Rows,
    nodes: Climb,
    duals: Climb,
    pace: float,
    count: int,
) -> float:
    """Returns the highest bound on the way."""
    best = -np.inf
    for _ in range(count):
        best = max(best, _evaluate(rides, lanes, sack, rows, nodes, duals, pace))
        _move(nodes, pace, -np.inf)
        _move(duals, pace, 0.0)
    return best


@kernel_inlined
def _evaluate(
    rides: Rides, lanes: Lanes, sack: Knapsack, rows: Rows, nodes: Climb, duals: Climb, pace: float
) -> float:
    """The bound at the present multipliers, and their slopes."""
    bound = _price_vehicles(lanes, rows, duals) + _price_ends(rides, lanes, nodes)
    for lane in range(len(lanes.markets)):
        bound -= _answer(rides, lanes, sack, nodes, lane, pace)
    for row in range(len(rows.needed)):
        slope = rows.needed[row]
        for position in range(rows.first[row], rows.first[row + 1]):
            for kind in range(lanes.vehicles.shape[1]):
                slope -= rows.per_vehicle[row, kind] * lanes.vehicles[rows.lanes[position], kind]
        duals.slopes[row] = slope
    return bound


@kernel_inlined
def _price_vehicles(lanes: Lanes, rows: Rows, duals: Climb) -> float:
    """Returns what the rows add to the bound."""
    for lane in range(lanes.prices.shape[0]):
        for kind in range(lanes.prices.shape[1]):
            lanes.prices[lane, kind] = lanes.per_trip[lane, kind]
    bound = 0.0
    for row in range(len(rows.needed)):
        dual = duals.values[row]
        bound += dual * rows.needed[row]
        for position in range(rows.first[row], rows.first[row + 1] if dual > 0 else 0):
            for kind in range(lanes.prices.shape[1]):
                lanes.prices[rows.lanes[position], kind] -= dual * rows.per_vehicle[row, kind]
    return bound


@kernel_inlined
def _price_ends(rides: Rides, lanes: Lanes, nodes: Climb) -> float:
    """Start the slopes. Returns the loads' rises, less what waiting gains and one leg's handling."""
    values, slopes, loads, bound = nodes.values, nodes.slopes, len(lanes.cargo), 0.0
    for node in range(len(slopes)):
        slopes[node] = 0.0
    for load in range(loads):
        origin, destination = ORIGIN * loads + load, DESTINATION * loads + load
        slopes[origin], slopes[destination] = -1.0, 1.0
        bound += values[destination] - values[origin] - lanes.cargo[load].handling
    for node in range(len(values) - rides.waits, len(values)):
        gain = values[node] - values[node - rides.waits]
        if gain > 0:
            slopes[node], slopes[node - rides.waits], bound = -1.0, 1.0, bound - gain
    return bound


@kernel_inlined
def _answer(rides: Rides, lanes: Lanes, sack: Knapsack, nodes: Climb, lane: int, pace: float) -> float:
    """The most that a lane gains. What it carries goes into the slopes."""
    market, choice, count, fares = lanes.markets[lane], sack.choice[0], 0, 0.0
    share = market.weight_share
    for position in range(np.uint64(rides.first[lane]), np.uint64(rides.first[lane + 1])):
        ride = rides.rides[position]
        cargo = lanes.cargo[ride.load]
        fare = nodes.values[ride.head] - nodes.values[ride.tail] - cargo.handling
        if fare > 0:
            offer, count, fares = sack.offers[count], count + 1, fares + fare
            offer.ride, offer.fare, offer.kg, offer.m3, offer.taken = position, fare, cargo.kg, cargo.m3, 0.0
            offer.room = max(share * cargo.kg + (1 - share) * cargo.m3, 1e-15)
    for kind in range(len(sack.hires)):
        hire = sack.hires[kind]
        hire.room, hire.price = share * hire.kg + (1 - share) * hire.m3, max(lanes.prices[lane, kind], 0.0)
    choice.offers, choice.whole = count, market.rest == 0
    gain, kg, m3 = most_gain(sack), 0.0, 0.0
    market.rest = market.rest - 1 if market.rest else _REST_STEPS * (not choice.whole)
    for position in range(count if gain > 0 else 0):
        offer = sack.offers[position]
        if offer.taken:
            ride = rides.rides[offer.ride]
            nodes.slopes[ride.head] -= offer.taken
            nodes.slopes[ride.tail] += offer.taken
            ride.carried += offer.taken / pace
            kg, m3 = kg + offer.taken * offer.kg, m3 + offer.taken * offer.m3
    most_kg, most_m3 = 0.0, 0.0
    for kind in range(len(sack.hires)):
        hire, price = sack.hires[kind], lanes.prices[lane, kind]
        most_kg, most_m3 = most_kg + hire.best * hire.kg, most_m3 + hire.best * hire.m3
        hired = lanes.vehicles[lane, kind] = lanes.most[lane, kind] if price < 0 else hire.best
        gain -= min(price, 0.0) * hired
        lanes.mean_vehicles[lane, kind] += (1 - _MEAN_MEMORY) * (hired - lanes.mean_vehicles[lane, kind])
    if most_kg > 0:
        market.weight_share = min(max(share + _BLEND_PACE * (kg / most_kg - m3 / most_m3), 0.0), 1.0)
    return gain


@kernel_inlined
def _move(climb: Climb, pace: float, lowest: float) -> None:
    for index in range(len(climb.values)):
        slope = climb.slopes[index]
        # The constants keep an idle multiplier's means from fading into slow, denormal numbers.
        mean = climb.means[index] = _MOMENTUM * climb.means[index] + (1 - _MOMENTUM) * slope + 1e-30
        square = _SCALE_MEMORY * climb.squares[index] + (1 - _SCALE_MEMORY) * (slope * slope + _LEAST_SCALE)
        climb.squares[index] = square
        climb.values[index] = max(
            climb.values[index] + pace * climb.units[index] * mean / np.sqrt(square), lowest
        )
