"""What each rule costs or saves, and cost against extra days."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures.studies_tables import rule_costs_table
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget
from hubnet_core.store.studies import RULE_COSTS
from hubnet_core.studies import rule_costs
from hubnet_core.studies.rule_costs import RuleRow
from pages.components.shell import charts, cheaper, jobs, plan_pair, rules, state, views
from pages.components.shell.navigation import open_view
from pages.components.shell.studies import Study, chosen_budget, offer_longer, say_if_stopped, time_choice
from pages.components.shell.text import plain, signed, verdict_text

STUDY = Study("rule_costs", Message("Pricing each rule"), RULE_COSTS)
_SECONDS = "rule_costs_seconds"


def go_there(scenario: Scenario) -> None:
    """Open this view, and run the study unless its answer still holds."""
    open_view("rules")
    if STUDY.result(scenario) is None:
        _start(chosen_budget(scenario, _SECONDS, rule_costs.DEFAULT_SECONDS))


def _start(budget: Budget) -> None:
    STUDY.start(rule_costs.rule_costs, budget)


def of_each_rule(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    study = STUDY.result(scenario) if scenario.has_hubs else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        budget = time_choice(t, scenario, _SECONDS, rule_costs.DEFAULT_SECONDS)
        jobs.button(
            t("What does each rule cost?"),
            key="rule_costs",
            on_click=lambda: _start(budget),
            primary=study is None,
            disabled=not scenario.has_hubs,
        )
    if study is None:
        STUDY.say_why_absent(
            t, t("Plans the loads again with one rule changed at a time, and with each delivery promise.")
        )
        return
    sentences, by_rule, by_days = state.memo(
        "rule_costs",
        (scenario, study),
        lambda: (
            rule_costs.rule_costs_verdict(scenario, study),
            rule_costs.rule_rows(scenario, study),
            rule_costs.extra_days_rows(scenario, study),
        ),
    )
    st.info(verdict_text(t, sentences))
    say_if_stopped(t, study.stopped)
    if not study.stopped and any(row.is_unmeasured for row in by_rule):
        offer_longer(t, scenario, _SECONDS, rule_costs.DEFAULT_SECONDS, _start)
    cheaper.offer(t, scenario, study.plan)
    left, right = st.columns([2, 1], gap="medium")
    with left:
        _table(t, by_rule)
        views.csv_download(t, rule_costs_table([*by_rule, *by_days], t), "rule_costs")
    with right:
        _against_extra_days(t, by_days)


def _table(t: Translator, rows: Sequence[RuleRow]) -> None:
    priced = [
        (
            t(row.label),
            t.number(row.cost),
            _difference(t, row),
            t.number(row.vehicles or 0),
            t.number(row.mean_days or 0.0, 2),
            t.number(row.late or 0),
        )
        for row in rows
        if row.cost is not None
    ]
    columns = [" ", t("Total (R$/day)"), t("Difference"), t("Vehicles"), t("Mean days"), t("Late loads")]
    views.text_table(pd.DataFrame(priced, columns=columns))
    if remarks := [f"{t(row.label)}: {t(row.remark)}" for row in rows if row.remark]:
        st.caption(plain("\n".join(remarks)))


def _difference(t: Translator, row: RuleRow) -> str:
    if row.in_force or row.difference is None:
        return ""
    if row.is_unmeasured:
        return f"{signed(t, row.difference)} ?" if round(row.difference) else t("search longer")
    return t("too small to tell") if row.within_luck else signed(t, row.difference)


def _against_extra_days(t: Translator, rows: Sequence[RuleRow]) -> None:
    bars = {}
    for row in rows:
        if row.loads and row.cost is not None:
            days = row.loads.extra_days
            name = rules.extra_days(t, days)[rules.as_choice(days)]
            bars[t("{choice} (yours)", choice=name) if row.in_force else name] = row.cost
    if bars:
        plan_pair.heading(t("Cost against extra days (R$/day)"))
        charts.show_bars(t, bars, "$,.0f", row_height=44)
