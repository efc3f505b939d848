"""How full vehicles are, by whichever of weight and volume is nearer its limit."""

from collections.abc import Iterable

from hubnet_core.loading.plan import LoadPlan, Trip


def binding_fill(plan: LoadPlan, trips: Iterable[Trip] | None = None) -> float:
    """Of these trips, or of all. Each vehicle's share counts in proportion to its weight capacity.

    Without volumes this is the weight aboard over the weight capacity.
    """
    used_kg, capacity_kg = [], []
    for trip in plan.trips if trips is None else trips:
        kind = plan.fleet[trip.vehicle_type]
        volume_share = trip.volume_m3 / kind.capacity_m3 if kind.capacity_m3 else 0.0
        used_kg.append(max(trip.weight_kg, volume_share * kind.capacity_kg))
        capacity_kg.append(kind.capacity_kg)
    return sum(used_kg) / sum(capacity_kg) if capacity_kg else 0.0


def has_volumes(plan: LoadPlan) -> bool:
    return any(route.volume_m3 for route in plan.routes)
