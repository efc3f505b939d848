"""Promises, prices and routings as carriers keep them: by town, in hours, beside km and tolls."""

import io
import random
from datetime import timedelta

import pytest
import xlsxwriter

from hubnet_core.inputs import read_files
from hubnet_core.inputs.values.day_counts import parse_days
from tests.inputs.support import cautions_of, freight, km, left_out, loads, refusal
from tests.inputs.support import read as read_tables

BASE = {
    "terminals": "id;cidade;uf\nSAO;São Paulo;SP\nBAU;Bauru;SP\nCWB;Curitiba;PR\nCAC;Cascavel;PR",
    "demand": "Origem;Destino;Peso\nSAO;BAU;8000",
    "fleet": "Tipo;Capacidade;Custo por km\ntruck;12000;5,2\ncarreta;25000;6,8",
}


def read(options=None, **tables):
    return read_tables(options, **BASE | tables)


def promises(reading):
    return {row.destination: row.days for row in reading.network.promises}


def prices(reading):
    return {(rate.destination, rate.vehicle_type): rate.cost for rate in reading.network.rates}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("tarifas", "Origem;Destino;Km;Truck;Carreta\nSAO;BAU;333;1900;2500"),
        ("tabela de frete 2026", "Origem;Destino;Distância;Frete truck;Frete carreta\nSAO;BAU;333;1900;2500"),
        ("Pasta1", "Origem;Destino;Km;Veículo;Valor\nSAO;BAU;333;truck;1900\nSAO;BAU;333;carreta;2500"),
    ],
)
def test_prices_beside_km_are_prices(name, text):
    reading = read(**{name: text})
    assert prices(reading) == {("BAU", "truck"): 1900, ("BAU", "carreta"): 2500}
    assert km(reading, "SAO", "BAU") != 333 and "km were not used as distances" in cautions_of(reading)


def test_promises_beside_km_are_promises_and_a_copy_gives_the_distances():
    text = "Origem;Destino;Distância (km);Prazo\nSAO;BAU;333;1"
    assert promises(read(**{"tabela de prazos 2026": text})) == {"BAU": 1}
    both = read(prazos=text, distances=text)
    assert (promises(both), km(both, "SAO", "BAU")) == ({"BAU": 1}, 333)


@pytest.mark.parametrize(
    "top",
    [
        ";;São Paulo;Bauru;Curitiba\nNome;Código;{0};{1};{2}",
        ";;{0};{1};{2}\nNome;Código;São Paulo;Bauru;Curitiba",
        "Nome;Código;São Paulo;Bauru;Curitiba\n;;{0};{1};{2}",
    ],
)
@pytest.mark.parametrize("codes", [(1, 2, 3), (1, 2, 20), (10, 4, 35), ("MAR", "BAU", "CWB")])
def test_a_matrix_may_have_both_names_and_codes(top, codes):
    terminals = "Código;Cidade;UF\n{};São Paulo;SP\n{};Bauru;SP\n{};Curitiba;PR".format(*codes)
    matrix = (top + "\nSão Paulo;{0};0;300;400\nBauru;{1};310;0;500\nCuritiba;{2};410;510;0").format(*codes)
    reading = read(terminals=terminals, demand=matrix, distances=matrix)
    first, second, third = map(str, codes)
    ((month, pairs),) = freight(reading).items()
    assert (month, sum(pairs.values()), pairs[f"{first}>{third}"]) == ("", 2430, 400)
    assert km(reading, third, second) == 510


def test_a_matrix_may_have_codes_that_the_terminals_lack():
    matrix = ";;São Paulo;Bauru;Curitiba\nNome;Código;1;2;35\nSão Paulo;1;0;300;400\nBauru;2;310;0;0"
    assert freight(read(demand=matrix)) == {"": {"SAO>BAU": 300, "SAO>CWB": 400, "BAU>SAO": 310}}


