"""An OpenDocument spreadsheet, in which one element may stand for a million rows or cells."""

from typing import IO
from xml.parsers import expat

from hubnet_core.inputs.files.sheets import MAX_CELLS
from hubnet_core.inputs.files.surveys.survey import Survey

_CELLS = ("table:table-cell", "table:covered-table-cell")


def survey_sheets(content: IO[bytes]) -> list[Survey]:
    """In the workbook's order."""
    walk, parser = _Walk(), expat.ParserCreate()
    parser.StartElementHandler = walk.enter
    parser.StartDoctypeDeclHandler = _refuse
    parser.ParseFile(content)
    return walk.surveys


def _refuse(*_: object) -> None:
    raise ValueError("No spreadsheet declares a document type.")


class _Walk:
    def __init__(self) -> None:
        self.surveys: list[Survey] = []
        self._rows = range(0)
        self._column = 0
        self._is_hidden = False

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._add_cells(attributes)
        elif tag == "table:table-row":
            self._rows = range(
                self._rows.stop, self._rows.stop + int(attributes.get("table:number-rows-repeated", 1))
            )
            self._column = 0
            self._is_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag == "table:table":
            self.surveys.append(Survey())
            self._rows = range(0)

    def _add_cells(self, attributes: dict[str, str]) -> None:
        survey, first = self.surveys[-1], self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        if "office:value-type" not in attributes and "table:formula" not in attributes:
            return
        survey.add_cell(self._rows.stop - 1, self._column - 1)
        if survey.cells_spanned > MAX_CELLS:
            return
        if self._is_hidden:
            survey.hidden += self._rows
            self._is_hidden = False
        if attributes.get("calcext:value-type") == "error":
            for row in self._rows:
                survey.failed.setdefault(row, []).extend(range(first, self._column))
