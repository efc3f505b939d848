"""The unit and the period of a table's numbers, from wherever the file states them."""

import re
from typing import NamedTuple

import numpy as np

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.columns.headers import AMOUNT, HeaderRow
from hubnet_core.inputs.files.sheets import Cells, Grid
from hubnet_core.inputs.headings import period_in, rank, unit_in, words_of
from hubnet_core.inputs.options import Period, ReadOptions
from hubnet_core.inputs.report import Report, Spot, quoted
from hubnet_core.inputs.schema import TONNE, Column, Table
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints

_TONNES = re.compile(r"(?i)[(\[]t[)\]]|\b(toneladas?|tonnes?|tons?)\b|(\b(em|in|en)|:) t\b")
_KILOGRAMS = re.compile(r"(?i)\b(kgs?|quilos)\b")
_NOT_KM = re.compile(r"(?i)\b(metros|met(er|re)s|milhas|miles)\b|\(m\)")
_HOURS = re.compile(r"(?i)\b(em|in|en|prazos?|sla) (horas|hours)\b|\((h|horas|hours)\)")
_UNIT_WORDS = frozenset({"unidade", "unidad", "unid", "und", "un", "um", "u", "uom", "umb", "unit", "medida"})
_NOT_A_SUM_OF_WEIGHTS = re.compile(
    r"(?i)^(soma|sum|contagem|count|m[eé]dia|average|m[aá]x|m[ií]n)\.? (de|of) "
)


class Stated(NamedTuple):
    """What a file says about one column of numbers."""

    unit: float | Floats
    """What turns its values into the schema's unit: for all, or for each cell."""
    has_unit: bool
    period: Period | None
    heading: str


def stated(
    grid: Grid, table: Table, header: HeaderRow, cells: Cells, column: Column, below: dict[int, str]
) -> Stated:
    """From the row of units `below` the header, the headings, or a matrix's corner."""
    if header.spread and column is AMOUNT[table]:
        corner = _corner(grid, header, column)
        captions = {at: f"{corner} {text}".strip() for at, text in header.spread.captions.items()}
    elif header.spread:
        top = grid.sheet.head[max(header.row - 1, 0) : header.last_row + 1]
        captions = {
            at: " ".join(
                text
                for row in top
                for text in row[at : at + 1]
                if rank(text, column) or unit_in(text, column)
            )
            for at in header.spread.volumes.values()
        }
    else:
        at = header.positions[column.name]
        captions = {at: f"{grid.headings[at]} {below.get(at, '')}".strip()}
    units = {at: unit_in(text, column) for at, text in captions.items()}
    heading = next(iter(captions.values()))
    titles = [text for row in grid.sheet.head[: header.row] for text in row if text and rank(text, column)]
    heading = next((text for text in (heading, *titles) if period_in(text)), heading)
    unit: float | Floats = next(iter(units.values())) or np.nan
    if len(set(units.values())) > 1:
        by_position = np.full(max(units) + 1, np.nan)
        by_position[list(units)] = [each or np.nan for each in units.values()]
        unit = by_position[np.minimum(cells.columns, max(units))]
    return Stated(unit, any(units.values()), period_in(heading), heading)


def _corner(grid: Grid, header: HeaderRow, column: Column) -> str:
    """The texts before the first amount that speak of it: above it, in the corner, or beside its rows."""
    first, head = header.amounts[0], grid.sheet.head
    own = [text for row in head[header.row : header.last_row + 1] for text in row[:first] if header.is_matrix]
    above = [text for row in head[: header.row] for text in row[:first] if text and rank(text, column)]
    labels = set(range(first)) - header.used
    in_rows = {
        row[at]: fit
        for row in head[header.last_row + 1 :]
        for at in labels
        if at < len(row) and (fit := rank(row[at], column))
    }
    return " ".join(filter(None, [*above[-1:], *own, min(in_rows, key=in_rows.__getitem__, default="")]))


