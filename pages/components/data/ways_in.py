"""The uploader, and the other ways to get data onto the page."""

from functools import partial

import streamlit as st

from hubnet_core.inputs.schema import TABLES
from hubnet_core.language import Translator
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.network_files import template_files, template_workbook
from pages.components.data import upload
from pages.components.shell import state, views


def draw(t: Translator) -> None:
    key, is_open = f"files.{st.session_state.get('uploads_taken', 0)}", state.scenario() is not None
    label = (
        t("Add next month's shipments, or replace a table. Everything else stays as it is.")
        if is_open
        else t("Your terminals and demand, and optionally distances and fleet: CSV, Excel, or a ZIP of CT-e")
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.file_uploader(label, accept_multiple_files=True, key=key, on_change=partial(_take_files, key))
        with st.container(width="content", gap="xxsmall"):
            _templates(t)
            if is_open or upload.current():
                st.button(
                    t("New scenario"),
                    key="new_scenario",
                    icon=":material/note_add:",
                    width=170,
                    help=t("Start afresh, with other files or a sample. This work stays on the home page."),
                    on_click=state.open_scenario,
                    args=(None,),
                )


def read(t: Translator, files: upload.Upload) -> None:
    bar = st.empty()

    def show(done: int, total: int) -> None:
        bar.progress(done / total, t("Read {done:,} of {total:,} CT-e files", done=done, total=total))

    with st.spinner(t("Reading the files…")):
        upload.read(files, show)


def _take_files(key: str) -> None:
    files: dict[str, bytes] = {}
    for file in st.session_state[key] or ():
        files[upload.free_name(file.name, files)] = file.getvalue()
    if files:
        upload.add(files)
        # A new key empties the uploader. It forgets its files when the page is left, so we list them instead.
        st.session_state["uploads_taken"] = st.session_state.get("uploads_taken", 0) + 1


def _templates(t: Translator) -> None:
    style = state.workspace().csv_style
    with st.popover(t("Templates"), icon=":material/download:", width=170):
        views.download(t("Excel workbook"), "hubnet.xlsx", lambda: template_workbook(t.language))
        views.download(t("CSV files"), "hubnet_csv.zip", lambda: zip_bytes(template_files(style)))


def what_is_needed(t: Translator) -> None:
    examples = {
        "terminals": t("A code, and a town and state or coordinates. Mark today's hubs, if you have any."),
        "demand": t(
            "Origin, destination and weight: a list of shipments, a matrix, or the XML of your CT-e."
        ),
        "distances": t("Road km between terminals. Those that you leave out are estimated."),
        "fleet": t(
            "Capacity and prices of each vehicle type. You can also edit it here, and add contracted prices."
        ),
    }
    for column, table in zip(st.columns(len(TABLES)), TABLES.values(), strict=True):
        with column.container(gap="xxsmall"):
            st.markdown(f"**{t(table.title)}**" + ("" if table.required else f" :gray[({t('optional')})]"))
            st.caption(examples[table.name])
    st.caption(
        t("For a timetable that is compared with today's, also bring your sheet of lines and your promises.")
    )
