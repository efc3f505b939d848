"""Clients and revenue, from the files into a scenario and through its changes."""

from dataclasses import replace

import pytest

from benchmarks.cte_documents import BAURU, SAO_PAULO, cte, event, simplified
from hubnet_core import Store, read_network
from hubnet_core.inputs import ReadOptions, read_files
from hubnet_core.network import Terminal
from hubnet_core.outputs.network_files import network_files, network_workbook
from hubnet_core.studies.changes import AddTerminal, ScaleDemand, apply_changes
from hubnet_core.updates.applying import without_terminals
from tests.inputs import test_cte
from tests.inputs.support import cautions_of, read, warnings_of
from tests.money.support import BILLED, FORMULA, ROWS, by_client, shipments, started, with_clients
from tests.updates.support import OCT, update

CLIENTS = {"Alfa": (8_500, 6_080), FORMULA: (4_000, 1_000.5)}


def billed(text, **options):
    reading = read(options, demand=text)
    return reading, by_client(reading.network.sales_in(""))


def test_the_scheduled_carriers_revenue_adds_up_to_its_files(shared):
    folder = shared / "data" / "scheduled" / "september"
    rows = (folder / "embarques_09.csv").read_text("utf-8-sig").splitlines()[1:]
    in_file = sum(float(row.rsplit(";", 1)[1].replace(",", ".")) for row in rows)
    reading = read_network(folder)
    assert reading.network.sales["2026-09"].revenue.sum() == pytest.approx(in_file, abs=0.005)
    assert reading.report.tallies["demand"].revenue == pytest.approx(in_file, abs=0.005)


@pytest.mark.parametrize(
    "heading", ["revenue", "Frete", "Vlr. Frete", "Valor Total do Frete (R$)", "Receita"]
)
def test_headings_of_revenue(heading):
    reading, found = billed(f"origem;destino;peso;tomador;{heading}\nA;B;5000;007;R$ 1.200,50")
    assert found == {"007": (5_000, 1_200.5)} and not reading.report.warnings


@pytest.mark.parametrize("heading", ["Valor da mercadoria", "Valor NF", "Valor da carga", "Frete/kg"])
def test_the_value_of_the_goods_is_no_revenue(heading):
    reading, _ = billed(f"origem;destino;peso;{heading}\nA;B;5000;90000")
    assert not reading.network.sales and not reading.report.cautions


@pytest.mark.parametrize("heading", ["Valor", "Valor Total", "Vlr Total (R$)", "Amount"])
@pytest.mark.parametrize(("answer", "revenue"), [(None, None), ("goods", None), ("revenue", 900)])
def test_a_heading_that_could_be_either_is_asked_about(heading, answer, revenue):
    reading, found = billed(f"origem;destino;peso;{heading}\nA;B;5000;900", value_column=answer)
    assert found == {"": (5_000, revenue)}
    assert reading.report.questions == ([] if answer else ["value_column"])


def test_spaces_make_no_other_client():
    rows = "A;B;10;Alfa Ltda\nA;B;20;Alfa\xa0Ltda\nA;B;40; Alfa  Ltda\nA;B;5;NULL"
    assert billed(f"origem;destino;peso;cliente\n{rows}")[1] == {"Alfa Ltda": (70, None), "": (5, None)}


def test_beside_the_freight_billed_nothing_is_asked():
    reading, found = billed("origem;destino;peso;Valor;Frete;Cliente;Cliente\nA;B;5000;90000;900;X;Y")
    assert found == {"X": (5_000, 900)} and not reading.report.cautions


@pytest.mark.parametrize(
    ("cells", "revenue", "said"),
    [
        (("CIF", "FOB"), None, ""),
        (("ISENTO", "10,5"), 10.5, 'row 2, column Frete: "ISENTO" cannot be read as revenue'),
        (("1e999", "10"), 10, "cannot be read as revenue"),
        (("", "10,5"), 10.5, "1 row has no revenue"),
        (("-4,5", "10,5"), 6, ""),
        (("1.500", "2.500"), None, "--decimal"),
        (("1.500", "2,5"), 1_502.5, ""),
    ],
)
def test_faults_in_the_revenue_never_stop_the_freight_from_being_read(cells, revenue, said):
    reading, found = billed("origem;destino;peso;Frete\nA;B;5000;{}\nA;B;1000;{}".format(*cells))
    assert found == {"": (6_000, revenue)}
    assert said in warnings_of(reading) and bool(said) == bool(reading.report.warnings)


def test_the_revenue_of_rows_that_are_left_out_is_told():
    text = (
        "origem;destino;peso;Frete;Status\nA;B;5000;900;ok\nA;B;;70;ok\nA;B;100;5;cancelado\nTotal;;5100;975;"
    )
    assert "Revenue: 900.00, and 75.00 more in what was left out." in map(
        str, billed(text)[0].report.tally_lines()
    )


def test_revenue_covers_the_same_days_as_the_weights():
    assert billed("origem;destino;peso diário;receita\nA;B;5000;900", days=20)[1] == {"": (100_000, 18_000)}
    reading, found = billed("origem;destino;peso diário;receita mensal\nA;B;5000;900")
    assert found == {"": (5_000, None)} and "covers other days" in cautions_of(reading)