def completed(
    said: Stated,
    grid: Grid,
    header: HeaderRow,
    cells: Cells,
    column: Column,
    options: ReadOptions,
    report: Report,
) -> Stated:
    """With a column of units laid over it, and the planner's answer or the title where it has none."""
    unit = said.unit
    if column.name == "weight_kg" and options.weight_unit:
        unit = TONNE if options.weight_unit == "t" else 1.0
    if (by_row := _column_of_units(grid, header, cells.rows, column, report)) is not None:
        unit = np.where(np.isnan(by_row), unit, by_row)
    if not np.isnan(unit).any():
        return said._replace(unit=unit, has_unit=True)
    if column.name == "weight_kg" and options.tonnes:
        otherwise: float | None = TONNE
    else:
        otherwise = _unit_in_title(grid, column, report)
    unit = np.nan_to_num(unit, nan=otherwise or 1.0)
    return said._replace(unit=unit, has_unit=said.has_unit or by_row is not None or otherwise is not None)


def _column_of_units(
    grid: Grid, header: HeaderRow, rows: Ints, column: Column, report: Report
) -> Floats | None:
    """NaN for an empty cell. "Unidade" also means a branch, so its cells decide."""
    if "reais" in column.units:
        return None
    known = {**column.units, **({"to": TONNE} if "kg" in column.units else {})}
    for at, heading in enumerate(grid.headings):
        words = set(words_of(heading))
        if (
            not words & _UNIT_WORDS
            or words & {"origem", "destino", "emissora", "receptora"}
            or at in header.used
        ):
            continue
        cells = Cells(grid, rows, at)
        units = np.array([known.get(fold(text), np.nan) for text in cells.texts])[cells.codes]
        filled = cells.where(bool)
        if 2 * np.count_nonzero(~np.isnan(units)) >= filled.sum() > 0:
            cells.flag(
                report,
                filled & np.isnan(units),
                lambda text: Message(
                    "{text} is not a unit of this table. Convert the row.", text=quoted(text)
                ),
            )
            grid.extra_columns.add(at)
            return units
    return None


def _unit_in_title(grid: Grid, column: Column, report: Report) -> float | None:
    titles = {row + 1: " ".join(cells) for row, cells in enumerate(grid.sheet.head[: grid.header_row])}
    names = {None: fold(f"{grid.sheet.stem} {grid.sheet.tab}")}
    for row, title in (titles | names).items():
        if column.name == "weight_kg" and _TONNES.search(title) and not _KILOGRAMS.search(title):
            message = Message(
                "The weights were read as tonnes, because of this title. "
                "If they are kg, put (kg) in the heading."
            )
            report.warn(Spot(grid.sheet.name, row), message)
            return TONNE
        if column.name == "km" and (found := _NOT_KM.search(title)):
            message = Message(
                "The distances were converted to km, because this title says {unit}.", unit=quoted(found[0])
            )
            report.warn(Spot(grid.sheet.name, row), message)
            return unit_in(found[0], column)
        if column.name == "max_days" and _HOURS.search(title):
            report.warn(
                Spot(grid.sheet.name, row), Message("The promises were read as hours, because of this title.")
            )
            return column.units["h"]
    return None


def check_measure(grid: Grid, header: HeaderRow, column: Column, report: Report) -> None:
    """A pivot table names what it adds up in its corner, and that may be no weight at all."""
    rows = grid.sheet.head[: header.last_row + 1]
    measures = [
        (row, text) for row, cells in enumerate(rows) for text in cells if _NOT_A_SUM_OF_WEIGHTS.match(text)
    ]
    if measures and not any(rank(text, column) for _, text in measures):
        row, text = measures[0]
        message = Message(
            "The amounts were read as weights, though the table says {text}.", text=quoted(text)
        )
        report.warn(Spot(grid.sheet.name, row + 1), message)
