"""A fleet priced in reais, from the minimum freight of ANTT, Brazil's land transport agency.

The prices are table A (general cargo) of Resolução 6.084/2026, as adjusted by Portaria SUROC 22, taken from
two public transcriptions that agree. The capacities are usual ones, and no part of the table.
"""

from hubnet_core.language import Message
from hubnet_core.network import Fleet, VehicleType

_EMPTY_SHARE = 0.92
"""Of the price per km: an assumption. ANTT sets it only for containers and dedicated fleets."""


def _priced(name: str, kg: float, m3: float | None, per_km: float, per_trip: float) -> VehicleType:
    return VehicleType(name, kg, per_km, m3, per_trip, round(_EMPTY_SHARE * per_km, 4))


TOCO = _priced("toco", 6_000.0, 30.0, 4.0738, 451.84)
TRUCK = _priced("truck", 12_000.0, 45.0, 5.2177, 541.86)
CARRETA = _priced("carreta", 25_000.0, 100.0, 6.8284, 657.56)
RODOTREM = _priced("rodotrem", 48_000.0, None, 9.4114, 903.32)
FLEET = Fleet((TOCO, TRUCK, CARRETA))
"""Of two, three and five axles. The rodotrem has nine, and is not allowed on every road."""

LIMITS = Message(
    "ANTT's prices are its minimum freight for general cargo, in force from 30 September 2026. They bind "
    "only full loads, so for line-haul they are a reference, and they leave out tolls. The price of an "
    "empty km, 92% of a loaded one, is hubnet's assumption. Check them against your own."
)


def is_used_in(fleet: Fleet) -> bool:
    prices = {(kind.cost_per_km, kind.cost_per_trip) for kind in (*FLEET.types, RODOTREM)}
    return any((kind.cost_per_km, kind.cost_per_trip) in prices for kind in fleet.types)
