"""A file or a workbook's sheet as cells of text.

Cells live in Arrow arrays and each distinct text is interpreted once, so millions of rows stay cheap.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from itertools import compress, islice
from pathlib import PurePath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hubnet_core.inputs.cells import clean, unguard
from hubnet_core.inputs.report import Question, Report, Severity, Spot, Unreadable, quoted
from hubnet_core.language import Message
from hubnet_core.network import Ints

Mask = NDArray[np.bool_]
Indices = NDArray[np.integer] | int

MAX_FILE_BYTES = 200 * 1024**2
MAX_CELLS = 50_000_000
MAX_COLUMNS = 16_384
"""As in Excel."""
EXACT = "\0"
"""Ends the text of a workbook's number cell, whose point is a decimal point whatever its neighbours hold."""

HEAD_ROWS = 100
_USUAL_COLUMNS = 256
_CELLS_AT_ONCE = 200_000
_EXCEL_ROWS = 1_048_576
"""Excel may save this many empty rows below a table."""


class Sheet(ABC):
    """Nothing is read until it is needed, so an unrelated file costs nothing. Reading raises Unreadable."""

    def __init__(self, file: str, tab: str = "") -> None:
        self.name = f"{file} [{tab}]" if tab else file
        self.stem = PurePath(file).stem
        self.tab = tab

    @cached_property
    def separator(self) -> str:
        """Between the cells of a text file; empty for a workbook."""
        return ""

    @property
    def hidden_rows(self) -> list[int]:
        """Those that a filter or the planner hid, counted from 0."""
        return []

    @abstractmethod
    def rows(self) -> Iterator[list[str]]:
        """Every row, empty and hidden ones included."""

    def blocks(self) -> Iterator[pa.ListArray]:
        """The same rows, many at a time."""
        # End to end, since keeping a list per row would keep the garbage collector busy.
        cells: list[str] = []
        offsets = [0]
        for row in self.rows():
            cells += row
            offsets.append(len(cells))
            if len(cells) + len(offsets) > _CELLS_AT_ONCE:
                yield pa.ListArray.from_arrays(offsets, pa.array(cells, pa.string()))
                cells, offsets = [], [0]
        yield pa.ListArray.from_arrays(offsets, pa.array(cells, pa.string()))

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, among which the header must be."""
        rows = map(self._unpadded, islice(self.rows(), HEAD_ROWS))
        return [[cell and self.text_of(cell) for cell in row] for row in rows]

    def _unpadded(self, row: list[str]) -> list[str]:
        """Excel may save thousands of empty cells after the last heading."""
        if len(row) <= _USUAL_COLUMNS:
            return row
        if "".join(row[MAX_COLUMNS:]).strip():
            message = Message(
                "It has more than {limit:,} columns. Check its separator and its line ends.",
                limit=MAX_COLUMNS,
            )
            raise Unreadable(Spot(self.name), message)
        return row[: max(compress(range(1, MAX_COLUMNS + 1), row), default=0)]

    def text_of(self, cell: str) -> str:
        text = clean(cell)
        if not self.separator:
            return text
        # ="001" is how some systems stop Excel from dropping the zeros.
        return text[2:-1] if text.startswith('="') and text.endswith('"') else unguard(text)


class BrokenSheet(Sheet):
    """Stands for a file that cannot be opened, which matters only if the file turns out to be needed."""

    def __init__(self, file: str, fault: Message) -> None:
        super().__init__(file)
        self.fault = fault

    def rows(self) -> Iterator[list[str]]:
        raise Unreadable(Spot(self.name), self.fault)


def too_many_rows(sheet: Sheet, limit: int) -> Unreadable:
    message = Message(
        "It has more than {limit:,} rows, the most for this table. Split or add up the data.", limit=limit
    )
    return Unreadable(Spot(sheet.name), message)


def too_many_cells(name: str) -> Unreadable:
    message = Message(
        "It spans more than {limit:,} cells. Delete the rows and columns that are not needed.",
        limit=MAX_CELLS,
    )
    return Unreadable(Spot(name), message)


def matches(texts: pa.Array, pattern: str) -> Mask:
    return np.asarray(pc.match_substring_regex(texts, pattern))


def column_letter(position: int) -> str:
    before, letter = divmod(position, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + letter)


def column_position(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


class Grid:
    """All of a sheet's cells, end to end, for rows of any length."""

    def __init__(self, sheet: Sheet, header_row: int, max_rows: int) -> None:
        self.sheet = sheet
        self.header_row = header_row
        self.headings = sheet.head[header_row]
        texts, lengths, used = zip(*self._chunks(max_rows), strict=True)
        self._texts = pa.concat_arrays([*texts, pa.array([""])])
        self.lengths = np.concatenate(lengths)
        """How many cells each row has, empty ones included."""
        self._starts = np.cumsum(self.lengths, dtype=np.int32) - self.lengths
        self.first_used, self.last_used = np.concatenate(used, axis=1)
        """Each row's first and last column that holds anything; -1 for an empty row."""
        self.extra_columns: set[int] = set()
        """Those that the schema lacks but that were read, such as a status or a unit."""

    def _chunks(self, max_rows: int) -> Iterator[tuple[pa.Array, NDArray[np.int32], NDArray[np.int32]]]:
        seen = filled = 0
        for block in self.sheet.blocks():
            texts, offsets = pc.utf8_trim_whitespace(block.flatten()), np.asarray(block.offsets)
            used = _used_columns(texts, offsets)
            seen, filled = seen + len(block), filled + int((used[0] >= 0).sum())
            # The slack is for titles and totals. The table's own rows are counted exactly later.
            if filled > max_rows + 2 * HEAD_ROWS or seen > max_rows + _EXCEL_ROWS:
                raise too_many_rows(self.sheet, max_rows)
            yield texts, np.diff(offsets), used

    def texts(self, rows: Indices, columns: Indices) -> pa.Array:
        """One text for each row and column, which are paired as numpy broadcasts them."""
        empty = len(self._texts) - 1
        return self._texts.take(np.where(columns < self.lengths[rows], self._starts[rows] + columns, empty))

    def is_empty(self, rows: Indices, columns: Indices) -> Mask:
        return np.asarray(pc.binary_length(self.texts(rows, columns))) == 0

    def whole_rows(self, rows: Ints) -> pa.ListArray:
        """A copy of each row's cells, up to its last filled one."""
        widths = self.last_used[rows] + 1
        offsets = np.append(0, np.cumsum(widths))
        columns = np.arange(offsets[-1]) - np.repeat(offsets[:-1], widths)
        return pa.ListArray.from_arrays(
            offsets.astype(np.int32), self.texts(np.repeat(rows, widths), columns)
        )

    def spot(self, row: int | None, column: int) -> Spot:
        heading = self.headings[column] if column < len(self.headings) else ""
        return Spot(
            self.sheet.name, None if row is None else row + 1, quoted(heading)[1:-1] or column_letter(column)
        )


