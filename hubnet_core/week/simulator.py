"""A month, its pairs' paths and the times of some lines, laid out once and then run with any vehicles."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from statistics import fmean
from typing import Any, NamedTuple, cast

import numpy as np

from hubnet_core.loading.clock import GRACE, Clock
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.system.compiled import Records, records
from hubnet_core.timetable import DAY, NOON, WEEKDAYS
from hubnet_core.week.flowing import (
    LATE,
    NONE,
    TRANSFERRED,
    Departure,
    Flow,
    Lot,
    Onward,
    Space,
    Step,
    Tally,
    flow_through,
)
from hubnet_core.week.freight import Month

Pair = tuple[str, str]
DAYS = len(WEEKDAYS)
_ANY_M3 = 1e9


class Service(NamedTuple):
    """What the lines that leave together share. With a weekday it makes a *slot*."""

    calls: tuple[str, ...]
    departs: int

    @property
    def rides(self) -> list[Pair]:
        return list(combinations(self.calls, 2))

    @property
    def leaves(self) -> int:
        """In minutes after its weekday began. A departure before noon belongs to the weekday before."""
        return self.departs + DAY * (self.departs < NOON)


class Outcome(NamedTuple):
    tally: Tally
    waiting_kg: float
    """At the end, those with no path included."""

    @property
    def late_kg(self) -> float:
        """With what never arrived."""
        return float(self.tally.by_day[LATE].sum()) + self.waiting_kg

    @property
    def transferred_kg(self) -> float:
        return float(self.tally.by_day[TRANSFERRED].sum())


class Simulator:
    """For one thread."""

    def __init__(
        self,
        network: Network,
        clock: Clock,
        promised: Floats,
        month: Month,
        paths: Mapping[Pair, Sequence[str]],
        services: Sequence[Service],
    ) -> None:
        """`promised` is square, in days. Freight with no path waits for ever."""
        self.month, self.kg, self._slots = month, float(month.shipments.weight_kg.sum()), DAYS * len(services)
        queues: dict[Pair, int] = {}
        self._queues, self._services = queues, services
        steps, first_steps = _steps(network, paths, queues)
        lots = _lots(month, clock, promised, first_steps)
        self._lost_kg = float(lots["kg"][lots["step"] == NONE].sum())
        lots = lots[lots["step"] != NONE]
        first_queues = steps["queue"][lots["step"]]
        order = np.lexsort((lots["available"], first_queues))
        first_lots = np.searchsorted(first_queues[order], np.arange(len(queues) + 1)).astype(np.int64)
        onward, departures = _departures(network, clock, month, services, queues)
        self._flow = Flow(lots[order], first_lots, steps, onward, departures)
        # A lot is split only where it uses up the kg or the m3 of a leg.
        most_lots, most_legs = len(lots) + 2 * len(departures), int(departures["legs"].max(initial=0))
        self._space = Space(
            records(Lot, most_lots),
            np.zeros((len(departures), 2)),
            np.zeros((most_legs, 2)),
            np.zeros((2, len(queues)), np.int64),
            np.zeros((2, most_lots), np.int64),
        )

    def only(self, rides: Iterable[Pair]) -> "Simulator":
        """With the freight that takes one of these rides, and no other. It is much quicker."""
        lots, first_lots, steps, onward, departures = self._flow
        path_of = np.cumsum(steps["is_last"]) - steps["is_last"]
        is_wanted = np.zeros(len(first_lots), bool)  # The last one stands for NONE.
        is_wanted[[self._queues[ride] for ride in rides if ride in self._queues]] = True
        stays = np.bincount(path_of, is_wanted[steps["queue"]])[path_of] > 0
        is_wanted[steps["queue"][stays]] = True
        kept, serves = (
            np.flatnonzero(stays[lots["step"]]),
            np.cumsum(np.append(0, is_wanted[onward["queue"]])),
        )
        services, ends = departures["slot"] // DAYS, departures["first"] + departures["legs"]
        is_needed = np.bincount(services, serves[ends] - serves[departures["first"]]) > 0
        part = copy.copy(self)
        own_lots, own_departures = cast(Any, lots)[kept], cast(Any, departures)[is_needed[services]]
        part._flow = Flow(own_lots, np.searchsorted(kept, first_lots), steps, onward, own_departures)
        part.kg = float(own_lots["kg"].sum())
        return part

    def run(self, capacity: Floats, most_late: float = np.inf) -> Outcome:
        """`capacity` is [service, weekday, kg or m3]. If it gives up, infinitely much still waits."""
        shapes = (3, self.month.length), (self._slots, 2), (len(self._flow.departures), 2)
        tally = Tally(*map(np.zeros, shapes))
        waiting = flow_through(self._flow, capacity.reshape(-1, 2), self._space, tally, most_late)
        return Outcome(tally, waiting + self._lost_kg)

    def fills(self, capacity: Floats, outcome: Outcome) -> list[tuple[float, ...]]:
        """For each service and leg: how full it leaves within the month, on average."""
        departures = self._flow.departures
        room = capacity.reshape(-1, 2)[departures["slot"]]
        runs = (room[:, 0] > 0) & (departures["time"] < DAY * self.month.length + NOON)
        fills = (outcome.tally.aboard[runs] / room[runs]).max(axis=1)
        keys = zip(
            (departures["slot"][runs] // DAYS).tolist(), departures["legs"][runs].tolist(), strict=True
        )
        by_leg = defaultdict(list)
        for key, fill in zip(keys, fills.tolist(), strict=True):
            by_leg[key].append(fill)
        return [
            tuple(fmean(by_leg[at, legs] or [0.0]) for legs in range(len(service.calls) - 1, 0, -1))
            for at, service in enumerate(self._services)
        ]


def _steps(
    network: Network, paths: Mapping[Pair, Sequence[str]], queues: dict[Pair, int]
) -> tuple[Records[Step], Ints]:
    """With a square table of each pair's first one. The rides are added to `queues`."""
    first_steps, rides, lasts = np.full(network.km.shape, NONE), list[int](), []
    for (origin, destination), path in paths.items():
        first_steps[network.positions[origin], network.positions[destination]] = len(rides)
        rides += (queues.setdefault(ride, len(queues)) for ride in pairwise(path))
        lasts.append(len(rides) - 1)
    steps = records(Step, len(rides))
    steps["queue"], steps["is_last"][lasts] = rides, True
    return steps, first_steps


