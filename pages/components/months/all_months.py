"""Every month on one hub set: the button, the charts, the tables and the export."""

from functools import partial

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.inputs.cells import split_path
from hubnet_core.language import Message, Translator
from hubnet_core.outputs.figures import studies_tables
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.studies_files import months_files
from hubnet_core.scenario import Scenario
from hubnet_core.store.studies import MONTHS
from hubnet_core.studies.monthly.months import (
    SECONDS_PER_MONTH,
    MonthlyPlans,
    as_planned,
    plan_months,
    with_months,
)
from pages.components.shell import charts, cheaper, jobs, large_files, plan_pair, state, views, widgets
from pages.components.shell.navigation import link
from pages.components.shell.studies import Study, say_if_stopped, show_failures, time_choice
from pages.components.shell.text import month_label, plain

ROW_HEIGHT = 33
MOST_MONTHS_SHOWN = 12


STUDY = Study("months", Message("Months"), MONTHS)


def all_months(t: Translator, scenario: Scenario) -> None:
    if not _ready(t, scenario):
        return
    found = STUDY.result(scenario)
    study = as_planned(scenario, found)
    _toolbar(t, scenario, study)
    if study is None:
        STUDY.say_why_absent(
            t,
            t("Plan every month to see how cost, vehicles and fill move, and which lanes run all year."),
        )
        return
    show_failures(t, {month_label(t, month): reason for month, reason in study.failures.items()})
    say_if_stopped(t, study.stopped)
    if missing := [
        month for month in study.months if month not in study.plans and month not in study.failures
    ]:
        months = ", ".join(month_label(t, month) for month in missing)
        st.warning(plain(t("Not planned: {months}.", months=months)))
    cheaper.offer(t, scenario, found.plans.get(scenario.month or "") if found else None)
    if study.plans:
        table = studies_tables.months_table(scenario, study, binding=True)
        _charts(t, scenario, table)
        _tables(t, scenario, study, table)


def _ready(t: Translator, scenario: Scenario) -> bool:
    if len(scenario.network.months) == 1:
        st.info(t("Your demand has one month. To plan several, upload it with a month column."))
        link("data", t("Upload my data"))
        return False
    if not scenario.has_hubs:
        st.info(t("All months are planned on one set of hubs, and none is chosen yet."))
        with st.container(horizontal=True, vertical_alignment="center"):
            if scenario.network.todays_hubs:
                use_today = partial(state.change_settings, hub_source="today")
                st.button(t("Use today's hubs"), key="use_todays_hubs", type="primary", on_click=use_today)
            link("hubs", t("Choose hubs"))
    return scenario.has_hubs


def _toolbar(t: Translator, scenario: Scenario, study: MonthlyPlans | None) -> None:
    count, style = len(scenario.network.months), state.workspace().csv_style
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        budget = time_choice(t, scenario, "months_seconds", SECONDS_PER_MONTH * count, least=count / 2)
        start = partial(STUDY.start, plan_months, budget, with_months)
        jobs.button(
            t("Plan all {count} months", count=count),
            key="plan_months",
            on_click=start,
            icon=":material/play_arrow:",
        )
        if study and study.plans:
            large_files.download(
                t,
                t("All files (ZIP)"),
                "hubnet_months.zip",
                lambda: zip_bytes(months_files(scenario, study, style, t)),
                list(study.plans.values()),
            )
        hubs = scenario.network.names(scenario.load_hubs) or "–"
        st.caption(plain(t("With the rules of the Load plan page, on these hubs: {hubs}", hubs=hubs)))


def _charts(t: Translator, scenario: Scenario, table: pd.DataFrame) -> None:
    table = table.assign(month=table["month"].map(partial(month_label, t)))
    types = studies_tables.type_columns(scenario.network.fleet)
    vehicles = table.melt("month", list(types), "type", "vehicles").assign(
        type=lambda rows: rows["type"].map(types)
    )
    shown = {
        t("Total (R$/day)"): _by_month(t, table, "total_cost", "$,.0f").mark_bar(),
        t("Freight (t/day)"): _by_month(t, table, "tonnes", ",.0f").mark_bar(),
        t("Trips a day"): _by_month(t, vehicles, "vehicles", ",.0f")
        .mark_bar()
        .encode(alt.Color("type:N", sort=None)),
        t("Fill (%)"): _by_month(t, table, "fill", ".1~%", zero=False).mark_line(point=True),
    }
    for column, (title, chart) in zip([*st.columns(2), *st.columns(2)], shown.items(), strict=True):
        with column:
            plan_pair.heading(title)
            charts.show_chart(t, chart, height=215)


def _by_month(
    t: Translator, table: pd.DataFrame, column: str, number_format: str, zero: bool = True
) -> alt.Chart:
    return alt.Chart(table[[name for name in table if name in ("month", "type", column)]]).encode(
        alt.X(
            "month:N", title=None, sort=None, axis=alt.Axis(labelAngle=0, labelExpr="split(datum.label, ' ')")
        ),
        alt.Y(f"{column}:Q", title=None, scale=alt.Scale(zero=zero), axis=alt.Axis(format=number_format)),
        tooltip=[
            alt.Tooltip("month:N", title=t("Month")),
            alt.Tooltip(f"{column}:Q", title=" ", format=number_format),
        ],
    )


def _tables(t: Translator, scenario: Scenario, study: MonthlyPlans, table: pd.DataFrame) -> None:
    plan_pair.heading(t("One dispatch day of each month"))
    headings = dict(studies_tables.type_columns(scenario.network.fleet))
    headings["expected_cost"] = t("Load plan, expected (R$/day)")
    rows = min(len(table), MOST_MONTHS_SHOWN) + 1
    height, by_weight = rows * ROW_HEIGHT + 2, studies_tables.months_table(scenario, study)
    by_weight = studies_tables.marked(by_weight, study.stopped)
    views.show_table(t, table, "months", scenario.network, headings, height=height, for_scripts=by_weight)
    plan_pair.say_assumed_hub_cost(t, scenario)
    _lanes(t, scenario, study)


def _lanes(t: Translator, scenario: Scenario, study: MonthlyPlans) -> None:
    lanes = studies_tables.lanes_by_month(study)
    if "line" in lanes:
        title, label = t("Trips a day, by line and month"), t("Show the lines of")
        calls = list(map(split_path, lanes["line"]))
    else:
        title, label = t("Trips a day, by lane and month"), t("Show the lanes of")
        calls = list(zip(lanes["from"], lanes["to"], strict=True))
    plan_pair.heading(title)
    terminal = widgets.terminal_filter(t, label, scenario.network, key="months_terminal", width=300)
    if terminal is not None:
        lanes = lanes.loc[[terminal in each for each in calls]]
    headings = _short_labels(t, list(study.plans))
    views.show_table(t, views.by_line(lanes), "lanes_by_month", scenario.network, headings, for_scripts=lanes)


def _short_labels(t: Translator, months: list[str]) -> dict[str, str]:
    """Without the year where that confuses nothing, so that twelve columns fit."""
    labels = {month: month_label(t, month) for month in months}
    short = {month: label.partition(" ")[0] for month, label in labels.items()}
    return short if len(set(short.values())) == len(months) else labels
