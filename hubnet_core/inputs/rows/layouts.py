"""Any layout of a table, as one list of cells per column of the schema."""

from dataclasses import dataclass, field, replace

import numpy as np

from hubnet_core.inputs.columns.corners import End, other_end
from hubnet_core.inputs.columns.header_checks import check_header, check_unused
from hubnet_core.inputs.columns.headers import AMOUNT, HeaderRow, find_header
from hubnet_core.inputs.files.sheets import MAX_COLUMNS, Cells, Grid, Mask, Sheet, matches
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot, Unreadable
from hubnet_core.inputs.rows import documents, units
from hubnet_core.inputs.rows.body import Body, Omission, find_body, hidden_rows
from hubnet_core.inputs.rows.labels import find_labels
from hubnet_core.inputs.rows.shifts import shifted_rows
from hubnet_core.inputs.schema import DEMAND, ROUTING, Table
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.tally import LeftOut, Tally
from hubnet_core.language import Message
from hubnet_core.network import Fleet, Ints


@dataclass
class Listing:
    table: Table
    grid: Grid
    header: HeaderRow
    cells: dict[str, Cells]
    """By column, all equally long."""
    stated: dict[str, units.Stated]
    """By number column."""
    total_rows: Ints
    """The rows left out as totals or notes."""
    omitted: list[tuple[Omission, "Listing"]] = field(default_factory=list)
    """Rows of freight that do not count, each kind with a listing of its own to be weighed."""

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))

    @property
    def is_list(self) -> bool:
        """False for a matrix or a column per month, where 0 stands for nothing."""
        return self.header.across is None

    @property
    def unused(self) -> list[int]:
        """The positions of the columns that the schema does not know."""
        used = self.header.used
        return [at for at, heading in enumerate(self.grid.headings) if heading and at not in used]

    def count_out(self, dropped: Mask, reason: Message, report: Report) -> None:
        """The rows of the sheet that have no other entries than these count as left out."""
        if not dropped.any():
            return
        rows = self.cells[AMOUNT[self.table].name if self.table in AMOUNT else "destination"].rows
        count_out(
            self.grid, self.table, Omission(np.setdiff1d(rows[dropped], rows[~dropped]), reason), report
        )

    def without(self, dropped: Mask, reason: Message, report: Report) -> "Listing":
        """Less some entries, which are counted out."""
        if not dropped.any():
            return self
        self.count_out(dropped, reason, report)
        stated = {
            name: said._replace(unit=np.asarray(said.unit)[~dropped]) if np.ndim(said.unit) else said
            for name, said in self.stated.items()
        }
        return replace(
            self, cells={name: cells.only(~dropped) for name, cells in self.cells.items()}, stated=stated
        )


def count_out(grid: Grid, table: Table, omission: Omission, report: Report, kg: float | None = None) -> None:
    """Move rows in the table's tally, from those read to those left out."""
    if len(rows := omission.rows):
        tally = report.tallies[table.name]
        tally.rows -= len(rows)
        tally.left_out.append(LeftOut(grid.sheet.name, omission.reason, rows + 1, grid.whole_rows(rows), kg))


def read_listing(
    sheet: Sheet,
    table: Table,
    directory: Directory,
    options: ReadOptions,
    report: Report,
    fleet: Fleet | None = None,
) -> Listing | None:
    """None when its columns are not clear, with the reason in the report. `fleet` is for the rates."""
    if not any(map(any, sheet.head)):
        raise Unreadable(Spot(sheet.name), Message("It is empty. Fill it in, or leave it out."))
    side = options.matrix_side if table is DEMAND else None
    header = find_header(sheet.head, table, options.columns.get(table.name, {}), directory, side, fleet)
    if not check_header(sheet, table, header, report):
        return None
    grid = Grid(sheet, header.row, table.max_rows)
    body = find_body(grid, table, header, directory, report)
    report.tallies.setdefault(table.name, Tally()).rows += len(body.rows) + len(body.total_rows)
    labels = find_labels(grid, header, body, options, report) if table in (*AMOUNT, ROUTING) else None
    totals = np.union1d(body.total_rows, labels.group_rows) if labels else body.total_rows
    count_out(grid, table, Omission(totals, Message("a total, a note or a repeated header")), report)
    sources = labels.sources if labels else {}
    rows = _less(body.rows, totals)
    shifted = shifted_rows(grid, header, rows, report)
    if table in AMOUNT and len(shifted) < len(rows):
        rows = _less(rows, shifted)  # Their values would only be reported again, one by one.
    omissions = [labels.unlabelled] if labels else []
    omissions += _omissions(
        grid, table, header, _less(rows, *(each.rows for each in omissions)), options, report
    )
    rows = _less(rows, *(each.rows for each in omissions))
    layout = _Layout(grid, table, header, body, sources, options)
    listing = layout.listing(rows, report)
    for omission in omissions:
        if table is DEMAND and len(omission.rows):
            listing.omitted.append((omission, layout.listing(omission.rows, Report())))
        else:
            count_out(grid, table, omission, report)
    if table is DEMAND:
        documents.check_repeats(grid, header, rows, report)
        if header.across:
            units.check_measure(grid, header, AMOUNT[table], report)
    check_unused(grid, table, header, rows, report)
    return listing


