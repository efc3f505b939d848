"""Each month's load plan in one scenario: turning from one to another loses none."""

from collections.abc import Mapping
from dataclasses import replace

from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import MonthPlan, Scenario
from hubnet_core.state import freshness


def turned_to(scenario: Scenario, month: str | None) -> Scenario:
    """With that month's plan as the load plan, if it has one."""
    if month == scenario.settings.month:
        return scenario
    return with_own_plan(scenario.keeping_plan().with_settings(month=month))


def with_own_plan(scenario: Scenario) -> Scenario:
    """For a scenario whose load plan, if it is another month's, is among its month plans."""
    own = next((each for each in scenario.month_plans if each.month == scenario.month), None)
    if own is None:
        return _after_latest(scenario)
    return replace(
        scenario,
        load_plan=own.plan,
        load_stamp=own.stamp,
        earlier=own.earlier or scenario.earlier,
        month_plans=tuple(each for each in scenario.month_plans if each is not own),
    )


def _after_latest(scenario: Scenario) -> Scenario:
    """A month that waits for a replan starts from the latest plan before it, and not from an older one."""
    months, earlier = list(scenario.network.months), scenario.earlier
    if earlier is None or earlier.month not in months or scenario.month not in months:
        return scenario
    between = months[months.index(earlier.month) + 1 : months.index(scenario.month)]
    planned = kept_scenarios(scenario)
    latest = next((planned[month] for month in reversed(between) if month in planned), None)
    return replace(scenario, earlier=latest.as_earlier()) if latest else scenario


def kept_scenarios(scenario: Scenario) -> dict[str, Scenario]:
    """For each kept plan that is up to date with the data and rules: its month, on its own hubs."""
    planned = {
        each.month: replace(
            scenario.with_settings(month=each.month, hub_source="picked", picked_hubs=each.plan.hubs),
            load_plan=each.plan,
            load_stamp=each.stamp,
            earlier=each.earlier,
            month_plans=(),
        )
        for each in scenario.month_plans
        if each.month in scenario.network.months
    }
    return {month: planned[month] for month in scenario.network.months if _is_current(planned.get(month))}


def _is_current(scenario: Scenario | None) -> bool:
    return scenario is not None and freshness.LOAD_RULES.holds(scenario.load_stamp, scenario)


def plans_by_month(scenario: Scenario) -> dict[str, LoadPlan]:
    """Those that are up to date and on the scenario's hubs, in calendar order. The load plan is one."""
    hubs = set(scenario.load_hubs) if scenario.has_hubs else None
    plans = {month: each.load_plan for month, each in kept_scenarios(scenario.keeping_plan()).items()}
    if scenario.load_plan and scenario.loads_current and scenario.month is not None:
        plans[scenario.month] = scenario.load_plan  # also where the settings leave the only month open
    return {month: plan for month, plan in plans.items() if plan and set(plan.hubs) == hubs}


def with_studied_plans(scenario: Scenario, plans: Mapping[str, LoadPlan]) -> Scenario:
    """Plans for the scenario's data, rules and hubs go to the months that have none.

    A planner's own plan stays, since a replan costs more on purpose. An earlier study's gives way if dearer.
    """
    known, scenario = plans_by_month(scenario), scenario.keeping_plan()
    kept = {each.month: each for each in scenario.month_plans}
    for month, plan in plans.items():
        if month not in known or (kept[month].from_study and plan.judged_cost < known[month].judged_cost):
            stamp = freshness.LOAD_RULES.stamp(scenario.with_settings(month=month))
            kept[month] = MonthPlan(month, plan, stamp, from_study=True)
    return with_own_plan(replace(scenario, month_plans=tuple(kept.values())))
