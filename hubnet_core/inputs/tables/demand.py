"""The demand table."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hubnet_core.dated import Shipments, are_dispatch_days
from hubnet_core.inputs.files.sheets import Cells, Mask
from hubnet_core.inputs.options import Period, ReadOptions
from hubnet_core.inputs.report import Report, Spot, quoted
from hubnet_core.inputs.rows.body import Omission
from hubnet_core.inputs.rows.documents import document_numbers
from hubnet_core.inputs.rows.layouts import Listing, count_out
from hubnet_core.inputs.rows.overlaps import Digests, Rows, sales_of
from hubnet_core.inputs.schema import DEMAND, TONNE
from hubnet_core.inputs.spelling.months import month_of
from hubnet_core.inputs.spelling.numerals import Readings
from hubnet_core.inputs.values.billing import read_billing, read_revenue
from hubnet_core.inputs.values.coverage import Coverage
from hubnet_core.inputs.values.ends import end_positions
from hubnet_core.inputs.values.numbers import NumberColumn, read_numbers
from hubnet_core.inputs.values.periods import read_periods
from hubnet_core.language import Message
from hubnet_core.network import Demand, Floats, in_calendar_order
from hubnet_core.sales import Sales

Seen = dict[Hashable, Digests]
"""By month, the rows of the sheets that were read so far."""

_LIGHTEST_FREIGHT = 20.0
"""In kg per m3, over a whole table: about that of foam. Mixed freight has 150 to 300."""
_HEAVIEST_BOX = 60.0
"""In kg: up to this mean, whole numbers under a bare "Volume" are likelier boxes than cubic metres."""


@dataclass(frozen=True)
class DemandTable:
    months: dict[str, Demand]
    dates: dict[str, tuple[int, ...]]
    """Month -> the days of it that have shipments, where the rows are dated."""
    period: Period | None = None
    """What its heading says that the weights cover, where the rows are not dated."""
    has_unit: bool = True
    """Whether the file or the planner said what unit the weights are in."""
    daily: dict[str, Shipments] = field(default_factory=dict)
    """The months whose every row has a day, by the day of the month: see `daily.on_calendar`."""
    rows: dict[str, Rows] = field(default_factory=dict)
    """The months whose every row came from a list with dates or documents' numbers."""
    sales: dict[str, Sales] = field(default_factory=dict)
    """The months in which some row has a client or a revenue."""

    @property
    def dispatch_dates(self) -> dict[str, tuple[int, ...]]:
        """Each month's `dates`, without those that are too light to be dispatch days."""
        dates = dict(self.dates)
        for month in dates.keys() & self.rows.keys():
            days, rows = np.array(dates[month]), self.rows[month]
            dates[month] = tuple(
                days[are_dispatch_days(np.bincount(rows.day, rows.weight_kg, 32)[days])].tolist()
            )
        return dates

    def sales_in(self, month: str) -> Sales:
        """Also of a month that has neither."""
        if month in self.sales:
            return self.sales[month]
        return self.rows[month].sales if month in self.rows else Sales.unknown(self.months[month])

    @classmethod
    def total(cls, tables: Sequence["DemandTable"]) -> "DemandTable":
        """Rows of the same month add up, whichever file they are in."""
        months, dates, daily, rows, sales = {}, {}, {}, {}, {}
        for month in in_calendar_order(month for table in tables for month in table.months):
            months[month] = Demand.total(table.months[month] for table in tables if month in table.months)
            if days := sorted({day for table in tables for day in table.dates.get(month, ())}):
                dates[month] = tuple(days)
            if all(month in table.daily for table in tables if month in table.months):
                daily[month] = Shipments.total(
                    table.daily[month] for table in tables if month in table.months
                )
            if all(month in table.rows for table in tables if month in table.months):
                rows[month] = Rows.total(table.rows[month] for table in tables if month in table.months)
            if any(month in table.sales for table in tables):
                sales[month] = Sales.total(table.sales_in(month) for table in tables if month in table.months)
        periods = {table.period for table in tables}
        period = periods.pop() if len(periods) == 1 else None
        return cls(months, dates, period, all(table.has_unit for table in tables), daily, rows, sales)


