"""Days, promises, today's routing and dates, as uploads change the scenario around them."""

from dataclasses import replace

import pytest

from hubnet_core import updates
from hubnet_core.studies.running.stages import plan_both
from tests.inputs.test_dated import assert_adds_up, by_day
from tests.updates.support import FLEET, NOV, OCT, TERMINALS, october, read, shipments, update

SERVICE = "Origem;Destino;Prazo\nSAO;BAU;D+1\nBAU;CWB;D+2"
ROUTING = "Filial;Destino;Próxima parada\nBAU;CWB;SAO"
DISTANCES = "Origem;Destino;Km;Dias\nSAO;BAU;330;1"
TOTALS = f"Mês;Origem;Destino;Peso\n{OCT};SAO;BAU;12000\n{OCT};BAU;CWB;12000"


def said(result):
    return "\n".join(map(str, result.changes))


def days_of(scenario, month):
    assert_adds_up(scenario.network)
    return [each.day for each in scenario.network.dated[month].dates]


def test_a_routing_alone_outdates_nothing_and_can_be_removed():
    result = update(october(), roteamento=ROUTING)
    assert result.scenario.network.routing == (("BAU", "CWB", "SAO", 0),) and result.scenario.loads_current
    assert said(result) == "Today's routing updated: it has 1 row."
    assert updates.without_table(result.scenario, "routing").network == october().network


def test_promises_outdate_the_load_plan_but_not_the_hub_model():
    planned = plan_both(october().with_settings(hub_source="chosen"))
    promised = update(planned, prazos=SERVICE).scenario
    assert promised.network.promised_days == {("BAU", "CWB"): 2, ("SAO", "BAU"): 1}
    assert promised.hubs_current and not promised.loads_current
    removed = updates.without_table(promised, "promises")
    assert removed.network == planned.network and removed.hubs_current and removed.loads_current


def test_next_month_keeps_them_all_and_adds_its_dates():
    before = update(october(), prazos=SERVICE, roteamento=ROUTING, distancias=DISTANCES).scenario
    after = update(before, embarques=shipments(NOV, (3, 4, 5))).scenario
    assert (days_of(after, OCT), days_of(after, NOV)) == ([1, 2, 5, 6], [3, 4, 5])
    assert replace(after.network, months=before.network.months, dated=before.network.dated) == before.network


def test_new_dates_outdate_only_a_plan_that_takes_its_variation_from_them():
    for variation, holds in ((0.4, True), ("auto", False)):
        scenario = october().with_settings(loads=replace(october().settings.loads, variation=variation))
        scenario = scenario.with_load_plan(october().load_plan)
        assert update(scenario, embarques=shipments("2026-09", (3, 4))).scenario.loads_current == holds


@pytest.mark.parametrize(
    ("repeated", "new", "days"),
    [
        ("add", (6, 7), [1, 2, 5, 6, 7]),
        ("add", (9,), [1, 2, 5, 6, 9]),
        ("replace", (6, 7), [6, 7]),
        ("keep", (6, 7), [1, 2, 5, 6]),
    ],
)
def test_a_repeated_months_dates_follow_its_freight(repeated, new, days):
    after = update(october(), {"repeated": repeated}, embarques=shipments(OCT, new)).scenario
    assert days_of(after, OCT) == days


@pytest.mark.parametrize("repeated", ["add", "replace"])
def test_undated_freight_takes_a_months_dates_away_and_says_so(repeated):
    result = update(october(), {"repeated": repeated}, demanda=TOTALS + "0")
    assert result.scenario.network.dated == {} and "no longer known date by date" in said(result)


def test_the_same_totals_keep_their_dates_or_gain_them():
    assert update(october(), demanda=TOTALS).scenario.network == october().network
    undated = replace(october(), network=replace(october().network, dated={})).with_load_plan(
        october().load_plan
    )
    result = update(undated, embarques=shipments(OCT, (1, 2, 5, 6)))
    assert result.scenario.network == october().network and result.scenario.loads_current
    assert "its dates were taken from the new file" in said(result)


def test_a_month_that_was_added_up_in_another_order_is_the_same():
    rows = [f"{OCT}-0{day};SAO;BAU;{kg}" for day, kg in ((1, "102,4"), (2, "204,8"), (1, "307,2"))]
    first, second = ("\n".join(["Data;Origem;Destino;Peso", *each]) for each in (rows, rows[::-1]))
    scenario = updates.started(read(filiais=TERMINALS, embarques=first)).scenario
    assert read(scenario, embarques=second).reading.network.months != scenario.network.months
    assert update(scenario, embarques=second).scenario.network == scenario.network


def test_distances_without_days_drop_the_listed_ones_and_say_so():
    result = update(
        update(october(), distancias=DISTANCES).scenario, distancias="Origem;Destino;Km\nSAO;BAU;330"
    )
    assert result.scenario.network.lane_days == () and "0 pairs have listed days, where 1 had" in said(result)


def test_a_removed_terminal_takes_its_rows_and_the_dates_are_renumbered():
    files = {
        "filiais": TERMINALS.replace("\nSAO", "\nCPQ;Campinas;SP;Não\nSAO"),
        "frota": FLEET,
        "embarques": shipments(OCT, (1, 2)),
        "prazos": SERVICE + "\nCPQ;SAO;1",
        "roteamento": ROUTING + "\nSAO;BAU;CPQ",
        "distancias": DISTANCES + "\nSAO;CPQ;95;0",
    }
    before = updates.started(read(**files)).scenario
    result = update(before, filiais=TERMINALS)
    network = result.scenario.network
    assert network.ids == ("SAO", "BAU", "CWB") and by_day(network) == by_day(before.network)
    assert (len(network.promises), len(network.routing), len(network.lane_days)) == (2, 1, 1)
    assert "with them 2 promises" in said(result) and "with them 1 row of" in said(result)
