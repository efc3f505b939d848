"""What the search over trips reads and never changes: loads, roads, prices and rules."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.loading.costs import contract_table
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.empties import empty_km
from hubnet_core.loading.graph import END, LoadRecord
from hubnet_core.loading.packing import UNLIMITED, exact_amounts
from hubnet_core.loading.plan import LoadKey
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.rotations import roads_of
from hubnet_core.loading.turns import Roads
from hubnet_core.network import Floats, Ints, KmSource
from hubnet_core.system.compiled import Mask, Records, kernel_inlined, records
from hubnet_core.timetable import DAY

_NEAR_TERMINALS = 12


class TripType:
    kg: float
    m3: float
    per_km: float
    per_trip: float
    available: float
    """Infinite for any number."""
    is_own: bool


class Rules:
    most_calls: int
    """Of a trip: its stops and its two ends."""
    most_rides: int
    """Of a load."""
    stop_cost: float
    usual_km: float
    """Of a leg."""
    most_kg: float
    most_m3: float
    """That any type holds."""
    per_kg_km: float
    per_m3_km: float
    """In the most economical type, when it is full."""
    usual_per_kg_km: float
    """Likewise, over a usual leg and with its price for a trip. Never zero."""
    has_contracts: bool
    counts_returns: bool
    has_clock: bool
    day: float
    """As a time: 1, or its minutes."""
    stop_hours: float
    shift_hours: float
    may_be_late: bool
    late_cost: float
    """Per kg and day."""
    has_docks: bool
    has_fleet: bool
    """Whether any of them is limited."""


class Bargain:
    """Of today's lines with the same calls and type, each vehicle that is paid less than usual."""

    key: int
    """As `TripState.key`."""
    kind: int
    discount: float


class LoadList:
    first: int
    end: int
    partners: int
    """How many terminals are at the loads' other ends."""
    kg: float
    m3: float


class LoadLists(NamedTuple):
    """The loads that start at each terminal, or those that end there."""

    terminals: Records[LoadList]
    loads: Ints
    """Each terminal's are together, heaviest first."""


class TripData(NamedTuple):
    loads: Records[LoadRecord]
    """Heaviest first. Unlike a graph's, they include the convoys, and `max_days` is a time of arrival."""
    types: Records[TripType]
    rules: Records[Rules]
    """A single one."""
    km: Floats
    """Infinite where no vehicle may drive."""
    is_lane: Mask
    """Where a trip without stops may run. The legs of one with stops need no generated lane."""
    km_to: Floats
    """By destination, then origin; zero where unknown. It only guides."""
    driving: Floats
    """The days of a leg, not rounded. Under the clock, its hours of driving."""
    contracts: Floats
    """[from, to, vehicle type]: zero where there is none. Empty if there are none at all."""
    is_transfer_point: Mask
    transfer_points: Ints
    near: Ints
    """For each terminal: itself, and then the nearest others."""
    sending: LoadLists
    receiving: LoadLists
    least: Floats
    """As `Clock.least`. Empty if there are none."""
    direct: Floats
    """The time that a trip without stops takes."""
    soonest: Floats
    """By destination, then terminal: about the least time from arriving at one to arriving at the other."""
    ready: Floats
    sort: Floats
    """By terminal. Zero without the clock."""
    kept_next: NDArray[np.int32]
    """As a graph's."""
    kept_prices: Floats
    """Of the kept lines, which are a plan's first trips."""
    is_pinned: Mask
    """Whether each has a time of its own."""
    bargains: Records[Bargain]
    """Those that are alike stand together, the best first."""
    docks: Floats
    gates: Floats
    """By terminal: the most kg that change vehicle there, and that a vehicle which calls there may hold."""
    roads: Roads
    """Empty unless the fleet is limited."""


