"""The carrier's own vehicles from trip to trip, and so how many of each type a timetable needs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.empties import empty_km, plan_empties
from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import Empties, Line, LoadPlan, LoadSettings
from hubnet_core.loading.turns import PER_KM, Roads, Turn, assign_all, midnights
from hubnet_core.network import Floats, Network
from hubnet_core.system.compiled import records

_NO_ROAD_KM, _REMEMBERED = 1e7, 4


class Onward(NamedTuple):
    """What a vehicle does after a trip."""

    trip: int
    """The next that it drives, by its place in the plan."""
    busy: int
    """The minutes from this trip's departure until it can leave on that one."""
    midnights: int
    """From this trip's departure to that one's."""
    empty_km: float
    """Infinite if it has no road there."""


class Rotations(NamedTuple):
    """A line that skips days counts as if it ran daily."""

    onward: Mapping[int, Onward]
    """For each trip of an own type."""
    needed: Mapping[str, int]
    """For each type of the fleet: its vehicles, or its trips a day if it is hired."""


@dataclass(frozen=True)
class _Asked:
    lines: tuple[Line, ...]
    fingerprint: str
    settings: LoadSettings
    network: Network = field(compare=False)


def rotations_of(plan: LoadPlan, network: Network, settings: LoadSettings) -> Rotations | None:
    """None without the clock."""
    if not settings.clock or not all(trip.times for trip in plan.trips):
        return None
    lines = tuple(Line(trip.vehicle_type, trip.calls, (), trip.departs) for trip in plan.trips)
    return _remembered(_Asked(lines, network.planning_fingerprint, settings, network))


@lru_cache(_REMEMBERED)  # A plan's figures, its validation and each of its exports ask.
def _remembered(asked: _Asked) -> Rotations:
    return rotate(asked.lines, asked.network, asked.settings, Clock(asked.network, asked.settings))


def rotate(lines: Sequence[Line], network: Network, settings: LoadSettings, clock: Clock) -> Rotations:
    """Of trips that all have a time. The empty km are the fewest, and for those the vehicles are."""
    km, place = empty_km(network, settings.forbidden_lanes), network.positions
    turns = records(Turn, len(lines))
    roads, kinds = roads_of(km, clock), np.array([line.vehicle_type for line in lines], object)
    turns["start"], turns["end"] = ([place[line.calls[at]] for line in lines] for at in (0, -1))
    turns["departs"] = [line.departs for line in lines]
    turns["arrives"] = turns["departs"] + [max(clock.times(line.calls)[-1][1], 1) for line in lines]
    turns["after"] = turns["before"] = END
    onward, needed = {}, {}
    for kind in network.fleet.types:
        members = np.flatnonzero(kinds == kind.name).astype(np.int64)
        needed[kind.name] = assign_all(roads, turns, members) if kind.empty_per_km else len(members)
        for number in members.tolist() if kind.empty_per_km else ():
            trip, then = turns[number], turns[turns[number].after]
            busy = int(trip.arrives - trip.departs + roads.minutes[trip.end, then.start])
            crossed = midnights(roads, trip, then)
            onward[number] = Onward(int(trip.after), busy, crossed, km.item(trip.end, then.start))
    return Rotations(onward, needed)


def roads_of(km: Floats, clock: Clock) -> Roads:
    """From the km of each empty move."""
    length = np.round(PER_KM * np.minimum(km, _NO_ROAD_KM)).astype(np.int64)
    return Roads(length, clock.turning(np.nan_to_num(km, posinf=0.0)))


def empties_under(plan: LoadPlan, network: Network, settings: LoadSettings) -> Empties:
    """Where every trip runs daily at its time, they are the empty moves of the rotations."""
    is_daily = all(trip.share == 1 for trip in plan.trips)
    if not is_daily or (rotations := rotations_of(plan, network, settings)) is None:
        return plan_empties(network, plan, settings.forbidden_lanes)
    moves = {kind.name: Counter[tuple[int, int]]() for kind in plan.fleet.types}
    for number, then in rotations.onward.items():
        trip, start = plan.trips[number], plan.trips[then.trip].start
        if trip.end != start and then.empty_km < np.inf:
            moves[trip.vehicle_type][network.index(trip.end), network.index(start)] += 1
    return plan_empties(network, plan, settings.forbidden_lanes, moves)
