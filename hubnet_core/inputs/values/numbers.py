"""A table's number columns, each with its decimal mark decided from evidence, or asked about.

1.500 read as 1.5 still gives a plausible plan, so nothing here falls back on a default.
"""

from functools import cached_property

import numpy as np

from hubnet_core.inputs.files.sheets import Cells, Mask
from hubnet_core.inputs.options import DecimalMark, ReadOptions
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.schema import Column
from hubnet_core.inputs.spelling.numerals import Readings
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints

LARGEST, _MOST_COUNTED = 1e15, 999_999
_MANY_VALUES = 30
_ROWS_SAMPLED = 2_000


class NumberColumn:
    def __init__(self, listing: Listing, column: Column) -> None:
        self.column = column
        self.cells = listing.cells[column.name]
        self.readings = Readings.of(self.cells.distinct, column.units)
        self._unit = listing.stated[column.name].unit if column.name in listing.stated else 1.0

    def per_cell(self, per_text: Mask) -> Mask:
        return per_text[self.cells.codes]

    def in_own_unit(self, per_text: Floats) -> Floats:
        values, typed_unit = per_text[self.cells.codes], self.readings.unit[self.cells.codes]
        unit = np.where(np.isnan(typed_unit), self._unit, typed_unit)
        converted = (unit != 1) & (np.abs(values) < LARGEST)
        # Rounded, or 8.1 t would be 8100.000000000001 kg and three of them would overfill 24,300.
        values[converted] = np.round(values[converted] * unit[converted], 6)
        return values

    @cached_property
    def marks_shown(self) -> dict[DecimalMark, int]:
        """Each mark -> the number of cells that can only be read with it."""
        shown: dict[DecimalMark, Mask] = {
            "point": self.readings.shows_point,
            "comma": self.readings.shows_comma,
        }
        return {mark: int(self.per_cell(texts).sum()) for mark, texts in shown.items() if texts.any()}

    def read_with(self, mark: DecimalMark) -> Floats:
        return self.in_own_unit(self.readings.point if mark == "point" else self.readings.comma)


def read_numbers(listing: Listing, options: ReadOptions, report: Report) -> dict[str, Floats]:
    """By column, a value for each cell: NaN where it is empty or its fault has been reported."""
    kinds = {name: listing.table[name].kind for name in listing.cells}
    columns = [
        NumberColumn(listing, listing.table[name]) for name in kinds if kinds[name] in ("number", "degrees")
    ]
    values = {}
    for numbers in columns:
        if numbers.column.kind == "degrees":
            continue  # They only hint at the decimal mark here: see the module coordinates.
        readings = numbers.readings
        read = _read_amounts(numbers, _mark_of(numbers, columns, listing, options, report), report)
        unreadable = numbers.per_cell(np.isnan(readings.point) & np.isnan(readings.comma))
        values[numbers.column.name] = _checked(numbers, read, unreadable, report)
    return values


def _mark_of(
    numbers: NumberColumn, columns: list[NumberColumn], listing: Listing, options: ReadOptions, report: Report
) -> DecimalMark | None:
    has_two_way = numbers.readings.two_way.any()
    if has_two_way and options.decimal:
        return options.decimal
    shown = max(numbers.marks_shown, key=numbers.marks_shown.__getitem__, default=None)
    # One stray 12.5 among Brazilian numbers must not turn every 1.500 into 1.5 without a word.
    surprising = shown == "point" and listing.grid.sheet.separator == ";"
    if not has_two_way or (shown and not surprising):
        return shown or "point"
    cell = int(numbers.per_cell(numbers.readings.two_way).argmax())
    spot, text, code = numbers.cells.spot(cell), quoted(numbers.cells.text(cell)), numbers.cells.codes[cell]
    values = {"point": numbers.readings.point[code], "comma": numbers.readings.comma[code]}
    if mark := shown or _mark_hinted(numbers, columns, listing):
        message = Message(
            "{text} was read as {value:g}, going by the rest of the file.", text=text, value=values[mark]
        )
        report.warn(spot, message, "decimal")
        return mark
    message = Message(
        "{text} is {point:g} with a decimal point but {comma:g} with a decimal comma, and the file does "
        "not show which.",
        text=text,
        point=values["point"],
        comma=values["comma"],
    )
    report.error(spot, message, "decimal")
    return None


