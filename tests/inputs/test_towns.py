"""Shipments between towns that are not terminals."""

import pytest

from hubnet_core.inputs.notes import FileNotes
from hubnet_core.inputs.recall import with_assumed
from hubnet_core.outputs.figures.towns import towns_table
from hubnet_core.outputs.files import csv_bytes
from tests.inputs.support import cautions_of, loads, read, refusal

TERMINALS = "id;cidade;uf\nSAO;São Paulo;SP\nBAU;Bauru;SP\nCAC;Cascavel;PR"
BY_NAME = "Origem;Destino;Peso\nOsasco/SP;Jaú - SP;500\nSAO;Toledo/PR;70"
NEAREST = {("SAO", "BAU"): 500, ("SAO", "CAC"): 70}


@pytest.mark.parametrize(
    "demand",
    [
        BY_NAME,
        "Origem;UF Origem;Destino;UF Destino;Peso\nOSASCO;SP;JAU;SP;500\nSao Paulo;SP;Toledo;Paraná;70",
        "IBGE origem;IBGE destino;Peso\n3534401;3525300;500\n355030;412770;70",
        "Origem;Destino;Peso\n3534401;3525300;500\n3550308;4127700;70",
        "Cidade origem;IBGE origem;Cidade destino;IBGE destino;Peso\n"
        "Osasco;3534401;Jahu;3525300;500\nSP;3550308;Toledo;4127700;70",
        "Origem;UF Origem;Destino;UF Destino;jan/25\nOsasco;SP;Jaú;SP;500\nSão Paulo;SP;Toledo;PR;70",
    ],
)
def test_the_nearest_terminal_serves_a_town_and_that_is_said(demand):
    reading = read(terminals=TERMINALS, demand=demand)
    assert loads(reading) == NEAREST
    assert reading.assumed == {"Osasco/SP": "SAO", "Jaú/SP": "BAU", "Toledo/PR": "CAC"}
    assert "3 towns with no terminal are served by the nearest one" in cautions_of(reading)


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("cidades", "Cidade;UF;Filial\nJau;SP;SAO"),
        ("abrangencia_2025", "Código IBGE;Unidade\n3525300;São Paulo"),
        ("export", "Município;Filial\nJaú/SP;SAO\nItu/SP;SAO"),
    ],
)
def test_the_towns_table_overrules_the_nearest(name, table):
    reading = read(terminals=TERMINALS, demand=BY_NAME, **{name: table})
    assert loads(reading) == {("SAO", "SAO"): 500, ("SAO", "CAC"): 70} and "Jaú/SP" not in reading.assumed


@pytest.mark.parametrize("style", ["standard", "br"])
def test_the_assumed_table_reads_back_with_nothing_left_to_assume(style):
    notes = with_assumed(FileNotes(), read(terminals=TERMINALS, demand=BY_NAME), [""])
    reading = read(terminals=TERMINALS, demand=BY_NAME, assumed_towns=csv_bytes(towns_table(notes), style))
    assert loads(reading) == NEAREST and not reading.assumed


@pytest.mark.parametrize(
    ("demand", "unknown"),
    [
        ("Origem;Destino;Peso\nSAO;ITU;500", "ITU"),
        ("Origem;Destino;Peso\nSAO;Marília;500", "Marília"),
        ("Origem;Destino;UF Destino;Peso\nSAO;ITU;SP;500", "ITU"),
        ("Origem;Destino;UF Destino;Peso\nSAO;ITU;SP;500\nSAO;BAU;SP;1\nSAO;Marília;SP;1", "ITU"),
        ("Filial origem;Filial destino;Peso\nSAO;Marília/SP;500", "Marília/SP"),
        ("Origem;Cidade destino;UF Destino;Peso\nSAO;Marilha;SP;500", "Marilha/SP"),
    ],
)
def test_a_new_or_mistyped_terminal_is_never_taken_for_a_town(demand, unknown):
    assert refusal(terminals=TERMINALS, demand=demand).report.unknown_terminals == [unknown]


def test_the_customers_state_does_not_move_a_terminal():
    reading = read(
        terminals=TERMINALS, demand="Origem;Destino;UF Destino;Peso\nSAO;CAC;CE;5000\nSAO;Bauru;MG;800"
    )
    assert loads(reading) == {("SAO", "CAC"): 5000, ("SAO", "BAU"): 800} and not reading.assumed


def test_a_town_far_from_every_terminal_is_named():
    reading = read(terminals=TERMINALS, demand="Origem;Destino;Peso\nSAO;Manaus/AM;5000")
    assert 'Is a terminal missing? "Manaus/AM, 2' in cautions_of(reading)


def test_faults_of_the_towns_table_are_named():
    table = "Cidade;UF;Filial\nJaú;SP;SAO\nJAU;SP;BAU\nToledo;;CAC\nItu;SP;XYZ"
    errors = refusal(terminals=TERMINALS, demand=BY_NAME, cidades=table).report.errors
    assert {(each.spot.row, each.spot.column) for each in errors} == {
        (3, "Cidade"),
        (4, "Cidade"),
        (5, "Filial"),
    }


def test_terminals_that_are_nowhere_need_a_towns_table():
    tables = {"terminals": "id\nA\nB", "distances": "origem;destino;km\nA;B;300"}
    demand = "Origem;Destino;Peso\nOsasco/SP;Jaú/SP;5000"
    assert "none is nearest to Osasco/SP" in str(refusal(demand=demand, **tables))
    assert loads(read(demand=demand, towns="town;terminal\nOsasco/SP;A\nJaú/SP;B", **tables)) == {
        ("A", "B"): 5000
    }


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (b"Cidade;UF\nItu;SP", "needs the columns"),
        ("Cidade;Filial\nJaú/SP;SAO\n".encode() + b"\xff", "encoding"),
    ],
)
def test_a_towns_table_that_cannot_be_used_says_why(table, said):
    assert said in cautions_of(read(terminals=TERMINALS, demand=BY_NAME, cidades=table))


def test_the_planner_can_say_which_terminal_a_refused_town_is():
    demand = "Origem;Cidade destino;UF destino;Peso\nSAO;CASCAVEL;CE;5000"
    reading = read({"same_as": {"Cascavel/CE": "CAC"}}, terminals=TERMINALS, demand=demand)
    assert loads(reading) == {("SAO", "CAC"): 5000}
