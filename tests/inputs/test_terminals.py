"""Ids, the ways that other tables name a terminal, and placing terminals by their towns."""

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.inputs import Place
from hubnet_core.inputs.spelling.places import STATES, find_town, towns_named
from tests.inputs.support import as_csv, as_xlsx, loads, read, refusal, warnings_of


def terminals(*ids, names=()):
    names = names or [""] * len(ids)
    return as_csv(
        [
            ["id", "name", "lat", "lon", "hub"],
            *([*pair, -20, -44, "no"] for pair in zip(ids, names, strict=True)),
        ]
    )


def demand(origin, destination):
    return as_csv([["origin", "destination", "weight_kg"], [origin, destination, 5000]])


@pytest.mark.parametrize(
    "text", ["001", "1.01", "1.10", "NA", "null", "1e3", "Total", "id", "a,b", 'say "x"', "São  João"]
)
def test_ids_are_text(text):
    assert loads(read(terminals=terminals(text, "B"), demand=demand(text, "B"))) == {(text, "B"): 5000}


@pytest.mark.parametrize("text", ["1", "01", "1.0", '="001"', "sao paulo", "SÃO  PAULO", "001 - São Paulo"])
def test_a_looser_name_finds_the_terminal_and_its_id_keeps_its_spelling(text):
    table = terminals("001", "B", names=["São Paulo", "Bauru"])
    assert loads(read(terminals=table, demand=demand(text, "b"))) == {("001", "B"): 5000}


def test_ids_that_a_workbook_holds_as_numbers_are_text_too():
    table = as_xlsx({"Plan1": [["id", "lat", "lon"], [7, -20, -44], [1.01, -21, -45]]})
    assert loads(read(terminals=table, demand=demand("007", "1.01"))) == {("7", "1.01"): 5000}


def test_an_exact_id_wins_and_a_loose_one_must_be_unique():
    table = terminals("1", "001", "A", names=["A", "", ""])
    assert loads(read(terminals=table, demand=demand("1", "A"))) == {("1", "A"): 5000}
    assert '"01" fits several terminals: "1", "001"' in str(
        refusal(terminals=table, demand=demand("01", "A"))
    )


def test_punctuation_tells_ids_apart():
    assert 'no terminal "A+"' in str(refusal(demand=demand("A+", "B")))


def test_an_unknown_terminal_gets_the_nearest_name():
    message = 'demand.csv, row 2, column origin: There is no terminal "Contagen". Did you mean "Contagem"?'
    assert str(refusal(demand=demand("Contagen", "B"))) == message


def test_without_an_id_column_the_town_is_the_id():
    reading = read(
        terminals="Cidade;UF;Hub\nBauru;sp;x\nVitória;Espírito Santo;", demand=demand("bauru/SP", "vitoria")
    )
    assert [(t.id, t.state, t.lat, t.hub) for t in reading.network.terminals] == [
        ("Bauru", "SP", -22.3147, True),
        ("Vitória", "ES", -20.3194, False),
    ]


def test_unknown_and_ambiguous_towns_are_listed_and_can_be_corrected():
    table = "id;cidade;uf\nA;Bauru - SP;\nB;Campos;RJ\nC;Bom Jesus;"
    report = refusal(terminals=table).report
    assert report.unplaced == {"B": Place("Campos", "RJ"), "C": Place("Bom Jesus", "")}
    assert "row 3, column cidade" in str(report.warnings[0]) and "Campos dos Goytacazes" in str(
        report.warnings[0]
    )
    assert "Several towns" in str(report.warnings[1])
    reading = read(
        {"places": {"B": Place("Campos dos Goytacazes", "RJ"), "C": Place(lat=-9.0, lon=-44.0)}},
        terminals=table,
    )
    assert [terminal.lat for terminal in reading.network.terminals] == [-22.3147, -21.7523, -9.0]
    assert not reading.report.unplaced


def test_a_name_without_a_state_is_not_taken_for_a_town():
    reading = read(terminals="id,name\nA,Bauru\nB,Contagem", distances="origin,destination,km\nA,B,765")
    assert [terminal.lat for terminal in reading.network.terminals] == [None, None]
    assert warnings_of(reading) == ""


def test_find_town():
    assert find_town("ribeirao preto") == ("Ribeirão Preto", "SP", -21.1775, -47.8103)
    assert find_town("Sto. Antônio de Jesus", "Bahia").state == "BA"
    with pytest.raises(HubnetError, match="Did you mean Bauru/SP"):
        find_town("Bauru", "MG")


def test_each_state_has_its_capital():
    capitals = (
        "Rio Branco, Maceió, Macapá, Manaus, Salvador, Fortaleza, Brasília, Vitória, Goiânia, São Luís, "
        "Cuiabá, Campo Grande, Belo Horizonte, Belém, João Pessoa, Curitiba, Recife, Teresina, "
        "Rio de Janeiro, Natal, Porto Alegre, Porto Velho, Boa Vista, Florianópolis, São Paulo, Aracaju, "
        "Palmas"
    )
    assert [len(towns_named(*place)) for place in zip(capitals.split(", "), STATES, strict=True)] == [1] * 27
