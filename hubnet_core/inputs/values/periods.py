"""The month of each row of the demand, from its year, month, day and date columns."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple, get_args

import numpy as np
import pyarrow.compute as pc

from hubnet_core.inputs.files.sheets import Cells
from hubnet_core.inputs.options import DateOrder, ReadOptions
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling.months import (
    SHORT_DATE,
    TIME_OF_DAY,
    When,
    parse_day,
    parse_short_date,
    parse_when,
    parse_year,
)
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
    day: Ints | None = None
    """Each row's day of the month, or 0."""


class _Dates(NamedTuple):
    """A column of months or dates, with each distinct text once."""

    cells: Cells
    texts: list[str]
    codes: Ints

    @classmethod
    def of(cls, cells: Cells) -> "_Dates":
        # Without their times of day, half a million timestamps are a few hundred dates.
        dates = pc.replace_substring_regex(cells.distinct, TIME_OF_DAY, "").dictionary_encode()
        texts = [cells.grid.sheet.text_of(text) for text in dates.dictionary.to_pylist()]
        return cls(cells, texts, np.asarray(dates.indices)[cells.codes])

    def calendar(self, whens: list[When | None]) -> "_Calendar":
        parts = np.array([[part or 0 for part in when or (0, 0, 0)] for when in whens], np.int32)
        return _Calendar(*(column[self.codes] for column in parts.T))


class _Calendar(NamedTuple):
    """For each row; 0 where it is not known."""

    year: Ints
    month: Ints
    day: Ints


def read_periods(listing: Listing, options: ReadOptions, report: Report) -> Periods:
    """Meaningless if it adds errors to the report."""
    filled = [
        name for name in ("month", "date") if name in listing.cells and not _is_blank(listing.cells[name])
    ]
    if not filled:
        return _without_months(listing, report)
    dates = _Dates.of(listing.cells[filled[0]])
    in_headings = listing.header.spread is not None and "month" in listing.header.spread.labels
    whens = _short_dates(dates, filled[0] == "month" and not in_headings, options, report)
    whens = whens or _parse(dates, filled[0] == "date", options, report)
    if in_headings:
        whens = [
            when or parse_when(text, "day-first", True) for when, text in zip(whens, dates.texts, strict=True)
        ]
    if filled[0] == "month" and not any(whens) and _are_labels(dates.texts):
        message = Message(
            "These are not calendar months. Each different text was taken as a period of its own."
        )
        report.warn(dates.cells.spot(0)._replace(row=None), message)
        return Periods(dates.texts, dates.codes)
    calendar = dates.calendar(whens)
    if "year" in listing.cells and not calendar.year.all():
        years = _years(listing.cells["year"], report)
        calendar = calendar._replace(year=np.where(calendar.year > 0, calendar.year, years))
    if len(filled) > 1:
        calendar = _with_dates(calendar, _Dates.of(listing.cells["date"]), options)
    elif "day" in listing.cells and not calendar.day.any():
        calendar = calendar._replace(day=_days(listing.cells["day"]))
    blank = dates.cells.where(lambda text: not text) if "" in dates.texts else np.zeros(len(listing), bool)
    dates.cells.flag(report, (calendar.month == 0) & blank, _not_a_month, question="blank_labels")
    dates.cells.flag(report, (calendar.month == 0) & ~blank, _not_a_month)
    if calendar.year.any() and "year" not in listing.cells:
        dates.cells.flag(
            report,
            (calendar.year == 0) & (calendar.month > 0),
            lambda text: Message("{text} has no year, though other months have. Add it.", text=quoted(text)),
        )
    return _by_calendar(calendar)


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


