"""Terminals that are not on the map yet, and towns that were given to their nearest terminal."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core.inputs import Place, ReadOptions
from hubnet_core.inputs.notes import FileNotes
from hubnet_core.inputs.schema import TERMINALS
from hubnet_core.inputs.spelling.places import Town, towns_named
from hubnet_core.inputs.tables.terminals import typed_place
from hubnet_core.language import Translator
from hubnet_core.outputs.figures import towns
from hubnet_core.outputs.files import csv_bytes
from hubnet_core.scenario import Scenario
from pages.components.data.upload import answer
from pages.components.shell import state, views, widgets
from pages.components.shell.text import plain


def assumption(t: Translator, scenario: Scenario) -> None:
    notes = scenario.file_notes
    if not notes.assumed and not notes.served_by:
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if notes.assumed:
            st.caption(
                t(
                    "The freight of {count:town|towns} is assumed to go through the nearest terminal.",
                    count=len(notes.assumed_towns),
                )
            )
        else:
            st.caption(t("Your towns table has {count:town|towns}.", count=len(notes.served_by)))
        download(t, notes, "towns.overview")


def download(t: Translator, notes: FileNotes, key: str) -> None:
    style = state.workspace().csv_style
    views.download(
        t("Towns table"),
        f"{towns.NAME}.csv",
        lambda: csv_bytes(towns.towns_table(notes), style),
        key,
        help=t("Correct the terminal column in Excel, and upload the file here. It is kept for next month."),
    )


def place(t: Translator, unplaced: Mapping[str, Place], options: ReadOptions) -> None:
    namesakes = {terminal: towns_named(at.city, at.state) for terminal, at in unplaced.items()}
    in_doubt = {terminal: found for terminal, found in namesakes.items() if len(found) > 1}
    if in_doubt:
        with st.container(border=True, horizontal=True):
            for terminal, found in in_doubt.items():
                _pick(t, terminal, found, options)
    if others := {terminal: at for terminal, at in unplaced.items() if terminal not in in_doubt}:
        _type_places(t, others, options)


def _pick(t: Translator, terminal: str, found: list[Town], options: ReadOptions) -> None:
    def label(at: int) -> str:
        town = found[at]
        shares_state = sum(each.state == town.state for each in found) > 1
        return (
            f"{town.label} ({t.number(town.lat, 2)}; {t.number(town.lon, 2)})" if shares_state else town.label
        )

    widgets.fed(
        st.selectbox,
        f"**{plain(t('Which town is {terminal} in?', terminal=terminal))}**",
        None,
        partial(_picked, terminal, found, options),
        key=f"town.{terminal}",
        options=list(range(len(found))),
        format_func=label,
        index=None,
        width=280,
    )


def _picked(terminal: str, found: list[Town], options: ReadOptions, at: int | None) -> None:
    if at is not None:
        town = found[at]
        is_unique = len(towns_named(town.name, town.state)) == 1
        answer(
            places={**options.places, terminal: Place(town.name, town.state) if is_unique else Place(*town)}
        )


def _type_places(t: Translator, unplaced: Mapping[str, Place], options: ReadOptions) -> None:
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
