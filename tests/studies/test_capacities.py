"""Limits on vehicles and docks in what-ifs, advice, files and the store."""

from dataclasses import replace
from io import BytesIO

import numpy as np
import pandas as pd
import pytest

from hubnet_core import Budget, HubnetError, LoadSettings, Scenario, Search, Settings, plan_loads
from hubnet_core.inputs import read_files
from hubnet_core.inputs.report import InputError
from hubnet_core.loading import price_sheet
from hubnet_core.loading.capacities import transferred_kg
from hubnet_core.network import CARRETA, TRUCK, Fleet
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.export import scenario_files, scenario_tables
from hubnet_core.outputs.figures.side_by_side import beside_baseline
from hubnet_core.outputs.figures.summary import summary
from hubnet_core.outputs.network_files import network_files
from hubnet_core.store.encoding import export_file, import_file
from hubnet_core.studies.changes import RemoveVehicle, SetAvailable, SetDock, apply_changes
from hubnet_core.studies.headroom import what_breaks_first
from hubnet_core.studies.hub_advice.refine import refine_hubs
from hubnet_core.studies.what_if import run_what_if
from hubnet_core.timetable import HOUR, ScheduledLine
from tests.limited import SPOT, feeding, shuttle, with_available, with_terminal
from tests.loading.brute_force_limits import limited_case
from tests.support import make_network

CLOCK = LoadSettings(clock=True)


def planned(network, rules=CLOCK, iterations=300):
    budget = Budget(iterations=iterations)
    return plan_loads(Scenario(network, Settings(loads=rules, hub_source="today", budget=budget)))


def limited():
    network = with_available(replace(feeding(), fleet=Fleet((TRUCK, CARRETA, SPOT))), truck=2, carreta=0)
    return with_terminal(with_terminal(network, "A", max_transfer_kg=4_000), "B", largest_vehicle="truck")


@pytest.mark.parametrize("seed", range(8))
def test_raising_a_limit_never_makes_a_what_if_dearer_and_lowering_one_never_cheaper(seed):
    random = np.random.default_rng(seed)
    spots, ids = random.uniform(0, 500, (6, 2)), "ABCDEF"
    loads = [(a, b, random.integers(200, 6_000)) for a in ids for b in ids if a != b]
    network = make_network(
        np.linalg.norm(spots[:, None] - spots, axis=2), loads, "AB", Fleet((TRUCK, CARRETA, SPOT))
    )
    network = with_terminal(with_available(network, truck=3, carreta=2), "A", max_transfer_kg=9_000)
    rules = replace(limited_case(seed)[1], max_transfers=2)
    baseline = planned(network, rules, 50)
    raised = [SetAvailable("truck", 4), SetAvailable("carreta", None), SetDock("A", 12_000)][seed % 3]
    lowered = [SetAvailable("truck", 1), SetDock("A", 2_000)][seed % 2]
    assert run_what_if(baseline, [raised]).effect <= 1e-6 <= run_what_if(baseline, [lowered]).effect + 2e-6


def test_a_comparison_has_each_docks_tonnes_beside_its_limit_and_the_vehicles():
    result = run_what_if(planned(limited()), [SetDock("A", 5_000), SetAvailable("truck", 3)])
    table = beside_baseline(Checked.of(result.baseline), Checked.of(result.scenario))
    rows = {str(pair.label): (pair.before.shown, pair.now.shown) for pair in table.pairs}
    assert rows["Limit at A (t/day)"] == (4, 5) and rows["Transferred at A (t/day)"][1] == 5
    assert rows["Fleet needed: truck"][0] == 2 and result.effect < 0


def test_a_what_if_that_no_plan_can_keep_names_the_limit():
    with pytest.raises(HubnetError, match="raise truck from 1 to 4"):
        run_what_if(planned(replace(shuttle(1_260), fleet=Fleet((TRUCK,)))), [SetAvailable("truck", 1)])
    with pytest.raises(HubnetError, match="only with departure times"):
        apply_changes(planned(shuttle(), LoadSettings()), [SetAvailable("truck", 1)])


def test_a_terminals_largest_vehicle_follows_its_type():
    network = with_terminal(
        replace(shuttle(), fleet=Fleet((TRUCK, CARRETA, SPOT))), "B", largest_vehicle="truck"
    )
    assert network.with_type_renamed("truck", "toco").terminal("B").largest_vehicle == "toco"
    without = apply_changes(planned(network), [RemoveVehicle("truck")])
    assert without.network.terminal("B").largest_vehicle == "spot"
    with pytest.raises(HubnetError, match="largest vehicle of B is spot, which the fleet lacks"):
        run_what_if(planned(network), [RemoveVehicle("truck"), RemoveVehicle("spot")])


