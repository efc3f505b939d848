"""An upload changes what it brings, and nothing else."""

from dataclasses import replace

import numpy as np
import pytest

from hubnet_core import updates
from hubnet_core.errors import HubnetError
from hubnet_core.inputs import Place
from hubnet_core.network import ALL_MONTHS, ONLY_MONTH, Fleet, KmSource
from hubnet_core.store import Store
from hubnet_core.studies.running.stages import plan_both, plan_loads
from hubnet_core.updates import MonthChoices, month_question
from tests.updates.support import DEC, FLEET, NOV, OCT, TERMINALS, daily_kg, october, read, shipments, update

NOVEMBER = shipments(NOV, (3, 4, 5), kg=5000)
UNDATED = "Origem;Destino;Peso\nSAO;CWB;8000"


def said(result):
    return [str(change) for change in result.changes]


def stored(scenario):
    return Store().restore(Store().autosave(scenario).id).scenario


def test_dated_shipments_count_each_months_own_dates():
    result = update(october(), embarques=NOVEMBER)
    after = result.scenario
    assert (after.days_of(OCT), after.days_of(NOV)) == (4, 3)
    assert [daily_kg(after, month) for month in (OCT, NOV, ALL_MONTHS)] == [6000, 10_000, 8000]
    assert said(result) == ["November 2026: added, with 10.0 t a day over 3 dispatch days."]


def test_a_new_month_keeps_the_rules_the_fleet_the_name_and_last_months_results():
    before = plan_both(october().with_settings(loads=replace(october().settings.loads, handling_cost=20)))
    after = stored(update(stored(before), embarques=NOVEMBER).scenario)
    assert (after.name, after.settings.loads, after.network.fleet) == (
        "Malha",
        before.settings.loads,
        before.network.fleet,
    )
    assert after.month == NOV and not after.loads_current and not after.hubs_current
    assert after.replan_from == before.as_earlier() and after.replan_from.figures == before.figures
    back = after.with_settings(month=OCT)
    assert back.loads_current and back.hubs_current and back.figures == before.figures
    assert back.plan_before is None and back.replan_from is None


def test_a_past_month_is_added_in_its_place_and_the_plan_stays_in_use():
    after = update(october(), embarques=shipments("2026-09", (1, 2))).scenario
    assert list(after.network.months) == ["2026-09", OCT] and after.month == OCT and after.loads_current


def test_two_months_in_a_row_still_replan_from_the_one_that_was_planned():
    after = update(update(october(), nov=NOVEMBER).scenario, dez=shipments(DEC, (1, 2))).scenario
    assert (after.month, after.replan_from.month) == (DEC, OCT)


def test_correcting_november_keeps_october_as_the_month_before():
    november = plan_loads(update(october(), embarques=NOVEMBER).scenario)
    corrected = update(november, {"repeated": "replace"}, embarques=shipments(NOV, (3, 4))).scenario
    assert corrected.replan_from.month == OCT


@pytest.mark.parametrize(
    ("choice", "days", "kg", "plan_holds"),
    [("replace", 2, 2000, False), ("add", 5, 5600, False), ("keep", 4, 6000, True)],
)
def test_the_planner_chooses_for_a_month_that_is_there(choice, days, kg, plan_holds):
    more = shipments(OCT, (6, 7), kg=1000)
    intake = read(october(), embarques=more)
    assert month_question(october(), intake.reading, MonthChoices()) == ("repeated", (OCT,))
    with pytest.raises(HubnetError, match="Say first"):
        updates.updated(october(), intake)
    after = update(october(), {"repeated": choice}, embarques=more).scenario
    assert (after.days, daily_kg(after, OCT), after.loads_current) == (days, kg, plan_holds)


def test_the_same_files_again_ask_nothing_and_change_nothing():
    reordered = "\n".join([TERMINALS.splitlines()[0], *reversed(TERMINALS.splitlines()[1:])])
    result = update(october(), filiais=reordered, frota=FLEET, embarques=shipments(OCT, (1, 2, 5, 6)))
    assert result.scenario == october() and said(result) == ["October 2026: the same as before."]


