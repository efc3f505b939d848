"""Columns of times of day, and of hours."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.headings import unit_in
from hubnet_core.inputs.report import Report, Severity, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling.times import parse_hours, parse_time
from hubnet_core.language import Message

_Value = TypeVar("_Value")
_MOST_HOURS = 1_000


def read_times(listing: Listing, column: str, report: Report, is_needed: bool = False) -> list[int | None]:
    """For each row. None where it is blank, or its fault has been reported."""

    def fault(text: str) -> Message:
        return Message("{text} is not one time of day. Write it as 22:30.", text=quoted(text))

    return _read(listing, column, parse_time, fault, report, is_needed)


def read_hours(listing: Listing, column: str, report: Report) -> list[float | None]:
    """Likewise."""

    def parse(text: str, unit: float) -> float | None:
        hours = parse_hours(text, unit)
        return None if hours is None or hours > _MOST_HOURS else round(hours, 6)

    def fault(text: str) -> Message:
        return Message("{text} is not a number of hours. Write it as 2 or 2:30.", text=quoted(text))

    unit = unit_in(_heading(listing, column), listing.table[column]) if column in listing.cells else None
    return _read(listing, column, partial(parse, unit=unit or 1.0), fault, report, False)


def _heading(listing: Listing, column: str) -> str:
    return listing.grid.headings[listing.header.positions[column]]


def _read(
    listing: Listing,
    column: str,
    parse: Callable[[str], _Value | None],
    fault: Callable[[str], Message],
    report: Report,
    is_needed: bool,
) -> list[_Value | None]:
    """Under another heading than its own, a column that is not needed may mean something else."""
    if (cells := listing.cells.get(column)) is None:
        return [None] * len(listing)
    values = {text: parse(text) for text in cells.texts}
    severity: Severity = (
        "error" if is_needed or fold(_heading(listing, column)) == fold(column) else "warning"
    )
    cells.flag(
        report,
        cells.where(lambda text: values[text] is None and text.strip("-–—")),
        fault if severity == "error" else lambda text: Message("{fault} It was not used.", fault=fault(text)),
        severity,
    )
    return [values[text] for text in cells.each()]