def test_advice_on_hubs_prices_only_plans_that_keep_the_limits():
    scenario = Scenario(limited(), Settings(loads=CLOCK))
    options = refine_hubs(scenario, Search(Budget(iterations=200))).comparison.options
    assert options and all(transferred_kg(each.plan).get("A", 0) <= 4_000 for each in options)
    assert all(each.plan.vehicle_counts["carreta"] == 0 for each in options)


def test_what_breaks_first_ranks_lines_and_docks():
    network = with_terminal(feeding(), "A", max_transfer_kg=5_250)
    found = what_breaks_first(planned(network).load_plan, network)
    assert [(each.where, round(each.growth, 3)) for each in found] == [
        (("D", "A"), 0),
        (("A",), 0.05),
        (("A", "C"), 0.091),
        (("B", "A"), 0.091),
    ]


def test_a_lines_vehicles_share_their_room_and_its_volume_may_bind():
    fleet = Fleet((replace(TRUCK, capacity_m3=50),))
    network = make_network([[0, 9], [9, 0]], [("A", "B", 4_000, 40)], fleet=fleet)
    plan = price_sheet([ScheduledLine("L1", ("A", "B"), "truck", 2)], network, network.demand())
    assert [(*each[:4], each.growth) for each in what_breaks_first(plan, network)] == [
        ("line", "L1", ("A", "B"), "m3", 1.5)
    ]


def test_rotations_are_exported_day_by_day_beside_todays_lines():
    lines = tuple(
        ScheduledLine(name, calls, "truck", departs=20 * HOUR)
        for name, calls in (("out", ("A", "B")), ("back", ("B", "A")))
    )
    scenario = planned(with_available(replace(shuttle(), lines=lines), truck=1, carreta=0))
    tables, figures = scenario_tables(scenario), summary(scenario)
    assert tables["trips"]["next_trip"].tolist() == ["V002", "V001"]
    assert tables["vehicles_needed"].iloc[0].tolist() == ["truck", True, 2, 1, 1, 2]
    assert figures["load"]["vehicles_needed"] == {"truck": 1, "carreta": 0}
    assert figures["today_lines"]["breaches"] == 1
    far = planned(make_network([[0, 900], [900, 0]], [("A", "B", 9)]))
    rows = pd.read_csv(BytesIO(scenario_files(far)["rotations.csv"]))
    assert rows[["vehicles", "rotation_day", "empty", "from", "departs_h"]].to_numpy().tolist() == [
        [3, 1, "no", "A", 20],
        [3, 2, "yes", "B", 1],
    ]


def test_limits_come_back_from_the_store_and_from_their_own_files():
    result = run_what_if(
        planned(limited(), replace(CLOCK, turn_hours=3)), [SetAvailable("truck", 3), SetDock("B", None)]
    )
    scenario, origin = import_file(export_file(result.scenario, result.origin))
    assert scenario.loads_current and (scenario.network, origin) == (result.scenario.network, result.origin)
    assert read_files(network_files(limited())).network == limited() != with_available(limited(), truck=3)


def files(largest="TOCO", count="6"):
    return {
        "filiais.csv": f"Sigla;Lat;Lon;Maior veículo\nA;-23;-46;\nB;-22;-47;{largest}\n".encode(),
        "demanda.csv": b"Origem;Destino;Peso\nA;B;5000\n",
        "frota.csv": f"Tipo;Capacidade;R$/km;Quantidade\nToco;6000;3,6;{count}\nTruck;12000;4,6;\n".encode(),
    }


def test_limits_are_read_as_people_write_them():
    network = read_files(files()).network
    assert [each.largest_vehicle for each in network.terminals] == [None, "Toco"]
    assert [kind.available for kind in network.fleet.types] == [6, None]
    assert read_files(files(count="0")).network.fleet["Toco"].available == 0


@pytest.mark.parametrize(
    ("wrong", "place", "words"),
    [
        ({"largest": "Bitrem"}, ("filiais.csv", 3), "has no type"),
        ({"count": "2,5"}, ("frota.csv", 2), "whole number"),
        ({"count": "-1"}, ("frota.csv", 2), "negative"),
    ],
)
def test_a_wrong_limit_is_named_with_its_row(wrong, place, words):
    with pytest.raises(InputError) as raised:
        read_files(files(**wrong))
    (problem,) = raised.value.report.errors
    assert (problem.spot.file, problem.spot.row) == place and words in str(problem.message)
