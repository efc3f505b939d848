"""One day's loading problem: the planner's data, with the graph and the costs that the methods work on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.capacities import Capacities, capacities_of, why_too_heavy, why_unkeepable
from hubnet_core.loading.clock import Clock
from hubnet_core.loading.costs import TripCosts, billed_distances, handling_cost, trip_costs
from hubnet_core.loading.empties import empty_km
from hubnet_core.loading.given.today import carried_today
from hubnet_core.loading.graph import (
    END,
    Graph,
    LoadRecord,
    Mixes,
    PathTable,
    new_graph,
    no_paths,
    numbered_lanes,
)
from hubnet_core.loading.listed import Listed, listed_lines, why_unkept
from hubnet_core.loading.loads import (
    Convoy,
    Load,
    holds,
    is_full,
    set_convoys_aside,
    split_loads,
    splitting_fleet,
)
from hubnet_core.loading.packing import UNLIMITED, Packer, exact_amounts, new_packer, with_own_space
from hubnet_core.loading.paths import limits, rules
from hubnet_core.loading.paths.cheapest import fewest_legs
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.paths.sorting import make_sortable
from hubnet_core.loading.plan import LoadKey, LoadPlan, LoadSettings, Outline, Paths
from hubnet_core.loading.variation.expected import variation_table
from hubnet_core.loading.variation.tables import KG_PER_UNIT, STEADY_DAYS, Expectations, new_expectations
from hubnet_core.network import Demand, Floats, Ints, Network
from hubnet_core.system.compiled import Records, records

_SEARCHED_LEGS = 12
"""Searches try no longer path than this, unless a load has no shorter one."""
_NO_ROAD = 1_000
"""To a search, an empty move with no road is this many times as long as the longest trip."""


class NoPath(HubnetError):
    """The rules and hubs leave some load no way to its destination."""


class BeyondCapacities(NoPath):
    """No plan was found within the limits on vehicles and docks, though a longer search may find one."""


@dataclass(frozen=True)
class LoadProblem:
    network: Network
    demand: Demand
    hubs: tuple[str, ...]
    settings: LoadSettings
    loads: tuple[Load, ...]
    """Heaviest first, in the order of `graph.loads`."""
    graph: Graph
    costs: TripCosts
    legal_legs: int
    """The most legs that the rules allow a path; `graph.most_legs` can be fewer."""
    convoys: tuple[Convoy, ...] = ()
    """The day's other loads."""
    convoy_spare: Ints | int = 0
    """[vehicle type, terminal]: the vehicles that they bring there, less those that they take away."""
    sure_paths: PathTable | None = None
    """Where paths are limited, a plan that keeps the rules. Placing loads one by one may not find any."""

    def new_packer(self) -> Packer:
        return with_own_space(self._packer)

    @cached_property
    def _packer(self) -> Packer:
        packer = new_packer(self.network.fleet, self.costs.tariffs, len(self.loads))
        return packer._replace(by_swaps=self.settings.packs_by_swaps)

    @cached_property
    def expectations(self) -> Expectations:
        return (
            new_expectations(self.network.fleet, self.costs.tariffs)
            if self.settings.variation
            else STEADY_DAYS
        )

    @cached_property
    def empty_per_km(self) -> Floats:
        """What the plan pays for an empty km of each vehicle type: nothing, unless returns are counted."""
        counted = self.settings.returns == "counted"
        return np.array([counted * kind.empty_per_km for kind in self.network.fleet.types], float)

    @cached_property
    def listed(self) -> Listed:
        return listed_lines(self.network, self.settings)

    @cached_property
    def capacities(self) -> Capacities:
        return capacities_of(self.network, self.settings)

    @property
    def is_beyond_lanes(self) -> bool:
        """Whether a plan without stops, from a search over lanes, can only be a start."""
        rules = self.settings
        return rules.clock or rules.late_cost is not None or any(self.listed) or any(self.capacities)

    @property
    def needs_trips(self) -> bool:
        """Whether it takes the search over trips."""
        return bool(self.loads and (self.settings.stops or self.is_beyond_lanes))

    @property
    def pays_returns(self) -> bool:
        return bool(self.empty_per_km.any())

    @cached_property
    def empty_km(self) -> Floats:
        """A square table, with no infinite entry."""
        km = empty_km(self.network, self.settings.forbidden_lanes)
        longest = max(km[np.isfinite(km)].max(), self.costs.lanes["billed_km"].max(initial=1.0))
        return np.where(np.isfinite(km), km, _NO_ROAD * longest)

    def no_paths(self) -> PathTable:
        return no_paths(self.graph, len(self.loads))

    @cached_property
    def keys(self) -> list[LoadKey]:
        ids = self.network.ids
        return [(ids[load.origin], ids[load.destination], load.part) for load in self.loads]

    def ends(self, lane: int) -> tuple[str, str]:
        lanes, ids = self.graph.lanes, self.network.ids
        return ids[lanes["start"][lane]], ids[lanes["end"][lane]]

    def path_table(self, paths: Paths) -> PathTable:
        """Those of `paths` that the rules allow."""
        return self.allowed(np.arange(len(self.loads)), [paths.get(key, ()) for key in self.keys])

    def mixes_of(self, start: LoadPlan | Outline | Paths | None) -> Mixes | None:
        """A start's vehicles, of the lanes and types that there still are. A plan's leave out its convoys."""
        if not isinstance(start, LoadPlan | Outline) or not self.pays_returns:
            return None
        vehicles = start.vehicles if isinstance(start, Outline) else self._searched_vehicles(start)
        mixes, positions = np.zeros(self.costs.per_trip.shape, np.int64), self.network.positions
        kinds = self.network.fleet.positions
        for (one, other, kind), count in vehicles.items():
            if kind in kinds and one in positions and other in positions:
                lane = self.graph.lane_between[positions[one], positions[other]]
                if lane != END:
                    mixes[lane, kinds[kind]] = min(count, len(self.loads))
        return mixes

    def _searched_vehicles(self, plan: LoadPlan) -> Counter[tuple[str, str, str]]:
        searched = set(self.keys)
        trips = (trip for trip in plan.trips if any(plan.routes[at].key in searched for at in trip.routes))
        return Counter((*trip.lane, trip.vehicle_type) for trip in trips)

    def allowed(self, loads: Ints, paths: Sequence[Sequence[str]]) -> PathTable:
        """A row for each of these loads: its path if the rules allow it, or else none."""
        table, positions = no_paths(self.graph, len(loads)), self.network.positions
        for row, path in zip(table, paths, strict=True):
            if len(path) <= len(row) and all(terminal in positions for terminal in path):
                lanes = [self.graph.lane_between[positions[a], positions[b]] for a, b in pairwise(path)]
                if END not in lanes:
                    row[: len(lanes)] = lanes
        table[~rules.allowed_paths(self.graph, loads, table)] = END
        return table


