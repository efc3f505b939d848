"""A plan under the clock as its terminals live it: the lines that call, and the freight between them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubnet_core import loading
from hubnet_core.loading.checking.service import deliveries_of, passages_of
from hubnet_core.loading.clock import GRACE, Clock, Shifts, Times
from hubnet_core.loading.plan import LoadPlan, LoadSettings
from hubnet_core.network import Network
from hubnet_core.timetable import DAY, HOUR, NOON, ScheduledLine, calendar_days

ONE_DRIVER_HOURS = 12.0
"""Assumed: the most work without a rest. A longer shift takes a relay."""
EVENING = 18 * HOUR


class Call(NamedTuple):
    """When a line is at a terminal, in minutes after the midnight before it sets out."""

    arrives: int | None
    """None where it starts."""
    leaves: int | None
    """None where it ends."""


def call_at(terminal: str, calls: tuple[str, ...], times: Times) -> Call:
    place = calls.index(terminal)
    return Call(times[place - 1][1] if place else None, times[place][0] if place < len(times) else None)


@dataclass(frozen=True, eq=False)
class Run:
    """The vehicles of one line, which leave together."""

    line: ScheduledLine
    trips: tuple[int, ...]
    """Positions in the plan."""
    times: Times
    shifts: Shifts
    needs_relay: bool
    has_chosen_time: bool
    """Whether its row of a sheet gave no time, so that it got the best one."""
    together: tuple[ScheduledLine, ...] = ()
    """In a week: its own line and the others that leave with it, each on its weekdays."""

    def arrives(self, terminal: str) -> int | None:
        return call_at(terminal, self.line.calls, self.times).arrives

    def leaves(self, terminal: str) -> int | None:
        return call_at(terminal, self.line.calls, self.times).leaves

    def weekdays_at(self, minutes: int, line: ScheduledLine | None = None) -> tuple[int, ...]:
        return calendar_days((line or self.line).weekdays, self.times[0][0], minutes)


class Connection(NamedTuple):
    """The freight that changes from one line to another at a terminal."""

    terminal: str
    inbound: Run
    outbound: Run
    stay: int
    """The minutes from the one's arrival to the first departure of the other that it is sorted for."""
    slack: int
    """How many minutes late the inbound line may be."""
    weight_kg: float
    at_risk_kg: float
    """What is on time, and would be late if it had to wait for the next departure."""


class Visit(NamedTuple):
    """A line's arrival at a terminal, or its departure."""

    run: Run
    is_arrival: bool
    time: int
    """After the midnight before the terminal's night begins."""
    own_kg: float
    """What ends its journey here, or starts it."""
    connections: tuple[Connection, ...]

    @property
    def weight_kg(self) -> float:
        """Unloaded, or loaded."""
        return self.own_kg + sum(each.weight_kg for each in self.connections)


class Hours(NamedTuple):
    """A terminal's, in minutes. Its times are after the midnight before its night begins."""

    begins: int
    ready: int
    arrive_by: int
    sort: int

    def in_night(self, minutes: int) -> int:
        return self.begins + (minutes - self.begins) % DAY

    def is_past_cut_off(self, time: int) -> bool:
        return time > self.arrive_by + GRACE


def has_times(plan: LoadPlan) -> bool:
    return any(trip.times for trip in plan.trips)


