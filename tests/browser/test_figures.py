"""Figures and sentences that a planner acts on, read off the screen."""

import re
import zipfile
from dataclasses import replace
from itertools import pairwise

from playwright.sync_api import expect

from benchmarks.networks import CARRIERS_RULES, dense_carrier
from hubnet_core.inputs import ReadOptions, read_network
from hubnet_core.inputs.samples import load_sample
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ContractedPrice
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.running.stages import plan_loads
from tests.browser.support import (
    button,
    choose,
    downloaded,
    go_to,
    map_frame,
    open_section,
    open_with,
    run_job,
    settle,
    stored_scenario,
)
from tests.studies.support import in_a_row, planned


def fault(shared, name, **rules):
    reading = read_network(shared / "data" / "faults" / name, ReadOptions(days=None))
    days = reading.month_days() if reading.dates else ()
    settings = Settings(
        month_days=days, hub_source="today", loads=LoadSettings(**rules), budget=Budget(iterations=300)
    )
    return plan_loads(Scenario(reading.network, settings))


def test_no_more_is_left_behind_than_was_shipped(tab, server, shared):
    scenario = fault(shared, "left-behind")
    open_with(tab, server, scenario, "Load_plan")
    open_section(tab, "The plan", "Real days")
    sentence = tab.get_by_text(re.compile("would be left behind"))
    assert 50 < float(re.findall(r"([\d.]+)%", sentence.inner_text())[-1]) < 70


def test_a_plan_saves_nothing_on_its_own_routing_when_returns_count(tab, server, shared):
    rules = {"one_next_stop": True, "returns": "counted", "transfer_at": "any", "lanes": "listed"}
    scenario = fault(shared, "routing-with-returns", extra_days=0, max_detour=1.6, handling_cost=5, **rules)
    open_with(tab, server, scenario, "Load_plan")
    run_job(tab, "The ten changes that save most")
    expect(tab.get_by_test_id("stMain")).to_contain_text(
        "No change to today's routing was found", timeout=10_000
    )


def test_the_worked_examples_blue_button_closes_no_hub_that_still_transfers(tab, server):
    rules = LoadSettings(lanes="listed", transfer_at="any", max_transfers=None)
    network = load_sample("worked_example")
    open_with(
        tab, server, Scenario(network, Settings(loads=rules, budget=Budget(iterations=300))), "Load_plan"
    )
    run_job(tab, "Choose hubs and plan")
    plan = stored_scenario(tab, server).load_plan
    transferring = {terminal for route in plan.routes for terminal in route.path[1:-1]}
    assert transferring & {*network.todays_hubs} <= {*plan.hubs}


def test_the_curve_of_cost_by_hubs_rises_by_no_more_than_the_hubs_cost(tab, server):
    hubs = replace(planned().settings.hubs, hub_cost=4_000)
    open_with(tab, server, planned().with_settings(hubs=hubs, budget=Budget(iterations=10)), "Hubs")
    run_job(tab, "Choose hubs")
    open_section(tab, "Number of hubs")
    rows = tab.get_by_test_id("stDataFrame").first.locator("tbody tr")
    expect(rows.nth(2)).to_be_attached()
    cells = [row.locator("td").all_text_contents() for row in rows.all()]
    curve = [(int(count), float(cost.replace(",", ""))) for count, cost, _ in cells]
    for (few, cheap), (more, dear) in pairwise(curve):
        assert dear <= cheap + 4_000 * (more - few) + 1


def test_a_short_study_of_rules_does_not_call_stops_equal(tab, server):
    settings = Settings(
        hub_source="today", loads=replace(CARRIERS_RULES, stops=0), budget=Budget(iterations=1)
    )
    open_with(tab, server, plan_loads(Scenario(dense_carrier(12, 0), settings)), "Load_plan")
    button(tab, "How we operate").click()
    tab.get_by_role("button", name="What does each rule cost?").click()
    expect(tab.get_by_test_id("stDataFrame")).to_have_count(1)
    expect(tab.get_by_test_id("stMain")).to_contain_text("too short to tell", timeout=10_000)


def add_change(tab, kind, **fields):
    choose(tab, "What changes", kind)
    for label, option in fields.items():
        choose(tab, label, option)
    count = tab.locator('[class*="st-key-remove_change"]').count()
    button(tab, "Add change").click()
    expect(tab.locator('[class*="st-key-remove_change"]')).to_have_count(count + 1, timeout=20_000)
    settle(tab)


def test_a_what_if_takes_every_change_and_tells_what_it_did_to_prices(tab, server):
    scenario = in_a_row(forbidden_lanes=(("C", "A"),))
    network = replace(scenario.network, rates=(ContractedPrice("A", "B", "truck", 250),))
    open_with(tab, server, plan_loads(replace(scenario, network=network)), "What_if")
    page = tab.get_by_test_id("stMain")
    for kind in ("Close a hub", "Open a hub", "Close a hub"):
        add_change(tab, kind, **{"Hub" if kind == "Close a hub" else "Terminal": "B"})
    add_change(tab, "Fuel, or every vehicle's price")
    add_change(tab, "Contracted prices")
    run_job(tab, "Run and compare")
    expect(map_frame(tab).locator(".map-legend")).to_contain_text("Hub closed")
    expect(page).not_to_contain_text("Contracted prices stay")
    go_to(tab, "Load plan")
    expect(page).to_contain_text("1 forbidden lane")
    open_section(tab, "Print and export")
    with zipfile.ZipFile(downloaded(tab, "Tables (CSV)")) as tables:
        assert b"Total" in tables.read("summary.csv")