def build_problem(
    network: Network, demand: Demand, hubs: Sequence[str], settings: LoadSettings, start: Paths | None = None
) -> LoadProblem:
    """Raises NoPath when a load has no allowed path. `start` only makes room for its long paths."""
    if reason := why_unkept(network, settings):
        raise NoPath(reason)
    if reason := why_unkeepable(network, settings):
        raise NoPath(reason)
    problem = _built(network, demand, hubs, settings, start)
    if reason := why_too_heavy(network, settings, problem.loads):
        raise NoPath(reason)
    return problem


def _built(
    network: Network, demand: Demand, hubs: Sequence[str], settings: LoadSettings, start: Paths | None = None
) -> LoadProblem:
    hubs = tuple(sorted(set(hubs), key=network.index))
    loads, convoys = set_convoys_aside(split_loads(demand, splitting_fleet(network.fleet, settings)))
    loads.sort(key=lambda load: (-load.weight_kg, -load.volume_m3))
    graph, costs = _graph(network, loads, hubs, settings)
    legal_legs = graph.most_legs
    needed = fewest_legs(graph, new_finder(graph), no_paths(graph, 0))
    if stranded := [load for load, legs in zip(loads, needed, strict=True) if not legs]:
        reason = _no_path(network, stranded)
        raise NoPath(
            Message("{reason} Or release a kept route.", reason=reason) if settings.kept_routes else reason
        )
    if settings.returns == "counted":
        _check_ways_back(network, loads, settings)
    if limits.has_limits(network, settings) or settings.one_next_stop:
        graph = graph._replace(is_limited=True)
        limits.set_limits(graph, network, settings, _days_today(network, demand, settings))
        needed = fewest_legs(graph, new_finder(graph), no_paths(graph, 0))
    graph = graph._replace(most_legs=min(legal_legs, max(_SEARCHED_LEGS, int(needed.max(initial=0)) + 2)))
    started_legs = max((len(path) - 1 for path in (start or {}).values()), default=0)
    roomy = graph._replace(most_legs=int(min(legal_legs, max(graph.most_legs, started_legs))))
    sure_paths = _sure_paths(graph, no_paths(roomy, len(loads)), settings) if graph.is_limited else None
    if graph.is_limited and settings.clock:
        limits.round_up(graph, Clock(network, settings))
    return LoadProblem(
        network, demand, hubs, settings, tuple(loads), roomy, costs, legal_legs, tuple(convoys), 0, sure_paths
    )


