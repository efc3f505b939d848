"""The rows of a header that is several rows deep, with its merged cells spelled out."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from hubnet_core.inputs.columns.corners import ends_in, is_row_labels
from hubnet_core.inputs.headings import is_known_heading
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.months import parse_year

Band = dict[int, str]
"""One row of a header: position -> its text, or that of the merged cell which it lies under."""

SAYS_TOTAL = re.compile(
    r"(?i)^((sub|grand)[ -]?)?(total|totais|totals)\b|\btotal$|^(soma|sum)( geral)?[ :.]*$"
)

_NUMBER = re.compile(r"[-+(]?(R?\$)? ?[\d.,' ]*\d\)?( ?[A-Za-z]{1,3})?")
MOST_BANDS = 5


class Block(NamedTuple):
    """The rows of a header, over the columns that may hold amounts."""

    above: list[Band]
    """Nearest first."""
    own: Band
    below: list[Band]
    last_row: int

    @property
    def bands(self) -> list[Band]:
        return [self.own, *self.below, *self.above]


def cell(head: list[list[str]], row: int, position: int) -> str:
    return head[row][position] if position < len(head[row]) else ""


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def block_at(head: list[list[str]], row: int, side: Collection[int], directory: Directory) -> Block:
    """`side` holds the positions of the rows' own labels."""
    first = last = row
    while first > max(row - MOST_BANDS, 0) and any(head[first - 1]):
        first -= 1
    while last < min(row + MOST_BANDS, len(head) - 2) and _continues(head, last + 1, side, directory):
        last += 1
    bands = _merged(head[first : last + 1], side)
    return Block(bands[: row - first][::-1], bands[row - first], bands[row - first + 1 :], last)


def _continues(head: list[list[str]], row: int, side: Collection[int], directory: Directory) -> bool:
    """Whether a row below the headings holds more headings, rather than data."""
    labels = [text for at in side if (text := cell(head, row, at).strip("-"))]
    if any(
        directory.knows(text) or not (ends_in(text) or is_known_heading(text) or is_row_labels(text))
        for text in labels
    ):
        return False
    texts = [text for at, text in enumerate(head[row]) if text and at not in side]
    numbers = [text for text in texts if is_number(text)]
    counts = numbers[:2] in (["1", "2"], ["01", "02"])
    pairs = [(text, cell(head, row - 1, at)) for at, text in enumerate(head[row]) if at not in side]
    return bool(texts or labels) and (counts or all(map(is_year, numbers)) or name_the_same(pairs, directory))


def name_the_same(pairs: Iterable[tuple[str, str]], directory: Directory) -> bool:
    """Whether, of the pairs whose second text is a terminal, two or more and most have it first too."""
    fits = [(directory.candidates(first), directory.candidates(second)) for first, second in pairs]
    same = [bool(first & second) for first, second in fits if second]
    return sum(same) > max(1, len(same) / 2)


def _merged(rows: list[list[str]], side: Collection[int]) -> list[Band]:
    """A heading reaches rightwards over the headings below it, up to the next heading or total."""
    bands: list[Band] = [{} for _ in rows]
    for at in range(max(map(len, rows))):
        filled = [level for level in range(len(rows)) if at not in side and cell(rows, level, at)]
        for level in filled:
            bands[level][at] = rows[level][at]
        totals = [level for level in filled if SAYS_TOTAL.search(rows[level][at])]
        for band in bands[: min(totals or filled[-1:], default=0)]:
            if at - 1 in band:
                band.setdefault(at, band[at - 1])
    return bands


def is_year(text: str) -> bool:
    return len(text) == 4 and parse_year(text) is not None
