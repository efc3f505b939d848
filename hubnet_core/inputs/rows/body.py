"""Which rows below a header hold data, and which are units, totals, notes or hidden."""

import re
from typing import NamedTuple

import numpy as np

from hubnet_core.inputs.columns.headers import AMOUNT, ENDS, HeaderRow
from hubnet_core.inputs.files.sheets import Cells, Grid, Mask, matches, too_many_rows
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot, quoted
from hubnet_core.inputs.schema import Table
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.numerals import Readings
from hubnet_core.language import Message
from hubnet_core.network import Ints

TOTAL = r"(?i)^((sub|grand)[ -]?)?(total|totais|totals|soma|sum|resultado)( geral| general| global)?[ :.]*$"
_SUBTOTAL = r"(?i)^((sub|grand)[ -]?)?(total|totais)\b|\b(total|resultado)$|^\*+$"
_CUT_SHORT = r"(?i)exported data (exceeded|limited)|dados exportados (exced|ultrapass|limitad)"
_NOTE = (
    rf"{_SUBTOTAL}|{_CUT_SHORT}|^```|^# |^[-=_+:| ]{{3,}}$"
    r"|^(gerado|emitido|exportado|impresso|generated|exported|printed) |^(fonte|source|obs|nota|note)s?\.?:"
    r"|^(filtros aplicados|applied filters|nenhum filtro|no filters|completion time|fim d[oa] )"
    r"|^(p[aá]g(ina|\.)|page):? \d|^(usu[aá]rio|registros|qtde?\.? (de )?registros):"
    r"|^\(?[\d.,]+ (rows?|linhas?|registros?|records?)\b"
)


class Omission(NamedTuple):
    rows: Ints
    reason: Message
    is_freight: bool = True


class Body(NamedTuple):
    rows: Ints
    total_rows: Ints
    """Those left out as totals, notes or repeated headers."""
    units: dict[int, str]
    """The row of units by position, where there is one."""


def find_body(grid: Grid, table: Table, header: HeaderRow, directory: Directory, report: Report) -> Body:
    units = _units_row(grid, table, header)
    rows = np.flatnonzero(grid.first_used >= 0)
    rows = rows[rows > header.last_row + bool(units)]
    left_out = _totals_and_notes(grid, rows, table, header, directory)
    left_out[np.flatnonzero(~left_out)[-1:]] = _ends_in_bare_total(grid, rows[~left_out], header)
    _report_notes(grid, rows[left_out], report)
    if np.count_nonzero(~left_out) > table.max_rows:
        raise too_many_rows(grid.sheet, table.max_rows)
    return Body(rows[~left_out], rows[left_out], units)


def _keys(positions: dict[str, int]) -> list[int]:
    """The columns that say what a row is about: its terminals, or else its code or its vehicle type."""
    ends = [at for name, at in positions.items() if name in ENDS]
    return ends or [at for name, at in positions.items() if name in ("id", "type")]


def hidden_rows(grid: Grid, rows: Ints, options: ReadOptions, report: Report) -> Omission:
    """They count unless the planner says otherwise, since a filter is often left on by accident."""
    hidden = rows[np.isin(rows, grid.sheet.hidden_rows)]
    if len(hidden):
        message = Message(
            "{count:hidden or filtered row was|hidden or filtered rows were} left out."
            if options.hidden_rows == "skip"
            else "{count:hidden or filtered row was|hidden or filtered rows were} counted, though out of "
            "sight in Excel.",
            count=len(hidden),
        )
        report.warn(Spot(grid.sheet.name, int(hidden[0]) + 1), message, "hidden_rows")
    return Omission(hidden if options.hidden_rows == "skip" else hidden[:0], Message("hidden"))


def _report_notes(grid: Grid, rows: Ints, report: Report) -> None:
    if not len(rows):
        return
    leads = Cells(grid, rows, grid.first_used[rows])
    message = Message(
        "{count:row was|rows were} left out as totals, notes or repeated headers, starting with {text}.",
        count=len(rows),
        text=quoted(leads.text(0)),
    )
    report.note(Spot(grid.sheet.name, int(rows[0]) + 1), message)
    for row in rows[matches(leads.distinct, _CUT_SHORT)[leads.codes]][:1].tolist():
        message = Message("The file says that the export was cut short. Export it again, in smaller parts.")
        report.warn(Spot(grid.sheet.name, row + 1), message)


def _units_row(grid: Grid, table: Table, header: HeaderRow) -> dict[int, str]:
    """The row below a list's header, if it holds only units such as kg."""
    below = dict(enumerate(next(iter(grid.sheet.head[header.row + 1 :]), [])))
    numbers = [
        at for name, at in header.positions.items() if table[name].kind in ("number", "degrees", "days")
    ]
    units = [below.get(at, "") for at in numbers]
    has_keys = any(below.get(at, "").strip("-") for at in _keys(header.positions))
    has_numbers = any(re.search(r"(?<![mM])\d", text) for text in units)
    return below if any(units) and not has_keys and not has_numbers else {}