def new_data(problem: LoadProblem) -> tuple[TripData, list[LoadKey]]:
    """With the key of each load."""
    network, settings, points = problem.network, problem.settings, problem.graph.is_transfer_point
    loads, keys = _every_load(problem)
    km = network.km.copy()
    if settings.lanes == "listed":
        km[network.km_source != KmSource.LISTED] = np.inf
    for lane in settings.forbidden_lanes:
        km[tuple(map(network.index, lane))] = np.inf
    np.fill_diagonal(km, np.inf)
    between = np.minimum(network.km, network.km.T) - np.eye(len(km))
    near = np.argsort(between, axis=1, kind="stable")[:, :_NEAR_TERMINALS].astype(np.int64, order="C")
    types, km_to = _types(problem), np.nan_to_num(network.km.T.copy(), posinf=0.0)
    days, contracts = RideDays(network, settings), contract_table(network)
    _set_deadlines(loads, days, problem)
    driving = days.clock.driving if days.clock else days.legs
    tables = km, problem.graph.lane_between != END, km_to, driving, contracts
    lists = (_load_lists(loads, end, len(km)) for end in ("origin", "destination"))
    rules = _rules(problem, types, loads)
    sending, receiving = lists
    kept = problem.listed.kept
    prices = np.array([each.cost for each in kept], float)
    own = (
        problem.graph.kept_next,
        prices,
        np.array([e.row.departs is not None for e in kept], bool),
        _bargains(problem),
    )
    places = points, np.flatnonzero(points), near, sending, receiving
    return TripData(
        loads, types, rules, *tables, *places, *_times(days, points), *own, *_limits(problem, days)
    ), keys


def _limits(problem: LoadProblem, days: RideDays) -> tuple[Floats, Floats, Roads]:
    limits, ids, none = problem.capacities, problem.network.ids, np.zeros((0, 0), np.int64)
    docks = np.array([limits.docks.get(each, np.inf) for each in ids], float)
    gates = exact_amounts([limits.gate([each]) for each in ids])
    if limits.vehicles and days.clock:
        return docks, gates, roads_of(empty_km(problem.network, problem.settings.forbidden_lanes), days.clock)
    return docks, gates, Roads(none, none)


def _set_deadlines(loads: Records[LoadRecord], days: RideDays, problem: LoadProblem) -> None:
    origins, ends, clock = loads["origin"], loads["destination"], days.clock
    if problem.settings.late_cost is not None:
        promised = days.promised[origins, ends]
        loads["max_days"] = clock.due(ends, promised) if clock else promised
    elif clock:
        loads["max_days"] += clock.ready[origins] - clock.sort[ends]


def _times(days: RideDays, is_transfer_point: Mask) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """The fields from `least` to `sort`."""
    none, zeros = np.zeros((0, 0)), np.zeros(len(is_transfer_point))
    if not (clock := days.clock):
        direct = np.maximum(np.ceil(days.legs - 1e-9), 1.0)
        return none, direct, np.where(np.eye(len(zeros)), 0.0, direct.T).copy(), zeros, zeros
    soonest: Floats = clock.direct.T + clock.sort.astype(float)
    np.fill_diagonal(soonest, 0.0)
    for point in np.flatnonzero(is_transfer_point):  # Two drivers can be quicker than one who rests.
        soonest = np.minimum(soonest, soonest[:, point, None] + soonest[point])
    least = clock.least if clock.least.any() else none
    return least, clock.direct, soonest.copy(), clock.ready.astype(float), clock.sort.astype(float)


def _bargains(problem: LoadProblem) -> Records[Bargain]:
    network, rows = problem.network, []
    for row, _, discount in problem.listed.bargains:
        key = sum(leg_key(*leg) for leg in pairwise(map(network.index, row.calls)))
        rows.append((key, network.fleet.positions[row.vehicle_type], discount))
    bargains = records(Bargain, len(rows))
    bargains[:] = sorted(rows, key=lambda row: row[:2])
    return bargains


