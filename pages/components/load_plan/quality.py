"""Whether the plan could cost less: with more search, on other hubs, or with more transfers."""

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core import freshness
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.fill import binding_fill
from hubnet_core.scenario import Scenario
from hubnet_core.studies import refine
from pages.components.load_plan import against_today
from pages.components.shell import charts, cheaper, guidance, jobs, views, widgets
from pages.components.shell.text import plain


def could_it_cost_less(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    choices = {
        "search": (t("With more search"), _search_history),
        "today": (t("On today's hubs"), against_today.comparison),
        "transfers": (t("With more transfers"), _transfers),
    }
    widgets.subsections(t, "better_view", choices, scenario, plan)


def _search_history(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    shown = [(t("Load plan"), t.money(plan.cost, 2))]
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
        if plan.lower_bound is None:
            st.caption(t("No bound was found in this run. The automatic method with more time may give one."))


def _history_chart(t: Translator, plan: LoadPlan, levels: dict[str, float]) -> alt.Chart:
    end = max([plan.solve_seconds, *(seconds for seconds, _ in plan.history)])
    best = t("Best plan so far")
    rows = [(best, *point) for point in (*plan.history, (end, plan.cost))]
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


def _transfers(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        jobs.button(
            t("Chart cost against transfers"),
            key="transfer_trade_off",
            on_click=lambda: jobs.study(
                "transfers", Message("Trying each transfer limit"), refine.transfer_trade_off
            ),
        )
        st.caption(
            t(
                "Plans the loads with at most 0, 1, 2 and 3 transfers. "
                "More transfers fill vehicles but delay freight."
            )
        )
    outcome = jobs.outcome("transfers")
    if outcome is None:
        return
    if not outcome.is_current(freshness.TRANSFER_LIMITS, scenario):
        guidance.out_of_date(t)
        return
    plans = {limit: each for limit, each in outcome.value if each is not None}
    if (limit := scenario.settings.loads.max_transfers) is not None:
        cheaper.offer(t, scenario, plans.get(limit))
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown(f"**{plain(t('Load plan (R$/day)'))}**")
        bars = {t("At most {count}", count=limit): each.cost for limit, each in plans.items()}
        if bars:
            charts.show_bars(t, bars, "$,.0f", row_height=48)
        if impossible := [str(limit) for limit, _ in outcome.value if limit not in plans]:
            st.info(t("No plan was found under these limits: {limits}.", limits=", ".join(impossible)))
    with right:
        table = pd.DataFrame(
            [
                (limit, each.cost, len(each.trips), binding_fill(each), each.transfers)
                for limit, each in plans.items()
            ],
            columns=["max_transfers", "cost", "vehicles", "fill", "transfers"],
        )
        views.show_table(t, table, "cost_by_transfers", scenario.network, {"max_transfers": t("Limit")})
