"""Trips as a move would draw them. Nothing in the plan changes until they have been priced."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.trials import detour
from hubnet_core.loading.trip_search.trip_plan import MOST_NEW_LINES, PerCall, TripPlan
from hubnet_core.system.compiled import (
    Random,
    Records,
    below,
    kernel_helper,
    kernel_inlined,
    records,
    uniform,
)

_ANY_PLACE_CHANCE = 0.15
"""That a new call goes anywhere, and not where it adds the fewest km."""
_SLOTS = 2**17


class NewLine:
    number: int
    """Of the trip, or END for a new one."""
    kind: int
    count: int
    """Of its calls. With fewer than two, the trip is dropped."""
    calls: PerCall


class Sheet:
    count: int
    """Of the new lines in use."""
    slot: int
    """In `NewLines.failures`, of those that were last tried."""
    fades_at: int
    """The move at which failures are next halved."""


class NewLines(NamedTuple):
    trips: Records[NewLine]
    """The one after MOST_NEW_LINES takes whatever does not fit, which spoils the move."""
    sheet: Records[Sheet]
    """A single one."""
    failures: NDArray[np.float32]
    """By a hash of a move's new lines: how often they were tried in vain of late."""


def no_lines() -> NewLines:
    return NewLines(records(NewLine, MOST_NEW_LINES + 1), records(Sheet, 1), np.zeros(_SLOTS, np.float32))


@kernel_inlined
def has_line(lines: NewLines, number: int) -> bool:
    for position in range(lines.sheet[0].count):  # noqa: SIM110
        if lines.trips[position].number == number:
            return True
    return False


@kernel_helper
def blank_line(lines: NewLines, kind: int) -> NewLine:
    """With no calls."""
    line = lines.trips[min(lines.sheet[0].count, MOST_NEW_LINES)]
    lines.sheet[0].count = min(lines.sheet[0].count, MOST_NEW_LINES) + 1
    line.number, line.kind, line.count = END, kind, 0
    return line


@kernel_helper
def line_of(plan: TripPlan, lines: NewLines, number: int) -> NewLine:
    """A trip's new line, which starts as a copy of it."""
    for position in range(lines.sheet[0].count):
        if lines.trips[position].number == number:
            return lines.trips[position]
    trip = plan.trips[number]
    line = blank_line(lines, trip.kind)
    line.number, line.count = number, trip.count
    for call in range(trip.count):
        line.calls[call] = trip.calls[call]
    return line


@kernel_inlined
def place_of(line: NewLine, terminal: int) -> int:
    """END if it does not call there."""
    for call in range(line.count):
        if line.calls[call] == terminal:
            return call
    return int(END)


@kernel_helper
def leave_out(line: NewLine, terminal: int) -> None:
    call = place_of(line, terminal)
    if call != END:
        line.count -= 1
        for later in range(call, line.count):
            line.calls[later] = line.calls[later + 1]


@kernel_helper
def put(data: TripData, line: NewLine, call: int, terminal: int) -> None:
    """Call at a terminal, at this place. A line may have one call too many; after that, nothing is added."""
    if line.count <= data.rules[0].most_calls and place_of(line, terminal) == END:
        for later in range(line.count, call, -1):
            line.calls[later] = line.calls[later - 1]
        line.calls[call] = terminal
        line.count += 1


@kernel_helper
def call_on_the_way(data: TripData, random: Random, line: NewLine, terminal: int) -> None:
    best, least = below(random, line.count + 1), np.inf
    for call in range(line.count + 1 if line.count > 0 and uniform(random) > _ANY_PLACE_CHANCE else 0):
        before = END if call == 0 else wide(line.calls[call - 1])
        km = detour(data, before, terminal, END if call == line.count else wide(line.calls[call]))
        if km < least:
            best, least = call, km
    put(data, line, best, terminal)


@kernel_helper
def end_at(data: TripData, line: NewLine, terminal: int, is_last: bool, replaces: bool) -> None:
    """Make a terminal the line's last call, or its first. It `replaces` the old one, or comes beyond it."""
    old = wide(line.calls[line.count - 1 if is_last else 0]) if line.count > 0 else terminal
    leave_out(line, terminal)
    if replaces or line.count >= data.rules[0].most_calls:
        leave_out(line, old)
    put(data, line, line.count if is_last else wide(0), terminal)


@kernel_helper
def copy_calls(source: NewLine, target: NewLine, backwards: bool) -> None:
    target.count = source.count
    for call in range(source.count):
        target.calls[call] = source.calls[source.count - 1 - call if backwards else call]


@kernel_inlined
def km_of(data: TripData, line: NewLine) -> float:
    km = 0.0
    for call in range(1, line.count):
        km += data.km[line.calls[call - 1], line.calls[call]]
    return km
