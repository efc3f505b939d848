"""Finding a table's header among the first rows, and telling a list from a matrix."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.columns.bands import (
    MOST_BANDS,
    SAYS_TOTAL,
    Block,
    block_at,
    cell,
    is_number,
    name_the_same,
)
from hubnet_core.inputs.columns.corners import End, other_end, side_of
from hubnet_core.inputs.columns.spreads import Spread, over_periods, over_terminals
from hubnet_core.inputs.columns.totals import total_price, totals_are_prices
from hubnet_core.inputs.headings import match_columns, rank, words_of
from hubnet_core.inputs.schema import DEMAND, DISTANCES, FLEET, RATES, SERVICE, TERMINALS, TOWNS, Table
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.type_names import other_words, types_within
from hubnet_core.network import Fleet

AMOUNT = {
    DEMAND: DEMAND["weight_kg"],
    DISTANCES: DISTANCES["km"],
    RATES: RATES["cost"],
    SERVICE: SERVICE["max_days"],
}
"""The column whose values may be spread over many, as in a matrix."""
ENDS = ("origin", "destination")
PERIODS = ("year", "month", "date", "day")
_OF_SALES = ("client", "revenue", "value")
"""No plan needs these, so they have no say in how the rest of a table is read."""
_OF_TOWNS = tuple(f"{end}_{part}" for end in ENDS for part in ("state", "ibge"))
_STAND_INS = {
    DEMAND: {end: f"{end}_ibge" for end in ENDS},
    TOWNS: {"town": "ibge"},
    SERVICE: {"destination": "destination_town"},
}
"""A column of IBGE codes serves where no column names the town, and one of towns where none names an end."""
_OF_PLACES = {"state": TERMINALS["state"], "ibge": TERMINALS["ibge"]}


@dataclass(frozen=True)
class HeaderRow:
    row: int
    columns: dict[str, list[int]]
    """Column -> the position of its heading, or of several that fit equally well."""
    across: Literal["month", "origin", "destination", "type"] | None = None
    """The column whose values stand as headings, each over amounts."""
    spread: Spread | None = None
    side_in_doubt: bool = False
    """Whether a matrix does not say which end stands down its side."""

    @property
    def positions(self) -> dict[str, int]:
        return {name: found[0] for name, found in self.columns.items() if name not in _OF_SALES}

    @property
    def of_sales(self) -> dict[str, int]:
        """The positions of the client and the revenue."""
        return {name: found[0] for name, found in self.columns.items() if name in _OF_SALES}

    @property
    def amounts(self) -> tuple[int, ...]:
        """The positions of the spread amounts."""
        return self.spread.positions if self.spread else ()

    @property
    def used(self) -> set[int]:
        return {
            *self.positions.values(),
            *self.amounts,
            *(self.spread.volumes.values() if self.spread else ()),
        }

    @property
    def last_row(self) -> int:
        return self.spread.last_row if self.spread else self.row

    @property
    def is_matrix(self) -> bool:
        return self.across in ENDS

    @property
    def lacks_side(self) -> bool:
        """Whether it is a matrix whose rows have no labels."""
        return self.is_matrix and not self.columns

    def missing(self, table: Table) -> list[str]:
        given = {*self.columns, *((AMOUNT[table].name,) if self.amounts else ())}
        given |= set(ENDS) if self.is_matrix else set()
        return [column.name for column in table.columns if column.required and column.name not in given]


def table_by_headings(head: list[list[str]]) -> Table | None:
    for table in (DEMAND, DISTANCES, FLEET, TERMINALS):
        if any(not _list_header(head, row, table, {}).missing(table) for row in range(len(head))):
            return table
    return None


def lists_prices(head: list[list[str]], with_type: bool) -> bool:
    """Whether some row heads an origin, a destination and a price, and perhaps a vehicle type too."""
    headers = (_list_header(head, row, RATES, {}) for row in range(len(head)))
    return any(not each.missing(RATES) and ("type" in each.columns or not with_type) for each in headers)


def has_more_than_km(head: list[list[str]]) -> bool:
    """Whether a list of distances has headings that such a list has no use for."""
    headers = (_list_header(head, row, DISTANCES, {}) for row in range(len(head)))
    return any(
        sum(map(bool, head[each.row])) > len(each.used) for each in headers if not each.missing(DISTANCES)
    )


def terminals_of_towns(head: list[list[str]]) -> list[str] | None:
    """The first terminals of what may be a towns table. None if it is not, or describes the terminals."""
    for row in range(len(head)):
        if not (header := _list_header(head, row, TOWNS, {})).missing(TOWNS):
            if match_columns(head[row], TERMINALS).keys() & {"hub", "fixed_cost"}:
                return None
            return [
                text
                for below in range(row + 1, len(head))
                if (text := cell(head, below, header.positions["terminal"]))
            ]
    return None


def find_header(
    head: list[list[str]],
    table: Table,
    picked: Mapping[str, int | None],
    directory: Directory,
    side: End | None = None,
    fleet: Fleet | None = None,
) -> HeaderRow:
    """The first row that has all that the table needs, or else the likeliest. `head` is not all empty.

    `side` is what the planner says stands down the side, should it be a matrix that leaves that in doubt.
    The types of the `fleet` may head a column of prices each.
    """
    lists = [_list_header(head, row, table, {}) for row in range(len(head))]
    if fleet and picked.get("cost") is None:
        by_type = (_over_types(head, _list_header(head, each.row, table, picked), fleet) for each in lists)
        if wide := next(filter(None, by_type), None):
            return wide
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
        for row in range(best.row + 1 if best.across else min(first_wide + MOST_BANDS, len(head))):
            if row > first_wide and any(is_number(text) and not directory.knows(text) for text in head[row]):
                continue
            if matrix := _matrix_header(head, row, table, directory, side):
                return matrix
    if best.missing(table) and (filled[best.row] <= max(filled) / 2 or not best.columns):
        best = lists[first_wide]
    return _list_header(head, best.row, table, picked)


def _list_header(
    head: list[list[str]], row: int, table: Table, picked: Mapping[str, int | None]
) -> HeaderRow:
    columns = match_columns(head[row], table, picked)
    if table is DEMAND:
        columns |= {name: columns[name][:1] for name in _OF_SALES if name in columns}
        if "revenue" in columns:
            columns.pop("value", None)
    if table is TERMINALS and "id" not in columns and "id" not in picked:
        names = columns.get("name") or columns.get("city")
        columns |= {"id": names} if names else {}
    if table is TERMINALS:
        columns = _less_those_of_its_hub(head[row], columns, picked)
    if table is RATES and "cost" not in picked and (total := total_price(head[row], "cost" in columns)):
        columns["cost"] = total
    for name, code in _STAND_INS.get(table, {}).items():
        if code in columns and name not in columns and name not in picked:
            columns[name] = columns[code]
    if table in AMOUNT:
        columns = _with_places(head[row], columns, picked)
    if table is DEMAND and set(ENDS) <= columns.keys() and picked.get("weight_kg") is None:
        side = {at for name in (*ENDS, *_OF_TOWNS, *PERIODS) for at in columns.get(name, ())}
        weights = sum(bool(rank(heading, DEMAND["weight_kg"])) for heading in head[row])
        if spread := over_periods(block_at(head, row, side, Directory()), weights):
            down = {*ENDS, *_OF_TOWNS, "year", "month", "client"} - spread.labels.keys()
            return HeaderRow(row, {name: columns[name] for name in columns if name in down}, "month", spread)
        if not weights and (total := _total_of_weights(head, row)):
            columns["weight_kg"] = total
    return HeaderRow(row, columns)


def _less_those_of_its_hub(
    headings: list[str], columns: dict[str, list[int]], picked: Mapping[str, int | None]
) -> dict[str, list[int]]:
    """Beside hub_id, hub_name is the terminal's own. Beside a plain id, it is that of the terminal's hub."""
    of_hub = {name for name, found in columns.items() if "hub" in words_of(headings[found[0]])}
    others = set() if "id" in of_hub else of_hub & {"name", "city", "state", "lat", "lon"} - picked.keys()
    return {name: found for name, found in columns.items() if name not in others}


def _with_places(
    headings: list[str], columns: dict[str, list[int]], picked: Mapping[str, int | None]
) -> dict[str, list[int]]:
    """A bare UF or IBGE code speaks of the end that it follows."""
    columns, used = dict(columns), {at for found in columns.values() for at in found}
    if len(towns := columns.get("destination_town", [])) > 1:  # each end has its own, under one heading
        columns = {"origin_town": towns[:1]} | columns | {"destination_town": towns[-1:]}
    for end in ENDS:
        for start in columns.get(end, ())[:1]:
            for at in takewhile(lambda at: at not in used, range(start + 1, len(headings))):
                if not (part := _part_of_place(headings[at])):
                    break
                if f"{end}_{part}" not in picked:
                    columns.setdefault(f"{end}_{part}", [at])
    return columns


def _part_of_place(heading: str) -> str | None:
    return next((part for part, column in _OF_PLACES.items() if rank(heading, column)), None)


def _over_types(head: list[list[str]], header: HeaderRow, fleet: Fleet) -> HeaderRow | None:
    """An origin, a destination, and a price under the name of each vehicle type."""
    if not set(ENDS) <= header.columns.keys() or "type" in header.columns:
        return None
    ends = {end: header.columns[end] for end in ENDS}
    others = {at: text for at, text in enumerate(head[header.row]) if [at] not in ends.values()}
    named = {at: types.pop() for at, text in others.items() if len(types := types_within(text, fleet)) == 1}
    words = {at: other_words(others[at], name) for at, name in named.items()}
    has_totals = totals_are_prices(head[header.row], has_price=[] in words.values())
    totals = {at: name for at, name in named.items() if has_totals and words[at] == ["total"]}
    named = {at: name for at, name in named.items() if not words[at] and name not in totals.values()} | totals
    repeated = tuple(at for at, name in named.items() if list(named.values()).count(name) > 1)
    spread = Spread({"type": named}, {at: others[at] for at in named}, header.row, repeated=repeated)
    places = {name: found for name, found in header.columns.items() if name in _OF_TOWNS}
    return HeaderRow(header.row, ends | places, "type", spread) if named else None


def _total_of_weights(head: list[list[str]], row: int) -> list[int]:
    """A pivot table with one measure names it above the header, and heads its column Total."""
    if not any(rank(text, DEMAND["weight_kg"]) for cells in head[:row] for text in cells):
        return []
    return [at for at, text in enumerate(head[row]) if fold(text) in ("total", "total geral", "grand total")]


def _matrix_header(
    head: list[list[str]], row: int, table: Table, directory: Directory, side: End | None
) -> HeaderRow | None:
    """A corner, then terminals. A list's row of data has a terminal where the corner would be."""
    cells = head[row]
    known = [at for at, text in enumerate(cells) if text and directory.knows(text)]
    if not known:
        return None
    if _has_no_side(head, row, known, directory):
        block = block_at(head, row, (), directory)._replace(below=[], last_row=row)
        across = other_end(side or "origin")
        spread = over_terminals(block, across, list(block.own), table is DEMAND)
        return HeaderRow(row, {}, across, spread, side_in_doubt=True)
    if (
        known[0] == 0
        and len(known) > 1
        and {len(below) for below in head[row + 1 :] if any(below)} == {len(cells) + 1}
    ):
        with_corner = [*head[:row], ["", *cells], *head[row + 1 :]]
        return _matrix_header(with_corner, row, table, directory, side)
    last_row = block_at(head, row, range(known[0]), directory).last_row
    labels = match_columns(head[last_row][: known[0]], table) or match_columns(cells[: known[0]], table)
    beside = {name: labels[name] for name in (*PERIODS, "type") if name in labels}
    others = [at for at in range(known[0]) if [at] not in beside.values()]
    if not others or set(ENDS) <= labels.keys():
        return None
    corner = max(reversed(others), key=lambda at: _likeness_to_side(head, last_row, at, directory))
    labelling = [at for at in others if _repeats_side(head, last_row, at, corner, directory)]
    amounts = (at for at in others if at > max([corner, *labelling]) and _has_numbers(head, last_row, at))
    first = next(amounts, known[0])
    block = block_at(head, row, range(first), directory)
    places = [at for at, text in block.own.items() if directory.knows(text) or not SAYS_TOTAL.search(text)]
    has_side = _likeness_to_side(head, last_row, corner, directory)[0] > 0
    if not _are_terminals({block.own[at] for at in places}, table, has_side, directory):
        return None
    down, is_sure = _side_named(head, row, corner, block)
    down = down if is_sure else side or down
    across = other_end(down)
    spread = over_terminals(block, across, places, table is DEMAND)
    columns = _with_places(head[block.last_row][:first], beside | {down: [corner]}, {})
    return HeaderRow(row, columns, across, spread, not is_sure)


