"""The Load plan page's toolbar: which month, whose hubs, and how to search."""

from functools import partial

import streamlit as st

from hubnet_core.editing import with_cheaper_plan
from hubnet_core.language import Message, Translator
from hubnet_core.scenario import HubSource, Scenario
from hubnet_core.studies.hub_advice import refine
from hubnet_core.studies.running import stages
from hubnet_core.studies.verdicts import hub_cost_is_a_guess
from hubnet_core.studies.week.runs import can_run, has_dates
from pages.components.load_plan import advanced, operating
from pages.components.shell import hub_sets, jobs, rules, state, week_job, widgets


def toolbar(t: Translator, scenario: Scenario) -> None:
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom", key="toolbar"):
            widgets.month_picker(t, scenario)
            _hub_source(t, scenario)
            operating.panel(t, scenario)
            with widgets.panel(t("Advanced"), 460, key="advanced"):
                advanced.search_settings(t, scenario)
                if _plans_a_week(scenario):
                    jobs.button(
                        t("Plan only the mean day"), key="plan_mean_day", on_click=_plan_loads, primary=False
                    )
                if scenario.load_plan:
                    advanced.quality(t, scenario, scenario.load_plan)
            _plan_button(t, scenario)
        _about_the_hubs(t, scenario)
        rules.state_them(t, scenario)


def _plan_loads() -> None:
    jobs.solve(
        Message("Planning the loads"),
        lambda scenario, search: with_cheaper_plan(scenario, stages.plan_loads(scenario, search)),
    )


def _choose_hubs_and_plan() -> None:
    jobs.solve(Message("Choosing hubs and planning the loads"), refine.refine_hubs)


def _plans_a_week(scenario: Scenario) -> bool:
    """A carrier that brings its lines and its dates wants a timetable, for which a mean day has no room."""
    if not (scenario.settings.loads.clock and scenario.has_hubs):
        return False
    has_timetable = scenario.network.lines and has_dates(scenario) and can_run(scenario)
    return bool(has_timetable or (scenario.load_plan and scenario.load_plan.week))


def _plan_button(t: Translator, scenario: Scenario) -> None:
    needs_hubs = not scenario.has_hubs
    if _plans_a_week(scenario):
        has_week = scenario.loads_current and scenario.load_plan and scenario.load_plan.week
        jobs.button(
            t("Plan the week"),
            key="plan_loads",
            on_click=partial(week_job.start, scenario),
            primary=not (has_week or scenario.replan_from),
            icon=":material/play_arrow:",
        )
        return
    jobs.button(
        t("Choose hubs and plan") if needs_hubs else t("Plan the loads"),
        key="plan_loads",
        on_click=_choose_hubs_and_plan if needs_hubs else _plan_loads,
        disabled=needs_hubs and hub_cost_is_a_guess(scenario),
        primary=scenario.replan_from is None,
        icon=":material/play_arrow:",
    )


def _hub_source(t: Translator, scenario: Scenario) -> None:
    def choose(source: HubSource) -> None:
        # Picking starts from the hubs in use, since most picks change one or two.
        in_use = scenario.load_plan.hubs if scenario.load_plan else scenario.network.todays_hubs
        picked = scenario.settings.picked_hubs or (in_use if source == "picked" else ())
        state.change_settings(hub_source=source, picked_hubs=picked)

    sources = {"chosen": t("Chosen hubs"), "today": t("Today's hubs"), "picked": t("Picked by hand")}
    widgets.fed(
        st.selectbox,
        t("Plan on"),
        scenario.settings.hub_source,
        choose,
        key="hub_source",
        options=list(sources),
        format_func=sources.get,
        help=t("Chosen hubs come from the Hubs page. Today's hubs are those marked in your terminals."),
    )


def _about_the_hubs(t: Translator, scenario: Scenario) -> None:
    settings = scenario.settings
    if settings.hub_source == "picked":
        widgets.terminals_picker(
            t,
            t("Hubs"),
            scenario.network,
            settings.picked_hubs,
            lambda picked: state.change_settings(picked_hubs=picked),
            key="picked_hubs",
            label_visibility="collapsed",
        )
    if settings.hub_source != "chosen":
        if not scenario.load_hubs and settings.loads.transfer_at == "hubs":
            st.warning(t("This choice has no hubs, so every load would travel direct."))
    elif scenario.hub_plan is None:
        if hub_cost_is_a_guess(scenario):
            hub_sets.ask_for_hub_cost(t)
    elif not scenario.hubs_current:
        st.caption(t("The chosen hubs were found for other data or settings. You can still plan on them."))