def _used_columns(texts: pa.Array, offsets: NDArray[np.int32]) -> NDArray[np.int32]:
    filled = np.append(np.flatnonzero(np.asarray(pc.binary_length(texts))), len(texts))
    before = np.searchsorted(filled, offsets)
    ends = np.stack([filled[before[:-1]], filled[before[1:] - 1]]) - offsets[:-1]
    return np.where(np.diff(before) > 0, ends, -1).astype(np.int32)


class Cells:
    """The cells that feed one column of a table: each distinct text once, and a code for each cell."""

    def __init__(self, grid: Grid, rows: Indices, columns: Indices, texts: pa.Array | None = None) -> None:
        """`texts` stand in for what the grid holds in those cells."""
        self.grid = grid
        self.rows, self.columns = np.broadcast_arrays(rows, columns)
        encoded = (grid.texts(rows, columns) if texts is None else texts).dictionary_encode()
        self.codes: NDArray[np.int32] = np.asarray(encoded.indices)
        self.distinct: pa.Array = encoded.dictionary

    @classmethod
    def of_headings(cls, grid: Grid, columns: Indices, headings: Mapping[int, str]) -> "Cells":
        """The heading over each of the columns, which may stand in a merged cell beside it."""
        texts = pa.array([headings.get(at, "") for at in range(int(np.max(columns, initial=0)) + 1)])
        return cls(grid, grid.header_row, columns, texts.take(columns))

    def only(self, kept: Mask) -> "Cells":
        return Cells(self.grid, self.rows[kept], self.columns[kept], self.distinct.take(self.codes[kept]))

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def texts(self) -> list[str]:
        """The distinct texts, cleaned."""
        return [self.grid.sheet.text_of(text) for text in self.distinct.to_pylist()]

    def each(self) -> list[str]:
        return [self.texts[code] for code in self.codes]

    def where(self, test: Callable[[str], object]) -> Mask:
        """For each cell, whether its text passes."""
        return np.array([bool(test(text)) for text in self.texts], bool)[self.codes]

    def text(self, cell: int) -> str:
        return self.grid.sheet.text_of(self.distinct[self.codes[cell]].as_py())

    def spot(self, cell: int) -> Spot:
        return self.grid.spot(int(self.rows[cell]), int(self.columns[cell]))

    def flag(
        self,
        report: Report,
        faulty: Mask,
        describe: Callable[[str], Message],
        severity: Severity = "error",
        question: Question | None = None,
    ) -> None:
        """Report the faulty cells, describing each from its text."""
        cases = self._worth_showing(np.flatnonzero(faulty))
        report.add_alike(severity, cases, lambda cell: (self.spot(cell), describe(self.text(cell))), question)

    def _worth_showing(self, cells: Ints) -> Ints:
        """Each cell once (a matrix's heading feeds many rows), and each distinct text before any repeat."""
        _, once = np.unique(self.rows[cells].astype(np.int64) << 32 | self.columns[cells], return_index=True)
        cells = cells[once]
        _, firsts = np.unique(self.codes[cells], return_index=True)
        return np.concatenate([cells[np.sort(firsts)], np.delete(cells, firsts)])
