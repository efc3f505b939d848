"""When vehicles are where under the clock, and on which day freight is delivered. Times are whole minutes."""

import math
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.rules.clock import BREAK_AFTER, BREAK_HOURS, REST_HOURS
from hubnet_core.timetable import DAY, HOUR

GRACE = 1
"""Times are rounded to the minute, so freight that is a minute behind is still in time."""
_GRACE_HOURS = 0.02
"""The same, before rounding."""

Times = tuple[tuple[int, int], ...]
"""When a vehicle starts and ends each leg."""
_Amount = TypeVar("_Amount", float, Floats)


class Shifts(NamedTuple):
    work_hours: float
    """Driving and stops."""
    rests: int
    """Of 11 hours, on the way."""


class Clock:
    """Its arrays are by terminal, and its tables square."""

    def __init__(self, network: Network, settings: LoadSettings) -> None:
        self._network, self._settings, self._known = network, settings, dict[tuple[str, ...], Times]()
        self.ready, self.arrive_by = (self._own(name).astype(np.int64) for name in ("ready", "arrive_by"))
        self.sort: Ints = np.ceil(HOUR * self._own("sort_hours") - 1e-6).astype(np.int64)
        listed = np.full(network.km.shape, np.nan) if network.hours is None else network.hours
        self.driving = np.where(np.isnan(listed) | np.isinf(network.km), network.km / settings.speed, listed)
        """In hours, and infinite where no road is known."""
        self.least = np.zeros(network.km.shape)
        """The fewest hours that a leg takes. One that lists N days, and no hours, ends N - 1 days later."""
        for start, end, days in network.lane_days:
            leg = network.positions[start], network.positions[end]
            self.least[leg] = 24 * max(days - 1, 0) * np.isnan(listed[leg])
        has_road = np.isfinite(self.driving)
        hours = np.maximum(self._elapsed(np.where(has_road, self.driving, 0.0)), self.least)
        self.direct = np.where(has_road, np.floor(HOUR * hours + 0.5), np.inf)
        """The minutes of a trip without stops."""
        beyond = (self.ready[:, None] - self.arrive_by) / HOUR + hours - _GRACE_HOURS
        self.direct_days = np.maximum(np.ceil(beyond / 24), 1.0)
        """Of such a trip, if it leaves when its freight is ready."""

    def times(self, calls: tuple[str, ...], departs: int = 0) -> Times:
        if calls not in self._known:
            times, work, delay = [], 0.0, 0.0
            for leg in pairwise(map(self._network.positions.__getitem__, calls)):
                start = self._elapsed(work) + delay
                work += self.driving.item(leg)
                end = max(self._elapsed(work) + delay, start + self.least.item(leg))
                times.append((math.floor(HOUR * start + 0.5), math.floor(HOUR * end + 0.5)))
                delay, work = end - self._elapsed(work), work + self._settings.stop_hours
            self._known[calls] = tuple(times)
        return tuple((departs + start, departs + end) for start, end in self._known[calls])

    def shifts(self, calls: tuple[str, ...]) -> Shifts:
        legs = pairwise(map(self._network.positions.__getitem__, calls))
        work = sum(map(self.driving.item, legs)) + self._settings.stop_hours * (len(calls) - 2)
        return Shifts(work, int(self._rests(work)))

    def turning(self, km: Floats) -> Ints:
        """The minutes from a trip's end until its vehicle can leave each terminal, so many km away."""
        hours = km / self._settings.speed
        if self._network.hours is not None:
            hours = np.where((km > 0) & (km == self._network.km), np.maximum(hours, self.driving), hours)
        minutes = np.ceil(HOUR * (self._settings.turn_hours + self._elapsed(hours)) - 1e-7)
        return np.maximum(minutes - GRACE, 0).astype(np.int64)

    def due(self, destinations: Ints | int, days: Floats | float) -> Floats:
        """The last minute at which freight may arrive, after the midnight before it is ready."""
        return DAY * np.maximum(days, 1) + self.arrive_by[destinations] + GRACE

    def delivery_days(self, destinations: Ints, arrivals: Floats) -> Floats:
        return np.maximum(np.ceil((arrivals - self.arrive_by[destinations] - GRACE) / DAY), 1.0)

    def _own(self, name: str) -> Floats:
        """Each terminal's value, or else the setting of that name."""
        values = (getattr(terminal, name) for terminal in self._network.terminals)
        return np.array([getattr(self._settings, name) if each is None else each for each in values], float)

    def _rests(self, work: _Amount) -> _Amount:
        return np.maximum(np.ceil(work / self._settings.shift_hours - 1e-9) - 1, 0)

    def _elapsed(self, work: _Amount) -> _Amount:
        """The hours on the road for so many of work."""
        shift, rests = self._settings.shift_hours, self._rests(work)
        breaks = rests * (shift > BREAK_AFTER) + (work - rests * shift > BREAK_AFTER + 1e-9)
        return work + REST_HOURS * rests + BREAK_HOURS * breaks


def next_departure(ready: int, departs: int) -> int:
    """Of a vehicle that leaves every day: the first that freight catches."""
    return ready - GRACE + (departs - ready + GRACE) % DAY
