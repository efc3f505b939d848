"""The real weight and the volume, among the measures (infQ) that a document lists under names of its own."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.schema import TONNE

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
}
"""A simplified CT-e has codes for names. The others count boxes, pallets and the like."""
_FOR_PRICING = re.compile(r"cub|calc|tax|afor|tarif|cobr|fatur|frete|volumetr|\b(base|bc|m3)\b")
_COUNT = re.compile(r"\b(volumes?|vol|caixas?|cx|unidades?|un|und|pall?ete?s?|pares|pecas|litr\w+|\d\d)\b")
_SAYS_WEIGHT = re.compile(r"peso|\b(kg|kgs|ton|toneladas?)\b")
_BEST_FIRST = tuple(map(re.compile, (r"\breal\b|brut.*aferid", "brut", "aferid|balanca", "declarad")))
_UNSPECIFIED, _NET, _PRICED = range(len(_BEST_FIRST), len(_BEST_FIRST) + 3)
_LIGHTEST_FREIGHT = 20.0
"""In kg per m3."""


class Quantity(NamedTuple):
    unit: str
    name: str
    amount: str


class Size(NamedTuple):
    kg: float = 0.0
    m3: float = 0.0
    is_priced: bool = False
    """Whether the only weight is the cubed or charged one, which may be well above the real one."""


def size_of(measures: Iterable[Quantity]) -> Size:
    """Measures describe the same cargo, so they are never added up. Raises ValueError for a bad amount."""
    weights, volumes = [], []
    for unit, name, text in measures:
        if unit != _M3 and unit not in _KG_IN:
            continue
        amount = float(text.replace(",", ".") or 0)
        if not 0 <= amount * TONNE < math.inf:
            raise ValueError(text)
        if amount and unit == _M3:
            volumes.append((amount, _is_no_volume_name(name)))
        elif amount and (rank := _rank(name)) is not None:
            weights.append((rank, amount * _KG_IN[unit]))
    rank, kg = min(weights, key=lambda weight: weight[0], default=(0, 0.0))
    m3 = next((m3 for m3, in_doubt in volumes if not in_doubt or kg / m3 >= _LIGHTEST_FREIGHT), 0.0)
    return Size(kg, m3, rank == _PRICED)


@lru_cache(maxsize=1024)
def _rank(name: str) -> int | None:
    """Lower is nearer to what a scale would show. None for a count that was given the unit of a weight."""
    words = _CODED.get(name) or fold(name)
    if _COUNT.search(words) and not _SAYS_WEIGHT.search(words):
        return None
    if _FOR_PRICING.search(words):
        return _PRICED
    if "liq" in words:
        return _NET
    return next((rank for rank, says in enumerate(_BEST_FIRST) if says.search(words)), _UNSPECIFIED)


@lru_cache(maxsize=1024)
def _is_no_volume_name(name: str) -> bool:
    """Some issuers put the cubed weight, or the number of boxes, under the unit m3."""
    return bool(re.search(r"peso|volumes|caixa|unid", _CODED.get(name) or fold(name)))
