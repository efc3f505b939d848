"""How many days each load of a plan takes, beside its promise, and which loads go far out of their way."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal, NamedTuple

from hubnet_core.loading.loads import holds
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Route, Trip
from hubnet_core.network import KmSource, Network

LONG_DETOUR = 1.5
"""A path of more than this many times the direct km is listed, whatever the rules allow."""

DetourReason = Literal["no_shorter_path", "no_direct_lane", "direct_is_late", "sorted_together", "saves_cost"]
"""It is beyond `max_detour`, as every allowed path in time is; the direct lane is forbidden or not listed; a
direct trip would break the promise; its origin sends on other terminals' freight for that destination, which
must all go one way; or none of those, and the search chose it for its cost."""


class Delivery(NamedTuple):
    route: Route
    days: int
    max_days: int | None
    """As promised. A late load of a solved plan takes the fewest days that the rules allow."""
    direct_days: int
    direct_km: float

    @property
    def is_late(self) -> bool:
        return self.max_days is not None and self.days > self.max_days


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


def ride_days(network: Network, settings: LoadSettings, start: str, end: str) -> int:
    """Vehicles leave once a day, so a ride takes whole days. With no known road, it is given one."""
    if (listed := network.days_by_lane.get((start, end))) is not None:
        return max(1, listed)
    km = network.km.item(network.positions[start], network.positions[end])
    return max(1, math.ceil(km / settings.km_per_day - 1e-9)) if math.isfinite(km) else 1


def days_aboard(network: Network, settings: LoadSettings, trip: Trip, end: str) -> int:
    """Of a ride that gets off there. They count from the trip's first terminal, wherever the load got on."""
    legs = trip.legs[: trip.calls.index(end)]
    days = sum(network.days_by_lane.get((leg.start, leg.end), leg.km / settings.km_per_day) for leg in legs)
    return max(1, math.ceil(days - 1e-9))


def deliveries_of(plan: LoadPlan, network: Network, settings: LoadSettings) -> tuple[Delivery, ...]:
    days_of = cache(partial(ride_days, network, settings))
    deliveries = [_delivery(route, network, settings, days_of) for route in plan.routes]
    for position, journey in enumerate(plan.journeys if plan.has_stops else ()):
        days = sum(days_aboard(network, settings, trip, ride.end) for trip, ride in journey)
        deliveries[position] = deliveries[position]._replace(days=days)
    return tuple(deliveries)


def delivery_of(route: Route, network: Network, settings: LoadSettings) -> Delivery:
    """On trips without stops."""
    return _delivery(route, network, settings, partial(ride_days, network, settings))


def _delivery(
    route: Route, network: Network, settings: LoadSettings, days_of: Callable[[str, str], int]
) -> Delivery:
    pair = route.origin, route.destination
    days = sum(map(days_of, route.path, route.path[1:]))
    direct_days, promised = ride_days(network, settings, *pair), network.promised_days.get(pair)
    direct_km = network.km.item(network.positions[route.origin], network.positions[route.destination])
    if promised is None and settings.extra_days is not None and math.isfinite(direct_km):
        promised = direct_days + settings.extra_days
    return Delivery(route, days, promised, direct_days, direct_km)


def is_too_long(delivery: Delivery, factor: float | None) -> bool:
    return factor is not None and delivery.route.km > factor * delivery.direct_km + 1e-6


def service_of(plan: LoadPlan, network: Network, settings: LoadSettings) -> Service:
    """It works for any plan on these terminals, also one that was made under other rules."""
    deliveries = deliveries_of(plan, network, settings)
    passing = Counter((stop, route.destination) for route in plan.routes for stop in route.path[1:-1])
    listed_above = min(LONG_DETOUR, settings.max_detour or LONG_DETOUR)
    detours = [
        Detour(each, _reason(each, network, settings, passing), _direct_cost(each, network))
        for each in deliveries
        if is_too_long(each, listed_above)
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


def _direct_cost(delivery: Delivery, network: Network) -> float:
    route = delivery.route
    prices = (
        network.contracted.get((route.origin, route.destination, kind.name))
        or kind.cost_per_trip + delivery.direct_km * kind.cost_per_km
        for kind in network.fleet.types
        if holds(kind, route.weight_kg, route.volume_m3, 1e-6)
    )
    return min(prices, default=math.inf)
