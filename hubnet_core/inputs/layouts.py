"""Any layout of a table, as one list of cells per column of the schema."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from hubnet_core.inputs.body import Body, find_body
from hubnet_core.inputs.directory import Directory
from hubnet_core.inputs.headers import AMOUNT, HeaderRow, find_header
from hubnet_core.inputs.headings import unit_in
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Header, Report, Spot, Unreadable, quoted
from hubnet_core.inputs.schema import TONNE, Table
from hubnet_core.inputs.sheets import Cells, Grid, Sheet, column_letter, matches
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints

_TONNES_IN_TITLE = re.compile(r"(?i)\(t\)|\b(toneladas|tonnes|tons)\b")


@dataclass
class Listing:
    table: Table
    grid: Grid
    cells: dict[str, Cells]
    """By column, all equally long."""
    units: dict[str, float | Floats]
    """By number column: what turns its values into the schema's unit."""
    unused: list[int]
    """The positions of the columns that the schema does not know."""
    total_rows: Ints
    """The rows left out as totals or notes."""
    is_list: bool
    """False for a matrix or a column per month, where 0 stands for nothing."""

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))


def read_listing(
    sheet: Sheet, table: Table, directory: Directory, options: ReadOptions, report: Report
) -> Listing | None:
    """None when its columns are not clear, with the reason in the report."""
    if not any(map(any, sheet.head)):
        raise Unreadable(Spot(sheet.name), Message("It is empty. Fill it in, or leave it out."))
    header = find_header(sheet.head, table, options.columns.get(table.name, {}), directory)
    if not _is_complete(sheet, table, header, report):
        return None
    grid = Grid(sheet, header.row, table.max_rows)
    body = find_body(grid, table, header, directory, report)
    cells = _cells(grid, table, header, body.rows)
    units = _units(grid, table, header, body, options, report)
    if header.across:
        amount = AMOUNT[table].name
        units[amount] = np.asarray(units[amount])[cells[amount].columns]
    unused = _unused_columns(grid, header, report)
    return Listing(table, grid, cells, units, unused, body.total_rows, header.across is None)


def _is_complete(sheet: Sheet, table: Table, header: HeaderRow, report: Report) -> bool:
    headings = tuple(text or column_letter(at) for at, text in enumerate(sheet.head[header.row]))
    clear = {name: found[0] for name, found in header.columns.items() if len(found) == 1}
    unclear = [name for name in header.columns if name not in clear]
    missing = header.missing(table)
    if header.across in (None, "month"):
        report.headers[table.name] = Header(headings, clear, (*missing, *unclear))
    spot = Spot(sheet.name, header.row + 1)
    for name in missing:
        message = Message(
            "No column was recognised as {title} among {headings}. Give one the heading {name} or {alias}.",
            title=table[name].title,
            name=name,
            alias=table[name].aliases[0],
            headings=_listed(headings),
        )
        report.error(spot, message)
    for name in unclear:
        rivals = _listed([headings[at] for at in header.columns[name]])
        report.error(
            spot,
            Message("Several columns could be {name}: {headings}. Keep one.", name=name, headings=rivals),
        )
    return not missing and not unclear


def _listed(headings: list[str] | tuple[str, ...]) -> str:
    most = 12
    return ", ".join([*map(quoted, headings[:most]), *("…" if len(headings) > most else "")])


def _cells(grid: Grid, table: Table, header: HeaderRow, rows: Ints) -> dict[str, Cells]:
    positions = header.positions
    if header.across is None:
        return {name: Cells(grid, rows, at) for name, at in positions.items()}
    columns = np.tile(np.array(header.spread, np.int32), len(rows))
    rows = np.repeat(rows.astype(np.int32), len(header.spread))
    filled = ~matches(grid.texts(rows, columns), r"^[-–—]?$")
    rows, columns = rows[filled], columns[filled]
    cells = {name: Cells(grid, rows, at) for name, at in positions.items()}
    return cells | {
        header.across: Cells(grid, header.row, columns),
        AMOUNT[table].name: Cells(grid, rows, columns),
    }


def _units(
    grid: Grid, table: Table, header: HeaderRow, body: Body, options: ReadOptions, report: Report
) -> dict[str, float | Floats]:
    """From the row of units, the heading or a matrix's corner. Spread amounts get one for each position."""

    @cache
    def unstated(name: str) -> float:
        return TONNE if name == "weight_kg" and (options.tonnes or _title_says_tonnes(grid, report)) else 1.0

    def unit(name: str, at: int) -> float:
        in_matrix = header.across in ("origin", "destination")
        heading = " ".join(grid.headings[: header.spread[0]]) if in_matrix else grid.headings[at]
        return unit_in(body.units.get(at, ""), table[name]) or unit_in(heading, table[name]) or unstated(name)

    units: dict[str, float | Floats] = {
        name: unit(name, at) for name, at in header.positions.items() if table[name].kind == "number"
    }
    if header.across:
        by_position = units[AMOUNT[table].name] = np.ones(len(grid.headings))
        by_position[list(header.spread)] = [unit(AMOUNT[table].name, at) for at in header.spread]
    return units


def _title_says_tonnes(grid: Grid, report: Report) -> bool:
    for row, cells in enumerate(grid.sheet.head[: grid.header_row]):
        if _TONNES_IN_TITLE.search(" ".join(cells)):
            message = Message(
                "The weights were read as tonnes, because of this title. "
                "If they are kg, put (kg) in the heading."
            )
            report.warn(Spot(grid.sheet.name, row + 1), message)
            return True
    return False


def _unused_columns(grid: Grid, header: HeaderRow, report: Report) -> list[int]:
    used = {*header.spread, *header.positions.values()}
    unused = [at for at, heading in enumerate(grid.headings) if heading and at not in used]
    if unused:
        message = Message(
            "These columns were not used: {headings}.", headings=_listed([grid.headings[at] for at in unused])
        )
        report.warn(Spot(grid.sheet.name), message)
    return unused
