"""Where freight may change vehicle anywhere, a hub that still transfers it has not been closed."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.studies.changes import on_hubs
from hubnet_core.studies.hub_advice.hub_moves import HubSet, keeps_rules
from hubnet_core.studies.running.pricing import Priced
from hubnet_core.studies.running.runs import carried_over

ByMonth = Mapping[str | None, Priced]


def transfer_points(plan: LoadPlan) -> set[str]:
    return {terminal for route in plan.routes for terminal in route.path[1:-1]}


def with_busy(scenario: Scenario, hubs: HubSet, plans: Iterable[LoadPlan]) -> HubSet:
    """With those of today's hubs where these plans transfer, unless the planner's rules rule today's out."""
    today = frozenset(scenario.network.todays_hubs)
    if scenario.settings.loads.transfer_at == "hubs" or not keeps_rules(today, scenario.settings.hubs):
        return hubs
    return hubs.union(*(today & transfer_points(plan) for plan in plans))


def reopened(scenario: Scenario, hubs: HubSet, by_month: ByMonth) -> tuple[HubSet, ByMonth]:
    """The set with its busy hubs, and the same plans on it."""
    whole = with_busy(scenario, hubs, (each.plan for each in by_month.values()))

    def moved(month: str | None, plan: LoadPlan) -> LoadPlan:
        case = on_hubs(scenario.without_results().with_settings(month=month), set(whole))
        return replace(carried_over(case, plan), method=plan.method, solve_seconds=plan.solve_seconds)

    if whole == hubs:
        return hubs, by_month
    return whole, {month: replace(each, plan=moved(month, each.plan)) for month, each in by_month.items()}