def _mark_hinted(numbers: NumberColumn, columns: list[NumberColumn], listing: Listing) -> DecimalMark | None:
    """From beyond the column's own values, as long as the hints agree."""
    hints = (_marks_elsewhere(columns, listing) | _marks_by_size(numbers)) or _marks_by_regularity(numbers)
    return hints.pop() if len(hints) == 1 else None


def _marks_elsewhere(columns: list[NumberColumn], listing: Listing) -> set[DecimalMark]:
    marks = {mark for numbers in columns for mark in numbers.marks_shown}
    rows = columns[0].cells.rows[:_ROWS_SAMPLED]
    for at in listing.unused:
        # An unknown column may hold codes such as 1.01, so only numbers with a comma in them count.
        other = Readings.of(Cells(listing.grid, rows, at).distinct, {})
        if np.all(other.blank | ~np.isnan(other.point) | ~np.isnan(other.comma)):
            shown: dict[DecimalMark, Mask] = {"point": other.shows_point, "comma": other.shows_comma}
            marks |= {mark for mark, texts in shown.items() if (texts & other.has_comma).any()}
    # Semicolons come with decimal commas. A point beside them is likelier pasted in, as coordinates are.
    return set() if marks == {"point"} and listing.grid.sheet.separator == ";" else marks


def _marks_by_size(numbers: NumberColumn) -> set[DecimalMark]:
    """The one mark that makes the column plausible: no road is 345,678 km, and no truck carries 12 kg."""
    low, high = numbers.column.plausible
    two_way = numbers.per_cell(numbers.readings.two_way)
    marks: tuple[DecimalMark, ...] = ("point", "comma")
    fitting = {mark for mark in marks if low <= np.abs(numbers.read_with(mark)[two_way]).max() <= high}
    return fitting if len(fitting) == 1 else set()


def _marks_by_regularity(numbers: NumberColumn) -> set[DecimalMark]:
    """A script's three decimals in every cell. Were they thousands, some of so many would be under 1,000."""
    readings = numbers.readings
    regular = np.all(readings.blank | (readings.two_way & ~readings.has_comma))
    many = np.count_nonzero(readings.two_way) >= _MANY_VALUES
    return {"point"} if regular and many and numbers.cells.grid.sheet.separator == "," else set()


def _read_amounts(numbers: NumberColumn, mark: DecimalMark | None, report: Report) -> Floats:
    if mark is None:
        return np.full(len(numbers.cells), np.nan)
    against = numbers.readings.shows_comma if mark == "point" else numbers.readings.shows_point
    numbers.cells.flag(
        report,
        numbers.per_cell(against),
        lambda text: Message(
            "{text} does not fit this column's decimal point. Write all its numbers the same way."
            if mark == "point"
            else "{text} does not fit this column's decimal comma. Write all its numbers the same way.",
            text=quoted(text),
        ),
    )
    return numbers.read_with(mark)


def _checked(numbers: NumberColumn, values: Floats, unreadable: Mask, report: Report) -> Floats:
    blank = numbers.per_cell(numbers.readings.blank)
    huge = np.abs(values) >= LARGEST
    negative = (values < 0) & ~huge
    flag = numbers.cells.flag
    flag(
        report,
        blank & numbers.column.required,
        lambda _: Message("The number is missing. Fill it in, or delete the row."),
    )
    flag(
        report,
        unreadable & ~blank,
        lambda text: Message("{text} is not a number. Correct it.", text=quoted(text)),
    )
    flag(
        report,
        huge,
        lambda text: Message("{text} is infinite or far too large. Correct it.", text=quoted(text)),
    )
    flag(
        report,
        negative,
        lambda text: Message("{text} is negative. It must be zero or more.", text=quoted(text)),
    )
    values[huge | negative] = np.nan
    return values


def read_counts(listing: Listing, column: str, usual: int, report: Report) -> Ints:
    """Of vehicles. `usual` where the column or the cell is missing, or its fault has been reported."""
    if (cells := listing.cells.get(column)) is None:
        return np.full(len(listing), usual, np.int64)
    readings = Readings.of(cells.distinct, {})
    counts = np.where(readings.blank, usual, readings.as_degrees)[cells.codes]
    whole = (counts >= 0) & (counts <= _MOST_COUNTED) & (counts == counts.round())
    cells.flag(
        report, ~whole, lambda text: Message("{text} is not a whole number. Correct it.", text=quoted(text))
    )
    return np.where(whole, counts, usual).astype(np.int64)
