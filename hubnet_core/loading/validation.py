"""Checking a plan against the data and the rules, with none of the search's own bookkeeping.

Prices and the rules for paths are stated again here on purpose: a slip in costs.py or paths/ must not pass.
Two figures are not: the best that a load can do when it cannot keep its limit, and the expected cost.
"""

import math
from collections import Counter
from collections.abc import Callable
from itertools import chain, pairwise

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.loads import Load, holds, is_full, split_loads, splitting_fleet
from hubnet_core.loading.plan import EmptyMove, Leg, LoadPlan, LoadSettings, Route, Trip
from hubnet_core.loading.problem import build_problem
from hubnet_core.loading.service import deliveries_of, is_too_long
from hubnet_core.loading.variation.expected import expected_cost
from hubnet_core.network import Demand, KmSource, Network, VehicleType

_SLACK = 1e-6


def validate_plan(plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings) -> None:
    """Raise HubnetError at the first rule that the plan breaks, or the first figure that it gets wrong."""
    loads = split_loads(demand, splitting_fleet(network.fleet, settings))
    hubs = {network.index(hub) for hub in plan.hubs}
    is_lane = _lane_check(network, loads, hubs, settings)
    fault = (
        _stops_fault(plan, settings) or _delivery_fault(plan, network, loads) or _cost_fault(plan, settings)
    )
    kinds = {kind.name: kind for kind in network.fleet.types} if plan.fleet == network.fleet else {}
    for trip in plan.trips:
        fault = fault or _trip_fault(trip, kinds.get(trip.vehicle_type), plan, network, settings)
    if not fault:
        for route, calls in _distinct_journeys(plan):
            fault = fault or _route_fault(route, calls, network, settings, hubs, is_lane)
    fault = fault or _returns_fault(plan, network, settings) or _sorting_fault(plan, settings)
    fault = (
        fault or _limits_fault(plan, network, demand, settings) or _expected_fault(plan, network, settings)
    )
    if fault:
        raise HubnetError(Message("This load plan is not valid. {fault}", fault=fault))


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=_SLACK)


def _all_same(some: tuple[float, ...], others: tuple[float, ...]) -> bool:
    return some == others or all(map(_same, some, others))


def _distinct_journeys(plan: LoadPlan) -> list[tuple[Route, tuple[str, ...]]]:
    """Routes that are not alike, each with every terminal that it passes."""
    passed = [route.path for route in plan.routes]
    for position, journey in enumerate(plan.journeys if plan.has_stops else ()):
        calls = (
            trip.calls[trip.calls.index(on) + 1 : trip.calls.index(off) + 1] for trip, (_, on, off) in journey
        )
        passed[position] = (*passed[position][:1], *chain.from_iterable(calls))
    pairs = zip(plan.routes, passed, strict=True)
    return list(
        {(route.key[:2], route.path, route.km, calls): (route, calls) for route, calls in pairs}.values()
    )


def _stops_fault(plan: LoadPlan, settings: LoadSettings) -> Message | None:
    for trip in (trip for trip in plan.trips if trip.stop_legs or trip.stop_rides):
        calls, spans = trip.calls, trip.stop_rides
        if (
            not 0 < len(trip.stops) <= settings.stops
            or len(set(calls)) < len(calls)
            or [leg[:2] for leg in trip.legs] != list(pairwise(calls))
            or len(spans) != len(trip.routes)
            or any(on >= off for on, off in spans)
            or {call for span in spans for call in span} != set(range(len(calls)))
        ):
            return Message("The stops of a vehicle on line {line} are not allowed.", line=" → ".join(calls))
    return None


def _lane_check(
    network: Network, loads: list[Load], hubs: set[int], settings: LoadSettings
) -> Callable[[int, int], bool]:
    pairs = {(load.origin, load.destination) for load in loads}
    senders, receivers = hubs | {origin for origin, _ in pairs}, {destination for _, destination in pairs}
    forbidden = {(network.index(start), network.index(end)) for start, end in settings.forbidden_lanes}

    def is_lane(start: int, end: int) -> bool:
        if (start, end) in forbidden or math.isinf(network.km[start, end]):
            return False
        if settings.lanes == "listed":
            return int(network.km_source[start, end]) == KmSource.LISTED
        return (
            settings.stops > 0
            or (start, end) in pairs
            or (start in senders and end in hubs)
            or (start in hubs and end in receivers)
        )

    return is_lane


