"""XLSX workbooks: their sheets and their rows."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook

from hubnet_core.inputs.report import Spot, Unreadable
from hubnet_core.inputs.sheets import EXACT, MAX_CELLS, Sheet, too_many_cells
from hubnet_core.language import Message

MAX_UNPACKED_BYTES = 600 * 1024**2

_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"'
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>')
_ERROR_CELL = re.compile(_CELL + rb'[^>]* t="e"')
_UNCALCULATED_CELL = re.compile(_CELL + rb'(?![^>]*"str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>|</c>)')


class WorkbookSheet(Sheet):
    def __init__(self, file: str, tab: str, data: bytes, part: str) -> None:
        super().__init__(file, tab)
        self._data = data
        self._part = part

    @cached_property
    def _contents(self) -> tuple[CalamineSheet, dict[int, list[int]]]:
        with _damage_reported(self.name):
            xml = zipfile.ZipFile(io.BytesIO(self._data)).read(self._part)
            # calamine lays out the whole rectangle, so one stray cell far away would exhaust the memory.
            if _cells_spanned(xml) > MAX_CELLS:
                raise too_many_cells(self)
            failed = _failed_formulas(xml)
            del xml
            return CalamineWorkbook.from_filelike(io.BytesIO(self._data)).get_sheet_by_name(self.tab), failed

    def rows(self) -> Iterator[list[str]]:
        sheet, failed = self._contents
        margin = [""] * (sheet.start[1] if sheet.start else 0)
        with _damage_reported(self.name):
            for number, cells in enumerate(sheet.iter_rows()):
                row = [*margin, *map(_text, cells)]
                for column in failed.get(number, ()):
                    row += [""] * (column + 1 - len(row))
                    row[column] = "#N/A"
                yield row


def workbook_sheets(file: str, data: bytes) -> list[Sheet]:
    """The sheets that Excel shows."""
    with _damage_reported(file):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            message = Message(
                "It unpacks to more than {limit} MB. Save each table as a CSV file.",
                limit=MAX_UNPACKED_BYTES // 1024**2,
            )
            raise Unreadable(Spot(file), message)
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        sheets: list[Sheet] = []
        for tab in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
            target = targets[next(value for key, value in tab.items() if key.endswith("}id"))]
            if tab.get("state", "visible") == "visible":
                part = target[1:] if target.startswith("/") else f"xl/{target}"
                sheets.append(WorkbookSheet(file, tab.attrib["name"], data, part))
        return sheets


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (Unreadable, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException:  # Damage surfaces as anything, even a Rust panic, which is no Exception.
        message = Message(
            "It is damaged, or is not an XLSX workbook. Open it in Excel and save it as XLSX or CSV."
        )
        raise Unreadable(Spot(name), message) from None


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.replace(EXACT, "")
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0") + EXACT
    return cell.isoformat()[:10] if isinstance(cell, datetime.date) else str(cell)


def _column_position(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _cells_spanned(xml: bytes) -> int:
    last_value = max(xml.rfind(b"v>"), xml.rfind(b"is>"), 0)
    last_cell = re.compile(rb' r="[A-Z]*(\d+)"').match(xml, max(xml.rfind(b' r="', 0, last_value), 0))
    width = max(map(_column_position, {b"Z", *_FAR_COLUMN.findall(xml)})) + 1
    return int(last_cell[1]) * width if last_cell else 0


def _failed_formulas(xml: bytes) -> dict[int, list[int]]:
    """Row -> its columns with an error or no result. calamine gives them as empty, which would lose data."""
    found = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
    found += _UNCALCULATED_CELL.findall(xml) if b"</f>" in xml else []
    failed: dict[int, list[int]] = {}
    for letters, row in found:
        failed.setdefault(int(row) - 1, []).append(_column_position(letters))
    return failed
