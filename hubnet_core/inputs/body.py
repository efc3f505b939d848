"""Which rows below a header hold data, and which are units, totals or notes."""

import re
from typing import NamedTuple

import numpy as np

from hubnet_core.inputs.directory import Directory
from hubnet_core.inputs.headers import TOTAL, HeaderRow
from hubnet_core.inputs.numerals import Readings
from hubnet_core.inputs.report import Report, Spot
from hubnet_core.inputs.schema import Table
from hubnet_core.inputs.sheets import Cells, Grid, Mask, matches, too_many_rows
from hubnet_core.language import Message
from hubnet_core.network import Ints

_NOTE = (
    r"(?i)^((sub|grand)[ -]?)?(total|totais)\b|\btotal$|^```|^# "
    r"|^(gerado|emitido|exportado|impresso|generated|exported|printed) |^(fonte|source|obs|nota|note)s?\.?:"
)
_KEYS = ("origin", "destination", "id", "type")


class Body(NamedTuple):
    rows: Ints
    total_rows: Ints
    """Those left out as totals, notes or repeated headers."""
    units: dict[int, str]
    """The row of units by position, where there is one."""


def find_body(grid: Grid, table: Table, header: HeaderRow, directory: Directory, report: Report) -> Body:
    units = _units_row(grid, table, header)
    rows = np.flatnonzero(grid.first_used >= 0)
    rows = rows[rows > header.row + bool(units)]
    _check_cells_without_heading(grid, header, rows, report)
    left_out = _totals_and_notes(grid, rows, header.positions, directory)
    left_out[-1:] |= _ends_in_bare_total(grid, rows, header.positions)
    message = Message("This row was left out, as a total, a note or a repeated header.")
    report.add_alike("warning", rows[left_out], lambda row: (Spot(grid.sheet.name, row + 1), message))
    if np.count_nonzero(~left_out) > table.max_rows:
        raise too_many_rows(grid.sheet, table.max_rows)
    return Body(rows[~left_out], rows[left_out], units)


def _units_row(grid: Grid, table: Table, header: HeaderRow) -> dict[int, str]:
    """The row below the header, if it holds only units such as kg."""
    below = dict(enumerate(next(iter(grid.sheet.head[header.row + 1 :]), [])))
    numbers = [at for name, at in header.positions.items() if table[name].kind in ("number", "degrees")]
    units = [below.get(at, "") for at in (*numbers, *header.spread)]
    has_keys = any(below.get(at, "").strip("-") for name, at in header.positions.items() if name in _KEYS)
    has_numbers = any(re.search(r"(?<![mM])\d", text) for text in units)
    return below if any(units) and not has_keys and not has_numbers else {}


def _check_cells_without_heading(grid: Grid, header: HeaderRow, rows: Ints, report: Report) -> None:
    """A separator inside a value shifts the cells after it: 12,5 kg would be read as 12."""
    width = int(grid.last_used[header.row]) + 1
    beyond = rows[grid.last_used[rows] >= width]
    if grid.sheet.separator == ",":
        message = Message(
            "This row has more cells than the header. "
            "Put quotes around values that hold a comma, or save with semicolons."
        )
        report.add_alike("error", beyond, lambda row: (Spot(grid.sheet.name, row + 1), message))
    elif len(beyond):
        spot = grid.spot(int(beyond[0]), int(grid.last_used[beyond[0]]))
        report.warn(spot, Message("Cells under no heading were not used."))
    for at in range(max(header.positions.values()) + 1, width) if header.across else ():
        if not grid.headings[at] and matches(grid.texts(rows, at), r"\d").any():
            report.error(
                grid.spot(header.row, at), Message("This column has numbers but no heading. Add it.")
            )


def _totals_and_notes(grid: Grid, rows: Ints, positions: dict[str, int], directory: Directory) -> Mask:
    """A row that names its terminals is never one: a customer may well be called Total."""
    keys = [Cells(grid, rows, at) for name, at in positions.items() if name in _KEYS]
    lead = grid.first_used[rows]
    says_total = np.zeros(len(rows), bool)
    is_note = matches(grid.texts(rows, lead), _NOTE)
    repeats_header = np.ones(len(rows), bool)
    for key in keys:
        unknown = ~key.where(directory.knows)
        says_total |= unknown & matches(key.distinct, TOTAL)[key.codes]
        is_note &= unknown & ((key.columns == lead) | ~key.where(bool))
        repeats_header &= unknown
    for at in positions.values():
        suspects = np.flatnonzero(repeats_header)
        repeats_header[suspects] = Cells(grid, rows[suspects], at).where(grid.headings[at].__eq__)
    if len(keys) == 1:
        is_note &= lead == grid.last_used[rows]
    return (says_total & ~_is_called_total(grid, rows, positions)) | is_note | repeats_header


def _is_called_total(grid: Grid, rows: Ints, positions: dict[str, int]) -> Mask:
    """Whether each row, should it say Total, is a terminal or a vehicle type of that name."""
    if "hub" in positions:
        return Cells(grid, rows, positions["hub"]).where(str.isalpha)
    if "capacity_kg" not in positions:
        return np.zeros(len(rows), bool)
    has_capacity = Cells(grid, rows, positions["capacity_kg"]).where(bool)
    has_capacity[-1:] &= not _ends_in_sum(grid, rows, positions["capacity_kg"])
    return has_capacity


def _ends_in_bare_total(grid: Grid, rows: Ints, positions: dict[str, int]) -> bool:
    """Whether the last row holds only the sum of the weights above it, with no label."""
    if "weight_kg" not in positions:
        return False
    ends = (Cells(grid, rows[-1:], positions[end]) for end in ("origin", "destination"))
    return not any(any(end.texts) for end in ends) and _ends_in_sum(grid, rows, positions["weight_kg"])


def _ends_in_sum(grid: Grid, rows: Ints, position: int) -> bool:
    cells = Cells(grid, rows, position)
    readings = Readings.of(cells.distinct, {})
    both = (readings.point[cells.codes], readings.comma[cells.codes])
    return len(rows) > 2 and any(np.isclose(values[:-1].sum(), values[-1], rtol=1e-4) for values in both)
