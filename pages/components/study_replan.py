"""Replanning: which plan to start from, which month to plan, and what a change is worth."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hubnet_core import loading
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.store import Entry
from hubnet_core.studies.earlier import EarlierPlan, read_earlier
from hubnet_core.studies.replan import TradeOff, trade_off
from pages.components import amounts, jobs, state, study_months, study_saved, widgets
from pages.components.study_replan_results import show_replan
from pages.components.study_runs import Study, load_basis, time_choice
from pages.components.text import month_label, plain, terminal_names

_FILES = "files"
Source = tuple[str, Callable[[], EarlierPlan | None]]
"""A label, and a way to get the plan."""


def _check(scenario: Scenario, result: TradeOff) -> None:
    demand = scenario.network.demand(result.month, scenario.settings.days)
    for option in result.options:
        loading.validate_plan(option.plan, scenario.network, demand, scenario.settings.loads)


STUDY = Study("replan", Message("Replanning"), TradeOff, load_basis, _check)


def replanning(t: Translator, scenario: Scenario) -> None:
    with st.container(gap="xsmall"):
        _controls(t, scenario)
    if result := STUDY.result(scenario):
        show_replan(t, scenario, result)
    else:
        STUDY.say_why_absent(
            t,
            t(
                "Replanning keeps each load on its earlier path unless moving it saves more than the "
                "change cost. Your terminals get a plan that they already know, at little extra cost."
            ),
        )


def _controls(t: Translator, scenario: Scenario) -> None:
    sources = _sources(t, scenario)
    toolbar = st.container(horizontal=True, vertical_alignment="bottom")
    with toolbar:
        chosen = widgets.remembered(
            st.selectbox,
            t("Start from"),
            next(iter(sources)),
            key="replan_source",
            options=list(sources),
            format_func=lambda key: sources[key][0],
        )
        month = _month(t, scenario)
        change_cost = amounts.remembered(
            t("Change cost (R$/load)"),
            None,
            key="change_cost",
            placeholder=t("Automatic"),
            help=t(
                "What moving a load must save per day to be worth the bother. "
                "Automatic: a quarter of an average load's cost."
            ),
            width=220,
        )
        budget = time_choice(t, scenario, "replan_seconds", scenario.settings.budget.time_limit)
    earlier = None
    with widgets.errors_shown(t):
        earlier = sources[chosen][1]()
    target = (_on_hubs(t, scenario, earlier) if earlier else scenario).with_settings(month=month)

    waiting = earlier is None or jobs.running()
    # Not a callback, which would miss a change cost typed just before the click.
    clicked = toolbar.button(
        t("Replan"), key="replan", type="primary", icon=":material/play_arrow:", disabled=waiting
    )
    if clicked and earlier:
        STUDY.start(lambda _, search: trade_off(target, earlier, change_cost, search), budget)
        st.rerun()


def _sources(t: Translator, scenario: Scenario) -> dict[str, Source]:
    def in_memory(plan: LoadPlan) -> Callable[[], EarlierPlan]:
        return partial(EarlierPlan.of, plan, scenario.network)

    sources: dict[str, Source] = {}
    if scenario.load_plan:
        month = month_label(t, scenario.settings.month) if scenario.loads_current else ""
        sources["current"] = (
            " · ".join(filter(None, [t("The current load plan"), month])),
            in_memory(scenario.load_plan),
        )
    for entry in _saved_entries():
        sources[f"saved.{entry.id}"] = t("Saved: {name}", name=entry.name), partial(_saved_plan, entry)
    if study := study_months.STUDY.result(scenario):
        for month, plan in study.plans.items():
            sources[f"month.{month}"] = f"{t('All months')} · {month_label(t, month)}", in_memory(plan)
    return sources | {_FILES: (t("Exported files"), partial(_uploaded_plan, t))}


def _saved_entries() -> list[Entry]:
    """A store that cannot be read, which the sidebar reports, leaves the other sources usable."""
    return [] if state.workspace().autosave_error else list(study_saved.saved_with_plans().values())


def _saved_plan(entry: Entry) -> EarlierPlan | None:
    saved = study_saved.opened(entry).scenario
    return EarlierPlan.of(saved.load_plan, saved.network) if saved.load_plan else None


def _uploaded_plan(t: Translator) -> EarlierPlan | None:
    label = t("The earlier plan's ZIP, or its routes.csv, vehicle_counts.csv and summary.json")
    files = {
        file.name: file.getvalue()
        for file in st.file_uploader(label, key="earlier_files", accept_multiple_files=True)
    }
    return state.memo("earlier_files", (files,), lambda: read_earlier(files)) if files else None


def _month(t: Translator, scenario: Scenario) -> str | None:
    months, now = list(scenario.network.months), scenario.settings.month
    if len(months) == 1:
        return now
    position = months.index(now) if now in months else 0
    following = months[min(position + scenario.loads_current, len(months) - 1)]
    return widgets.remembered(
        st.selectbox,
        t("Month to plan"),
        following,
        key=f"replan_month.{following}",
        options=months,
        format_func=partial(month_label, t),
        width=150,
    )


def _on_hubs(t: Translator, scenario: Scenario, earlier: EarlierPlan) -> Scenario:
    """The earlier plan's hubs, unless the planner prefers the scenario's other ones."""
    target = earlier.on_its_hubs(scenario)
    if study_months.has_hubs(scenario) and scenario.load_hubs != target.load_hubs:
        label = t("Use this scenario's hubs, which differ from the earlier plan's")
        target = scenario if widgets.remembered(st.checkbox, label, False, key="replan_own_hubs") else target
    hubs = terminal_names(scenario.network, target.load_hubs) or "–"
    st.caption(plain(t("With the rules of the Load plan page, on these hubs: {hubs}", hubs=hubs)))
    return target
