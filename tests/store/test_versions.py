"""What a released hubnet stored opens whole. Never write these fixtures again: add others."""

import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from hubnet_core import run_timetable
from hubnet_core.inputs import read_files
from hubnet_core.loading import routing_of
from hubnet_core.month_plans import plans_by_month
from hubnet_core.store import Store, studies
from hubnet_core.store.database import FORMAT_VERSION
from hubnet_core.studies.monthly.earlier import read_earlier_folder
from hubnet_core.studies.monthly.months import month_scenario
from hubnet_core.studies.monthly.replan import adopted
from hubnet_core.studies.what_if import WhatIf
from tests.sheets import TRIPS_COST, carrier
from tests.store.support import CHANGES
from tests.studies.support import MONTHS
from tests.updates.support import NOV, OCT, daily_kg, shipments, update

VERSION_1, VERSION_2, VERSION_3, VERSION_4, VERSION_5, VERSION_6, VERSION_7 = (
    Path(__file__).parent / f"version_{number}" for number in (1, 2, 3, 4, 5, 6, 7)
)


def copied(fixture, folder):
    shutil.copy(fixture, folder / "scenarios.sqlite")
    return Store(folder)


def test_a_store_and_an_export_of_version_1_still_open(tmp_path):
    """They hold the scenarios of support.py as version 1 wrote them."""
    store = copied(VERSION_1 / "scenarios.sqlite", tmp_path)
    store.import_bytes((VERSION_1 / "what_if.hubnet").read_bytes())
    imported, changed, base = (store.open(entry.id) for entry in store.list())
    assert base.scenario.hubs_current and base.scenario.loads_current and base.scenario.comparison_current
    assert base.scenario.total_cost == pytest.approx(base.entry.total_cost)
    assert (base.scenario.network.ids, base.scenario.settings.days) == (tuple("ABCDE"), 2)
    for saved in (changed, imported):
        assert saved.scenario.loads_current and saved.origin.changes == CHANGES


def test_the_studies_and_the_plan_folder_of_version_1_are_up_to_date(tmp_path):
    store = copied(VERSION_1 / "studies.sqlite", tmp_path)
    scenario = store.open(store.list()[0].id).scenario
    assert scenario.hubs_current and scenario.loads_current and scenario.comparison_current
    assert month_scenario(scenario, studies.MONTHS.find(store, scenario), MONTHS[2]).loads_current
    assert [point.factor for point in studies.SWEEPS.find(store, scenario).points] == [0.9, 1] * 3
    assert WhatIf.of(scenario, studies.WHAT_IFS.find(store, scenario)).scenario.loads_current

    earlier, replan = read_earlier_folder(VERSION_1 / "plan"), studies.REPLANS.find(store, scenario)
    assert (earlier.paths, earlier.rules) == (scenario.as_earlier().paths, scenario.rules)
    assert earlier.figures == scenario.figures
    assert replan.answers(scenario.with_settings(month=MONTHS[1]), scenario.as_earlier(), None)
    assert adopted(scenario, replan.asked_for, replan.month).loads_current