def _totals_and_notes(grid: Grid, rows: Ints, table: Table, header: HeaderRow, directory: Directory) -> Mask:
    """A row that names its terminals is one only on better evidence: a customer may well be called Total."""
    positions = header.positions
    keys = [Cells(grid, rows, at) for at in _keys(positions)]
    named = np.logical_and.reduce([key.where(directory.knows) for key in keys])
    doubtful = np.flatnonzero(~named) if keys else np.arange(len(rows))
    left_out = np.zeros(len(rows), bool)
    left_out[doubtful] = _read_as_notes(grid, rows[doubtful], positions, directory)
    if table in AMOUNT:
        amounts = header.amounts or (positions[AMOUNT[table].name],)
        left_out[doubtful] |= _hold_no_data(grid, rows[doubtful], positions, amounts, directory)
    if "weight_kg" in positions:
        left_out[~left_out] = _inner_subtotals(grid, rows[~left_out], header)
    return left_out


def _inner_subtotals(grid: Grid, rows: Ints, header: HeaderRow) -> Mask:
    """Rows that say Total for a month, or for a label beside the weight if they add up to all the others."""
    weight_at, found = header.positions["weight_kg"], np.zeros(len(rows), bool)
    periods = [at for name, at in header.positions.items() if name in ("year", "month")]
    for at in {*periods, *({max(weight_at - 1, 0)} - header.used)}:
        total = matches(grid.texts(rows, at), TOTAL)
        if total.any() and (at in periods or _add_up_to_rest(Cells(grid, rows, weight_at), total)):
            found |= total
    return found


def _add_up_to_rest(cells: Cells, some: Mask) -> bool:
    readings = Readings.of(cells.distinct, {})
    both = (np.where(readings.blank, 0, values)[cells.codes] for values in (readings.point, readings.comma))
    return any(np.isclose(values[~some].sum(), values[some].sum(), rtol=1e-4) for values in both)


def _read_as_notes(grid: Grid, rows: Ints, positions: dict[str, int], directory: Directory) -> Mask:
    keys = [Cells(grid, rows, at) for at in _keys(positions)]
    lead = grid.first_used[rows]
    says_total = np.zeros(len(rows), bool)
    is_note = matches(grid.texts(rows, lead), _NOTE)
    repeats_header = np.full(len(rows), bool(keys))
    for key in keys:
        unknown = ~key.where(directory.knows)
        says_total |= unknown & matches(key.distinct, TOTAL)[key.codes]
        says_total |= unknown & key.where(lambda text: _is_subtotal_of_terminal(text, directory))
        says_total |= (len(keys) == 1) & ~key.where(bool) & matches(grid.texts(rows, lead), TOTAL)
        is_note &= unknown & ((key.columns == lead) | ~key.where(lambda text: text.strip("-=_+: ")))
        repeats_header &= unknown
    for at in positions.values():
        suspects = np.flatnonzero(repeats_header)
        repeats_header[suspects] = Cells(grid, rows[suspects], at).where(grid.headings[at].__eq__)
    if positions.keys() & {"id", "capacity_kg"}:
        is_note &= (lead == grid.last_used[rows]) | matches(grid.texts(rows, lead), r"^[-=_+:]{3,}$")
    return (says_total & ~_is_called_total(grid, rows, positions)) | is_note | repeats_header


def _is_subtotal_of_terminal(text: str, directory: Directory) -> bool:
    rest, found = re.subn(r"(?i)^(sub)?total( de)?[ :]+| (total|resultado)$", "", text)
    return bool(found) and directory.knows(rest)


def _hold_no_data(
    grid: Grid, rows: Ints, positions: dict[str, int], amounts: tuple[int, ...], directory: Directory
) -> Mask:
    """Rows with no amount, no terminal and no pair of names, whatever else they say."""
    keys = [Cells(grid, rows, at) for at in _keys(positions)]
    if not keys:
        return np.zeros(len(rows), bool)
    empty = ~np.logical_or.reduce([key.where(directory.knows) for key in keys])
    if len(keys) > 1:
        empty &= ~np.logical_and.reduce([key.where(bool) for key in keys])
    for at in amounts:
        empty[empty] = ~matches(grid.texts(rows[empty], at), r"\d|#")
    return empty


def _is_called_total(grid: Grid, rows: Ints, positions: dict[str, int]) -> Mask:
    """Whether each row, should it say Total, is a terminal or a vehicle type of that name."""
    if "hub" in positions:
        return Cells(grid, rows, positions["hub"]).where(str.isalpha)
    if "capacity_kg" not in positions:
        return np.zeros(len(rows), bool)
    has_capacity = ~grid.is_empty(rows, positions["capacity_kg"]) & ~grid.is_empty(rows, positions["type"])
    has_capacity[-1:] &= not _ends_in_sum(grid, rows, positions["capacity_kg"])
    return has_capacity


def _ends_in_bare_total(grid: Grid, rows: Ints, header: HeaderRow) -> bool:
    """Whether the last row holds only the sum of the weights above it, with no label."""
    positions = header.positions
    amounts = header.amounts or ([positions["weight_kg"]] if "weight_kg" in positions else [])
    ends = [Cells(grid, rows[-1:], positions[end]) for end in ENDS if end in positions]
    if not ends or any(any(end.texts) for end in ends):
        return False
    filled = [at for at in amounts if any(Cells(grid, rows[-1:], at).texts)]
    return bool(filled) and all(_ends_in_sum(grid, rows, at) for at in filled)


def _ends_in_sum(grid: Grid, rows: Ints, position: int) -> bool:
    return len(rows) > 2 and _add_up_to_rest(Cells(grid, rows, position), rows == rows[-1])
