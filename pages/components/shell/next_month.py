"""Replanning in one click, from whichever page finds that a month is waiting for its plan."""

import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.language.months import month_name
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.search import Budget
from hubnet_core.store.studies import REPLANS
from hubnet_core.studies.lines.differences import runs_a_sheet
from hubnet_core.studies.monthly.replan import adopted_if_awaited, trade_off
from hubnet_core.studies.todays_routing.today import todays_earlier
from pages.components.shell import jobs, week_job, widgets
from pages.components.shell.navigation import go, open_view
from pages.components.shell.studies import Study
from pages.components.shell.text import plain

STUDY = Study("replan", Message("Replanning"), REPLANS, lambda result: result.stamp)


def start(target: Scenario, earlier: EarlierPlan, change_cost: float | None, budget: Budget) -> None:
    STUDY.start(lambda _, search: trade_off(target, earlier, change_cost, search), budget, adopted_if_awaited)


def start_from_today(scenario: Scenario) -> None:
    """This month, and with the Months page's controls set to show the result."""
    earlier = todays_earlier(scenario)
    widgets.forget("replan.")
    widgets.choose("months_section", "replan")
    widgets.choose("replan.month", scenario.settings.month)
    widgets.choose(f"replan.source.{scenario.settings.month}", "today")
    start(earlier.on_its_hubs(scenario), earlier, None, scenario.settings.budget)


def offer_from_today(t: Translator, scenario: Scenario) -> None:
    # Not a callback, which could not go to another page.
    if st.button(
        _from_today(t, bool(scenario.network.lines)),
        key="replan_from_today",
        help=t("Keeps each load on the path that the terminals know, unless a change clearly pays."),
        disabled=jobs.running(),
    ):
        start_from_today(scenario)
        go("months")


def _from_today(t: Translator, has_lines: bool) -> str:
    return t("Replan from today's lines" if has_lines else "Replan from today's routing")


def offer(t: Translator, scenario: Scenario) -> None:
    """The button, if there is an earlier plan and none for the data as it is now."""
    earlier = scenario.replan_from
    if earlier is None:
        return
    label = (
        t("Replan from {month}", month=month_name(earlier.month, with_year=False))
        if earlier.month and earlier.month != scenario.month
        else _from_today(t, runs_a_sheet(earlier))
        if earlier.is_today
        else t("Replan from the earlier plan")
    )
    # Not a callback, which could not go to another page.
    if st.button(
        plain(label),
        key="replan_next",
        type="primary",
        icon=":material/play_arrow:",
        help=t("Keeps each load on the path that the terminals know, unless a change clearly pays."),
        disabled=jobs.running(),
    ):
        if earlier.week and scenario.settings.loads.clock:
            open_view("changes")
            week_job.start(scenario, earlier)
            go("loads")
        widgets.forget("replan.")
        widgets.choose("months_section", "replan")
        start(earlier.on_its_hubs(scenario), earlier, None, scenario.settings.budget)
        go("months")