def test_a_fixed_number_of_days_that_the_planner_chose_holds_for_the_next_month():
    after = update(october().with_settings(days=20, month_days=()), embarques=NOVEMBER).scenario
    assert after.days == 20


def test_days_that_the_planner_corrected_stay():
    after = update(october().with_settings(month_days=((OCT, 5),)), embarques=NOVEMBER).scenario
    assert after.settings.month_days == ((OCT, 5), (NOV, 3))


def test_demand_with_no_month_is_given_one():
    assert month_question(october(), read(october(), d=UNDATED).reading, MonthChoices()) == (
        "name_new",
        (OCT,),
    )
    after = update(october(), {"name_new": NOV}, d=UNDATED).scenario
    assert (list(after.network.months), after.month, daily_kg(after, NOV)) == ([OCT, NOV], NOV, 2000)


@pytest.mark.parametrize(("name", "months"), [(OCT, [OCT, NOV]), (ONLY_MONTH, [NOV])])
def test_a_scenario_with_no_month_names_it_or_drops_it(name, months):
    before = updates.started(read(filiais=TERMINALS, demanda=UNDATED)).scenario
    before = plan_loads(
        replace(before, settings=replace(october().settings, month="", days=1, month_days=()))
    )
    assert month_question(before, read(before, d=NOVEMBER).reading, MonthChoices()) == ("name_old", (NOV,))
    after = update(before, {"name_old": name}, d=NOVEMBER).scenario
    assert (list(after.network.months), after.month, after.replan_from.month) == (months, NOV, name)
    assert after.with_settings(month=months[0]).loads_current == bool(name)


def test_a_fleet_or_distances_replace_only_themselves_and_outdate_the_plan():
    result = update(october(), frota="Veículo;Capacidade (kg);R$/km\nTruck;12000;5")
    assert said(result) == ["Fleet replaced: Truck."] and not result.scenario.loads_current
    assert replace(result.scenario.network, fleet=october().network.fleet) == october().network
    listed = update(october(), distancias="Origem;Destino;km\nSAO;BAU;333").scenario
    assert update(listed, filiais=TERMINALS, embarques=NOVEMBER).scenario.network.km[0, 1] == 333
    assert listed.network.fleet != Fleet() and not listed.loads_current


def test_typed_coordinates_and_hub_costs_outlive_a_new_terminals_table():
    table = TERMINALS + "\nXYZ;Vila Que Não Há;SP;Não"
    before = update(
        october(), options={"places": {"XYZ": Place(lat=-22.5, lon=-48.5)}}, filiais=table
    ).scenario
    costed = (replace(before.network.terminals[0], fixed_cost=900.0), *before.network.terminals[1:])
    before = stored(replace(before, network=replace(before.network, terminals=costed)))
    intake = read(before, filiais=table.replace("PR;Não", "PR;Sim"))
    result = updates.updated(before, intake)
    network = result.scenario.network
    assert (network.terminal("XYZ").lat, network.terminal("SAO").fixed_cost) == (-22.5, 900)
    assert not intake.report.unplaced and "Today's hubs are now: São Paulo, Curitiba." in said(result)


def test_an_unlisted_terminal_goes_unless_a_month_has_freight_for_it():
    table = "Sigla;Cidade;UF;Hub\nIDL;Santos;SP;Não\n" + TERMINALS.partition("\n")[2]
    before = updates.started(read(filiais=table, embarques=shipments(OCT, (1, 2)))).scenario
    result = update(before, filiais=TERMINALS.rpartition("\n")[0])
    network = result.scenario.network
    assert network.ids == ("SAO", "BAU", "CWB") and np.array_equal(network.km, before.network.km[1:, 1:])
    assert np.array_equal(network.months[OCT].matrix(3), before.network.months[OCT].matrix(4)[1:, 1:])
    assert said(result) == [
        "Terminals removed: Santos.",
        "Not in the new table, but kept because a month has freight for them: Curitiba.",
    ]


