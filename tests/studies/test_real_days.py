"""Replaying a plan on dated and simulated days."""

import json
import subprocess
import sys
from dataclasses import replace
from math import inf

import numpy as np
import pytest

from hubnet_core.dated import Shipments
from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ContractedPrice, Demand, Fleet, PairDays, VehicleType
from hubnet_core.outputs.figures import real_days, tables
from hubnet_core.outputs.files import csv_bytes
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.network_files import network_files
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.changes import ScaleDemand
from hubnet_core.studies.real_days import assumed_variation, dated_months, replay_days
from hubnet_core.studies.running.stages import plan_loads
from tests.studies.real_days_support import KM, NOVEMBER, OCTOBER, dated, priced, shipments
from tests.studies.support import MONTHS, planned, random_network


def said(messages):
    return " ".join(map(str, messages))


def test_each_day_gets_its_cheapest_vehicles():
    replay = replay_days(dated({"AB": [2_000, 12_000, 13_000, 25_000, 3_000]}))
    assert (replay.planned_cost, replay.costs.tolist()) == (100, [100, 100, 140, 240, 100])
    assert replay.missed_kg == pytest.approx([0, 0, 1_000, 13_000, 0], abs=0.01)
    assert replay.lanes[0].overflow_share == 0.4
    assert str(real_days.sentence(replay)) == (
        "On the 5 shipment dates of October 2026, the load plan costs R$136 a day on average with each day's "
        "cheapest vehicles, against R$100 planned (+36.0%); with only the planned ones, 2.8 t a day (25.5%) "
        "would be left behind."
    )
    first = real_days.cost_by_day(replay, Translator("pt")).iloc[0].tolist()
    assert (first, real_days.notes(replay)) == (["2026-10-01", "qui", 2, 1, 100, 0], [])


def test_volume_trip_charges_and_contracted_prices_count():
    fleet = Fleet((VehicleType("toco", 6_000, 2, 30, 50), VehicleType("carreta", 25_000, 5, 100, 80)))
    network = {"fleet": fleet, "rates": (ContractedPrice("A", "B", "carreta", 300),)}
    freight = [(1_000, 5), (1_000, 5), (1_000, 40)]
    replay = replay_days(dated({"AB": freight, "BC": freight}, network=network))
    assert replay.costs.tolist() == [250 + 250, 250 + 250, 300 + 2 * 250]
    assert replay.missed_kg == pytest.approx([0, 0, 2 * 250], abs=0.01)


def test_parts_share_the_day_in_proportion_and_pay_for_handling():
    replay = replay_days(dated({"AC": [15_000, 45_000]}, via_hub=["AC2"], handling_cost=10))
    # Four fifths go direct, and one fifth through B.
    assert replay.costs == pytest.approx([180 + 200 + 30, 2.4 * 180 + 200 + 90])


def test_counted_returns_are_held_and_said_to_be():
    replay = replay_days(dated({"AB": [2_000, 20_000]}, returns="counted"))
    assert replay.costs.tolist() == [100 + 100, 140 + 100]
    assert "held at the plan's R$100" in said(real_days.notes(replay))


def test_a_what_if_scales_the_dates_alike():
    doubled = priced(ScaleDemand(2, ("A",)).apply(dated({"AB": [2_000, 8_000], "BC": [1_000, 3_000]})))
    assert replay_days(doubled).kg == pytest.approx([5_000, 19_000])


def test_freight_without_dates_is_spread_evenly():
    scenario = dated({"AB": [2_000, 8_000], "BC": [1_000, 3_000], "AA": [500, 900]})
    network = replace(scenario.network, dated={OCTOBER: shipments(OCTOBER, {"AB": [2_000, 8_000]})})
    assert replay_days(priced(replace(scenario, network=network))).kg == pytest.approx([4_000, 10_000])


def test_dispatch_days_that_are_not_the_dates_are_pointed_out():
    scenario = priced(dated({"AB": [2_000, 8_000]}).with_settings(month_days=()))
    assert "2 shipment dates, but its dispatch days are set to 1" in said(
        real_days.notes(replay_days(scenario))
    )


