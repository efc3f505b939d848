"""Headings that are values, as in a pivot table: terminals, years, months, days and measures, in bands."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.columns.bands import Band, Block, is_year
from hubnet_core.inputs.columns.corners import End
from hubnet_core.inputs.headings import rank
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.inputs.spelling.months import is_month, parse_day, parse_short_date, parse_when

_WEIGHT, _VOLUME = DEMAND["weight_kg"], DEMAND["volume_m3"]
_MEASURE_WORDS = re.compile(
    r"(?i)(?<![^\W_])((soma de|sum of) )?"
    rf"((peso|weight)([ _](real|bruto|total))?|volume|cubagem|m³|m3|{'|'.join(_WEIGHT.units)})(?![^\W_])"
)


@dataclass(frozen=True)
class Spread:
    """The columns that hold amounts, and what their headings say of them."""

    labels: dict[str, Band]
    """A column of the schema -> its value over each amount."""
    captions: Band
    """By the position of each amount: the headings that may state its unit."""
    last_row: int
    """Of the header."""
    volumes: dict[int, int] = field(default_factory=dict)
    """The position of a weight -> that of its volume."""
    repeated: tuple[int, ...] = ()
    """Amounts whose headings do not tell them apart."""

    @property
    def positions(self) -> tuple[int, ...]:
        return tuple(sorted(self.captions))


def month_in(heading: str) -> str:
    """What is left of "Peso jan/09 (t)" without the measure and its unit."""
    return _MEASURE_WORDS.sub("", heading).strip(" _()[]-/|:\n")


def over_periods(block: Block, weights_named: int) -> Spread | None:
    """A column per month or per day. `weights_named` counts the headings that are a plain weight's."""
    nearby = [block.own, *block.below]
    labels = _periods(nearby, block.above)
    if not labels and weights_named > 1:
        labels = _periods(block.above, block.above)
    if not labels:
        return None
    dated = labels.get("day") or labels["month"]
    if len(dated) <= (weights_named == 1):
        return None
    return _by_measure(block, labels, dated.keys())


def over_terminals(block: Block, end: End, positions: Sequence[int], is_demand: bool) -> Spread:
    """A matrix, whose own band names the terminals at one `end`."""
    labels: dict[str, Band] = {end: block.own}
    if not is_demand:
        return Spread(labels, {at: _caption(block, at) for at in positions}, block.last_row)
    others = [band for band in (*block.below, *block.above) if not _is_one_date(band)]
    others = [band for band in others if not _names_again(band, block.own, positions)]
    periods = _periods(others, others)
    if periods and positions[0] in (dated := periods.get("day") or periods["month"]):
        labels, positions = labels | periods, [at for at in positions if at in dated]
    return _by_measure(block, labels, positions, block.own)


def _names_again(band: Band, terminals: Band, positions: Sequence[int]) -> bool:
    """Whether it has one text for each terminal, as their codes are, however like a month some may look."""
    pairs = {(band.get(at, ""), terminals[at]) for at in positions}
    texts = {text for text, _ in pairs}
    is_one_each = 1 < len(pairs) == len(texts) == len({terminal for _, terminal in pairs})
    are_periods = all(map(is_year, texts)) or len(_months(dict(enumerate(texts)))) == len(texts)
    return is_one_each and not are_periods


def _is_one_date(band: Band) -> bool:
    """As the date of printing is, which says nothing of the freight."""
    texts = set(band.values())
    return len(texts) == 1 and bool(getattr(parse_when(texts.pop(), "day-first", True), "day", None))


def _periods(bands: list[Band], above: list[Band]) -> dict[str, Band]:
    """The month or day in the first of `bands` that has any, completed by the others and those `above`."""
    days = next(filter(None, map(_days, bands)), {})
    named = next(filter(None, map(_months, bands)), {})
    if days and max(map(int, days.values())) <= 12 and not any(map(_months, [*bands, *above])):
        named, days = ({}, days) if _says_days([*bands, *above]) else (days, {})
    elif days and named and len(days) < len(named) and not days.keys() & named.keys():
        days = {}
    if not (dated := days or named):
        return {}
    first = min(dated)
    labels = {"day": days} if days else {}
    named = named or next((months for band in above if first in (months := _months(band))), {})
    years = ({at: text for at, text in band.items() if is_year(text)} for band in (*bands, *above))
    labels |= {"month": named, "year": next((band for band in years if first in band), {})}
    return {name: band for name, band in labels.items() if band}


def _months(band: Band) -> Band:
    texts = {at: month_in(text) for at, text in band.items()}
    return {at: text for at, text in texts.items() if not parse_day(text) and _is_period(text)}


def _is_period(text: str) -> bool:
    if re.fullmatch(r"[^\W\d]+[._]?\d", text):
        return False  # jan.1 and jan2 are how tools rename a second column called jan.
    return is_month(text) or bool(parse_when(text, "day-first", True) or parse_short_date(text, "day-first"))


def _days(band: Band) -> Band:
    return {at: str(day) for at, text in band.items() if (day := parse_day(month_in(text)))}


def _says_days(bands: list[Band]) -> bool:
    return any(re.match(r"(dia|day)s?\b", fold(text)) for band in bands for text in band.values())


def _caption(block: Block, at: int) -> str:
    return " ".join(band.get(at, "") for band in block.below)


def _by_measure(
    block: Block, labels: dict[str, Band], positions: Collection[int], terminals: Band | None = None
) -> Spread:
    """Of the columns under the same labels, one is the weight and one may be the volume."""
    measures = [band for band in block.bands if band is not terminals]
    texts = {at: [_measure_in(band[at]) for band in measures if at in band] for at in positions}
    alike = defaultdict(list)
    for at in positions:
        alike[tuple(fold(band.get(at, "")) for band in labels.values())].append(at)
    captions, repeated = {}, []
    volumes: dict[int, int] = {}
    for rivals in alike.values():
        cubic = [at for at in rivals if any(rank(text, _VOLUME) for text in texts[at])]
        fits = {at: min(found) for at in rivals if (found := _weight_ranks(texts[at])) and at not in cubic}
        best = [at for at in fits if fits[at] == min(fits.values())]
        weights = best or [at for at in rivals if at not in cubic]
        repeated += weights if len(weights) > 1 else []
        for at in weights:
            captions[at] = " ".join(
                text for text in texts[at] if rank(text, _WEIGHT) or text in _WEIGHT.units
            )
            volumes |= {at: cubic[0]} if cubic else {}
    return Spread(labels, captions, block.last_row, volumes, tuple(repeated))


def _measure_in(heading: str) -> str:
    """Of "Peso jan/09 (t)", "peso t". A heading with no period in it is all measure."""
    rest = month_in(heading)
    if rest and not (_is_period(rest) or parse_day(rest)):
        return heading
    return " ".join(found[0] for found in _MEASURE_WORDS.finditer(heading)).lower()


def _weight_ranks(texts: list[str]) -> list[tuple[int, bool, bool]]:
    return [
        fit
        for text in texts
        if (fit := rank(text, _WEIGHT) or rank(f"peso {text}".strip(), _WEIGHT)) and text
    ]
