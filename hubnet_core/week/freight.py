"""A month's freight with its calendar, and made-up months that are like it."""

from calendar import monthrange
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hubnet_core.dated import Shipments, variations
from hubnet_core.network import Floats, Ints
from hubnet_core.timetable import WEEKDAYS, WORKING_DAYS

DAYS_AFTER = 21
"""For which the lines run on after the month, to deliver its last freight."""
GROWTH, DRIFT = 0.05, 0.1
"""Assumed of a harder month: for all freight, and up or down for each terminal's. In the last, all are up."""


@dataclass(frozen=True, eq=False)
class Month:
    """Its days count from the first of the month."""

    shipments: Shipments
    """At least one, and none of them local."""
    open_dates: tuple[date, ...]
    """Those with any shipment, local ones included."""

    @property
    def first(self) -> date:
        return self.open_dates[0].replace(day=1)

    @property
    def length(self) -> int:
        last = self.open_dates[-1]
        return (last - self.first).days + monthrange(last.year, last.month)[1] - last.day + 1

    @property
    def dates(self) -> list[date]:
        return [self.first + timedelta(day) for day in range(self.length)]

    @cached_property
    def days(self) -> Ints:
        """Of each shipment."""
        return self.shipments.day - self.first.toordinal()

    @cached_property
    def weekdays(self) -> Ints:
        """Of each day, those after the month included."""
        return (self.first.weekday() + np.arange(self.length + DAYS_AFTER)) % len(WEEKDAYS)

    @cached_property
    def is_working(self) -> NDArray[np.bool_]:
        """A weekday without shipments is a holiday."""
        is_open = np.arange(len(self.weekdays)) >= self.length
        is_open[[(each - self.first).days for each in self.open_dates]] = True
        return is_open & (self.weekdays < len(WORKING_DAYS))

    @cached_property
    def lines_run(self) -> NDArray[np.bool_]:
        """A line that is listed for a Saturday or a Sunday always runs."""
        return self.is_working | (self.weekdays >= len(WORKING_DAYS))

    @property
    def runs_by_weekday(self) -> Ints:
        """Within the month."""
        within = self.weekdays[: self.length][self.lines_run[: self.length]]
        return np.bincount(within, minlength=len(WEEKDAYS))

    def due_days(self, promised: Ints) -> Ints:
        """Of each shipment, which may take so many working days."""
        working = np.flatnonzero(self.is_working)
        return working[np.minimum(np.searchsorted(working, self.days) + promised, len(working) - 1)]

    def variations(self, size: int) -> Floats:
        """A square table: each pair's coefficient of variation over the dispatch days."""
        busy = np.isin(self.shipments.day, [each.toordinal() for each in self.shipments.dispatch_dates])
        found = variations([Shipments(*(column[busy] for column in self.shipments.columns))], size)
        return np.zeros((size, size)) if found is None else found

    def harder(self, random: np.random.Generator) -> list["Month"]:
        """Three made-up months. A terminal that gains share in the first loses it in the second."""
        drifts = DRIFT * random.choice([-1, 1], self.shipments.origin.max() + 1)
        levels = [*((1 + GROWTH) * (1 + sign * drifts) for sign in (1, -1)), 1 + abs(drifts)]
        return [self._redealt(random, each) for each in levels]

    def _redealt(self, random: np.random.Generator, levels: Floats) -> "Month":
        """Each terminal's working days in another order, scaled to the weekdays that they now fall on."""
        old, days = self.shipments, self.days
        working = np.flatnonzero(self.is_working[: self.length])
        kg, weekdays = np.bincount(days, old.weight_kg, self.length)[working], self.weekdays[working]
        usual, size = np.ones(self.length), len(WEEKDAYS)
        means = np.bincount(weekdays, kg, size) / np.maximum(np.bincount(weekdays, minlength=size), 1)
        usual[working] = np.maximum(means[weekdays], 1e-9)
        dealt = np.tile(np.arange(self.length), (len(levels), 1))
        dealt[:, working] = random.permuted(dealt[:, working], axis=1)
        new_days = dealt[old.origin, days]
        moved = replace(old, day=new_days + self.first.toordinal())
        return replace(self, shipments=moved.scaled(levels[old.origin] * usual[new_days] / usual[days]))
