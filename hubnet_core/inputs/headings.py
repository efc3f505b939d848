"""Which column of the schema a heading stands for, and in what unit."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache
from typing import get_args

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.options import Period
from hubnet_core.inputs.schema import ALL_TABLES, Column, Table

_SMALL_WORDS = frozenset({"de", "da", "do", "em", "por", "of", "in", "per", "the", "del", "en", "dos", "das"})
_LONGEST_HEADING = 80
_LETTER = re.compile(r"[^\W\d]")
_FIELD_OF_TABLE = re.compile(r"\w'?[\[.]([^\W\d][^\[\].]+)\]?\)?$")
"""As BI tools and databases write it: Fretes[Origem], or fretes.origem."""
_SUM_WORDS = frozenset({"soma", "sum", "suma", "total", "vl", "vlr", "qt", "nr"})
_MEAN_WORDS = frozenset({"medio", "media", "mean", "average", "avg", "promedio", "util", "ao", "no"})
_TERMINAL_WORDS = frozenset({"hub", "terminal", "depot", "facility", "node", "station", "branch", "filial"})
_PERIODS: dict[str, Period] = {
    **dict.fromkeys(("dia", "diario", "diaria", "day", "daily"), "day"),
    **dict.fromkeys(("semana", "semanal", "week", "weekly"), "week"),
    **dict.fromkeys(("mes", "mensal", "mensais", "mensual", "month", "monthly"), "month"),
    **dict.fromkeys(("ano", "anual", "year", "yearly", "annual"), "year"),
}
_SAME_WORD = {
    other: words.split()[0]
    for words in (
        "origem origin origen orig ori",
        "destino destination dest dst",
        "codigo code cod cd",
        "sigla sg",
        "nome name nombre nm",
        "filial branch sucursal fil",
        "unidade unidad unid und",
        "cidade city ciudad cid municipio municipality town",
        "data date fecha dt",
        "emissao emision emis",
        "peso weight",
        "custo cost costo coste",
        "fixo fixed fijo",
        "tipo type tp",
        "veiculo vehicle vehiculo veic",
        "capacidade capacity capacidad cap",
        "distancia distance dist",
        "volume volumen",
        "referencia ref",
        "maximo max",
    )
    for other in words.split()
}


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    words = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:_LONGEST_HEADING])).split()
    return tuple([word for word in words if word not in _SMALL_WORDS] or words)


def unit_in(heading: str, column: Column) -> float | None:
    """What turns the unit that a heading names into the column's own. The last counts: weight_kg (t)."""
    return next((column.units[word] for word in reversed(words_of(heading)) if word in column.units), None)


def period_in(heading: str) -> Period | None:
    """What a heading such as "Peso diário" or "R$/mês" says that its amounts cover. The shortest counts."""
    named = {_PERIODS[word] for word in words_of(heading) if word in _PERIODS}
    return next((period for period in get_args(Period) if period in named), None)


def _spelled_out(words: Sequence[str]) -> str:
    """Alike in any order, abbreviated or not, and in Portuguese, English or Spanish."""
    return " ".join(sorted({_SAME_WORD.get(word, word) for word in words}))


@cache
def _ranks(column: Column, key: Callable[[Sequence[str]], str]) -> dict[str, int]:
    names = [key(words_of(name)) for name in (column.name, *column.aliases)]
    return {name: names.index(name) for name in names}


@cache
def _vocabulary(column: Column) -> frozenset[str]:
    """A heading with none of these words cannot name the column, and most texts that are tried have none."""
    names = [words_of(name) for name in (column.name, *column.aliases)]
    words = {_SAME_WORD.get(word, word) for name in names for word in name}
    return frozenset(
        {*words, *map(_joined, names), *(word for word in _SAME_WORD if _SAME_WORD[word] in words)}
    )


def _joined(words: Sequence[str]) -> str:
    return "".join(words)


def _without_unit(words: tuple[str, ...], column: Column) -> list[tuple[str, ...]]:
    return [words, *(words[:at] + words[at + 1 :] for at, word in enumerate(words) if word in column.units)]


def _bare(words: tuple[str, ...], column: Column) -> tuple[str, ...]:
    """Without the words that only say how an amount was added up."""
    if column.kind not in ("number", "money"):
        return words
    periodic = column.periodic and any(word in _PERIODS for word in words)
    idle = _SUM_WORDS | ({*_PERIODS, *_MEAN_WORDS} if periodic else set())
    return tuple(word for word in words if word not in idle)


@lru_cache(maxsize=16_384)
def rank(heading: str, column: Column) -> tuple[int, bool, bool] | None:
    """How well a heading names a column, lower being better, or None if it does not."""
    words = words_of(heading)
    if _vocabulary(column).isdisjoint((*words, _joined(words))):
        return None
    field = words_of(found[1]) if (found := _FIELD_OF_TABLE.search(heading[:_LONGEST_HEADING])) else words
    loose = [
        each
        for form in {words, field}
        for kept in (form, _bare(form, column))
        for each in _without_unit(kept, column)
    ]
    for is_loose, key, forms in ((False, _joined, _without_unit(words, column)), (True, _spelled_out, loose)):
        ranks = _ranks(column, key)
        if fits := [ranks[name] for name in map(key, forms) if name in ranks]:
            return min(fits), is_loose, unit_in(heading, column) not in (None, 1.0)
    return _rank_of_a_terminals(words, column)


def _rank_of_a_terminals(words: tuple[str, ...], column: Column) -> tuple[int, bool, bool] | None:
    """For origin_hub or depot_id, which add a word for a terminal. Any heading without it is better."""
    rest = [word for word in words if word not in _TERMINAL_WORDS]
    fit = _ranks(column, _spelled_out).get(_spelled_out(rest)) if column.kind in ("text", "degrees") else None
    return None if fit is None else (len(column.aliases) + 1 + fit, True, False)


def is_known_heading(heading: str) -> bool:
    return bool(_LETTER.search(heading)) and _names_a_column(heading[:_LONGEST_HEADING])


@lru_cache(maxsize=4096)
def _names_a_column(heading: str) -> bool:
    return any(rank(heading, column) for table in ALL_TABLES.values() for column in table.columns)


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