def read_demand(
    listing: Listing, coverage: Coverage, options: ReadOptions, report: Report, seen: Seen | None = None
) -> DemandTable | None:
    """None once the report has errors. Its rows are added to those `seen`, and any that were are left out."""
    omitted_kg = weigh_omitted(listing, options, report)
    whole, listing = listing, _with_weights(listing, report)
    origin, destination = (end_positions(listing, end, coverage, report) for end in ("origin", "destination"))
    numbers = read_numbers(listing, options, report)
    weight = numbers["weight_kg"]
    periods = read_periods(listing, options, report)
    _check_total(listing, weight, omitted_kg, report)
    if report.errors:
        return None
    volume, billing = _volumes(listing, numbers, options, report), read_billing(listing, options, report)
    counted = np.flatnonzero((weight > 0) | listing.is_list | (not weight.any()))
    counted = counted[np.argsort(periods.of_row[counted], kind="stable")]
    day = np.zeros(len(weight), np.int64) if periods.day is None else periods.day
    documents = (
        document_numbers(listing.grid, listing.header, listing.cells["weight_kg"].rows)
        if listing.is_list
        else None
    )
    ids, repeated = [each.id for each in coverage.directory.terminals], np.zeros(len(weight), bool)
    months, daily, listed, sales, dates = {}, {}, {}, {}, dict(periods.dates)
    for rows in np.split(counted, np.flatnonzero(np.diff(periods.of_row[counted])) + 1):
        month = periods.keys[periods.of_row[rows[0]]]
        freight = origin[rows], destination[rows], weight[rows], volume[rows]
        client, revenue = billing.client[rows], billing.revenue[rows]
        if documents is None and not day[rows].any():
            months[month] = Demand.from_rows(*freight)
            if listing.header.of_sales:
                sales[month] = sales_of(client, day[rows], *freight, revenue)
            continue
        own = Rows.of(
            None if documents is None else documents[rows], ids, day[rows], *freight, client, revenue
        )
        if listing.is_list and seen is not None:
            repeated[rows] = _seen_before(own, seen, (month, None if month else month_of(listing.grid.sheet)))
        if repeated[rows].any():
            own = own.only(~repeated[rows])
            dates[month] = tuple(day for day in dates.get(month, ()) if day in own.day)
        if len(own.day):
            months[month], listed[month] = own.demand, own
            if own.has_sales:
                sales[month] = own.sales
            if own.day.all():
                daily[month] = own.by_day_of_month
    _count(listing, weight, repeated, report)
    _count_revenue(whole, billing.revenue[~repeated], options, report)
    dates = {month: days for month, days in dates.items() if days and month in months}
    stated = listing.stated["weight_kg"]
    period = None if any(len(days) > 1 for days in dates.values()) else stated.period
    table = DemandTable(months, dates, period, stated.has_unit, daily, listed, sales)
    report.in_tonnes = bool(np.all(stated.unit == TONNE))
    return _over_days(table, options.days, Spot(listing.grid.sheet.name), stated.heading, report)


def _seen_before(rows: Rows, seen: Seen, month: Hashable) -> Mask:
    known = seen.get(month, rows.digest[:0])
    seen[month] = np.append(known, rows.digest)
    return rows.among(known) if len(known) else np.zeros(len(rows.digest), bool)


def _count(listing: Listing, weight: Floats, repeated: Mask, report: Report) -> None:
    tally, cells = report.tallies[DEMAND.name], listing.cells["weight_kg"]
    tally.kg = (tally.kg or 0.0) + float(weight[~repeated].sum())
    if repeated.any():
        omission = Omission(cells.rows[repeated], Message("also in another file"))
        count_out(listing.grid, DEMAND, omission, report, float(weight[repeated].sum()))
        message = Message(
            "{count:shipment that another file has too was|shipments that another file has too were} "
            "counted once.",
            count=len(omission.rows),
        )
        report.warn(cells.spot(int(repeated.argmax())), message)


def _count_revenue(whole: Listing, read: Floats, options: ReadOptions, report: Report) -> None:
    """`whole` still has the rows that were left out."""
    if not np.isnan(read).all():
        listings = [whole, *(rows for _, rows in whole.omitted)]
        in_file = sum(np.nansum(read_revenue(each, options, Report())) for each in listings)
        report.tallies[DEMAND.name].count_revenue(read, np.round([in_file - np.nansum(read)], 2))


def _with_weights(listing: Listing, report: Report) -> Listing:
    """Less the entries with no weight, unless none has any. Systems leave it out for services and pickups."""
    cells = listing.cells["weight_kg"]
    blank = Readings.blanks(cells.distinct)[cells.codes]
    if blank.all() or not blank.any():
        return listing
    if listing.is_list:
        message = Message(
            "{count:row with no weight was|rows with no weight were} left out.", count=int(blank.sum())
        )
        report.warn(cells.spot(int(blank.argmax())), message)
    return listing.without(blank, Message("no weight"), report)


