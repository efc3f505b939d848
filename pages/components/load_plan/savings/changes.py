"""What the load plan changes from the plan before it."""

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.studies.compare import lane_changes, vehicle_counts
from pages.components.shell import plan_pair, two_months


def since_earlier(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if (earlier := scenario.plan_before) is None:
        return
    if plan.week and plan_pair.changed_lines(t, scenario.network, earlier, plan):
        two_months.downloads(t, scenario, earlier)  # The rest would compare mean days, which never run.
        return
    lanes = lane_changes(dict(earlier.vehicles), vehicle_counts(plan))
    left, right = st.columns([9, 8], gap="medium")
    with left:
        plan_pair.show_change_map(t, scenario.network, plan, lanes)
    with right:
        two_months.side_by_side(t, scenario, earlier)
        two_months.downloads(t, scenario, earlier)
    if not plan_pair.changed_lines(t, scenario.network, earlier, plan):
        plan_pair.changed_lanes(t, scenario.network, lanes)
