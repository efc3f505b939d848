"""CSV and TSV files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import pyarrow as pa
import pyarrow.compute as pc

from hubnet_core.inputs.files.code_pages import likeliest_code_page
from hubnet_core.inputs.files.sheets import HEAD_ROWS, MAX_CELLS, Sheet, too_many_cells
from hubnet_core.inputs.headings import is_known_heading
from hubnet_core.inputs.report import Spot, Unreadable
from hubnet_core.language import Message

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SEPARATORS = "\t;,|"
_SEPARATOR_LINE = re.compile(rb'"?sep=([\t;,|])"?[ \t;,]*(?:\r\n?|\n)', re.IGNORECASE)
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\x9f\xa1-\xbf]")
_ACCENTS_MARKED = bytes(code > 0x7F and code not in b"\x85\x96\x97\xa0" for code in range(256))
"""Turns ASCII, spaces and dashes into 0, and the other bytes of Windows-1252 into 1."""
_CONTROL_CODES = re.compile(r"[\x01-\x08\x0e-\x19]")
_SAMPLE_BYTES = 4096
_SAMPLE_LINES = 40
_SAMPLE_COLUMNS = 40
_CHARACTERS_AT_ONCE = 2_000_000


class TextSheet(Sheet):
    def __init__(self, file: str, data: bytes) -> None:
        super().__init__(file)
        self._data = data

    @cached_property
    def _utf8(self) -> bytes:
        text = _decode(self._data, self.name).replace("\0", "").lstrip("\ufeff")
        return text.encode()

    @cached_property
    def _declaration(self) -> re.Match[bytes] | None:
        return _SEPARATOR_LINE.match(self._utf8)

    @cached_property
    def separator(self) -> str:
        return self._declaration[1].decode() if self._declaration else _likeliest_separator(self._lines())

    def rows(self) -> Iterator[list[str]]:
        if self._utf8.count(self.separator.encode()) > MAX_CELLS:
            raise too_many_cells(self.name)
        return self._parse(self._lines())

    def blocks(self) -> Iterator[pa.ListArray]:
        return super().blocks() if b'"' in self._utf8 else self._split_blocks()

    def _split_blocks(self) -> Iterator[pa.ListArray]:
        """With no quotes, every line is a row and every separator counts, which Arrow splits far faster."""
        stream = self._lines(newline=None)
        while text := stream.read(_CHARACTERS_AT_ONCE) + stream.readline():
            lines = pc.split_pattern(pa.array([text.removesuffix("\n")]), "\n").flatten()
            yield pc.split_pattern(lines, self.separator)

    def _lines(self, newline: str | None = "") -> io.TextIOWrapper:
        buffer = io.BytesIO(self._utf8)
        # Excel hides a sep= line, so it does not count as a row.
        buffer.seek(self._declaration.end() if self._declaration else 0)
        return io.TextIOWrapper(buffer, encoding="utf-8", newline=newline)

    def _parse(self, lines: Iterator[str]) -> Iterator[list[str]]:
        """Strictly, since a quote that is never closed would swallow the rows below it."""
        line = ""
        reader = csv.reader(
            ((line := read) for read in lines), delimiter=self.separator, skipinitialspace=True, strict=True
        )
        rows = lines_read = 0
        while True:
            try:
                for row in reader:
                    rows, lines_read = rows + 1, reader.line_num
                    yield row
                return
            except csv.Error:
                # Text after a closing quote does no harm while the row keeps to one line.
                if (
                    reader.line_num > lines_read + 1
                    or line.count('"') % 2
                    or not (row := _split(line, self.separator))
                ):
                    message = Message(
                        "A quote opens here and is not closed, or a cell is far too long. Correct it."
                    )
                    raise Unreadable(Spot(self.name, rows + 1), message) from None
                rows, lines_read = rows + 1, reader.line_num
                yield row


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []


def _likeliest_separator(lines: Iterator[str]) -> str:
    """The one that uncovers the most known headings, or else the first to split most of the first lines.

    Below a long title none does, and then it is the one that splits the most lines.
    """
    sample = list(islice(filter(str.strip, lines), HEAD_ROWS))

    def merit(separator: str) -> tuple[int, int]:
        rows = [_split(line, separator) for line in sample]
        known = max((sum(map(is_known_heading, row[:_SAMPLE_COLUMNS])) for row in rows), default=0)
        split, first = [len(row) > 1 for row in rows], min(len(rows), _SAMPLE_LINES)
        return known if known > 1 else 0, len(rows) if 2 * sum(split[:first]) >= first else sum(split)

    return max(_SEPARATORS, key=merit)


def _decode(data: bytes, file: str) -> str:
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        text = "" if encoding else data.decode(likeliest_code_page(data), errors="replace")
        _require_text(text, file)
        if encoding or not _looks_western(data, text):
            message = Message(
                "Its encoding is mixed, or is not one that Excel saves in Brazil. "
                "Check the accents, and save it as CSV UTF-8."
            )
            raise Unreadable(Spot(file, data.count(b"\n", 0, error.start) + 1), message) from None
    _require_text(text, file)
    return text


def _looks_western(data: bytes, decoded: str) -> bool:
    """Not partly UTF-8, and without the runs of accents that other alphabets turn into."""
    partly_utf8 = data.startswith(codecs.BOM_UTF8) or _UTF8_ACCENT.search(data)
    return not (partly_utf8 or "\ufffd" in decoded or b"\1\1\1\1" in data.translate(_ACCENTS_MARKED))


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by every other byte being zero."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 3:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _require_text(text: str, file: str) -> None:
    sample = text[:_SAMPLE_BYTES]
    if (
        sample.lstrip().startswith(("%PDF", "<"))
        or len(_CONTROL_CODES.findall(sample)) > 2 + len(sample) / 50
    ):
        raise Unreadable(Spot(file), Message("It is not a table that can be read. Save it as CSV or XLSX."))
