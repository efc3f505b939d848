"""Which column of the schema a heading stands for, and in what unit."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.schema import TABLES, Column, Table

_SMALL_WORDS = frozenset({"de", "da", "do", "em", "por", "of", "in", "per", "the"})
_LONGEST_HEADING = 80
_LETTER = re.compile(r"[^\W\d]")


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    words = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:_LONGEST_HEADING])).split()
    return tuple([word for word in words if word not in _SMALL_WORDS] or words)


def unit_in(heading: str, column: Column) -> float | None:
    """What turns the unit that a heading names into the column's own. The last counts: weight_kg (t)."""
    return next((column.units[word] for word in reversed(words_of(heading)) if word in column.units), None)


@cache
def _ranks(column: Column) -> dict[str, int]:
    names = ["".join(words_of(name)) for name in (column.name, *column.aliases)]
    return {name: names.index(name) for name in names}


def rank(heading: str, column: Column) -> tuple[int, bool] | None:
    """How well a heading names a column, lower being better, or None if it does not."""
    words = words_of(heading)
    without_unit = [words[:at] + words[at + 1 :] for at, word in enumerate(words) if word in column.units]
    ranks = [_ranks(column)[key] for key in map("".join, [words, *without_unit]) if key in _ranks(column)]
    return (min(ranks), unit_in(heading, column) not in (None, 1.0)) if ranks else None


def is_known_heading(heading: str) -> bool:
    return bool(_LETTER.search(heading)) and _names_a_column(heading[:_LONGEST_HEADING])


@lru_cache(maxsize=4096)
def _names_a_column(heading: str) -> bool:
    return any(rank(heading, column) for table in TABLES.values() for column in table.columns)


def match_columns(
    headings: Sequence[str], table: Table, picked: Mapping[str, int | None] | None = None
) -> dict[str, list[int]]:
    """Column -> the position of its heading, or of each of several that fit equally well."""
    picked = {name: at for name, at in (picked or {}).items() if at is None or at < len(headings)}
    found = {name: [at] for name, at in picked.items() if at is not None}
    free = {at for at, heading in enumerate(headings) if is_known_heading(heading)} - set(picked.values())
    for column in table.columns:
        ranks = {at: fit for at in sorted(free) if (fit := rank(headings[at], column))}
        if ranks and column.name not in picked:
            best = min(ranks.values())
            found[column.name] = [at for at, fit in ranks.items() if fit == best]
            free -= set(found[column.name])
    return found