def test_a_store_of_version_1_is_marked_as_newer_only_when_it_is_written(tmp_path):
    store = copied(VERSION_1 / "scenarios.sqlite", tmp_path)
    before = [store.open(entry.id) for entry in store.list()]
    assert store.path.read_bytes() == (VERSION_1 / "scenarios.sqlite").read_bytes()
    store.save(replace(before[0].scenario, name="Another"))
    with closing(sqlite3.connect(store.path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (FORMAT_VERSION,)
    assert [store.open(entry.id) for entry in store.list()[1:]] == before


def test_a_what_if_of_version_1_keeps_the_way_that_its_added_vehicle_split_loads(tmp_path):
    store = copied(VERSION_1 / "added_vehicle.sqlite", tmp_path)
    baseline = store.open(store.list()[0].id).scenario
    result = WhatIf.of(baseline, studies.WHAT_IFS.find(store, baseline))
    assert result.scenario.loads_current and result.run.plan.cost == pytest.approx(3520)
    assert "splitting heavy loads anew" in str(result.run.changes[0].describe())


def test_all_that_version_2_stored_is_up_to_date(tmp_path):
    """October of tests/updates, November added and replanned, advice for both, and each kind of study."""
    store = copied(VERSION_2 / "scenarios.sqlite", tmp_path)
    store.import_bytes((VERSION_2 / "november.hubnet").read_bytes())
    imported, scenario = (store.open(entry.id).scenario for entry in store.list())
    assert replace(imported, name=scenario.name) == scenario
    assert scenario.hubs_current and scenario.loads_current and scenario.comparison_current
    assert scenario.settings.month_days == ((OCT, 4), (NOV, 3)) and scenario.plan_before.month == OCT
    assert dict(scenario.file_notes.dates)[NOV] == (3, 4, 5)
    assert [month for month, _ in scenario.advice.recommended.month_costs] == [OCT, NOV]

    assert WhatIf.of(scenario, studies.WHAT_IFS.find(store, scenario)).scenario.loads_current
    assert month_scenario(scenario, studies.MONTHS.find(store, scenario), OCT).loads_current
    assert studies.SWEEPS.find(store, scenario).chosen_in_vehicles
    assert studies.REPLANS.find(store, scenario).answers(scenario, scenario.earlier, None)
    earlier = read_earlier_folder(VERSION_2 / "plan")
    assert (earlier.paths, earlier.rules) == (scenario.as_earlier().paths, scenario.rules)


def test_all_that_version_3_stored_is_up_to_date(tmp_path):
    """Own and hired vehicles, a contracted price and counted returns, and a what-if on the last two."""
    store = copied(VERSION_3 / "scenarios.sqlite", tmp_path)
    store.import_bytes((VERSION_3 / "prices.hubnet").read_bytes())
    imported, scenario = (store.open(entry.id).scenario for entry in store.list())
    assert replace(imported, name=scenario.name) == scenario and scenario.loads_current
    plan = scenario.load_plan
    assert (plan.vehicle_cost, plan.returns_cost, plan.contracted_trips) == (1_300 + 900, 600, 1)
    what_if = WhatIf.of(scenario, studies.WHAT_IFS.find(store, scenario))
    assert (what_if.difference, what_if.effect) == pytest.approx((90 - 600, 90))
    earlier = read_earlier_folder(VERSION_3 / "plan")
    assert (earlier.paths, earlier.rules) == (scenario.as_earlier().paths, scenario.rules)


def test_all_that_version_4_stored_is_up_to_date(tmp_path):
    """Listed days, a promise, today's routing and dates; a plan under every operating rule; their studies."""
    store = copied(VERSION_4 / "scenarios.sqlite", tmp_path)
    store.import_bytes((VERSION_4 / "rules.hubnet").read_bytes())
    imported, scenario = (store.open(entry.id).scenario for entry in store.list())
    assert replace(imported, name=scenario.name) == scenario and scenario.loads_current
    network, rules, plan = scenario.network, scenario.settings.loads, scenario.load_plan
    assert (network.lane_days, network.promises) == ((("SAO", "CWB", 1),), (("CWB", "BAU", 1),))
    assert network.routing == (("CWB", "BAU", "SAO", 0),)
    assert [each.day for each in network.dated[OCT].dates] == [1, 2, 5]
    assert (rules.extra_days, rules.max_detour, rules.one_next_stop, rules.variation) == (1, 2, True, "auto")
    assert plan.expected_cost > plan.cost == pytest.approx(3.9 * (330 + 410 + 530))

    what_if = WhatIf.of(scenario, studies.WHAT_IFS.find(store, scenario))
    assert what_if.scenario.loads_current and what_if.scenario.load_plan.cost - plan.cost == pytest.approx(
        3.9 * 530
    )
    assert [each.terminal for each in studies.BEST_CHANGES.find(store, scenario).changes] == ["BAU", "CWB"]
    assert studies.RULE_COSTS.find(store, scenario).plan.hubs == plan.hubs
    earlier = read_earlier_folder(VERSION_4 / "plan")
    assert (earlier.paths, earlier.rules) == (scenario.as_earlier().paths, scenario.rules)
    exported = read_files({"routing.csv": (VERSION_4 / "plan" / "routing.csv").read_bytes()}, onto=network)
    assert exported.network.routing == routing_of(plan, rules)


def test_the_stops_that_version_4_stored_are_up_to_date(tmp_path):
    """One line in October, November replanned from it, and studies on that."""
    store = copied(VERSION_4 / "stops.sqlite", tmp_path)
    store.import_bytes((VERSION_4 / "stops.hubnet").read_bytes())
    imported, scenario = (store.open(entry.id).scenario for entry in store.list())
    assert replace(imported, name=scenario.name) == scenario and scenario.loads_current
    (trip,), (line,) = scenario.load_plan.trips, scenario.plan_before.lines
    assert trip.calls == line.calls == ("BAU", "SAO", "CWB")
    assert [leg.weight_kg for leg in trip.legs] == [2_000, 2_300]
    assert trip.cost == pytest.approx(3.9 * (330 + 410) + 50)

    assert WhatIf.of(scenario, studies.WHAT_IFS.find(store, scenario)).effect == pytest.approx(30)
    assert studies.RULE_COSTS.find(store, scenario).plan.has_stops
    earlier = read_earlier_folder(VERSION_4 / "plan_with_stops")
    assert earlier == scenario.earlier and earlier.rules == scenario.rules
    assert studies.REPLANS.find(store, scenario).answers(scenario, earlier, None)


def test_a_plan_of_version_4_whose_stop_erased_listed_days_opens_as_out_of_date(tmp_path):
    """It and its what-if send A to C by B, which takes 4 days where 3 are promised."""
    store = copied(VERSION_4 / "late.sqlite", tmp_path)
    scenario = store.open(store.list()[0].id).scenario
    assert scenario.load_plan.trips[0].calls == ("A", "B", "C") and not scenario.loads_current
    assert studies.WHAT_IFS.find(store, scenario) is None


def test_all_that_version_5_stored_is_up_to_date(tmp_path):
    """October, November replanned from it, the digests of their shipments, and a what-if on fuel."""
    store = copied(VERSION_5 / "scenarios.sqlite", tmp_path)
    store.import_bytes((VERSION_5 / "months.hubnet").read_bytes())
    imported, scenario = (store.open(entry.id).scenario for entry in store.list())
    assert replace(imported, name=scenario.name) == scenario
    assert scenario.loads_current and list(plans_by_month(scenario)) == [OCT, NOV]
    what_if = WhatIf.of(scenario, studies.WHAT_IFS.find(store, scenario))
    assert what_if.effect == pytest.approx(0.1 * scenario.load_plan.cost)
    again = shipments(OCT, (1, 2, 5, 6, 7))
    assert daily_kg(update(scenario, {"repeated": "add"}, embarques=again).scenario, OCT) == 6000
    assert read_earlier_folder(VERSION_5 / "plan").paths == scenario.as_earlier().paths


def test_all_that_version_6_stored_is_up_to_date(tmp_path):
    """The carrier of tests/sheets.py, with times of its own. Its lines are edited, pinned and studied."""
    store = copied(VERSION_6 / "scenarios.sqlite", tmp_path)
    store.import_bytes((VERSION_6 / "lines.hubnet").read_bytes())
    imported, scenario = (store.open(entry.id).scenario for entry in store.list())
    assert replace(imported, name=scenario.name) == scenario
    assert scenario.loads_current and scenario.hubs_current and scenario.earlier.is_today
    network, rules, plan = scenario.network, scenario.settings.loads, scenario.load_plan
    hub = network.terminal("H")
    assert (hub.ready, hub.sort_hours, hub.max_transfer_kg, network.hours[0, 1]) == (21 * 60, 1.5, 9000, 2.5)
    assert network.lines == carrier().network.lines and scenario.settings.hubs.hub_probability == 0.4
    assert [line.name for line in rules.kept_lines] == ["L2"] and rules.kept_routes == (("A", "B", "H"),)
    assert (plan.method, plan.cost) == ("edited", TRIPS_COST - 200)
    assert [breach[:3] for breach in plan.breaches] == [("no_way", ("A", "C"), 1000)]

    assert not studies.KEEPING.find(store, scenario).plan.breaches
    assert studies.LINE_CHANGES.find(store, scenario).saving > 0
    assert WhatIf.of(scenario, studies.WHAT_IFS.find(store, scenario)).scenario.loads_current
    earlier = read_earlier_folder(VERSION_6 / "plan")
    assert (earlier.paths, earlier.rules) == (scenario.as_earlier().paths, scenario.rules)
    assert sorted(line.departs for line in earlier.lines) == sorted(trip.departs for trip in plan.trips)


def test_all_that_version_7_stored_is_up_to_date(tmp_path):
    """The branches of tests/week/support.py with limits, and October's week replanned from September's."""
    store = copied(VERSION_7 / "scenarios.sqlite", tmp_path)
    store.import_bytes((VERSION_7 / "week.hubnet").read_bytes())
    imported, scenario = (store.open(entry.id).scenario for entry in store.list())
    assert replace(imported, name=scenario.name) == scenario and scenario.loads_current
    network, week = scenario.network, scenario.load_plan.week
    assert (network.fleet["carreta"].available, network.terminal("C").largest_vehicle) == (4, "truck")
    assert week.asked == 0.99 and (run_timetable(scenario).cost, pytest.approx(1, abs=0.01)) in week.curve
    assert scenario.earlier.week.asked == 1 and scenario.month_plans[0].plan.week == scenario.earlier.week
    assert read_earlier_folder(VERSION_7 / "plan").week[:2] == week[:2]


def test_the_clients_that_version_7_stored_come_back(tmp_path):
    """A what-if on tests/money/support.py that removes one client and adds another."""
    store = Store(tmp_path)
    store.import_bytes((VERSION_7 / "clients.hubnet").read_bytes())
    (saved,) = (store.open(entry.id) for entry in store.list())
    assert saved.scenario.loads_current and [each.client for each in saved.origin.changes] == ["Alfa", "Nova"]
    assert saved.scenario.network.sales["2026-10"].revenue.sum() == pytest.approx(1_000.5 + 70.5)
