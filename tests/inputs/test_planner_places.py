"""The planner's files whose trouble is where things are."""

import pytest

from hubnet_core.inputs import InputError, Place, ReadOptions, read_network
from tests.inputs.support import cautions_of, freight, km
from tests.inputs.test_planner_files import CASES


def test_zero_zero_gives_way_to_the_town():
    reading = read_network(CASES[4])
    assert km(reading, "SAO", "BAU") == pytest.approx(355, abs=3) and "row 3, column lat" in cautions_of(
        reading
    )


def test_foreign_towns_stay_unplaced():
    with pytest.raises(InputError, match="Give its coordinates") as caught:
        read_network(CASES[6])
    assert caught.value.report.unplaced == {
        "BUE": Place("Buenos Aires", "Argentina"),
        "SCL": Place("Santiago", "Chile"),
    }


def test_a_namesake_in_another_state_is_no_terminal():
    with pytest.raises(
        InputError, match="row 3, column Cidade Destino: Cascavel/CE is no terminal"
    ) as caught:
        read_network(CASES[8])
    assert caught.value.report.unknown_terminals == ["Cascavel/CE"]
    reading = read_network(CASES[8], ReadOptions(served_by={"Cascavel/CE": "SAO"}))
    assert freight(reading) == {"": {"SAO>CAC": 5000, "SAO>SAO": 3000}}


def test_official_municipalities_are_placed():
    reading = read_network(CASES[30])
    assert freight(reading) == {"": {"SAO>FLN": 5000, "SAO>SMO": 1000, "SAO>MES": 1000, "SAO>EST": 1000}}
    sao_jose = reading.network.terminal("FLN")
    assert (sao_jose.lat, sao_jose.lon) == pytest.approx(
        (-27.62, -48.63), abs=0.01
    ) and not reading.report.warnings


def test_excels_dots_and_degrees_with_minutes():
    reading = read_network(CASES[32])
    points = [degrees for each in reading.network.terminals for degrees in (each.lat, each.lon)]
    assert points == pytest.approx([-23.55052, -46.633308, -22.3147, -49.0606], abs=1e-4)
    assert km(reading, "SAO", "BAU") == pytest.approx(355, abs=3)
