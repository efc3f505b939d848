"""Each shipment's client, and what it was billed.

No plan depends on either, so a fault here is a warning and never stops a file from being read.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.inputs.files.sheets import Cells
from hubnet_core.inputs.headings import period_in
from hubnet_core.inputs.options import DecimalMark, ReadOptions
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.inputs.spelling.numerals import Readings
from hubnet_core.inputs.values.numbers import LARGEST, NumberColumn
from hubnet_core.language import Message
from hubnet_core.network import Floats
from hubnet_core.sales import NO_CLIENT


class Billing(NamedTuple):
    """An entry for each row."""

    client: NDArray[np.object_]
    revenue: Floats
    """NaN where it is not known."""


def read_billing(listing: Listing, options: ReadOptions, report: Report) -> Billing:
    return Billing(_read_clients(listing), read_revenue(listing, options, report))


def _read_clients(listing: Listing) -> NDArray[np.object_]:
    if (at := listing.header.of_sales.get("client")) is None:
        return np.full(len(listing), NO_CLIENT, object)
    cells = Cells(listing.grid, listing.cells["weight_kg"].rows, at)
    spaced = np.array([" ".join(text.split()) for text in cells.texts], object)
    return np.where(Readings.blanks(cells.distinct), NO_CLIENT, spaced)[cells.codes]


def read_revenue(listing: Listing, options: ReadOptions, report: Report) -> Floats:
    unknown, positions = np.full(len(listing), np.nan), listing.header.of_sales
    if (at := positions.get("revenue", positions.get("value"))) is None:
        return unknown
    cells, heading = Cells(listing.grid, listing.cells["weight_kg"].rows, at), listing.grid.headings[at]
    readings = Readings.of(cells.distinct, DEMAND["revenue"].units)
    if not np.any(np.isfinite(readings.point) | np.isfinite(readings.comma)):
        return unknown  # It is empty, or says who pays: CIF or FOB.
    spot, period = listing.grid.spot(None, at), listing.stated["weight_kg"].period
    if "revenue" not in positions and options.value_column != "revenue":
        if options.value_column is None:
            message = Message(
                "{heading} may be the freight billed, or the value of the goods. It was not used.",
                heading=quoted(heading),
            )
            report.warn(spot, message, "value_column")
        return unknown
    if period and period_in(heading) not in (None, period):
        message = Message(
            "{heading} covers other days than the weights, so it was not used.", heading=quoted(heading)
        )
        report.warn(spot, message)
        return unknown
    if (mark := _mark_of(readings, cells, listing, options)) is None:
        message = Message("The file does not show how its revenue is written, so that was not used.")
        report.warn(spot, message, "decimal")
        return unknown
    revenue = (readings.point if mark == "point" else readings.comma)[cells.codes]
    revenue[np.abs(revenue) >= LARGEST] = np.nan
    blank = readings.blank[cells.codes]
    cells.flag(
        report,
        np.isnan(revenue) & ~blank,
        lambda text: Message(
            "{text} cannot be read as revenue, and adds none. Correct it.", text=quoted(text)
        ),
        "warning",
    )
    if blank.any():
        message = Message(
            "{count:row has|rows have} no revenue. That freight still counts.", count=int(blank.sum())
        )
        report.note(cells.spot(int(blank.argmax())), message)
    return revenue


def _mark_of(readings: Readings, cells: Cells, listing: Listing, options: ReadOptions) -> DecimalMark | None:
    """By its own values, or else by the weights'."""
    has_two_way = readings.two_way.any()
    if has_two_way and options.decimal:
        return options.decimal
    points, commas = (int(each[cells.codes].sum()) for each in (readings.shows_point, readings.shows_comma))
    if points or commas or not has_two_way:
        return "comma" if commas > points else "point"
    shown = NumberColumn(listing, DEMAND["weight_kg"]).marks_shown
    return max(shown, key=shown.__getitem__, default=None)