@pytest.mark.parametrize(
    ("pair", "options", "lanes"),
    [
        ("BC", {}, {"BC"}),
        ("DC", {}, {"DB", "BC"}),
        ("CA", {}, {"CA"}),
        ("DC", {"max_detour": 1.3}, {"DC"}),
        ("DC", {"network": {"promises": (PairDays("D", "C", 1),)}}, {"DC"}),
        ("CA", {"forbidden_lanes": (("C", "A"),)}, {"CB", "BA"}),
    ],
)
def test_freight_that_the_plan_does_not_know_is_carried_and_counted(pair, options, lanes):
    october = {"AC": [3_000, 3_000], "DB": [3_000, 3_000]}
    replay = replay_days(dated(october, {pair: [1_000, 3_000]}, ["AC1"], **options), month=NOVEMBER)
    assert {"".join(lane.calls) for lane in replay.lanes if lane.contract} == lanes
    assert replay.mean_cost == sum(KM["ABCD".index(a)]["ABCD".index(b)] for a, b in lanes)
    assert "1 pair of terminals has freight that the plan does not, 2.0 t" in said(real_days.notes(replay))


def test_freight_with_no_road_is_missed_and_named():
    km = [[0, 100, inf], [100, 0, inf], [inf, inf, 0]]
    replay = replay_days(dated({"AB": [10, 10]}, {"AC": [1_000, 3_000]}, km=km), month=NOVEMBER)
    assert (replay.mean_cost, replay.missed_share) == (0, 1)
    assert "no road for A → C" in said(real_days.notes(replay))


def test_the_contract_and_its_weekday():
    fridays = [30_000 if day % 5 == 1 else 20_000 for day in range(20)]
    spike = [200_000] + [5_000] * 19
    half_full = [11_000] * 11 + [13_000] * 9
    replay = replay_days(dated({"AB": fridays, "AC": [0] * 19 + [900], "BC": spike, "DB": half_full}))
    table = real_days.lanes(replay).drop(columns="missed_t")
    assert table.to_numpy().tolist() == [
        # A truck would do on most days, but with a second on the others it costs more than a carreta.
        ["D", "B", "1 × truck", 45, 0, "1 × carreta", 0, "–", ""],
        ["A", "B", "1 × carreta", 20, 0, "1 × carreta", 20, "1 × truck", "Fri"],
        ["B", "C", "1 × carreta", 5, 0, "1 × truck", 5, "8 × carreta", ""],
        ["A", "C", "1 × truck", 0, 95, "–", 5, "1 × truck", ""],
    ]
    assert replay.contract_cost == pytest.approx(140 + (140 + 20) + (100 + 56) + 9)
    assert "On 1 lane, a planned vehicle is idle" in str(real_days.contract_sentence(replay))


def test_days_without_dates_are_assumed_and_seeded():
    scenario = planned(iterations=50)
    replay = replay_days(scenario)
    assert replay.costs.tolist() == replay_days(scenario, variation=0.4).costs.tolist()
    assert "assuming that each load varies by 40%" in str(real_days.sentence(replay))
    assert "extra_weekdays" not in real_days.lanes(replay)
    assert assumed_variation(scenario.with_settings(loads=LoadSettings(variation=0.25))) == 0.25


def test_auto_assumes_what_the_dated_months_show():
    scenario = dated({"AB": [1_000, 2_000, 3_000]}).with_settings(loads=LoadSettings(variation="auto"))
    assert assumed_variation(scenario) == 0.5


def test_what_cannot_be_replayed_is_refused():
    scenario = dated({"AB": [10, 20]}, {"AB": [10]})
    assert dated_months(scenario.network) == (OCTOBER,)
    for asked, options, words in [
        (scenario, {"month": NOVEMBER}, "no shipment dates"),
        (scenario, {"variation": 40}, "from 0 to 3"),
        (scenario.without_results(), {}, "Plan the loads first"),
        (scenario.with_settings(month=NOVEMBER), {}, "Plan again"),
    ]:
        with pytest.raises(HubnetError, match=words):
            replay_days(asked, **options)


def test_a_plan_with_no_vehicles_costs_nothing():
    replay = replay_days(dated({"AA": [10, 20]}))
    assert (replay.mean_cost, replay.missed_share, len(real_days.lanes(replay))) == (0, 0, 0)
    assert "(+0.0%)" in str(real_days.sentence(replay))


