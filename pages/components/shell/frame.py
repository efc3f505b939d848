"""What surrounds every page."""

import json
from pathlib import Path

import streamlit as st

from hubnet_core.cli.serve import forbid_address_lookups
from hubnet_core.language import Translator
from pages.components.shell import jobs, sidebar, state
from pages.components.shell.navigation import PAGES
from pages.components.shell.text import plain
from pages.components.shell.worker import preparation

_ICON = (Path(__file__).parent / "icon.svg").read_text(encoding="utf-8")
_STYLE = (Path(__file__).parent / "style.css").read_text(encoding="utf-8")

forbid_address_lookups()  # `hubnet serve` does so sooner, but `streamlit run` has no earlier moment


def set_up(page: str) -> Translator:
    """Every page's first call. Returns the translator for the tab's language."""
    workspace = state.workspace()
    t = Translator(
        workspace.language, workspace.scenario is None or workspace.scenario.network.fleet.in_reais
    )
    title = t(PAGES[page].title)
    st.set_page_config(f"{title} · hubnet", _ICON, "wide", 250)
    st.logo(_ICON)
    if st.query_params.to_dict() != state.url_parameters():
        st.query_params.from_dict(state.url_parameters())
    st.html(f"<style>{_STYLE}{_own_words(t)}</style>")
    # Read together and first: a job that ends during this run gets a redraw, with its notice, from the panel.
    with workspace.lock:
        job, notices = workspace.job, list(workspace.notices)
    with st.sidebar:
        sidebar.draw(t)
    st.title(t("Hubs and truck loads for your network") if page == "home" else title, anchor=False)
    # Always there, so that the page's elements keep their places, and the map its view.
    with st.container(key="notices"):
        if job is not None:
            jobs.panel(t, job)
        for kind, message in notices:
            _show_notice(kind, plain(t(message)))
            workspace.notices.remove((kind, message))
    preparation()
    return t


def _show_notice(kind: str, markdown: str) -> None:
    if kind == "success":
        st.toast(markdown, icon=":material/check_circle:")
    else:
        getattr(st, kind)(markdown)


def _own_words(t: Translator) -> str:
    """Streamlit's built-in English, as variables that the style sheet puts in its place."""
    words = {
        "choose-file": t("Choose files"),
        "drop-files": t("Drop files here"),
        "no-results": t("No results"),
        "no-file": t("The file could not be made. Refresh the page to see why."),
    }
    variables = "".join(f"--{name}: {json.dumps(text, ensure_ascii=False)};" for name, text in words.items())
    return f":root {{{variables}}}"
