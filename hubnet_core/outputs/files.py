"""Tables as the bytes of CSV, XLSX, ZIP and JSON files. Equal contents give equal bytes."""

import io
import json
import re
import zipfile
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import lru_cache, partial
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd
import xlsxwriter

from hubnet_core.errors import require
from hubnet_core.inputs.cells import guard, number_text
from hubnet_core.language import Message

CsvStyle = Literal["standard", "br"]
CSV_STYLES: tuple[CsvStyle, ...] = get_args(CsvStyle)

_SHEET_ROWS = 1_048_576
_REMEMBERED_CELLS = 10_000
_NEEDS_QUOTES = {separator: re.compile(f'[{separator}"\r\n]') for separator in ",;"}
_NO_DATE = datetime(1980, 1, 1)
"""Stands for the time of writing, which would make equal files differ."""


def csv_bytes(frame: pd.DataFrame, style: CsvStyle = "standard") -> bytes:
    """UTF-8 with a BOM, which Excel needs to show accents. Numbers keep their full precision."""
    separator, decimal = (";", ",") if style == "br" else (",", ".")
    columns = [_csv_column(column, separator, decimal) for _, column in frame.items()]
    heading = separator.join(_csv_cell(str(name), separator, decimal) for name in frame.columns)
    lines = [heading, *map(separator.join, zip(*columns, strict=True))]
    if len(columns) == 1:  # A row of one empty cell must not pass for no row.
        lines = [line or '""' for line in lines]
    return "\r\n".join([*lines, ""]).encode("utf-8-sig")


def xlsx_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """One workbook, in which text is always text and never a formula, link or number."""
    for name, frame in sheets.items():
        require_sheet_fits(name, frame)

    def write(workbook: xlsxwriter.Workbook) -> None:
        for name, frame in sheets.items():
            _add_sheet(workbook, name, frame)

    return xlsx_from(write)


def xlsx_from(write: Callable[[xlsxwriter.Workbook], None]) -> bytes:
    """The workbook that `write` fills."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "nan_inf_to_errors": True}) as workbook:
        workbook.set_properties({"created": _NO_DATE})
        write(workbook)
    return file.getvalue()


def require_sheet_fits(name: str, frame: pd.DataFrame) -> None:
    require(
        len(frame) < _SHEET_ROWS,
        Message("The table {table} has more rows than Excel allows. Export it as CSV.", table=name),
    )


def write_text(sheet: Any, row: int, column: int, text: str, look: Any) -> None:
    if text.startswith("<r>"):  # xlsxwriter would take it for markup of its own
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], look)
    else:
        sheet.write_string(row, column, text, look)


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, _NO_DATE.timetuple()[:6])
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def json_bytes(content: Mapping[str, Any]) -> bytes:
    return (json.dumps(content, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()


def _plain(value: Any) -> str | float | None:
    if type(value) is str:
        return value or None
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return None if pd.isna(value) or value == "" else value


def _csv_column(column: pd.Series, separator: str, decimal: str) -> list[str]:
    """Most values come again and again, and are spelled once."""
    spell = partial(_csv_cell, separator=separator, decimal=decimal)
    if column.dtype == object:  # Among mixed kinds, True must not pass for 1.
        return list(map(lru_cache(_REMEMBERED_CELLS, typed=True)(spell), column.tolist()))
    codes, distinct = pd.factorize(column)
    texts = map(str if pd.api.types.is_integer_dtype(column) else spell, distinct.tolist())
    return np.array([*texts, ""], object)[codes].tolist()  # A missing value's code is -1.


def _csv_cell(value: Any, separator: str, decimal: str) -> str:
    if (value := _plain(value)) is None:
        return ""
    if not isinstance(value, str):
        return number_text(value or 0, decimal)  # never -0
    text = guard(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES[separator].search(text) else text


def _add_sheet(workbook: xlsxwriter.Workbook, name: str, frame: pd.DataFrame) -> None:
    sheet = workbook.add_worksheet(name)
    # The text format keeps 001 and =A as they are, also when the cell is edited.
    text = workbook.add_format({"num_format": "@"})
    heading = workbook.add_format({"num_format": "@", "bold": True, "bg_color": "#E3EDF5", "bottom": 1})
    share = workbook.add_format({"num_format": "0%"})
    amount = workbook.add_format({"num_format": "#,##0.00"})
    rate = workbook.add_format({"num_format": "#,##0.000"})
    for place, (title, column) in enumerate(frame.items()):
        number = None
        if pd.api.types.is_float_dtype(column) and title not in ("lat", "lon"):
            number = (
                share if str(title).endswith("fill") else rate if str(title).endswith("per_kg") else amount
            )
        write_text(sheet, 0, place, str(title), heading)
        values = column.tolist()
        for row, value in enumerate(map(_plain, values), start=1):
            if isinstance(value, str):
                write_text(sheet, row, place, value, text)
            elif value is not None:
                sheet.write_number(row, place, value, number)
        is_text = pd.api.types.is_string_dtype(column)
        longest = max(map(len, map(str, values)), default=0) if is_text else 10
        sheet.set_column(place, place, min(60, max(longest, len(str(title))) + 4), text if is_text else None)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(frame), max(0, len(frame.columns) - 1))
