"""The home page's ways into a scenario."""

from typing import Literal

import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget
from hubnet_core.studies.week.planning import plan_week
from pages.components.shell import guidance, jobs, next_month, state, widgets
from pages.components.shell.navigation import go, link
from pages.components.shell.text import plain, scenario_title

FIRST_PLAN_SECONDS = 30.0


def current_scenario(t: Translator, scenario: Scenario) -> None:
    steps = guidance.steps(t, scenario)
    with st.container(border=True, gap="xsmall"):
        st.markdown(f"**{plain(t('You are working on: {name}', name=scenario_title(t, scenario)))}**")
        with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
            for step in steps:
                st.markdown(step.markdown, width="content")
            if scenario.replan_from:
                next_month.offer(t, scenario)
            else:
                guidance.next_step(*guidance.pending_step(t, scenario))
            if scenario.loads_current and not scenario.file_notes.sample:
                link("data", t("Add next month"))


def ways_to_start(t: Translator, prominent: bool) -> None:
    demo, own = (column.container(border=True, height="stretch") for column in st.columns(2, gap="medium"))
    with demo:
        st.subheader(t("See it work"), anchor=False)
        st.caption(
            t("One click plans the week of a made-up carrier, and shows what it saves on today's lines.")
        )
        kind: Literal["primary", "secondary"] = "primary" if prominent else "secondary"
        if st.button(t("Plan the demo"), key="plan_demo", type=kind, icon=":material/play_arrow:"):
            with widgets.errors_shown(t):
                state.open_sample(state.DEMO)
                jobs.solve(Message("Planning the week"), plan_week, Budget(FIRST_PLAN_SECONDS))
                go("loads")
    with own:
        st.subheader(t("Plan your own network"), anchor=False)
        st.caption(
            t("Two tables are enough, from Excel or CSV: your terminals, and the weight sent between them.")
        )
        with st.container(horizontal=True):
            guidance.next_step("data", t("Upload my data"))
            link("guide", t("Read the guide"))
