"""Telling the planner where the work stands, what is missing and what to do next."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple

import streamlit as st

from hubnet_core.inputs.tables import checks
from hubnet_core.language import Message, Translator
from hubnet_core.outputs import maps
from hubnet_core.scenario import Scenario
from hubnet_core.studies.week.runs import run_timetable
from pages.components.shell import state, views, widgets
from pages.components.shell.navigation import link
from pages.components.shell.text import month_label, plain

_MARKS = {
    "done": ":blue[:material/check_circle:]",
    "stale": ":orange[:material/update:]",
    "missing": ":gray[:material/radio_button_unchecked:]",
}


class Step(NamedTuple):
    page: str
    standing: Literal["done", "stale", "missing"]
    text: str

    @property
    def markdown(self) -> str:
        return f"{_MARKS[self.standing]} {plain(self.text)}"


def steps(t: Translator, scenario: Scenario) -> tuple[Step, Step, Step]:
    """The data, the hubs and the load plan, each in a few words."""
    terminals = t("{count:,} terminals", count=len(scenario.network.terminals))
    data = " · ".join(filter(None, [terminals, month_label(t, scenario.settings.month)]))
    return Step("data", "done", data), _hubs_step(t, scenario), _loads_step(t, scenario)


def pending_step(t: Translator, scenario: Scenario) -> tuple[str, str]:
    """The page to go on to, and the words for a link to it."""
    if scenario.loads_current:
        return "loads", t("See the load plan")
    if scenario.network.lines and scenario.load_plan is None:
        return "loads", t("Next: see what today's lines cost")
    if scenario.has_hubs:
        return "loads", t("Next: plan the loads")
    return "hubs", t("Next: choose the hubs")


def _hubs_step(t: Translator, scenario: Scenario) -> Step:
    if scenario.settings.hub_source == "today":
        return Step("hubs", "done", t("Today's hubs: {count}", count=len(scenario.load_hubs)))
    if scenario.settings.hub_source == "picked":
        return Step("hubs", "done", t("Hubs picked by hand: {count}", count=len(scenario.load_hubs)))
    if scenario.hub_plan is None:
        return Step("hubs", "missing", t("No hubs chosen yet"))
    if not scenario.hubs_current:
        return Step("hubs", "stale", t("Hubs out of date"))
    return Step("hubs", "done", t("Hubs chosen: {count}", count=len(scenario.hub_plan.hubs)))


def _loads_step(t: Translator, scenario: Scenario) -> Step:
    if (earlier := scenario.replan_from) and earlier.month != scenario.month and earlier.month:
        return Step("loads", "missing", t("No plan for this month yet"))
    if scenario.total_cost is None:
        return Step("loads", "missing", t("No load plan yet"))
    if not scenario.loads_current:
        return Step("loads", "stale", t("Load plan out of date"))
    plan, cost = scenario.load_plan, t.money(scenario.total_cost)
    if plan and plan.week:
        month = t.money(run_timetable(scenario).cost)
        return Step("loads", "done", t("Timetable: {cost} a month", cost=month))
    if plan and plan.breaches:
        return Step("loads", "stale", t("Plan with breaches: {cost} a day", cost=cost))
    is_edited = plan and plan.method == "edited"
    return Step(
        "loads", "done", t("Edited plan: {cost} a day" if is_edited else "Plan: {cost} a day", cost=cost)
    )


def need_scenario(t: Translator) -> Scenario:
    """The current scenario. Without one, the page ends here with ways to get one."""
    scenario = state.scenario()
    if scenario is None:
        with st.container(border=True):
            st.info(t("This page needs terminals and demand. Upload yours, or try the demo."))
            with st.container(horizontal=True, vertical_alignment="center"):
                open_demo = widgets.guarded(lambda: state.open_sample(state.DEMO))
                st.button(t("Open the demo"), key="open_demo", type="primary", on_click=open_demo)
                link("data", t("Upload my data"))
        st.stop()
    if doubt := doubt_about_days(scenario):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(plain(t(doubt)), icon=":material/warning:")
            link("data", t("Check the dispatch days"))
    return scenario


def doubt_about_days(scenario: Scenario) -> Message | None:
    network, month = scenario.network, scenario.month
    if month is None or month not in network.months:
        return None
    dates = len(dict(scenario.file_notes.dates).get(month, ()))

    def check() -> Message | None:
        only = replace(network, months={month: network.months[month]}, dated={})
        return checks.doubt_about_days(only, scenario.days, dates if dates > 1 else None)

    return state.memo("doubt_about_days", (network, month, scenario.days, dates), check)


def need_load_plan(t: Translator) -> Scenario:
    """The current scenario. Without an up-to-date load plan, the page ends here with a link to make one."""
    scenario = need_scenario(t)
    if not scenario.loads_current:
        with st.container(border=True):
            st.info(
                t("This page starts from a load plan, and there is none yet.")
                if scenario.load_plan is None
                else t("This page starts from a load plan, and yours is out of date.")
            )
            link("loads", t("Plan the loads"))
        st.stop()
    return scenario


def out_of_date(t: Translator) -> None:
    st.warning(
        t("Out of date: the data or settings have changed since this was computed. Run it again."),
        icon=":material/update:",
    )


def next_step(page: str, label: str) -> None:
    link(page, plain(label), icon=":material/arrow_forward:", icon_position="right")


def before_results(t: Translator, scenario: Scenario, advice: str) -> None:
    """What to do on a page that has no result yet, above a map of the terminals."""
    st.info(t("Working on it. You may look at other pages meanwhile.") if state.workspace().busy else advice)
    network = scenario.network
    views.show_map("terminals", (network,), lambda tiles: maps.terminals_map(network, t, tiles=tiles))


def hub_cost_label(t: Translator, scenario: Scenario, hubs: Iterable[str]) -> str:
    assumed = any(scenario.network.terminal(hub).fixed_cost is None for hub in hubs)
    return t("Hubs (assumed cost)") if assumed else t("Hubs (fixed cost)")
