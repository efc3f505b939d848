"""Whether the plan could cost less: with more search, on other hubs, or under other rules."""

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.wording.display import prices_lateness, proof_text
from hubnet_core.scenario import Scenario
from pages.components.load_plan import against_today, rule_costs, todays_routing
from pages.components.shell import charts, widgets
from pages.components.shell.text import plain


def could_it_cost_less(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    choices: widgets.Views = {
        "search": (t("With more search"), _search_history),
        "today": (t("On today's hubs"), against_today.comparison),
        "rules": (t("Under other rules"), rule_costs.of_each_rule),
    }
    if scenario.network.routing and not scenario.network.lines:
        choices = {"routing": (t("Against today's routing"), todays_routing.comparison), **choices}
    widgets.subsections(t, "better_view", choices, scenario, plan)


def why_stops_leave_no_bound(t: Translator, scenario: Scenario, plan: LoadPlan) -> str | None:
    rules = scenario.settings.loads if scenario.loads_current else None
    if plan.gap is None and (plan.has_stops or (rules and rules.stops)):
        return f"{proof_text(plan, t, rules)}. {t('To see whether it can cost less, search for longer.')}"
    return None


def _search_history(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if plan.is_given:
        st.info(plain(f"{proof_text(plan, t)}."))
        return
    shown = [(t("Load plan"), t.money(plan.cost, 2))]
    if plan.expected_cost is not None:
        shown.append((t("Expected cost"), t.money(plan.expected_cost, 2)))
    if plan.late_charge:
        shown.append((t("With the price on lateness"), t.money(plan.judged_cost, 2)))
    levels = {}
    if plan.tabu_cost is not None:
        levels[t("Tabu search alone")] = plan.tabu_cost
    if plan.lower_bound is not None:
        levels[t("No plan can cost less")] = plan.lower_bound
    shown += [(name, t.money(cost, 2)) for name, cost in levels.items()]
    left, right = st.columns([4, 1], gap="medium")
    with right:
        for label, value in [*shown, (t("Search time"), f"{t.number(plan.solve_seconds, 1)} s")]:
            st.metric(label, plain(value))
    with left:
        charts.show_chart(t, _history_chart(t, plan, levels), height=360)
        if why := why_stops_leave_no_bound(t, scenario, plan):
            st.caption(plain(why))
        elif prices_lateness(plan, rules := scenario.settings.loads if scenario.loads_current else None):
            st.caption(plain(f"{proof_text(plan, t, rules)}."))
        elif plan.lower_bound is None and plan.expected_cost is None:
            st.caption(t("No bound was found in this run. The automatic method with more time may give one."))


def _history_chart(t: Translator, plan: LoadPlan, levels: dict[str, float]) -> alt.Chart:
    end = max([plan.solve_seconds, *(seconds for seconds, _ in plan.history)])
    best = t("Best plan so far")
    rows = [(best, *point) for point in (*plan.history, (end, plan.judged_cost))]
    rows += [(name, seconds, cost) for name, cost in levels.items() for seconds in (0.0, end)]
    series = alt.Scale(domain=[best, *levels])
    cost = t("Load plan (R$/day)")
    return (
        alt.Chart(pd.DataFrame(rows, columns=["series", "seconds", "cost"]))
        .mark_line(interpolate="step-after")
        .encode(
            alt.X("seconds:Q", title=t("Search time (s)")),
            alt.Y("cost:Q", title=cost, scale=alt.Scale(zero=False)),
            alt.Color("series:N", scale=series),
            alt.StrokeDash("series:N", scale=series),
            tooltip=[alt.Tooltip("cost:Q", title=cost, format=",.0f")],
        )
    )
