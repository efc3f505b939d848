"""How we operate: the panel, the presets, days, sort tables, and the comparison with today's routing."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hubnet_core.dated import Shipments
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ONLY_MONTH, NextStop, PairDays
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies import rule_costs
from hubnet_core.studies.running import stages
from pages.components.shell import presets
from tests import scheduled
from tests.pages.support import as_read, open_section, run_job, shown_text, workspace_of
from tests.pages.test_load_plan_page import PAGE
from tests.support import make_network

CARRIER = LoadSettings(extra_days=2, one_next_stop=True)
KM = [[0, 400, 400], [400, 0, 300], [400, 300, 0]]
LOADS = [("B", "A", 6000), ("A", "C", 9000), ("B", "C", 5000)]


def triangle(loads=CARRIER, km=KM, **data):
    """B's freight for C rides free through the hub A, but for a larger vehicle: 800 km instead of 300."""
    network = replace(make_network(km, LOADS, hubs="A"), **data)
    return Scenario(network, Settings(hub_source="today", loads=loads, budget=Budget(iterations=30)))


@cache
def planned(loads=CARRIER, **data):
    return stages.plan_loads(triangle(loads, **data))


def rules_of(app):
    return workspace_of(app).scenario.settings.loads


def test_the_demo_starts_from_a_carriers_rules_and_an_opened_scenario_keeps_its_own(open_page):
    app = open_page(PAGE).button(key="open_demo").click().run()
    assert rules_of(app) == replace(scheduled.RULES, extra_days=1)
    assert "one next stop" in shown_text(app) and app.button(key="plan_loads").label == "Plan the week"
    assert app.button_group(key="preset").value == "carrier"
    app = open_page(PAGE, triangle(LoadSettings()))
    assert rules_of(app) == LoadSettings() and app.button_group(key="preset").value is None


def test_the_worked_example_opens_under_the_rules_of_its_published_optimum(open_page):
    scenario = workspace_of(open_page().button(key="sample.worked_example").click().run()).scenario
    assert presets.in_force(scenario) == "thesis"
    searched = scenario.with_settings(hub_source="today", budget=Budget(iterations=20_000))
    assert stages.plan_loads(searched).load_plan.cost == pytest.approx(11_416)


def test_a_preset_keeps_prices_and_lists_lanes_only_where_they_get_every_load_there(open_page):
    app = open_page(PAGE, triangle(replace(CARRIER, handling_cost=7.0, max_detour=2.0)))
    app.button_group(key="preset").set_value("thesis").run()
    assert rules_of(app) == LoadSettings("auto", "listed", "any", None, 7.0)
    one_road = triangle(km=[[0, 400, np.inf], [400, 0, np.inf], [np.inf, np.inf, 0]])
    assert presets.applied("thesis", one_road).settings.loads.lanes == "generated"


def test_the_panel_sets_each_rule(open_page):
    app = open_page(PAGE, triangle(promises=(PairDays("B", "C", 1),)))
    assert "the promise of 1 pair." in shown_text(app)
    assert "As in my dates" not in app.selectbox(key="load_variation").options
    app.selectbox(key="load_extra_days").set_value(-1).run()
    app.selectbox(key="load_max_detour").set_value(1.5).run()
    app.text_input(key="km_per_day").set_value("550").run()
    app.toggle(key="load_one_next_stop").set_value(False).run()
    app.selectbox(key="load_variation").set_value("stated").run()
    app.number_input(key="variation_percent").set_value(25).run()
    assert rules_of(app) == LoadSettings(km_per_day=550, max_detour=1.5, variation=0.25)


def test_a_refused_rule_is_explained_in_the_panel_and_changes_nothing(open_page):
    dated = {ONLY_MONTH: Shipments.from_rows([738_000, 738_001], [1, 1], [0, 0], [2000, 4000])}
    app = open_page(PAGE, triangle(dated=dated)).selectbox(key="load_variation").set_value("auto").run()
    for widget, key, value, reason in [
        ("selectbox", "load_returns", "counted", "cannot be combined"),
        ("selectbox", "load_method", "mip", "cannot plan for varying days"),
        ("text_input", "km_per_day", "0", "at least 1"),
    ]:
        getattr(app, widget)(key=key).set_value(value).run()
        (warning,) = [each for popover in app.get("popover") for each in popover.warning]
        assert reason in as_read(warning.value) and not app.exception
        assert rules_of(app) == replace(CARRIER, variation="auto")


