"""Which of a scenario's results outlast a change of its data."""

from collections.abc import Mapping
from dataclasses import replace

from hubnet_core import loading
from hubnet_core.editing import fitted_to_network
from hubnet_core.errors import HubnetError
from hubnet_core.month_plans import kept_scenarios, with_own_plan
from hubnet_core.network import ONLY_MONTH, Demand, Network
from hubnet_core.scenario import MonthPlan, Scenario
from hubnet_core.state import freshness


def with_results_that_hold(before: Scenario, after: Scenario, renamed: Mapping[str, str]) -> Scenario:
    """A stamp covers the whole network, so a result is stamped anew when nothing that it uses has changed."""
    old, new = before.network, after.network
    if old.ids != new.ids and before.settings.hub_source == "chosen" and before.hub_plan:
        after = after.with_settings(hub_source="picked", picked_hubs=before.hub_plan.hubs)
    after = fitted_to_network(replace(after, month_plans=()), old)
    if _has_same_places(old, new):
        for month in dict.fromkeys([before.settings.month, *old.months]):
            then = before.with_settings(month=month)
            now = after.with_settings(month=renamed.get(then.month or ONLY_MONTH, then.month))
            if then.month in old.months and now.month in new.months:
                after = _restamped(then, now).with_settings(month=after.settings.month)
    kept = replace(after, month_plans=_month_plans(before.keeping_plan(), after, renamed))
    return with_own_plan(replace(after, month_plans=fitted_to_network(kept, old).month_plans))


def _has_same_places(old: Network, new: Network) -> bool:
    """Terminals, distances, vehicles and prices."""
    return old.ids == new.ids and _for_hub_model(new, old.months) == _for_hub_model(old, old.months)


def _for_hub_model(network: Network, months: Mapping[str, Demand]) -> Network:
    terminals = tuple(
        replace(each, ready=None, arrive_by=None, sort_hours=None) for each in network.terminals
    )
    return Network(terminals, network.km, network.km_source, months, network.fleet, network.rates)


def _ask_the_same(then: Scenario, now: Scenario) -> bool:
    """Whether a load plan meets the same days, promises and lines, and any variation that the dates give."""
    old, new = then.network, now.network
    varies_alike = then.settings.loads.variation != "auto" or old.dated == new.dated
    is_timed_alike = not then.settings.loads.clock or _times(old) == _times(new)
    asked = [(each.lane_days, each.promises, each.lines) for each in (old, new)]
    return asked[0] == asked[1] and varies_alike and is_timed_alike


def _times(network: Network) -> object:
    return [each.times for each in network.terminals], network.hours is not None and network.hours.tobytes()


def _restamped(then: Scenario, now: Scenario) -> Scenario:
    same_loads = then.demand == now.demand and _ask_the_same(then, now)
    same_hubs = then.hub_demand == now.hub_demand
    if then.hub_plan and then.hubs_current and same_hubs:
        now = now.with_hub_plan(then.hub_plan)
    if then.load_plan and freshness.LOAD_RULES.holds(then.load_stamp, then) and same_loads:
        now = replace(now, load_stamp=freshness.LOAD_RULES.stamp(now))
    if then.comparison and then.comparison_current and same_hubs and same_loads:
        now = now.with_comparison(then.comparison)
    return now


def _month_plans(before: Scenario, after: Scenario, renamed: Mapping[str, str]) -> tuple[MonthPlan, ...]:
    """Those that no longer hold stay too, as out of date."""
    old, new, current, plans = before.network, after.network, kept_scenarios(before), []
    is_same = _has_same_places(old, new)
    has_grown = old.ids != new.ids and (old.fleet, old.rates) == (new.fleet, new.rates)
    for each in before.month_plans:
        kept = replace(each, month=renamed.get(each.month, each.month))
        if kept.month not in new.months:
            continue
        now = after.with_settings(month=kept.month)
        if each.plan is before.load_plan and after.load_plan and after.load_stamp != before.load_stamp:
            kept = replace(kept, stamp=after.load_stamp)
        elif (then := current.get(each.month)) and _ask_the_same(then, now):
            stamp = freshness.LOAD_RULES.stamp(now)
            if is_same and then.demand == now.demand:
                kept = replace(kept, stamp=stamp)
            elif has_grown and _is_valid(
                kept, now
            ):  # a new terminal may open cheaper ways, so no bound holds
                kept = replace(kept, plan=replace(kept.plan, lower_bound=None), stamp=stamp)
        plans.append(kept)
    return tuple(plans)


def _is_valid(kept: MonthPlan, scenario: Scenario) -> bool:
    try:
        loading.validate_plan(kept.plan, scenario.network, scenario.demand, scenario.settings.loads)
    except HubnetError:
        return False
    return True


def with_earlier(before: Scenario, after: Scenario, renamed: Mapping[str, str]) -> Scenario:
    """The plan in use becomes the one to replan from.

    In its own month it is only a start, and not even that if the planner had moved on from it already, or
    has the month before to start from.
    """
    earlier = before.as_earlier()
    if earlier is None or after.loads_current:
        return after
    if earlier.figures and (name := renamed.get(earlier.month or ONLY_MONTH)):
        earlier = replace(earlier, figures=replace(earlier.figures, month=name))
    month = earlier.month if earlier.figures else renamed.get(before.month or ONLY_MONTH, before.month)
    if month != after.month:
        return with_own_plan(replace(after, earlier=earlier))
    has_month_before = before.earlier is not None and before.earlier.month not in (None, after.month)
    if has_month_before or earlier.figures is None:
        return after
    return replace(after, earlier=replace(earlier, only_a_start=True))
