"""Planning the week, from whichever page offers it."""

import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.outputs.figures.week import how_it_did
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.search import Search
from hubnet_core.studies.week.edits import with_pins
from hubnet_core.studies.week.planning import DEFAULT_SECONDS, plan_week
from pages.components.shell import jobs, state, widgets
from pages.components.shell.studies import chosen_budget, time_choice
from pages.components.shell.text import plain

ON_TIME, _SECONDS = "week.on_time", "week.seconds"


def time_limit(t: Translator, scenario: Scenario) -> None:
    time_choice(t, scenario, _SECONDS, DEFAULT_SECONDS, label=t("Time for the week"))


def start(scenario: Scenario, earlier: EarlierPlan | None = None) -> None:
    percent = widgets.choice(ON_TIME, None)

    def work(now: Scenario, search: Search) -> Scenario:
        target = with_pins(earlier.on_its_hubs(now) if earlier else now, earlier)
        planned = plan_week(target, search, percent and percent / 100, earlier)
        has_week = now.loads_current and now.load_plan and now.load_plan.week
        return now if search.stopped and has_week else planned

    jobs.solve(Message("Planning the week"), work, chosen_budget(scenario, _SECONDS, DEFAULT_SECONDS))


def say_how_it_did(t: Translator, scenario: Scenario) -> None:
    """While a new month waits for its plan."""
    if earlier := scenario.replan_from:
        said = state.memo("how_it_did", (scenario,), lambda: how_it_did(scenario, earlier))
        if said:
            st.info(plain(" ".join(map(t, said))), icon=":material/history:")
