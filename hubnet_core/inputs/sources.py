"""Which file or sheet holds which table."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from enum import IntEnum
from pathlib import Path

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.columns.headers import (
    has_more_than_km,
    lists_prices,
    table_by_headings,
    terminals_of_towns,
)
from hubnet_core.inputs.cte.files import may_hold_cte
from hubnet_core.inputs.files.sheets import MAX_FILE_BYTES, BrokenSheet, Sheet
from hubnet_core.inputs.files.text_files import TextSheet
from hubnet_core.inputs.files.workbooks import WORKBOOK_MARKS, workbook_sheets
from hubnet_core.inputs.lines_sheet import holds_lines, is_named_lines, is_timetable
from hubnet_core.inputs.operating import OPERATING, operating_table
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot, Unreadable
from hubnet_core.inputs.schema import (
    ALL_TABLES,
    DEMAND,
    DISTANCES,
    FLEET,
    LINES,
    RATES,
    SERVICE,
    TERMINALS,
    TOWNS,
    Table,
)
from hubnet_core.inputs.spelling.months import is_month, month_of
from hubnet_core.language import Message

SUFFIXES = (".csv", ".tsv", ".txt", ".sswweb", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
"""Of the files that may be meant as tables."""

_NOTES_NAMES = ("readme", "leiame", "leia me", "instructions", "instrucoes")
_TABLE_NAMES = {
    fold(name): table
    for table in ALL_TABLES.values()
    if table not in (*OPERATING, LINES)
    for name in (table.name, *table.aliases)
}
_RATES_NAME = re.compile(rf"\b({'|'.join(map(fold, (RATES.name, *RATES.aliases)))})\b")


class Clue(IntEnum):
    """What says that a sheet holds a table, strongest first."""

    CHOICE = 0
    FILE_NAME = 1
    SHEET_NAME = 2
    PART_OF_NAME = 3
    HEADINGS = 4


Claim = tuple[Table, Clue]


def files_at(path: Path) -> dict[str, bytes]:
    """One file, or those in a folder that may be tables. Past the size limit, no more is read."""
    try:
        files = [file for file in sorted(path.iterdir()) if _may_be_table(file)] if path.is_dir() else [path]
        return {file.name: _first_bytes(file) for file in files}
    except FileNotFoundError:
        raise Unreadable(
            Spot(str(path)), Message("There is no such folder or file. Check the name.")
        ) from None
    except OSError as error:
        message = Message("It cannot be opened: {reason}.", reason=error.strerror)
        raise Unreadable(Spot(str(error.filename or path)), message) from None


def _may_be_table(file: Path) -> bool:
    hidden_or_notes = file.name.startswith((".", "~$")) or fold(file.stem) in _NOTES_NAMES
    return file.suffix.lower() in SUFFIXES and not hidden_or_notes and file.is_file()


def _first_bytes(file: Path) -> bytes:
    with file.open("rb") as stream:
        return stream.read(MAX_FILE_BYTES + 1)


def open_sheets(file: str, data: bytes) -> list[Sheet]:
    """By what the file holds, whatever its name says."""
    if len(data) > MAX_FILE_BYTES:
        fault = Message(
            "It is larger than {limit} MB. Split or add up the data.", limit=MAX_FILE_BYTES // 1024**2
        )
    elif not data.startswith(WORKBOOK_MARKS):
        return [TextSheet(file, data)]
    else:
        try:
            return workbook_sheets(file, data)
        except Unreadable as error:
            fault = error.problem.message
    return [BrokenSheet(file, fault)]


def find_tables(
    files: Mapping[str, bytes],
    options: ReadOptions,
    report: Report,
    known: Collection[Table] = (),
    has_cte: bool = False,
) -> dict[Table, list[Sheet]]:
    """A table may have several sheets, or rivals for it. `known` ones need none, nor the demand with CT-e."""
    sheets: list[Sheet] = []
    claims: dict[Table, dict[Sheet, Clue]] = {}
    for file, data in files.items():
        for sheet, claim in [] if may_hold_cte(file) else _claims(file, data, options):
            sheets.append(sheet)
            report.tables[sheet.name] = None
            if claim:
                claims.setdefault(claim[0], {})[sheet] = claim[1]
    if TERMINALS not in {*claims, *known} and _list_terminals(claims.get(TOWNS, {})):
        claims[TERMINALS] = claims.pop(TOWNS)
    if not known and DISTANCES not in claims:
        _tell_unused_km([*claims.get(SERVICE, ()), *claims.get(RATES, ())], report)
    known = [*known, DEMAND] if has_cte else known
    chosen = {table: _strongest(table, rivals, report) for table, rivals in claims.items() if rivals}
    report.tables |= {sheet.name: table.name for table, found in chosen.items() for sheet in found}
    missing = [table for table in ALL_TABLES.values() if table.required and table not in {*chosen, *known}]
    if not chosen and not missing and not has_cte:
        missing = [DEMAND]
    for table in missing:
        message = Message(
            "No file or sheet holds the table {table}. Add one named {name} or {alias}.",
            table=table.title,
            name=table.name,
            alias=table.aliases[0],
        )
        report.error(Spot(), message)
    for sheet in sheets:
        if report.tables[sheet.name] is None and sheet.name not in options.tables:
            seems = next((table for table, rivals in claims.items() if sheet in rivals), None)
            _report_unused(sheet, report, bool(missing), seems)
    return chosen


def _claims(file: str, data: bytes, options: ReadOptions) -> list[tuple[Sheet, Claim | None]]:
    """The file's sheets that are in question, each with the table that it seems to hold."""
    sheets = [sheet for sheet in open_sheets(file, data) if fold(sheet.tab) not in _NOTES_NAMES]
    claims = [(sheet, _claim(sheet, options)) for sheet in sheets]
    if not options.demand_files:
        return claims
    demand = [sheet for sheet, claim in claims if claim and claim[0] is DEMAND]
    if file not in options.demand_files:
        return [(sheet, claim) for sheet, claim in claims if sheet not in demand]
    given = demand or sheets[:1]
    return [(sheet, (DEMAND, Clue.CHOICE) if sheet in given else None) for sheet in sheets]


