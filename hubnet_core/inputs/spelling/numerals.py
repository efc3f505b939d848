"""What a text is worth with a decimal point, and what with a decimal comma."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hubnet_core.inputs.files.sheets import EXACT, Mask, matches
from hubnet_core.network import Floats

_BARE = r"^-?[\d.,]*(\d[eE][+-]?\d+)?$"
_NUMBER = r"^-?((\d+\{mark}?\d*|\{mark}\d+)([eE][+-]?\d+)?|[1-9]\d?\d?(\{group}\d\d\d)+(\{mark}\d*)?)$"
_DRESSED = re.compile(
    r"(?P<before>[-+(]?) ?(?:R?\$)? ?(?P<minus>-?)(?P<digits>[\d.,' ]*\d(?:e[+-]?\d+)?)"
    r" ?(?P<unit>[a-z]+3?|°)?\.?(?P<after>[-)]?)",
    re.IGNORECASE | re.ASCII,
)
_SPACED = re.compile(r"\d{1,3}([ ']\d{3})+([.,]\d+)?")
_LOOKALIKES = str.maketrans("−–—’º", "---'°")
_LONGEST = 64
_BLANKS = ("", "-", "–", "—", "NULL", "null", "(null)", "\\N", "(vazio)", "(blank)", "(em branco)")
"""What systems write for no value."""


@dataclass(frozen=True)
class Readings:
    """An entry for each text. A reading is NaN where the text cannot be read that way."""

    point: Floats
    comma: Floats
    blank: Mask
    has_comma: Mask
    unit: Floats
    """What turns the unit typed after the number into the column's own; NaN without one."""

    @classmethod
    def of(cls, texts: pa.Array, units: Mapping[str, float]) -> "Readings":
        exact = np.asarray(pc.ends_with(texts, EXACT))
        texts = pc.utf8_rtrim(texts, EXACT)
        unit = np.full(len(texts), np.nan)
        dressed = ~matches(texts, _BARE)
        if dressed.any():
            bare, unit[dressed] = zip(
                *(_undress(text, units) for text in texts.filter(dressed).to_pylist()), strict=True
            )
            texts = pc.replace_with_mask(texts, dressed, pa.array(bare))
        point = _values(texts, ".", ",")
        comma = np.where(exact, point, _values(texts, ",", "."))
        blank = cls.blanks(texts)
        return cls(point, comma, blank, np.asarray(pc.match_substring(texts, ",")), unit)

    @staticmethod
    def blanks(texts: pa.Array) -> Mask:
        return np.asarray(pc.is_in(texts, pa.array(_BLANKS)))

    @property
    def as_degrees(self) -> Floats:
        """No coordinate reaches a thousand, so either mark is a decimal mark."""
        return np.where(self.has_comma, self.comma, self.point)

    @property
    def two_way(self) -> Mask:
        """Like 1.500, which is 1.5 or 1500."""
        return ~np.isnan(self.point) & ~np.isnan(self.comma) & (self.point != self.comma)

    @property
    def shows_point(self) -> Mask:
        return ~np.isnan(self.point) & np.isnan(self.comma)

    @property
    def shows_comma(self) -> Mask:
        return np.isnan(self.point) & ~np.isnan(self.comma)


def _values(texts: pa.Array, mark: str, group: str) -> Floats:
    valid = matches(texts, _NUMBER.format(mark=mark, group=group))
    plain = pc.replace_substring(pc.replace_substring(texts.filter(valid), group, ""), mark, ".")
    values = np.full(len(texts), np.nan)
    values[valid] = np.asarray(pc.cast(plain, pa.float64())) + 0.0  # Adding zero turns -0 into 0.
    return values


def _undress(text: str, units: Mapping[str, float]) -> tuple[str, float]:
    """The sign and digits of "R$ 1 234,50", "(12)" or "8 t", and its unit. Other text stays unreadable."""
    text = (
        unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).removeprefix("'").strip('="\u200b\ufeff ')
    )
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return "1e999", np.nan
    parts = _DRESSED.fullmatch(text) if len(text) < _LONGEST else None
    if parts is None:
        return text, np.nan
    digits, unit = parts["digits"], (parts["unit"] or "").lower()
    signs = parts["before"] + parts["minus"] + parts["after"]
    if signs not in ("", "+", "-", "()") or (unit and unit not in units):
        return text, np.nan
    if _SPACED.fullmatch(digits):
        digits = re.sub("[ ']", "", digits)
    return ("" if signs in ("", "+") else "-") + digits, units.get(unit, np.nan)
