"""Labels that a pivot table or a merged cell writes once for a group of rows."""

from typing import NamedTuple

import numpy as np

from hubnet_core.inputs.columns.headers import ENDS, PERIODS, HeaderRow
from hubnet_core.inputs.files.sheets import Cells, Grid, Mask, matches
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report
from hubnet_core.inputs.rows.body import TOTAL, Body, Omission
from hubnet_core.language import Message
from hubnet_core.network import Ints

_PLACES = (*ENDS, "terminal")
_UNLABELLED = Message("no origin, destination or month")


class Labels(NamedTuple):
    sources: dict[int, Ints]
    """A column whose labels are carried down -> for each row of the sheet, the row that holds its label."""
    group_rows: Ints
    """Those that only open a group, perhaps with its subtotal."""
    unlabelled: Omission


def find_labels(grid: Grid, header: HeaderRow, body: Body, options: ReadOptions, report: Report) -> Labels:
    rows = body.rows
    as_written = Labels({}, rows[:0], Omission(rows[:0], _UNLABELLED))
    blanks = {
        name: grid.is_empty(rows, at) for name, at in header.positions.items() if name in (*_PLACES, *PERIODS)
    }
    blanks = {name: blank for name, blank in blanks.items() if name in _PLACES or not blank.all()}
    gaps = {name: blank for name, blank in blanks.items() if blank.any()}
    if not gaps:
        return as_written
    first = min(gaps, key=header.positions.__getitem__)
    spot = grid.spot(int(rows[gaps[first].argmax()]), header.positions[first])
    if options.blank_labels == "skip":
        needed = (*_PLACES, "month" if "month" in blanks else "date")
        lacking = rows[np.any([blank & (name in needed) for name, blank in gaps.items()], axis=0)]
        if len(lacking):
            report.warn(
                spot,
                Message(
                    "{count:row with an empty label was|rows with an empty label were} left out.",
                    count=len(lacking),
                ),
                "blank_labels",
            )
        return as_written._replace(unlabelled=Omission(lacking, _UNLABELLED))
    labels = sorted(header.positions[name] for name in blanks)
    outlines = [_Outline(grid, body, side) for side in _sides(header, labels)]
    outline = next((each for each in outlines if each.is_nested()), None)
    if outline is None and options.blank_labels != "above":
        return as_written
    outline = outline or outlines[0]
    carried = set(labels) if options.blank_labels else set(labels) & set(outline.side)
    message = Message(
        "Empty labels in {count:row|rows} were filled in from the row above, as in a pivot table.",
        count=len(np.setdiff1d(rows[np.any(list(gaps.values()), axis=0)], outline.rows[outline.opens])),
    )
    report.warn(spot, message, "blank_labels")
    sources = {at: _carried_down(outline.rows, grid.is_empty(outline.rows, at)) for at in carried}
    return Labels(sources, outline.rows[outline.opens], as_written.unlabelled)


def _sides(header: HeaderRow, labels: list[int]) -> list[list[int]]:
    """The labels before the amounts, alone and then with one that the schema lacks, like a customer."""
    named = header.positions
    first_amount = min(
        header.amounts or [at for name, at in named.items() if name.split("_")[0] not in (*_PLACES, *PERIODS)]
    )
    side = [at for at in labels if at < first_amount] or labels
    return [side, [*side, first_amount - 1]] if side[-1] < first_amount - 1 else [side]


class _Outline:
    """Rows as groups within groups, by the labels in the columns of the `side`."""

    def __init__(self, grid: Grid, body: Body, side: list[int]) -> None:
        self._grid, self.side = grid, side
        # Some tools put a group's label in the row of its subtotal, above its other rows.
        rows = np.union1d(body.rows, body.total_rows)
        is_total = np.isin(rows, body.total_rows)
        blanks = np.array([grid.is_empty(rows, at) for at in side])
        for blank, at in zip(blanks, side, strict=True):
            blank[is_total] |= matches(grid.texts(rows[is_total], at), TOTAL)
        is_label = is_total & np.any([matches(grid.texts(rows, at), TOTAL) for at in side], axis=0)
        kept = ~is_total | (is_label & _open_groups(blanks))
        self.rows, self._blanks = rows[kept], blanks[:, kept]
        self.opens = _open_groups(self._blanks)

    def is_nested(self) -> bool:
        """Whether each outer label stands once, atop its group. A list with a gap repeats its labels."""
        blanks, opens = self._blanks, self.opens
        if blanks[0, 0] or (blanks[-1] & ~opens).any() or not blanks[:-1].any():
            return False
        starts_group = np.zeros(len(opens), bool)
        for at, blank in zip(self.side[:-1], blanks, strict=False):
            codes = Cells(self._grid, self.rows, at).codes
            if not blank.any():
                starts_group[1:] |= np.diff(codes) != 0
                continue
            labels = (np.cumsum(starts_group) << 32 | codes)[~blank]
            if (blank & starts_group & ~opens).any() or len(np.unique(labels)) < len(labels):
                return False
            starts_group |= ~blank
        return True


def _open_groups(blanks: Mask) -> Mask:
    """Rows with an outer label alone, above a row that has only labels further in."""
    innermost = len(blanks) - 1 - blanks[::-1].argmin(axis=0)
    outermost_below = np.append(blanks.argmin(axis=0)[1:], 0)
    return ~np.all(blanks, axis=0) & (outermost_below > innermost)


def _carried_down(rows: Ints, blank: Mask) -> Ints:
    sources = np.arange(rows[-1] + 1)
    sources[rows] = np.maximum.accumulate(np.where(blank, rows[0], rows))
    return sources