@pytest.mark.parametrize("seed", range(8))
def test_identical_days_never_overflow_or_cost_more(seed):
    random, network = np.random.default_rng(seed), random_network(seed, 6)
    types = [
        VehicleType(f"v{kg}", kg, kg**0.5 / 30, random.choice([None, kg / 170, kg / 300]), 90 * (seed % 2))
        for kg in random.choice(range(3_001, 26_000), 1 + seed % 4).tolist()
    ]
    rates = [ContractedPrice("A", end, types[0].name, random.uniform(50, 900)) for end in "BCD"]
    origin, destination, kg, _ = network.months[MONTHS[0]].columns
    # Some loads fill vehicles exactly, and some have no volume or no weight.
    kg = np.where(random.random(len(kg)) < 0.3, 3 * max(kind.capacity_kg for kind in types), kg / 3)
    m3 = kg / random.uniform(80, 500, len(kg)) * (random.random(len(kg)) < 0.8)
    columns = [
        np.tile(column, 7) for column in (origin, destination, kg * (random.random(len(kg)) < 0.9), m3)
    ]
    months = {OCTOBER: Shipments.from_rows(np.repeat(np.arange(1, 8), len(kg)), *columns)}
    totals = {OCTOBER: Demand.from_rows(*columns)}
    network = replace(network, fleet=Fleet(tuple(types)), rates=tuple(rates), months=totals, dated=months)
    loads = LoadSettings(handling_cost=5, returns="counted" if seed % 3 == 0 else "apart")
    settings = Settings(days=7, loads=loads, hub_source="today", budget=Budget(iterations=20))
    scenario = plan_loads(Scenario(network, settings))
    for replay in (replay_days(scenario), replay_days(scenario, variation=0)):
        assert not replay.missed_kg.any()
        assert not any(lane.overflow_share or lane.extra_share for lane in replay.lanes)
        assert 0 < replay.costs.max() <= scenario.load_plan.cost * (1 + 1e-12)


def test_a_contract_holds_half_the_days_and_costs_no_less_than_free_choice():
    replay = replay_days(planned(iterations=50), variation=0.8)
    assert max(lane.extra_share for lane in replay.lanes) <= 0.5
    assert replay.contract_cost >= replay.mean_cost


def test_it_agrees_with_the_independent_tool(shared, tmp_path):
    scenario = planned(iterations=50)
    files = network_files(scenario.network) | {"manifest.csv": csv_bytes(tables.manifest(scenario.load_plan))}
    write_folder(files, tmp_path)
    command = [sys.executable, shared / "tools" / "vary_days.py", tmp_path, tmp_path, "--days", "3000"]
    theirs, replay = json.loads(subprocess.check_output(command)), replay_days(scenario)
    assert replay.planned_cost == pytest.approx(theirs["planned"])
    assert replay.mean_cost == pytest.approx(theirs["expected"], rel=0.01)
    assert 0.7 < replay.missed_share / theirs["left_share"] <= 1.02  # the tool counts a kg on each lane again


def test_freight_that_misses_its_first_vehicle_is_not_left_behind_again_at_the_hub():
    replay = replay_days(dated({"AC": [1_000, 1_000, 1_000, 41_000]}, via_hub=["AC1"]))
    assert replay.missed_kg == pytest.approx([0, 0, 0, 29_000], abs=0.01)
    assert [(lane.calls, round(lane.missed_kg)) for lane in replay.lanes] == [
        (("A", "B"), 7_250),
        (("B", "C"), 0),
    ]


def test_what_one_lane_leaves_frees_room_on_the_next():
    freight = {"AC": [20_000, 1_000, 1_000, 1_000], "BC": [3_000, 1_000, 1_000, 1_000]}
    assert replay_days(dated(freight, via_hub=["AC1"])).missed_kg[0] == pytest.approx(
        23_000 - 12_000, abs=0.01
    )


@pytest.mark.parametrize("stops", [0, 2])
@pytest.mark.parametrize("seed", range(3))
def test_no_day_leaves_behind_more_than_it_shipped(seed, stops):
    replay = replay_days(
        planned(seed, 200, stops=stops, transfer_at="any", max_transfers=None), variation=3.0
    )
    assert np.all(replay.missed_kg <= replay.kg + 1e-6) and 0 < replay.missed_share < 1
    assert sum(lane.missed_kg for lane in replay.lanes) == pytest.approx(replay.mean_missed_kg)


def test_the_freight_of_a_date_that_is_no_dispatch_day_leaves_on_the_next():
    scenario = dated({"AB": [9_000, 500, 9_000, 9_000, 600]})
    assert replay_days(scenario).kg.tolist() == [9_000, 500, 9_000, 9_000, 600]
    replay = replay_days(priced(scenario.with_settings(month_days=((OCTOBER, 3),))))
    assert replay.kg == pytest.approx([9_000, 9_500, 9_600])
    assert said(real_days.notes(replay)).startswith("2 dates are too light for dispatch.")
