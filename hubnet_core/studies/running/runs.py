"""The load search as one of many jobs."""

from contextlib import suppress
from dataclasses import replace

from hubnet_core import loading
from hubnet_core.loading import trip_search
from hubnet_core.loading.capacities import capacities_of
from hubnet_core.loading.listed import listed_lines
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Outline, Paths
from hubnet_core.loading.problem import BeyondCapacities
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search


def prepare(search: Search, *scenarios: Scenario) -> None:
    """Compile what their loads need while the search's clock stands. A job can stop only its own."""
    with search.compiling():
        loading.warm_up()
        if any(map(searches_trips, scenarios)):
            trip_search.warm_up()


def searches_trips(scenario: Scenario) -> bool:
    """Whether its plans come from the search over trips, which is slower to find its feet."""
    rules, today = scenario.settings.loads, scenario.network.lines
    if rules.stops or rules.clock or rules.late_cost is not None or rules.kept_lines:
        return True
    if any(capacities_of(scenario.network, rules)):
        return True
    return any(line.keep for line in today) or any(listed_lines(scenario.network, rules))


def plan_on_one_core(
    scenario: Scenario,
    search: Search,
    start: LoadPlan | Outline | Paths | None = None,
    change_cost: float = 0.0,
) -> LoadPlan:
    """With no lower bound: jobs run side by side, and their time is better spent on the plans."""
    return loading.solve_loads(
        scenario.network,
        scenario.demand,
        scenario.load_hubs,
        scenario.settings.loads if start is None else improving(scenario.settings.loads),
        search,
        start=start,
        change_cost=change_cost,
        bound=False,
        workers=1,
    )


def improving(settings: LoadSettings) -> LoadSettings:
    """The method for a warm start, also where that is empty: the others would then start from nothing."""
    return replace(settings, method="auto")


def carried_over(scenario: Scenario, paths: LoadPlan | Outline | Paths) -> LoadPlan:
    """The scenario's loads on these paths, with no search. Those with none allowed are routed greedily."""
    return loading.price_paths(
        scenario.network, scenario.demand, scenario.load_hubs, scenario.settings.loads, paths
    )


def lent(scenario: Scenario, paths: LoadPlan | Outline | Paths) -> tuple[LoadPlan, ...]:
    """The plan of `carried_over`, or none if it would take a search to bring it within the limits."""
    with suppress(BeyondCapacities):
        return (carried_over(scenario, paths),)
    return ()
