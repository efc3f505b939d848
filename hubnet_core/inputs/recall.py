"""Reading files with the choices that the planner made for earlier files of the same form."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from hubnet_core.inputs.files.sheets import Sheet, column_letter
from hubnet_core.inputs.notes import AssumedTowns, FileNotes, TableNotes
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.questions import QUESTIONS
from hubnet_core.inputs.reading import Reading
from hubnet_core.inputs.report import Header, Report, Unreadable
from hubnet_core.inputs.schema import TERMINALS
from hubnet_core.inputs.sources import open_sheets


def noted(notes: FileNotes, reading: Reading, options: ReadOptions) -> FileNotes:
    """The notes, with the choices behind this reading in place of those for the same tables."""
    report = reading.report
    answers = tuple((name, getattr(options, name)) for name in QUESTIONS if getattr(options, name))
    tables = {each.table: each for each in notes.tables}
    for sheet, form in report.forms.items():
        table = report.tables[sheet] or ""
        header, picked = report.headers.get(table, Header((), {}, ())), options.columns.get(table, {})
        used = tuple(sorted(set(header.positions.values())))
        tables[table] = TableNotes(table, header.headings, used, tuple(picked.items()), answers, form)
    has_costs = TERMINALS.name in reading.tables and "fixed_cost" in report.headers[TERMINALS.name].positions
    return replace(
        notes,
        tables=tuple(tables.values()),
        towns=tuple(sorted(reading.towns.items())),
        same_as=tuple({**reading.codes, **options.same_as, **reading.codes}.items()),
        served_by=tuple(sorted(reading.served_by.items())),
        monthly_costs=tuple(reading.monthly_costs.items()) if has_costs else notes.monthly_costs,
    )


def with_assumed(
    notes: FileNotes, reading: Reading, months: Collection[str], gone: Collection[str] = ()
) -> FileNotes:
    """With the towns that the reading assumed for `months`, and without those of the months `gone`."""
    kept = (replace(each, months=tuple(m for m in each.months if m not in gone)) for each in notes.assumed)
    new = AssumedTowns(tuple(months), tuple(reading.assumed.items()))
    return replace(notes, assumed=tuple(each for each in (*kept, new) if each.months and each.terminals))


def recalled(notes: FileNotes, files: Mapping[str, bytes], options: ReadOptions) -> ReadOptions:
    """`options`, with the tables and columns of the sheets that look familiar where it names none."""
    tables, columns = dict(options.tables), dict(options.columns)
    picked = [each for each in notes.tables if each.columns]
    for sheet in (sheet for file, data in files.items() for sheet in open_sheets(file, data) if picked):
        for each in picked:
            if (places := _places(each, sheet)) and tables.setdefault(sheet.name, each.table) == each.table:
                moved = {name: None if at is None else places.get(at) for name, at in each.columns}
                columns.setdefault(each.table, moved)
    same_as = dict(notes.same_as) | dict(options.same_as)  # an empty id takes an earlier answer back
    return replace(
        options,
        tables=tables,
        columns=columns,
        same_as=same_as,
        towns=dict(notes.towns),
        served_by=dict(notes.served_by),
    )


def answers_given(notes: FileNotes, report: Report, options: ReadOptions) -> dict[str, Any]:
    """Earlier answers to the questions still open, where they are about a file with the same headings."""
    answers: dict[str, Any] = {}
    for problem in report.problems:
        table, form = report.tables.get(problem.spot.file), report.forms.get(problem.spot.file)
        for each in notes.tables:
            if each.table == table and form == (each.form or each.headings):
                answers |= {name: value for name, value in each.answers if name == problem.question}
    return {name: value for name, value in answers.items() if not getattr(options, name)}


def _places(notes: TableNotes, sheet: Sheet) -> dict[int, int]:
    """Where each heading that was read now stands. Empty unless a row has them all, and few others."""
    try:
        head = sheet.head
    except Unreadable:
        return {}
    for row in head:
        headings = tuple(text or column_letter(at) for at, text in enumerate(row))
        if headings == notes.headings:
            return {at: at for at in notes.used}
        mostly_alike = 2 * len({*headings} & {*notes.headings}) > len({*headings, *notes.headings})
        if mostly_alike and all(headings.count(notes.headings[at]) == 1 for at in notes.used):
            return {at: headings.index(notes.headings[at]) for at in notes.used}
    return {}
