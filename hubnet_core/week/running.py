"""A timetable run over a month: what it costs, what is on time, and which lines are to blame."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.costs import handling_cost, price_lines
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.timetable import DAY, HOUR, NOON, WORKING_DAYS, ScheduledLine, Week
from hubnet_core.week.circulation import Circulation
from hubnet_core.week.flowing import LEFT_BEHIND, ON_TIME, SLOW, TRANSFERRED
from hubnet_core.week.freight import Month
from hubnet_core.week.paths import Path, paths_for
from hubnet_core.week.roster import service_of
from hubnet_core.week.simulator import DAYS, Outcome, Service, Simulator, room_of

ASSUMED_EXTRA_DAYS = 2
"""Freight with no promise is taken to be due so many days after a direct trip would deliver it."""


def with_promises(settings: LoadSettings) -> LoadSettings:
    return replace(settings, extra_days=ASSUMED_EXTRA_DAYS) if settings.extra_days is None else settings


class Course:
    """What all timetables that run over one month share."""

    def __init__(self, network: Network, settings: LoadSettings, month: Month) -> None:
        self.network, self.settings, self.month = network, settings, month
        self.clock = Clock(network, settings)
        self._promised = RideDays(network, with_promises(settings)).promised
        size, ids = len(network.ids), network.ids
        codes = np.unique(month.shipments.origin * size + month.shipments.destination).tolist()
        self.pairs = [(ids[code // size], ids[code % size]) for code in codes]

    def simulator(
        self, paths: Sequence[Path], services: Sequence[Service], month: Month | None = None
    ) -> Simulator:
        """Another `month` has the same pairs."""
        ways = paths_for(self.pairs, paths, services)
        return Simulator(self.network, self.clock, self._promised, month or self.month, ways, services)


class EmptyRun(NamedTuple):
    vehicle_type: str
    start: str
    end: str
    vehicles: int
    km: float
    cost: float
    """Of all its vehicles, on one day."""
    weekdays: tuple[int, ...]


class Blame(NamedTuple):
    """The late kg of one line. Freight is blamed on the last line that left it behind."""

    no_room: float
    not_running: float
    too_slow: float
    """What it delivered late, though nothing was left behind."""
    weekday: int
    """The worst."""


@dataclass(frozen=True, eq=False)
class WeekRun:
    """Days count from the first of the month."""

    week: Week
    course: Course
    prices: tuple[float, ...]
    """By line: of one vehicle's run."""
    empties: tuple[EmptyRun, ...]
    needed: dict[str, int]
    """By type: its vehicles, or its most trips in a day if it is hired."""
    stranded: int
    """Empty moves in a week that have no road."""
    outcome: Outcome
    blame: tuple[Blame, ...]
    fills: tuple[tuple[float, ...], ...]
    """By line and leg, on average."""

    @cached_property
    def kg_by_day(self) -> Floats:
        month = self.course.month
        return np.bincount(month.days, month.shipments.weight_kg, month.length).astype(float)

    @property
    def on_time_by_day(self) -> Floats:
        """The kg of each day's shipments."""
        return self.outcome.tally.by_day[ON_TIME]

    @cached_property
    def cost_by_day(self) -> Floats:
        """Of the runs and empty moves that start on each, and of handling its shipments."""
        month, by_weekday = self.course.month, np.zeros(DAYS)
        for line, price in zip(self.week.lines, self.prices, strict=True):
            by_weekday[list(line.weekdays)] += line.vehicles * price
        for move in self.empties:
            by_weekday[list(move.weekdays)] += move.cost
        handling = handling_cost(self.course.settings, 1.0) * self.outcome.tally.by_day[TRANSFERRED]
        return (by_weekday[month.weekdays] * month.lines_run)[: month.length] + handling

    @property
    def cost(self) -> float:
        """Of the month, without the hubs."""
        return float(self.cost_by_day.sum())

    @property
    def on_time(self) -> float:
        """As a share of the kg."""
        kg = self.kg_by_day.sum()
        return min(float(self.on_time_by_day.sum() / kg), 1.0) if kg else 1.0

    @property
    def runs(self) -> int:
        """Loaded, in a week."""
        return sum(line.vehicles * len(line.weekdays) for line in self.week.lines)


