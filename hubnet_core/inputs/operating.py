"""Which sheets hold the promises and today's routing.

A carrier has many tables of deadlines and routes, such as its customers'. One that only seems to be ours is
passed over with a warning, and never stops the other files from being used.
"""

import re
from collections.abc import Callable, Sequence

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import Sheet
from hubnet_core.inputs.headings import match_columns
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot, Unreadable
from hubnet_core.inputs.rows.layouts import Listing, read_listing
from hubnet_core.inputs.schema import DISTANCES, ROUTING, SERVICE, TERMINALS, Table
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.months import is_month
from hubnet_core.language import Message

OPERATING = (SERVICE, ROUTING)

Interpret = Callable[[Listing, Directory, Report], object]

_NAMES = {table: tuple(map(fold, (table.name, *table.aliases))) for table in OPERATING}
_KEYS = {SERVICE: ("origin", "destination"), ROUTING: ("terminal", "destination", "next")}


def operating_table(sheet: Sheet, fitting: Table | None, named: Sequence[Table]) -> Table | None:
    """`fitting` is the other table that its headings fit, and `named` are those that its name mentions."""
    return next((table for table in OPERATING if _seems(sheet, table, fitting, named)), None)


def _seems(sheet: Sheet, table: Table, fitting: Table | None, named: Sequence[Table]) -> bool:
    is_called = fold(sheet.tab or sheet.stem) in _NAMES[table]
    if fitting not in (None, TERMINALS):  # any id column fits the terminals
        is_named = _has_own_name(sheet, table) or (
            fitting is DISTANCES and (is_called or (_is_mentioned(sheet, table) and DISTANCES not in named))
        )
        return is_named and bool(_headers(sheet, table))
    if _has_own_name(sheet, table):
        return True
    if not _is_mentioned(sheet, table):
        return any(sum(map(bool, row)) == len(match_columns(row, table)) for row in _headers(sheet, table))
    names_no_other = {*named} <= {TERMINALS} if fitting is None else _is_named(sheet, table) and not named
    is_likely = table is SERVICE or fitting is None or is_called  # a matrix, or with headings of its own
    return (is_likely and names_no_other and not is_month(sheet.tab)) or bool(_headers(sheet, table))


def _headers(sheet: Sheet, table: Table) -> list[list[str]]:
    """The rows that head all of the table's required columns."""
    required = {column.name for column in table.columns if column.required}
    return [row for row in sheet.head if required <= match_columns(row, table).keys()]


def _has_own_name(sheet: Sheet, table: Table) -> bool:
    return fold(sheet.tab or sheet.stem) == table.name


def _is_named(sheet: Sheet, table: Table) -> bool:
    return fold(sheet.tab) in _NAMES[table] or fold(sheet.stem) in _NAMES[table]


def _is_mentioned(sheet: Sheet, table: Table) -> bool:
    words = " ".join(re.findall(r"[^\W\d]+", fold(f"{sheet.tab} {sheet.stem}")))
    return any(f" {name} " in f" {words} " for name in _NAMES[table])


def sheet_to_read(
    sheets: Sequence[Sheet],
    table: Table,
    interpret: Interpret,
    directory: Directory,
    options: ReadOptions,
    report: Report,
) -> Sheet | None:
    """Of those that seem to hold the table, the one that does: the planner's choice, or the best named."""

    def weakness(sheet: Sheet) -> tuple[bool, ...]:
        names = not _has_own_name(sheet, table), not _is_named(sheet, table), bool(sheet.tab)
        return sheet.name not in options.tables, *names

    found = None
    for sheet in sorted(sheets, key=weakness):
        fault = (
            None if sheet.name in options.tables else _why_not(sheet, table, interpret, directory, options)
        )
        if fault is None and found is None:
            found = sheet
            continue
        report.tables[sheet.name] = None
        if found and fault is None:
            fault = Message(
                "That was taken from {other}. Join them in one, or leave one out.", other=found.name
            )
        message = Message("It was not used as the table {table}. {fault}", table=table.title, fault=fault)
        report.warn(Spot(sheet.name), message)
    if found and found.name not in options.tables and not _is_named(found, table):
        report.warn(Spot(found.name), Message("It was taken for the table {table}.", table=table.title))
    return found


def _why_not(
    sheet: Sheet, table: Table, interpret: Interpret, directory: Directory, options: ReadOptions
) -> Message | None:
    """None also where it is plainly meant as the table, so that its faults are reported as errors."""

    def names_terminal(text: str) -> bool:
        """Alone, or as a stop of a path."""
        return any(map(directory.knows, (text, *re.split(r"\s*[>→]\s*", text))))

    trial = Report()
    try:
        listing = read_listing(sheet, table, directory, options, trial)
    except Unreadable as error:
        return error.problem.message
    header = trial.headers.get(table.name)
    if _has_own_name(sheet, table) and (listing is not None or (header and len(header.positions) > 1)):
        return None
    if listing:
        names_terminals = all(listing.cells[key].where(names_terminal).any() for key in _KEYS[table])
        if names_terminals and _is_named(sheet, table):
            return None
        interpret(listing, directory, trial)
    return trial.errors[0].located if trial.errors else None
