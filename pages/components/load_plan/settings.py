"""The Load plan page's settings: whose hubs, and the operating rules."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hubnet_core.editing import with_cheaper_plan
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.scenario import HubSource, Scenario
from hubnet_core.studies import refine, stages
from hubnet_core.studies.verdicts import hub_cost_is_a_guess
from pages.components.shell import amounts, hub_sets, jobs, state, widgets
from pages.components.shell.text import (
    NO_LIMIT,
    returns_choices,
    terminal_label,
    transfer_limits,
    transfer_places,
)


def toolbar(t: Translator, scenario: Scenario) -> None:
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom", key="toolbar"):
            widgets.month_picker(t, scenario)
            _hub_source(t, scenario)
            _max_transfers(t, scenario)
            with widgets.rules_popover(t, _rules_in_force(scenario.settings.loads)):
                _rules(t, scenario)
                _forbidden_lanes(t, scenario)
            with st.popover(t("Advanced")), st.container(width=460):
                _advanced(t, scenario)
            _plan_button(t, scenario)
        _about_the_hubs(t, scenario)


def _plan_loads() -> None:
    jobs.solve(
        Message("Planning the loads"),
        lambda scenario, search: with_cheaper_plan(scenario, stages.plan_loads(scenario, search)),
    )


def _choose_hubs_and_plan() -> None:
    jobs.solve(Message("Choosing hubs and planning the loads"), refine.refine_hubs)


def _plan_button(t: Translator, scenario: Scenario) -> None:
    needs_hubs = not scenario.has_hubs
    jobs.button(
        t("Choose hubs and plan") if needs_hubs else t("Plan the loads"),
        key="plan_loads",
        on_click=_choose_hubs_and_plan if needs_hubs else _plan_loads,
        disabled=needs_hubs and hub_cost_is_a_guess(scenario),
        primary=scenario.replan_from is None,
        icon=":material/play_arrow:",
    )


def _change(name: str, value: Any) -> None:
    state.edit(
        lambda scenario: scenario.with_settings(loads=replace(scenario.settings.loads, **{name: value}))
    )


def _select(scenario: Scenario, name: str, label: str, choices: Mapping[str, str], **options: Any) -> None:
    value, change = getattr(scenario.settings.loads, name), partial(_change, name)
    widgets.fed(
        st.selectbox,
        label,
        value,
        change,
        key=f"load_{name}",
        options=list(choices),
        format_func=choices.get,
        **options,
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


def _max_transfers(t: Translator, scenario: Scenario) -> None:
    limit = scenario.settings.loads.max_transfers
    choices = transfer_limits(t, limit)
    widgets.fed(
        st.selectbox,
        t("Transfers per load"),
        NO_LIMIT if limit is None else limit,
        lambda chosen: _change("max_transfers", None if chosen == NO_LIMIT else chosen),
        key="max_transfers",
        options=list(choices),
        format_func=choices.get,
        help=t("A transfer is a load changing vehicle. Each costs about a day."),
    )


def _rules_in_force(settings: LoadSettings) -> int:
    changed = [settings.lanes != "generated", settings.transfer_at != "hubs", settings.handling_cost > 0]
    changed += [settings.returns != "apart", settings.split_above is not None]
    return sum(changed) + len(settings.forbidden_lanes)


def _rules(t: Translator, scenario: Scenario) -> None:
    explanation = t(
        "Counted: every vehicle must come back, and the plan seeks loads for the way back. "
        "A type whose empty km cost 0 is hired one way."
    )
    _select(scenario, "returns", t("Empty returns"), returns_choices(t), help=explanation)
    lanes = {
        "generated": t("Direct, and to, from and between hubs"),
        "listed": t("Only the pairs in my distances"),
    }
    _select(scenario, "lanes", t("Lanes that vehicles may drive"), lanes)
    with st.container(horizontal=True):
        _select(
            scenario,
            "transfer_at",
            t("Freight may change vehicle"),
            transfer_places(t),
        )
        amounts.field(
            t("Handling cost (R$/t)"),
            scenario.settings.loads.handling_cost,
            partial(_change, "handling_cost"),
            key="handling_cost",
            help=t("Paid per tonne, at each transfer."),
        )
    amounts.field(
        t("Split loads heavier than (kg)"),
        scenario.settings.loads.split_above,
        partial(_change, "split_above"),
        key="split_above",
        placeholder=t("The largest vehicle's capacity"),
        help=t("Such a load becomes parts of this weight and one remainder, which may travel apart."),
    )


def _forbidden_lanes(t: Translator, scenario: Scenario) -> None:
    network, forbidden = scenario.network, scenario.settings.loads.forbidden_lanes
    with st.container(horizontal=True, vertical_alignment="bottom"):
        start, end = (
            widgets.remembered(
                st.selectbox,
                label,
                None,
                key=key,
                options=network.ids,
                format_func=partial(terminal_label, network),
            )
            for key, label in (("forbid_from", t("Forbid the lane from")), ("forbid_to", t("To")))
        )
        st.button(
            t("Forbid"),
            key="forbid",
            on_click=partial(_change, "forbidden_lanes", (*forbidden, (start, end))),
            disabled=None in (start, end) or start == end or (start, end) in forbidden,
        )
    if forbidden:
        widgets.fed(
            st.multiselect,
            t("Forbidden lanes, one way each"),
            list(forbidden),
            lambda kept: _change("forbidden_lanes", tuple(kept)),
            key="forbidden_lanes",
            options=forbidden,
            format_func=lambda lane: " → ".join(terminal_label(network, stop) for stop in lane),
        )


def _advanced(t: Translator, scenario: Scenario) -> None:
    methods = {
        "auto": t("Automatic: tabu search, then improvement"),
        "tabu": t("Tabu search alone (Silva, 2010)"),
        "mip": t("Integer programme, for small networks"),
    }
    _select(scenario, "method", t("Method"), methods)
    with st.container(horizontal=True):
        widgets.time_limit(t, scenario)
        widgets.seed(t, scenario)