def test_a_new_terminal_in_the_demand_is_added_on_the_spot_and_another_code_is_remembered():
    before, demand = plan_both(october()), shipments(NOV, (3, 4), pairs=("MII;SP1", "SAO;BAU"))
    assert read(before, embarques=demand).report.unknown_terminals == ["MII", "SP1"]
    options = {"new_terminals": (updates.typed_terminal("MII", "marilia", "sp"),), "same_as": {"SP1": "SAO"}}
    after = update(before, options=options, embarques=demand).scenario
    network = after.network
    assert network.terminal("MII").name == "Marília" and network.km_source[3, 0] == KmSource.STRAIGHT_LINE
    assert np.array_equal(network.km[:3, :3], before.network.km) and after.demand.matrix(4)[3, 0] == 3000
    assert after.load_hubs == before.load_hubs and after.replan_from.figures == before.figures
    assert not read(stored(after), embarques=shipments(DEC, (1, 2), pairs=("SP1;MII",))).report.errors


def test_a_terminal_is_still_found_by_its_town():
    table = "Sigla;Nome;Cidade;UF\nA;Matriz;Bauru;SP\nB;Sul;Curitiba;PR"
    before = updates.started(read(filiais=table, embarques=shipments(OCT, (1, 2), pairs=("A;B",)))).scenario
    after = update(stored(before), embarques=shipments(NOV, (1, 2), pairs=("Curitiba;Bauru",))).scenario
    assert after.demand.matrix(2)[1, 0] == 3000


def test_column_choices_and_answers_serve_next_months_export_even_with_its_columns_moved():
    export = "Quando;Saída;Chegada;Taxado;Peso\n2026-10-01;SAO;BAU;1.500;9\n2026-10-02;SAO;BAU;1.500;9"
    columns = {"date": 0, "origin": 1, "destination": 2, "weight_kg": 3}
    options = {"tables": {"x.csv": "demand"}, "columns": {"demand": columns}, "decimal": "comma"}
    before = stored(updates.started(read(None, options, filiais=TERMINALS, x=export)).scenario)
    assert daily_kg(update(before, y=export.replace("-10-", "-11-")).scenario, NOV) == 1500
    moved = "Nota;Peso;Taxado;Chegada;Saída;Quando\n1;9;700;BAU;SAO;2026-11-01\n2;9;700;BAU;SAO;2026-11-02"
    assert update(before, y=moved).scenario.demand.matrix(3)[0, 1] == 700
    other = read(before, demanda="Origem;Destino;Peso\nSAO;BAU;1.500")
    assert [problem.question for problem in other.report.errors] == ["decimal"]


def test_another_networks_files_and_a_samples_successor_stand_alone():
    other = "Sigla;Cidade;UF\nSAO;São Paulo;SP\nREC;Recife;PE"
    assert not read(october(), filiais=other, embarques=shipments(NOV, (1, 2), pairs=("SAO;REC",))).updates
    sample = replace(october(), file_notes=replace(october().file_notes, sample=True))
    assert not read(sample, filiais=TERMINALS, embarques=NOVEMBER).updates
    assert read(october(), filiais=TERMINALS, embarques=NOVEMBER).updates


def test_files_read_another_way_withdraw_their_first_reading():
    dated = "Data;Origem;Destino;Peso\n11/12/2026;SAO;BAU;4000"
    first = update(october(), options={"date_order": "month-first"}, d=dated)
    intake = read(first.scenario, {"date_order": "day-first"}, d=dated)
    assert list(updates.updated(first.scenario, intake, redoing=first).scenario.network.months) == [OCT, DEC]


def test_a_moved_terminal_is_said_to_keep_a_distance_that_is_listed_only_towards_it():
    before = update(october(), distancias="Origem;Destino;Km\nSAO;BAU;330").scenario
    result = update(before, filiais=TERMINALS.replace("Bauru", "Marília"))
    assert "These have moved, but keep their listed or fetched distances: Marília." in said(result)
