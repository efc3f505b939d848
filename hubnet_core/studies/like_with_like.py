"""Comparing the costs of plans whose rules count different things."""

from dataclasses import replace

from hubnet_core.scenario import Scenario
from hubnet_core.studies.empties import empties_of
from hubnet_core.studies.real_days import assumed_variation, replay_days
from hubnet_core.studies.running.runs import carried_over, improving


def like_with_like(one: Scenario, other: Scenario) -> tuple[float, float]:
    """Their totals. If either counts the empty returns, or plans for varying days, both do."""
    return _total(one, other), _total(other, one)


def _total(scenario: Scenario, beside: Scenario) -> float:
    plan, own, other = scenario.load_plan, scenario.settings.loads, beside.settings.loads
    if plan is None:
        return 0.0
    loaded = plan.judged_cost - plan.returns_cost
    if (own.stops and other.variation) or (own.variation and other.stops):
        # A plan with stops has no expected cost, so both are replayed on days that vary alike.
        variation = assumed_variation(scenario if own.variation else beside)
        loaded = replay_days(scenario, plan, variation=variation).mean_cost - plan.returns_cost
    elif other.variation and not own.variation:
        varying = replace(improving(own), returns="apart", variation=other.variation)
        loaded = carried_over(scenario.with_settings(loads=varying), plan).judged_cost
    returns = empties_of(scenario, plan).cost if "counted" in (own.returns, other.returns) else 0.0
    return loaded + returns + (scenario.fixed_cost or 0.0)
