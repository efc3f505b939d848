"""What the reader found in an upload, and the questions that the planner can settle on the page."""

from functools import partial

import streamlit as st

from hubnet_core.inputs import QUESTIONS, ReadOptions, Report
from hubnet_core.inputs.report import Header, Question
from hubnet_core.inputs.schema import ALL_TABLES, DEMAND, Table
from hubnet_core.language import Translator
from hubnet_core.updates import Intake
from pages.components.data import findings, fitting, towns, unknown_terminals, upload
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
        fitting.ask_about_months(t, files.question, files.sizes)
    else:
        fitting.what_changed(t, files)
    findings.cautions(
        t, report, has_towns=bool(intake.reading and intake.reading.assumed and not files.is_pending)
    )
    if not report.errors:
        _ask(t, report, options)
        towns.place(t, report.unplaced, options)
    unknown_terminals.show_answers(t, report, options)
    findings.details(t, report)
    _list_files(t, files, report)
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
        unknown_terminals.ask(t, report, options)
    towns.place(t, report.unplaced, options)
    findings.errors(t, report)


def _ask(t: Translator, report: Report, options: ReadOptions) -> None:
    """A question stays once it is answered, so that the answer can be changed."""
    for name in QUESTIONS:
        if _is_asked(name, report, options):
            _question(t, name, report, options)


def _is_asked(name: Question, report: Report, options: ReadOptions) -> bool:
    if name == "tonnes" and report.in_tonnes is None and not report.errors:
        return False  # CT-e state their own unit
    return name in report.questions or bool(
        getattr(options, name) or (name == "tonnes" and options.weight_unit)
    )


def _question(t: Translator, name: Question, report: Report, options: ReadOptions) -> None:
    question, value = QUESTIONS[name], getattr(options, name)
    answers = {each.value: t(each.label) for each in question.answers}
    widgets.fed(
        st.radio,
        f"**{t(question.wording)}**",
        report.in_tonnes if name == "tonnes" and report.in_tonnes is not None else value,
        partial(_answer_one, name),
        key=name,
        options=list(answers),
        format_func=answers.__getitem__,
        index=None,
        horizontal=True,
    )


def _answer_one(name: str, value: object) -> None:
    if name == "tonnes":  # the planner sees how they were read, so this overrules a heading too
        answer(tonnes=value, weight_unit="t" if value else "kg")
    else:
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


def _list_files(t: Translator, files: Upload, report: Report) -> None:
    options, cte = files.options, [files.cte.name] if files.cte else []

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
            _forget_button(t, files)
        if report.in_tonnes is not None and not _is_asked("tonnes", report, options):
            _question(t, "tonnes", report, options)
        for name, header in report.headers.items():
            if not header.missing:
                _pick_columns(t, ALL_TABLES[name], header, options)


def _forget_button(t: Translator, files: Upload) -> None:
    stays = files.update is not None and not files.can_be_undone
    st.button(
        t("Close this list" if stays else "Forget these files"),
        key="discard",
        on_click=upload.forget,
        icon=":material/close:",
        help=t(
            "You have worked on their data since, so it stays. A month can be deleted under Demand."
            if stays
            else "Everything goes back to how it was before they came."
        ),
    )
