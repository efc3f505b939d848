"""Today's lines as a start for a search, and as the plan that it must beat."""

from contextlib import suppress
from dataclasses import replace

from hubnet_core.errors import HubnetError
from hubnet_core.loading.checking.evaluation import evaluate
from hubnet_core.loading.checking.validation import validate_plan
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.sheets import price_today


def todays_plan(problem: LoadProblem) -> LoadPlan | None:
    """Today's lines, daily. None if there are none, or one has no price."""
    with suppress(HubnetError):
        if problem.network.lines:
            return price_today(problem.network, problem.demand, problem.settings, is_daily=True)
    return None


def or_todays(problem: LoadProblem, plan: LoadPlan) -> LoadPlan:
    """Today's lines instead, if they keep the rules and cost less. They are for the mean day."""
    if problem.settings.variation or not {*problem.hubs} >= {*problem.network.todays_hubs}:
        return plan
    today = todays_plan(problem)
    if today is None or today.breaches or today.judged_cost >= plan.judged_cost - 1e-6:
        return plan
    with suppress(HubnetError):
        found = evaluate(today.lines, problem.network, problem.demand, problem.settings, problem.hubs).plan
        validate_plan(found, problem.network, problem.demand, problem.settings)
        return in_place_of(plan, found)
    return plan


def in_place_of(plan: LoadPlan, other: LoadPlan) -> LoadPlan:
    """The other, if it is cheaper, as the result of the first one's search."""
    if other.judged_cost >= plan.judged_cost - 1e-6:
        return plan
    bound = plan.lower_bound if plan.lower_bound and plan.lower_bound <= other.cost else None
    history = (
        *(point for point in plan.history if point[1] > other.judged_cost),
        (plan.solve_seconds, other.judged_cost),
    )
    own = {name: getattr(plan, name) for name in ("method", "solve_seconds", "tabu_cost")}
    return replace(other, lower_bound=bound, history=history, **own)
