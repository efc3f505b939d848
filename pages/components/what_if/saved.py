"""The current scenario beside saved ones."""

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.outputs.wording.assumptions import MADE_UP
from hubnet_core.scenario import Scenario
from hubnet_core.store import Saved
from hubnet_core.studies.same_rules import OTHER_UNITS
from pages.components.shell import plan_pair, state, widgets
from pages.components.shell.text import month_label, plain
from pages.components.what_if.changes import described

MOST_COMPARED = 4
LONGEST_HEADING = 18


def against_saved(t: Translator, baseline: Scenario) -> None:
    entries = state.saved_with_plans()
    if not entries:
        st.info(t("No saved scenario has a load plan yet. Save a what-if, or use Save in the sidebar."))
        return
    chosen = widgets.remembered(
        st.multiselect,
        t("Saved scenarios, up to {count}", count=MOST_COMPARED),
        [next(iter(entries))],
        key="compare_with",
        options=list(entries),
        format_func=lambda key: entries[key].name,
        max_selections=MOST_COMPARED,
    )
    saved = [state.opened(entries[key], slot) for slot, key in enumerate(chosen)]
    notes = [_about(t, each, baseline) for each in saved]
    notes.append(
        t("These are the plans as they stand, so some of their difference may be the search's luck.")
    )
    st.caption(plain("\n".join(filter(None, notes))))
    named = [(each.entry.name, each.scenario) for each in saved]
    if len(saved) == 1:
        own = _short(baseline.name or t("Baseline"))
        plan_pair.comparison(t, baseline, saved[0].scenario, (own, _short(named[0][0])))
    elif saved:
        plan_pair.figures_table(t, [(t("Baseline"), baseline), *named])


def _short(name: str) -> str:
    """To head a column. The name that is suggested for a what-if starts with its baseline's."""
    name = name if len(name) <= LONGEST_HEADING else name.rpartition(" · ")[2]
    return name if len(name) <= LONGEST_HEADING else f"{name[: LONGEST_HEADING - 1]}…"


def _about(t: Translator, saved: Saved, baseline: Scenario) -> str:
    """What a reader must know before setting it beside the baseline."""
    scenario, facts = saved.scenario, []
    if saved.origin:
        changes = described(t, scenario, saved.origin.changes)
        facts.append(t("A what-if on {name}, with: {changes}.", name=saved.origin.baseline, changes=changes))
    if scenario.month and scenario.month != baseline.month:
        facts.append(t("It is for another month, {month}.", month=month_label(t, scenario.month)))
    if scenario.network.fleet.in_reais != baseline.network.fleet.in_reais:
        facts.append(t(OTHER_UNITS))
    if scenario.settings.loads.returns != baseline.settings.loads.returns:
        facts.append(t("Only one of the two totals has the empty returns in it."))
    if scenario.made_up:
        facts.append(t(MADE_UP))
    return f"{saved.entry.name}: {' '.join(facts)}" if facts else ""
