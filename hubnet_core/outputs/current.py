"""Which of a scenario's results may be exported."""

from dataclasses import replace

from hubnet_core import freshness, hubs, loading
from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.studies.empties import Empties, plan_empties


def exportable(scenario: Scenario) -> Scenario:
    """The scenario with only the results that match its data and settings, each validated again.

    One export describes one set of hubs, so a hub plan that the load plan does not use is left out.
    """
    network, settings = scenario.network, scenario.settings
    hub_plan = scenario.hub_plan if scenario.hubs_current else None
    load_plan = scenario.load_plan if scenario.loads_current else None
    comparison = scenario.comparison if scenario.comparison_current else None
    require(scenario.hub_plan or scenario.load_plan, Message("There is no plan to export yet."))
    require(hub_plan or load_plan, freshness.OUT_OF_DATE)
    if hub_plan and load_plan and set(hub_plan.hubs) != set(load_plan.hubs):
        hub_plan = None
    if hub_plan:
        hubs.validate_plan(hub_plan, network, scenario.hub_demand, settings.hubs)
    compared = [option.plan for option in comparison.options] if comparison else []
    for plan in filter(None, [load_plan, *compared]):
        loading.validate_plan(plan, network, scenario.demand, settings.loads)
    return replace(scenario, hub_plan=hub_plan, load_plan=load_plan, comparison=comparison)


def empties_of(scenario: Scenario, plan: LoadPlan) -> Empties:
    return plan_empties(scenario.network, plan, scenario.settings.loads.forbidden_lanes)
