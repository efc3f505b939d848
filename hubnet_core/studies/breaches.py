"""How far a path breaks the rules. Plans keep them, but today's routing need not."""

from collections.abc import Collection, Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.checking.service import Delivery, deliveries_of, delivery_of, is_too_long
from hubnet_core.loading.loads import split_loads, splitting_fleet
from hubnet_core.loading.paths.rules import allowed_lanes
from hubnet_core.loading.plan import LoadKey, LoadPlan, Route
from hubnet_core.scenario import Scenario

Path = tuple[str, ...]


class Breach(NamedTuple):
    """Zero or empty for each rule that is kept."""

    days: int
    km: float
    transfers: int
    lanes: frozenset[tuple[str, ...]]
    """Those that no vehicle may drive."""
    terminals: frozenset[str]
    """Those where it changes vehicle, and may not."""

    def is_within(self, other: "Breach") -> bool:
        """Whether it breaks nothing that the other keeps, and nothing by more."""
        return (
            self.days <= other.days
            and self.km <= other.km + 1e-6
            and self.transfers <= other.transfers
            and self.lanes <= other.lanes
            and self.terminals <= other.terminals
        )


def keeps_limits(plan: LoadPlan, scenario: Scenario) -> bool:
    """Whether no load is late or beyond the longest detour.

    One that is must take the best path there is. So its own limit moves with the hubs, lanes and transfers.
    """
    rules = scenario.settings.loads
    deliveries = deliveries_of(plan, scenario.network, rules)
    return not any(each.is_late or is_too_long(each, rules.max_detour) for each in deliveries)


class Rulebook:
    """A scenario's rules on paths, with these hubs."""

    def __init__(self, scenario: Scenario, hubs: Collection[str]) -> None:
        self._network, self._rules = network, rules = scenario.network, scenario.settings.loads
        loads = split_loads(scenario.demand, splitting_fleet(network.fleet, rules))
        self._lanes = allowed_lanes(network, loads, np.array([each in hubs for each in network.ids]), rules)
        self._points = frozenset(network.ids if rules.transfer_at == "any" else hubs)
        self._known: dict[Path, Breach] = {}

    def may_drive(self, start: str, end: str) -> bool:
        return bool(self._lanes[self._network.positions[start], self._network.positions[end]])

    def may_transfer(self, terminal: str) -> bool:
        return terminal in self._points

    def breach(self, path: Path) -> Breach:
        """On trips without stops."""
        if path not in self._known:
            network = self._network
            km = sum(network.km.item(network.positions[a], network.positions[b]) for a, b in pairwise(path))
            delivery = delivery_of(Route(path[0], path[-1], 1, 0.0, 0.0, path, km), network, self._rules)
            self._known[path] = self._measured(delivery, pairwise(path))
        return self._known[path]

    def breaches(self, plan: LoadPlan) -> dict[LoadKey, Breach]:
        """Of each load, as it is driven. Trips with stops are not held to the generated lanes."""
        rules, found = self._rules, {}
        for delivery, journey in zip(deliveries_of(plan, self._network, rules), plan.journeys, strict=True):
            held = {
                leg
                for trip, _ in journey
                for leg in pairwise(trip.calls)
                if leg == trip.calls or rules.lanes == "listed" or leg in rules.forbidden_lanes
            }
            found[delivery.route.key] = self._measured(delivery, held)
        return found

    def _measured(self, delivery: Delivery, legs: Iterable[tuple[str, str]]) -> Breach:
        rules, route = self._rules, delivery.route
        too_long = is_too_long(delivery, rules.max_detour)
        return Breach(
            delivery.days - (delivery.max_days or 0) if delivery.is_late else 0,
            route.km - (rules.max_detour or 0.0) * delivery.direct_km if too_long else 0.0,
            0 if rules.max_transfers is None else max(route.transfers - rules.max_transfers, 0),
            frozenset(lane for lane in legs if not self.may_drive(*lane)),
            frozenset(route.path[1:-1]) - self._points,
        )
