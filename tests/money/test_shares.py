"""Every real of a plan goes to some freight, by the stated rules."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hubnet_core import (
    HubnetError,
    Line,
    LoadSettings,
    Scenario,
    Settings,
    Translator,
    cost_to_serve,
    evaluate,
    todays_lines,
)
from hubnet_core.network import Fleet, VehicleType
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.figures import money
from hubnet_core.outputs.names import Names
from hubnet_core.sales import Sales
from hubnet_core.studies.money.shares import PARTS
from tests import scheduled
from tests.cli.test_every_rule import SEEDS
from tests.loading.test_evaluation import random_cases
from tests.money.support import BILLED, FORMULA, with_clients
from tests.support import make_network

AB, AC, BC = ("A", "B", 1), ("A", "C", 1), ("B", "C", 1)
KM = [[0, 600, 800], [600, 0, 200], [800, 200, 0]]
BOX = Fleet((VehicleType("box", 20_000, 2.0, 100, empty_cost_per_km=1.0),))


def shared_out(lines, loads, sales=None, **rules):
    network = make_network(KM, loads, hubs="B", fleet=BOX)
    network = replace(network, sales={"": sales} if sales else {})
    scenario = Scenario(network, Settings(hub_source="today", loads=LoadSettings(**rules)))
    return cost_to_serve(scenario, evaluate(lines, network, network.demand(), scenario.settings.loads).plan)


def test_a_stop_and_bulky_freight_by_hand():
    """1,680 for the trip: 1,260 on the first leg, 420 on the second. 30 m3 take the room of 6,000 kg."""
    lines = [Line("box", ("A", "B", "C"), ((AC, 0, 2), (BC, 1, 2)))]
    table = shared_out(lines, [("A", "C", 2_000, 30), ("B", "C", 8_000, 10)], stops=1, stop_cost=80).by()
    assert table["trips_cost"].tolist() == pytest.approx([1_260 + 420 * 6 / 14, 420 * 8 / 14])
    assert table["hubs_cost"].tolist() == [0, 500]
    assert table["cost_per_kg"].tolist() == pytest.approx([1_440 / 2_000, 740 / 8_000])


def test_a_transfer_an_empty_return_and_two_clients_by_hand():
    """The box returns from C to A, for 800: half to the trip that leaves A, half to that which reaches C."""
    lines = [Line("box", ("A", "B"), ((AB, 0, 1), (AC, 0, 1))), Line("box", ("B", "C"), ((AC, 0, 1),))]
    sales = Sales.from_rows(
        "XY", [0, 0, 1], [0] * 3, [0] * 3, [1, 2, 2], [6e3, 1e3, 3e3], [0, 15, 0], [900, 2_000, 100]
    )
    costs = shared_out(
        lines, [("A", "B", 6_000), ("A", "C", 4_000, 15)], sales, handling_cost=10, returns="counted"
    )
    assert costs.by()[list(PARTS)].to_numpy() == pytest.approx(
        np.array([[720, 0, 240, 300], [880, 40, 560, 200]])
    )
    # On A > C the clients take equal room, and a quarter and three quarters of the weight.
    clients = costs.by("client")
    assert clients["cost"].tolist() == pytest.approx([1_260 + 720 + 60, 720 + 180])
    assert clients["margin"].tolist() == pytest.approx([860, -800])
    assert str(money.sentence(costs, Names(make_network(KM, [("A", "B", 1)])))) == (
        "Of R$3,000 of revenue a day, line-haul leaves R$60 before pick-up and delivery; "
        "1 of 2 lanes lose R$360 a day in all, and A → B loses most."
    )


def test_an_empty_leg_and_a_line_with_no_freight_are_paid_by_the_freight_that_there_is():
    lines = [Line("box", ("A", "B", "C"), ((AB, 0, 1),)), Line("box", ("C", "B"), ())]
    assert shared_out(lines, [("A", "B", 1_000), ("C", "C", 50)], stops=1).by()["cost"].tolist() == [2_500, 0]
    assert shared_out([], [("C", "C", 50)]).by()["cost"].tolist() == [500]


def with_random_clients(network, random):
    demand, parts = network.demand(), random.dirichlet(np.ones(3), len(network.demand())).ravel()
    origin, destination, kg, m3 = (np.repeat(column, 3) for column in demand.columns)
    revenue = np.where(random.random(len(kg)) < 0.9, kg * parts * random.uniform(0, 1, len(kg)), np.nan)
    client = random.integers(4, size=len(kg))
    sales = Sales.from_rows(
        ("", "X", "Y", "Z"), client, 0 * client, origin, destination, kg * parts, m3 * parts, revenue
    )
    return replace(network, sales={"": sales}), np.nansum(revenue)


def assert_adds_up(costs, total, revenue):
    for grouping in ("pair", "origin", "destination", "client"):
        table = costs.by(grouping)
        assert table["cost"].sum() == pytest.approx(total, abs=0.001)
        assert (table[list(PARTS)] >= 0).all(axis=None)
        assert table["revenue"].sum() == pytest.approx(revenue, abs=0.001)


@pytest.mark.parametrize("seed", SEEDS)
def test_under_random_rules_the_shares_add_up_even_for_plans_that_break_them(seed, tmp_path):
    """tests/cli/test_every_rule.py checks the written file too, with the clock and kept lines."""
    for network, rules, found in random_cases(seed, tmp_path / "data"):
        network, revenue = with_random_clients(network, np.random.default_rng(seed))
        scenario = Scenario(network, Settings(loads=rules)).with_load_plan(found.plan)
        assert_adds_up(cost_to_serve(scenario, found.plan), scenario.total_cost, revenue)


def test_todays_lines_are_shared_out_with_those_that_skip_days(shared):
    network, revenue = with_random_clients(scheduled.with_todays_lines(shared), np.random.default_rng(0))
    scenario = Scenario(network, Settings(loads=scheduled.RULES))
    today = todays_lines(scenario)
    assert_adds_up(cost_to_serve(scenario, today.plan), today.total_cost, revenue)
    with pytest.raises(HubnetError, match="up to date"):
        cost_to_serve(scenario)


def test_the_files_have_it_and_a_clients_name_stays_text():
    scenario = with_clients()
    files = scenario_files(scenario, xlsx=True, report=True)
    table = pd.read_csv(io.BytesIO(files["cost_to_serve.csv"]))
    assert list(table) == [
        "origin",
        "destination",
        "weight_kg",
        "cost",
        "cost_per_kg",
        *PARTS,
        "revenue",
        "margin",
    ]
    assert table["cost"].sum() == pytest.approx(scenario.total_cost) and table["revenue"].sum() == BILLED / 2
    assert f"'{FORMULA}" in files["cost_by_client.csv"].decode()
    sheet = openpyxl.load_workbook(io.BytesIO(files["for_reading/network_plan.xlsx"]))["Cost of each client"]
    assert (sheet["A2"].value, sheet["A2"].data_type) == (FORMULA, "s")
    assert b"before pick-up and delivery" in files["hubnet_report.html"]


def test_no_margin_is_set_against_costs_in_relative_units():
    costs = replace(cost_to_serve(with_clients()), in_reais=False)
    assert "margin" not in money.worst_first(costs, "pair", Translator())
    assert "relative units" in str(next(money.cautions(costs)))
