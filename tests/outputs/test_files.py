"""Files open properly in a spreadsheet, and text in them stays text."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from hubnet_core.inputs.cells import unguard
from hubnet_core.outputs.files import csv_bytes, xlsx_bytes, zip_bytes
from tests.outputs.support import csv_rows

TEXTS = ["=1+1", "+55", "-A", "@x", "'=x", "001", "1.5", "NA", 'a;b,"c"\nd', "<r>x</r>", "https://a.example"]


def test_the_two_styles():
    frame = pd.DataFrame({"id": ["São 1.5"], "kg": [1234.5], "n": [3], "none": [None], "hub": [True]})
    assert csv_bytes(frame).decode() == "\ufeffid,kg,n,none,hub\r\nSão 1.5,1234.5,3,,yes\r\n"
    assert csv_bytes(frame, "br").decode() == "\ufeffid;kg;n;none;hub\r\nSão 1.5;1234,5;3;;yes\r\n"


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ([1, True, 1.0, "1", None], ["1", "yes", "1", "1", ""]),
        ([-7, 0, 1234], ["-7", "0", "1234"]),
        ([-0.0, 0.0, float("nan"), 1.234], ["0", "0", "", "1.2340"]),
        (["", "=A", "=A"], ["", "'=A", "'=A"]),
    ],
)
def test_a_cell_is_spelled_the_same_whatever_else_is_in_its_column(values, cells):
    frame = pd.DataFrame({"id": "A", "value": pd.Series(values, dtype=object)})
    assert [row[1] for row in csv_rows(csv_bytes(frame))[1:]] == cells


def test_numbers_keep_their_full_precision_and_their_sign():
    values = [1 / 3, 100_000 / 22, 1e-7, -2.5, 1.125]
    assert [float(row[0]) for row in csv_rows(csv_bytes(pd.DataFrame({"kg": values})))[1:]] == values


@pytest.mark.parametrize(("style", "delimiter"), [("standard", ","), ("br", ";")])
def test_no_csv_cell_starts_a_formula_and_each_reads_back(style, delimiter):
    cells = [row[0] for row in csv_rows(csv_bytes(pd.DataFrame({"=type": TEXTS}), style), delimiter)]
    assert not [cell for cell in cells if cell[0] in "=+-@"]
    assert [unguard(cell) for cell in cells] == ["=type", *TEXTS]


def test_a_workbook_holds_text_as_text_and_numbers_as_numbers():
    content = xlsx_bytes({"loads": pd.DataFrame({"=type": TEXTS, "kg": 1234.5})})
    sheet = openpyxl.load_workbook(io.BytesIO(content))["loads"]
    assert [(c.value, c.data_type, c.hyperlink) for c in sheet["A"]] == [
        (text, "s", None) for text in ["=type", *TEXTS]
    ]
    assert {cell.value for cell in sheet["B"][1:]} == {1234.5}


def test_a_zip_holds_the_files_and_no_time_of_writing():
    files = {"a.csv": b"1", "2009-01/b.csv": b"2"}
    with zipfile.ZipFile(io.BytesIO(zip_bytes(files))) as archive:
        assert {name: archive.read(name) for name in archive.namelist()} == files
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
