"""Finding a table's header among the first rows, and telling a list from a matrix."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from hubnet_core.inputs.directory import Directory
from hubnet_core.inputs.headings import match_columns, words_of
from hubnet_core.inputs.months import is_month
from hubnet_core.inputs.schema import DEMAND, DISTANCES, FLEET, TERMINALS, Table

TOTAL = r"(?i)^((sub|grand)[ -]?)?(total|totais|totals|soma|sum)( geral)?[ :.]*$"
AMOUNT = {DEMAND: DEMAND["weight_kg"], DISTANCES: DISTANCES["km"]}
"""The column whose values may be spread over many, as in a matrix."""


@dataclass(frozen=True)
class HeaderRow:
    row: int
    columns: dict[str, list[int]]
    """Column -> the position of its heading, or of several that fit equally well."""
    across: Literal["month", "origin", "destination"] | None = None
    """The column whose values stand as headings, each over amounts."""
    spread: tuple[int, ...] = ()
    """The positions of those headings."""

    @property
    def positions(self) -> dict[str, int]:
        return {name: found[0] for name, found in self.columns.items()}

    def missing(self, table: Table) -> list[str]:
        given = {*self.columns, *((self.across, AMOUNT[table].name) if self.across else ())}
        return [column.name for column in table.columns if column.required and column.name not in given]


def table_by_headings(head: list[list[str]]) -> Table | None:
    for table in (DEMAND, DISTANCES, FLEET, TERMINALS):
        if any(not _list_header(row, cells, table, {}).missing(table) for row, cells in enumerate(head)):
            return table
    return None


def find_header(
    head: list[list[str]], table: Table, picked: Mapping[str, int | None], directory: Directory
) -> HeaderRow:
    """The first row that has all that the table needs, or else the likeliest. `head` is not all empty."""
    lists = [_list_header(row, cells, table, {}) for row, cells in enumerate(head)]
    filled = [sum(map(bool, cells)) for cells in head]
    first_wide = next(row for row, count in enumerate(filled) if count >= 0.75 * max(filled))
    # A title such as "Filial: Contagem" also names a column, so a row with more headings beats it.
    best = max(
        lists,
        key=lambda header: (
            not header.missing(table),
            len(set(header.positions.values())),
            filled[header.row],
        ),
    )
    if table in AMOUNT and (best.missing(table) or best.across):
        for row in range(first_wide + 1):
            if matrix := _matrix_header(head, row, table, directory):
                return matrix
    if best.missing(table) and (filled[best.row] <= max(filled) / 2 or not best.columns):
        best = lists[first_wide]
    return _list_header(best.row, head[best.row], table, picked)


def month_in(heading: str) -> str:
    """What is left of "Peso jan/09 (t)" without the weight and its unit."""
    unit = "|".join(AMOUNT[DEMAND].units)
    return re.sub(rf"(?i)(?<![^\W_])(peso|weight|{unit})(?![^\W_])", "", heading).strip(" _()[]")


def _list_header(row: int, cells: list[str], table: Table, picked: Mapping[str, int | None]) -> HeaderRow:
    columns = match_columns(cells, table, picked)
    if table is TERMINALS and "id" not in columns and "id" not in picked:
        names = columns.get("name") or columns.get("city")
        columns |= {"id": names} if names else {}
    if table is DEMAND and {"origin", "destination"} <= columns.keys() and picked.get("weight_kg") is None:
        months = tuple(at for at, heading in enumerate(cells) if is_month(month_in(heading)))
        if len(months) > ("weight_kg" in columns):
            kept = {name: at for name, at in columns.items() if name in ("origin", "destination", "year")}
            return HeaderRow(row, kept, "month", months)
    return HeaderRow(row, columns)


def _terminals_below(head: list[list[str]], row: int, position: int, directory: Directory) -> int:
    return sum(directory.knows(cells[position]) for cells in head[row + 1 :] if position < len(cells))


def _matrix_header(head: list[list[str]], row: int, table: Table, directory: Directory) -> HeaderRow | None:
    """A corner, then terminals. A list's row of data has a terminal where the corner would be."""
    cells = head[row]
    known = [at for at, text in enumerate(cells) if directory.knows(text)]
    if len(known) < 2 or known[0] == 0:
        return None
    labels = match_columns(cells[: known[0]], table)
    if {"origin", "destination"} <= labels.keys():
        return None
    periods = {name: labels[name] for name in ("month", "date", "year") if name in labels}
    others = [at for at in range(known[0]) if [at] not in periods.values()]
    if not others:
        return None
    corner = max(reversed(others), key=lambda at: _terminals_below(head, row, at, directory))
    spread = tuple(at for at in range(corner + 1, len(cells)) if cells[at] and [at] not in periods.values())
    spread = tuple(at for at in spread if at in known or not re.match(TOTAL, cells[at]))
    if 2 * len(known) < len(spread):
        return None
    corner_words = words_of(cells[corner])
    if len(corner_words) > 1 and corner_words[0] in ("destino", "destination", "para", "to"):
        return HeaderRow(row, periods | {"destination": [corner]}, "origin", spread)
    return HeaderRow(row, periods | {"origin": [corner]}, "destination", spread)
