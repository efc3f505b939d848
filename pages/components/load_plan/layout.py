"""Which views the Load plan page has for a plan, under five tabs."""

from functools import partial

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.studies.week.runs import can_run
from pages.components.load_plan import (
    capacities,
    delivery,
    departures,
    editor,
    exports,
    lanes,
    loads,
    money,
    vehicles,
    week,
)
from pages.components.load_plan.real_days import real_days
from pages.components.load_plan.savings import (
    against_today,
    changes,
    promises,
    rule_costs,
    todays_lines,
    todays_routing,
)
from pages.components.shell import widgets
from pages.components.shell.navigation import LOAD_VIEWS

_OF_THE_WEEK = ("lines", "days", "night", "changes", "today", "export")
"""Where there is a week, the other views describe its mean day."""


def draw(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    titles = {
        "plan": t("Timetable") if plan.is_timetable else t("The plan"),
        "savings": t("Savings"),
        "money": t("Cost to serve"),
        "vehicles": t("Vehicles and loads"),
        "export": t("Print and export"),
    }
    views = _views(t, scenario, plan)
    tabs = {
        tab: (titles[tab], partial(_tab, tab, {name: view for name, view in views.items() if name in names}))
        for tab, names in LOAD_VIEWS.items()
    }
    with st.container(gap="xsmall"):
        widgets.sections(t, "load_section", tabs, scenario, plan)


def _tab(tab: str, views: widgets.Views, t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if len(views) == 1:
        [(_, view)] = views.values()
        view(t, scenario, plan)
    else:
        widgets.subsections(t, f"{tab}_view", views, scenario, plan)


def _views(t: Translator, scenario: Scenario, plan: LoadPlan) -> widgets.Views:
    network = scenario.network
    has_week_view = scenario.settings.loads.clock and (not scenario.loads_current or can_run(scenario))
    views: widgets.Views = {
        "map": (t("Map"), lanes.map_and_details),
        "lines": (t("Lines"), editor.lines),
        "days": (t("The week"), week.the_week) if has_week_view else (t("Real days"), real_days),
        "night": (t("A terminal's night"), departures.terminal_night),
        "exceptions": (t("Late loads and detours"), delivery.late_and_detours),
        "changes": (t("What changed"), changes.since_earlier),
        "today": (t("Beside today's lines"), todays_lines.beside_the_plan),
        "routing": (t("Beside today's routing"), todays_routing.comparison),
        "hubs": (t("On today's hubs"), against_today.comparison),
        "rules": (t("Under other rules"), rule_costs.of_each_rule),
        "promises": (t("What promises cost"), promises.dearest),
        "money": (t("Cost to serve"), money.of_the_plan),
        "counts": (t("Trips"), vehicles.counts),
        "usage": (t("Fleet and docks"), capacities.fleet_and_docks),
        "empties": (t("Empty vehicles"), vehicles.empty_vehicles),
        "routes": (t("Each load's path"), loads.routes),
        "manifests": (t("Each vehicle's loads"), loads.manifests),
        "export": (t("Print and export"), exports.offers),
    }
    is_offered = {
        "night": departures.nights_of(scenario, plan),
        "changes": scenario.plan_before,
        "today": network.lines,
        "routing": network.routing and not network.lines,
        "hubs": set(network.todays_hubs) not in (set(), set(plan.hubs)),
        "promises": promises.are_made(scenario),
    }
    if editor.comes_first(scenario, plan):
        views = {"lines": views["lines"], **views}
    has_week = plan.week and scenario.loads_current
    return {
        name: (title, partial(week.of_the_mean_day, view) if has_week and name not in _OF_THE_WEEK else view)
        for name, (title, view) in views.items()
        if is_offered.get(name, True)
    }
