"""Promises, and the days that the distances list."""

import math
from dataclasses import replace

import pytest

from hubnet_core.inputs import read_files
from hubnet_core.inputs.values.day_counts import parse_days
from hubnet_core.outputs.files import xlsx_bytes
from hubnet_core.outputs.network_files import network_files, network_workbook, service_form
from tests.inputs.support import (
    DEMAND,
    TERMINALS,
    as_xlsx,
    cautions_of,
    km,
    left_out,
    read,
    refusal,
    warnings_of,
)

LIST = "origin,destination,max_days\n"
PROMISES = (("A", "B", 2), ("A", "C", 1), ("B", "A", 3))


@pytest.mark.parametrize(
    "text",
    ["2", "2,0", "D+2", "d + 2", "D2", "2 dias", "2 Dias úteis", "2 dia(s)", "até 2 dias", "48h", "48 horas"],
)
def test_two_days_as_people_write_them(text):
    assert parse_days(text) == pytest.approx(2)


@pytest.mark.parametrize(
    "text", ["1.500", "-1", "D-1", "3 a 2", "1 a 2 a 3", "1/2", "2.001", "", "2 semanas", "2 dıas", "D+"]
)
def test_what_is_no_count_of_days(text):
    assert math.isnan(parse_days(text))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("service", LIST + "B,A,3\nA,B,D+2\nA,C,24h\nC,A,\nA,A,0\nA,B,2"),
        ("prazos", "Prazos 2026\n\nOrigem;Destino;Prazo (dias úteis)\nBauru;Vitória;2\nA;C;1\nB;A;3"),
        ("prazos", "Origem;Destino;Prazo\n;;horas\nA;B;48\nA;C;24\nB;A;72"),
        ("prazos", "Origem;Destino;Prazo (h)\nA;B;48\nA;C;D+1\nB;A;72"),
        ("prazos", "Origem;Destino;Prazo;Km\nA;B;2;900\nA;C;1;700\nB;A;3;900"),
        ("service", "origin/destination,A,B,C\nA,-,D+2,D+1\nB,D+3,x,\nC,,,"),
        ("prazos", "Destino \\ Origem;A;B;C\nA;0;3;\nB;2;0;\nC;1;;0"),
    ],
)
def test_lists_and_matrices_give_the_same_promises(name, text):
    reading = read(distances="origin,destination,km\nA,B,950", **{name: text})
    assert (reading.network.promises, cautions_of(reading)) == (PROMISES, "")


def test_a_workbooks_numbers_are_days_and_zero_is_a_promise():
    book = as_xlsx(
        {"Prazos": [["Origem", "Destino", "Prazo"], ["A", "B", 2], ["B", "A", "D+0"], ["A", "C", 0]]}
    )
    files = {"terminals.csv": TERMINALS.encode(), "demand.csv": DEMAND.encode(), "rede.xlsx": book}
    assert read_files(files).network.promises == (("A", "B", 2), ("A", "C", 0), ("B", "A", 0))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LIST + "A,B,logo", 'row 2, column max_days: "logo" is not a whole number of days'),
        (LIST + "A,B,400", "from 0 to 365"),
        (LIST + "A,B,2\nA,C,1\nA,B,D+3", "row 4, column max_days: Row 2 gives other days"),
        (LIST + "A,Z,2", 'There is no terminal "Z"'),
        ("origin,destination,soon\nA,B,2", "No column was recognised as Promise"),
    ],
)
def test_faults_are_errors_that_say_where(text, words):
    assert words in str(refusal(service=text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LIST + "A,B,2\nA,Z,1", 'the terminals: "Z"'),
        (LIST + "A,B,2\nA,C,n/d", "1 cell that gives no days was taken as no promise"),
        (LIST + "A,B,24\nA,C,48", "look like hours"),
        ("", "not used as the table Promises. It is empty"),
        (",A,B\nA,,1\nB,2,", "down the side"),
        ("origin/destination,A,B,C\nA,,1,2\nB,,,1", "No pair has a promise both ways"),
    ],
)
def test_doubts_are_warnings(text, words):
    assert words in cautions_of(read(service=text))


def test_every_row_is_in_the_tally():
    reading = read(service=LIST + "A,B,2\nA,C,\nA,A,1\nA,Z,1")
    assert reading.report.tallies["service"].rows == 1
    assert sum(rows for rows, _ in left_out(reading, "service").values()) == 3


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("service", "placa,oficina,data\nABC1234,Centro,2026-01-05"),
        ("routing", "motorista,sequência,cliente\nAna,1,Loja"),
        ("prazos", "Origem;Destino;Prazo\n01000-000;20000-000;3"),
        ("prazos", "Cliente;Prazo de pagamento\nLoja;30"),
        ("prazos_clientes", "Origem;Destino;Prazo;Cliente\nA;B;2;Loja\nA;B;3;Fábrica"),
        ("clientes", "Origem;Destino;Prazo;Cliente\nA;B;2;Loja"),
        ("late", "origin,destination,part,path,max_days,best_days\nA,B,1,A > B,1,2"),
    ],
)
def test_a_carriers_other_tables_change_nothing(name, text):
    reading = read(**{name: text})
    assert reading.network == read().network and reading.report.tables[f"{name}.csv"] is None
    assert f"{name}.csv: It was not used" in warnings_of(reading)


def test_other_tables_keep_their_sheets_whatever_these_are_called():
    files = {"service terminals.csv": TERMINALS.encode(), "demanda prazo.csv": b"origin,B,C\nA,5000,\n"}
    assert read_files(files).network == read().network
    only_km = read(**{"km e prazos": "Origem;Destino;Km;Prazo\nA;B;950;2"})
    assert km(only_km, "A", "B") == 950 and not only_km.network.promises
    assert 'may hold figures that the plan needs: "Prazo"' in cautions_of(only_km)


@pytest.mark.parametrize("name", ["Pasta1", "prazos entre filiais"])
def test_a_vaguer_name_is_taken_with_a_warning_and_gives_way_to_the_right_one(name):
    vague = {name: "Origem;Destino;Prazo\nA;B;4"}
    alone, beside = read(**vague), read(**vague, service=LIST + "A,B,2")
    assert alone.network.promises == (("A", "B", 4),) and "taken for the table Promises" in cautions_of(alone)
    assert beside.network.promises == (("A", "B", 2),) and "taken from service.csv" in cautions_of(beside)


def test_listed_days_hold_one_way_and_need_no_km():
    network = read(distances="origin,destination,km,days\nA,B,950,0\nB,A,950,\nA,C,,3").network
    assert network.lane_days == (("A", "B", 0), ("A", "C", 3))


def test_bad_days_stop_the_reading_only_under_their_own_heading():
    rows = "\nA;B;950;1,5\nB;A;950;2"
    assert 'row 2, column days: "1,5" is not' in str(refusal(distances="origin;destination;km;days" + rows))
    reading = read(distances="Origem;Destino;Km;Dias" + rows)
    assert reading.network.lane_days == (("B", "A", 2),) and "It was not used" in cautions_of(reading)


def test_days_and_promises_survive_being_written():
    distances = "origin,destination,km,days\nA,B,950,2\nB,A,950,\nA,C,,3"
    network = read(distances=distances, service=LIST + "A,C,0\nB,A,2").network
    form = {"service.xlsx": xlsx_bytes({"service": service_form(network)})}
    assert service_form(network)["max_days"].isna().tolist() == [True, False, False]
    assert read_files(form, onto=replace(network, promises=())).network == network
    for files in (
        network_files(network),
        network_files(network, "br"),
        {"a.xlsx": network_workbook(network)},
    ):
        assert read_files(files).network == network
