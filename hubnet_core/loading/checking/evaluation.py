"""What a plan costs and what it breaks, exactly as it is given: nothing is searched for or repaired."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.capacities import exceeded
from hubnet_core.loading.checking.figures import with_figures
from hubnet_core.loading.checking.service import Delivery, deliveries_of
from hubnet_core.loading.costs import why_unpriced
from hubnet_core.loading.loads import Load, is_full, split_loads, splitting_fleet
from hubnet_core.loading.paths.rules import allowed_lanes
from hubnet_core.loading.plan import Line, LoadKey, LoadPlan, LoadSettings
from hubnet_core.loading.problem import best_limits
from hubnet_core.network import Demand, Network
from hubnet_core.rules import RULES
from hubnet_core.rules.keeping import kept_lines
from hubnet_core.rules.rule import Breach, Driven, Transit
from hubnet_core.timetable import is_time

_SLACK = 1e-6


@dataclass(frozen=True)
class Evaluation:
    plan: LoadPlan
    deliveries: tuple[Delivery, ...]
    """Each load's days, in the order of `plan.routes`."""
    breaches: tuple[Breach, ...]
    """With none, the plan is valid. A late load is none if no allowed path is faster."""

    @property
    def leg_costs(self) -> tuple[tuple[float, ...], ...]:
        """For each trip: its price, shared among its legs by their km."""
        return tuple(
            tuple(trip.cost * (leg.km / trip.km if trip.km else 1 / len(trip.legs)) for leg in trip.legs)
            for trip in self.plan.trips
        )


def evaluate(
    trips: Sequence[Line],
    network: Network,
    demand: Demand,
    settings: LoadSettings | None = None,
    hubs: Collection[str] | None = None,
) -> Evaluation:
    """`trips` may be a plan's `lines`. The hubs are today's unless they are given.

    Raises HubnetError only for a trip that has no price, or that names a load which the demand lacks.
    """
    settings, ids = settings or LoadSettings(), network.ids
    hubs = tuple(sorted(set(network.todays_hubs if hubs is None else hubs), key=network.index))
    fleet = splitting_fleet(network.fleet, settings)
    loads = split_loads(demand, fleet)
    keys = {(ids[load.origin], ids[load.destination], load.part) for load in loads}
    for number, trip in enumerate(trips, start=1):
        fault = _unreadable(trip, network, keys)
        if settings.clock and not fault and (trip.departs is None or not is_time(trip.departs)):
            fault = Message("Under the clock it needs a departure time.")
        if fault:
            raise HubnetError(
                Message("Trip {number:,} cannot be priced. {fault}", number=number, fault=fault)
            )
    plan = with_figures(trips, loads, network, settings, hubs)
    deliveries = deliveries_of(plan, network, settings)
    transits = [
        transit_of(each, settings, is_full(fleet.largest, each.route.weight_kg, each.route.volume_m3))
        for each in deliveries
    ]
    is_firm = settings.late_cost is None
    if any((is_firm and each.days > each.max_days) or each.km > each.max_km for each in transits):
        best = best_limits([each.load for each in transits], network, demand, hubs, settings)
        transits = [
            each._replace(max_days=days, max_km=km) for each, (days, km) in zip(transits, best, strict=True)
        ]
    lines = dict.fromkeys(trip.calls for trip in plan.trips)
    runs = [(trip.calls, trip.vehicle_type, trip.departs) for trip in plan.trips]
    is_lane = lane_test(network, loads, hubs, settings)
    if settings.lanes == "generated":  # A line of a sheet needs no lane that a search would think of.
        listed = {leg for trip in plan.trips if trip.listed for leg in pairwise(trip.calls)}
        is_lane = partial(_is_either, listed, is_lane)
    driven = Driven(transits, lines, hubs, is_lane, runs, kept_lines(settings, network.lines))
    breaches = *_of_freight(plan), *broken_rules(settings, driven), *exceeded(plan, network, settings)
    return Evaluation(plan, deliveries, breaches)


def broken_rules(settings: LoadSettings, driven: Driven) -> list[Breach]:
    return [breach for rule in RULES for breach in rule.breaches(settings, driven)]


def transit_of(delivery: Delivery, settings: LoadSettings, fills_a_vehicle: bool = False) -> Transit:
    """With its limits as they are set, whether or not any path keeps them."""
    route, max_days = delivery.route, math.inf if delivery.max_days is None else delivery.max_days
    max_km = settings.max_detour * delivery.direct_km if settings.max_detour else math.inf
    return Transit(route.key, route.path, delivery.days, route.km, max_days, max_km, fills_a_vehicle)


def lane_test(
    network: Network, loads: Sequence[Load], hubs: Collection[str], settings: LoadSettings
) -> Callable[[str, str], bool]:
    """For `Driven.is_lane`."""
    is_hub = np.array([each in hubs for each in network.ids])
    lanes = allowed_lanes(network, loads, is_hub, replace(settings, forbidden_lanes=()))
    return lambda start, end: bool(lanes[network.positions[start], network.positions[end]])


def _is_either(listed: Collection[tuple[str, str]], is_lane: Callable[[str, str], bool], *leg: str) -> bool:
    return leg in listed or is_lane(*leg)


def _unreadable(trip: Line, network: Network, keys: Collection[LoadKey]) -> Message | None:
    if fault := why_unpriced(network, trip.vehicle_type, trip.calls):
        return fault
    for key, on, off in trip.loads:
        if key not in keys or not 0 <= on < off < len(trip.calls):
            return Message(
                "Load {load} is not in the demand, or does not ride from one call to a later one.", load=key
            )
    return None


def _of_freight(plan: LoadPlan) -> Iterator[Breach]:
    """What no setting could allow."""
    rides = Counter(position for trip in plan.trips for position in trip.routes)
    for position, route in enumerate(plan.routes):
        if route.path[-1] != route.destination:
            yield Breach("no_way", route.key[:2], route.weight_kg, route.key)
        elif spare := rides[position] - len(route.path) + 1:
            yield Breach("spare_rides", route.key[:2], spare, route.key)
    for trip in plan.trips:
        kind, used = plan.fleet[trip.vehicle_type], {call for span in trip.spans for call in span}
        if (idle := len(trip.calls) - len(used)) and not trip.listed:
            yield Breach("idle_calls", trip.calls, idle)
        for leg in trip.legs:
            if (kg := leg.weight_kg * trip.gap - kind.capacity_kg) > _SLACK:
                yield Breach("weight", leg[:2], kg)
            if (m3 := leg.volume_m3 * trip.gap - (kind.capacity_m3 or math.inf)) > _SLACK:
                yield Breach("volume", leg[:2], m3)
    if plan.empties and plan.empties.stranded:
        yield Breach("no_road_back", (), plan.empties.stranded)
