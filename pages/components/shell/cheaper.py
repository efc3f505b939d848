"""Offering a cheaper load plan that a study came across."""

from collections.abc import Callable

import streamlit as st

from hubnet_core.editing import saving_by, with_found_plan
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.studies.outcome import EXPECTED_COSTS, LATE_CHARGES
from pages.components.shell import state, widgets
from pages.components.shell.text import plain


def offer(t: Translator, scenario: Scenario, found: LoadPlan | None) -> None:
    """`found` is for the scenario's own data, rules and hubs."""
    if found and round(saving := saving_by(scenario, found)):
        text = t(
            "This also found a load plan that costs {saving} a day less than yours.", saving=t.money(saving)
        )
        if found.expected_cost is not None:
            text += f" {t(EXPECTED_COSTS)}"
        if scenario.settings.loads.late_cost:
            text += f" {t(LATE_CHARGES)}"
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.info(plain(text))
            button(t, found)


def button(t: Translator, found: LoadPlan, then: Callable[[], object] = lambda: None) -> None:
    def use() -> None:
        state.edit(lambda scenario: with_found_plan(scenario, found))
        then()
        state.notify(Message("The cheaper plan is now the load plan."))

    st.button(
        t("Use the cheaper plan"), key="use_cheaper", on_click=widgets.guarded(use), icon=":material/savings:"
    )