def _laid_out(week: Week, course: Course) -> tuple[Simulator, Ints, Floats]:
    """With its vehicles and its capacity. Each line is a service of its own."""
    lines, kinds = week.lines, course.network.fleet.positions
    vehicles = np.zeros((len(lines), DAYS, len(kinds)), np.int64)
    for at, line in enumerate(lines):
        vehicles[at, line.weekdays, kinds[line.vehicle_type]] = line.vehicles
    capacity = np.where(_is_asked(lines)[..., None], vehicles @ room_of(course.network), -1.0)
    return course.simulator(week.paths, list(map(service_of, lines))), vehicles, capacity


def flow_of(week: Week, course: Course) -> Outcome:
    simulator, _, capacity = _laid_out(week, course)
    return simulator.run(capacity)


def run_week(week: Week, course: Course) -> WeekRun:
    """Each line must have a price, and each terminal of the paths must be the network's."""
    network, lines, kinds = course.network, week.lines, course.network.fleet.positions
    simulator, vehicles, capacity = _laid_out(week, course)
    services, outcome = list(map(service_of, lines)), simulator.run(capacity)
    late = outcome.tally.by_slot.reshape(len(lines), DAYS, 2)
    blame = (
        Blame(left[runs].sum(), left[~runs].sum(), slow.sum(), int((left + slow).argmax()))
        for left, slow, runs in zip(
            late[..., LEFT_BEHIND], late[..., SLOW], vehicles.sum(axis=2) > 0, strict=True
        )
    )
    usual = price_lines(network, [line.calls for line in lines], course.settings.stop_cost)
    prices = (
        usual.item(at, kinds[line.vehicle_type]) if line.cost is None else line.cost
        for at, line in enumerate(lines)
    )
    fleet, fills = _circulated(course, services, vehicles), tuple(simulator.fills(capacity, outcome))
    return WeekRun(week, course, tuple(prices), *fleet, outcome, tuple(blame), fills)


def _is_asked(lines: Sequence[ScheduledLine]) -> np.ndarray:
    """[line, weekday]: it runs, or it skips a working day on which no other line goes all its way."""
    served = {(ride, day) for line in lines for ride in service_of(line).rides for day in line.weekdays}
    rows = [
        day in line.weekdays or (day in WORKING_DAYS and ((line.calls[0], line.calls[-1]), day) not in served)
        for line in lines
        for day in range(DAYS)
    ]
    return np.array(rows, bool).reshape(-1, DAYS)


def _circulated(
    course: Course, services: Sequence[Service], vehicles: Ints
) -> tuple[tuple[EmptyRun, ...], dict[str, int], int]:
    """An empty move leaves as soon as its vehicle is free."""
    network, moves, needed, stranded = course.network, list[EmptyRun](), {}, 0
    circulation = Circulation(network, course.settings, course.clock, services)
    for at, kind in enumerate(network.fleet.types):
        needed[kind.name] = int(vehicles[:, :, at].sum(axis=0).max())
        if not kind.empty_per_km:
            continue
        circuit, by_road = (
            circulation.of(vehicles[:, :, at]),
            defaultdict[tuple[int, int], Counter[int]](Counter),
        )
        needed[kind.name], stranded, turns = circuit.needed, stranded + circuit.stranded, circuit.turns
        days = (turns["arrives"] + round(HOUR * course.settings.turn_hours) - NOON) // DAY % DAYS
        for start, end, day in np.column_stack([turns["end"], turns["start"][turns["after"]], days]).tolist():
            if start != end and circulation.km[start, end] < np.inf:
                by_road[start, end][day] += 1
        for (start, end), by_day in sorted(by_road.items()):
            layers = (tuple(sorted(d for d in by_day if by_day[d] > n)) for n in range(max(by_day.values())))
            km, ends = circulation.km.item(start, end), (network.ids[start], network.ids[end])
            for weekdays, count in Counter(layers).items():
                moves.append(EmptyRun(kind.name, *ends, count, km, count * km * kind.empty_per_km, weekdays))
    return tuple(moves), needed, stranded
