"""The load plan on days that differ, and the vehicles to contract for them."""

from dataclasses import replace
from functools import partial
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures import real_days as wording
from hubnet_core.scenario import Scenario
from hubnet_core.studies.real_days import Replay, assumed_variation, dated_months, replay_days
from hubnet_core.studies.running import stages
from hubnet_core.studies.same_rules import making_way
from pages.components.shell import charts, jobs, state, views, widgets
from pages.components.shell.text import month_label, plain

VARIATIONS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)
SIMULATED = "\0simulated"
"""Stands among the months for days that are simulated. No month has this name."""
CHARTED_SIMULATED_DAYS = 30
OF_OVERFLOW = ["overflow_percent", "missed_t", "idle_percent"]
OF_CONTRACTS = ["contract_vehicles", "extra_percent", "extra_vehicle", "extra_weekdays"]
"""The lanes' columns are shown in two halves, since together they are wider than a laptop's screen."""


def real_days(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    said = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        month = _month(t, scenario)
        variation = _variation(t, scenario) if month is None else None
        _next_step(t, scenario, variation)
    basis = (scenario.network, scenario.settings, plan, month, variation)
    with st.spinner(t("Replaying the plan day by day…")):
        replay = state.memo(
            "real_days", basis, lambda: replay_days(scenario, plan, month=month, variation=variation)
        )
    with said:
        st.markdown(plain(t(wording.sentence(replay))))
        for note in wording.notes(replay):
            st.caption(plain(t(note)))
    _chart(t, replay)
    st.markdown(plain(t(wording.contract_sentence(replay))), help=plain(t(wording.RULE)))
    tables: widgets.Views = {
        "contracts": (t("Vehicles to contract"), partial(_lanes, OF_OVERFLOW)),
        "overflow": (t("Where the plan overflows"), partial(_lanes, OF_CONTRACTS)),
    }
    widgets.subsections(t, "real_days_view", tables, scenario, replay)


def _lanes(left_out: list[str], t: Translator, scenario: Scenario, replay: Replay) -> None:
    name = "lane_contracts" if replay.days.dates else "lane_contracts_simulated"
    table = wording.lanes(replay, t).drop(columns=left_out, errors="ignore")
    if "extra_weekdays" in table and not any(lane.extra_weekdays for lane in replay.lanes):
        table = table.drop(columns="extra_weekdays")
        st.caption(
            t("On these dates, no line needs its extra vehicle on particular weekdays.")
            if "line" in table
            else t("On these dates, no lane needs its extra vehicle on particular weekdays.")
        )
    views.show_table(t, views.by_line(table), name, scenario.network, for_scripts=wording.lanes(replay))


def _month(t: Translator, scenario: Scenario) -> str | None:
    """The month whose dates to replay, or None for simulated days."""
    dated = dated_months(scenario.network)
    chosen = scenario.month if scenario.month in dated else SIMULATED
    options = [*dated] if chosen in dated else [SIMULATED, *dated]
    if len(options) > 1:
        chosen = widgets.remembered(
            st.selectbox,
            t("Replay on"),
            chosen,
            key=f"real_days_month.{scenario.month}",
            options=options,
            format_func=lambda month: t("Simulated days") if month == SIMULATED else month_label(t, month),
            width=200,
        )
    return None if chosen == SIMULATED else chosen


def _variation(t: Translator, scenario: Scenario) -> float:
    assumed = assumed_variation(scenario)
    return widgets.remembered(
        st.selectbox,
        t("Assumed variation"),
        assumed,
        key=f"real_days_variation.{assumed}",
        options=sorted({*VARIATIONS, assumed}),
        format_func=lambda variation: f"{t.number(100 * variation)}%",
        help=t(
            "How far a load usually is from its mean, from one day to the next. "
            "Give shipments with dates on the Data page to see your own days instead."
        ),
        width=200,
    )


def _next_step(t: Translator, scenario: Scenario, variation: float | None) -> None:
    settings = scenario.settings.loads
    if settings.variation or settings.returns == "counted" or settings.method == "mip":
        return
    if settings.stops:
        st.caption(t("To plan for varying days, turn stops off under How we operate."))
        return

    wanted: dict[str, Any] = {"variation": variation or "auto"}
    off = making_way(settings, wanted)

    def plan_for_them() -> None:
        state.change_settings(loads=replace(settings, **wanted, **off))
        jobs.solve(Message("Planning the loads"), stages.plan_loads)

    jobs.button(
        t("Plan for varying days"),
        key="plan_for_varying_days",
        on_click=plan_for_them,
        primary=False,
        help=t("Chooses paths that leave room for heavy days. The mean day may then cost more."),
    )
    if off:
        st.caption(t("That turns off the rules that hold for one day alone, such as a price on lateness."))


def _chart(t: Translator, replay: Replay) -> None:
    days = wording.cost_by_day(replay, t)
    if replay.days.dates:
        labels = [f"{name} {day:%d/%m}" for name, day in zip(days["weekday"], replay.days.dates, strict=True)]
        days, axis = days.assign(day=labels), None
    else:
        days = days.head(CHARTED_SIMULATED_DAYS).rename(columns={"simulated_day": "day"})
        axis = t("The first {shown} of {count} simulated days", shown=len(days), count=len(replay.days))
    cost = t("Cost (R$/day)")
    line = (
        alt.Chart(days)
        .mark_line(point=alt.OverlayMarkDef(size=70), strokeWidth=1)
        .encode(
            alt.X("day:O", sort=None, title=axis, axis=alt.Axis(labelAngle=-45 if axis is None else 0)),
            alt.Y("cost:Q", title=cost, axis=alt.Axis(format=",.0f"), scale=alt.Scale(zero=False)),
            tooltip=[
                alt.Tooltip("day:O", title=t("Date") if axis is None else t("Simulated day")),
                alt.Tooltip("cost:Q", title=cost, format=",.0f"),
                alt.Tooltip("vehicles:Q", title=t("Vehicles"), format=",.0f"),
                alt.Tooltip("missed_t:Q", title=t("Left behind (t/day)"), format=",.1f"),
            ],
        )
    )
    charts.show_chart(t, line + _levels(t, replay), height=300)


def _levels(t: Translator, replay: Replay) -> alt.Chart:
    levels = {
        t("Mean of the days: {cost}", cost=t.money(replay.mean_cost)): replay.mean_cost,
        t("Planned: {cost}", cost=t.money(replay.planned_cost)): replay.planned_cost,
    }
    colours = alt.Scale(domain=list(levels), range=[charts.COLOURS[1], charts.INK])
    return (
        alt.Chart(pd.DataFrame({"level": list(levels), "cost": list(levels.values())}))
        .mark_rule(strokeWidth=2)
        .encode(alt.Y("cost:Q"), alt.Color("level:N", scale=colours), tooltip=alt.value(None))
    )
