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
    r"(?i)(?:(?:at[eé]|up to)\s*)?(?P<after>d\s*\+?\s*)?(?P<number>[0-9]{1,4})(?:[.,]0+)?\s*"
    rf"(?:(?P<unit>{'|'.join(DAY_UNITS)})(?:\(s\))?\.?(?:\s+(?:[uú]til|[uú]teis))?)?"
)


def parse_days(text: str, unit: float = 1.0) -> float:
    """D+2, 2 dias or 48h; a bare number is in `unit`. NaN for any other text."""
    if not (found := _COUNT.fullmatch(text)):
        return math.nan
    own = DAY_UNITS.get(found["unit"].lower(), math.nan) if found["unit"] else 1.0 if found["after"] else unit
    return int(found["number"]) * own


def without_days(listing: Listing, column: str) -> Mask:
    """Whether each cell is blank, or says that it has no figure."""
    return gives_nothing(listing.cells[column], also="consulta")


def read_pair_days(
    listing: Listing, column: str, directory: Directory, report: Report, severity: Severity = "error"
) -> tuple[PairDays, ...]:
    """Each pair once, in order. Cells with no figure, and ends that are no terminals, are passed over."""
    cells = listing.cells[column]
    origin, destination = (directory.positions(listing.cells[end], Report()) for end in ENDS)
    meant = (origin != NOWHERE) & (destination != NOWHERE) & (origin != destination)
    meant &= ~without_days(listing, column)
    days = _days(listing, column)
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


def _days(listing: Listing, column: str) -> Floats:
    cells = listing.cells[column]
    days, units = np.full(len(cells), np.nan), np.broadcast_to(listing.stated[column].unit, len(cells))
    for unit in np.unique(units):
        read = np.array([parse_days(text, unit) for text in cells.texts])
        np.copyto(days, read[cells.codes], where=units == unit)
    return days


def _not_days(text: str, severity: Severity) -> Message:
    fault = Message(
        "{text} is not a whole number of days from 0 to {most}. Write it as 2, D+2 or 48h.",
        text=quoted(text),
        most=MOST_DAYS,
    )
    return fault if severity == "error" else Message("{fault} It was not used.", fault=fault)
