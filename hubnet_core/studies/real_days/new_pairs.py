"""Paths for freight between terminals that the plan has no load for."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations, pairwise
from typing import NamedTuple

from hubnet_core.loading.checking.service import delivery_of, is_too_long
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Route, Trip
from hubnet_core.network import KmSource, Network

Pair = tuple[str, str]
Ways = dict[str, tuple[str, ...]]
"""Terminal -> the path from it to one destination."""


class NewRoute(NamedTuple):
    route: Route
    lines: tuple[tuple[str, ...], ...]
    """The calls of each trip that it rides."""


def routes_for(
    pairs: Iterable[Pair], plan: LoadPlan, network: Network, settings: LoadSettings
) -> list[NewRoute]:
    """Routes with no freight of their own. A pair has none if the rules leave it no road."""
    router = _Router(plan, network, settings)
    origins = defaultdict(list)
    for origin, destination in pairs:
        origins[destination].append(origin)
    return [route for each in origins.items() for route in router.routes_to(*each)]


def _route(path: tuple[str, ...], km: float) -> Route:
    return Route(path[0], path[-1], 1, 0.0, 0.0, path, km)


def _shortest_rides(plan: LoadPlan) -> dict[Pair, tuple[float, Trip]]:
    """For each two terminals that a trip calls at in that order: the fewest km, and their trip."""
    rides: dict[Pair, tuple[float, Trip]] = {}
    for trip in sorted(plan.trips, key=lambda trip: len(trip.legs)):
        calls, legs = trip.calls, trip.legs
        for on, off in combinations(range(len(calls)), 2):
            pair, km = (calls[on], calls[off]), sum(leg.km for leg in legs[on:off])
            if pair not in rides or km < rides[pair][0]:
                rides[pair] = km, trip
    return rides


class _Router:
    def __init__(self, plan: LoadPlan, network: Network, settings: LoadSettings) -> None:
        self.network, self.settings, self.days = network, settings, RideDays(network, settings)
        self.forbidden = set(settings.forbidden_lanes)
        self.transfer_points = set(network.ids if settings.transfer_at == "any" else plan.hubs)
        self.most_transfers = math.inf if settings.max_transfers is None else settings.max_transfers
        self.lanes_into: dict[str, list[str]] = defaultdict(list)
        self.rides = _shortest_rides(plan)
        for start, end in sorted(self.rides):
            self.lanes_into[end].append(start)
        # The lightest comes last, and so decides: full vehicles often go direct when the rest does not.
        self.arriving: dict[str, list[tuple[str, ...]]] = defaultdict(list)
        for route in sorted(plan.routes, key=lambda route: -route.weight_kg):
            self.arriving[route.destination].append(route.path)

    def routes_to(self, destination: str, origins: list[str]) -> list[NewRoute]:
        """On the plan's lines if that keeps the promise and the detour; else direct; else on any roads."""
        sort_table = {path[at]: path[at:] for path in self.arriving[destination] for at in range(len(path))}
        arrived: Ways = {destination: (destination,)}
        on_lines = self._extended(arrived | sort_table, self.lanes_into.__getitem__, self._ridden_km)
        on_roads: Ways = {}
        routes = []
        for origin in origins:
            path, is_open = on_lines.get(origin), self._is_open(origin, destination)
            if path and (not is_open or self._serves(path)):
                lines = tuple(self.rides[pair][1].calls for pair in pairwise(path))
                routes.append(NewRoute(_route(path, self._ridden_km(path)), lines))
                continue
            if not is_open:
                on_roads = on_roads or self._extended(arrived, self._roads_into, self._km)
            if path := (origin, destination) if is_open else on_roads.get(origin):
                routes.append(NewRoute(_route(path, self._km(path)), tuple(pairwise(path))))
        return routes

    def _extended(
        self, ways: Ways, starts_into: Callable[[str], Iterable[str]], km: Callable[[tuple[str, ...]], float]
    ) -> Ways:
        """Terminals without a way join those that have one: in the fewest legs, and then the fewest km."""
        joined = ways
        while joined:
            offers = defaultdict(list)
            for end, path in joined.items():
                if len(path) == 1 or (end in self.transfer_points and len(path) - 1 <= self.most_transfers):
                    onward = km(path)
                    for start in starts_into(end):
                        if start not in ways:
                            offers[start].append(
                                (round(km((start, end)) + onward, 6), len(path), (start, *path))
                            )
            joined = {start: min(offered)[-1] for start, offered in offers.items()}
            ways = ways | joined
        return ways

    def _roads_into(self, end: str) -> list[str]:
        return [start for start in self.network.ids if self._is_open(start, end)]

    def _is_open(self, start: str, end: str) -> bool:
        source = self.network.km_source.item(self.network.positions[start], self.network.positions[end])
        is_offered = self.settings.lanes != "listed" or source == KmSource.LISTED
        return is_offered and (start, end) not in self.forbidden and math.isfinite(self._km((start, end)))

    def _serves(self, path: tuple[str, ...]) -> bool:
        lines = ((self.rides[pair][1].calls, pair[1]) for pair in pairwise(path))
        taken = sum(self.days.arrivals(calls)[calls.index(end)] for calls, end in lines)
        delivery = delivery_of(_route(path, self._ridden_km(path)), taken, self.days)
        return not (delivery.is_late or is_too_long(delivery, self.settings.max_detour))

    def _ridden_km(self, path: tuple[str, ...]) -> float:
        return sum(self.rides[pair][0] for pair in pairwise(path))

    def _km(self, path: tuple[str, ...]) -> float:
        place = self.network.positions
        return sum(self.network.km.item(place[start], place[end]) for start, end in pairwise(path))