def _less(rows: Ints, *others: Ints) -> Ints:
    for other in others:
        rows = rows[~np.isin(rows, other)] if len(other) else rows
    return rows


def _omissions(
    grid: Grid, table: Table, header: HeaderRow, rows: Ints, options: ReadOptions, report: Report
) -> list[Omission]:
    found = [hidden_rows(grid, rows, options, report)]
    if table is DEMAND:
        found += documents.void_documents(grid, header, _less(rows, found[0].rows), options, report)
        found += documents.other_measures(grid, header, _less(rows, *(each.rows for each in found)), report)
    return found


@dataclass(frozen=True)
class _Layout:
    """Where the values of any of a sheet's rows stand."""

    grid: Grid
    table: Table
    header: HeaderRow
    body: Body
    sources: dict[int, Ints]
    """As in `Labels.sources`."""
    options: ReadOptions

    def listing(self, rows: Ints, report: Report) -> Listing:
        grid, header = self.grid, self.header
        cells, stated = self._spread_cells(rows) if header.spread else self._side_cells(rows), {}
        for name in cells:
            if (column := self.table[name]).kind in ("number", "days"):
                said = units.stated(grid, self.table, header, cells[name], column, self.body.units)
                stated[name] = units.completed(said, grid, header, cells[name], column, self.options, report)
        return Listing(self.table, grid, header, cells, stated, self.body.total_rows)

    def _side_cells(self, rows: Ints) -> dict[str, Cells]:
        positions = self.header.positions
        sources = {
            name: self.sources[at][rows] if at in self.sources else rows for name, at in positions.items()
        }
        for name, at in positions.items():
            end, _, part = name.partition("_")
            if part in ("state", "ibge") and positions.get(end) in self.sources:  # carried down with its town
                sources[name] = np.where(self.grid.is_empty(rows, at), sources[end], rows)
        return {name: Cells(self.grid, sources[name], at) for name, at in positions.items()}

    def _spread_cells(self, rows: Ints) -> dict[str, Cells]:
        grid, header, spread = self.grid, self.header, self.header.spread
        assert spread is not None
        columns = np.tile(np.array(header.amounts, np.int32), len(rows))
        rows = np.repeat(rows.astype(np.int32), len(header.amounts))
        filled = ~matches(grid.texts(rows, columns), r"^[-–—]?$")
        rows, columns = rows[filled], columns[filled]
        cells = self._side_cells(rows) | {AMOUNT[self.table].name: Cells(grid, rows, columns)}
        cells |= {name: Cells.of_headings(grid, columns, band) for name, band in spread.labels.items()}
        if spread.volumes:
            beside = np.full(max(header.amounts) + 1, MAX_COLUMNS)
            beside[list(spread.volumes)] = list(spread.volumes.values())
            cells["volume_m3"] = Cells(grid, rows, beside[columns])
        if header.lacks_side:
            across: End = "origin" if header.across == "origin" else "destination"
            cells[other_end(across)] = Cells.of_headings(grid, self._own_columns(rows), spread.labels[across])
        return cells

    def _own_columns(self, rows: Ints) -> Ints:
        """In a matrix with no labels down its side, the column whose heading names each row."""
        amounts, body = np.array(self.header.amounts), self.body.rows
        if len(body) != len(amounts) or body[-1] - body[0] >= len(body):
            message = Message(
                "This matrix has no names down its side, and not one row for each column. "
                "Add a first column with the terminal of each row."
            )
            raise Unreadable(Spot(self.grid.sheet.name, self.header.row + 1), message)
        return amounts[rows - body[0]]
