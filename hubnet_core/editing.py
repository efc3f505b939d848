"""Keeping a scenario whole while the planner edits it and a job works on an earlier version."""

from dataclasses import replace
from typing import Any

from hubnet_core.loading import validate_plan
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.month_plans import turned_to, with_own_plan
from hubnet_core.network import Network
from hubnet_core.scenario import Scenario

_RESULTS = {"hub_plan": "hub_stamp", "comparison": "comparison_stamp"}


def merged(current: Scenario, before: Scenario, after: Scenario) -> Scenario:
    """`current` with what a job added between `before` and `after`.

    Each result keeps the stamp that it was computed under, so edits made meanwhile mark it out of date.
    A setting that the job changed is taken over unless the planner has changed it too.
    """
    if current.network.ids != before.network.ids:
        return current
    results: dict[str, Any] = {}
    for result, stamp in _RESULTS.items():
        if getattr(after, result) is not getattr(before, result):
            results |= {result: getattr(after, result), stamp: getattr(after, stamp)}
    settings = {
        name: getattr(after.settings, name)
        for name, value in vars(before.settings).items()
        if getattr(current.settings, name) == value
    }
    current = replace(current.keeping_plan(), **results).with_settings(**settings)
    if after.load_plan is None or after.load_plan is before.load_plan:
        return with_own_plan(current)
    turned = turned_to(current, after.settings.month) if after.month in current.network.months else current
    planned = turned.with_stamped_plan(after.load_plan, after.load_stamp, after.month)
    return turned_to(planned, current.settings.month)


def edited(before: Scenario, after: Scenario) -> Scenario:
    """`after`, made whole: fitted to its network, and with its own month's plan if the month was changed."""
    after = fitted_to_network(after, before.network)
    if after.load_plan is before.load_plan and before.month in after.network.months:
        return turned_to(after.with_settings(month=before.settings.month), after.settings.month)
    return after


def fitted_to_network(scenario: Scenario, previous: Network) -> Scenario:
    """Without the results and rules that were about other terminals, and with a month that exists."""
    network, settings = scenario.network, scenario.settings
    if settings.month not in network.months and list(network.months) != list(previous.months):
        scenario = scenario.with_settings(month=network.full_months[0])
    if network.ids == previous.ids:
        return scenario

    def known(ids: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(terminal for terminal in ids if terminal in network.positions)

    plans = tuple(each for each in scenario.month_plans if _is_within(each.plan, network))
    return replace(scenario, hub_plan=None, load_plan=None, comparison=None, month_plans=plans).with_settings(
        hubs=replace(settings.hubs, open=known(settings.hubs.open), closed=known(settings.hubs.closed)),
        loads=settings.loads.within(network.positions),
        picked_hubs=known(settings.picked_hubs),
    )


def _is_within(plan: LoadPlan, network: Network) -> bool:
    driven = {call for trip in plan.trips for call in trip.calls}
    driven |= {call for move in (plan.empties.moves if plan.empties else ()) for call in move.path}
    return driven | {*plan.hubs} <= network.positions.keys()


def with_cheaper_plan(before: Scenario, after: Scenario) -> Scenario:
    """`after`, unless it merely repeats a search that had already found a cheaper load plan."""
    old, new = before.load_plan, after.load_plan
    if old is None or new is None or old.week or not before.loads_current or _displaces(new, old):
        return after
    if old.is_given:  # It has no bound, since its lines may skip days and have prices of their own.
        return after.with_load_plan(old)
    bounds = [plan.lower_bound for plan in (old, new) if plan.lower_bound is not None]
    return after.with_load_plan(replace(old, lower_bound=max(bounds, default=None)))


def _displaces(new: LoadPlan, old: LoadPlan) -> bool:
    """Cost decides only between plans that break nothing, and that were judged alike."""
    if new.breaches or old.breaches:
        return not new.breaches
    is_judged_alike = (new.expected_cost is None) == (old.expected_cost is None)
    return not is_judged_alike or new.judged_cost <= old.judged_cost


def saving_by(scenario: Scenario, found: LoadPlan | None) -> float:
    """What a plan that a study found, for the same data, rules and hubs, saves on the load plan."""
    own = scenario.load_plan
    if found is None or own is None or not scenario.loads_current or found.hubs != own.hubs:
        return 0.0
    if found.breaches or own.week:  # A week's room to spare is no waste.
        return 0.0
    return max(own.judged_cost - found.judged_cost, 0.0)


def with_found_plan(scenario: Scenario, found: LoadPlan) -> Scenario:
    """That plan as the load plan. The old one's bound still holds."""
    own = scenario.load_plan
    if own is None or not saving_by(scenario, found):
        return scenario
    validate_plan(found, scenario.network, scenario.demand, scenario.settings.loads)
    bound = None if found.is_given else own.lower_bound and min(own.lower_bound, found.cost)
    return scenario.with_load_plan(replace(found, lower_bound=bound))


def with_recommended_hubs(scenario: Scenario) -> Scenario:
    """On the hubs that its comparison recommends, and with their plan."""
    comparison = scenario.comparison
    if comparison is None or not scenario.comparison_current:
        return scenario
    best = comparison.recommended
    if best is comparison.today:
        moved = scenario.with_settings(hub_source="today")
    else:
        moved = scenario.with_settings(hub_source="picked", picked_hubs=best.plan.hubs)
    return moved.with_load_plan(best.plan).with_comparison(comparison)


def with_unfinished(current: Scenario, before: Scenario, so_far: Scenario) -> Scenario:
    """As `merged`, for a job that may never end. Only a cheaper plan displaces a sound, up-to-date one."""
    old, new = before.load_plan, so_far.load_plan
    if before.loads_current and old and new and (old.breaches or new.breaches):
        return current if new.breaches else merged(current, before, so_far)
    if before.loads_current and old and old.week:
        return current
    if before.loads_current and not (so_far.judged_total or 0.0) < (before.judged_total or 0.0):
        return current
    return merged(current, before, so_far)
