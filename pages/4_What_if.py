"""Trying changes on an untouched baseline, and seeing how sensitive it is."""

import streamlit as st

from pages.components import frame, guidance, study_saved, study_sweep, study_what_if, widgets
from pages.components.text import month_label, plain, scenario_title

t = frame.set_up("what_if")
baseline = guidance.need_load_plan(t)

title = " · ".join(filter(None, [scenario_title(t, baseline), month_label(t, baseline.settings.month)]))
cost = t.money(baseline.total_cost or 0.0)
st.caption(plain(t("Baseline: {name}, {cost} a day. Nothing on this page alters it.", name=title, cost=cost)))

sections = {
    "changes": (t("Try changes"), study_what_if.what_if),
    "sweep": (t("Sensitivity"), study_sweep.sensitivity),
    "saved": (t("Compare with a saved scenario"), study_saved.against_saved),
}
opened = widgets.sections("what_if_section", {name: title for name, (title, _) in sections.items()})
with widgets.errors_shown(t):
    sections[opened][1](t, baseline)