def _delivery_fault(plan: LoadPlan, network: Network, loads: list[Load]) -> Message | None:
    ids = network.ids
    wanted = {(ids[load.origin], ids[load.destination], load.part): load[3:] for load in loads}
    carried = {route.key: (route.weight_kg, route.volume_m3) for route in plan.routes}
    if (
        len(carried) != len(plan.routes)
        or carried.keys() != wanted.keys()
        or not all(_all_same(amounts, wanted[key]) for key, amounts in carried.items())
    ):
        return Message("Its loads are not those of the demand.")
    legs = [(position, leg) for position, route in enumerate(plan.routes) for leg in pairwise(route.path)]
    if sorted(legs) != sorted((ride.route, ride[1:]) for trip in plan.trips for ride in trip.rides):
        return Message("Its vehicles do not carry each load once over each lane of its path.")
    return None


def _cost_fault(plan: LoadPlan, settings: LoadSettings) -> Message | None:
    handling = settings.handling_cost * sum(route.weight_kg * route.transfers for route in plan.routes) / 1000
    if not _same(plan.handling_cost, handling):
        return Message("Its handling cost does not match its transfers.")
    if plan.lower_bound is not None and not plan.lower_bound <= plan.cost * (1 + 1e-9) + _SLACK:
        return Message("Its lower bound is above its cost.")
    return None


def _route_fault(
    route: Route,
    calls: tuple[str, ...],
    network: Network,
    settings: LoadSettings,
    hubs: set[int],
    is_lane: Callable[[int, int], bool],
) -> Message | None:
    load = f"{route.origin} → {route.destination}"
    path = [network.index(terminal) for terminal in route.path]
    if route.path[:1] + route.path[-1:] != route.key[:2] or len(set(path)) < len(path):
        return Message("Load {load} has no single path to its destination.", load=load)
    legs = list(pairwise(map(network.index, calls)))
    if not all(is_lane(*leg) for leg in legs):
        return Message("Load {load} uses a lane that is not allowed.", load=load)
    if settings.transfer_at == "hubs" and not hubs.issuperset(path[1:-1]):
        return Message("Load {load} changes vehicle outside a hub.", load=load)
    if settings.max_transfers is not None and route.transfers > settings.max_transfers:
        return Message("Load {load} has too many transfers.", load=load)
    if not _same(route.km, sum(network.km[leg] for leg in legs)):
        return Message("The distance of load {load} does not match its path.", load=load)
    return None


def _trip_fault(
    trip: Trip, kind: VehicleType | None, plan: LoadPlan, network: Network, settings: LoadSettings
) -> Message | None:
    lane = " → ".join(trip.calls)
    if kind is None:
        return Message("A vehicle on lane {lane} is not from the fleet.", lane=lane)
    if not trip.routes:
        return Message("A vehicle on lane {lane} carries nothing.", lane=lane)
    legs = [_leg_figures(trip, number, plan, network) for number in range(len(trip.legs))]
    km, weight_kg, volume_m3 = sum(leg[0] for leg in legs), *(max(leg[at] for leg in legs) for at in (1, 2))
    if not holds(kind, weight_kg, volume_m3, _SLACK):
        return Message("A vehicle on lane {lane} is overloaded.", lane=lane)
    contract = None if trip.stops else network.contracted.get((*trip.lane, kind.name))
    cost = contract or kind.cost_per_trip + km * kind.cost_per_km + settings.stop_cost * len(trip.stops)
    stated = trip.km, trip.cost, trip.weight_kg, trip.volume_m3
    adds_up = _all_same(stated, (km, cost, weight_kg, volume_m3)) and trip.contracted == bool(contract)
    if not adds_up or not all(map(_all_same, (leg[2:] for leg in trip.stop_legs), legs)):
        return Message("The figures of a vehicle on lane {lane} do not add up.", lane=lane)
    if trip.stops and not all(_may_drive(leg, network, settings) for leg in trip.legs):
        return Message("The stops of a vehicle on line {line} are not allowed.", line=lane)
    return None


