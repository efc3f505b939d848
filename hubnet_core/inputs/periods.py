"""The month of each row of the demand, from its month, date and year columns."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from hubnet_core.inputs.headers import month_in
from hubnet_core.inputs.layouts import Listing
from hubnet_core.inputs.months import TIME_OF_DAY, When, parse_when, parse_year
from hubnet_core.inputs.options import DateOrder, ReadOptions
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.inputs.sheets import Cells
from hubnet_core.language import Message
from hubnet_core.network import ALL_MONTHS, ONLY_MONTH, Ints

_MAX_LABELS = 24


@dataclass(frozen=True)
class Periods:
    keys: list[str]
    """In calendar order."""
    of_row: Ints
    """Each row's place in `keys`."""
    dates: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """Month -> the days of it that have shipments, in a dated list."""


def read_periods(listing: Listing, options: ReadOptions, report: Report) -> Periods:
    """Meaningless if it adds errors to the report."""
    filled = [
        name for name in ("month", "date") if name in listing.cells and not _is_blank(listing.cells[name])
    ]
    if not filled:
        return _years_only(listing, report)
    cells = listing.cells[filled[0]]
    # Without their times of day, half a million timestamps are a few hundred dates.
    dates = pc.replace_substring_regex(cells.distinct, TIME_OF_DAY, "").dictionary_encode()
    codes = np.asarray(dates.indices)[cells.codes]
    texts = [cells.grid.sheet.text_of(text) for text in dates.dictionary.to_pylist()]
    if not listing.is_list:
        texts = [month_in(text) for text in texts]
    whens = _parse(texts, codes, cells, filled[0] == "date", options, report)
    if filled[0] == "month" and not any(whens) and _are_labels(texts):
        message = Message(
            "These are not calendar months. Each different text was taken as a period of its own."
        )
        report.warn(cells.spot(0)._replace(row=None), message)
        return Periods(texts, codes)
    cells.flag(report, np.array([when is None for when in whens])[codes], _not_a_month)
    return _by_calendar([when or When(None, 0) for when in whens], codes, cells, listing, report)


def _is_blank(cells: Cells) -> bool:
    return len(cells.distinct) <= 1 and not any(cells.texts)


def _are_labels(texts: list[str]) -> bool:
    """Such as "peak" and "low"."""
    return len(texts) <= _MAX_LABELS and all(text[:1].isalpha() and text != ALL_MONTHS for text in texts)


def _not_a_month(text: str) -> Message:
    if not text:
        return Message("The month is missing. Fill it in, or delete the row.")
    return Message(
        "{text} is not a month or a date like the others. Write it as 2009-01 or 2009-01-31.",
        text=quoted(text),
    )


def _parse(
    texts: list[str], codes: Ints, cells: Cells, of_shipment: bool, options: ReadOptions, report: Report
) -> list[When | None]:
    """In the order that the planner gave, or else in the one that reads more of the dates."""

    def read(order: DateOrder) -> list[When | None]:
        return [parse_when(text, order, of_shipment) for text in texts]

    if options.date_order:
        return read(options.date_order)
    day_first, month_first = read("day-first"), read("month-first")
    differ = np.array([bool(a and b and a != b) for a, b in zip(day_first, month_first, strict=True)])
    if differ.any() and day_first.count(None) == month_first.count(None):
        cell = int(differ[codes].argmax())
        message = Message(
            "{text} may have the day first or the month first, and the file does not show which.",
            text=quoted(cells.text(cell)),
        )
        report.error(cells.spot(cell), message, "date_order")
    return min(day_first, month_first, key=lambda whens: whens.count(None))


def _by_calendar(whens: list[When], codes: Ints, cells: Cells, listing: Listing, report: Report) -> Periods:
    year = np.array([when.year or 0 for when in whens])[codes]
    month = np.array([when.month for when in whens])[codes]
    if "year" in listing.cells and not year.all():
        year = np.where(year > 0, year, _years(listing.cells["year"], report))
    elif year.any():
        cells.flag(
            report,
            (year == 0) & (month > 0),
            lambda text: Message("{text} has no year, though other months have. Add it.", text=quoted(text)),
        )
    numbers, of_row = np.unique(year * 100 + month, return_inverse=True)
    keys = [When(*divmod(int(number), 100)).key for number in numbers]
    day = np.array([when.day or 0 for when in whens])[codes]
    dates = defaultdict(list)
    for date in np.unique((of_row * 100 + day)[day > 0]).tolist():
        dates[keys[date // 100]].append(date % 100)
    return Periods(keys, of_row, {key: tuple(days) for key, days in dates.items()})


def _years(cells: Cells, report: Report) -> Ints:
    if _is_blank(cells):
        return np.zeros(len(cells), np.int64)
    years = np.array([parse_year(text.replace(".", "")) or 0 for text in cells.texts])[cells.codes]
    cells.flag(
        report, years == 0, lambda text: Message("{text} is not a year. Write it as 2009.", text=quoted(text))
    )
    return years


def _years_only(listing: Listing, report: Report) -> Periods:
    if "year" in listing.cells and len((years := listing.cells["year"]).distinct) > 1:
        message = Message("There are several years but no months. Add a month column, or keep one year.")
        report.error(years.spot(0)._replace(row=None), message)
    return Periods([ONLY_MONTH], np.zeros(len(listing), np.int64))