def test_a_shipment_that_two_files_share_is_billed_once():
    scenario = started(shipments(*ROWS[:3]))
    added = update(scenario, {"repeated": "add"}, embarques=shipments(*ROWS[2:])).scenario
    assert by_client(added.network.sales[OCT]) == CLIENTS and added.network == started().network
    files = network_files(scenario.network) | {
        "a.csv": shipments(*ROWS[:3]).encode(),
        "b.csv": shipments(*ROWS[2:]).encode(),
    }
    reading = read_files(files, ReadOptions(demand_files=("a.csv", "b.csv")))
    assert (
        by_client(reading.network.sales[OCT]) == CLIENTS
        and reading.report.tallies["demand"].revenue == BILLED
    )


def test_bringing_the_clients_later_keeps_the_plan_and_losing_them_is_said():
    planned, bare = with_clients(), "CTRC;Data;Origem;Destino;Obs;Peso;Outro"
    without = replace(planned, network=replace(planned.network, sales={}))
    brought = update(without, embarques=shipments(*ROWS))
    assert (
        without.loads_current
        and brought.scenario.loads_current
        and brought.scenario.network == planned.network
    )
    assert "clients and revenue were taken from the new file" in str(brought.changes)
    assert update(planned, embarques=shipments(*ROWS, headings=bare)).scenario.network == planned.network
    lost = update(planned, {"repeated": "replace"}, embarques=shipments(*ROWS[:3], headings=bare))
    assert not lost.scenario.network.sales and "no longer has clients" in str(lost.changes)
    more = update(
        planned, {"repeated": "add"}, embarques=shipments("9;19/10/2026;SAO;CWB;;700;", headings=bare)
    )
    assert by_client(more.scenario.network.sales[OCT]) == CLIENTS | {"": (700, None)}


def test_the_store_and_the_exported_data_keep_them(tmp_path):
    scenario, store = with_clients(), Store(tmp_path)
    assert store.open(store.save(scenario).id).scenario == scenario
    for files in (network_files(scenario.network, "br"), {"data.xlsx": network_workbook(scenario.network)}):
        assert read_files(files).network == scenario.network


def test_they_follow_the_freight_through_other_changes():
    scenario = with_clients()
    doubled = apply_changes(scenario, [ScaleDemand(2, ("CWB",))]).network.sales[OCT]
    assert by_client(doubled) == CLIENTS | {FORMULA: (7_000, 1_900.5)}
    moved = apply_changes(scenario, [AddTerminal(Terminal("JAU"), "BAU", 0.5, True, 50)]).network.sales[OCT]
    assert by_client(moved) == CLIENTS and 3 in moved.destination
    assert by_client(without_terminals(scenario, ["SAO"]).network.sales[OCT]) == {FORMULA: (3_000, 900)}


def paid_by(document, role, name, cnpj="99888777000155"):
    """`role` is the tag of a party, or toma4."""
    party = f"<CNPJ>{cnpj}</CNPJ><xNome>{name}</xNome>".encode()
    if role == "toma4":
        return document.replace(
            b"<toma3><toma>0</toma></toma3>", b"<toma4><toma>4</toma>" + party + b"</toma4>"
        )
    document = document.replace(b"<toma>0</toma>", b"<toma>%d</toma>" % (3 * (role == "dest")))
    return document.replace(b"<%s>" % role.encode(), b"<%s>" % role.encode() + party)


def test_a_cte_gives_the_value_of_its_service_to_whoever_pays():
    reading = test_cte.read(
        paid_by(cte(1), "rem", "ALFA LTDA"),
        paid_by(cte(2), "dest", "ALFA LTDA", "99888777000236"),
        paid_by(cte(3), "rem", "Alfa filial 3", "99888777000317"),
        paid_by(cte(4), "toma4", "BETA &amp; CIA", "11111111000111"),
        cte(5, kind=1, refers_to=4),
        simplified(6, [(SAO_PAULO, BAURU)]),
        *(cte(7), event(7)),
        cte(8, kind=1, refers_to=99),
        cte(9).replace(b"<vTPrest>150.00", b"<vTPrest>nan"),
    )
    assert by_client(reading.network.sales["2025-03"]) == {
        "ALFA LTDA": (3_000, 450),
        "BETA & CIA": (1_000, 300),
        "EMPRESA INVENTADA LTDA": (2_000, 150),
    }
    assert (
        str(reading.report.tallies["demand"].revenue_text)
        == "Revenue: 900.00, and 150.00 more in what was left out."
    )


def test_legs_that_make_one_load_keep_the_value_of_each():
    legs = (
        cte(2, SAO_PAULO, test_cte.JAU, service=2, follows=[1]),
        cte(3, test_cte.JAU, BAURU, service=2, follows=[1]),
    )
    assert list(by_client(test_cte.read(*legs).network.sales["2025-03"]).values()) == [(1_000, 300)]