def _repeats_side(head: list[list[str]], row: int, position: int, side: int, directory: Directory) -> bool:
    """Whether a column names the same terminals as the side, as codes do beside names."""
    pairs = [(cell(head, at, position), cell(head, at, side)) for at in range(row + 1, len(head))]
    return bool(rank(cell(head, row, position), TERMINALS["id"])) or name_the_same(pairs, directory)


def _side_named(head: list[list[str]], row: int, corner: int, block: Block) -> tuple[End, bool]:
    """The lowest text in the corner heads the side. Any other speaks of the columns."""
    texts = [cell(head, at, corner) for at in range(row - len(block.above), block.last_row + 1)]
    lowest = max(
        (at for at, text in enumerate(texts) if text and at >= len(block.above)), default=len(block.above)
    )
    return side_of(
        texts[lowest], {*texts[:lowest], *(text for band in block.above for text in band.values())}
    )


def _has_numbers(head: list[list[str]], row: int, position: int) -> bool:
    return any(is_number(cell(head, below, position)) for below in range(row + 1, len(head)))


def _are_terminals(names: set[str], table: Table, has_side: bool, directory: Directory) -> bool:
    """Whether these can head a matrix. One of distances or prices may have any number of other places."""
    others = [name for name in names if not directory.knows(name)]
    known = len(names) - len(others)
    if table is not DEMAND and has_side and (known >= 2 or not any(map(is_number, others))):
        return True
    return (known >= 2 and known >= len(others)) or (has_side and not others)


def _likeness_to_side(
    head: list[list[str]], row: int, position: int, directory: Directory
) -> tuple[int, int]:
    """How many terminals stand below a cell, and how many other words."""
    texts = [text for below in range(row + 1, len(head)) if (text := cell(head, below, position))]
    return sum(map(directory.knows, texts)), sum(not is_number(text) for text in texts)


def _has_no_side(head: list[list[str]], row: int, known: list[int], directory: Directory) -> bool:
    """Whether terminals head every column, and amounts stand below even the first."""
    filled = [at for at, text in enumerate(head[row]) if text]
    if len(known) < 2 or known[0] != filled[0] or 2 * len(known) <= len(filled):
        return False
    below = [cells for cells in head[row + 1 :] if any(cells)]
    before = any(any(cells[: filled[0]]) for cells in below)
    firsts = [cells[filled[0]] for cells in below if filled[0] < len(cells)]
    return bool(below) and not before and not all(map(directory.knows, firsts))
