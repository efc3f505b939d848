"""Codes that name no terminal: each is a new one, or the same as another. Answers can be changed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from hubnet_core.inputs import ReadOptions, Report
from hubnet_core.language import Translator
from hubnet_core.updates import typed_terminal
from pages.components.data import upload
from pages.components.shell import widgets
from pages.components.shell.text import plain

MOST_NEW_TERMINALS = 8
"""To ask about at once."""
MOST_ANSWERS = 24
"""To show. They are the latest: the first may be a whole table's second codes."""
_NEW, _ASK_AGAIN = "\0new", "\0again"


def _labels(report: Report) -> dict[str, str]:
    return {
        each.id: each.id if each.label == each.id else f"{each.label} ({each.id})"
        for each in report.terminals
    }


def ask(t: Translator, report: Report, options: ReadOptions) -> None:
    asked, known = report.unknown_terminals[:MOST_NEW_TERMINALS], _labels(report)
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
                st.selectbox(
                    t("Or the same as"),
                    list(known),
                    index=None,
                    format_func=known.__getitem__,
                    placeholder=t("Choose…"),
                    key=f"new.{code}.same_as",
                    **labels,
                )
        add = widgets.guarded(partial(_add_terminals, asked, list(fields), options))
        st.form_submit_button(t("Add to the terminals"), key="add_terminals", type="primary", on_click=add)


def show_answers(t: Translator, report: Report, options: ReadOptions) -> None:
    """Those that these files rest on, also from earlier months."""
    answers = {code: known for code, known in options.same_as.items() if code in report.same_as}
    answers |= {terminal.id: _NEW for terminal in options.new_terminals}
    if not answers:
        return
    title = t("Your answers about terminals ({count})", count=len(answers))
    with st.expander(title, icon=":material/edit_location:"), st.container(horizontal=True):
        for code, answer in list(answers.items())[-MOST_ANSWERS:]:
            choices = {_NEW: t("A new terminal")} if answer == _NEW else {}
            choices[_ASK_AGAIN] = t("Ask me again")
            choices |= {each: label for each, label in _labels(report).items() if each != code}
            widgets.fed(
                st.selectbox,
                plain(t("{code} is", code=code)),
                answer,
                partial(_change, code),
                key=f"answer.{code}",
                options=list(choices),
                format_func=choices.__getitem__,
                width=260,
            )


def _change(code: str, answer: str) -> None:
    if answer != _NEW:
        upload.identify(code, None if answer == _ASK_AGAIN else answer)


def _add_terminals(codes: Sequence[str], fields: Sequence[str], options: ReadOptions) -> None:
    for code in codes:
        typed = [st.session_state[f"new.{code}.{name}"] for name in fields]
        if same := st.session_state.get(f"new.{code}.same_as"):
            options = replace(options, same_as={**options.same_as, code: same})
        elif any(typed):
            options = replace(options, new_terminals=(*options.new_terminals, typed_terminal(code, *typed)))
    upload.answer(same_as=options.same_as, new_terminals=options.new_terminals)
