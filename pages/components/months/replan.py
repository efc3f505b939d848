"""Replanning: which month to plan, which plan to start from, and what a change is worth."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.store import Entry
from hubnet_core.studies.monthly.earlier import read_earlier
from hubnet_core.studies.monthly.months import MonthlyPlans, as_planned, month_scenario
from hubnet_core.studies.monthly.replan import TradeOff
from hubnet_core.studies.todays_routing.today import todays_earlier
from pages.components.months import all_months
from pages.components.months.replan_results import show_replan
from pages.components.shell import amounts, jobs, next_month, state, widgets
from pages.components.shell.next_month import STUDY
from pages.components.shell.studies import time_choice
from pages.components.shell.text import month_label, plain


class Source(NamedTuple):
    label: str
    plan: Callable[[], EarlierPlan | None]


class Request(NamedTuple):
    target: Scenario
    """Turned to the month, and on the hubs, to plan."""
    earlier: EarlierPlan
    change_cost: float | None


def replanning(t: Translator, scenario: Scenario) -> None:
    result = STUDY.result(scenario)
    with st.container(gap="xsmall"):
        request = _controls(t, scenario, result)
    if result and request and result.answers(*request):
        show_replan(t, scenario, result)
    elif jobs.running():
        st.info(t("Working on it. You may look at other pages meanwhile."))
    elif result:
        st.warning(
            t("The last run was for another month, starting plan, change cost or set of hubs. Run it again."),
            icon=":material/update:",
        )
    else:
        STUDY.say_why_absent(
            t,
            t(
                "Replanning keeps each load on its earlier path unless moving it saves more than the "
                "change cost. Your terminals get a plan that they already know, at little extra cost."
            ),
        )


def _controls(t: Translator, scenario: Scenario, last: TradeOff | None) -> Request | None:
    toolbar = st.container(horizontal=True, vertical_alignment="bottom")
    with toolbar:
        month = _month(t, scenario)
        source = _source(t, scenario, month)
        with st.popover(t("Advanced")), st.container(width=460):
            change_cost = _change_cost(t, last)
            budget = time_choice(t, scenario, "replan_seconds", scenario.settings.budget.time_limit)
    request = None
    with widgets.errors_shown(t):
        if earlier := source.plan():
            request = Request(_on_hubs(t, scenario, earlier).with_settings(month=month), earlier, change_cost)
    answered = last and request and last.answers(*request)
    # Not a callback, which would miss a change cost typed just before the click.
    clicked = toolbar.button(
        t("Replan"),
        key="replan",
        type="secondary" if answered else "primary",
        icon=":material/play_arrow:",
        disabled=request is None or jobs.running(),
    )
    if clicked and request:
        next_month.start(*request, budget)
        st.rerun()
    return request


def _month(t: Translator, scenario: Scenario) -> str | None:
    """The scenario's own while it waits for a plan or is the newest replanned, or else the one after it."""
    months, now = list(scenario.network.months), scenario.settings.month
    if len(months) == 1:
        return now
    position = months.index(now) if now in months else 0
    done = scenario.loads_current and scenario.plan_before is None
    default = months[min(position + 1, len(months) - 1) if done else position]
    if (asked := widgets.choice("replan.month", None)) == now and now in months:
        default = asked
    return widgets.remembered(
        st.selectbox,
        t("Month to plan"),
        default,
        key=f"replan.month.{default}",
        options=months,
        format_func=partial(month_label, t),
        width=150,
    )


def _source(t: Translator, scenario: Scenario, month: str | None) -> Source:
    sources = _sources(t, scenario, month)
    # Once a month has a replan, another try starts from the same plan as that did.
    again = month == scenario.settings.month and (scenario.replan_from or scenario.plan_before)
    key = widgets.remembered(
        st.selectbox,
        t("Start from"),
        "earlier" if again else next(iter(sources)),
        key=f"replan.source.{month}",
        options=list(sources),
        format_func=lambda key: sources[key].label,
    )
    return sources[key]


def _change_cost(t: Translator, last: TradeOff | None) -> float | None:
    return amounts.remembered(
        t("Change cost (R$/load)"),
        None if last is None or last.automatic else last.change_cost,
        key="replan.change_cost",
        placeholder=t("Automatic"),
        help=t(
            "What moving a load must save per day to be worth the bother. "
            "Automatic: a quarter of an average load's cost."
        ),
    )


def _sources(t: Translator, scenario: Scenario, month: str | None) -> dict[str, Source]:
    def titled(title: str, month: str | None) -> str:
        return " · ".join(filter(None, [title, month_label(t, month)]))

    sources: dict[str, Source] = {}
    current = scenario.as_earlier()
    if current and (scenario.loads_current or current != scenario.earlier):
        sources["current"] = Source(titled(t("The current load plan"), current.month), lambda: current)
    if scenario.earlier:
        title = titled(t("The earlier plan"), scenario.earlier.month)
        sources["earlier"] = Source(title, lambda: scenario.earlier)
    if scenario.network.lines or scenario.network.routing:
        title = t("Today's lines" if scenario.network.lines else "Today's routing")
        sources["today"] = Source(title, partial(_todays_plan, scenario, month))
    # A store that cannot be read, which the sidebar reports, leaves the other sources usable.
    saved = {} if state.workspace().autosave_error else state.saved_with_plans()
    for entry in saved.values():
        sources[f"saved.{entry.id}"] = Source(
            t("Saved: {name}", name=entry.name), partial(_saved_plan, entry)
        )
    if scenario.has_hubs and (study := as_planned(scenario, all_months.STUDY.result(scenario))):
        for planned in study.plans:
            plan = partial(_month_plan, scenario, study, planned)
            sources[f"month.{planned}"] = Source(titled(t("All months"), planned), plan)
    return sources | {"files": Source(t("Exported files"), partial(_uploaded_plan, t))}


def _todays_plan(scenario: Scenario, month: str | None) -> EarlierPlan:
    return todays_earlier(scenario.with_settings(month=month))


def _saved_plan(entry: Entry) -> EarlierPlan | None:
    return state.opened(entry).scenario.as_earlier()


def _month_plan(scenario: Scenario, study: MonthlyPlans, month: str) -> EarlierPlan | None:
    return month_scenario(scenario, study, month).as_earlier()


def _uploaded_plan(t: Translator) -> EarlierPlan | None:
    label = t("The earlier plan's ZIP, or its routes.csv, vehicle_counts.csv and summary.json")
    hint = t("For a plan with stops, add its trips.csv and manifest.csv.")
    files = {
        file.name: file.getvalue()
        for file in st.file_uploader(label, key="earlier_files", accept_multiple_files=True, help=hint)
    }
    return state.memo("earlier_files", (files,), lambda: read_earlier(files)) if files else None


def _on_hubs(t: Translator, scenario: Scenario, earlier: EarlierPlan) -> Scenario:
    """The earlier plan's hubs, unless the planner prefers the scenario's other ones."""
    target = earlier.on_its_hubs(scenario)
    if scenario.has_hubs and scenario.load_hubs != target.load_hubs:
        label = t("Use this scenario's hubs, which differ from the earlier plan's")
        target = scenario if widgets.remembered(st.checkbox, label, False, key="replan.own_hubs") else target
    hubs = scenario.network.names(target.load_hubs) or "–"
    st.caption(plain(t("With the rules of the Load plan page, on these hubs: {hubs}", hubs=hubs)))
    return target
