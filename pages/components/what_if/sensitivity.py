"""The sensitivity sweep: its button, its cost curves, and how often each hub stays chosen."""

from functools import partial

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.outputs.figures import studies_tables
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.store.studies import SWEEPS
from hubnet_core.studies.hub_advice.sweep import (
    DEFAULT_SECONDS,
    PARAMETERS,
    Parameter,
    Sweep,
    sweep,
    swept_vehicle,
)
from hubnet_core.studies.verdicts import hub_cost_is_a_guess
from pages.components.shell import charts, cheaper, hub_sets, jobs, plan_pair, rules, views, widgets
from pages.components.shell.studies import Study, say_if_stopped, show_failures, time_choice

REACHES = (0.1, 0.2, 0.3, 0.5)


STUDY = Study("sweep", Message("Sensitivity"), SWEEPS, lambda result: {each.factor for each in result.points})


def sensitivity(t: Translator, baseline: Scenario) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        reach = widgets.remembered(
            st.selectbox,
            t("Vary by up to"),
            0.2,
            key="sweep_reach",
            options=REACHES,
            format_func="± {:.0%}".format,
            width=140,
        )
        budget = time_choice(t, baseline, "sweep_seconds", DEFAULT_SECONDS, least=DEFAULT_SECONDS / 3)
        factors = [round(1 + step * reach, 4) for step in (-1, -0.5, 0, 0.5, 1)]
        start = partial(
            STUDY.start, lambda scenario, search: sweep(scenario, PARAMETERS, factors, search), budget
        )
        jobs.button(t("Run the sweep"), key="run_sweep", on_click=start, icon=":material/play_arrow:")
    if hub_cost_is_a_guess(baseline):
        hub_sets.ask_for_hub_cost(t)
    result = STUDY.result(baseline)
    if result is None:
        STUDY.say_why_absent(
            t,
            t(
                "The sweep varies demand, carreta cost and hub cost, one at a time. "
                "It shows how the daily cost answers, and which hubs are worth having in every case."
            ),
        )
        return
    show_failures(t, result.failures)
    say_if_stopped(t, result.stopped)
    if any(None in (point.cost_on_baseline, point.cost_on_chosen) for point in result.points):
        st.warning(t("Some cases were stopped or failed, and are missing from the charts."))
    cheaper.offer(t, baseline, result.baseline_plan)
    _cost_curves(t, baseline, result)
    _hub_bars(t, baseline, result)
    rules.say_if_expected(t, baseline)
    plan_pair.say_assumed_hub_cost(t, baseline)
    with st.container(horizontal=True):
        for name, table in studies_tables.sweep_tables(result).items():
            views.csv_download(t, table, name)


def _cost_curves(t: Translator, baseline: Scenario, result: Sweep) -> None:
    titles: dict[Parameter, str] = {
        "demand": t("Change in demand"),
        "carreta-cost": t("Change in {type} prices", type=swept_vehicle(baseline.network.fleet).name),
        "hub-cost": t("Change in hub cost"),
    }
    kept, chosen = t("On the baseline's hubs"), t("On the hubs recommended in that case")
    if not result.chosen_in_vehicles:
        chosen = t("On the hub model's hubs")
    rows = [
        (point.parameter, point.factor - 1, series, cost, len(hubs or ()))
        for point in result.points
        for series, cost, hubs in (
            (kept, point.cost_on_baseline, result.baseline_hubs),
            (chosen, point.cost_on_chosen, point.chosen_hubs),
        )
        if cost is not None
    ]
    if not rows:
        return
    table = pd.DataFrame(rows, columns=["parameter", "change", "series", "cost", "hubs"])
    st.markdown(
        f"**{t('Total cost per day, hubs included')}** &nbsp; :blue[●] {kept} &nbsp; :orange[◆] {chosen}"
    )
    # One scale for the three charts, so that their slopes can be compared.
    scale = alt.Scale(domain=[table["cost"].min(), table["cost"].max()], zero=False, nice=True)
    for column, (parameter, title) in zip(st.columns(len(titles)), titles.items(), strict=True):
        with column:
            curve = _curve(t, table[table["parameter"] == parameter], title, scale, [kept, chosen])
            charts.show_chart(t, curve, height=230)


def _curve(
    t: Translator, table: pd.DataFrame, title: str, scale: alt.Scale, series: list[str]
) -> alt.LayerChart:
    base = alt.Chart(table).encode(
        alt.X("change:Q", title=title, axis=alt.Axis(format="+.0%", values=sorted(set(table["change"])))),
        alt.Y("cost:Q", title=None, scale=scale, axis=alt.Axis(format="$,.0f")),
        alt.Color("series:N", scale=alt.Scale(domain=series), legend=None),
    )
    points = base.mark_point(filled=True, size=70, opacity=1).encode(
        alt.Shape("series:N", scale=alt.Scale(domain=series, range=["circle", "diamond"]), legend=None),
        tooltip=[
            alt.Tooltip("cost:Q", title=t("Total (R$/day)"), format=",.0f"),
            alt.Tooltip("hubs:Q", title=t("Hubs")),
        ],
    )
    return base.mark_line() + points


def _hub_bars(t: Translator, baseline: Scenario, result: Sweep) -> None:
    cases = len(result.choices)
    if not cases:
        return
    plan_pair.heading(t("In how many of the {count} cases each hub is chosen", count=cases))
    if len(baseline.network.months) > 1:
        st.caption(t("For this month alone. The Hubs page gives advice for all months."))
    roles = {True: t("A hub in the baseline"), False: t("Not a hub in the baseline")}
    table = studies_tables.hub_frequency(result)
    table = table.assign(hub=table["hub"].map(Names(baseline.network)), role=table["in_baseline"].map(roles))
    slant = -30 if table["hub"].str.len().max() > 4 else 0
    base = alt.Chart(table).encode(
        alt.X(
            "hub:N",
            title=None,
            sort=None,
            axis=alt.Axis(labelAngle=slant, labelOverlap=False, labelLimit=120),
        ),
        alt.Y("times_chosen:Q", title=None, axis=None, scale=alt.Scale(domain=[0, cases * 1.15])),
    )
    bars = base.mark_bar().encode(alt.Color("role:N", scale=alt.Scale(domain=list(roles.values()))))
    charts.show_chart(
        t, bars + base.mark_text(dy=-7, color=charts.INK).encode(text="times_chosen:Q"), height=230
    )