@pytest.mark.parametrize(
    "path",
    [
        "BAU > SAO > CWB > CAC",
        "BAU-SAO-CWB-CAC",
        "Bauru → São Paulo → Curitiba → Cascavel",
        "BAU -> SAO -> CWB",
        "SAO/CWB",
        "São Paulo/SP - Curitiba/PR",
        "SAO, CWB",
    ],
)
def test_a_path_may_be_written_in_many_ways_with_or_without_its_ends(path):
    routing = read(roteamento=f"Origem;Destino;Via\nBAU;CAC;{path}\nSAO;BAU;SAO > BAU").network.routing
    assert routing == (("BAU", "CAC", "SAO", 0), ("SAO", "BAU", "BAU", 0), ("SAO", "CAC", "CWB", 0))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            "BAU,CAC,BAU > SAO > CAC\nSAO,CAC,SAO > CWB > CAC",
            'At "SAO", freight for "CAC" goes to "CAC" here',
        ),
        ("BAU,CAC,CAC > SAO > BAU", "row 2, column path: The path"),
        ("BAU,CAC,BAU > SPO > CAC", 'row 2, column path: There is no terminal "SPO"'),
    ],
)
def test_paths_that_no_sort_table_gives_are_errors(rows, said):
    assert said in str(refusal(**BASE, roteamento="origin,destination,path\n" + rows))


@pytest.mark.parametrize(
    "text", ["Filial;Destino;Passa por\nBAU;CAC;SAO", "Origem;Destino;Rota\nBAU;CAC;R-17"]
)
def test_a_routing_that_is_not_understood_gets_a_warning(text):
    assert "not used as the table Today's routing" in cautions_of(read(roteamento=text))


def test_the_paths_of_any_sort_table_give_it_back():
    ids, chance = ["SAO", "BAU", "CWB", "CAC"], random.Random(0)
    for _ in range(10):
        order = chance.sample(ids, len(ids))
        paths = {order[0]: order[:1]}
        for terminal in order[1:]:
            paths[terminal] = [terminal, *chance.choice(list(paths.values()))]
        rows = [f"{path[0]};{order[0]};{' > '.join(path)}" for path in paths.values() if path[1:]]
        routing = read(roteamento="\n".join(["Origem;Destino;Rota", *chance.sample(rows, 3)])).network.routing
        assert {row.terminal: row.next for row in routing} == {each: paths[each][1] for each in order[1:]}


@pytest.mark.parametrize(
    "text",
    [
        "Origem;Destino;UF destino;Prazo\nSAO;Cascavel;CE;9\nSAO;Cascavel;PR;3",
        "Origem;UF;Destino;UF;Prazo\nSão Paulo;SP;Cascavel;Ceará;9\n;;Cascavel;Paraná;3",
        "Origem;Cidade;UF;Prazo\nSAO;Cascavel;CE;9\nSAO;Cascavel;PR;3",
        "Origem;Destino;IBGE destino;Prazo\nSAO;Cascavel;2303501;9\nSAO;Cascavel;4104808;3",
        "Destino/Origem;UF;SAO;BAU\nCascavel;CE;9;9\nCascavel;PR;3;",
    ],
)
def test_a_namesake_in_another_state_gets_no_promise(text):
    reading = read(prazos=text)
    assert promises(reading) == {"CAC": 3} and 'the terminals: "Cascavel/CE"' in cautions_of(reading)


def test_a_state_tells_namesakes_apart_in_prices_and_distances_too():
    rows = "\nSAO;Cascavel;CE;2900\nSAO;Cascavel;PR;900"
    tables = {
        "tarifas": "Origem;Destino;UF destino;Truck" + rows,
        "distances": "Origem;Destino;UF destino;Km" + rows,
    }
    reading = read(**tables)
    assert (prices(reading), km(reading, "SAO", "CAC")) == ({("CAC", "truck"): 900}, 900)
    both = read(**tables, terminals=BASE["terminals"] + "\nCCE;Cascavel;CE")
    assert prices(both) == {("CAC", "truck"): 900, ("CCE", "truck"): 2900}


def test_a_customers_state_does_not_move_a_terminal_that_is_named_by_its_code():
    assert promises(read(prazos="Origem;Destino;UF destino;Prazo\nSAO;CAC;CE;3")) == {"CAC": 3}


