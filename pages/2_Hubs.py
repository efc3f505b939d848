"""Choosing hubs, and pricing them in real vehicles."""

import streamlit as st

from pages.components import frame, guidance, hub_comparison, hub_results, hub_settings, views, widgets

t = frame.set_up("hubs")
scenario = guidance.need_scenario(t)
hub_settings.toolbar(t, scenario)

if (plan := scenario.hub_plan) is None:
    guidance.before_results(
        t,
        scenario,
        t("Press **Choose hubs** to find where freight should change vehicle. The defaults are fine."),
    )
    st.stop()

with st.container():
    if not scenario.hubs_current:
        guidance.out_of_date(t)
    views.figures(hub_results.figures(t, scenario, plan))

sections = {
    "map": (t("Map"), hub_results.map_and_costs),
    "vehicles": (t("In real vehicles"), hub_comparison.refinement),
    "tonnes": (t("Tonnes per hub"), hub_results.tonnes),
    "terminals": (t("Each terminal's hub"), hub_results.allocation),
    "count": (t("Number of hubs"), hub_results.cost_by_count),
    "closing": (t("Closing a hub"), hub_results.closing_costs),
}
opened = widgets.sections("hub_section", {name: title for name, (title, _) in sections.items()})
with widgets.errors_shown(t):
    sections[opened][1](t, scenario, plan)
