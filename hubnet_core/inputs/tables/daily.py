"""Dated shipments, kept date by date beside each month's totals.

While files are read, a shipment's `day` is its day of the month, since a file's name may yet give the month.
"""

import calendar
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date

from hubnet_core.dated import Shipments
from hubnet_core.inputs.report import Report, Spot
from hubnet_core.language import Message


def on_calendar(by_day_of_month: Mapping[str, Shipments]) -> dict[str, Shipments]:
    """With real dates. That leaves out a month with no year, and one with a day that it cannot have."""
    dated = {}
    for key, shipments in by_day_of_month.items():
        if found := re.fullmatch(r"([0-9]{4})-([0-9]{2})", key):
            year, month = map(int, found.groups())
            if shipments.day.max() <= calendar.monthrange(year, month)[1]:
                dated[key] = replace(shipments, day=shipments.day + date(year, month, 1).toordinal() - 1)
    return dated


def tell_undated(with_dates: Collection[str], dated: Collection[str], report: Report) -> None:
    """Of the months that have some dates, those that are not kept date by date."""
    if months := [month or "–" for month in with_dates if month not in dated]:
        message = Message(
            "Only the totals were kept for {months}. To try plans on real days, "
            "give all of a month's freight a date in that month, with its year.",
            months=", ".join(months),
        )
        report.note(Spot(), message)


def tell_light_dates(
    dates: Mapping[str, Collection[int]], dispatch_dates: Mapping[str, Collection[int]], report: Report
) -> None:
    if count := sum(len(dates[month]) - len(days) for month, days in dispatch_dates.items()):
        message = Message(
            "{count:date has|dates have} under a third of the median date's weight. Such a date is no "
            "dispatch day, but its freight counts in its month.",
            count=count,
        )
        report.note(Spot(), message)
