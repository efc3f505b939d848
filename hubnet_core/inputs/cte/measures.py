"""The real weight and the volume, among the measures (infQ) that a document lists under names of its own."""

import math
import re
import sys
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.schema import TONNE
from hubnet_core.language import Message

_M3 = "00"
_KG_IN = {"01": 1.0, "02": TONNE}
_CODED = {
    "00": "cubagem",
    "01": "cubagem",
    "02": "peso bruto",
    "03": "peso real",
    "04": "peso cubado",
    "05": "peso base de calculo",
    "06": "peso",
    "99": "outros",
}
"""A simplified CT-e has codes for names. The others count boxes, pallets and the like."""
_FOR_PRICING = re.compile(r"cub|calc|tax|afor|tarif|cobr|fatur|frete|volumetr|\b(base|b ?c|m3)\b")
_COUNT = re.compile(r"\b(volumes?|vol|caixas?|cx|unidades?|un|und|pall?ete?s?|pares|pecas|litr\w+|\d\d)\b")
_UNITS = {1.0: re.compile(r"\b(kgs?|[qk]u?ilo\w*)\b"), TONNE: re.compile(r"\b(tons?|toneladas?)\b")}
_BEST_FIRST = tuple(
    map(re.compile, (r"\breal\b|brut.*aferid", "brut", "aferid|balanca", "declarad", r"^(peso|total|kg| )+$"))
)
_UNSPECIFIED, _NET, _PRICED = range(len(_BEST_FIRST), len(_BEST_FIRST) + 3)
_MOST_TONNES = 100.0
"""More than a road vehicle carries, so such a figure is in kg."""
_LIGHTEST_FREIGHT, _LIGHTEST_POSSIBLE = 20.0, 5.0
"""In kg per m3: about that of foam, and half that of the lightest polystyrene."""

_ONLY_PRICED = Message("they state only a cubed or charged weight, which was used")
_OTHER_UNIT = Message("the weight's unit code (cUnid) does not fit its name or size, which were followed")
_NO_VOLUME = Message("the volume is far too large for the weight, and was not used")
_LIGHT = Message("the volume was used, but under 20 kg/m3 is no usual freight density")


class Quantity(NamedTuple):
    unit: str
    name: str
    amount: float


class Size(NamedTuple):
    kg: float = 0.0
    m3: float = 0.0
    doubts: tuple[Message, ...] = ()


class _Weight(NamedTuple):
    """The least is the best."""

    is_priced: bool
    against_code: bool
    rank: int
    position: int
    kg: float


class _Name(NamedTuple):
    """What a measure's name says."""

    rank: int | None
    """Lower is nearer to what a scale would show. None for a count."""
    says_weight: bool
    kg_in_unit: float | None
    is_no_volume: bool
    """Some issuers put the cubed weight, or the number of boxes, under the unit m3."""


def quantity(unit: str, name: str, text: str) -> Quantity:
    """Raises ValueError for a bad amount under the unit of a weight or a volume."""
    unit = unit.zfill(2)
    try:
        amount = float(text.replace(",", ".") or 0)
    except ValueError:
        amount = math.nan
    if not 0 <= amount * TONNE < math.inf:
        if unit == _M3 or unit in _KG_IN:
            raise ValueError(text)
        amount = 0.0
    return Quantity(sys.intern(unit), sys.intern(name), amount)


def size_of(measures: Sequence[Quantity]) -> Size:
    """Measures describe the same cargo, so they are never added up."""
    weight = min(filter(None, map(_as_weight, measures, range(len(measures)))), default=None)
    if weight is None:
        return Size()
    volumes = [
        (amount, _LIGHTEST_FREIGHT if _name(name).is_no_volume else _LIGHTEST_POSSIBLE)
        for at, (unit, name, amount) in enumerate(measures)
        if unit == _M3 and amount and at != weight.position and not _name(name).kg_in_unit
    ]
    usual = (m3 for m3, _ in volumes if weight.kg >= _LIGHTEST_FREIGHT * m3)
    m3 = next(usual, 0.0) or next((m3 for m3, least in volumes if weight.kg >= least * m3), 0.0)
    doubts = (
        (_ONLY_PRICED, weight.is_priced),
        (_OTHER_UNIT, weight.against_code),
        (_NO_VOLUME, volumes and not m3),
        (_LIGHT, weight.kg < _LIGHTEST_FREIGHT * m3),
    )
    return Size(weight.kg, m3, tuple(doubt for doubt, holds in doubts if holds))


def _as_weight(measure: Quantity, position: int) -> _Weight | None:
    """Where the name and the unit's code disagree, the name is what a person typed and read."""
    name, coded = _name(measure.name), _KG_IN.get(measure.unit)
    is_cubed = measure.unit == _M3 and name.rank == _PRICED
    if not measure.amount or name.rank is None or not (coded or name.says_weight) or is_cubed:
        return None
    unit = 1.0 if measure.amount > _MOST_TONNES else name.kg_in_unit or coded or 1.0
    return _Weight(name.rank == _PRICED, unit != coded, name.rank, position, measure.amount * unit)


@lru_cache(maxsize=1024)
def _name(name: str) -> _Name:
    words = _CODED.get(name) or fold(name)
    units = [kg for kg, says in _UNITS.items() if says.search(words)]
    says_weight = bool(units) or "peso" in words
    rank: int | None
    if _COUNT.search(words) and not says_weight:
        rank = None
    elif _FOR_PRICING.search(words):
        rank = _PRICED
    elif "liq" in words:
        rank = _NET
    else:
        rank = next((rank for rank, says in enumerate(_BEST_FIRST) if says.search(words)), _UNSPECIFIED)
    is_no_volume = bool(re.search(r"peso|volumes|caixa|unid|litr", words))
    return _Name(rank, says_weight, units[0] if len(units) == 1 else None, is_no_volume)
