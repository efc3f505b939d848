"""Coordinates as people have them, and the town, state and country beside them."""

import pytest

from hubnet_core.inputs import Place
from hubnet_core.inputs.tables.terminals import typed_place
from tests.inputs.support import as_csv, as_xlsx, cautions_of, read, refusal

BAURU = pytest.approx((-22.3147, -49.0606), abs=1e-4)


def table(**cells):
    other = {"cidade": "Contagem", "uf": "MG"} | dict.fromkeys(cells.keys() - {"cidade", "uf"}, "")
    cells = {"cidade": "", "uf": ""} | cells
    return as_csv([["id", *cells], ["A", *cells.values()], ["B", *map(other.get, cells)]], ";")


def point(reading):
    return reading.network.terminals[0].lat, reading.network.terminals[0].lon


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        ("22°18'53\"S", "49°03'38\"W"),
        ("22º 18’ 53,0” Sul", "49º 3’ 38,0” Oeste"),
        ("S 22 18 53", "O 49 03 38"),
        ("-22°18,883'", "-49:03:38"),
        ("22,3147 S", "49.0606°W"),
    ],
)
def test_degrees_minutes_and_hemispheres_in_two_cells_or_one(lat, lon):
    for cells in ({"lat": lat, "lon": lon}, {"Coordenadas": f"{lat}; {lon}"}, {"Lat/Long": f"{lat}, {lon}"}):
        reading = read(terminals=table(**cells))
        assert point(reading) == BAURU and not reading.report.warnings
    typed = typed_place("A", "", "", f"{lat}; {lon}", "")
    assert (typed.lat, typed.lon) == BAURU


@pytest.mark.parametrize("text", ["22°78'S", "49°03'W", "-22°18'N", "Rua 7"])
def test_what_is_no_latitude_is_named(text):
    assert "row 2, column lat: " in str(refusal(terminals=table(lat=text, lon="-49")).report.errors[0])


def test_one_number_is_not_a_pair():
    assert "not a latitude and a longitude" in str(refusal(terminals=table(coordenadas="-22,31")))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (
            {"lat": "-2.355.052", "lon": "-4.663.331", "cidade": "São Paulo", "uf": "SP"},
            (-23.55052, -46.63331),
        ),
        ({"lat": "-3.119.027", "lon": "-60.021.731"}, (-3.119027, -60.021731)),
        ({"lat": "-223.147", "lon": "-490.606"}, (-22.3147, -49.0606)),
    ],
)
def test_a_decimal_mark_that_excel_lost_is_restored_and_said(cells, expected):
    reading = read(terminals=table(**cells))
    assert point(reading) == expected and "lost the decimal mark" in cautions_of(reading)


def test_a_workbook_holds_such_coordinates_as_whole_numbers():
    book = as_xlsx({"Plan1": [["id", "lat", "lon"], ["A", -22314700, -49060600], ["B", -20, -44]]})
    assert point(read(terminals=book)) == BAURU


def test_zero_zero_is_no_place():
    reading = read(terminals=table(cidade="Bauru", uf="SP", coordenadas="0,0"))
    assert point(reading) == BAURU and "in the ocean" in cautions_of(reading)


@pytest.mark.parametrize(("town", "said"), [("Bauru", "km from Bauru/SP"), ("", "nearest town of SP")])
def test_coordinates_far_from_their_town_or_state_are_used_with_a_caution(town, said):
    reading = read(terminals=table(cidade=town, uf="SP", lat="-12,3147", lon="-49,0606"))
    assert point(reading) == (-12.3147, -49.0606) and said in cautions_of(reading)


def test_a_town_abroad_is_not_looked_up_in_brazil():
    assert refusal(terminals=table(cidade="Colón", país="Panamá")).report.unplaced == {
        "A": Place("Colón", "Panamá")
    }
    assert not read(terminals=table(cidade="Lisboa", país="PT", lat="20,7", lon="-39,1")).report.warnings
    assert "placed at Buenos Aires/PE" in cautions_of(read(terminals=table(cidade="Buenos Aires")))


@pytest.mark.parametrize("cells", [{"Cód. IBGE": "3506003"}, {"cidade": "350600"}])
def test_a_terminal_is_placed_by_its_ibge_code(cells):
    reading = read(terminals=table(**cells))
    assert point(reading) == BAURU and reading.network.terminals[0].name == "Bauru"
