"""Refining hubs by what their vehicles cost."""

from dataclasses import replace

import streamlit as st

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Message, Translator
from hubnet_core.scenario import Scenario
from hubnet_core.studies import refine
from pages.components.shell import hub_sets, jobs, state, widgets

REFINE_SECONDS = (20.0, 60.0, 120.0, 300.0, 600.0)


def invitation(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    if scenario.comparison and scenario.comparison_current:
        hub_sets.verdict(t, scenario.comparison)
        return
    st.info(
        t(
            "These hubs are a starting point. "
            "Whether they save money shows only when they are priced in vehicles."
        )
    )
    _refine_button(t, primary=False)


def refinement(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        widgets.remembered(
            st.selectbox,
            t("Search time"),
            REFINE_SECONDS[1],
            key="refine_seconds",
            options=REFINE_SECONDS,
            format_func=widgets.duration,
            width=130,
        )
        _refine_button(t, primary=True)
        st.caption(
            t(
                "Adds, drops and swaps hubs, starting from the model's and from today's, and prices each set "
                "by planning its loads. The cheapest set becomes your chosen hubs, with its load plan."
            )
        )
    hub_sets.side_by_side(t, scenario)


def _refine_button(t: Translator, primary: bool) -> None:
    jobs.button(t("Refine in real vehicles"), key="refine", on_click=_refine, primary=primary)


def _refine() -> None:
    scenario = state.scenario()
    if scenario is not None:
        seconds = widgets.choice("refine_seconds", REFINE_SECONDS[1])
        budget = replace(scenario.settings.budget, seconds=seconds)
        jobs.solve(Message("Refining the hubs"), refine.refine_hubs, budget)
        widgets.choose("hub_section", "vehicles")
