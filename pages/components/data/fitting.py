"""How an upload fits into the open scenario: its months, and what it changed."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from hubnet_core.inputs.report import listed
from hubnet_core.inputs.schema import TONNE
from hubnet_core.language import Translator
from hubnet_core.language.months import month_name, months_around
from hubnet_core.network import ONLY_MONTH
from hubnet_core.updates import MonthQuestion
from hubnet_core.updates.months import Size
from pages.components.data import upload
from pages.components.data.upload import Upload
from pages.components.shell import next_month, state, week_job
from pages.components.shell.text import month_label, plain, sentence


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
    week_job.say_how_it_did(t, scenario)


def ask_about_months(t: Translator, question: MonthQuestion, sizes: Mapping[str, tuple[Size, Size]]) -> None:
    with st.container(border=True):
        if question.choice == "repeated":
            _repeated(t, {month: sizes[month] for month in question.months})
        else:
            _name_the_month(t, question)


def _repeated(t: Translator, months: Mapping[str, tuple[Size, Size]]) -> None:
    names = ", ".join(t("{month}", month=month_name(month)) for month in months)
    text = (
        t("The scenario already has demand for {months}. What should happen to it?", months=names)
        if names
        else t("The scenario already has demand. What should happen to it?")
    )
    st.markdown(f"**{plain(text)}**")
    sizes = (_sizes(t, month, *each) for month, each in months.items())
    st.markdown(plain("\n".join(sizes)))
    answers = {
        "replace": t("Replace it with the new file's"),
        "add": t("Add the new file's to it"),
        "keep": t("Keep it as it is"),
    }
    with st.container(horizontal=True):
        for answer, label in answers.items():
            st.button(label, key=f"repeated.{answer}", on_click=partial(upload.choose, repeated=answer))


def _sizes(t: Translator, month: str, old: Size, new: Size) -> str:
    def described(size: Size) -> str:
        if size.dates < 2:
            return t("{tonnes:,.1f} t", tonnes=size.kg / TONNE)
        return t("{tonnes:,.1f} t on {dates:date|dates}", tonnes=size.kg / TONNE, dates=size.dates)

    name = month_name(month) or t("The demand")
    text = t(
        "{month}: {old} in the scenario, and {new} in the new file.",
        month=name,
        old=described(old),
        new=described(new),
    )
    if new.shared_kg:
        text += " " + t(
            "Both have the same {tonnes:,.1f} t, which would count once.", tonnes=new.shared_kg / TONNE
        )
    return sentence(text)


def offer_set_aside(t: Translator) -> None:
    for place, files in enumerate(upload.set_aside()):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text = t(
                "Not read yet, since other demand came while it waited: {files}.", files=listed(list(files))
            )
            st.warning(plain(text), icon=":material/warning:")
            st.button(t("Read it now"), key=f"take_up.{place}", on_click=partial(upload.take_up, files))
            leave = partial(upload.drop_set_aside, files)
            st.button(t("Leave it out"), key=f"leave_out.{place}", type="tertiary", on_click=leave)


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
