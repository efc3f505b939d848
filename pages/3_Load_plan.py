"""Planning each load's path and the vehicles that carry it."""

from functools import partial

import streamlit as st

from hubnet_core.studies.week.runs import can_run
from pages.components.load_plan import (
    changes,
    delivery,
    editor,
    exports,
    lanes,
    loads,
    money,
    quality,
    results,
    settings,
    todays_lines,
    todays_routing,
    vehicles,
    week,
)
from pages.components.load_plan.real_days import real_days
from pages.components.shell import frame, guidance, state, views, widgets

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

sections = {
    "map": (t("Map"), lanes.map_and_details),
    "lines": (t("Timetable of lines"), editor.lines),
    "today": (t("Today"), todays_lines.beside_the_plan),
    "vehicles": (t("Vehicles"), vehicles.counts),
    "loads": (t("Paths and loading"), loads.paths_and_loading),
    "days": (t("Real days"), real_days),
    "money": (t("Cost to serve"), money.of_the_plan),
    "changes": (t("What changed"), changes.since_earlier),
    "better": (t("Could it cost less?"), quality.could_it_cost_less),
    "export": (t("Export"), exports.offers),
}
if scenario.settings.loads.clock and (not scenario.loads_current or can_run(scenario)):
    sections["days"] = t("The week"), week.the_week
if plan.week and scenario.loads_current:
    for name in ("map", "today", "vehicles", "loads", "money", "better"):
        title, draw = sections[name]
        sections[name] = title, partial(week.of_the_mean_day, draw)
if editor.comes_first(scenario, plan):
    sections = {"lines": sections["lines"], **sections}
if not scenario.network.lines:
    del sections["today"]
if scenario.plan_before is None:
    del sections["changes"]
widgets.sections(t, "load_section", sections, scenario, plan)