def test_of_several_towns_the_terminals_own_decides_or_else_the_quickest():
    rows = "SAO;BAU;Jaú;1\nSAO;BAU;Bauru;2\nSAO;CWB;Lapa;4\nSAO;CWB;Colombo;3\nSAO;CWB;Antonina;"
    reading = read(prazos="Filial origem;Filial destino;Cidade destino;Prazo\n" + rows)
    assert promises(reading) == {"BAU": 2, "CWB": 3} and reading.report.tallies["service"].rows == 2
    assert left_out(reading, "service")["for another town of the same terminal"] == (2, None)


def test_each_end_may_have_its_town_under_the_same_heading():
    rows = "SAO;Osasco;BAU;Bauru;1\nSAO;São Paulo;BAU;Bauru;2\nSAO;São Paulo;BAU;Jaú;3"
    assert promises(read(prazos="Origem;Cidade;Destino;Cidade;Prazo\n" + rows)) == {"BAU": 2}


def test_a_town_that_is_listed_twice_stops_only_the_freight_that_names_it():
    towns = "Cidade;UF;Filial\nSão Paulo;SP;SAO\nSão Paulo;SP;BAU\nLapa;PR;CWB\nLapa;PR;CAC\nJaú;SP;SAO"
    assert read(cidades=towns).served_by == {"Jaú/SP": "SAO"}
    tables = BASE | {"demand": "Origem;Destino;Peso\nSAO;Lapa/PR;900", "cidades": towns}
    assert [each.spot.row for each in refusal(**tables).report.errors] == [5]


@pytest.mark.parametrize(
    "demand",
    ["Origem;Destino;Peso\nSAO;17010000;5", "CEP remetente;CEP destinatário;Peso\n1310100;17010000;5"],
)
def test_postal_codes_are_no_new_terminals(demand):
    error = refusal(**BASE | {"demand": demand})
    assert "(CEP) are not read" in str(error) and not error.report.unknown_terminals


@pytest.mark.parametrize(
    "text",
    [
        *("2E+00", "2,00E+00", "2,000", "2 dias corridos", "48:00", "48:00:00", "48h00", "2 days, 0:00:00"),
        *(
            "1-2",
            "1 a 2",
            "de 1 a 2 dias",
            "entre 1 e 2",
            "1 ou 2 dias",
            "D+1 a D+2",
            "24 a 48h",
            "24h a 2 dias",
        ),
    ],
)
def test_two_days_as_a_duration_or_the_end_of_a_range(text):
    assert parse_days(text) == pytest.approx(2)


@pytest.mark.parametrize("style", ["[h]:mm", "hh:mm"])
def test_a_workbooks_durations_are_rounded_up_to_days(style):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        sheet = book.add_worksheet("Prazos")
        sheet.write_row(0, 0, ["Origem", "Destino", "Prazo (h)"])
        for row, (end, hours) in enumerate({"BAU": 12, "CWB": 36, "CAC": 72}.items(), 1):
            sheet.write_row(row, 0, ["SAO", end])
            sheet.write(row, 2, timedelta(hours=hours) / timedelta(1), book.add_format({"num_format": style}))
    reading = read_files({"rede.xlsx": data.getvalue()}, onto=read().network)
    assert promises(reading) == {
        "BAU": 1,
        "CWB": 2,
        "CAC": 3,
    } and "2 promises were rounded up" in cautions_of(reading)


@pytest.mark.parametrize(
    ("heading", "values", "unit", "expected", "asks"),
    [
        ("Prazo", (8, 24, 72), None, (1, 1, 3), True),
        ("Prazo", (30, 50, 100), None, (2, 3, 5), True),
        ("Prazo", (12, 24, 48), "days", (12, 24, 48), True),
        ("Prazo", (8, 10, 30), "hours", (1, 1, 2), True),
        ("Prazo", (15, 22, 30), None, (15, 22, 30), True),
        ("Prazo", (2, 12, 24), "days", (2, 12, 24), True),
        ("Prazo", (2, 5, 24), None, (2, 5, 24), False),
        ("Prazo (dias)", (24, 36, 48), None, (24, 36, 48), True),
        ("Prazo (dias)", (1, 2, 3), "hours", (1, 2, 3), False),
        ("Prazo (h)", (24, 48, 72), None, (1, 2, 3), False),
    ],
)
def test_bare_numbers_are_hours_on_evidence_and_the_planner_is_asked(heading, values, unit, expected, asks):
    text = "Origem;Destino;{}\nSAO;BAU;{}\nSAO;CAC;{}\nSAO;CWB;{}".format(heading, *values)
    reading = read({"promise_unit": unit}, prazos=text)
    assert (*promises(reading).values(), "promise_unit" in reading.report.questions) == (*expected, asks)


