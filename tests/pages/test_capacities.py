"""Limits on vehicles and docks, on the pages."""

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.outputs.figures.capacities import Usage
from hubnet_core.studies.changes import SetAvailable, SetDock
from pages.components.load_plan.capacities import day_bars
from tests.pages import test_what_if_page as what_if
from tests.pages.support import open_section, shown_text
from tests.pages.test_clock import keys
from tests.pages.test_load_plan_page import PAGE
from tests.pages.test_operating import rules_of
from tests.studies.test_capacities import limited, planned
from tests.support import make_network


def fleet_and_docks(app):
    return open_section(app, "usage")


def test_the_plan_shows_its_vehicles_and_docks_beside_their_limits(open_page):
    app = fleet_and_docks(open_page(PAGE, planned(limited())))
    vehicles, docks, rotations, headroom = (each.value for each in app.dataframe)
    assert vehicles[["Needed", "Available"]].iloc[0].tolist() == [2, 2]
    assert docks["Transfer capacity (kg)"].tolist() == [4_000]
    assert set(rotations["Vehicle type"]) == {"truck"} and app.get("vega_lite_chart")
    assert headroom["Overflows at (% more freight)"].is_monotonic_increasing
    assert not rules_of(app.toggle(key="load_limits").set_value(False).run()).limits


def test_without_the_clock_the_page_says_that_vehicles_are_not_counted(open_page):
    app = fleet_and_docks(open_page(PAGE, planned(limited(), LoadSettings())))
    assert "available are not applied" in shown_text(app) and "turn on departure times" in shown_text(app)


def test_a_drive_that_passes_noon_goes_on_in_the_next_vehicles_row(open_page):
    scenario = planned(make_network([[0, 900], [900, 0]], [("A", "B", 9)]))
    bars = day_bars(Translator(), Usage(scenario, scenario.load_plan))
    assert bars[["vehicle", "what", "start", "end"]].to_numpy().tolist() == [
        ["truck 1", "On a line", 20, 36],
        ["truck 2", "On a line", 12, 23],
        ["truck 2", "Runs empty", 25, 36],
        ["truck 3", "Runs empty", 12, 28],
    ]
    assert "load_limits" not in keys(open_page(PAGE, scenario).toggle)


def test_what_ifs_change_the_vehicles_and_a_dock(open_page):
    app = open_page(what_if.PAGE, planned(limited()))
    what_if.add(app, "available", vehicle="truck", available="3")
    assert "whole number" in shown_text(what_if.add(app, "available", available="2.5"))
    what_if.add(app, "dock", dock="A", tonnes="5")
    assert what_if.listed(app) == (SetAvailable("truck", 3), SetDock("A", 5_000))
    assert what_if.figures(what_if.run(app))["Limit at A (t/day)"][:2] == ("4.0", "5.0")
