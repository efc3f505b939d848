"""Which hubs to have, priced in real vehicles."""

import streamlit as st

from pages.components.hubs import advice, model, results, settings
from pages.components.shell import frame, guidance, rules, widgets

t = frame.set_up("hubs")
scenario = guidance.need_scenario(t)
with st.container(gap="xsmall"):
    settings.toolbar(t, scenario)
    rules.state_them(t, scenario, where_to_change=True)

if scenario.hub_plan is None and scenario.comparison is None:
    guidance.before_results(
        t,
        scenario,
        t("Press **Choose hubs** to find the hubs that cost least in vehicles, and what they would save."),
    )
    st.stop()

advice.headline(t, scenario)
settings.offer_a_longer_search(t, scenario)
sections = {
    "map": (t("Map"), results.map_and_costs),
    "count": (t("Number of hubs"), advice.cost_by_count),
    "months": (t("Month by month"), advice.by_month),
    "terminals": (t("Terminals and tonnes"), results.terminals_and_tonnes),
    "model": (t("The hub model"), model.optimum),
}
if len(scenario.network.months) == 1:
    del sections["months"]
if scenario.comparison and not widgets.choice(settings.SHOW_MODEL, False):
    del sections["model"]
widgets.sections(t, "hub_section", sections, scenario)
