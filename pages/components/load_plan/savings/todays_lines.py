"""Today's lines: what they cost and break, and the changes to them that save most."""

from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import maps
from hubnet_core.outputs.figures import delivery
from hubnet_core.outputs.figures.fill import binding_fill
from hubnet_core.outputs.figures.line_sheet import run_lines
from hubnet_core.outputs.figures.side_by_side import beside_today
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.studies_files import line_changes_files
from hubnet_core.scenario import Scenario
from hubnet_core.store.studies import LINE_CHANGES
from hubnet_core.studies.lines import breaches, edits
from hubnet_core.studies.lines.best_changes import best_line_changes
from hubnet_core.studies.lines.today import as_run_today, todays_lines
from hubnet_core.studies.outcome import Outcome
from hubnet_core.studies.todays_routing.today import against_today
from pages.components.load_plan import history, line_table, money, week
from pages.components.shell import jobs, next_month, plan_pair, state, views, widgets
from pages.components.shell.navigation import open_view
from pages.components.shell.studies import Study
from pages.components.shell.text import export_name, verdict_text

STUDY = Study("line_changes", Message("Finding the changes that save most"), LINE_CHANGES)


def before_a_plan(t: Translator, scenario: Scenario) -> None:
    with widgets.errors_shown(t), st.container(gap="xsmall"):
        today = _priced(t, scenario)
        _account(t, today)
        st.info(
            t("Working on it. You may look at other pages meanwhile.")
            if jobs.running()
            else t("Next, press the blue button to see what a new plan would save on today's lines.")
        )
        _details(t, scenario, today)
        with (costs := st.expander(t("Cost to serve"), key="todays_costs", on_change="rerun")):
            if costs.open:
                money.show(t, scenario, today.plan)
        with st.expander(t("Start from today's lines instead"), expanded=bool(STUDY.result(scenario))):
            _actions(t, scenario)
            _changes(t, scenario)
        network = scenario.network
        draw = partial(maps.lane_map, network, today.plan, t, most_lines=views.MOST_MAP_LINES)
        views.show_map("today", (network, today.plan), lambda tiles: draw(tiles=tiles))


def beside_the_plan(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    today = _priced(t, scenario)
    with st.container(gap="xsmall"):
        if plan.week and scenario.loads_current:
            week.beside_today(t, scenario)
            st.caption(t(week.MEAN_DAY))
        _changes(t, scenario)
        _account(t, today)
        _details(t, scenario, today)
        if against := against_today(scenario):
            with st.expander(t("The whole plan against today's lines")):
                plan_pair.pairs_table(t, beside_today(against))
        _actions(t, scenario)


def find_changes(scenario: Scenario) -> None:
    open_view("today")
    study = STUDY.result(scenario)
    if study is None or study.cut_short:
        STUDY.start(best_line_changes, scenario.settings.budget)


def _priced(t: Translator, scenario: Scenario) -> Outcome:
    with st.spinner(t("Pricing today's lines. Only the first time is slow.")):
        return todays_lines(scenario)


def _account(t: Translator, today: Outcome) -> None:
    plan = today.plan
    parts = t(
        "Trips {trips}, handling {handling}, empty returns that are counted {returns}, hubs {hubs}.",
        trips=t.money(plan.vehicle_cost),
        handling=t.money(plan.handling_cost),
        returns=t.money(plan.returns_cost),
        hubs=t.money(today.fixed_cost),
    )
    paid = t(
        "Each line at its own price, or else the fleet's. One that skips days counts its runs a week ÷ 5."
    )
    views.figures(
        [
            (t("Today's trips cost a day"), t.money(plan.vehicle_cost, 2), paid),
            (t("In all, with hubs"), t.money(today.total_cost), parts),
            (t("Trips a day"), t.number(today.vehicles)),
            (t("Fill"), f"{t.number(100 * binding_fill(plan))}%"),
            (t("Late loads"), t.number(today.late)),
        ]
    )
    if plan.breaches:
        sentences = [
            Message("Today's lines break rules, which their cost leaves out."),
            *breaches.tally(plan.breaches),
        ]
        st.warning(verdict_text(t, sentences), icon=":material/warning:")
    else:
        st.caption(t("On the mean day, all the freight has a way and room, and no rule is broken."))


def _details(t: Translator, scenario: Scenario, today: Outcome) -> None:
    line_table.show_breaches(t, scenario, today.plan, t("What today's lines break"))
    if today.late:
        with st.expander(f"{t('Promises not kept')} ({t.number(today.late)})"):
            late = delivery.late_table(today.service, "given")
            views.show_table(t, late, "todays_late_loads", scenario.network, current=False)
    with st.expander(t("Today's lines, with the fill of each leg")):
        make = partial(run_lines, as_run_today(scenario), today.plan)
        runs = state.memo("todays_runs", (scenario.network, today.plan), make)
        line_table.show_lines(t, runs, "todays_lines")
        line_table.show_legend(t, runs)


def _actions(t: Translator, scenario: Scenario) -> None:
    def edit() -> None:
        history.make(edits.with_todays_lines)
        open_view("lines")

    with st.container(horizontal=True):
        jobs.button(t("Edit today's lines"), key="edit_today", on_click=edit, primary=False)
        find = partial(find_changes, scenario)
        jobs.button(t("Find the changes that save most"), key="line_changes", on_click=find, primary=False)
        next_month.offer_from_today(t, scenario)


def _changes(t: Translator, scenario: Scenario) -> None:
    if (study := STUDY.result(scenario)) is None:
        return
    st.markdown(verdict_text(t, study.verdict))
    if not study.steps:
        return
    names, style = Names(scenario.network), state.workspace().csv_style
    rows = [
        (str(number), " ".join(map(t, step.describe(names))), t.number(step.saving))
        for number, step in enumerate(study.steps, start=1)
    ]
    views.sentences_table(pd.DataFrame(rows, columns=["#", t("Change"), t("Saves (R$/day)")]))
    views.download(
        t("The changes, and the lines after them (ZIP)"),
        export_name(scenario, "best_changes.zip"),
        lambda: zip_bytes(line_changes_files(scenario, study, style, t)),
    )
