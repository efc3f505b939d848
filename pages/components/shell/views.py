"""Maps, tables, figures and downloads, drawn alike on every page."""

import copy
import mimetypes
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import folium
import pandas as pd
import streamlit as st

from hubnet_core.errors import HubnetError
from hubnet_core.language import Translator
from hubnet_core.network import Network
from hubnet_core.outputs.files import csv_bytes
from hubnet_core.outputs.for_people.readable import table_csv
from hubnet_core.outputs.wording.display import for_display, styled
from pages.components.shell import state
from pages.components.shell.text import plain
from pages.components.shell.worker import UNEXPECTED

MAP_HEIGHT = 500
MOST_MAP_LINES = 2_000
"""Of each kind. Fewer than in a file, since a page is drawn again at every click."""
LONGEST_FIGURE = 20
WIDEST_COLUMN = 560
STYLED_CELLS = 10_000
"""Formatting cell by cell is slow, so the numbers of larger tables are left to the browser."""


def show_map(
    name: str, basis: tuple[object, ...], build: Callable[[bool], folium.Map], height: int = MAP_HEIGHT
) -> None:
    """`build(tiles)` runs again only when the basis, the language or the tiles change."""
    from streamlit_folium import st_folium  # slow to import, and the first page has no map

    tiles = state.workspace().tiles
    drawn = state.memo(f"map.{name}", (tiles, *basis), lambda: build(tiles))
    # st_folium renames the parts of the map that it is given.
    # Returning nothing keeps a pan from rerunning the page.
    st_folium(
        copy.deepcopy(drawn), key=f"map.{name}", height=height, use_container_width=True, returned_objects=[]
    )


def show_table(
    t: Translator,
    frame: pd.DataFrame,
    name: str,
    network: Network,
    headings: Mapping[str, str] | None = None,
    height: int | None = None,
    current: bool = True,
    for_scripts: pd.DataFrame | None = None,
    on_screen: Sequence[str] = (),
) -> None:
    """A table in the reader's words. While `current`, it can be downloaded as it reads, and for scripts.

    `on_screen` picks and orders the columns of one that is too wide. Its downloads have them all.
    """
    shown = for_display(frame[list(on_screen)] if on_screen else frame, network, t, headings, codes=True)
    small = shown.size <= STYLED_CELLS
    columns = {
        heading: _text_column(heading, shown[heading])
        for heading in shown.select_dtypes(exclude="number").columns
    }
    if not small:
        columns |= dict.fromkeys(
            shown.select_dtypes("number").columns, st.column_config.NumberColumn(format="localized")
        )
    table = styled(shown, t) if small else shown
    st.dataframe(table, hide_index=True, height=height or "auto", column_config=columns, placeholder="")
    if current:
        style = state.workspace().csv_style
        with st.container(horizontal=True, vertical_alignment="center"):
            as_read = partial(table_csv, frame, network, t, style, headings)
            download(t("Download this table"), f"{name}_{t.language}.csv", as_read)
            csv_download(t, frame if for_scripts is None else for_scripts, name)


def by_line(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of lanes with each one's line in place of its two ends, if it has lines."""
    if "line" not in frame:
        return frame
    return frame[["line", *frame.columns.drop(["from", "to", "line"])]]


def text_table(frame: pd.DataFrame) -> None:
    """Of names, and then figures that are already text."""
    right = {name: st.column_config.TextColumn(alignment="right") for name in frame.columns[1:]}
    st.dataframe(frame, hide_index=True, height="content", column_config=right)


def sentences_table(frame: pd.DataFrame) -> None:
    """A short table of text, whose cells wrap."""
    st.table(frame.map(plain).rename(columns=plain), hide_index=True, border="horizontal")


def _text_column(heading: str, texts: pd.Series) -> Any:
    """Wide enough for the longest text. Streamlit measures only a sample of the rows."""
    longest = max(len(heading), *(len(str(text)) for text in texts.unique()), 0)
    return st.column_config.Column(width=min(24 + 6 * longest, WIDEST_COLUMN))


def csv_download(t: Translator, frame: pd.DataFrame, name: str) -> None:
    style = state.workspace().csv_style
    label = t("{file}, for scripts", file=f"{name}.csv")
    download(label, f"{name}.csv", lambda: csv_bytes(frame, style), type="tertiary")


def download(
    label: str, file_name: str, make: Callable[[], bytes | str], key: str | None = None, **options: Any
) -> None:
    """`make` runs only on a click, on a thread of its own. Check what can be checked before offering it."""
    workspace = state.workspace()

    def make_or_tell() -> bytes | str:
        try:
            return make()
        except Exception as error:
            # Streamlit shows no reason. The style sheet sends the planner to this notice.
            workspace.notify(error.message if isinstance(error, HubnetError) else UNEXPECTED, "error")
            raise

    st.download_button(
        plain(label),
        make_or_tell,
        file_name,
        mimetypes.guess_type(file_name)[0] or "application/octet-stream",
        key=key or f"download.{file_name}",
        on_click="ignore",
        icon=":material/download:",
        **options,
    )


def figures(items: Sequence[Sequence[str]]) -> None:
    """A row of (label, value) or (label, value, explanation)."""
    with st.container(horizontal=True, gap="medium"):
        for label, value, *explanation in items:
            # A sentence among the numbers is set smaller, so that the row fits.
            markdown = f":small[{plain(value)}]" if len(value) > LONGEST_FIGURE else plain(value)
            st.metric(
                plain(label), markdown, help=plain(explanation[0]) if explanation else None, width="content"
            )
