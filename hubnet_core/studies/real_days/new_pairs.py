"""Paths for freight between terminals that the plan has no load for."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise

from hubnet_core.loading.plan import LoadPlan, LoadSettings, Route
from hubnet_core.loading.service import delivery_of, is_too_long
from hubnet_core.network import KmSource, Network

Pair = tuple[str, str]
Ways = dict[str, tuple[str, ...]]
"""Terminal -> the path from it to one destination."""


def routes_for(
    pairs: Iterable[Pair], plan: LoadPlan, network: Network, settings: LoadSettings
) -> list[Route]:
    """Routes with no freight of their own. A pair has none if the rules leave it no road."""
    router = _Router(plan, network, settings)
    origins = defaultdict(list)
    for origin, destination in pairs:
        origins[destination].append(origin)
    return [route for each in origins.items() for route in router.routes_to(*each)]


class _Router:
    def __init__(self, plan: LoadPlan, network: Network, settings: LoadSettings) -> None:
        self.network, self.settings = network, settings
        self.forbidden = set(settings.forbidden_lanes)
        self.transfer_points = set(network.ids if settings.transfer_at == "any" else plan.hubs)
        self.most_transfers = math.inf if settings.max_transfers is None else settings.max_transfers
        self.lanes_into: dict[str, list[str]] = defaultdict(list)
        for start, end in sorted({leg for route in plan.routes for leg in pairwise(route.path)}):
            self.lanes_into[end].append(start)
        # The lightest comes last, and so decides: full vehicles often go direct when the rest does not.
        self.arriving: dict[str, list[tuple[str, ...]]] = defaultdict(list)
        for route in sorted(plan.routes, key=lambda route: -route.weight_kg):
            self.arriving[route.destination].append(route.path)

    def routes_to(self, destination: str, origins: list[str]) -> list[Route]:
        """On the plan's lanes if that keeps the promise and the detour; else direct; else on any roads."""
        sort_table = {path[at]: path[at:] for path in self.arriving[destination] for at in range(len(path))}
        on_lanes = self._extended({destination: (destination,)} | sort_table, self.lanes_into.__getitem__)
        on_roads: Ways = {}
        paths = []
        for origin in origins:
            path = on_lanes.get(origin)
            if not (path and self._serves(path)) and self._is_open(origin, destination):
                path = origin, destination
            if path is None:
                on_roads = on_roads or self._extended({destination: (destination,)}, self._roads_into)
                path = on_roads.get(origin)
            paths.append(path)
        return [self._route(path) for path in paths if path]

    def _extended(self, ways: Ways, starts_into: Callable[[str], Iterable[str]]) -> Ways:
        """Terminals without a way join those that have one: in the fewest legs, and then the fewest km."""
        joined = ways
        while joined:
            offers = defaultdict(list)
            for end, path in joined.items():
                if len(path) == 1 or (end in self.transfer_points and len(path) - 1 <= self.most_transfers):
                    onward = self._km(path)
                    for start in starts_into(end):
                        if start not in ways:
                            offers[start].append((self._km((start, end)) + onward, (start, *path)))
            joined = {start: min(offered)[1] for start, offered in offers.items()}
            ways = ways | joined
        return ways

    def _roads_into(self, end: str) -> list[str]:
        return [start for start in self.network.ids if self._is_open(start, end)]

    def _is_open(self, start: str, end: str) -> bool:
        source = self.network.km_source.item(self.network.positions[start], self.network.positions[end])
        is_offered = self.settings.lanes != "listed" or source == KmSource.LISTED
        return is_offered and (start, end) not in self.forbidden and math.isfinite(self._km((start, end)))

    def _serves(self, path: tuple[str, ...]) -> bool:
        delivery = delivery_of(self._route(path), self.network, self.settings)
        return not (delivery.is_late or is_too_long(delivery, self.settings.max_detour))

    def _route(self, path: tuple[str, ...]) -> Route:
        return Route(path[0], path[-1], 1, 0.0, 0.0, path, self._km(path))

    def _km(self, path: tuple[str, ...]) -> float:
        place = self.network.positions
        return sum(self.network.km.item(place[start], place[end]) for start, end in pairwise(path))
