"""What a week may change: how many vehicles of each type leave on each service and weekday."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, count
from string import ascii_lowercase

import numpy as np

from hubnet_core.loading.capacities import capacities_of
from hubnet_core.loading.clock import Clock
from hubnet_core.loading.costs import price_lines
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.timetable import DAY, WORKING_DAYS, ScheduledLine
from hubnet_core.week.simulator import DAYS, Service, room_of


def service_of(line: ScheduledLine) -> Service:
    assert line.departs is not None
    return Service(line.calls, line.departs)


def _parts(service: Service, clock: Clock) -> Iterator[Service]:
    """Runs along a stretch of it, the shortest first. One that joins it leaves a minute ahead."""
    calls, times = service.calls, clock.times(service.calls, service.departs)
    for legs in range(1, len(times)):
        for on in range(len(times) - legs + 1):
            yield Service(calls[on : on + legs + 1], (times[on][0] - (on > 0)) % DAY)


class Roster:
    """Of some lines that all have a time. Its *vehicles* are arrays by [service, weekday, type]."""

    def __init__(
        self,
        lines: Sequence[ScheduledLine],
        network: Network,
        settings: LoadSettings,
        clock: Clock,
        m3_per_kg: float,
    ) -> None:
        by_service = defaultdict[Service, list[ScheduledLine]](list)
        for line in sorted(lines, key=lambda line: (not line.keep, line.cost is None)):
            by_service[service_of(line)].append(line)
        self.services: list[Service] = []
        self.families: list[range] = []
        """The services of a line's shorter runs, and last its own. Freight boards in that order."""
        known = set(by_service)
        for service in list(by_service):
            parts = [part for part in _parts(service, clock) if part not in known]
            known.update(parts)
            self.families.append(range(len(self.services), len(self.services) + len(parts) + 1))
            self.services += [*parts, service]
        self._lines, self._room = [by_service[each] for each in self.services], room_of(network)
        kg = np.minimum(self._room[:, 0], self._room[:, 1] / max(m3_per_kg, 1e-12))
        self._usable = np.column_stack([kg, self._room[:, 1]])
        self._is_part = np.array([not rows for rows in self._lines]).reshape(-1, 1, 1)
        self._types, self._taken = network.fleet.types, {line.name for line in (*lines, *network.lines)}
        self._usual = price_lines(network, [each.calls for each in self.services], settings.stop_cost)
        self.start: Ints = np.zeros((len(self.services), DAYS, len(self._types)), np.int64)
        self.kept = self.start.copy()
        self._own = defaultdict[tuple[int, int], list[ScheduledLine]](list)
        """By service and type, a row for each vehicle."""
        for number, rows in enumerate(self._lines):
            for line in rows:
                kind = network.fleet.positions[line.vehicle_type]
                self.start[number, line.weekdays, kind] += line.vehicles
                self.kept[number, line.weekdays, kind] += line.vehicles * line.keep
                self._own[number, kind] += [line] * line.vehicles
        limits, sizes = capacities_of(network, settings), np.array([k.capacity_kg for k in self._types])
        self.available: Floats = np.array([limits.vehicles.get(k.name, np.inf) for k in self._types], float)
        gates = np.reshape([limits.gate(each.calls) for each in self.services], (-1, 1))
        self.allowed = (sizes <= gates) & (self.available > 0)
        """[service, type]"""
        self.weekdays = sorted({*WORKING_DAYS, *(day for line in network.lines for day in line.weekdays)})
        """A weekend's day only if some line runs on it today."""

    def capacity(self, vehicles: Ints) -> Floats:
        """As a simulator takes it. A shorter run that does not leave is blamed for nothing.

        Where types leave together, one's spare kg cannot make up for another's spare m3.
        """
        is_mixed = np.count_nonzero(vehicles, axis=2, keepdims=True) > 1
        room = np.where(is_mixed, vehicles @ self._usable, vehicles @ self._room)
        return np.where((room == 0) & self._is_part, -1.0, room)

    def price(self, service: int, kind: int, vehicle: int) -> float:
        """Of the first vehicle of a type that leaves on a day, which is number 0, or of a further one."""
        own = self._own.get((service, kind), ())
        cost = own[vehicle].cost if vehicle < len(own) else None
        return self._usual.item(service, kind) if cost is None else cost

    def cost(self, vehicles: Ints) -> float:
        """Of a week's runs."""
        slots = zip(*np.nonzero(vehicles), strict=True)
        return sum(self.price(at, kind, n) for at, day, kind in slots for n in range(vehicles[at, day, kind]))

    def sheet(self, vehicles: Ints) -> tuple[ScheduledLine, ...]:
        """A line keeps its name on the vehicles that run most. Any others add a letter to it."""
        sheet: list[ScheduledLine] = []
        for *parts, whole in self.families:
            shorter = [row for part in parts for row in self._rows(part, vehicles[part])]
            own = self._rows(whole, vehicles[whole])
            named = self._named([*own, *shorter], [line.name for line in self._lines[whole]])
            sheet += [*named[len(own) :], *named[: len(own)]]
        return tuple(sheet)

    def _rows(self, number: int, vehicles: Ints) -> list[ScheduledLine]:
        service, together = self.services[number], defaultdict[ScheduledLine, int](int)
        for kind, each in enumerate(self._types):
            left, own = vehicles[:, kind].copy(), self._own.get((number, kind), [])
            for line in (line for line in own if line.keep):
                together[line._replace(vehicles=1)] += 1
                left[list(line.weekdays)] -= 1
            free = [line for line in own if not line.keep]
            for layer in range(left.max()):
                row = free[layer] if layer < len(free) else ScheduledLine("", service.calls, each.name)
                days = tuple(np.flatnonzero(left > layer).tolist())
                together[row._replace(vehicles=1, departs=service.departs, weekdays=days)] += 1
        rows = [row._replace(vehicles=alike) for row, alike in together.items()]
        return sorted(rows, key=lambda row: (not row.keep, -len(row.weekdays)))

    def _named(self, rows: Sequence[ScheduledLine], names: list[str]) -> list[ScheduledLine]:
        if len(names) == 1:
            rows = [row._replace(name="") for row in rows]
        spare = (name for name in names if all(name != row.name for row in rows))
        letters = (ascii_lowercase[n] if n < len(ascii_lowercase) else f"-{n + 1}" for n in count(1))
        lettered = (name for letter in letters if (name := names[0] + letter) not in self._taken)
        unused, used, named = chain(spare, lettered), {""}, []
        for row in rows:
            named.append(row._replace(name=next(unused)) if row.name in used else row)
            used.add(named[-1].name)
        return named