def _load_lists(loads: Records[LoadRecord], end: str, size: int) -> LoadLists:
    terminals, counts = records(LoadList, size), np.bincount(loads[end], minlength=size)
    pairs = np.unique(loads["origin"] * np.int64(size) + loads["destination"])
    terminals["partners"] = np.bincount(pairs // size if end == "origin" else pairs % size, minlength=size)
    terminals["end"] = np.cumsum(counts)
    terminals["first"] = terminals["end"] - counts
    terminals["kg"], terminals["m3"] = (np.bincount(loads[end], loads[each], size) for each in ("kg", "m3"))
    return LoadLists(terminals, np.argsort(loads[end], kind="stable"))


def _every_load(problem: LoadProblem) -> tuple[Records[LoadRecord], list[LoadKey]]:
    index_of = {load: index for index, load in enumerate(problem.loads)}
    rows = list(enumerate(problem.keys))
    for twin, parts in problem.convoys:
        rows += [(index_of[twin], (*problem.keys[index_of[twin]][:2], part)) for part in parts]
    rows.sort()
    return np.take(np.asarray(problem.graph.loads), [index for index, _ in rows]), [key for _, key in rows]


def _types(problem: LoadProblem) -> Records[TripType]:
    fleet = problem.network.fleet.types
    types = records(TripType, len(fleet))
    types["kg"] = exact_amounts([kind.capacity_kg for kind in fleet])
    types["m3"] = exact_amounts([kind.capacity_m3 or UNLIMITED for kind in fleet])
    types["per_km"], types["per_trip"] = np.transpose([(k.cost_per_km, k.cost_per_trip) for k in fleet])
    types["available"] = [problem.capacities.vehicles.get(kind.name, np.inf) for kind in fleet]
    types["is_own"] = [bool(kind.empty_per_km) for kind in fleet]
    return types


def _rules(problem: LoadProblem, types: Records[TripType], loads: Records[LoadRecord]) -> Records[Rules]:
    settings, rules = problem.settings, records(Rules, 1)
    rules["most_calls"], rules["most_rides"] = settings.stops + 2, problem.graph.most_legs
    rules["stop_cost"] = settings.stop_cost
    rules["usual_km"] = max(problem.graph.km_to[loads["destination"], loads["origin"]].mean() / 2, 1.0)
    rules["most_kg"], rules["most_m3"] = types["kg"].max(), types["m3"].max()
    rules["per_kg_km"], rules["per_m3_km"] = ((types["per_km"] / types[each]).min() for each in ("kg", "m3"))
    full = (types["per_km"] + types["per_trip"] / rules[0].usual_km / 4) / types["kg"]
    rules["usual_per_kg_km"] = max(full.min(), 1e-12)
    rules["has_contracts"], rules["counts_returns"] = bool(problem.network.contracted), problem.pays_returns
    rules["has_clock"], rules["day"] = settings.clock, DAY if settings.clock else 1
    rules["stop_hours"], rules["shift_hours"] = settings.stop_hours, settings.shift_hours
    rules["may_be_late"], rules["late_cost"] = (
        settings.late_cost is not None,
        (settings.late_cost or 0) / 1000,
    )
    rules["has_docks"], rules["has_fleet"] = bool(problem.capacities.docks), bool(problem.capacities.vehicles)
    return rules


@kernel_inlined
def trip_price(data: TripData, kind: int, calls: int, km: float, first: int, last: int) -> float:
    if calls == 2 and len(data.contracts) > 0 and data.contracts[first, last, kind] > 0:
        return float(data.contracts[first, last, kind])
    return data.types[kind].per_trip + km * data.types[kind].per_km + (calls - 2) * data.rules[0].stop_cost


@kernel_inlined
def whole_days(days: float) -> float:
    """Of a ride, from those of the legs between its trip's first terminal and where the load gets off."""
    return max(1.0, float(np.ceil(days - 1e-9)))


@kernel_inlined
def leg_key(start: int, end: int) -> int:
    """A trip's key is the sum of its legs', which tell their order since no terminal comes twice."""
    return ((start * 48_271 + 11) % 1_000_003 + 1) * ((end * 69_621 + 7) % 1_000_033 + 1)


@kernel_inlined
def follows_kept(data: TripData, load: LoadRecord, is_direct: bool, start: int, end: int) -> bool:
    """Whether a ride agrees with the kept routes."""
    if len(data.kept_next) == 0 or (load.is_full and is_direct):
        return True
    return bool(data.kept_next[load.destination, start] < 0 or data.kept_next[load.destination, start] == end)


@kernel_inlined
def places_of(lists: LoadLists, terminal: int) -> slice:
    """In `lists.loads`."""
    return slice(lists.terminals[terminal].first, lists.terminals[terminal].end)


@kernel_inlined
def room_per_km(data: TripData, index: int) -> float:
    load, rules = data.loads[index], data.rules[0]
    return max(load.kg * rules.per_kg_km, load.m3 * rules.per_m3_km)
