"""The sidebar: navigation, the state of the scenario, and the tab's preferences."""

from functools import partial

import streamlit as st

from hubnet_core.language import LANGUAGES, Message, Translator
from hubnet_core.scenario import Scenario
from pages.components.shell import guidance, state, widgets
from pages.components.shell.navigation import PAGES, link
from pages.components.shell.text import plain, scenario_title


def draw(t: Translator) -> None:
    with st.container(gap="xxsmall"):
        for page in PAGES:
            link(page, width="stretch")
    with st.container(border=True, gap="xsmall", key="scenario"):
        _scenario(t, state.scenario())
    _preferences(t)


def _scenario(t: Translator, scenario: Scenario | None) -> None:
    if scenario is None:
        st.caption(t("There is no data yet."))
        return
    st.markdown(f"**{plain(scenario_title(t, scenario))}**")
    if scenario.made_up:
        st.badge(t("Made-up demand"), icon=":material/science:", color="violet")
    st.caption("  \n".join(step.markdown for step in guidance.steps(t, scenario)))
    # A new key after each save closes the popover.
    saved_as = state.workspace().saved_as
    turn = f"saving.{saved_as.id}.{saved_as.revision}" if saved_as else "saving"
    with (
        st.popover(t("Save"), icon=":material/save:", width="stretch", key=turn),
        st.form("save", border=False),
    ):
        # The key follows the name, so that the box is filled afresh for another scenario.
        key = f"save_name.{scenario.name}"
        st.text_input(t("Name of the scenario"), scenario.name, key=key, help=t("A new name saves a copy."))
        st.form_submit_button(
            t("Save"), key="save_scenario", type="primary", on_click=widgets.guarded(partial(_save, key))
        )
    if error := state.workspace().autosave_error:
        st.warning(plain(t("Your work is not being kept for a restart. {reason}", reason=error)))


def _save(name_key: str) -> None:
    entry = state.save(st.session_state[name_key])
    state.notify(Message("Saved as {name}.", name=entry.name))


def _preferences(t: Translator) -> None:
    workspace = state.workspace()
    widgets.fed(
        st.segmented_control,
        t("Language"),
        workspace.language,
        partial(setattr, workspace, "language"),
        key="language",
        options=list(LANGUAGES),
        format_func=LANGUAGES.get,
        required=True,
        width="stretch",
        label_visibility="collapsed",
    )
    styles = {"standard": t("International: 1234.5"), "br": t("Brazilian Excel: 1234,5")}
    widgets.fed(
        st.selectbox,
        t("CSV downloads"),
        workspace.csv_style,
        workspace.choose_csv_style,
        key="csv_style",
        options=list(styles),
        format_func=styles.get,
        help=t("Brazilian Excel expects semicolons between columns, and decimal commas."),
    )
    widgets.fed(
        st.toggle,
        t("Street map"),
        workspace.tiles,
        partial(setattr, workspace, "tiles"),
        key="tiles",
        help=t("Fetches map tiles from the internet, which shows their provider what area you look at."),
    )
