"""What differs between two plans: the vehicles on each line, its times, and the ways of the loads."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from hubnet_core.loading.plan import Line, LoadKey, LoadPlan
from hubnet_core.scenario import EarlierPlan

Calls = tuple[str, ...]
VehicleCounts = Mapping[tuple[str, ...], int]
"""(from, any stops, to, vehicle type) -> vehicles per dispatch day."""


@dataclass(frozen=True)
class LaneChange:
    start: str
    end: str
    before: Mapping[str, int]
    """Vehicles by type, without the types that it has none of."""
    after: Mapping[str, int]
    stops: tuple[str, ...] = ()
    """Vehicles with the same ends and other stops are another line's."""

    @property
    def calls(self) -> Calls:
        return self.start, *self.stops, self.end

    @property
    def kind(self) -> Literal["added", "dropped", "resized"]:
        if not self.before:
            return "added"
        return "resized" if self.after else "dropped"


class Way(NamedTuple):
    """How a load travels. It has moved when any part differs."""

    path: tuple[str, ...]
    lines: tuple[Calls, ...]
    """The calls of each trip that it rides."""
    departures: tuple[int | None, ...] = ()
    """When each of those leaves its first terminal. Empty unless they are compared."""


class TimeChange(NamedTuple):
    """A line of both plans that leaves at other times."""

    calls: Calls
    before: tuple[int, ...]
    after: tuple[int, ...]


def ways_of(plan: LoadPlan | EarlierPlan, timed: bool = False) -> dict[LoadKey, Way]:
    boarded = {(key, line.calls[on]): line for line in plan.lines for key, on, _ in line.loads}
    ways = {}
    for key, path in dict(plan.paths).items():
        lines = [boarded.get((key, lane[0])) or Line("", lane, ()) for lane in pairwise(path)]
        ways[key] = Way(path, tuple(e.calls for e in lines), tuple(e.departs for e in lines if timed))
    return ways


def are_timed(*plans: LoadPlan | EarlierPlan) -> bool:
    """Whether all have departure times, so that another time is a change."""
    return all(any(line.departs is not None for line in plan.lines) for plan in plans)


def departures_of(plan: LoadPlan | EarlierPlan) -> dict[Calls, tuple[int, ...]]:
    """The times at which vehicles set out on each line. Empty without the clock."""
    times = defaultdict(set)
    for line in plan.lines:
        if line.departs is not None:
            times[line.calls].add(line.departs)
    return {calls: tuple(sorted(each)) for calls, each in times.items()}


def time_changes(before: LoadPlan | EarlierPlan, after: LoadPlan) -> tuple[TimeChange, ...]:
    old, new = departures_of(before), departures_of(after)
    return tuple(TimeChange(e, old[e], new[e]) for e in sorted(old.keys() & new.keys()) if old[e] != new[e])


def vehicle_counts(plan: LoadPlan) -> VehicleCounts:
    return Counter((*trip.calls, trip.vehicle_type) for trip in plan.trips)


def lane_changes(before: VehicleCounts, after: VehicleCounts) -> tuple[LaneChange, ...]:
    """The lanes and lines whose vehicles differ: those added, then those dropped, then those resized."""
    old, new = _by_line(before), _by_line(after)
    changes = [
        LaneChange(calls[0], calls[-1], old[calls], new[calls], calls[1:-1])
        for calls in old | new
        if old[calls] != new[calls]
    ]
    return tuple(sorted(changes, key=lambda change: (change.kind, change.start, change.end, change.stops)))


def _by_line(counts: VehicleCounts) -> dict[Calls, dict[str, int]]:
    lines: dict[Calls, dict[str, int]] = defaultdict(dict)
    for key, count in counts.items():
        if count:
            lines[key[:-1]][key[-1]] = count
    return lines
