"""Months as they are said in a sentence."""

import re

from hubnet_core.language import Message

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
    found = re.fullmatch(r"(?:(\d{4})-)?(0[1-9]|1[0-2])", month)
    if not found:
        return month
    name = _NAMES[int(found[2]) - 1]
    return Message("{month} {year}", month=name, year=found[1]) if found[1] and with_year else name