def test_days_stand_among_the_figures_in_the_paths_and_beside_the_map(open_page):
    app = open_page(PAGE, planned()).selectbox(key="map_load").set_value(("B", "C", 1)).run()
    assert "Days to deliver: 1.2 on average" in shown_text(app)
    assert "Takes 2 days; promised in 3." in shown_text(app)
    paths = open_section(app, "routes").dataframe[0].value
    assert dict(zip(paths["Path"], paths["Days"], strict=True)) == {"B → A": 1, "A → C": 1, "B → A → C": 2}


def test_late_loads_and_long_detours_are_flagged_and_listed(open_page):
    scenario = planned(
        replace(CARRIER, km_per_day=350), promises=(PairDays("A", "C", 1), PairDays("B", "C", 4))
    )
    flag = (app := open_page(PAGE, scenario)).button(key="see_exceptions")
    assert "1 late load · 1 long detour" in as_read(flag.label)
    late, detours = (table.value.iloc[0] for table in flag.click().run().dataframe)
    assert (late["Path"], late["Promise (days)"], late["Best possible (days)"]) == ("A → C", 1, 2)
    assert detours["Path"] == "B → A → C" and "to save cost" in detours["Reason"]
    app.selectbox(key="load_max_detour").set_value(1.5).run()
    assert "No load takes a long detour" in shown_text(run_job(app, "plan_loads"))


def test_a_terminal_gets_its_sort_table_only_under_one_next_stop(open_page):
    for rules, is_offered in ((CARRIER, True), (replace(CARRIER, one_next_stop=False), False)):
        offers = open_section(open_page(PAGE, planned(rules)), "export").get("download_button")
        assert ("Sort tables" in [button.proto.label for button in offers]) == is_offered


def test_the_expected_cost_stands_beside_the_mean_days(open_page):
    scenario = planned(replace(CARRIER, variation=0.4))
    text = shown_text(open_page(PAGE, scenario))
    assert f"The mean day, hubs included: {scenario.total_cost:,.0f}" in text
    assert f"Expected cost per day: {scenario.load_plan.expected_cost + scenario.fixed_cost:,.0f}" in text


def test_one_click_in_the_panel_prices_each_rule_until_the_rules_change(open_page):
    app = run_job(open_page(PAGE, planned()), "panel_rule_costs")
    table = app.dataframe[0].value
    # All direct costs 400 + 400 + 300, against 400 + 1.4 × 400 through the hub.
    assert table.iloc[0, 1] == "1,460" and "+140" in set(table["Difference"])
    assert "Cost against extra days" in shown_text(app)
    assert not app.text_input(key="handling_cost").set_value("5").run().dataframe


def test_a_study_of_rules_that_was_too_short_offers_a_longer_one(open_page, monkeypatch):
    study, asked = rule_costs.rule_costs(planned()), []

    def hurried_at_first(scenario, search):
        asked.append(search.budget.seconds)
        return study if asked[1:] else replace(study, own=replace(study.own, searches=(np.inf,)))

    monkeypatch.setattr(rule_costs, "rule_costs", hurried_at_first)
    app = run_job(open_page(PAGE, planned().with_settings(budget=Budget())), "panel_rule_costs")
    run_job(app, "longer.rule_costs_seconds")
    assert asked[1] >= 3 * asked[0] and "Search longer" not in shown_text(app)


def test_todays_routing_heads_the_plan_and_leads_to_changes_and_to_a_replan(open_page):
    assert "upload today's routing" in shown_text(open_page(PAGE, planned()))
    app = open_page(PAGE, planned(routing=(NextStop("B", "C", "C"),)))
    assert "saves 140 a day" in shown_text(app) and "upload today's routing" not in shown_text(app)
    changes = run_job(app, "best_changes").table[0].value
    assert list(changes.iloc[:, 2]) == ["140"]
    run_job(app, "replan_from_today")
    assert "1 load changes path or line" in shown_text(app.switch_page("pages/5_Months.py").run())


def test_a_routing_that_goes_in_a_loop_is_named_above_the_plan(open_page):
    app = open_page(PAGE, planned(routing=(NextStop("A", "C", "B"), NextStop("B", "C", "A"))))
    assert "goes in a loop" in as_read(app.warning[0].value) and "Cost per day" in shown_text(app)
