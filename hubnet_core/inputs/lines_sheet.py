"""Which sheet holds today's lines. One that lists stops or departure times is never a table of prices."""

import re
from collections.abc import Iterator

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import Sheet
from hubnet_core.inputs.headings import match_columns
from hubnet_core.inputs.schema import DEMAND, LINES, NUMBERED_STOPS, Table
from hubnet_core.timetable import WEEKDAYS

_NAMES = tuple(map(fold, (LINES.name, *LINES.aliases)))
_OF_A_TIMETABLE = frozenset({"stops", "departs", *NUMBERED_STOPS})
_OF_A_WEEK = frozenset({"keep", "weekdays", *WEEKDAYS})
_ALSO_OF_LANES = frozenset({"via", "dias", "days", "fixo", "fixed", "contratada"})
"""Headings that prices and distances have too, for a road or the days that a trip takes."""


def is_named_lines(sheet: Sheet) -> bool:
    words = " ".join(re.findall(r"[^\W\d]+", fold(sheet.tab or sheet.stem)))
    return any(f" {name} " in f" {words} " for name in _NAMES)


def holds_lines(sheet: Sheet, fitting: Table | None) -> bool:
    """`fitting` is the other table that its headings fit. Shipments may have times and vehicles too."""
    is_named, name = is_named_lines(sheet), fold(sheet.tab or sheet.stem)
    if fitting is DEMAND and name not in _NAMES:
        return False
    for columns in _headers(sheet, is_named):
        is_scheduled = columns & _OF_A_TIMETABLE or ("line" in columns and columns & _OF_A_WEEK)
        if "type" in columns and (is_named or is_scheduled or "origin" not in columns):
            return True
        if is_named and columns & _OF_A_TIMETABLE:
            return True
    return name == LINES.name and fitting is None


def is_timetable(sheet: Sheet) -> bool:
    return any(columns & _OF_A_TIMETABLE for columns in _headers(sheet, False))


def _headers(sheet: Sheet, is_named: bool) -> Iterator[set[str]]:
    """The columns of each row that could head the calls of lines."""
    for row in sheet.head:
        found = match_columns(row, LINES).items()
        columns = {name for name, at in found if is_named or fold(row[at[0]]) not in _ALSO_OF_LANES}
        is_by_name = "line" in columns and "origin" not in columns and "departs" in columns
        if "calls" in columns or is_by_name or len(columns & {"origin", "destination", *NUMBERED_STOPS}) > 1:
            yield columns
