"""Latitudes and longitudes as people write them."""

import math
import re
import unicodedata

_LOOKALIKES = str.maketrans("−–—º˚′’‘´″”“", "---°°''''\"\"\"")
_PART = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWLO]?) ?(?P<sign>[-+]?) ?(?P<degrees>{_PART})"
    rf"(?:(?: ?[°:G] ?| )(?P<minutes>{_PART})(?:(?: ?[':] ?| )(?P<seconds>{_PART}))?)?"
    r" ?(?:°|GRAUS|DEGREES|''|['\"])? ?(?P<after>[NSEWLO]?)"
)
_SIDES = {"lat": {"N": 1, "S": -1}, "lon": {"E": 1, "L": 1, "W": -1, "O": -1}}
_LOST_MARK = re.compile(r"-?(\d{1,3}(\.\d{3}){2,}|\d{1,3}(,\d{3}){2,}|\d{3}[.,]\d{3}|\d{6,})")
_WORDS = {"NORTE": "N", "SUL": "S", "LESTE": "L", "OESTE": "O"}
_LONGEST = 80


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:_LONGEST].translate(_LOOKALIKES)).upper().removeprefix("'")
    return " ".join(_WORDS.get(word, word) for word in text.split())


def angle(text: str, axis: str) -> float:
    """Of "-22,31", "22.31 S" or "22°18'53"S", on the axis "lat" or "lon". NaN for any other text."""
    parts = _ANGLE.fullmatch(_plain(text))
    if parts is None:
        return math.nan
    written = [parts[name].replace(",", ".") for name in ("degrees", "minutes", "seconds") if parts[name]]
    side = parts["before"] + parts["after"]
    sign = _SIDES[axis].get(side, 0) if side else -1 if parts["sign"] == "-" else 1
    contradicts = not sign or (sign > 0 and parts["sign"] == "-")
    if (
        contradicts
        or any("." in part for part in written[:-1])
        or any(float(part) > 60 for part in written[1:])
    ):
        return math.nan
    return sign * sum(float(part) / 60**place for place, part in enumerate(written))


def with_mark_restored(text: str, limit: float) -> list[float]:
    """What "-23.550.520" may have been before Excel took its decimal point for a thousands mark.

    Empty for any other text. The reading with six decimals, as maps give them, comes first.
    """
    text = _plain(text)
    if not _LOST_MARK.fullmatch(text) or abs(angle(text, "lat")) <= limit:
        return []
    whole = int(re.sub("[.,]", "", text))
    digits = len(str(abs(whole)))
    decimals = sorted((digits - before for before in (2, 1, 0)), key=lambda count: count != 6)
    return [whole / 10**count for count in decimals if abs(whole / 10**count) <= limit]


def split_pair(text: str) -> tuple[str, str] | None:
    """The latitude and longitude in one cell, if there is just one way to part them."""
    text = _plain(text)
    if point := re.fullmatch(r"POINT ?\((\S+) (\S+)\)", text):
        return point[2], point[1]
    text = re.sub(r"\b(LAT|LON|LNG)[A-Z]* ?[:=]? ?", "", text).strip("()[]@ ")
    for separator in (r" ?[;/|] ?", ", ", " ", ",", r"(?<=[NS])"):
        halves = [(text[: gap.start()], text[gap.end() :]) for gap in re.finditer(separator, text)]
        pairs = [(lat, lon) for lat, lon in halves if _is_angle(lat, "lat") and _is_angle(lon, "lon")]
        # "-23,55" is one number, not two whole degrees.
        if len(pairs) == 1 and not re.fullmatch(r"-?[1-9]\d*,\d+", text):
            return pairs[0]
    return None


def _is_angle(text: str, axis: str) -> bool:
    return not math.isnan(angle(text, axis)) or bool(_LOST_MARK.fullmatch(text))
