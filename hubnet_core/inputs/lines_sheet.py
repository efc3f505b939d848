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
_OF_LINES = frozenset({*_OF_A_TIMETABLE, "calls", "weekdays", "keep", *WEEKDAYS})


def is_named_lines(sheet: Sheet) -> bool:
    words = " ".join(re.findall(r"[^\W\d]+", fold(sheet.tab or sheet.stem)))
    return any(f" {name} " in f" {words} " for name in _NAMES)


def holds_lines(sheet: Sheet, fitting: Table | None) -> bool:
    """`fitting` is the other table that its headings fit. Shipments may have times and vehicles too."""
    is_named, name = is_named_lines(sheet), fold(sheet.tab or sheet.stem)
    if fitting is DEMAND and name not in _NAMES:
        return False
    for columns in _headers(sheet):
        is_scheduled = bool(columns & _OF_LINES)
        if "type" in columns and (is_scheduled or (is_named and fitting is not DEMAND)):
            return True
        if is_named and columns & _OF_A_TIMETABLE:
            return True
    return name == LINES.name and fitting is None


def is_timetable(sheet: Sheet) -> bool:
    return any(columns & _OF_A_TIMETABLE for columns in _headers(sheet))


def _headers(sheet: Sheet) -> Iterator[set[str]]:
    """The columns of each row that could head the calls of lines."""
    for row in sheet.head:
        columns = set(match_columns(row, LINES))
        is_by_name = "line" in columns and "origin" not in columns and "departs" in columns
        if "calls" in columns or is_by_name or len(columns & {"origin", "destination", *NUMBERED_STOPS}) > 1:
            yield columns
