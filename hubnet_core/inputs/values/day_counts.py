"""Whole days from one terminal to another, as promises and the distances give them."""

import math
import re

import numpy as np

from hubnet_core.inputs.columns.headers import ENDS
from hubnet_core.inputs.files.sheets import Mask
from hubnet_core.inputs.report import Report, Severity, Spot, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.schema import DAY_UNITS
from hubnet_core.inputs.spelling.directory import NOWHERE, Directory
from hubnet_core.inputs.values.pairs import first_of_pairs, gives_nothing
from hubnet_core.language import Message
from hubnet_core.network import Floats, PairDays

MOST_DAYS = 365

_COUNT = re.compile(
    r"(?i)(?P<after>d\s*\+?\s*)?(?P<number>[0-9]{1,4}(?:[.,][0-9]+)?(?:e[+-][0-9]{1,2})?)\s*"
    rf"(?:(?P<unit>{'|'.join(DAY_UNITS)})(?:\(s\))?\.?(?:\s+(?:[uú]til|[uú]teis|corridos?))?)?"
)
_THOUSANDS = re.compile(r"[1-9][0-9]*[.,](?!000)[0-9]{3}")
_DURATION = re.compile(
    r"(?:(?:(?P<days>[0-9]{1,3}) days?,?|1900-01-(?P<date>[0-9]{2})) ?)?"
    r"(?:(?P<hours>[0-9]{1,4})[:h](?P<minutes>[0-5][0-9])(?::[0-9.]+)?)?"
)
"""Excel's, as a workbook or a CSV file has it. Formatted as a time, it is a date early in 1900."""
_OPENING = re.compile(r"(?i)^(?:at[eé]|up to|em at[eé]|de|entre|from|between)\s*")
_TO = re.compile(r"(?i)(?<=.)(?:\s*[-–~]\s*|(?<=[0-9h\s])(?:at[eé]|[aàe]|ou|to|or|and)(?=[\s0-9d])\s*)")


def parse_days(text: str, unit: float = 1.0) -> float:
    """D+2, 2 dias, 48h, 48:00, or the upper end of 1 a 2; a bare number is in `unit`. NaN for any other."""
    text = _OPENING.sub("", text[:100])
    if not math.isnan(days := _one_count(text, unit)):
        return days
    least, *most = (part.strip() for part in _TO.split(text))
    if len(most) != 1:
        return math.nan
    # One unit serves for both ends: 24 a 48h, or D+1 a 2.
    least_unit, most_unit = _unit_of(least), _unit_of(most[0])
    days = _one_count(most[0], least_unit or unit)
    return days if _one_count(least, most_unit or unit) <= days else math.nan


def _unit_of(text: str) -> float | None:
    if not (found := _COUNT.fullmatch(text)):
        return None
    return (
        DAY_UNITS.get(found["unit"].lower(), math.nan) if found["unit"] else 1.0 if found["after"] else None
    )


def _one_count(text: str, unit: float) -> float:
    if (found := _COUNT.fullmatch(text)) and not _THOUSANDS.fullmatch(found["number"]):
        return float(found["number"].replace(",", ".")) * (_unit_of(text) or unit)
    if not text or not (found := _DURATION.fullmatch(text)):
        return math.nan
    days, date, hours, minutes = map(int, found.groups("0"))
    return days + date + (hours + minutes / 60) / 24


def without_days(listing: Listing, column: str) -> Mask:
    """Whether each cell is blank, or says that it has no figure."""
    return gives_nothing(listing.cells[column], also="consulta")


def read_pair_days(
    listing: Listing,
    column: str,
    directory: Directory,
    report: Report,
    severity: Severity = "error",
    days: Floats | None = None,
) -> tuple[PairDays, ...]:
    """Each pair once, in order. Cells with no figure, and ends that are no terminals, are passed over.

    `days` stand in for what the cells say.
    """
    cells = listing.cells[column]
    origin, destination = (directory.positions(listing.cells[end], Report()) for end in ENDS)
    meant = (origin != NOWHERE) & (destination != NOWHERE) & (origin != destination)
    meant &= ~without_days(listing, column)
    days = days_in(listing, column) if days is None else days
    whole = (np.abs(days - days.round()) < 1e-9) & (days <= MOST_DAYS)
    cells.flag(report, meant & ~whole, lambda text: _not_days(text, severity), severity)
    rows = np.flatnonzero(meant & whole)
    days = days[rows].round().astype(int)
    first = first_of_pairs(origin[rows], destination[rows])

    def differs(case: int) -> tuple[Spot, Message]:
        other = cells.spot(rows[first[case]]).row
        message = Message("Row {row} gives other days for the same pair. Keep one.", row=other)
        return cells.spot(rows[case]), message

    report.add_alike(severity, np.flatnonzero(days != days[first]), differs)
    ids, once = np.array([terminal.id for terminal in directory.terminals], object), np.unique(first)
    ends = ids[origin[rows[once]]], ids[destination[rows[once]]]
    return tuple(sorted(map(PairDays, *ends, days[once].tolist())))


def days_in(listing: Listing, column: str, unit: float | None = None) -> Floats:
    """What each cell says, or NaN. `unit` overrules the one that the file states for bare numbers."""
    cells = listing.cells[column]
    days, units = (
        np.full(len(cells), np.nan),
        np.broadcast_to(unit or listing.stated[column].unit, len(cells)),
    )
    for each in np.unique(units):
        read = np.array([parse_days(text, each) for text in cells.texts])
        np.copyto(days, read[cells.codes], where=units == each)
    return days


def _not_days(text: str, severity: Severity) -> Message:
    fault = Message(
        "{text} is not a whole number of days from 0 to {most}. Write it as 2, D+2 or 48h.",
        text=quoted(text),
        most=MOST_DAYS,
    )
    return fault if severity == "error" else Message("{fault} It was not used.", fault=fault)
