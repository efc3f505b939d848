"""Demand that comes as several files or sheets, such as one for each month."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hubnet_core.inputs.files.sheets import Sheet
from hubnet_core.inputs.report import Report, Spot
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.inputs.sources import rivalry
from hubnet_core.inputs.spelling.months import month_of
from hubnet_core.inputs.tables.demand import DemandTable
from hubnet_core.language import Message
from hubnet_core.network import ONLY_MONTH


def join_demand(
    demands: Mapping[str, DemandTable], sheets: Sequence[Sheet], chosen: bool, report: Report
) -> DemandTable:
    """`demands` is by the name of the sheet. Unless they were `chosen`, none may repeat another."""
    demands = _with_named_months(demands, sheets, report)
    _check_overlap(demands, chosen, report)
    return DemandTable.total(list(demands.values()))


def _with_named_months(
    demands: Mapping[str, DemandTable], sheets: Sequence[Sheet], report: Report
) -> dict[str, DemandTable]:
    """Among several, a table with no month of its own takes the one in its name."""
    named = dict(demands)
    for sheet in sheets if len(demands) > 1 else ():
        table = demands.get(sheet.name)
        if table and ONLY_MONTH in table.months and (month := month_of(sheet)):
            dates = {month.key: table.dates[ONLY_MONTH]} if table.dates else {}
            daily = {month.key: table.daily[ONLY_MONTH]} if table.daily else {}
            months = {month.key: table.months[ONLY_MONTH]}
            rows = {month.key: table.rows[ONLY_MONTH]} if table.rows else {}
            sales = {month.key: table.sales[ONLY_MONTH]} if table.sales else {}
            named[sheet.name] = replace(
                table, months=months, dates=dates, daily=daily, rows=rows, sales=sales
            )
            report.note(
                Spot(sheet.name), Message("It was taken for month {month}, by its name.", month=month.key)
            )
    return named


def _check_overlap(demands: Mapping[str, DemandTable], chosen: bool, report: Report) -> None:
    earlier: dict[str, DemandTable] = {}
    for sheet, demand in demands.items():
        # Exports of one form number their documents alike, so those that they share are gone by now.
        alike = {other for other in earlier if report.forms.get(other) == report.forms.get(sheet)}
        overlapping = [other for other, table in earlier.items() if _overlap(demand, table, other in alike)]
        for other in overlapping[:1]:
            # A month's export often has a few shipments of the month before or after.
            if chosen or not _repeats(demand, earlier[other]):
                message = Message(
                    "It has freight for the same month as {other}. The two were added up.", other=other
                )
                report.warn(Spot(sheet), message)
            else:
                report.error(Spot(sheet), rivalry(other, DEMAND))
        earlier[sheet] = demand
    unnamed = [sheet for sheet, demand in demands.items() if ONLY_MONTH in demand.months]
    if unnamed and (named := [sheet for sheet in demands if sheet not in unnamed]):
        message = Message(
            "It names no month, though {other} does. Add a month or date column.", other=named[0]
        )
        report.error(Spot(unnamed[0]), message)
    if len({demand.period == "day" for demand in demands.values()}) > 1:
        daily = next(sheet for sheet, demand in demands.items() if demand.period == "day")
        report.warn(
            Spot(daily), Message("Its weights are daily, but those of the other files are not said to be.")
        )
    if len({len(month) for demand in demands.values() for month in demand.months if month[:1].isdigit()}) > 1:
        report.warn(
            Spot(),
            Message("Some files give their month a year and others do not, so they may be out of order."),
        )


def _overlap(first: DemandTable, second: DemandTable, are_alike: bool) -> bool:
    """Two fortnights of one month do not, nor lists whose documents were told apart by their numbers."""
    return any(
        month not in first.dates
        or month not in second.dates
        or {*first.dates[month]} & {*second.dates[month]}
        for month in first.months.keys() & second.months.keys()
        if not (are_alike and _is_numbered(first, month) and _is_numbered(second, month))
    )


def _is_numbered(table: DemandTable, month: str) -> bool:
    return month in table.rows and bool(table.rows[month].is_numbered.all())


def _main_month(table: DemandTable) -> str:
    return max(table.months, key=lambda month: table.months[month].weight_kg.sum())


def _repeats(first: DemandTable, second: DemandTable) -> bool:
    """Whether one has much of its freight in the other's main month, as a year's sheet has of a month's."""
    return any(
        month in other.months
        and other.months[month].weight_kg.sum() >= table.months[month].weight_kg.sum() / 2
        for table, other in ((first, second), (second, first))
        for month in [_main_month(table)]
    )
