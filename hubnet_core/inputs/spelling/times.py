"""Times of day, lengths of time and weekdays, as people and spreadsheets write them."""

import re

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.schema import DAY_NAMES, HOUR_UNITS
from hubnet_core.timetable import DAY, HOUR, WORKING_DAYS

_NO_DATE = r"(?:(?:1899|1900|1904|1970)-\d\d-\d\d[ T]|(?:30/12/1899|0[01]/01/1900) )?"
"""What spreadsheets put before a time that has no date."""
_SECONDS = r"(?::(?P<seconds>[0-5]\d(?:[.,]\d+)?))?"
_TIME = re.compile(
    rf"(?i)(?:[aà]s |at )?{_NO_DATE}(?P<hours>\d{{1,2}})(?:\s*[:h.]\s*(?P<minutes>[0-5]\d){_SECONDS})?"
    r"\s*(?:h|hs|hrs?|horas?|min|m)?\.?\s*(?:(?P<half>[ap])\.? ?m\.?)?"
)
_DIGITS = re.compile(r"(?P<hours>\d{1,2})(?P<minutes>[0-5]\d)")
_FRACTION = re.compile(r"0[.,](\d|\d{3,}|25|75)")
"""Of a day, as a spreadsheet shows a time that has lost its format."""
_TIME_OR_FRACTION = re.compile(r"0\.[0-5]\d")
_NAMED_TIMES = {"meia noite": 0, "midnight": 0, "meio dia": 12 * HOUR, "noon": 12 * HOUR, "1 day 0 00 00": 0}
_LENGTH = re.compile(
    rf"(?i)(?:(?P<days>\d+) ?(?:d|days?|dias?),? *)?{_NO_DATE}(?P<hours>\d{{1,4}})"
    rf"\s*(?::|h|hs|horas?|hours?)\s*(?:e )?(?P<minutes>[0-5]?\d){_SECONDS}"
    r"\s*(?:min|m|h|minutos?|minutes?)?\.?"
)
_AMOUNT = re.compile(r"(?i)(?P<number>\d{1,6}(?:[.,]\d+)?)\s*(?P<unit>[a-z]+)?\.?")
_DAYS = {form: day for day, names in enumerate(DAY_NAMES) for name in names for form in (name, f"{name}s")}
_THROUGH = frozenset({"a", "ate", "to", "through", "thru", "as"})
_IDLE = frozenset({"e", "and", "y", "de", "da", "das", "from", "feira", "feiras", "f", "toda", "todas", "so"})
_EXCEPT = re.compile(r"\b(?:exceto|menos|except|salvo)\b")
_EVERY_DAY = frozenset({"todos os dias", "todos", "todo dia", "every day", "all", "7 dias", "7x"})
DAILY = frozenset({"diario", "diaria", "diariamente", "daily"})
"""These are taken for the working days, but could mean all seven."""
_WORKING = frozenset({"", "dias uteis", "dia util", "uteis", "weekdays", "working days", "5x", *DAILY})


def parse_time(text: str) -> int | None:
    """Minutes after midnight, from 22:30, 22h30, 22h, 10:30 PM, 2230 or 0.9375. None for any other text."""
    if fold(text) in _NAMED_TIMES:
        return _NAMED_TIMES[fold(text)]
    if _TIME_OR_FRACTION.fullmatch(text):
        return None
    if _FRACTION.fullmatch(text):
        return round(DAY * float(text.replace(",", "."))) % DAY
    if not (found := _TIME.fullmatch(text) or _DIGITS.fullmatch(text)):
        return None
    parts = found.groupdict()
    hours, half = int(parts["hours"]), (parts.get("half") or "").lower()
    if half and not 1 <= hours <= 12:
        return None
    hours = hours % 12 + 12 * (half == "p") if half else hours
    minutes = HOUR * hours + int(parts["minutes"] or 0) + round(_number(parts.get("seconds")) / 60)
    return minutes % DAY if minutes <= DAY else None


def parse_hours(text: str, unit: float = 1.0) -> float | None:
    """From 2,5, 2:30, 2h30 or 150 min. A bare number is in `unit`. None for any other text."""
    if found := _LENGTH.fullmatch(text):
        days = int(text[8:10]) if text.startswith("1900-01-") else _number(found["days"])
        return (
            24 * days + int(found["hours"]) + (int(found["minutes"]) + _number(found["seconds"]) / 60) / HOUR
        )
    if not (found := _AMOUNT.fullmatch(text)):
        return None
    own = HOUR_UNITS.get(found["unit"].lower()) if found["unit"] else unit
    reads_two_ways = own != 1 and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", found["number"])
    return None if own is None or reads_two_ways else _number(found["number"]) * own


def parse_weekdays(text: str) -> tuple[int, ...] | None:
    """From "Seg a Sex", "Seg/Qua/Sex", "2ª a 6ª" or "mon wed fri". None for any other text.

    A dash between two days is a range, and among more it only separates them.
    """
    if len(sides := _EXCEPT.split(fold(text))) == 2:
        days = tuple(range(7)) if sides[0].strip() in {"", *DAILY} else parse_weekdays(sides[0])
        off = parse_weekdays(sides[1]) if sides[1].strip() else None
        return (tuple(day for day in days if day not in off) or None) if days and off else None
    if fold(text) in _WORKING | _EVERY_DAY:
        return WORKING_DAYS if fold(text) in _WORKING else tuple(range(7))
    text = re.sub(r"(?i)[-–]\s*feiras?", "", text)
    if len(re.findall(r"[-–]", text)) == 1 or re.search(r"[,;/]", text):
        text = re.sub(r"[-–]", " a ", text)
    return _listed_days([word for word in fold(text).split() if word not in _IDLE])


def _listed_days(words: list[str]) -> tuple[int, ...] | None:
    days, is_range = list[int](), False
    for word in words:
        if word in _THROUGH and not is_range:
            is_range = bool(days)  # "Às segundas" starts with such a word.
        elif word not in _DAYS:
            return None
        else:
            steps = (_DAYS[word] - days[-1]) % 7 if is_range else 0
            days, is_range = [*days, *((_DAYS[word] - back) % 7 for back in range(steps, -1, -1))], False
    return tuple(sorted(set(days))) if days and not is_range else None


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0
