"""What breaks first: how much all freight can grow, on a plan as it stands, before each part overflows."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from hubnet_core import loading
from hubnet_core.loading.capacities import transferred_kg
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network


class Headroom(NamedTuple):
    kind: Literal["line", "dock"]
    name: str
    """Of the line. Empty for a dock."""
    where: tuple[str, ...]
    """The line's fullest leg, or the terminal."""
    unit: Literal["kg", "m3"]
    used: float
    limit: float

    @property
    def growth(self) -> float:
        """As a share. Below zero if it overflows already."""
        return self.limit / self.used - 1


def what_breaks_first(plan: LoadPlan, network: Network) -> list[Headroom]:
    """Every line that carries anything, and every limited dock in use, the least room first.

    No load changes its way. The vehicles of one line share their freight.
    """
    limits, used = network.dock_limits, transferred_kg(plan).items()
    docks = (Headroom("dock", "", (at,), "kg", kg, limits[at]) for at, kg in used if kg and at in limits)
    return sorted((*_lines(plan, network), *docks), key=lambda each: (round(each.growth, 9), -each.used))


def _lines(plan: LoadPlan, network: Network) -> Iterator[Headroom]:
    by_row = defaultdict(list)
    for row, trip in zip(loading.rows_of(plan, network), plan.trips, strict=True):
        by_row[row].append(trip)
    for row, trips in by_row.items():
        kind, found = plan.fleet[row.vehicle_type], []
        most_kg, most_m3 = len(trips) * kind.capacity_kg, len(trips) * (kind.capacity_m3 or math.inf)
        for legs in zip(*(trip.legs for trip in trips), strict=True):
            kg, m3 = (row.gap * sum(leg[at] for leg in legs) for at in (3, 4))
            found.append(Headroom("line", row.name, legs[0][:2], "kg", kg, most_kg))
            found.append(Headroom("line", row.name, legs[0][:2], "m3", m3, most_m3))
        if filled := [each for each in found if each.used > 0 and each.limit < math.inf]:
            yield min(filled, key=lambda each: each.growth)