def _claim(sheet: Sheet, options: ReadOptions) -> Claim | None:
    if sheet.name in options.tables:
        choice = options.tables[sheet.name]
        return (ALL_TABLES[choice], Clue.CHOICE) if choice else None
    by_name = Clue.SHEET_NAME if sheet.tab else Clue.FILE_NAME
    table = _TABLE_NAMES.get(name := fold(sheet.tab or sheet.stem))
    if table and table not in (TOWNS, RATES):
        return table, by_name
    if name == RATES.name and not _is_timetable(sheet):
        return RATES, by_name
    words = re.findall(r"[^\W\d]+", fold(f"{sheet.tab} {sheet.stem}"))
    named = [_TABLE_NAMES[word] for word in words if _TABLE_NAMES.get(word, RATES) is not RATES]
    try:
        if not any(map(any, sheet.head)):  # a failed export must not drop the promises in silence
            return (ALL_TABLES[name], by_name) if ALL_TABLES.get(name) in (*OPERATING, LINES) else None
        fitting = table_by_headings(sheet.head)
        if holds_lines(sheet, fitting) and (is_named_lines(sheet) or {*named} <= {TERMINALS, FLEET}):
            return LINES, by_name if is_named_lines(sheet) else Clue.HEADINGS
        if clue := _clue_to_rates(sheet, " ".join(words), fitting):
            return RATES, clue
        if operating := operating_table(sheet, fitting, named):
            return operating, Clue.PART_OF_NAME
        if fitting in (None, TERMINALS) and terminals_of_towns(sheet.head) is not None:
            if TOWNS in named:
                return TOWNS, by_name if table else Clue.PART_OF_NAME
            if not named and not _has_one_town_each(sheet):
                return TOWNS, Clue.HEADINGS
    except Unreadable:
        fitting = None
    named = [each for each in named if each is not TOWNS]
    if not named and fitting in (None, TERMINALS) and sheet.tab and is_month(sheet.tab) and month_of(sheet):
        return DEMAND, Clue.HEADINGS
    if fitting in named:
        return fitting, Clue.PART_OF_NAME
    # Any id column fits the terminals, and "fleet" is a word in many files that do not list vehicle types.
    if named and named[0] is not FLEET and fitting in (None, TERMINALS):
        return named[0], Clue.PART_OF_NAME if fitting is None and not sheet.tab else Clue.HEADINGS
    return (fitting, Clue.HEADINGS) if fitting else None


def _is_timetable(sheet: Sheet) -> bool:
    try:
        return is_timetable(sheet)
    except Unreadable:
        return False


