"""The planner's files: taking them in, reading them, and opening them as a scenario once they are sound."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from hubnet_core.inputs import InputError, Reading, ReadOptions, Report, read_files
from hubnet_core.inputs.samples import SAMPLES
from hubnet_core.inputs.schema import FLEET, TABLES
from hubnet_core.inputs.sources import find_tables
from hubnet_core.language import Message, Translator
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.network_files import template_files, template_workbook
from hubnet_core.scenario import Scenario, Settings
from pages.components import state, views, widgets
from pages.components.text import plain

_KEPT = "data.upload"


@dataclass(frozen=True)
class Upload:
    files: dict[str, bytes] = field(default_factory=dict)
    options: ReadOptions = field(default_factory=lambda: ReadOptions(days=None))
    report: Report | None = None
    """None until the files have been read with these options."""
    opened: bool = False
    """Whether the current scenario came from these files, or from an earlier state of them."""
    dates_per_month: int | None = None


def last_upload() -> Upload:
    return state.kept().get(_KEPT) or Upload()


def current(t: Translator) -> Upload | None:
    """The upload, read. A successful reading opens its scenario and redraws the page."""
    upload = last_upload()
    if not upload.files:
        return None
    if upload.report is None:
        with st.spinner(t("Reading the files…")):
            upload = _read(upload)
            state.kept()[_KEPT] = upload
        st.rerun()
    return upload


def answer(**options: Any) -> None:
    upload = last_upload()
    state.kept()[_KEPT] = replace(upload, options=replace(upload.options, **options), report=None)


def discard() -> None:
    state.kept().pop(_KEPT, None)


def _read(upload: Upload) -> Upload:
    try:
        reading = read_files(upload.files, upload.options)
    except InputError as error:
        return replace(upload, report=error.report)
    scenario, before = _scenario(upload, reading), state.scenario()
    if not (upload.opened and before and before.network == scenario.network):
        state.open_scenario(scenario)
        state.notify(Message("The data was read."))
    return replace(upload, report=reading.report, opened=True, dates_per_month=reading.dates_per_month)


def _scenario(upload: Upload, reading: Reading) -> Scenario:
    """One more file or answer keeps the dispatch days and the fleet that the planner has already set."""
    network, days = reading.network, 1
    if upload.opened and (before := state.scenario()):
        days = before.settings.days
        if FLEET.name not in reading.report.tables.values():
            network = replace(network, fleet=before.network.fleet)
    name = PurePath(next(iter(upload.files))).stem if len(upload.files) == 1 else ""
    return Scenario(network, Settings(month=next(iter(network.months)), days=days), name)


def _add(files: dict[str, bytes]) -> None:
    """A whole new data set starts afresh. Other files join the last ones, and take over their tables."""
    upload, fresh = last_upload(), Upload()
    held = {table.name for table in find_tables(files, fresh.options, Report())}
    if upload.opened and held >= {name for name, table in TABLES.items() if table.required}:
        upload = fresh
    before = upload.report.tables if upload.report else {}
    choices = {**upload.options.tables, **{sheet: None for sheet, table in before.items() if table in held}}
    # What was said about a file's numbers, dates or name must not carry over to its successor.
    options = replace(
        fresh.options,
        tables={sheet: table for sheet, table in choices.items() if not sheet.startswith(tuple(files))},
        columns={table: picks for table, picks in upload.options.columns.items() if table not in held},
        places=upload.options.places,
    )
    state.kept()[_KEPT] = replace(upload, files=upload.files | files, options=options, report=None)


def _take_files(key: str) -> None:
    if files := {file.name: file.getvalue() for file in st.session_state[key] or ()}:
        _add(files)
        # A new key empties the uploader. It forgets its files when the page is left, so we list them instead.
        st.session_state["uploads_taken"] = st.session_state.get("uploads_taken", 0) + 1


def ways_in(t: Translator) -> None:
    key = f"files.{st.session_state.get('uploads_taken', 0)}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.file_uploader(
            t(
                "Your terminals and demand, and optionally distances and fleet: "
                "CSV files or an Excel workbook"
            ),
            accept_multiple_files=True,
            key=key,
            on_change=partial(_take_files, key),
        )
        with st.container(width="content", gap="xxsmall"):
            _templates(t)
            if state.scenario() or last_upload().files:
                _samples(t)


def _templates(t: Translator) -> None:
    style = state.workspace().csv_style
    with st.popover(t("Templates"), icon=":material/download:", width=170):
        views.download(t("Excel workbook"), "hubnet.xlsx", lambda: template_workbook(t.language))
        views.download(t("CSV files"), "hubnet_csv.zip", lambda: zip_bytes(template_files(style)))


def _samples(t: Translator) -> None:
    with st.popover(t("Samples"), icon=":material/dataset:", width=170):
        for key, sample in SAMPLES.items():
            opens = widgets.guarded(partial(state.open_sample, key))
            st.button(plain(t(sample.title)), key=f"sample.{key}", on_click=opens, width="stretch")


def what_is_needed(t: Translator) -> None:
    examples = {
        "terminals": t("A code, and a town and state or coordinates. Mark today's hubs, if you have any."),
        "demand": t("Origin, destination and weight: a list of shipments, a matrix, or a column per month."),
        "distances": t("Road km between terminals. Those that you leave out are estimated."),
        "fleet": t("Capacity and cost per km of each vehicle type. You can also edit it here."),
    }
    for column, table in zip(st.columns(len(TABLES)), TABLES.values(), strict=True):
        with column.container(gap="xxsmall"):
            st.markdown(f"**{t(table.title)}**" + ("" if table.required else f" :gray[({t('optional')})]"))
            st.caption(examples[table.name])
