"""The plan's lines as one table beside the map, where they are changed and kept."""

from collections.abc import Mapping
from functools import partial
from itertools import pairwise
from typing import Any

import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import export, maps
from hubnet_core.outputs.figures.line_sheet import RunLine, run_lines
from hubnet_core.outputs.figures.lines import fills_text
from hubnet_core.outputs.for_people.readable_lines import lines_workbook
from hubnet_core.outputs.maps.plans import line_layer
from hubnet_core.scenario import Scenario
from hubnet_core.store.studies import KEEPING
from hubnet_core.studies.lines import keeping
from hubnet_core.studies.lines.effect import effect_of
from hubnet_core.studies.week import edits as week_edits
from pages.components.load_plan import departures, history, line_forms, line_table
from pages.components.shell import jobs, large_files, state, views, week_job, widgets
from pages.components.shell.navigation import open_view
from pages.components.shell.studies import Study
from pages.components.shell.text import export_name, plain

STUDY = Study("keeping", Message("Planning the rest"), KEEPING)


def comes_first(scenario: Scenario, plan: LoadPlan) -> bool:
    return scenario.loads_current and (plan.is_timetable or bool(scenario.network.lines))


def lines(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    found = state.memo("run_lines", (scenario.load_stamp, plan), lambda: run_lines(scenario, plan))
    runs = {run.line.name: run for run in found}
    with st.container(gap="xsmall"):
        picked = _toolbar(t, scenario, plan, runs)
        if picked or widgets.choice(line_forms.ADDING, False):
            line_forms.line_form(t, scenario, plan, picked.line if picked else None)
        if picked and len(picked.fills) > 1:
            _fill_by_leg(t, picked)
        _what_it_did(t, scenario)
        left, right = st.columns([3, 1], gap="xsmall")
        with left:
            line_table.show_lines(t, found, "plan_lines", line_forms.pick)
        with right:
            _map(t, scenario, plan, picked)
        line_table.show_legend(t, found)
        line_table.show_breaches(t, scenario, plan, t("Rules that are broken"))
        if nights := departures.nights_of(scenario, plan):
            departures.tightest_connections(nights, t, scenario)
        with st.container(horizontal=True, vertical_alignment="center"):
            sheet_download(t, scenario, plan)
            st.button(
                t("Next: print it"),
                key="to_print",
                on_click=open_view,
                args=("export",),
                icon=":material/print:",
            )


def sheet_download(t: Translator, scenario: Scenario, plan: LoadPlan, **options: Any) -> None:
    name = export_name(scenario, export.lines_workbook_name(t))
    make = partial(lines_workbook, scenario, plan, t)
    large_files.download(t, t("Sheet of lines, to edit (XLSX)"), name, make, [plan], **options)


def _toolbar(
    t: Translator, scenario: Scenario, plan: LoadPlan, runs: Mapping[str, RunLine]
) -> RunLine | None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        name = widgets.choice(line_forms.PICKED, None)
        name = widgets.fed(
            st.selectbox,
            t("Line to change"),
            name if name in runs else None,
            line_forms.pick,
            key=line_forms.PICKED,
            options=list(runs),
            format_func=lambda name: f"{name} · {' → '.join(runs[name].line.calls)}",
            index=None,
            placeholder=t("Click a line to change or keep it"),
            label_visibility="collapsed",
        )
        if picked := runs.get(name):
            widgets.fed(
                st.checkbox,
                t("Keep"),
                picked.line.keep,
                lambda keep: history.make(partial(line_forms.edits_of(plan).keep_line, name=name, keep=keep)),
                key="keep_line",
                help=t(
                    "Every week runs a kept line on these days, with this vehicle and at this time."
                    if plan.week
                    else "Every plan runs a kept line, daily, with this vehicle and at this time."
                ),
                disabled=jobs.running(),
            )
        jobs.button(t("New line"), key="new_line", on_click=line_forms.start_adding, primary=False)
        with st.popover(t("Reroute freight"), key="reroute"), st.container(width=660):
            line_forms.route_form(t, scenario, plan)
        cannot_undo = history.latest(scenario) is None
        jobs.button(t("Undo"), key="undo_edit", on_click=history.undo, primary=False, disabled=cannot_undo)
        jobs.button(
            t("Plan the rest"),
            key="plan_the_rest",
            on_click=partial(week_job.start if plan.week else _plan_the_rest, scenario),
            primary=False,
            disabled=not keeping.keeps_anything(scenario) and not any(run.line.keep for run in runs.values()),
            help=t("Searches around the lines and routes that you keep. Any other line may change."),
        )
    return picked


def _fill_by_leg(t: Translator, run: RunLine) -> None:
    legs = zip(pairwise(run.line.calls), run.fills, strict=True)
    fills = "; ".join(f"{start} → {end} {fills_text([fill], t)}" for (start, end), fill in legs)
    st.caption(plain(f"{t('Fill by leg')}: {fills}"))


def _plan_the_rest(scenario: Scenario) -> None:
    made = history.edits()  # now, since the job's thread has no tab to ask

    def adopt(current: Scenario, result: keeping.Keeping) -> Scenario:
        return history.recorded(made, current, keeping.with_the_rest(current, result))

    STUDY.start(keeping.plan_the_rest, scenario.settings.budget, adopt)


def _what_it_did(t: Translator, scenario: Scenario) -> None:
    edit = history.latest(scenario)
    if scenario.load_plan and scenario.load_plan.week:
        if edit:
            st.info(plain(t(week_edits.effect(*edit))))
        return
    if edit and (effect := effect_of(*edit)):
        say = st.warning if effect.is_worse else st.info
        say(plain(" ".join(map(t, effect.sentences))))
    if keeping.keeps_anything(scenario) and (result := STUDY.result(scenario)):
        st.caption(f":material/keep: {plain(t(result.verdict))}")


def _map(t: Translator, scenario: Scenario, plan: LoadPlan, picked: RunLine | None) -> None:
    line, network = picked.line if picked else None, scenario.network
    layers = [line_layer(line.calls, line.name)] if line else []
    draw = partial(maps.lane_map, network, plan, t, layers=layers, most_lines=views.MOST_MAP_LINES)
    views.show_map("lines", (network, plan, line), lambda tiles: draw(tiles=tiles), line_table.HEIGHT)
