"""Months and dates, as people write them."""

import datetime
import re
from typing import NamedTuple

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import Sheet
from hubnet_core.inputs.options import DateOrder
from hubnet_core.network import Network

_NAMES = (
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "january february march april may june july august september october november december",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
)
_NUMBER_OF = {
    name[:length]: number
    for names in _NAMES
    for number, name in enumerate(names.split(), start=1)
    for length in (3, 4, None)
}
_WEEKDAYS = frozenset(
    {"seg", "ter", "qua", "qui", "sex", "sab", "dom", "mon", "tue", "wed", "thu", "fri", "sat", "sun"}
)
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_YEARS = range(1980, 2100)
_LONGEST = 40

TIME_OF_DAY = r"[ T,]+\d?\d:\d\d.*$"
SHORT_DATE = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})")


class When(NamedTuple):
    year: int | None
    month: int
    day: int | None = None

    @property
    def key(self) -> str:
        """The month's name in `Network.months`."""
        return f"{self.year}-{self.month:02d}" if self.year else f"{self.month:02d}"


def parse_year(text: str) -> int | None:
    if not re.fullmatch(r"\d\d|\d{4}", text):
        return None
    year = int(text) if len(text) == 4 else 1980 + (int(text) - 80) % 100
    return year if year in _YEARS else None


def parse_day(text: str) -> int | None:
    """A day of the month alone: 7, 07 or "dia 7"."""
    found = re.fullmatch(r"(?i)(?:d[ií]a|day)? ?([0-9]{1,2})", text)
    return int(found[1]) if found and 1 <= int(found[1]) <= 31 else None


def parse_short_date(text: str, order: DateOrder) -> When | None:
    """A day and a month with no year, such as 04/03."""
    if not (found := SHORT_DATE.fullmatch(text)):
        return None
    day, month = found.groups() if order == "day-first" else reversed(found.groups())
    return _checked(None, month, day)


def month_in_name(name: str) -> When | None:
    """The one month that the name of a file or a sheet holds, as in "demanda_fev25" or "cargas 2025-02"."""
    parts = re.findall(r"\d+|[^\W\d]+", fold(name))
    named = [at for at, part in enumerate(parts) if part in _NUMBER_OF]
    if len(named) == 1:
        short = [part for part in parts[named[0] + 1 :][:1] if part.isdecimal() and int(part) > 12]
        return When(year_in_name(name) or parse_year("".join(short)), _NUMBER_OF[parts[named[0]]])
    found = re.findall(r"(?<!\d)(?<!\d )(\d{4} \d\d?|\d\d? \d{4}|\d{6}|mes \d\d?)(?! ?\d)", " ".join(parts))
    return parse_when(found[0], "day-first") if len(found) == 1 and not named else None


def date_parts(text: str) -> list[int]:
    """The numbers in what Excel would take for a date, with years in two digits. Empty for other texts."""
    parts = re.findall(r"\d+|[^\W\d]+", fold(text[:_LONGEST]))
    if len(parts) not in (2, 3) or not all(part.isdecimal() or part in _NUMBER_OF for part in parts):
        return []
    return [_NUMBER_OF.get(part) or int(part) % 100 for part in parts]


def year_in_name(name: str) -> int | None:
    years = {parse_year(digits) for digits in re.findall(r"(?<!\d)\d{4}(?!\d)", name)} - {None}
    return years.pop() if len(years) == 1 else None


def parse_when(text: str, order: DateOrder, of_shipment: bool = False) -> When | None:
    """A month or a date. Among shipments' dates, 01/09 and 9 lack too much to be read."""
    text = re.sub(TIME_OF_DAY, "", text[:_LONGEST]).removesuffix(".0")
    if re.fullmatch(r"\d{4}[.,]1", text):
        return None  # What a spreadsheet leaves of both 2009.1 and 2009.10.
    text = re.sub(r"^(\d{5})[.,]\d+$", r"\1", text)
    parts = [
        part for part in re.findall(r"\d+|[^\W\d]+", fold(text)) if part not in ("de", "of", "mes", "month")
    ]
    numbers = [part for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal()]
    if len(names) == 2 or (names and len(numbers) == 3):
        names = [name for name in names if name not in _WEEKDAYS or name in _NUMBER_OF]
    if not names:
        return _from_numbers(numbers, order, of_shipment)
    if len(names) > 1 or names[0] not in _NUMBER_OF:
        return None
    month = str(_NUMBER_OF[names[0]])
    match numbers:
        case []:
            return _checked(None, month)
        case [year] if len(year) == 4 or (parts[0] in names and not of_shipment):
            return _checked(year, month)
        case [day] if of_shipment:
            return _checked(None, month, day)
        case [first, last]:
            return _checked(first, month, last) if len(first) == 4 else _checked(last, month, first)
    return None


def _from_numbers(numbers: list[str], order: DateOrder, of_shipment: bool) -> When | None:
    match numbers:
        case [month] if len(month) <= 2 and not of_shipment:
            return _checked(None, month)
        case [serial] if len(serial) == 5:
            date = _EXCEL_EPOCH + datetime.timedelta(int(serial))
            return _checked(str(date.year), str(date.month), str(date.day))
        case [digits] if len(digits) == 6:
            return _checked(digits[:4], digits[4:]) or _checked(digits[2:], digits[:2])
        case [digits] if len(digits) == 8:
            year_first = _checked(digits[:4], digits[4:6], digits[6:])
            return year_first or _from_numbers([digits[:2], digits[2:4], digits[4:]], order, of_shipment)
        case [year, month, *day] if len(year) == 4 and len(day) <= 1:
            return _checked(year, month, *day)
        case [month, year] if len(year) == 4 or not of_shipment:
            return _checked(year, month)
        case [first, second, year]:
            return _checked(year, second, first) if order == "day-first" else _checked(year, first, second)
    return None


def _checked(year: str | None, month: str, day: str | None = None) -> When | None:
    when = When(parse_year(year or ""), int(month), None if day is None else int(day))
    try:
        datetime.date(when.year or 2000, when.month, 1 if when.day is None else when.day)
    except (ValueError, OverflowError):
        return None
    return None if year and not when.year else when


def is_month(text: str) -> bool:
    return bool(parse_when(text, "day-first") or parse_when(text, "month-first"))


def month_key(text: str, network: Network) -> str:
    """The month of the network that the user means, or the text as it is when none or several fit."""
    when = parse_when(text, "day-first")
    if text in network.months or when is None:
        fitting = [key for key in network.months if fold(key) == fold(text)]
    else:
        fitting = [key for key in network.months if when.key in (key, key[-2:])]
    return fitting[0] if len(fitting) == 1 else text


def month_of(sheet: Sheet) -> When | None:
    """The month that a sheet is named after, or else its file."""
    month = month_in_name(sheet.tab) or month_in_name(sheet.stem)
    return month and month._replace(year=month.year or year_in_name(sheet.stem))
