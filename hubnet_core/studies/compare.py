"""What differs between two plans: the vehicles on each lane, and the paths of the loads."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from hubnet_core.loading.plan import LoadPlan

VehicleCounts = Mapping[tuple[str, str, str], int]
"""(from, to, vehicle type) -> vehicles per dispatch day."""


@dataclass(frozen=True)
class LaneChange:
    start: str
    end: str
    before: Mapping[str, int]
    """Vehicles by type, without the types that it has none of."""
    after: Mapping[str, int]

    @property
    def kind(self) -> Literal["added", "dropped", "resized"]:
        if not self.before:
            return "added"
        return "resized" if self.after else "dropped"


def vehicle_counts(plan: LoadPlan) -> VehicleCounts:
    return Counter((trip.start, trip.end, trip.vehicle_type) for trip in plan.trips)


def lane_changes(before: VehicleCounts, after: VehicleCounts) -> tuple[LaneChange, ...]:
    """The lanes whose vehicles differ: those added, then those dropped, then those resized."""
    old, new = _by_lane(before), _by_lane(after)
    changes = [LaneChange(*lane, old[lane], new[lane]) for lane in old | new if old[lane] != new[lane]]
    return tuple(sorted(changes, key=lambda change: (change.kind, change.start, change.end)))


def _by_lane(counts: VehicleCounts) -> dict[tuple[str, str], dict[str, int]]:
    lanes: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for (start, end, vehicle_type), count in counts.items():
        if count:
            lanes[start, end][vehicle_type] = count
    return lanes