def _lots(month: Month, clock: Clock, promised: Floats, first_steps: Ints) -> np.ndarray:
    _, origin, destination, kg, m3 = month.shipments.columns
    days = np.clip(promised[origin, destination], 1, len(month.weekdays)).astype(np.int64)
    lots: np.ndarray = records(Lot, len(kg))
    lots["kg"], lots["m3"], lots["day"], lots["left_by"] = kg, m3, month.days, NONE
    lots["due"] = DAY * month.due_days(days) + clock.arrive_by[destination] + GRACE
    lots["available"], lots["step"] = DAY * month.days + clock.ready[origin], first_steps[origin, destination]
    return lots


def _departures(
    network: Network,
    clock: Clock,
    month: Month,
    services: Sequence[Service],
    queues: Mapping[Pair, int],
) -> tuple[Records[Onward], Records[Departure]]:
    rides, calls = list[tuple[int, int, int]](), []
    for number, service in enumerate(services):
        times = clock.times(service.calls, service.leaves)
        for on, (leaves, _) in enumerate(times):
            calls.append((leaves, number, len(rides), len(times) - on, on == 0))
            rides += (
                (queues.get((service.calls[on], end), NONE), at - leaves, clock.sort[network.positions[end]])
                for end, (_, at) in zip(service.calls[on + 1 :], times[on:], strict=True)
            )
    onward = records(Onward, len(rides))
    onward["queue"], onward["minutes"], onward["sort"] = np.reshape(rides, (-1, 3)).T
    offsets, service_of, first, legs, sets_out = np.array(calls, np.int64).reshape(-1, 5).T
    day, call = np.nonzero(np.repeat(month.lines_run[:, None], len(calls), axis=1))
    departures = records(Departure, len(day))
    departures["time"] = DAY * day + offsets[call]
    departures["slot"] = DAYS * service_of[call] + month.weekdays[day]
    departures["first"], departures["legs"], departures["sets_out"] = first[call], legs[call], sets_out[call]
    departures["leg"] = np.arange(len(day))
    return onward, departures[np.lexsort((day, service_of[call], departures["time"]))]


def room_of(network: Network) -> Floats:
    """[vehicle type, kg or m3]"""
    return np.array([(kind.capacity_kg, kind.capacity_m3 or _ANY_M3) for kind in network.fleet.types])
