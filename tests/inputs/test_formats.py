"""XLS, XLSB and ODS workbooks, Excel's one-byte encodings, and very wide rows.

The workbooks in workbooks/ were saved by LibreOffice. Each has the terminals, a hidden sheet, and three dated
shipments, of which the last is hidden. Those named "failed" have =1/0 for the second one's weight.
"""

import io
import random
import struct
import zipfile
from pathlib import Path

import pytest

from hubnet_core.inputs import InputError, ReadOptions, read_files, read_network
from tests.inputs.support import DEMAND, cautions_of, freight, loads, read, refusal

WORKBOOKS = Path(__file__).parent / "workbooks"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(parts):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for part in parts.items():
            archive.writestr(*part)
    return data.getvalue()


def as_xlsb(rows, hidden=()):
    """`rows` is by number. None is a cell with an error."""

    def record(kind, body=b""):
        return (
            (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7]))
            + bytes([len(body)])
            + body
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        start = struct.pack("<II", column, 0)
        if value is None:
            return record(3, start + b"\x07")
        return (
            record(6, start + text(value))
            if isinstance(value, str)
            else record(5, start + struct.pack("<d", value))
        )

    sheet = record(129) + record(148, struct.pack("<4I", 0, 3, 0, 2)) + record(145)
    for number, row in rows.items():
        sheet += record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, 16 * (number in hidden), 0, 0))
        sheet += b"".join(cell(*each) for each in (row.items() if isinstance(row, dict) else enumerate(row)))
    tab = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("demanda"))
    link = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "_rels/.rels": link.format(f"{OFFICE}/officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131)
            + record(143)
            + tab
            + record(144)
            + record(157, bytes(26))
            + record(132),
            "xl/_rels/workbook.bin.rels": link.format(f"{OFFICE}/worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


SHIPMENTS = {0: ["Origem", "Destino", "Peso"], 1: ["A", "B", 1.125], 2: ["A", "C", 700]}


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_workbook_gives_its_numbers_dates_and_hidden_rows(suffix):
    reading = read_network(WORKBOOKS / f"rede.{suffix}")
    assert freight(reading) == {"2025-03": {"A>B": 5000.125, "A>C": 700, "B>C": 300}}
    assert reading.dates == {"2025-03": (3, 4, 5)} and reading.network.terminals[1].name == "Vitória"
    assert "[demanda], row 4: 1 hidden" in cautions_of(reading) and len(reading.report.tables) == 2
    assert read_network(WORKBOOKS / f"rede.{suffix}", ReadOptions(hidden_rows="skip")).dates == {
        "2025-03": (3, 4)
    }


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_failed_formula_is_no_blank_weight(suffix):
    with pytest.raises(InputError, match='row 3, column Peso: "#N/A" is not a number'):
        read_network(WORKBOOKS / f"failed.{suffix}")


def test_a_binary_workbook():
    reading = read(demand=as_xlsb(SHIPMENTS, hidden=[2]))
    assert loads(reading) == {("A", "B"): 1.125, ("A", "C"): 700} and "row 3: 1 hidden" in cautions_of(
        reading
    )
    assert '"#N/A" is not a number' in str(refusal(demand=as_xlsb(SHIPMENTS | {3: ["A", "B", None]})))


def test_a_stray_cell_far_away_is_refused_before_it_takes_the_memory():
    archive = zipfile.ZipFile(WORKBOOKS / "rede.ods")
    parts = {name: archive.read(name) for name in archive.namelist()}
    far = (
        b'<table:table-row table:number-rows-repeated="900000"><table:table-cell office:value-type="float" '
        b'office:value="1" table:number-columns-repeated="9000"/></table:table-row></table:table>'
    )
    ods = zipped(parts | {"content.xml": parts["content.xml"].replace(b"</table:table>", far, 1)})
    xls = bytearray((WORKBOOKS / "rede.xls").read_bytes())
    struct.pack_into("<HH", xls, xls.index(b"\xfd\x00\x0a\x00") + 4, 65_000, 65_000)
    for data in (ods, bytes(xls), as_xlsb(SHIPMENTS | {1_000_000: {16_000: 1}})):
        assert "spans more than 50,000,000 cells" in str(refusal(demand=data))


@pytest.mark.parametrize("name", ["rede.xls", "rede.ods"])
def test_a_damaged_workbook_is_read_or_reported(name):
    original, rng = (WORKBOOKS / name).read_bytes(), random.Random(1)
    assert "damaged" in str(refusal(demand=original[: len(original) // 2]))
    for _ in range(60):
        data = bytearray(original)
        data[rng.randrange(8, len(data))] = rng.randrange(256)
        try:
            assert read_files({name: bytes(data)}).network.terminals
        except InputError as error:
            assert error.report.errors


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize(
    "name",
    [
        "São Paulo",
        "SÃO PAULO",
        "Vitória",
        "Brasília",
        "Goiânia",
        "Maceió",
        "Foz do Iguaçu",
        "Belém",
        "Uberlândia",
        "Simões Filho",
        "Jaú",
        "GOIÂNIA",
        "Cuiabá",
        "Içara",
        "Paraná Sul",
        "Três Lagoas",
    ],
)
def test_accents_are_right_in_each_of_excels_encodings(name, encoding):
    terminals = f"Código;Nome;lat;lon\rA;{name};-22;-49\rB;B;-20;-40".encode(encoding)
    assert read(terminals=terminals).network.terminals[0].name == name


@pytest.mark.parametrize(
    "name",
    [
        "Sta. Bárbara d’Oeste",
        "CD – Sul",
        "Galpão nº 2",
        "Rio\xa0de\xa0Janeiro",
        "“Sul”",
        "Zürich",
        "Besançon",
    ],
)
def test_windows_punctuation_is_not_taken_for_accents(name):
    terminals = f"id;nome;lat;lon\nA;{name};-22;-49\nB;B;-20;-40".encode("cp1252")
    assert read(terminals=terminals).network.terminals[0].name == name


def test_a_header_with_two_million_empty_cells_is_read_and_one_of_filled_cells_is_refused():
    header, row = DEMAND.splitlines()
    assert loads(read(demand=f"{header}{',' * 2_000_000}\n{row}")) == {("A", "B"): 5000}
    assert "more than 16,384 columns" in str(refusal(demand=f"{header}{',' * 2_000_000}x\n{row}"))
