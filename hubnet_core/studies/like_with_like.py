"""Comparing the costs of plans whose rules count different things."""

from dataclasses import replace

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.scenario import Scenario
from hubnet_core.studies.empties import empties_of
from hubnet_core.studies.real_days import assumed_variation, replay_days
from hubnet_core.studies.running.runs import carried_over, improving


def like_with_like(one: Scenario, other: Scenario) -> tuple[float, float]:
    """Their totals. If either counts the empty returns, or plans for varying days, both do.

    The charge for lateness is in them only if it is at the same price in both.
    """
    return _total(one, other), _total(other, one)


def _total(scenario: Scenario, beside: Scenario) -> float:
    plan, own, other = scenario.load_plan, scenario.settings.loads, beside.settings.loads
    if plan is None:
        return 0.0
    loaded = plan.judged_cost - plan.returns_cost
    if own.late_cost != other.late_cost:
        loaded -= plan.late_charge
    if (_is_for_one_day(own) and other.variation) or (own.variation and _is_for_one_day(other)):
        # Such a plan has no expected cost, so both are replayed on days that vary alike.
        variation = assumed_variation(scenario if own.variation else beside)
        loaded = replay_days(scenario, plan, variation=variation).mean_cost - plan.returns_cost
    elif other.variation and not own.variation:
        varying = replace(improving(own), returns="apart", variation=other.variation, limits=False)
        loaded = carried_over(scenario.with_settings(loads=varying), plan).judged_cost
    returns = empties_of(scenario, plan).cost if "counted" in (own.returns, other.returns) else 0.0
    return loaded + returns + (scenario.fixed_cost or 0.0)


def _is_for_one_day(rules: LoadSettings) -> bool:
    return bool(rules.stops or rules.clock or rules.late_cost is not None)
