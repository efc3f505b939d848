"""Running the two stages on a scenario."""

from hubnet_core import hubs, loading
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search

HUB_SHARE = 0.3
"""Of a whole plan's time, the most that choosing hubs may take. What it leaves goes to the loads."""


def warm_up() -> None:
    """Compile every kernel, or load it from the cache."""
    hubs.warm_up()
    loading.warm_up()


def choose_hubs(scenario: Scenario, search: Search | None = None) -> Scenario:
    search = (search or Search(scenario.settings.budget)).wanting(scenario.with_hub_plan)
    plan = hubs.solve_hubs(scenario.network, scenario.hub_demand, scenario.settings.hubs, search)
    known = scenario.hub_plan
    if search.stopped and known and scenario.hubs_current and known.cost < plan.cost:
        return scenario
    return scenario.with_hub_plan(plan)


def plan_loads(scenario: Scenario, search: Search | None = None) -> Scenario:
    search = (search or Search(scenario.settings.budget)).wanting(scenario.with_load_plan)
    plan = loading.solve_loads(
        scenario.network, scenario.demand, scenario.load_hubs, scenario.settings.loads, search
    )
    return scenario.with_load_plan(plan)


def plan_both(scenario: Scenario, search: Search | None = None) -> Scenario:
    """Choose hubs, then plan the loads on them, within one budget."""
    search = search or Search(scenario.settings.budget)
    chosen = choose_hubs(scenario.with_settings(hub_source="chosen"), search.part(HUB_SHARE))
    return plan_loads(chosen, search.part())
