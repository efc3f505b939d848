"""Adding a client from its shipments or removing one, and the quote that follows."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from hubnet_core.inputs import QUESTIONS, Reading, Report
from hubnet_core.language import Translator
from hubnet_core.outputs.figures import money
from hubnet_core.outputs.names import alphabetical
from hubnet_core.scenario import Scenario
from hubnet_core.studies.changes import AddClient, Change, RemoveClient
from hubnet_core.studies.client_changes import client_options
from hubnet_core.studies.money.quote import quote
from hubnet_core.studies.what_if import WhatIf
from hubnet_core.updates import Intake, take_in
from hubnet_core.updates.days import DAYS_IN
from pages.components.shell import state, views, widgets
from pages.components.shell.text import plain, verdict_text

_FILE, _ANSWERS = "what_if.client_file", "what_if.client_answers"
_MOST_PROBLEMS, _TABLE_HEIGHT, _ROWS_IN_SIGHT = 4, 280, 7
_ON_SCREEN = (
    *("origin", "destination", "weight_kg"),
    *("added_cost_per_kg", "shared_cost_per_kg", "revenue_per_kg", "in_spare_room_kg"),
)


def named_clients(scenario: Scenario) -> list[str]:
    sales = scenario.network.sales.get(scenario.month or "")
    return sorted(sales.named_clients, key=alphabetical) if sales else []


def remove_form(t: Translator, scenario: Scenario) -> Callable[[], Sequence[Change]] | None:
    client = widgets.remembered(
        st.selectbox, t("Client"), None, key="change.client", options=named_clients(scenario)
    )
    return (lambda: [RemoveClient(client)]) if client else None


def add_form(t: Translator, scenario: Scenario) -> Callable[[], Sequence[Change]] | None:
    label = t("Its shipments: a table, or a ZIP of CT-e")
    st.file_uploader(label, key="client_file", on_change=_take_file, width=350)
    if not (files := state.kept().get(_FILE)):
        return None
    answers = state.kept()[_ANSWERS]
    intake = state.memo(_FILE, (files, answers, scenario.network), partial(_read, files, answers, scenario))
    [file] = files
    maker = _fields(t, scenario, intake.reading, file) if intake.reading else None
    _tell(t, file, intake.report, answers)
    return maker


def _take_file() -> None:
    file = st.session_state["client_file"]
    state.kept()[_FILE], state.kept()[_ANSWERS] = {file.name: file.getvalue()} if file else {}, {}
    widgets.forget("change.new_client")


def _read(files: dict[str, bytes], answers: dict[str, Any], scenario: Scenario) -> Intake:
    return take_in(files, replace(client_options(files), **answers), scenario)


def _fields(t: Translator, scenario: Scenario, reading: Reading, file: str) -> Callable[[], Sequence[Change]]:
    named = {name for sales in reading.network.sales.values() for name in sales.named_clients}
    usual = named.pop() if len(named) == 1 else PurePath(file).stem
    name = widgets.remembered(st.text_input, t("Name"), usual, key="change.new_client.name", width=170)
    months = len(reading.network.full_months)
    whole = months * scenario.days
    days = widgets.remembered(
        st.number_input,
        t("Dispatch days in the file"),
        months * DAYS_IN[reading.period] if reading.period not in (None, "month") else whole,
        key="change.new_client.days",
        min_value=1,
        width=200,
        help=t("Its weights are divided by these. Count the days on which it shipped nothing too."),
    )
    return lambda: [AddClient.of(name.strip(), reading, None if days == whole else days)]


def _tell(t: Translator, file: str, report: Report, answers: dict[str, Any]) -> None:
    """A question stays once it is answered, so that the answer can be changed."""
    problems = report.errors or report.cautions
    with st.container(width=780, gap="xxsmall"):
        if not report.errors:
            st.caption(plain(" ".join([f"{file}:", *map(t, report.tally_lines())])))
        for each in problems[:_MOST_PROBLEMS]:
            where = f"{t(each.spot.described)}: " if each.spot.file else ""
            (st.error if report.errors else st.warning)(plain(where + t(each.message)))
        if more := len(problems[_MOST_PROBLEMS:]):
            st.caption(t("{count:,} more like this.", count=more))
        for name in (each for each in QUESTIONS if each in report.questions or each in answers):
            labels = {answer.value: t(answer.label) for answer in QUESTIONS[name].answers}
            widgets.fed(
                st.radio,
                t(QUESTIONS[name].wording),
                answers.get(name),
                partial(_answer, name),
                key=f"client_answer.{name}",
                options=list(labels),
                format_func=labels.__getitem__,
                index=None,
                horizontal=True,
            )


def _answer(question: str, value: object) -> None:
    state.kept()[_ANSWERS] = state.kept()[_ANSWERS] | {question: value}


def show_quote(t: Translator, result: WhatIf) -> None:
    if (found := state.memo("what_if.quote", (result,), partial(quote, result))) is None:
        return
    lanes = found.lanes.sort_values("weight_kg", ascending=False, kind="stable")
    with st.container(border=True, gap="xsmall"):
        (st.markdown if found.is_alone else st.warning)(verdict_text(t, money.quote_text(found)))
        st.caption(t(money.WHY_TWO_COSTS))
        views.show_table(
            t,
            lanes,
            "quote",
            result.scenario.network,
            height=_TABLE_HEIGHT if len(lanes) > _ROWS_IN_SIGHT else None,
            on_screen=[name for name in _ON_SCREEN if name in lanes],
        )
