"""Dated shipments keep their daily detail."""

import random
from collections import Counter
from datetime import date

import pytest

from hubnet_core.inputs import read_files
from hubnet_core.network import Demand, Terminal
from hubnet_core.outputs import network_files
from hubnet_core.studies.new_terminal import with_freight_like, with_terminal_near
from tests.inputs.support import TERMINALS, read, warnings_of

LIST = "Data;Origem;Destino;Peso\n"
TWO_DAYS = LIST + "13/10/2026;A;B;1000\n14/10/2026;A;B;3000\n13/10/2026;A;B;500\n14/10/2026;B;C;700"
BY_DAY = {("2026-10-13", "A", "B"): 1500, ("2026-10-14", "A", "B"): 3000, ("2026-10-14", "B", "C"): 700}


def by_day(network):
    return {
        (date.fromordinal(day).isoformat(), network.ids[origin], network.ids[destination]): kg
        for shipments in network.dated.values()
        for day, origin, destination, kg, _ in zip(*shipments.columns, strict=True)
    }


def assert_adds_up(network):
    for month, shipments in network.dated.items():
        assert Demand.from_rows(*shipments.columns[1:]) == network.months[month]


@pytest.mark.parametrize(
    "text",
    [
        TWO_DAYS,
        "Origem;Destino;13/10/2026;14/10/2026\nA;B;1500;3000\nB;C;0;700",
        "Ano;Mês;Dia;Origem;Destino;Peso\n2026;out;13;A;B;1500\n2026;out;14;A;B;3000\n2026;out;14;B;C;700",
        "Data;Origem;B;C\n13/10/2026;A;1500;\n14/10/2026;A;3000;\n14/10/2026;B;;700",
    ],
)
def test_lists_and_pivots_give_the_same_days(text):
    assert by_day(read(demand=text).network) == BY_DAY


def test_a_files_name_may_give_the_month_and_year_of_its_days():
    days = b"Dia;Origem;Destino;Peso\n1;A;B;1000\n31;A;B;2000"
    files = {"terminals.csv": TERMINALS.encode(), "cargas out 2026.csv": days, "cargas nov 2026.csv": days}
    reading = read_files(files)
    assert by_day(reading.network) == {("2026-10-01", "A", "B"): 1000, ("2026-10-31", "A", "B"): 2000}
    assert "Only the totals were kept for 2026-11" in warnings_of(reading)


@pytest.mark.parametrize(
    "text",
    [
        "Mês;Data;Origem;Destino;Peso\n2026-10;13/10/2026;A;B;900\n2026-10;14/10/2026;A;B;900\n2026-10;30/09/2026;A;B;9",
        LIST + "13/10;A;B;1000\n14/10;A;B;3000",
        LIST + "2026-10-01;A;B;1000\n2026-11-01;A;B;3000",
    ],
    ids=["partly dated", "no year", "one date a month"],
)
def test_a_month_that_is_not_known_date_by_date_gets_none(text):
    assert read(demand=text).network.dated == {}


def test_an_undated_file_takes_away_only_its_own_months_dates():
    more = "Mês;Origem;Destino;Peso\n2026-11;A;B;900"
    dated = TWO_DAYS + "\n13/11/2026;A;B;900\n16/11/2026;A;B;900"
    reading = read({"demand_files": ("demand.csv", "more.csv")}, demand=dated, more=more)
    assert by_day(reading.network) == BY_DAY


def test_random_shipments_in_several_files_add_up_day_by_day_and_survive_being_written():
    chance, expected, rows = random.Random(0), Counter(), []
    for _ in range(300):
        key = f"2026-{chance.randint(10, 12)}-{chance.randint(10, 30)}", *chance.choices("ABC", k=2)
        expected[key] += (kg := chance.randrange(400, 9000))
        rows.append(f"{';'.join(key)};{kg};{kg // 200}")
    texts = {
        name: "\n".join(["Data;Origem;Destino;Peso;m3", *rows[at::2]])
        for at, name in enumerate(("demand", "b"))
    }
    network = read({"demand_files": ("demand.csv", "b.csv")}, **texts).network
    assert by_day(network) == expected
    assert_adds_up(network)
    assert read_files(network_files.network_files(network, "br")).network == network


def test_a_workbook_has_the_dates_that_fit_in_it(monkeypatch):
    undated = "Mês;Origem;Destino;Peso\n2026-09;A;B;900"
    network = read({"demand_files": ("demand.csv", "b.csv")}, demand=TWO_DAYS, b=undated).network
    assert read_files({"a.xlsx": network_files.network_workbook(network)}).network == network
    monkeypatch.setattr(network_files, "_MOST_DATED_ROWS", 3)
    totals = read_files({"a.xlsx": network_files.network_workbook(network)}).network
    assert (totals.months, totals.dated) == (network.months, {})


@pytest.mark.parametrize(("takes_over", "left"), [(True, 525), (False, 700)])
def test_a_new_terminal_shares_each_days_freight_and_no_promise(takes_over, left):
    network = read(demand=TWO_DAYS, service="origin,destination,max_days\nB,C,1").network
    grown = with_freight_like(with_terminal_near(network, Terminal("N"), "C", 40), "N", "C", 0.25, takes_over)
    assert by_day(grown) == BY_DAY | {("2026-10-14", "B", "C"): left, ("2026-10-14", "B", "N"): 175}
    assert_adds_up(grown)
    assert grown.promises == network.promises
