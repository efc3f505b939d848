"""What the reader found in an upload, and the questions that the planner can settle on the page."""

from functools import partial

import streamlit as st

from hubnet_core.inputs import QUESTIONS, ReadOptions, Report
from hubnet_core.inputs.report import Header
from hubnet_core.inputs.schema import ALL_TABLES, DEMAND, Table
from hubnet_core.language import Translator
from hubnet_core.updates import Intake
from pages.components.data import findings, fitting, towns, upload
from pages.components.data.upload import Upload, answer
from pages.components.shell import state, widgets
from pages.components.shell.text import plain

_NOT_USED = ""
_NO_COLUMN = -1


def review(t: Translator, files: Upload, intake: Intake) -> None:
    report, options = intake.report, files.options
    if report.errors:
        _refusal(t, intake)
    elif files.question:
        fitting.ask_about_months(t, files.question)
    else:
        fitting.what_changed(t, files)
    findings.cautions(
        t, report, has_towns=bool(intake.reading and intake.reading.assumed and not files.is_pending)
    )
    if not report.errors:
        _ask(t, report, options)
        towns.place(t, report.unplaced, options)
    findings.details(t, report)
    _list_files(t, report, options, [files.cte.name] if files.cte else [])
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
                _pick_columns(t, ALL_TABLES[name], header, options)
    if report.unknown_terminals:
        fitting.ask_about_terminals(t, report.unknown_terminals, options, intake.updates)
    towns.place(t, report.unplaced, options)
    findings.errors(t, report)


def _ask(t: Translator, report: Report, options: ReadOptions) -> None:
    """A question stays once it is answered, so that the answer can be changed."""
    for name, question in QUESTIONS.items():
        if name in report.questions or getattr(options, name):
            answers = {each.value: t(each.label) for each in question.answers}
            widgets.fed(
                st.radio,
                f"**{t(question.wording)}**",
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


def _list_files(t: Translator, report: Report, options: ReadOptions, cte: list[str]) -> None:
    def choose(sheet: str, table: str) -> None:
        others = {
            other: chosen
            for other, chosen in options.tables.items()
            if chosen != table or table == DEMAND.name
        }
        columns = {name: picks for name, picks in options.columns.items() if name != table}
        answer(tables={**others, sheet: table or None}, columns=columns)

    titles = {**{name: t(table.title) for name, table in ALL_TABLES.items()}, _NOT_USED: t("Not used")}
    in_doubt = bool(report.errors) and None in report.tables.values()
    used = ", ".join([*(sheet for sheet, table in report.tables.items() if table), *cte]) or "—"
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
                _pick_columns(t, ALL_TABLES[name], header, options)
