"""The rows of a sheet of lines, and times of day. A time is whole minutes after a midnight."""

import math
from itertools import pairwise
from typing import NamedTuple

from hubnet_core.language import Message

HOUR, DAY = 60, 24 * 60
NOON = 12 * HOUR
"""A day of lines starts then, so that a night is whole: an earlier departure is the weekday before's."""
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
WORKING_DAYS = (0, 1, 2, 3, 4)
"""As places in WEEKDAYS."""
MOST_VEHICLES = 1_000
"""Of one line."""


class ScheduledLine(NamedTuple):
    """A trip that repeats. Terminals appear by id."""

    name: str
    calls: tuple[str, ...]
    vehicle_type: str
    vehicles: int = 1
    """How many run together."""
    departs: int | None = None
    """From its first terminal."""
    weekdays: tuple[int, ...] = WORKING_DAYS
    cost: float | None = None
    """What one vehicle's run is paid. None: the fleet's price, or the contracted one."""
    keep: bool = False
    """Whether every plan runs it."""

    @property
    def share(self) -> float:
        """Its runs in a dispatch day."""
        return len(self.weekdays) / len(WORKING_DAYS)

    @property
    def gap(self) -> int:
        """The most working days whose freight one run takes. A weekend's run takes Friday's."""
        days = sorted(min(day, WORKING_DAYS[-1]) for day in self.weekdays)
        return max(later - earlier for earlier, later in pairwise([*days, days[0] + len(WORKING_DAYS)]))

    @property
    def daily(self) -> "ScheduledLine":
        return self._replace(weekdays=WORKING_DAYS)

    @property
    def label(self) -> str:
        return self.name or " → ".join(self.calls)

    @property
    def fault(self) -> Message | None:
        """Why it is no line, on any network."""
        if not 2 <= len(set(self.calls)) == len(self.calls):
            return Message(
                "A line calls at two or more terminals, each once. Give its way back a row of its own."
            )
        if not 1 <= self.vehicles <= MOST_VEHICLES:
            return Message("A line has from 1 to {most:,} vehicles.", most=MOST_VEHICLES)
        if self.departs is not None and not is_time(self.departs):
            return Message("Write the time as 22:30.")
        if not self.weekdays or list(self.weekdays) != sorted({*self.weekdays} & {*range(len(WEEKDAYS))}):
            return Message("A line runs on one or more of the seven weekdays.")
        if self.cost is not None and not (math.isfinite(self.cost) and self.cost >= 0):
            return Message("The cost of a run must be zero or more.")
        return None


class Week(NamedTuple):
    """A weekly timetable. Its figures come from running it over a month."""

    lines: tuple[ScheduledLine, ...]
    """Each has a time. Of those that leave together, freight boards the first one first."""
    paths: tuple[tuple[str, ...], ...]
    """One for each pair."""
    asked: float | None = None
    """The share of the tonnes that the search was to deliver on time. None: no search chose these lines."""
    curve: tuple[tuple[float, float], ...] = ()
    """(About the month's cost, the share on time) of the best timetables that the search met."""


def is_time(minutes: float) -> bool:
    return minutes in range(DAY)


def calendar_days(weekdays: tuple[int, ...], departs: int, minutes: int) -> tuple[int, ...]:
    """The days on which a line reaches one of its times. A departure before noon is the weekday before's."""
    later = minutes // DAY + (departs < NOON)
    return tuple(sorted((day + later) % len(WEEKDAYS) for day in weekdays))


def time_text(minutes: int) -> str:
    """HH:MM, on whichever day."""
    return f"{minutes % DAY // HOUR:02}:{minutes % HOUR:02}"


def weekdays_text(weekdays: tuple[int, ...]) -> str:
    """As lines.csv has them."""
    return " ".join(WEEKDAYS[day] for day in weekdays)