def test_a_title_may_say_that_the_promises_are_hours():
    assert promises(read(prazos="Prazos em horas\nOrigem;Destino;Prazo\nSAO;BAU;10")) == {"BAU": 1}


@pytest.mark.parametrize(
    ("text", "cost", "warns"),
    [
        ("Veículo;Frete;Pedágio;Total\nSAO;BAU;truck;1700;200;1900", 1900, False),
        ("Veículo;Valor frete;Valor pedágio;Valor total (R$)\nSAO;BAU;truck;1700;200;1900", 1900, False),
        ("Veículo;Frete;Frete + pedágio\nSAO;BAU;truck;1700;1900", 1900, False),
        ("Veículo;Total\nSAO;BAU;truck;1900", 1900, False),
        ("Frete truck;Pedágio truck;Total truck\nSAO;BAU;1700;200;1900", 1900, False),
        ("Veículo;Frete;Pedágio;Viagens;Total\nSAO;BAU;truck;1700;200;20;38000", 1700, True),
        ("Veículo;Frete;Pedágio;Total pedágio\nSAO;BAU;truck;1700;50;200", 1700, True),
        ("Frete truck;Pedágio;Viagens;Total truck\nSAO;BAU;1700;200;20;38000", 1700, True),
        ("Veículo;Frete total;Pedágio\nSAO;BAU;truck;1700;200", 1700, True),
        ("Veículo;Frete;Pedágio;Total mensal\nSAO;BAU;truck;1700;200;38000", 1700, True),
    ],
)
def test_the_price_is_the_total_of_freight_and_toll(text, cost, warns):
    reading = read(tarifas="Origem;Destino;" + text)
    assert (prices(reading), "Pedágio" in cautions_of(reading)) == ({("BAU", "truck"): cost}, warns)


@pytest.mark.parametrize(
    ("terminals", "ends"),
    [
        ("hub_id,hub_name,hub_lat,hub_lon", "origin_hub,destination_hub"),
        ("depot_code,name,lat,lon", "from_depot,to_depot"),
        ("nodeId,name,lat,lon", "origin_hub_id,dest_hub_id"),
        ("Código hub,Nome,lat,lon", "Hub de origem,Hub de destino"),
    ],
)
def test_a_heading_may_add_a_word_for_a_terminal(terminals, ends):
    reading = read(terminals=f"{terminals}\nA,Bauru,-22,-49\nB,Itu,-23,-47", demand=f"{ends},kg\nA,B,5000")
    assert loads(reading) == {("A", "B"): 5000} and reading.network.terminal("B").name == "Itu"


def test_a_terminals_hub_is_not_taken_for_the_terminal():
    terminals = (
        "Código hub;Nome hub;Filial;Cidade;UF\nSAO;São Paulo;SAO;São Paulo;SP\nSAO;São Paulo;BAU;Bauru;SP"
    )
    reading = read(terminals=terminals, demand="Hub origem;Origem;Destino;Peso\nSAO;BAU;SAO;5000")
    assert loads(reading) == {("BAU", "SAO"): 5000} and reading.network.terminal("BAU").name != "São Paulo"


@pytest.mark.parametrize("titles", [41, 75, 97])
@pytest.mark.parametrize("separator", ";,\t|")
@pytest.mark.parametrize("table", ["Origem;Destino;Peso\nSAO;BAU;8000", "Origem/Destino;BAU;CWB\nSAO;8000;"])
def test_the_header_may_be_anywhere_in_the_first_hundred_rows(titles, separator, table):
    assert loads(read(demand="Relatório\n" * titles + table.replace(";", separator))) == {
        ("SAO", "BAU"): 8000
    }
