from dataclasses import replace
from itertools import pairwise

import pytest

from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from tests.pages.scenarios import solved, unsolved
from tests.pages.support import every_view, open_section, run_job, shown_text, workspace_of
from tests.support import make_network

PAGE = "pages/3_Load_plan.py"


def test_the_figures_are_the_plans(open_page):
    scenario = solved()
    text = shown_text(open_page(PAGE, scenario))
    assert f"Cost per day, hubs included: {scenario.total_cost:,.0f}" in text
    assert f"For 20 dispatch days: {20 * scenario.total_cost:,.0f}" in text
    assert f"Trips a day: {len(scenario.load_plan.trips)}" in text
    assert f"Fill: {scenario.load_plan.fill:.0%}" in text


def test_a_plan_without_a_bound_says_so(open_page):
    scenario = solved().with_load_plan(replace(solved().load_plan, lower_bound=None))
    text = shown_text(app := open_page(PAGE, scenario))
    assert "Quality:" not in text and "Quality of the load plan. No bound on the best" in text
    assert "Tabu search alone" in shown_text(app.toggle(key="show_progress").set_value(True).run())


def test_planning_on_todays_hubs_and_on_hubs_picked_by_hand(open_page):
    app = open_page(PAGE, unsolved()).selectbox(key="hub_source").set_value("today").run()
    assert workspace_of(run_job(app, "plan_loads")).scenario.load_plan.hubs == ("A",)

    app.selectbox(key="hub_source").set_value("picked").run()
    assert app.multiselect(key="picked_hubs").value == ["A"]
    assert "Out of date" in shown_text(app.multiselect(key="picked_hubs").set_value(["C", "D"]).run())
    assert workspace_of(run_job(app, "plan_loads")).scenario.load_plan.hubs == ("C", "D")
    assert "Out of date" not in shown_text(app)


def forbid(app, start, end):
    app.selectbox(key="forbid_from").set_value(start)
    app.selectbox(key="forbid_to").set_value(end).run()
    return app.button(key="forbid").click().run()


def test_a_forbidden_lane_is_not_driven_and_can_be_allowed_again(open_page):
    lane = solved().load_plan.trips[0].lane
    app = open_page(PAGE, solved())
    app.selectbox(key="load_transfer_at").set_value("any").run()
    app.selectbox(key="load_lanes").set_value("listed").run()
    plan = workspace_of(run_job(forbid(app, *lane), "plan_loads")).scenario.load_plan
    assert lane not in {trip.lane for trip in plan.trips}

    app.multiselect(key="forbidden_lanes").set_value([]).run()
    assert workspace_of(app).scenario.settings.loads.forbidden_lanes == ()


def test_a_load_with_no_path_is_named_and_the_earlier_plan_stays(open_page):
    app = open_page(PAGE, solved()).selectbox(key="load_max_transfers").set_value(0).run()
    run_job(forbid(app, "B", "E"), "plan_loads")
    assert "B" in app.error[0].value and "E" in app.error[0].value
    assert workspace_of(app).scenario.load_plan == solved().load_plan


def test_a_picked_load_shows_each_of_its_legs(open_page):
    route = max(solved().load_plan.routes, key=lambda route: route.transfers)
    text = shown_text(open_page(PAGE, solved()).selectbox(key="map_load").set_value(route.key).run())
    assert all(f"{start} → {end}" in text for start, end in pairwise(route.path))


def test_too_many_loads_are_listed_only_for_one_terminal(open_page, monkeypatch):
    monkeypatch.setattr("pages.components.load_plan.lanes.MOST_LOADS_LISTED", 1)
    app = open_page(PAGE, solved())
    loads = app.selectbox(key="map_load")
    assert loads.disabled and "pick a terminal first" in loads.placeholder

    loads = app.selectbox(key="map_terminal").set_value("D").run().selectbox(key="map_load")
    assert not loads.disabled
    assert len(loads.options) == sum("D" in route.path for route in solved().load_plan.routes)


def test_a_manifest_and_the_sheets_to_print_hold_only_what_was_asked_for(open_page):
    app = open_section(open_page(PAGE, solved()), "manifests")
    table = app.selectbox(key="manifest_vehicle").select_index(0).run().dataframe[0].value
    assert table["Weight (kg)"].sum() == solved().load_plan.trips[0].weight_kg

    open_section(app, "export").selectbox(key="sheet_terminal").set_value("D").run()
    assert app.get("download_button")[0].key.endswith("_loading_sheets_D.html")


def test_the_comparison_prices_todays_hubs(open_page):
    app = run_job(open_page(PAGE, solved()), "compare_with_today")
    today = workspace_of(app).scenario.comparison.options[0]
    assert today.plan.hubs == ("A",)
    assert f"{today.total_cost:,.0f} a day" in shown_text(app)


@pytest.mark.parametrize(("language", "days"), [("en", 20), ("pt", 20), ("en", 10)])
def test_every_section_draws(open_page, language, days):
    app = open_page(PAGE, solved().with_settings(days=days), language)
    assert len(app.button_group(key="load_section").options) == 5
    for _ in every_view(app):
        assert not app.error and all(len(each.options) <= 5 for each in app.radio)
        # Only an up-to-date plan may be exported.
        assert days == 20 or all(button.proto.disabled for button in app.get("download_button"))
    assert bool(app.get("download_button")) == (days == 20)


def test_a_day_with_only_local_freight_has_an_empty_plan_that_draws(open_page):
    network = make_network([[0, 10], [10, 0]], [("A", "A", 5000)])
    app = open_page(PAGE, Scenario(network, Settings(hub_source="today", budget=Budget(iterations=10))))
    assert "Trips a day: 0" in shown_text(run_job(app, "plan_loads"))
    assert "5.0 t is local freight" in shown_text(open_section(app, "routes"))
    assert not any(app.error for _ in every_view(app))
