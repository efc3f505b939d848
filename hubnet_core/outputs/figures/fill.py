"""How full vehicles are: by weight, or by whichever of weight and volume is nearer its limit.

A vehicle that skips days is as full as the freight of its longest gap makes it.
"""

from collections.abc import Iterable, Sequence

from hubnet_core.language import Message
from hubnet_core.loading.plan import Leg, LoadPlan, Trip
from hubnet_core.network import VehicleType

FILL_WITH_STOPS = Message("The fill of a vehicle with stops is the mean of its legs, weighted by their km.")


def binding_fill(plan: LoadPlan, trips: Iterable[Trip] | None = None) -> float:
    """Of these trips, or of all. Without volumes this is the weight aboard over the weight capacity."""
    return mean_fill(plan, plan.trips if trips is None else trips, binding=True)


def mean_fill(plan: LoadPlan, trips: Iterable[Trip], *, binding: bool) -> float:
    """A vehicle's legs count in proportion to their km, and vehicles to their weight capacity."""
    used_kg, capacity_kg = [], []
    for trip in trips:
        kind = plan.fleet[trip.vehicle_type]
        used_kg.append(_mean_used_kg(kind, trip, binding) * trip.gap)
        capacity_kg.append(kind.capacity_kg)
    return sum(used_kg) / sum(capacity_kg) if capacity_kg else 0.0


def leg_fills(plan: LoadPlan, trips: Sequence[Trip], *, binding: bool = True) -> tuple[float, ...]:
    """Of trips on one line, in driving order."""
    kinds = [plan.fleet[trip.vehicle_type] for trip in trips]
    capacity_kg = sum(kind.capacity_kg for kind in kinds)
    return tuple(
        sum(
            _used_kg(kind, leg, binding) * trip.gap
            for kind, leg, trip in zip(kinds, legs, trips, strict=True)
        )
        / capacity_kg
        for legs in zip(*(trip.legs for trip in trips), strict=True)
    )


def fills_of_legs(plan: LoadPlan, *, binding: bool) -> list[float]:
    """Of every leg of every trip, in order."""
    kinds = {kind.name: kind for kind in plan.fleet.types}
    return [
        _used_kg(kinds[trip.vehicle_type], leg, binding) * trip.gap / kinds[trip.vehicle_type].capacity_kg
        for trip in plan.trips
        for leg in trip.stop_legs or [trip]
    ]


def has_volumes(plan: LoadPlan) -> bool:
    return any(route.volume_m3 for route in plan.routes)


def _mean_used_kg(kind: VehicleType, trip: Trip, binding: bool) -> float:
    if not trip.stop_legs or not trip.km:
        return _used_kg(kind, trip, binding)
    return sum(_used_kg(kind, leg, binding) * leg.km for leg in trip.legs) / trip.km


def _used_kg(kind: VehicleType, aboard: Leg | Trip, binding: bool) -> float:
    volume_share = aboard.volume_m3 / kind.capacity_m3 if binding and kind.capacity_m3 else 0.0
    return max(aboard.weight_kg, volume_share * kind.capacity_kg)