def best_limits(
    keys: Sequence[LoadKey], network: Network, demand: Demand, hubs: Sequence[str], settings: LoadSettings
) -> list[tuple[float, float]]:
    """These loads' most days and km, eased to what a plan can keep. Infinite for one with no allowed path."""
    try:
        problem = _built(network, demand, hubs, replace(settings, returns="apart"))
        loads, graph = list(problem.loads), problem.graph
    except NoPath:  # There is no sort table to find then.
        loads = split_loads(demand, splitting_fleet(network.fleet, settings))
        graph = _graph(network, loads, hubs, settings)[0]._replace(is_limited=True)
        limits.set_limits(graph, network, settings, _days_today(network, demand, settings))
    days = limits.allowed_days(graph, Clock(network, settings) if settings.clock else None)
    ids, rows = network.ids, zip(days.tolist(), graph.loads["max_km"].tolist(), strict=True)
    best = {(ids[load[0]], ids[load[1]], load[2]): row for load, row in zip(loads, rows, strict=True)}
    return [best.get(key) or best[*key[:2], 1] for key in keys]  # A convoy's are its first part's.


def _graph(
    network: Network, loads: Sequence[Load], hubs: Sequence[str], settings: LoadSettings
) -> tuple[Graph, TripCosts]:
    is_hub = np.array([terminal in hubs for terminal in network.ids])
    points = rules.transfer_points(is_hub, settings)
    lanes = numbered_lanes(rules.allowed_lanes(network, loads, is_hub, settings), network.km, points)
    costs = trip_costs(network, lanes)
    table, km = _load_records(loads, network, costs, settings), billed_distances(network, lanes, costs)
    graph = new_graph(table, lanes, km, points, rules.most_legs(points, settings))
    return graph._replace(kept_next=rules.next_table(network, settings.kept_routes)), costs


def _days_today(network: Network, demand: Demand, settings: LoadSettings) -> Floats | None:
    """A square table of the days that today's lines take, if the rules allow as many."""
    if not (settings.as_today and network.lines):
        return None
    days, place, fleet = np.zeros(network.km.shape), network.positions, network.fleet
    if gone := {line.vehicle_type for line in network.lines} - set(fleet.positions):  # as in a what-if
        lines = (
            e._replace(vehicle_type=fleet.largest.name) if e.vehicle_type in gone else e
            for e in network.lines
        )
        network = replace(network, lines=tuple(lines))
    for (origin, destination, _), taken in carried_today(network, demand, settings).days.items():
        days[place[origin], place[destination]] = max(days[place[origin], place[destination]], taken)
    return days


