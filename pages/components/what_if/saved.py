"""The current scenario beside a saved one."""

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from pages.components.shell import plan_pair, state, widgets
from pages.components.shell.text import plain


def against_saved(t: Translator, baseline: Scenario) -> None:
    entries = state.saved_with_plans()
    if not entries:
        st.info(t("No saved scenario has a load plan yet. Save a what-if, or use Save in the sidebar."))
        return
    chosen = widgets.remembered(
        st.selectbox,
        t("Saved scenario"),
        next(iter(entries)),
        key="compare_with",
        options=list(entries),
        format_func=lambda key: entries[key].name,
        width=640,
    )
    saved = state.opened(entries[chosen])
    notes = []
    if saved.origin:
        name = Names(saved.scenario.network)
        changes = "; ".join(t(change.describe(name)) for change in saved.origin.changes) or t("no changes")
        notes.append(t("A what-if on {name}, with: {changes}.", name=saved.origin.baseline, changes=changes))
    notes.append(
        t("These are the two plans as they stand, so some of their difference may be the search's luck.")
    )
    st.caption(plain(" ".join(notes)))
    plan_pair.comparison(t, baseline, saved.scenario, (t("Baseline"), t("Saved")))
