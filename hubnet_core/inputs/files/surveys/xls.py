"""An XLS workbook: records as [MS-XLS] describes them, in a stream of a compound file ([MS-CFB])."""

import struct
from collections.abc import Iterator, Sequence

from hubnet_core.inputs.files.surveys.survey import Survey

_SHEET, _END, _PASSWORD, _DIMENSIONS, _ROW = 0x85, 0x0A, 0x2F, 0x200, 0x208
_FORMULA, _BOOLEAN_OR_ERROR, _RUN_OF_NUMBERS = 0x06, 0x205, 0xBD
_VALUES = frozenset({_FORMULA, _BOOLEAN_OR_ERROR, _RUN_OF_NUMBERS, 0xD6, 0xFD, 0x203, 0x204, 0x27E})
_HIDDEN_ROW = 0x20
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_SECTOR, _SMALL_STREAM, _ENTRY = 64, 4096, 128


def survey_sheets(data: bytes) -> list[Survey]:
    """In the workbook's order. Raises ValueError for a password, which leaves nothing to read."""
    stream = _workbook_stream(data)
    records = list(_records(stream, 0))
    if any(kind == _PASSWORD for kind, _ in records):
        raise ValueError("The workbook is encrypted.")
    return [_survey(stream, struct.unpack_from("<I", body)[0]) for kind, body in records if kind == _SHEET]


def _survey(stream: bytes, start: int) -> Survey:
    survey = Survey()
    for kind, body in _records(stream, start):
        if kind in _VALUES:
            row, column = struct.unpack_from("<HH", body)
            last = column + (len(body) - 6) // 6 - 1 if kind == _RUN_OF_NUMBERS else column
            is_error = kind == _BOOLEAN_OR_ERROR and body[7] == 1
            survey.add_cell(
                row, last, is_error or (kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff")
            )
        elif kind == _ROW and body[12] & _HIDDEN_ROW:
            survey.hidden.append(struct.unpack_from("<H", body)[0])
        elif kind == _DIMENSIONS:
            # calamine sets memory aside for the size that the sheet claims.
            top, height, left, width = struct.unpack_from("<IIHH" if len(body) >= 14 else "<4H", body)
            if height and width and (top > height or left > width):
                raise ValueError("The sheet ends before it starts.")
            survey.add_cell(height - 1, width - 1)
    return survey


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, _, _, small_table, _, more, _ = struct.unpack_from("<7I", data, 48)
    sectors = data[size:]
    table_sectors = list(_numbers(data[76:512]))
    while more <= _LAST_SECTOR:
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        table_sectors += listed
        if len(table_sectors) > 109 + len(sectors) // size:
            raise ValueError("The list of sectors runs in a circle.")
    table = _numbers(
        b"".join(sectors[at * size : (at + 1) * size] for at in table_sectors if at <= _LAST_SECTOR)
    )
    entries = _chain(sectors, size, table, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").split("\0")[0]: struct.unpack_from(
            "<II", entries, at + 116
        )
        for at in range(0, len(entries), _ENTRY)
    }
    first, length = streams.get("Workbook") or streams["Book"]
    if length >= _SMALL_STREAM:
        return _chain(sectors, size, table, first)
    small_sectors = _chain(sectors, size, table, struct.unpack_from("<I", entries, 116)[0])
    return _chain(small_sectors, _SMALL_SECTOR, _numbers(_chain(sectors, size, table, small_table)), first)


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], at: int) -> bytes:
    parts: list[bytes] = []
    while at <= _LAST_SECTOR:
        parts.append(sectors[at * size : (at + 1) * size])
        if len(parts) > len(sectors) // size + 1:
            raise ValueError("The stream runs in a circle.")
        at = following[at]
    return b"".join(parts)
