"""An XLSB workbook, whose parts are lists of records as [MS-XLSB] describes them."""

import struct
from collections.abc import Iterator

from hubnet_core.inputs.files.surveys.survey import Survey

_ROW, _SHEET = 0, 156
_VALUES = range(2, 12)
_ERRORS = (3, 11)
_HIDDEN_ROW = 0x10


def visible_sheets(workbook: bytes) -> dict[str, str]:
    """Name -> the id of the link to its part."""
    sheets = {}
    for kind, start in _records(workbook):
        if kind == _SHEET and struct.unpack_from("<I", workbook, start) == (0,):
            link, end = _text(workbook, start + 8)
            sheets[_text(workbook, end)[0]] = link
    return sheets


def survey_sheet(part: bytes) -> Survey:
    survey, row = Survey(), 0
    for kind, start in _records(part):
        if kind in _VALUES:
            survey.add_cell(row, struct.unpack_from("<I", part, start)[0], kind in _ERRORS)
        elif kind == _ROW:
            (row,) = struct.unpack_from("<I", part, start)
            if part[start + 11] & _HIDDEN_ROW:
                survey.hidden.append(row)
    return survey


def _records(part: bytes) -> Iterator[tuple[int, int]]:
    """Each one's type, and where its contents start."""
    at = 0
    while at < len(part):
        kind, at = _number(part, at)
        size, at = _number(part, at)
        yield kind, at
        at += size


def _number(part: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, for as long as the eighth is set."""
    value = 0
    for place in range(4):
        value |= (part[at + place] & 0x7F) << 7 * place
        if part[at + place] < 0x80:
            break
    return value, at + place + 1


def _text(part: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * struct.unpack_from("<I", part, at)[0]
    return part[at + 4 : end].decode("utf-16-le"), end
