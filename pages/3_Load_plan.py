"""Planning each load's path and the vehicles that carry it."""

import streamlit as st

from pages.components import (
    frame,
    guidance,
    hub_comparison,
    load_map,
    load_results,
    load_settings,
    load_studies,
    views,
    widgets,
)

t = frame.set_up("loads")
scenario = guidance.need_scenario(t)
load_settings.toolbar(t, scenario)

if (plan := scenario.load_plan) is None:
    guidance.before_results(
        t,
        scenario,
        t("Press the blue button to give each load a path and a vehicle. The defaults are fine."),
    )
    st.stop()

with st.container():
    if not scenario.loads_current:
        guidance.out_of_date(t)
    if plan.method == "greedy":
        st.info(t("The integer programme found no plan in time. This is a quick one: try Automatic."))
    views.figures(load_results.figures(t, scenario, plan))

sections = {
    "map": (t("Map"), load_map.map_and_details),
    "vehicles": (t("Vehicles"), load_results.vehicles),
    "routes": (t("Paths"), load_results.routes),
    "manifests": (t("Manifests"), load_results.manifests),
    "sheets": (t("Loading sheets"), load_results.loading_sheets),
    "today": (t("Against today's hubs"), hub_comparison.against_today),
    "transfers": (t("Transfers"), load_studies.transfers),
    "empties": (t("Empty vehicles"), load_studies.empties),
    "search": (t("Search"), load_studies.search_history),
    "export": (t("Export"), load_results.exports),
}
opened = widgets.sections("load_section", {name: title for name, (title, _) in sections.items()})
with widgets.errors_shown(t):
    sections[opened][1](t, scenario, plan)
