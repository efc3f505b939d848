"""What the reader found in an upload, and the questions that the planner can settle on the page."""

from collections.abc import Mapping
from functools import partial
from typing import Literal

import pandas as pd
import streamlit as st

from hubnet_core.inputs import Place, Problem, ReadOptions, Report
from hubnet_core.inputs.report import Header
from hubnet_core.inputs.schema import TABLES, TERMINALS, Table
from hubnet_core.inputs.terminals import typed_place
from hubnet_core.language import Translator
from hubnet_core.updates import Intake
from pages.components.data import fitting, upload
from pages.components.data.upload import Upload, answer
from pages.components.shell import state, widgets
from pages.components.shell.text import plain

_NOT_USED = ""
_NO_COLUMN = -1
_PROBLEMS_IN_VIEW = 5


def review(t: Translator, files: Upload, intake: Intake) -> None:
    report, options = intake.report, files.options
    if report.errors:
        _refusal(t, intake)
    elif files.question:
        fitting.ask_about_months(t, files.question)
    else:
        fitting.what_changed(t, files)
    if report.warnings:
        _list_problems(
            t("Warnings ({count})", count=len(report.warnings)), t, report.warnings, ":material/warning:"
        )
    if not report.errors:
        _ask(t, report, options)
    if report.unplaced:
        _place_towns(t, report.unplaced, options)
    _list_files(t, report, options)
    if files.is_pending and state.scenario():
        st.subheader(t("The current scenario"), anchor=False)


def _refusal(t: Translator, intake: Intake) -> None:
    report, options = intake.report, intake.options
    sentences = [t("These files cannot be used yet.")]
    if state.scenario() and not intake.updates:
        sentences.append(t("Their terminals are another network's, so they will open as a new scenario."))
    if state.scenario():
        sentences.append(t("Your current scenario has not changed."))
    st.error(" ".join(sentences), icon=":material/error:")
    _ask(t, report, options)
    for name, header in report.headers.items():
        if header.missing:
            with st.container(border=True):
                _pick_columns(t, TABLES[name], header, options)
    if report.unknown_terminals:
        fitting.ask_about_terminals(t, report.unknown_terminals, options, intake.updates)
    _list_problems(t("Errors ({count})", count=len(report.errors)), t, report.errors, ":material/error:")


def _list_problems(title: str, t: Translator, problems: list[Problem], icon: str) -> None:
    height: int | Literal["content"] = 220 if len(problems) > _PROBLEMS_IN_VIEW else "content"
    with st.expander(title, expanded=True, icon=icon), st.container(height=height, border=False):
        st.markdown("\n".join(_bullet(t, problem) for problem in problems))


def _bullet(t: Translator, problem: Problem) -> str:
    where = f"**{plain(t(problem.spot.described))}**: " if problem.spot.file else ""
    return f"- {where}{plain(t(problem.message))}"


def _ask(t: Translator, report: Report, options: ReadOptions) -> None:
    """A question stays once it is answered, so that the answer can be changed."""
    questions: dict[str, tuple[str, dict[object, str]]] = {
        "decimal": (
            t("How are the numbers written?"),
            {
                "comma": t("Decimal comma: 1.500 is 1500, and 1,500 is 1½"),
                "point": t("Decimal point: 1,500 is 1500, and 1.500 is 1½"),
            },
        ),
        "date_order": (
            t("How are the dates written?"),
            {
                "day-first": t("Day first: 01/02 is in February"),
                "month-first": t("Month first: 01/02 is in January"),
            },
        ),
        "tonnes": (t("What unit are the weights in?"), {False: "kg", True: t("tonnes")}),
    }
    raised = {problem.question for problem in report.problems}
    for name, (question, answers) in questions.items():
        if name in raised or getattr(options, name):
            widgets.fed(
                st.radio,
                f"**{question}**",
                getattr(options, name),
                partial(_answer_one, name),
                key=name,
                options=list(answers),
                format_func=answers.__getitem__,
                index=None,
                horizontal=True,
            )


def _answer_one(name: str, value: object) -> None:
    answer(**{name: value})


def _pick_columns(t: Translator, table: Table, header: Header, options: ReadOptions) -> None:
    def pick(name: str, position: int) -> None:
        others = {column: at for column, at in options.columns.get(table.name, {}).items() if at != position}
        answer(
            columns={
                **options.columns,
                table.name: {**others, name: None if position == _NO_COLUMN else position},
            }
        )

    labels = {_NO_COLUMN: "—", **dict(enumerate(header.headings))}
    st.markdown(f"**{t('{table}: which column holds what?', table=table.title)}**")
    with st.container(horizontal=True):
        for column in table.columns:
            label = t(column.title) + (" :red[*]" if column.name in header.missing else "")
            widgets.fed(
                st.selectbox,
                label,
                header.positions.get(column.name, _NO_COLUMN),
                partial(pick, column.name),
                key=f"column.{table.name}.{column.name}",
                options=list(labels),
                format_func=labels.__getitem__,
                help=plain(t(column.meaning)),
                width=125,
            )


def _place_towns(t: Translator, unplaced: Mapping[str, Place], options: ReadOptions) -> None:
    rows = [(terminal, place.city, place.state, "", "") for terminal, place in unplaced.items()]
    places = pd.DataFrame(rows, columns=["id", "city", "state", "lat", "lon"])
    # Text even for coordinates, since a number cell misreads a decimal comma.
    columns = {
        name: st.column_config.TextColumn(t(TERMINALS[name].title), disabled=name == "id")
        for name in map(str, places)
    }
    with st.form("places"):
        st.markdown(
            t("**These terminals are not on the map.** Correct the town and state, or type the coordinates.")
        )
        edited = st.data_editor(places, hide_index=True, column_config=columns, placeholder="")
        if st.form_submit_button(t("Place them"), key="place"):
            with widgets.errors_shown(t):
                answer(places={**options.places, **places_from(edited)})
                st.rerun()


def places_from(edited: pd.DataFrame) -> dict[str, Place]:
    return {row[0]: typed_place(*row) for row in edited.fillna("").itertuples(index=False)}


def _list_files(t: Translator, report: Report, options: ReadOptions) -> None:
    def choose(sheet: str, table: str) -> None:
        others = {other: chosen for other, chosen in options.tables.items() if chosen != table}
        columns = {name: picks for name, picks in options.columns.items() if name != table}
        answer(tables={**others, sheet: table or None}, columns=columns)

    titles = {**{name: t(table.title) for name, table in TABLES.items()}, _NOT_USED: t("Not used")}
    in_doubt = bool(report.errors) and None in report.tables.values()
    used = ", ".join(sheet for sheet, table in report.tables.items() if table) or "—"
    with st.expander(
        plain(t("Files and columns: {files}", files=used)), expanded=in_doubt, icon=":material/table_view:"
    ):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            for position, (sheet, table) in enumerate(report.tables.items()):
                widgets.fed(
                    st.selectbox,
                    plain(sheet),
                    table or _NOT_USED,
                    partial(choose, sheet),
                    key=f"table.{position}",
                    options=list(titles),
                    format_func=titles.__getitem__,
                    width=190,
                )
            st.button(
                t("Forget these files"), key="discard", on_click=upload.discard, icon=":material/close:"
            )
        for name, header in report.headers.items():
            if not header.missing:
                _pick_columns(t, TABLES[name], header, options)
