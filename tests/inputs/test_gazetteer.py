"""The list of Brazilian towns."""

import csv

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.inputs.spelling.places import code_of, find_town, km_between, town_with_code, towns_named

STATE_OF_CODE = dict(
    zip(
        [
            "11",
            "12",
            "13",
            "14",
            "15",
            "16",
            "17",
            "21",
            "22",
            "23",
            "24",
            "25",
            "26",
            "27",
            "28",
            "29",
            "31",
            "32",
            "33",
            "35",
            "41",
            "42",
            "43",
            "50",
            "51",
            "52",
            "53",
        ],
        [
            "RO",
            "AC",
            "AM",
            "RR",
            "PA",
            "AP",
            "TO",
            "MA",
            "PI",
            "CE",
            "RN",
            "PB",
            "PE",
            "AL",
            "SE",
            "BA",
            "MG",
            "ES",
            "RJ",
            "SP",
            "PR",
            "SC",
            "RS",
            "MS",
            "MT",
            "GO",
            "DF",
        ],
        strict=True,
    )
)
DISPUTED = {"1505551", "1507805", "3164431", "4105201", "4128625"}
"""The reference puts these over 150 km from where GeoNames has a town of that name and state."""


def test_every_municipality_is_placed_by_name_and_by_code(shared):
    with (shared / "data" / "municipios.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    apart = {}
    for row in rows:
        code = row["codigo_ibge"]
        town = find_town(row["nome"], STATE_OF_CODE[code[:2]])
        assert town == town_with_code(code) == town_with_code(code[:6]) and code_of(town) == code
        apart[code] = km_between(town.lat, town.lon, float(row["latitude"]), float(row["longitude"]))
    assert len(apart) == 5571
    assert {code for code, km in apart.items() if km > 65} == DISPUTED
    assert sum(km > 25 for km in apart.values()) < 25


@pytest.mark.parametrize(
    ("text", "state", "code"),
    [
        ("São José", "SC", "4216602"),
        ("SAO MIGUEL DO OESTE/SC", "", "4217204"),
        ("Santa Barbara do Oeste", "São Paulo", "3545803"),
        ("Moji das Cruzes - SP", "", "3530607"),
        ("Mesquita", "RJ", "3302858"),
        ("3506003.0", "", "3506003"),
        ("350600", "SP", "3506003"),
    ],
)
def test_spellings_and_codes(text, state, code):
    assert code_of(find_town(text, state)) == code


def test_a_code_must_have_its_check_digit_and_its_state():
    assert towns_named("3506003", "MG") == []
    with pytest.raises(HubnetError, match="No municipality has the IBGE code"):
        find_town("3506004")
