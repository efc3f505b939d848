"""Folders, damaged files and the limits."""

import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hubnet_core.inputs import InputError, ReadOptions, read_files, read_network, sources
from hubnet_core.inputs.files import workbooks
from hubnet_core.inputs.files.sheets import Grid
from hubnet_core.inputs.files.text_files import TextSheet
from hubnet_core.inputs.report import Unreadable
from hubnet_core.inputs.schema import DEMAND as DEMAND_TABLE
from hubnet_core.inputs.schema import TABLES
from tests.inputs.support import DEMAND, TERMINALS, as_xlsx, loads, read, refusal, warnings_of

CLEAN = {"terminals.csv": TERMINALS.encode(), "demand.csv": DEMAND.encode()}
WORKBOOK = as_xlsx({"demand": [["origin", "destination", "weight_kg"], ["A", "B", 5000]]})


def test_other_files_in_a_folder_do_no_harm(tmp_path):
    others = {
        **dict.fromkeys(
            ("README.txt", "~$demand.xlsx", "._demand.csv", "photo.jpg", "notes.csv"), b"\x01\x02\x03\xff"
        ),
        "demand_old.csv": b"origin,destination,weight_kg\nB,C,1",
        "vehicle_counts.csv": b"from,to,km,truck,weight_kg\nA,B,1,1,1",
        "fleet_totals.csv": b"vehicle_type,vehicles,km,weight_kg,fill,cost\ntruck,1,1,1,1,1",
        "template.xlsx": WORKBOOK,
    }
    for name, data in (CLEAN | others).items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "fleet.csv").mkdir()
    reading = read_network(tmp_path)
    assert reading.network == read().network
    assert "demand_old.csv: It was not used." in warnings_of(reading)


def test_a_missing_folder_or_table_is_named(tmp_path):
    with pytest.raises(InputError, match="nowhere: There is no such folder"):
        read_network(tmp_path / "nowhere")
    with pytest.raises(InputError, match="named terminals or terminais"):
        read_network(tmp_path)


def test_two_files_for_one_table_need_a_choice():
    files = {
        "terminals.csv": TERMINALS.encode(),
        "demanda sul.csv": DEMAND.encode(),
        "demanda norte.csv": b"de,para,kg\nB,C,700",
    }
    with pytest.raises(InputError, match=r"Both this and demanda sul\.csv"):
        read_files(files)
    assert loads(read_files(files, ReadOptions(tables={"demanda norte.csv": "demand"}))) == {("B", "C"): 700}