class Nights:
    """Of a plan that `has_times`, under the settings that it was made for."""

    def __init__(
        self,
        plan: LoadPlan,
        network: Network,
        settings: LoadSettings,
        week: Mapping[str, tuple[ScheduledLine, ...]] | None = None,
    ) -> None:
        """`week` has each line's `Run.together`."""
        self.plan, self.network, self._settings, self._week = plan, network, settings, week or {}
        self._clock, rows = Clock(network, settings), loading.rows_of(plan, network)
        together: dict[ScheduledLine, list[int]] = {}
        for number, row in enumerate(rows):
            together.setdefault(row, []).append(number)
        runs = {row: self._run(row, numbers) for row, numbers in together.items()}
        self.runs = sorted(runs.values(), key=lambda run: ((run.times[0][0] - NOON) % DAY, run.line.name))
        """By the time at which they set out, from noon on."""
        self.run_of = [runs[row] for row in rows]
        """For each of the plan's trips."""
        self.passages = passages_of(plan, network, settings)

    def hours(self, terminal: str) -> Hours:
        """Its night begins in the evening, or with its own freight if that is ready in the afternoon."""
        place, clock = self.network.positions[terminal], self._clock
        ready, arrive_by = clock.ready.item(place), clock.arrive_by.item(place)
        hours = Hours(ready if NOON <= ready < EVENING else EVENING, 0, 0, clock.sort.item(place))
        return hours._replace(ready=hours.in_night(ready), arrive_by=hours.in_night(arrive_by))

    @cached_property
    def connections(self) -> list[Connection]:
        """The least slack first, and then the most freight at risk."""
        plan, spans = self.plan, {}
        amounts: dict[tuple[str, Run, Run], list[float]] = defaultdict(lambda: [0.0, 0.0])
        deliveries = deliveries_of(plan, self.network, self._settings)
        for delivery, rides in zip(deliveries, self.passages, strict=True):
            route = delivery.route
            for before, after in pairwise(rides):
                key = after.start, self.run_of[before.trip], self.run_of[after.trip]
                # The wait for a line that skips days is no slack: on its own day, it leaves at its time.
                leaves = after.leaves - DAY * (plan.trips[after.trip].gap - 1)
                spans[key] = leaves - before.arrives, max(leaves - after.ready, 0)
                amounts[key][0] += route.weight_kg
                if delivery.max_days is not None and not delivery.is_late:
                    missed = self._days(route.destination, rides[-1].arrives + DAY)
                    amounts[key][1] += route.weight_kg * (missed > delivery.max_days)
        found = (Connection(*key, *spans[key], *amounts[key]) for key in spans)
        return sorted(found, key=lambda each: (each.slack, -each.at_risk_kg, -each.weight_kg))

    def is_extra_room(self, run: Run) -> bool:
        """Whether it is a line of a week that the mean day's freight does not need."""
        return bool(run.together) and not any(self.plan.trips[at].routes for at in run.trips)

    def visits(self, terminal: str) -> list[Visit]:
        """In the order of its night. At the same minute, arrivals come first."""
        hours, found = self.hours(terminal), []
        for run in self.runs:
            if terminal not in run.line.calls:
                continue
            for is_arrival, time in ((True, run.arrives(terminal)), (False, run.leaves(terminal))):
                if time is not None:
                    own_kg, connections = self._handled.get((terminal, run, is_arrival), (0.0, []))
                    found.append(Visit(run, is_arrival, hours.in_night(time), own_kg, tuple(connections)))
        return sorted(found, key=lambda visit: (visit.time, not visit.is_arrival))

    @cached_property
    def _handled(self) -> dict[tuple[str, Run, bool], tuple[float, list[Connection]]]:
        """By terminal, line and whether it arrives."""
        own, passing = defaultdict[tuple[str, Run, bool], float](float), defaultdict(list)
        for route, rides in zip(self.plan.routes, self.passages, strict=True):
            own[route.origin, self.run_of[rides[0].trip], False] += route.weight_kg
            own[route.destination, self.run_of[rides[-1].trip], True] += route.weight_kg
        for each in sorted(self.connections, key=lambda each: each.stay):
            passing[each.terminal, each.inbound, True].append(each)
            passing[each.terminal, each.outbound, False].append(each)
        return {key: (own[key], passing[key]) for key in {*own, *passing}}

    def _run(self, row: ScheduledLine, numbers: list[int]) -> Run:
        trips, shifts = [self.plan.trips[number] for number in numbers], self._clock.shifts(row.calls)
        needs_relay = min(shifts.work_hours, self._settings.shift_hours) > ONE_DRIVER_HOURS
        is_chosen = any(trip.listed is not None and trip.listed.departs is None for trip in trips)
        together = self._week.get(row.name, ())
        return Run(row, tuple(numbers), trips[0].times, shifts, needs_relay, is_chosen, together)

    def _days(self, destination: str, arrives: int) -> int:
        return int(self._clock.delivery_days(np.array(self.network.index(destination)), np.array(arrives)))