def _short_dates(
    dates: _Dates, headed_month: bool, options: ReadOptions, report: Report
) -> list[When | None]:
    """Texts like 04/03, as days or as months. Empty when the texts are of another form."""
    if not all(SHORT_DATE.fullmatch(text) for text in dates.texts if text):
        return []
    orders = [options.date_order] if options.date_order else get_args(DateOrder)
    readings = [[parse_short_date(text, order) for text in dates.texts] for order in orders]
    days = min(readings, key=lambda whens: (whens.count(None), len({when.month for when in whens if when})))
    months = [parse_when(text, "day-first") for text in dates.texts]
    if days.count(None) != months.count(None):
        return min(days, months, key=lambda whens: whens.count(None))
    if options.short_dates:
        return days if options.short_dates == "days" else months
    # 01/25 and 02/25 are days only to one who writes the month first, and ships once a month.
    one_a_month = len({when.month for when in days if when}) == len(days)
    is_a_year = len({when.month for when in months if when}) == 12
    if headed_month or is_a_year or (one_a_month and (len(days) > 1 or not readings[0][0])):
        return months
    message = Message(
        "{text} may be a day and a month, or a month and a year.", text=quoted(dates.cells.text(0))
    )
    report.error(dates.cells.spot(0), message, "short_dates")
    return days


def _parse(dates: _Dates, of_shipment: bool, options: ReadOptions, report: Report) -> list[When | None]:
    """In the order that the planner gave, or else in the one that reads more of the dates."""
    cells, texts, codes = dates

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


def _with_dates(months: _Calendar, dates: _Dates, options: ReadOptions) -> _Calendar:
    """The month column decides the month. The date beside it settles its own order, the year and the day."""
    orders = [options.date_order] if options.date_order else get_args(DateOrder)
    readings = [
        dates.calendar(
            [parse_when(text, order, True) or parse_short_date(text, order) for text in dates.texts]
        )
        for order in orders
    ]
    dated = max(readings, key=lambda each: np.count_nonzero(each.month == months.month))
    month = np.where(months.month > 0, months.month, dated.month)
    # A shipment of 31 December that is booked in January belongs to the next year.
    nearest = np.where(dated.year > 0, dated.year + np.round((dated.month - month) / 12).astype(int), 0)
    year = np.where(months.year > 0, months.year, nearest)
    for number in np.unique(month[year == 0]):
        if len(known := np.unique(year[(month == number) & (year > 0)])) == 1:
            year[month == number] = known[0]
    return _Calendar(year, month, np.where(dated.month == month, dated.day, 0))


def _days(cells: Cells) -> Ints:
    """From days of the month, or from whole dates under the heading Day."""
    whens = (
        parse_day(text) or getattr(parse_when(text, "day-first", True), "day", 0) for text in cells.texts
    )
    return np.array([day or 0 for day in whens])[cells.codes]


def _by_calendar(calendar: _Calendar) -> Periods:
    year, month, day = calendar
    numbers, of_row = np.unique(year * 100 + month, return_inverse=True)
    keys = [When(*divmod(int(number), 100)).key for number in numbers]
    dates = defaultdict(list)
    for date in np.unique((of_row * 100 + day)[day > 0]).tolist():
        dates[keys[date // 100]].append(date % 100)
    return Periods(keys, of_row, {key: tuple(days) for key, days in dates.items()}, day)


def _years(cells: Cells, report: Report) -> Ints:
    if _is_blank(cells):
        return np.zeros(len(cells), np.int64)
    years = np.array([parse_year(text.replace(".", "")) or 0 for text in cells.texts])[cells.codes]
    cells.flag(
        report, years == 0, lambda text: Message("{text} is not a year. Write it as 2009.", text=quoted(text))
    )
    return years


def _without_months(listing: Listing, report: Report) -> Periods:
    if "year" in listing.cells and len((years := listing.cells["year"]).distinct) > 1:
        message = Message("There are several years but no months. Add a month column, or keep one year.")
        report.error(years.spot(0)._replace(row=None), message)
    days = {parse_day(text) for text in listing.cells["day"].texts} if "day" in listing.cells else {None}
    dates = {} if None in days else {ONLY_MONTH: tuple(sorted(filter(None, days)))}
    day = _days(listing.cells["day"]) if dates else None
    return Periods([ONLY_MONTH], np.zeros(len(listing), np.int64), dates, day)