def workbook_with(**cells):
    book = openpyxl.load_workbook(
        io.BytesIO(as_xlsx({"demand": [["", "A", "B"], ["A", "", 5000], ["B", 700]]}))
    )
    for address, value in cells.items():
        book.active[address] = value
    book.save(data := io.BytesIO())
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "It is empty"),
        (b"origin,destination,weight_kg\n", "no data"),
        (b"%PDF-1.7\n", "not a table"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old or password-protected"),
        (WORKBOOK[:900], "damaged"),
        (
            DEMAND.encode() + "Vitória,B,1\n".encode() + "Vitória,B,1".encode("cp1252"),
            "row 4: Its encoding is mixed",
        ),
        (DEMAND.encode() + "Москва,B,1".encode("cp1251"), "save it as CSV UTF-8"),
        (b'origin,destination,weight_kg,obs\nA,B,1,"box\nA,B,2,\nA,B,3,', "row 2: A quote opens here"),
        (b'origin,destination,weight_kg,obs\nA,B,1,"box\nA,B,2,\nA,B,3,"bag', "row 2: A quote opens here"),
        (workbook_with(B3="#REF!"), 'row 3, column A: "#N/A" is not a number'),
        (workbook_with(B3="=C2*2"), 'row 3, column A: "#N/A" is not a number'),
        (workbook_with(XFD1048576="stray"), "spans more than 50,000,000 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_cannot_be_read_says_why(data, message):
    assert message in str(refusal(demand=data))


def test_a_space_after_a_closing_quote_is_harmless():
    assert loads(read(demand='origin,destination,weight_kg\n"A" , "B" ,5000\nA,B,1')) == {("A", "B"): 5001}


def test_the_limit_on_terminals_is_exact():
    def terminals(count):
        return "id,lat,lon\nA,-20,-44\nB,-21,-44\n" + "".join(f"{n},-22,-44\n" for n in range(count - 2))

    assert len(read(terminals=terminals(2000)).network.terminals) == 2000
    assert "more than 2,000 rows" in str(refusal(terminals=terminals(2001)))


def test_reading_stops_soon_after_the_limit_on_rows():
    sheet = TextSheet("demand.csv", (DEMAND + "A,B,1\n" * 100_000 + '"never reached').encode())
    with pytest.raises(Unreadable, match="more than 1,000 rows"):
        Grid(sheet, 0, 1000)
    assert DEMAND_TABLE.max_rows == 2_000_000


def test_the_limits_on_size(monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1024**2)
    with zipfile.ZipFile(data := io.BytesIO(WORKBOOK), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/filler.xml", b" " * 1024**2)
    assert "unpacks to more than 1 MB" in str(refusal(demand=data.getvalue()))
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 1024**2)
    assert "larger than 1 MB" in str(refusal(demand=b" " * (1024**2 + 1)))


def assert_read_or_reported(**tables):
    try:
        report = read(**tables).report
    except InputError as error:
        assert error.report.errors and str(error) and error.message.render("pt")
    else:
        assert not report.errors


seeded = settings(derandomize=True, deadline=None, database=None, max_examples=80)
HEADINGS = [column.name for table in TABLES.values() for column in table.columns]
CELLS = st.sampled_from(
    [
        *"ABC-\"'\0",
        "",
        "0",
        "7",
        "1.500",
        "2,5",
        "-3",
        "1e999",
        "8 t",
        "t",
        "Total",
        "jan/09",
        "01/02/2009",
        "sim",
        "SP",
        "Bauru",
        "²",
        "٣",
        *HEADINGS,
    ]
) | st.text(max_size=4)


@st.composite
def jumbled_tables(draw):
    """Close enough to a table to get past the first checks."""
    table = draw(st.sampled_from(list(TABLES.values())))
    required = [column.name for column in table.columns if column.required]
    start = draw(st.sampled_from([required, required, required[:2], ["", "A", "B"]]))
    header = start + draw(
        st.lists(st.sampled_from([column.name for column in table.columns]) | CELLS, max_size=4, unique=True)
    )
    rows = draw(st.lists(st.lists(CELLS, max_size=len(header)), max_size=5))
    return table.name, "\n".join(map(draw(st.sampled_from(",;\t")).join, [header, *rows]))


@seeded
@given(
    st.sampled_from(list(TABLES)),
    st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", DEMAND.encode()]),
    st.binary(),
)
def test_arbitrary_bytes_give_a_report(table, start, data):
    assert_read_or_reported(**{table: start + data})


@seeded
@given(jumbled_tables())
def test_jumbled_tables_give_a_report(table):
    assert_read_or_reported(**dict([table]))


@seeded
@given(st.data())
def test_a_workbook_damaged_inside_gives_a_report(data):
    original = zipfile.ZipFile(io.BytesIO(WORKBOOK))
    parts = {name: original.read(name) for name in original.namelist()}
    name = data.draw(
        st.sampled_from([name for name in parts if "sheet" in name or "work" in name or "shared" in name])
    )
    at = data.draw(st.integers(0, len(parts[name])))
    parts[name] = parts[name][:at] + data.draw(st.binary(max_size=3)) + parts[name][at + 2 :]
    with zipfile.ZipFile(damaged := io.BytesIO(), "w") as archive:
        for part in parts.items():
            archive.writestr(*part)
    assert_read_or_reported(demand=damaged.getvalue())


@seeded
@given(st.text("aé,\r\n", min_size=1, max_size=30))
def test_the_quick_splitting_of_a_file_with_no_quotes_agrees_with_the_csv_module(text):
    sheet = TextSheet("demand.csv", f"sep=,\n{text}".encode())
    assert [row for block in sheet.blocks() for row in block.to_pylist()] == [
        row or [""] for row in sheet.rows()
    ]


def test_an_empty_sheet_does_no_harm():
    """python-calamine 0.4 panics when asked for its rows."""
    rows = [["origin", "destination", "weight_kg"], ["A", "B", 5000]]
    files = {"terminals.csv": TERMINALS.encode(), "data.xlsx": as_xlsx({"Planilha1": [], "demand": rows})}
    assert loads(read_files(files)) == {("A", "B"): 5000}