def _sure_paths(graph: Graph, paths: PathTable, settings: LoadSettings) -> PathTable:
    fewest_legs(graph, new_finder(graph), paths)
    if settings.one_next_stop:
        make_sortable(graph, paths)
    return paths


def _load_records(
    loads: Sequence[Load], network: Network, costs: TripCosts, settings: LoadSettings
) -> Records[LoadRecord]:
    table, fleet = records(LoadRecord, len(loads)), network.fleet
    table["origin"] = [load.origin for load in loads]
    table["destination"] = [load.destination for load in loads]
    table["kg"] = exact_amounts([load.weight_kg for load in loads])
    if any(kind.capacity_m3 for kind in fleet.types):
        table["m3"] = exact_amounts([load.volume_m3 for load in loads])
    require(
        table["m3"].sum() <= UNLIMITED,
        Message("The volumes are too large to be in cubic metres. Check their unit."),
    )
    table["handling"] = [handling_cost(settings, load.weight_kg) for load in loads]
    table["key"] = np.random.default_rng(0).integers(1, 2**63, len(loads))
    table["alone_per_km"] = table["max_days"] = table["max_km"] = np.inf
    if settings.one_next_stop or settings.kept_routes:
        largest = splitting_fleet(fleet, settings).largest
        table["is_full"] = [is_full(largest, *load[3:]) for load in loads]
    if settings.variation:
        table["variance"] = _variances(table, variation_table(network, settings))
    for kind, per_km in zip(fleet.types, costs.tariffs.min(axis=0, initial=np.inf), strict=True):
        fits = (table["kg"] <= kind.capacity_kg) & (table["m3"] <= (kind.capacity_m3 or UNLIMITED))
        fits |= bool(settings.variation)  # On a light day, any type may do.
        table["alone_per_km"][fits] = np.minimum(table["alone_per_km"][fits], per_km)
    return table


def _variances(loads: Records[LoadRecord], variations: Floats) -> Floats:
    """A pair's parts vary together. Each takes its share of the whole, as if they also travelled together."""
    pairs, amounts = (loads["origin"], loads["destination"]), loads["kg"] / KG_PER_UNIT
    totals = np.zeros(variations.shape)
    np.add.at(totals, pairs, amounts)
    return exact_amounts((amounts * totals[pairs] * variations[pairs] ** 2).tolist())


def _check_ways_back(network: Network, loads: Sequence[Load], settings: LoadSettings) -> None:
    km = empty_km(network, settings.forbidden_lanes)
    hired = [kind for kind in network.fleet.types if not kind.empty_per_km]
    one_way = (load for load in loads if np.isinf(km[load.destination, load.origin]))
    if stranded := [load for load in one_way if not any(holds(kind, *load[3:]) for kind in hired)]:
        raise NoPath(
            Message(
                "Returns are counted, but the vehicles of {count:load|loads} have no allowed road back: "
                "{loads}. Allow a lane back, or add a vehicle type that is hired one way.",
                **_listed(network, stranded),
            )
        )


def _no_path(network: Network, stranded: Sequence[Load]) -> Message:
    return Message(
        "{count:load has|loads have} no allowed path: {loads}. Give the distances, "
        "allow more lanes or transfers, or add a hub.",
        **_listed(network, stranded),
    )


def _listed(network: Network, loads: Sequence[Load]) -> dict[str, object]:
    pairs = [f"{network.ids[a]} → {network.ids[b]}" for a, b in sorted({load[:2] for load in loads})]
    return {"count": len(pairs), "loads": ", ".join(pairs[:10]) + (", …" if len(pairs) > 10 else "")}