def _may_drive(leg: Leg, network: Network, settings: LoadSettings) -> bool:
    """A leg between two stops may be driven empty, so no load's path vouches for it."""
    is_listed = network.km_source.item(network.index(leg.start), network.index(leg.end)) == KmSource.LISTED
    return (
        math.isfinite(leg.km)
        and leg[:2] not in settings.forbidden_lanes
        and (is_listed or settings.lanes != "listed")
    )


def _leg_figures(trip: Trip, number: int, plan: LoadPlan, network: Network) -> tuple[float, float, float]:
    """Its km, and the kg and m3 aboard."""
    spans = trip.stop_rides or [(0, 1)] * len(trip.routes)
    aboard = [plan.routes[at] for at, (on, off) in zip(trip.routes, spans, strict=True) if on <= number < off]
    km = network.km.item(*map(network.index, trip.calls[number : number + 2]))
    return km, sum(route.weight_kg for route in aboard), sum(route.volume_m3 for route in aboard)


def _sorting_fault(plan: LoadPlan, settings: LoadSettings) -> Message | None:
    largest = splitting_fleet(plan.fleet, settings).largest
    next_stops: dict[tuple[str, str], str] = {}
    for route in plan.routes if settings.one_next_stop else ():
        if route.transfers or not is_full(largest, route.weight_kg, route.volume_m3):
            for start, end in pairwise(route.path):
                if next_stops.setdefault((start, route.destination), end) != end:
                    return Message(
                        "Terminal {terminal} sends freight for {destination} to more than one next stop.",
                        terminal=start,
                        destination=route.destination,
                    )
    return None


def _limits_fault(plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings) -> Message | None:
    """Only for a load that is late or goes too far is the solver asked what the best possible is."""
    if not network.promises and settings.extra_days is None and settings.max_detour is None:
        return None
    deliveries = deliveries_of(plan, network, settings)
    if beyond := [each for each in deliveries if each.is_late or is_too_long(each, settings.max_detour)]:
        problem = build_problem(network, demand, plan.hubs, settings)
        limits = problem.graph.loads["max_days"], problem.graph.loads["max_km"]
        best = dict(zip(problem.keys, zip(*limits, strict=True), strict=True))
        for route, days, *_ in beyond:
            most_days, most_km = best.get(route.key) or best[route.origin, route.destination, 1]
            if days > most_days or route.km > most_km + _SLACK:
                load = f"{route.origin} → {route.destination}"
                return Message("Load {load} takes more days or km than the rules allow.", load=load)
    return None


def _expected_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    if plan.expected_cost is None and not settings.variation:
        return None
    if (
        plan.expected_cost is None
        or not settings.variation
        or not _same(plan.expected_cost, expected_cost(plan, network, settings))
    ):
        return Message("Its expected cost does not match the variation.")
    return None


def _returns_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    if (plan.empties is not None) != (settings.returns == "counted"):
        return Message("It counts returns where the rules do not, or leaves them out where they do.")
    if plan.empties is None:
        return None
    per_km = {kind.name: kind.empty_per_km for kind in network.fleet.types}
    spare = Counter((trip.vehicle_type, trip.end) for trip in plan.trips)
    spare.subtract((trip.vehicle_type, trip.start) for trip in plan.trips)
    for move in plan.empties.moves:
        if not _is_sound(move, per_km.get(move.vehicle_type, math.nan), network, settings):
            return Message(
                "The empty move {lane} is not allowed, or its figures do not add up.",
                lane=" → ".join(move.path),
            )
        spare[move.vehicle_type, move.path[0]] -= move.vehicles
        spare[move.vehicle_type, move.path[-1]] += move.vehicles
    for (kind, terminal), count in spare.items():
        if count and per_km[kind]:
            return Message(
                "Terminal {terminal} does not get back the {type} that it sends.",
                terminal=terminal,
                type=kind,
            )
    return None


def _is_sound(move: EmptyMove, per_km: float, network: Network, settings: LoadSettings) -> bool:
    legs = list(pairwise(move.path))
    km = sum(network.km.item(network.index(start), network.index(end)) for start, end in legs)
    is_driven = bool(legs) and move.vehicles > 0 and set(legs).isdisjoint(settings.forbidden_lanes)
    return (
        is_driven
        and math.isfinite(km)
        and _same(move.km, km)
        and _same(move.cost, move.vehicles * km * per_km)
    )
