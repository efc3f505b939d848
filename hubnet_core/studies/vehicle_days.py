"""Rotations as vehicles live them: so many days of trips and empty moves, and then the same again."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from hubnet_core.loading.clock import GRACE
from hubnet_core.loading.plan import LoadPlan, LoadSettings
from hubnet_core.loading.rotations import Rotations
from hubnet_core.timetable import DAY, HOUR, NOON


class Drive(NamedTuple):
    trip: int | None
    """Its place in the plan. None for an empty move."""
    start: str
    end: str
    leaves: int
    arrives: int
    """In minutes after the noon at which its rotation's first day starts."""


class Rotation(NamedTuple):
    vehicle_type: str
    vehicles: int
    """As many as its days: each is a day behind the one before it."""
    drives: tuple[Drive, ...]


def each_rotation(plan: LoadPlan, rotations: Rotations, settings: LoadSettings) -> Iterator[Rotation]:
    """Type by type, in the fleet's order. An empty move starts as soon as it can."""
    turn, left = round(HOUR * settings.turn_hours), dict(rotations.onward)
    while left:
        number, drives = next(iter(left)), []
        kind, time = plan.trips[number].vehicle_type, (plan.trips[number].times[0][0] - NOON) % DAY
        while then := left.pop(number, None):
            trip, following = plan.trips[number], plan.trips[then.trip]
            departs = trip.times[0][0]
            arrives = time + trip.times[-1][1] - departs
            drives.append(Drive(number, trip.start, trip.end, time, arrives))
            if following.start != trip.end and then.empty_km < math.inf:
                ends = max(time + then.busy + GRACE, arrives + turn)
                drives.append(Drive(None, trip.end, following.start, arrives + turn, ends))
            number, time = then.trip, time + following.times[0][0] - departs + DAY * then.midnights
        yield Rotation(kind, time // DAY, tuple(drives))
