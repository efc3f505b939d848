"""Plans whose lines were given. They may break rules, and must then say so."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.checking import validation
from hubnet_core.loading.checking.evaluation import evaluate
from hubnet_core.loading.plan import Line, LoadPlan, LoadSettings
from hubnet_core.network import Demand, Network


def as_given(
    trips: Sequence[Line],
    network: Network,
    demand: Demand,
    settings: LoadSettings,
    hubs: Collection[str],
    method: str,
) -> LoadPlan:
    """With its breaches, and without the routes of the loads that have no way. None of those is aboard."""
    found = evaluate(trips, network, demand, replace(settings, variation=0.0), hubs)
    plan = replace(found.plan, method=method, breaches=found.breaches)
    carried = [position for position, route in enumerate(plan.routes) if len(route.path) > 1]
    if len(carried) == len(plan.routes):
        return plan
    place = {old: new for new, old in enumerate(carried)}
    renumbered = tuple(replace(trip, routes=tuple(place[at] for at in trip.routes)) for trip in plan.trips)
    return replace(plan, routes=tuple(plan.routes[at] for at in carried), trips=renumbered)


def validate_plan(plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings) -> None:
    """Raise HubnetError at the first rule that the plan breaks, or the first figure that it gets wrong.

    One that `is_given` must break just what it lists.
    """
    if not plan.is_given:
        validation.validate_plan(plan, network, demand, settings)
        return
    again = as_given(plan.lines, network, demand, settings, plan.hubs, plan.method)
    fault = Message("Its figures or its breaches are not those of its lines.")
    require(again == replace(plan, week=None), Message("This load plan is not valid. {fault}", fault=fault))
    validation.validate_prices(plan, network, settings)