def _clue_to_rates(sheet: Sheet, name: str, fitting: Table | None) -> Clue | None:
    """A name must say so before it names another table. Without one, it takes a vehicle beside each price."""
    says_so = _RATES_NAME.search(name)
    earlier = {_TABLE_NAMES.get(word) for word in name[: says_so.start() if says_so else None].split()}
    if DEMAND in earlier or (says_so and any(earlier)) or is_timetable(sheet):
        return None
    fits_no_other = fitting in (None, TERMINALS)
    if says_so:  # prices often come with their km or tonnes
        may_be_by_type = fitting is DISTANCES and has_more_than_km(sheet.head)
        is_ours = fits_no_other or may_be_by_type or lists_prices(sheet.head, with_type=False)
        return Clue.PART_OF_NAME if is_ours else None
    fits_no_other |= fitting is DISTANCES and DISTANCES not in earlier
    is_listed = fits_no_other and not is_month(sheet.tab) and lists_prices(sheet.head, with_type=True)
    return Clue.HEADINGS if is_listed else None


def _list_terminals(towns: Mapping[Sheet, Clue]) -> bool:
    """Whether what seems a towns table can be the terminals table, for want of another."""
    return bool(towns) and all(
        clue is Clue.HEADINGS or (clue is not Clue.CHOICE and _has_one_town_each(each))
        for each, clue in towns.items()
    )


def _tell_unused_km(sheets: list[Sheet], report: Report) -> None:
    """Promises and prices often come with their km, which the planner may take to be read."""
    message = Message("Its km were not used as distances. To use them, save a copy named distances.")
    for sheet in sheets:
        with suppress(Unreadable):
            if table_by_headings(sheet.head) is DISTANCES:
                report.warn(Spot(sheet.name), message)


def _has_one_town_each(sheet: Sheet) -> bool:
    terminals = terminals_of_towns(sheet.head) or []
    return len(set(terminals)) == len(terminals)


def rivalry(other: str, table: Table) -> Message:
    return Message(
        "Both this and {other} seem to hold the table {table}. "
        "Leave one out, join them in one, or name each after its own month."
        if table is DEMAND
        else "Both this and {other} seem to hold the table {table}. Leave one out, or join them in one.",
        other=other,
        table=table.title,
    )


def _strongest(table: Table, rivals: dict[Sheet, Clue], report: Report) -> list[Sheet]:
    best = min(rivals.values())
    first, *equals = strongest = [sheet for sheet, clue in rivals.items() if clue == best]
    if table is DEMAND:
        return strongest if best is Clue.CHOICE else _monthly(rivals, strongest) or strongest
    if table in OPERATING:  # reading them tells which is meant
        return list(rivals)
    if table is RATES:  # reading them tells which are really prices
        for sheet in strongest if best is Clue.HEADINGS else ():
            report.warn(Spot(sheet.name), Message("It seems to hold the table {table}.", table=table.title))
        return [sheet for sheet, clue in rivals.items() if clue < Clue.HEADINGS] or strongest
    for other in equals:
        report.error(Spot(other.name), rivalry(first.name, table))
    if best > (Clue.PART_OF_NAME if table is TOWNS else Clue.SHEET_NAME) and not table.required:
        report.warn(Spot(first.name), Message("It was taken for the table {table}.", table=table.title))
    return [first]


def _monthly(rivals: dict[Sheet, Clue], strongest: list[Sheet]) -> list[Sheet]:
    """The sheets named after months, if they are a series. A summary beside them would count it all twice."""
    named = [sheet for sheet in rivals if month_of(sheet)]
    if len({month_of(sheet) for sheet in named}) < 2 or not {*named} & {*strongest}:
        return []
    return named


def _why_no_towns(sheet: Sheet) -> Message:
    """It is only a warning, since a file of this name may well be there for something else."""
    try:
        terminals_of_towns(sheet.head)
    except Unreadable as error:
        return error.problem.message
    return Message("It was not used. A towns table needs the columns town and terminal (cidade and filial).")


def _report_unused(sheet: Sheet, report: Report, maybe_needed: bool, seems: Table | None) -> None:
    try:
        if maybe_needed and not any(map(any, sheet.head)):
            return
    except Unreadable as error:
        report.problems.append(error.problem)
    else:
        if any(problem.spot.file == sheet.name for problem in report.errors):
            return
        if seems is DEMAND:
            message = Message(
                "It was not used. It looks like demand, but that was taken from another file or sheet."
            )
            report.warn(Spot(sheet.name), message)
        elif _TABLE_NAMES.get(fold(sheet.tab or sheet.stem)) is TOWNS and seems is not TOWNS:
            report.warn(Spot(sheet.name), _why_no_towns(sheet))
        elif seems is None and _is_timetable(sheet):
            message = Message(
                "It was not used. A table of lines needs a column with each one's vehicle type."
            )
            report.warn(Spot(sheet.name), message)
        else:
            report.note(Spot(sheet.name), Message("It was not used."))
