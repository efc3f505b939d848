"""The load plan beside the same loads on today's hubs."""

import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures import tables
from hubnet_core.scenario import Scenario
from hubnet_core.studies.hub_advice import refine
from pages.components.shell import hub_sets, jobs, views
from pages.components.shell.navigation import open_view


def comparison(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not (scenario.advice and scenario.advice.by_count):  # The Hubs page's advice says more.
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            _compare_button(t, scenario, primary=scenario.advice is None)
            st.caption(t("Plans the same loads on today's hubs, under the same rules."))
    if compared := scenario.advice:
        hub_sets.verdict(t, scenario, compared)
        options = compared.distinct
        for column, option in zip(st.columns(max(2, len(options))), options, strict=False):
            with column:
                hub_sets.card(t, scenario, compared, option)
        views.csv_download(t, tables.hub_comparison(compared), "hub_comparison")


def reminder(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    """Beside a plan on new hubs, which may well cost more than today's."""
    today = scenario.network.todays_hubs
    if not today or set(today) == set(plan.hubs) or not scenario.loads_current:
        return
    if scenario.advice:
        hub_sets.verdict(t, scenario, scenario.advice)
    else:
        _compare_button(t, scenario, primary=False)


def _compare_button(t: Translator, scenario: Scenario, primary: bool) -> None:
    def compare() -> None:
        jobs.solve(Message("Pricing today's hubs"), refine.compare_with_today)
        open_view("hubs")

    label = t("Compare with today's hubs")
    jobs.button(
        label,
        key="compare_with_today",
        on_click=compare,
        primary=primary,
        disabled=not scenario.loads_current,
    )
