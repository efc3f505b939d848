"""Whether one path breaks the rules by more than another. Plans keep them, but today's routing need not."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from hubnet_core.loading.checking.evaluation import broken_rules, lane_test, transit_of
from hubnet_core.loading.checking.service import Delivery, deliveries_of, delivery_of, is_too_long
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.loads import split_loads, splitting_fleet
from hubnet_core.loading.plan import LoadKey, LoadPlan, LoadSettings, Route
from hubnet_core.rules.rule import Driven
from hubnet_core.scenario import Scenario

Path = tuple[str, ...]


class Excess(NamedTuple):
    """One load's breaches, added up. Zero or empty for each rule that is kept."""

    days: int
    km: float
    transfers: int
    lanes: frozenset[tuple[str, ...]]
    """Those that no vehicle may drive."""
    terminals: frozenset[str]
    """Those where it changes vehicle, and may not."""

    def is_within(self, other: "Excess") -> bool:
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
    """A scenario's rules, asked about one load at a time, with these hubs."""

    def __init__(self, scenario: Scenario, hubs: Collection[str]) -> None:
        self._network, self._rules = network, rules = scenario.network, scenario.settings.loads
        loads = split_loads(scenario.demand, splitting_fleet(network.fleet, rules))
        self._hubs, self._is_lane = frozenset(hubs), lane_test(network, loads, hubs, rules)
        self._days, self._direct = RideDays(network, rules), replace(rules, stops=0)
        self._known = cache(self._of)

    def may_drive(self, start: str, end: str) -> bool:
        return self._is_lane(start, end) and (start, end) not in self._rules.forbidden_lanes

    def may_transfer(self, terminal: str) -> bool:
        return self._rules.transfer_at == "any" or terminal in self._hubs

    def breach(self, path: Path) -> Excess:
        """On trips without stops."""
        return self._known(path)

    def breaches(self, plan: LoadPlan) -> dict[LoadKey, Excess]:
        """Of each load, as it is driven."""
        loads = zip(deliveries_of(plan, self._network, self._rules), plan.journeys, strict=True)
        return {
            each.route.key: self._added(each, [trip.calls for trip, _ in journey], self._rules)
            for each, journey in loads
        }

    def _of(self, path: Path) -> Excess:
        place, lanes = self._network.positions, list(pairwise(path))
        legs = [(place[start], place[end]) for start, end in lanes]
        route = Route(path[0], path[-1], 1, 0.0, 0.0, path, sum(map(self._network.km.item, legs)))
        return self._added(delivery_of(route, self._days.fastest(path), self._days), lanes, self._direct)

    def _added(self, delivery: Delivery, lines: Collection[Path], rules: LoadSettings) -> Excess:
        found = broken_rules(rules, Driven([transit_of(delivery, rules)], lines, self._hubs, self._is_lane))
        amounts = {breach.kind: breach.amount for breach in found}
        return Excess(
            int(amounts.get("late", 0)),
            amounts.get("detour", 0.0),
            int(amounts.get("transfers", 0)),
            frozenset(breach.where for breach in found if breach.kind in ("no_lane", "forbidden_lane")),
            frozenset(breach.where[0] for breach in found if breach.kind == "no_hub"),
        )


Breach = Excess
"""Its name in earlier releases."""
