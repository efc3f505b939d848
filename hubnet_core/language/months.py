"""Months as they are said in a sentence."""

import re
from collections.abc import Sequence

from hubnet_core.language import Message

_MONTH = re.compile(r"(?:(\d{4})-)?(0[1-9]|1[0-2])")
_NAMES = (
    Message("January"),
    Message("February"),
    Message("March"),
    Message("April"),
    Message("May"),
    Message("June"),
    Message("July"),
    Message("August"),
    Message("September"),
    Message("October"),
    Message("November"),
    Message("December"),
)


def month_name(month: str, with_year: bool = True) -> Message | str:
    """October 2026 for 2026-10. A period that is no calendar month keeps the planner's name for it."""
    found = _MONTH.fullmatch(month)
    if not found:
        return month
    name = _NAMES[int(found[2]) - 1]
    return Message("{month} {year}", month=name, year=found[1]) if found[1] and with_year else name


def months_around(months: Sequence[str], count: int = 12) -> tuple[list[str], list[str]]:
    """The months before these and those after them, nearest first. Empty unless they are calendar months."""
    found = [match for month in months if (match := _MONTH.fullmatch(month))]
    numbers = [12 * int(match[1] or 0) + int(match[2]) - 1 for match in found]

    def names(start: int, step: int) -> list[str]:
        dates = (divmod(start + step * away, 12) for away in range(1, count + 1))
        keys = (f"{year}-{month + 1:02d}" if found[0][1] else f"{month + 1:02d}" for year, month in dates)
        return [key for key in keys if key not in months]

    return (names(min(numbers), -1), names(max(numbers), 1)) if found else ([], [])
