"""How many days each load of a plan takes, beside its promise, and which loads go far out of their way."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import Literal, NamedTuple

import numpy as np

from hubnet_core.loading.clock import Clock, next_departure
from hubnet_core.loading.costs import price_lines
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.loads import holds
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Route
from hubnet_core.network import KmSource, Network
from hubnet_core.rules.delivery import LONG_DETOUR
from hubnet_core.timetable import DAY

DetourReason = Literal["no_shorter_path", "no_direct_lane", "direct_is_late", "sorted_together", "saves_cost"]
"""It is beyond `max_detour`, as every allowed path in time is; the direct lane is forbidden or not listed; a
direct trip would break the promise; its origin sends on other terminals' freight for that destination, which
must all go one way; or none of those, and the search chose it for its cost."""


class Delivery(NamedTuple):
    route: Route
    days: int
    max_days: int | None
    """As promised. Unless the rules let it be late, a late load of a solved plan is as fast as it can be."""
    direct_days: int
    direct_km: float

    @property
    def is_late(self) -> bool:
        return self.days_late > 0

    @property
    def days_late(self) -> int:
        return 0 if self.max_days is None else max(self.days - self.max_days, 0)


class Detour(NamedTuple):
    delivery: Delivery
    reason: DetourReason
    direct_cost: float
    """Of the cheapest vehicle that would take the load direct, on its own."""


@dataclass(frozen=True)
class Service:
    deliveries: tuple[Delivery, ...]
    """In the order of `LoadPlan.routes`."""
    detours: tuple[Detour, ...]
    """The most extra km first."""

    @property
    def late(self) -> tuple[Delivery, ...]:
        return tuple(delivery for delivery in self.deliveries if delivery.is_late)

    @property
    def kg_by_days(self) -> dict[int, float]:
        """The weight delivered in each number of days that some load takes, fewest first."""
        kg = dict.fromkeys(sorted({delivery.days for delivery in self.deliveries}), 0.0)
        for delivery in self.deliveries:
            kg[delivery.days] += delivery.route.weight_kg
        return kg

    @property
    def mean_days(self) -> float:
        """By weight."""
        kg = self.kg_by_days
        return sum(days * each for days, each in kg.items()) / (sum(kg.values()) or 1.0)


class Passage(NamedTuple):
    """A load's ride under the clock. Times are minutes after the midnight before the load is ready."""

    trip: int
    """Its position in the plan."""
    start: str
    end: str
    ready: int
    """When the load is there, and sorted."""
    leaves: int
    arrives: int


def passages_of(plan: LoadPlan, network: Network, settings: LoadSettings) -> list[list[Passage]]:
    """For each route, its rides in order. A trip with no time is taken to leave when the load is ready."""
    clock, place, leaving = Clock(network, settings), network.positions, {}
    for number, trip in enumerate(plan.trips):
        calls, times = trip.calls, clock.times(trip.calls, trip.departs or 0)
        for position, (on, off) in zip(trip.routes, trip.spans, strict=True):
            leaving[position, calls[on]] = number, times[on][0], times[off - 1][1]
    own, sort, passages = clock.ready.tolist(), clock.sort.tolist(), []
    for position, route in enumerate(plan.routes):
        ready, rides = own[place[route.origin]], []
        for start, end in pairwise(route.path):
            number, departs, arrives = leaving[position, start]
            trip = plan.trips[number]
            leaves = (next_departure(ready, departs) if trip.times else ready) + DAY * (trip.gap - 1)
            rides.append(Passage(number, start, end, ready, leaves, leaves + arrives - departs))
            ready = rides[-1].arrives + sort[place[end]]
        passages.append(rides)
    return passages


def deliveries_of(plan: LoadPlan, network: Network, settings: LoadSettings) -> tuple[Delivery, ...]:
    days, taken = RideDays(network, settings), [0] * len(plan.routes)
    if days.clock:
        ends = np.array([network.positions[route.destination] for route in plan.routes], np.int64)
        last = np.array([rides[-1].arrives if rides else 0 for rides in passages_of(plan, network, settings)])
        taken = days.clock.delivery_days(ends, last).astype(int).tolist()
    for trip in () if days.clock else plan.trips:
        arrivals, wait = days.arrivals(trip.calls), trip.gap - 1
        for position, (_, off) in zip(trip.routes, trip.spans, strict=True):
            taken[position] += arrivals[off] + wait
    return tuple(delivery_of(*each, days) for each in zip(plan.routes, taken, strict=True))


def late_tonne_days(deliveries: Iterable[Delivery]) -> float:
    return sum(each.days_late * each.route.weight_kg for each in deliveries) / 1000


def delivery_of(route: Route, taken: int, days: RideDays) -> Delivery:
    pair = days.network.positions[route.origin], days.network.positions[route.destination]
    promised = None if (most := days.promised.item(pair)) == math.inf else int(most)
    return Delivery(route, taken, promised, int(days.direct.item(pair)), days.network.km.item(pair))


def is_too_long(delivery: Delivery, factor: float | None) -> bool:
    return factor is not None and delivery.route.km > factor * delivery.direct_km + 1e-6


def service_of(plan: LoadPlan, network: Network, settings: LoadSettings) -> Service:
    """It works for any plan on these terminals, also one that was made under other rules."""
    deliveries = deliveries_of(plan, network, settings)
    passing = Counter((stop, route.destination) for route in plan.routes for stop in route.path[1:-1])
    listed_above = min(LONG_DETOUR, settings.max_detour or LONG_DETOUR)
    long = [each for each in deliveries if is_too_long(each, listed_above)]
    prices = price_lines(network, [each.route.key[:2] for each in long]).tolist()
    detours = [
        Detour(each, _reason(each, network, settings, passing), _cheapest(each.route, direct, network))
        for each, direct in zip(long, prices, strict=True)
    ]
    detours.sort(key=lambda detour: detour.delivery.direct_km - detour.delivery.route.km)
    return Service(deliveries, tuple(detours))


def _reason(
    delivery: Delivery, network: Network, settings: LoadSettings, passing: Counter[tuple[str, str]]
) -> DetourReason:
    pair = delivery.route.origin, delivery.route.destination
    is_listed = network.km_source.item(*map(network.index, pair)) == KmSource.LISTED
    if is_too_long(delivery, settings.max_detour):
        return "no_shorter_path"
    if pair in settings.forbidden_lanes or (settings.lanes == "listed" and not is_listed):
        return "no_direct_lane"
    if delivery.max_days is not None and delivery.direct_days > max(delivery.max_days, delivery.days):
        return "direct_is_late"
    return "sorted_together" if settings.one_next_stop and passing[pair] else "saves_cost"


def _cheapest(route: Route, prices: list[float], network: Network) -> float:
    """Of the types that hold it."""
    fits = (holds(kind, route.weight_kg, route.volume_m3, 1e-6) for kind in network.fleet.types)
    return min(compress(prices, fits), default=math.inf)
