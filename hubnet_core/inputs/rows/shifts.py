"""Cells that stand under no heading, or under the wrong one."""

import numpy as np

from hubnet_core.inputs.columns.bands import MOST_BANDS
from hubnet_core.inputs.columns.headers import HeaderRow
from hubnet_core.inputs.files.sheets import Grid, Mask, matches
from hubnet_core.inputs.report import Report, Spot
from hubnet_core.language import Message
from hubnet_core.network import Ints

_NUMERIC = r"^[-+(R$ ]*\d[\d.,:/ -]*\)?\x00?$"
_ROWS_SAMPLED = 2_000


def shifted_rows(grid: Grid, header: HeaderRow, rows: Ints, report: Report) -> Ints:
    """Report the rows in which a separator inside a value has moved the cells after it."""
    width = max(int(grid.last_used[_header_rows(header)].max()), *header.used) + 1
    beyond = grid.last_used[rows] >= width
    if grid.sheet.separator == ",":
        shifted = beyond | _look_shifted(grid, header, rows, width)
        message = Message(
            "This row has more cells than the header. "
            "Put quotes around values that hold a comma, or save with semicolons."
        )
    else:
        shifted = _look_shifted(grid, header, rows, width)
        message = Message(
            "This row has more cells than the header, so its values are in the wrong columns. "
            "Take the separator out of its text, or put quotes around that text."
        )
    report.add_alike("error", rows[shifted], lambda row: (Spot(grid.sheet.name, row + 1), message))
    for row in rows[beyond & ~shifted][:1].tolist():
        report.warn(
            grid.spot(row, int(grid.last_used[row])), Message("Cells under no heading were not used.")
        )
    if header.across:
        _check_headless_amounts(grid, header, rows, width, report)
    return rows[shifted]


def _header_rows(header: HeaderRow) -> Ints:
    """A pivot table heads its totals in the rows above its other headings."""
    return np.arange(max(header.row - MOST_BANDS, 0) if header.spread else header.row, header.last_row + 1)


def _look_shifted(grid: Grid, header: HeaderRow, rows: Ints, width: int) -> Mask:
    """Among the rows that are too long, all but those that are seen to be in line with the others."""
    lengths, beyond = grid.lengths[rows], grid.last_used[rows] >= width
    shifted = np.zeros(len(rows), bool)
    if not len(rows) or not grid.sheet.separator:
        return shifted
    longer = lengths > max(grid.lengths[header.row], np.quantile(lengths, 0.5, method="lower"))
    suspects, sound = np.flatnonzero(longer | beyond), rows[~(longer | beyond)][:_ROWS_SAMPLED]
    if not len(suspects) or not len(sound):
        return shifted
    for at in range(width):
        usual, own = grid.texts(sound, at), grid.texts(rows[suspects], at)
        numeric = matches(usual, _NUMERIC)[matches(usual, r"[^-]")]
        ends_in_text = not numeric.any()
        if len(numeric) and (numeric.all() or ends_in_text):
            shifted[suspects] |= matches(own, r"[^-]") & (matches(own, _NUMERIC) == ends_in_text)
    # A shift among columns of one kind does not show, so it is ruled out only where it would.
    has_free_text = len(header.used) <= max(header.used)
    hides_shift = np.where(beyond, not ends_in_text or width - 1 in header.used, len(numeric) < len(sound))
    return shifted | (longer & hides_shift & has_free_text)


def _check_headless_amounts(grid: Grid, header: HeaderRow, rows: Ints, width: int, report: Report) -> None:
    for at in sorted(set(range(max(header.positions.values(), default=0) + 1, width)) - header.used):
        headed = matches(grid.texts(_header_rows(header), at), r".").any()
        if not headed and matches(grid.texts(rows, at), r"\d").any():
            report.error(
                grid.spot(header.row, at), Message("This column has numbers but no heading. Add it.")
            )
