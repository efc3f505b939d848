"""The tables of pairs of terminals: demand and distances."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hubnet_core.inputs.directory import NOWHERE, Directory
from hubnet_core.inputs.distances import straight_lines
from hubnet_core.inputs.layouts import Listing
from hubnet_core.inputs.numbers import read_numbers
from hubnet_core.inputs.numerals import Readings
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.periods import read_periods
from hubnet_core.inputs.report import Report, Spot, quoted
from hubnet_core.inputs.sheets import Cells, Mask
from hubnet_core.language import Message
from hubnet_core.network import Demand, Floats, Ints, in_calendar_order

_ROADS_OVER_STRAIGHT = (0.85, 3.0)
_TOWN_WIDTH_KM = 30.0
"""Coordinates are often a town's centre, so this much difference from the straight line means nothing."""


@dataclass(frozen=True)
class DemandTable:
    months: dict[str, Demand]
    dates: dict[str, tuple[int, ...]]
    """Month -> the days of it that have shipments, where the rows are dated."""

    @classmethod
    def total(cls, tables: Sequence["DemandTable"]) -> "DemandTable":
        """Rows of the same month add up, whichever file they are in."""
        months, dates = {}, {}
        for month in in_calendar_order(month for table in tables for month in table.months):
            months[month] = Demand.total(table.months[month] for table in tables if month in table.months)
            if days := sorted({day for table in tables for day in table.dates.get(month, ())}):
                dates[month] = tuple(days)
        return cls(months, dates)


def read_demand(
    listing: Listing, directory: Directory, options: ReadOptions, report: Report
) -> DemandTable | None:
    """None once the report has errors."""
    origin, destination = _ends(listing, directory, report)
    numbers = read_numbers(listing, options, report)
    weight = numbers["weight_kg"]
    volume = np.nan_to_num(numbers.get("volume_m3", np.zeros(len(listing))))
    periods = read_periods(listing, options, report)
    _check_total(listing, weight, report)
    if report.errors:
        return None
    counted = np.flatnonzero((weight > 0) | listing.is_list | (not weight.any()))
    counted = counted[np.argsort(periods.of_row[counted], kind="stable")]
    months = {
        periods.keys[periods.of_row[rows[0]]]: Demand.from_rows(
            origin[rows], destination[rows], weight[rows], volume[rows]
        )
        for rows in np.split(counted, np.flatnonzero(np.diff(periods.of_row[counted])) + 1)
    }
    return DemandTable(months, {month: days for month, days in periods.dates.items() if month in months})


def _ends(listing: Listing, directory: Directory, report: Report) -> tuple[Ints, Ints]:
    return directory.positions(listing.cells["origin"], report), directory.positions(
        listing.cells["destination"], report
    )


def _check_total(listing: Listing, weight: Floats, report: Report) -> None:
    """A total that differs tells of rows lost in the export, or of a misreading."""
    if not listing.is_list or len(listing.total_rows) != 1 or np.isnan(weight).any():
        return
    cell = Cells(listing.grid, listing.total_rows, listing.cells["weight_kg"].columns[0])
    total = Readings.of(cell.distinct, listing.table["weight_kg"].units)
    unit = np.where(np.isnan(total.unit), listing.units["weight_kg"], total.unit)
    stated = np.append(total.point, total.comma) * unit
    if not np.isnan(stated).all() and not np.isclose(stated, weight.sum(), rtol=1e-3, atol=1).any():
        message = Message(
            "The total says {text}, but the rows add up to {kg:,.0f} kg. Check for missing rows.",
            text=quoted(cell.text(0)),
            kg=weight.sum(),
        )
        report.warn(cell.spot(0), message)


def read_distances(listing: Listing, directory: Directory, options: ReadOptions, report: Report) -> Floats:
    """A square matrix, with NaN for the pairs that are not listed."""
    origin, destination = _ends(listing, directory, report)
    km, cells = read_numbers(listing, options, report)["km"], listing.cells["km"]
    known = (origin != NOWHERE) & (destination != NOWHERE) & ~np.isnan(km)
    to_itself = known & (origin == destination)
    cells.flag(
        report,
        to_itself & (km > 0),
        lambda _: Message("A terminal's distance to itself was taken as 0."),
        "warning",
    )
    rows = np.flatnonzero(known & ~to_itself)
    listed = np.full((len(directory.terminals),) * 2, np.nan)
    listed[origin[rows], destination[rows]] = km[rows]

    def differs(row: int) -> tuple[Spot, Message]:
        same_pair = (
            (origin == origin[row])
            & (destination == destination[row])
            & (km == listed[origin[row], destination[row]])
        )
        message = Message(
            "Row {row} gives another distance for the same pair. Keep one.",
            row=cells.spot(int(same_pair.argmax())).row,
        )
        return cells.spot(row), message

    report.add_alike("error", rows[listed[origin[rows], destination[rows]] != km[rows]], differs)
    if len(rows):
        _check_lengths(
            cells,
            rows,
            km[rows],
            straight_lines(directory.terminals)[origin[rows], destination[rows]],
            report,
        )
    return listed


def _check_lengths(cells: Cells, rows: Ints, km: Floats, straight: Floats, report: Report) -> None:
    least, most = _ROADS_OVER_STRAIGHT
    odd: Mask = (km < least * straight - _TOWN_WIDTH_KM) | (km > most * straight + _TOWN_WIDTH_KM)

    def far_from_straight(case: int) -> tuple[Spot, Message]:
        message = Message(
            "{km:,g} km is far from the straight line of {straight:,.0f} km. Check it and the coordinates.",
            km=km[case],
            straight=straight[case],
        )
        return cells.spot(rows[case]), message

    report.add_alike("warning", np.flatnonzero(odd), far_from_straight)
    zero = Message("This distance of 0 km makes the lane free. If it is unknown, leave it out.")
    report.add_alike("warning", rows[(km == 0) & ~odd], lambda row: (cells.spot(row), zero))
