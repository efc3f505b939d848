"""Any layout of a table, as one list of cells per column of the schema."""

import re
from dataclasses import dataclass

import numpy as np

from hubnet_core.inputs.directory import Directory
from hubnet_core.inputs.headers import AMOUNT, TOTAL, HeaderRow, find_header
from hubnet_core.inputs.headings import unit_in
from hubnet_core.inputs.numerals import Readings
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Header, Report, Spot, Unreadable, quoted
from hubnet_core.inputs.schema import TONNE, Table
from hubnet_core.inputs.sheets import Cells, Grid, Mask, Sheet, column_letter, matches, too_many_rows
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints

_NOTE = (
    r"(?i)^((sub|grand)[ -]?)?(total|totais)\b|\btotal$|^```|^# "
    r"|^(gerado|emitido|exportado|impresso|generated|exported|printed) |^(fonte|source|obs|nota|note)s?\.?:"
)
_TONNES_IN_TITLE = re.compile(r"(?i)\(t\)|\b(toneladas|tonnes|tons)\b")
_KEYS = ("origin", "destination", "id", "type")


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
    total_rows: list[int]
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
    positions = {name: found[0] for name, found in header.columns.items()}
    grid = Grid(sheet, header.row, table.max_rows)
    has_units_row = _has_units_row(grid, table, positions, header.spread)
    rows = np.flatnonzero(grid.first_used >= 0)
    rows = rows[rows > header.row + has_units_row]
    _check_overflow(grid, rows, report)
    left_out = _totals_and_notes(grid, rows, positions, directory)
    left_out[-1:] |= _ends_in_bare_total(grid, rows, positions)
    report.add_alike(
        "warning",
        rows[left_out],
        lambda row: (
            Spot(sheet.name, row + 1),
            Message("This row was left out, as a total, a note or a repeated header."),
        ),
    )
    if np.count_nonzero(~left_out) > table.max_rows:
        raise too_many_rows(sheet, table.max_rows)
    cells = _cells(grid, table, header, positions, rows[~left_out])
    units = _units(grid, table, header, cells, has_units_row, options)
    return Listing(
        table,
        grid,
        cells,
        units,
        _unused_columns(grid, header, report),
        rows[left_out].tolist(),
        header.across is None,
    )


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
            "No column was recognised as {name} among {headings}. Give one the heading {name} or {alias}.",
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


def _has_units_row(grid: Grid, table: Table, positions: dict[str, int], spread: tuple[int, ...]) -> bool:
    """Whether the row below the header holds only units, such as kg."""
    below = dict(enumerate(next(iter(grid.sheet.head[grid.header_row + 1 :]), [])))
    numbers = [at for name, at in positions.items() if table[name].kind in ("number", "degrees")]
    units = [below.get(at, "") for at in (*numbers, *spread)]
    no_keys = not any(below.get(at, "").strip("-") for name, at in positions.items() if name in _KEYS)
    return no_keys and any(units) and not any(re.search(r"(?<![mM])\d", text) for text in units)


def _check_overflow(grid: Grid, rows: Ints, report: Report) -> None:
    """A separator inside a value shifts the cells after it: 12,5 kg would be read as 12."""
    width = int(grid.last_used[grid.header_row]) + 1
    beyond = rows[grid.last_used[rows] >= width]
    if grid.sheet.separator == ",":
        message = Message(
            "This row has more cells than the header. "
            "Put quotes around values that hold a comma, or save with semicolons."
        )
        report.add_alike("error", beyond, lambda row: (Spot(grid.sheet.name, row + 1), message))
    elif len(beyond):
        spot = grid.spot(int(beyond[0]), int(grid.last_used[beyond[0]]))
        report.warn(spot, Message("Cells under no heading were not used."))


def _totals_and_notes(grid: Grid, rows: Ints, positions: dict[str, int], directory: Directory) -> Mask:
    """A row that names its terminals is never one: a customer may well be called Total."""
    keys = [Cells(grid, rows, at) for name, at in positions.items() if name in _KEYS]
    lead = grid.first_used[rows]
    says_total = np.zeros(len(rows), bool)
    is_note = matches(grid.texts(rows, lead), _NOTE)
    repeats_header = np.ones(len(rows), bool)
    for key in keys:
        unknown = ~key.where(directory.knows)
        says_total |= unknown & matches(key.distinct, TOTAL)[key.codes]
        is_note &= unknown & ((key.columns == lead) | ~key.where(bool))
        repeats_header &= unknown
    for at in positions.values():
        suspects = np.flatnonzero(repeats_header)
        repeats_header[suspects] = Cells(grid, rows[suspects], at).where(grid.headings[at].__eq__)
    if len(keys) == 1:
        is_note &= lead == grid.last_used[rows]
    if "hub" in positions:
        says_total &= ~Cells(grid, rows, positions["hub"]).where(str.isalpha)
    return says_total | is_note | repeats_header


def _ends_in_bare_total(grid: Grid, rows: Ints, positions: dict[str, int]) -> bool:
    """Whether the last row holds only the sum of the weights above it, with no label."""
    if "weight_kg" not in positions or len(rows) < 3:
        return False
    if any(Cells(grid, rows[-1:], positions[end]).text(0) for end in ("origin", "destination")):
        return False
    weights = Cells(grid, rows, positions["weight_kg"])
    readings = Readings.of(weights.distinct, {})
    both = (readings.point[weights.codes], readings.comma[weights.codes])
    return any(np.isclose(values[:-1].sum(), values[-1], rtol=1e-4) for values in both)


def _cells(
    grid: Grid, table: Table, header: HeaderRow, positions: dict[str, int], rows: Ints
) -> dict[str, Cells]:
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
    grid: Grid,
    table: Table,
    header: HeaderRow,
    cells: dict[str, Cells],
    has_units_row: bool,
    options: ReadOptions,
) -> dict[str, float | Floats]:
    """From the row of units, the heading, a matrix's corner, or for weights the title above the table."""
    head = grid.sheet.head
    title = " ".join(text for row in head[: header.row] for text in row)
    below = dict(enumerate(head[header.row + 1])) if has_units_row else {}

    def unit(name: str, at: int) -> float:
        in_matrix = header.across in ("origin", "destination")
        heading = " ".join(grid.headings[: header.spread[0]]) if in_matrix else grid.headings[at]
        in_tonnes = name == "weight_kg" and (options.tonnes or _TONNES_IN_TITLE.search(title))
        named = unit_in(below.get(at, ""), table[name]) or unit_in(heading, table[name])
        return named or (TONNE if in_tonnes else 1.0)

    units: dict[str, float | Floats] = {
        name: unit(name, found[0]) for name, found in header.columns.items() if table[name].kind == "number"
    }
    if header.across:
        name = AMOUNT[table].name
        by_position = np.ones(len(grid.headings))
        by_position[list(header.spread)] = [unit(name, at) for at in header.spread]
        units[name] = by_position[cells[name].columns]
    return units


def _unused_columns(grid: Grid, header: HeaderRow, report: Report) -> list[int]:
    used = {*header.spread, *(found[0] for found in header.columns.values())}
    unused = [at for at, heading in enumerate(grid.headings) if heading and at not in used]
    if unused:
        message = Message(
            "These columns were not used: {headings}.", headings=_listed([grid.headings[at] for at in unused])
        )
        report.warn(Spot(grid.sheet.name), message)
    return unused
