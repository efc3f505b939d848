"""Trips with stops: the rule, and lines on every page that shows a plan."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.changes import SetRules
from hubnet_core.studies.running import stages
from tests.pages import test_months_page as months
from tests.pages import test_what_if_page as what_if
from tests.pages.support import as_read, open_section, run_job, shown_text
from tests.pages.test_load_plan_page import PAGE
from tests.pages.test_operating import CARRIER, rules_of
from tests.support import make_network

STOPS = replace(CARRIER, stops=1, stop_cost=50.0)
LINE = "A → B → C"


@cache
def planned(loads=STOPS):
    """D, A, B and C lie along one road. A stop at B, for 50, saves 500 km of trucks from the hub A."""
    places = np.array([300, 700, 800, 0])
    freight = [("A", "B", 5000), ("A", "C", 6000), ("B", "C", 1200), ("D", "A", 11_000), ("D", "C", 600)]
    network = make_network(abs(places[:, None] - places), freight, hubs="A")
    (demand,) = network.months.values()
    network = replace(network, months={"2025-01": demand, "2025-02": demand.scaled(0.9)})
    settings = Settings("2025-01", hub_source="today", loads=loads, budget=Budget(iterations=60))
    return stages.plan_loads(Scenario(network, settings))


def test_the_table_has_a_lines_fullest_leg_and_a_picked_line_has_each(open_page):
    app = open_section(open_page(PAGE, planned()), "lines")
    table = app.dataframe[0].value.set_index("Calls at")
    assert table.loc[LINE, "Fill"] == "97%"
    app.selectbox(key="picked_line").set_value(table.loc[LINE, "Line name"]).run()
    assert "Fill by leg: A → B 97%; B → C 65%" in shown_text(app)


def test_the_panel_sets_stops_and_only_the_thesiss_preset_turns_them_off(open_page):
    app = open_page(PAGE, planned(CARRIER)).selectbox(key="load_stops").set_value(1).run()
    assert "Type what a stop costs you" in shown_text(app)
    app.text_input(key="stop_cost").set_value("50").run()
    assert rules_of(app) == STOPS and "Type what a stop costs you" not in shown_text(app)
    assert rules_of(app.button_group(key="preset").set_value("carrier").run()).stops == 1
    assert app.button_group(key="preset").value == "carrier"
    assert rules_of(app.button_group(key="preset").set_value("thesis").run()).stops == 0


@pytest.mark.parametrize(
    ("loads", "key", "value", "reason"),
    [
        (STOPS, "load_variation", "stated", "cannot be combined with stops"),
        (STOPS, "load_method", "tabu", "cannot plan stops"),
        (LoadSettings(variation=0.4), "load_stops", 2, "cannot be combined with stops"),
    ],
)
def test_what_cannot_go_with_stops_is_explained_in_place(open_page, loads, key, value, reason):
    scenario = replace(planned(), load_plan=None).with_settings(loads=loads)
    app = open_page(PAGE, scenario).selectbox(key=key).set_value(value).run()
    (warning,) = [each for popover in app.get("popover") for each in popover.warning]
    assert reason in as_read(warning.value) and rules_of(app) == loads


def test_the_map_tells_a_terminals_lines_and_a_loads_stops_from_its_transfers(open_page):
    app = open_page(PAGE, planned())
    open_section(app, "map")
    app.selectbox(key="map_terminal").set_value("B").run()
    assert f"{LINE}, 1 × truck :gray[Fill by leg: 97% → 65%]" in " ".join(shown_text(app).split())
    assert app.selectbox(key="map_load").options == ["A → B", "A → C", "B → C", "D → C"]
    text = shown_text(app.selectbox(key="map_load").set_value(("D", "C", 1)).run())
    assert "Changes vehicle at A" in text and "Stays aboard at: B" in text
    assert "Changes vehicle" not in shown_text(app.selectbox(key="map_load").set_value(("B", "C", 1)).run())


def test_the_tables_show_lines_and_count_each_vehicle_once(open_page):
    app = open_page(PAGE, planned())
    assert "Trips a day: 2" in shown_text(app)
    by_line = open_section(app, "counts").dataframe[0].value.set_index("Line")
    assert by_line["truck"].to_dict() == {LINE: 1, "D → A": 1}
    assert by_line.loc[LINE, "Fill by leg"] == "97% → 65%"
    paths = open_section(app, "routes").dataframe[0].value.set_index("Path")
    assert (paths.loc["D → A → C", "Stays aboard at"], paths.loc["D → A → C", "Transfers"]) == ("B", 1)


def test_a_vehicle_tells_what_it_unloads_and_collects_at_each_stop(open_page):
    app = open_section(open_page(PAGE, planned(), "pt"), "manifests")
    picker = app.selectbox(key="manifest_vehicle")
    (label,) = [option for option in picker.options if LINE in option]
    assert label.endswith("12.800 kg")
    assert picker.set_value(label.split()[0]).run().table[0].value.map(as_read).to_numpy().tolist() == [
        ["A", "–", "11.600", "97%"],
        ["B", "5.000", "1.200", "65%"],
        ["C", "7.800", "–", "–"],
    ]


def test_a_plan_without_a_bound_says_that_its_stops_are_why(open_page):
    scenario = planned()
    app = open_page(PAGE, replace(scenario, load_plan=replace(scenario.load_plan, lower_bound=None)))
    assert "No bound: trips may stop" in shown_text(app)


def test_there_is_a_bound_and_a_file_of_legs_but_no_plan_for_varying_days(open_page):
    app = open_page(PAGE, planned())
    assert "above the best possible" in shown_text(app)
    assert LINE in open_section(app, "days").dataframe[0].value["Line"].tolist()
    assert "plan_for_varying_days" not in [button.key for button in app.button]
    offers = [button.proto.label for button in open_section(app, "export").get("download_button")]
    assert "Each vehicle's legs (trips.csv)" in map(as_read, offers)


def test_the_rule_costs_price_stops(open_page):
    table = run_job(open_page(PAGE, planned()), "panel_rule_costs").dataframe[0].value
    assert table.set_index(" ").loc["No stops", "Difference"] == "+450"


def test_a_what_if_adds_stops_and_lists_the_lines_that_change(open_page):
    app = what_if.add(open_page(what_if.PAGE, planned(CARRIER)), "stops", stop_cost="50")
    assert what_if.listed(app) == (SetRules(stops=1, stop_cost=50.0),)
    changed = what_if.run(app).dataframe[1].value
    assert "The vehicles change on 4 lines" in shown_text(app)
    assert changed.set_index("Line").loc[LINE, "Vehicles after"] == "1 × truck"


def test_a_replan_without_stops_names_the_lines_that_each_load_leaves(open_page):
    scenario = planned().with_settings(loads=CARRIER)
    app = run_job(months.replanning(open_page(months.PAGE, scenario)), "replan")
    assert "4 loads change path or line" in shown_text(app)
    assert f"D → A; {LINE}" in app.dataframe[1].value["Earlier lines"].tolist()


def test_the_months_list_a_line_under_a_terminal_where_it_only_stops(open_page):
    app = run_job(open_page(months.PAGE, planned()), "plan_months")
    by_month = app.selectbox(key="months_terminal").set_value("B").run().dataframe[1].value
    assert by_month[["Line", "Jan", "Feb"]].to_numpy().tolist() == [[LINE, 1, 1]]
