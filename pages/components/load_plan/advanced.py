"""What is for researchers: the method, the thesis's rules, and how near the best a plan is proved to be."""

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.wording.display import proof_text
from hubnet_core.scenario import Scenario
from pages.components.load_plan import operating
from pages.components.shell import charts, views, week_job, widgets
from pages.components.shell.text import plain


def search_settings(t: Translator, scenario: Scenario) -> None:
    methods = {
        "auto": t("Automatic: tabu search, then improvement"),
        "tabu": t("Tabu search alone (Silva, 2010)"),
        "mip": t("Integer programme, for small networks"),
    }
    operating.select(scenario, "method", t("Method"), methods)
    operating.say_if_refused(t, "method")
    with st.container(horizontal=True):
        widgets.time_limit(t, scenario)
        if scenario.settings.loads.clock:
            week_job.time_limit(t, scenario)
        widgets.seed(t, scenario)
    operating.choose_preset(t, scenario)


def quality(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    rules = scenario.settings.loads if scenario.loads_current else None
    st.caption(plain(t("Quality of the load plan. {proof}.", proof=proof_text(plan, t, rules))))
    if plan.is_given or plan.week or not st.toggle(t("Show the search's progress"), key="show_progress"):
        return
    costs = {t("Load plan"): plan.cost}
    if plan.expected_cost is not None:
        costs[t("Expected cost")] = plan.expected_cost
    if plan.late_charge:
        costs[t("With the price on lateness")] = plan.judged_cost
    known = {t("Tabu search alone"): plan.tabu_cost, t("No plan can cost less"): plan.lower_bound}
    levels = {name: cost for name, cost in known.items() if cost is not None}
    charts.show_chart(t, _history_chart(t, plan, levels), height=240)
    shown = [(name, t.money(cost, 2)) for name, cost in (costs | levels).items()]
    views.figures([*shown, (t("Search time"), f"{t.number(plan.solve_seconds, 1)} s")])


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
