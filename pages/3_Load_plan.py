"""Planning each load's path and the vehicles that carry it."""

from functools import partial

import streamlit as st

from pages.components.load_plan import delivery, layout, results, settings, week
from pages.components.load_plan.savings import todays_lines, todays_routing
from pages.components.shell import frame, guidance, state, views

t = frame.set_up("loads")
scenario = guidance.need_scenario(t)
settings.toolbar(t, scenario)

if (plan := scenario.load_plan) is None:
    if scenario.replan_from:
        results.say_if_unplanned(t, scenario)
    if scenario.network.lines:
        todays_lines.before_a_plan(t, scenario)
        st.stop()
    guidance.before_results(
        t,
        scenario,
        t("Press the blue button to give each load a path and a vehicle. The defaults are fine."),
    )
    st.stop()

t = t.with_reais(plan.fleet.in_reais)  # an out-of-date plan may be in other units
with st.container(gap="xsmall"):
    results.say_if_unplanned(t, scenario)
    if plan.method == "greedy":
        st.info(t("The integer programme found no plan in time. This is a quick one: try Automatic."))
    if plan.week and scenario.loads_current:
        week.headline(t, scenario)
        views.figures(week.figures(t, scenario))
    else:
        todays_routing.headline(t, scenario)
        results.say_what_it_breaks(t, scenario, plan)
        views.figures(state.memo("load_figures", (scenario,), partial(results.figures, t, scenario, plan)))
        delivery.flag(t, scenario, plan)
        week.flag(t, scenario)

layout.draw(t, scenario, plan)
