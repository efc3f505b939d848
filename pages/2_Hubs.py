"""Choosing hubs, and pricing them in real vehicles."""

import streamlit as st

from pages.components.hubs import in_vehicles, results, settings
from pages.components.shell import frame, guidance, views, widgets

t = frame.set_up("hubs")
scenario = guidance.need_scenario(t)
settings.toolbar(t, scenario)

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
    views.figures(results.figures(t, scenario, plan))

sections = {
    "map": (t("Map"), results.map_and_costs),
    "vehicles": (t("In real vehicles"), in_vehicles.refinement),
    "tonnes": (t("Tonnes per hub"), results.tonnes),
    "terminals": (t("Each terminal's hub"), results.allocation),
    "count": (t("Number of hubs"), results.cost_by_count),
    "closing": (t("Closing a hub"), results.closing_costs),
}
widgets.sections(t, "hub_section", sections, scenario, plan)
