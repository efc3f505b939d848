"""How an upload fits into the open scenario: its months, its new terminals, and what it changed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from hubnet_core.inputs import ReadOptions
from hubnet_core.language import Translator
from hubnet_core.language.months import month_name, months_around
from hubnet_core.network import ONLY_MONTH
from hubnet_core.updates import MonthQuestion, typed_terminal
from pages.components.data import upload
from pages.components.data.upload import Upload
from pages.components.shell import next_month, state, widgets
from pages.components.shell.text import month_label, plain, sentence, terminal_label

MOST_NEW_TERMINALS = 8
"""To ask about at once."""


def what_changed(t: Translator, files: Upload) -> None:
    scenario = state.scenario()
    if files.update is None or files.before is None or scenario is None:
        return
    lines = [sentence(t(change)) for change in files.update.changes] or [t("The files change nothing.")]
    with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False, key="changed"):
        with st.container(gap="xxsmall"):
            st.markdown(f":blue[:material/check_circle:] **{plain(chr(10).join(lines))}**")
            st.caption(t("Everything else stays as it was."))
        if files.can_be_undone:
            st.button(t("Undo"), key="undo_upload", type="tertiary", on_click=upload.undo)
        next_month.offer(t, scenario)


def ask_about_months(t: Translator, question: MonthQuestion) -> None:
    with st.container(border=True):
        if question.choice == "repeated":
            _repeated(t, question.months)
        else:
            _name_the_month(t, question)


def _repeated(t: Translator, months: Sequence[str]) -> None:
    names = ", ".join(t("{month}", month=month_name(month)) for month in months)
    text = (
        t("The scenario already has demand for {months}. What should happen to it?", months=names)
        if names
        else t("The scenario already has demand. What should happen to it?")
    )
    st.markdown(f"**{plain(text)}**")
    answers = {
        "replace": t("Replace it with the new file's"),
        "add": t("Add the new file's to it"),
        "keep": t("Keep it as it is"),
    }
    with st.container(horizontal=True):
        for answer, label in answers.items():
            st.button(label, key=f"repeated.{answer}", on_click=partial(upload.choose, repeated=answer))


def _name_the_month(t: Translator, question: MonthQuestion) -> None:
    before, after = months_around(question.months)
    if question.choice == "name_new":
        label, months = (
            t("The new demand names no month. Which one is it?"),
            [*after, *question.months, *before],
        )
    else:
        label, months = (
            t("The scenario's demand names no month. Which one is it?"),
            [*before, *after, ONLY_MONTH],
        )
    st.selectbox(
        f"**{label}**",
        list(dict.fromkeys(months)),
        index=None,
        format_func=lambda month: month_label(t, month) or t("None: replace it with the new demand"),
        placeholder=t("Choose…"),
        key=question.choice,
        on_change=lambda: upload.choose(**{question.choice: st.session_state[question.choice]}),
        width=460,
    )


def ask_about_terminals(t: Translator, unknown: Sequence[str], options: ReadOptions, updates: bool) -> None:
    scenario = state.scenario() if updates else None
    network, asked = scenario.network if scenario else None, unknown[:MOST_NEW_TERMINALS]
    fields = {"town": (t("Town"), 200), "state": (t("State"), 70), "lat": (t("Latitude"), 110)}
    fields["lon"] = (t("Longitude"), 110)
    with st.form("new_terminals"):
        st.markdown(t("**Add the terminals that are new.** A town and state are enough."))
        for row, code in enumerate(asked):
            labels = widgets.labels_on(row == 0)
            with st.container(horizontal=True, vertical_alignment="bottom"):
                st.text_input(t("Code"), code, disabled=True, key=f"new.{code}", width=150, **labels)
                for name, (label, width) in fields.items():
                    st.text_input(label, key=f"new.{code}.{name}", width=width, **labels)
                if network:
                    st.selectbox(
                        t("Or the same as"),
                        network.ids,
                        index=None,
                        format_func=partial(terminal_label, network),
                        placeholder=t("Choose…"),
                        key=f"new.{code}.same_as",
                        **labels,
                    )
        add = widgets.guarded(partial(_add_terminals, asked, list(fields), options))
        st.form_submit_button(t("Add to the terminals"), key="add_terminals", type="primary", on_click=add)


def _add_terminals(codes: Sequence[str], fields: Sequence[str], options: ReadOptions) -> None:
    for code in codes:
        typed = [st.session_state[f"new.{code}.{name}"] for name in fields]
        if same := st.session_state.get(f"new.{code}.same_as"):
            options = replace(options, same_as={**options.same_as, code: same})
        elif any(typed):
            options = replace(options, new_terminals=(*options.new_terminals, typed_terminal(code, *typed)))
    upload.answer(same_as=options.same_as, new_terminals=options.new_terminals)
