"""The sheet of lines that --lines names, in place of DATA's."""

from dataclasses import replace
from pathlib import Path

from hubnet_core import inputs
from hubnet_core.errors import require
from hubnet_core.inputs.lines_sheet import is_named_lines
from hubnet_core.inputs.report import Unreadable
from hubnet_core.inputs.schema import DEMAND, LINES, TERMINALS
from hubnet_core.inputs.sources import files_at, find_tables, open_sheets
from hubnet_core.language import Message


def without_own_lines(data: Path, options: inputs.ReadOptions) -> inputs.ReadOptions:
    """Options that leave out every sheet of lines in DATA, so that no fault in one matters."""
    files = _files(data)
    while sheets := find_tables(files, options, inputs.Report()).get(LINES):
        options = replace(options, tables={**options.tables, **dict.fromkeys(each.name for each in sheets)})
    return options


def read_lines_file(path: Path, data: inputs.Reading, options: inputs.ReadOptions) -> inputs.Reading:
    """Whatever its name. Of a workbook, the sheet that looks like lines, or else the first."""
    require(not path.is_dir(), Message("{path} is a folder, not a file.", path=path))
    files = _files(path)
    sheets = open_sheets(path.name, files[path.name])
    found = find_tables(files, inputs.ReadOptions(), inputs.Report(), (TERMINALS, DEMAND)).get(LINES, [])
    chosen = [each.name for each in (*found, *filter(is_named_lines, sheets), *sheets)][:1]
    tables = {each.name: LINES.name if each.name in chosen else None for each in sheets}
    same_as = {**data.codes, **options.same_as}
    options = replace(options, tables=tables, towns=data.towns, same_as=same_as, fleet=None)
    reading = inputs.read_files(files, options, replace(data.network, lines=()))
    require(reading.network.lines, Message("{path} lists no lines.", path=path))
    return reading


def _files(path: Path) -> dict[str, bytes]:
    try:
        return files_at(path)
    except Unreadable as error:
        raise inputs.InputError(inputs.Report([error.problem])) from None
