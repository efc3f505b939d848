"""XLSX, XLSB, XLS and ODS workbooks: their sheets and their rows."""

import datetime
import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from hubnet_core.inputs.files.sheets import EXACT, MAX_CELLS, Sheet, too_many_cells
from hubnet_core.inputs.files.surveys import ods, xls, xlsb, xlsx
from hubnet_core.inputs.files.surveys.survey import Survey
from hubnet_core.inputs.report import Spot, Unreadable
from hubnet_core.language import Message

MAX_UNPACKED_BYTES = 600 * 1024**2

_ZIP_MARK = b"PK\x03\x04"
_COMPOUND_FILE_MARK = b"\xd0\xcf\x11\xe0"
WORKBOOK_MARKS = (_ZIP_MARK, _COMPOUND_FILE_MARK)


class WorkbookSheet(Sheet):
    def __init__(
        self, file: str, tab: str, book: Callable[[], CalamineWorkbook], survey: Callable[[], Survey]
    ) -> None:
        super().__init__(file, tab)
        self._open_book, self._take_survey = book, survey

    @cached_property
    def _contents(self) -> tuple[CalamineSheet, Survey]:
        with _damage_reported(self.name):
            survey = self._take_survey()
            if survey.cells_spanned > MAX_CELLS:
                raise too_many_cells(self.name)
            return self._open_book().get_sheet_by_name(self.tab), survey

    @property
    def hidden_rows(self) -> list[int]:
        return self._contents[1].hidden

    def rows(self) -> Iterator[list[str]]:
        sheet, survey = self._contents
        if sheet.start is None:
            return
        margin = [""] * sheet.start[1]
        with _damage_reported(self.name):
            for number, cells in enumerate(sheet.iter_rows()):
                row = [*margin, *map(_text, cells)]
                for column in survey.failed.get(number, ()):
                    row += [""] * (column + 1 - len(row))
                    row[column] = "#N/A"
                yield row


def workbook_sheets(file: str, data: bytes) -> list[Sheet]:
    """The sheets that Excel shows."""
    with _damage_reported(file):
        if data.startswith(_COMPOUND_FILE_MARK):
            return _read_at_once(file, data, xls.survey_sheets(data))
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            message = Message(
                "It unpacks to more than {limit} MB. Save each table as a CSV file.",
                limit=MAX_UNPACKED_BYTES // 1024**2,
            )
            raise Unreadable(Spot(file), message)
        if "content.xml" in archive.namelist():
            return _read_at_once(file, data, ods.survey_sheets(archive.open("content.xml")))
        return _read_on_demand(file, data, archive)


def _open(data: bytes) -> CalamineWorkbook:
    return CalamineWorkbook.from_filelike(io.BytesIO(data))


def _read_at_once(file: str, data: bytes, surveys: list[Survey]) -> list[Sheet]:
    """calamine lays out all the sheets of an XLS or ODS file as it opens it, so the limit is on their sum."""
    if sum(survey.cells_spanned for survey in surveys) > MAX_CELLS:
        raise too_many_cells(file)
    book = _open(data)
    return [
        WorkbookSheet(file, tab.name, lambda: book, partial(surveys.__getitem__, position))
        for position, tab in enumerate(book.sheets_metadata)
        if tab.visible == SheetVisibleEnum.Visible and tab.typ == SheetTypeEnum.WorkSheet
    ]


def _read_on_demand(file: str, data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    is_binary = "xl/workbook.bin" in archive.namelist()
    name = "workbook.bin" if is_binary else "workbook.xml"
    links = ElementTree.fromstring(archive.read(f"xl/_rels/{name}.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    reader = xlsb if is_binary else xlsx

    def survey(link: str) -> Survey:
        target = targets[link]
        return reader.survey_sheet(archive.read(target[1:] if target.startswith("/") else f"xl/{target}"))

    return [
        WorkbookSheet(file, tab, partial(_open, data), partial(survey, link))
        for tab, link in reader.visible_sheets(archive.read(f"xl/{name}")).items()
    ]


@contextmanager
def _damage_reported(name: str) -> Iterator[None]:
    try:
        yield
    except (Unreadable, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException:  # Damage surfaces as anything, even a Rust panic, which is no Exception.
        message = Message(
            "It is damaged, or is too old or password-protected, or is not a workbook. "
            "Open it in Excel and save it as XLSX or CSV, with no password."
        )
        raise Unreadable(Spot(name), message) from None


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.replace(EXACT, "")
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0") + EXACT
    if isinstance(cell, datetime.datetime) and cell.year == 1900:
        return str(cell)  # A duration of over a day, in a cell that was formatted as a time.
    return cell.isoformat()[:10] if isinstance(cell, datetime.date) else str(cell)
