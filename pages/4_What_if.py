"""Trying changes on an untouched baseline, and seeing how sensitive it is."""

import streamlit as st

from pages.components.shell import frame, guidance, rules, widgets
from pages.components.shell.text import month_label, plain, scenario_title
from pages.components.what_if import changes, saved, sensitivity

t = frame.set_up("what_if")
baseline = guidance.need_load_plan(t)

title = " · ".join(filter(None, [scenario_title(t, baseline), month_label(t, baseline.settings.month)]))
cost = t.money(baseline.total_cost or 0.0)
with st.container(gap="xxsmall"):
    st.caption(plain(t("Baseline: {name}, {cost} a day. A what-if never alters it.", name=title, cost=cost)))
    rules.state_them(t, baseline, where_to_change=True)

sections = {
    "changes": (t("Try changes"), changes.what_if),
    "sweep": (t("Sensitivity"), sensitivity.sensitivity),
    "saved": (t("Compare with saved scenarios"), saved.against_saved),
}
widgets.sections(t, "what_if_section", sections, baseline)