def weigh_omitted(listing: Listing, options: ReadOptions, report: Report) -> float:
    """Count them out. Their faults do not matter, and their numbers are written like the others."""
    if not listing.omitted:
        return 0.0
    shown = NumberColumn(listing, DEMAND["weight_kg"]).marks_shown
    options = replace(options, decimal=options.decimal or max(shown, key=shown.__getitem__, default=None))
    total = 0.0
    for omission, rows in listing.omitted:
        kg = None
        if omission.is_freight:
            faults, weights = Report(), replace(rows, cells={"weight_kg": rows.cells["weight_kg"]})
            read = read_numbers(weights, options, faults)["weight_kg"]
            kg = None if any(each.question for each in faults.errors) else float(np.nansum(read))
        count_out(listing.grid, DEMAND, omission, report, kg)
        total += kg or 0.0
    return total


def _volumes(listing: Listing, numbers: dict[str, Floats], options: ReadOptions, report: Report) -> Floats:
    """In Brazil "volume" also means a box, and 400 of them read as m3 would fill eight trucks."""
    none = np.zeros(len(listing))
    volume = np.nan_to_num(numbers.get("volume_m3", none))
    if not volume.any():
        return volume
    density = numbers["weight_kg"][volume > 0].sum() / volume.sum()
    has_unit = listing.stated["volume_m3"].has_unit or "cub" in listing.stated["volume_m3"].heading.lower()
    is_count = not has_unit and not np.any(volume % 1)
    if not 0 < density < (_HEAVIEST_BOX if is_count else _LIGHTEST_FREIGHT):
        return none if options.volume_unit == "boxes" else volume
    used = options.volume_unit == "m3" if options.volume_unit else not is_count
    message = Message(
        "The volumes were used, but {density:,.0f} kg/m3 is no freight density. "
        "Check their unit and the weights'."
        if used
        else "This column was taken for a count of boxes and not used: "
        "{density:,.0f} kg/m3 is no freight density.",
        density=density,
    )
    report.warn(listing.cells["volume_m3"].spot(0)._replace(row=None), message, "volume_unit")
    return volume if used else none


def _over_days(table: DemandTable, days: int | None, spot: Spot, heading: str, report: Report) -> DemandTable:
    """A network's weights are totals over the dispatch days, so daily ones are multiplied by them."""
    if table.period == "day" and days and days > 1:
        message = Message(
            "{heading} says that the weights are daily, "
            "so each of the {days} dispatch days carries them whole.",
            heading=quoted(heading),
            days=days,
        )
        report.warn(spot, message)
        months = {month: demand.scaled(days) for month, demand in table.months.items()}
        sales = {month: each.scaled(days) for month, each in table.sales.items()}
        return replace(table, months=months, daily={}, rows={}, sales=sales)
    if table.period not in (None, "day") and days == 1:
        message = Message(
            "{heading} says that the weights are totals over many days, but they were taken as one day's.",
            heading=quoted(heading),
        )
        report.warn(spot, message, "days")
    return table


def _check_total(listing: Listing, weight: Floats, omitted_kg: float, report: Report) -> None:
    """A total that differs tells of rows lost in the export, or of a misreading."""
    unit = listing.stated["weight_kg"].unit
    if not listing.is_list or not len(listing.total_rows) or np.isnan(weight).any() or np.ndim(unit):
        return
    cells = Cells(listing.grid, listing.total_rows, listing.cells["weight_kg"].columns[0])
    totals = Readings.of(cells.distinct, DEMAND["weight_kg"].units)
    units = np.where(np.isnan(totals.unit), unit, totals.unit)
    stated = (np.array([totals.point, totals.comma]) * units)[:, cells.codes]
    filled = np.flatnonzero(~np.isnan(stated).all(axis=0))
    sums = weight.sum() + np.array([[0], [omitted_kg]])
    if len(filled) == 1 and not np.isclose(stated[:, filled[0]], sums, rtol=1e-3, atol=1).any():
        message = Message(
            "The total says {text}, but the rows add up to {kg:,.0f} kg. Check for missing rows.",
            text=quoted(cells.text(filled[0])),
            kg=weight.sum(),
        )
        report.warn(cells.spot(filled[0]), message)
