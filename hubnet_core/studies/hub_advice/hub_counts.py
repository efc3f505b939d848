"""The cheapest hub set found of each size."""

from typing import NamedTuple

from hubnet_core.loading import NoPath
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import HubComparison
from hubnet_core.studies.breaches import keeps_limits
from hubnet_core.studies.hub_advice.busy_hubs import with_busy
from hubnet_core.studies.hub_advice.hub_moves import HubSet
from hubnet_core.studies.hub_advice.hub_search import HubSearch
from hubnet_core.studies.running.runs import carried_over


class _Point(NamedTuple):
    hubs: HubSet
    cost: float
    plan: LoadPlan
    """For the first month of the search."""


def cost_by_count(found: HubSearch, comparison: HubComparison) -> tuple[tuple[tuple[str, ...], float], ...]:
    """No size costs more than a smaller set's plan does with more hubs beside it."""
    best: dict[int, _Point] = {}
    points = _priced(found, comparison)
    for size in sorted({len(each.hubs) for each in points}):
        own = [each for each in points if len(each.hubs) == size]
        padded = (_padded(found, each, size) for each in best.values())
        best[size] = min([*own, *filter(None, padded)], key=lambda each: each.cost)
    network = found.scenario.network
    return tuple((tuple(sorted(each.hubs, key=network.index)), each.cost) for each in best.values())


def _priced(found: HubSearch, comparison: HubComparison) -> list[_Point]:
    """The short searches' costs are scaled to agree with the full one on the recommended set."""
    tried = [
        _Point(with_busy(found.scenario, each, plans.values()), found.total(each), plans[found.panel[0]])
        for each in found.allowed()
        for plans in [found.plans[each]]
    ]
    best = comparison.recommended
    short = min((each.cost for each in tried if each.hubs == set(best.plan.hubs)), default=0.0)
    scale = best.mean_cost / short if short else 1.0
    options = {
        frozenset(each.plan.hubs): _Point(frozenset(each.plan.hubs), each.mean_cost, each.plan)
        for each in comparison.options
        if each.keeps_rules
    }
    others = (each._replace(cost=scale * each.cost) for each in tried if each.hubs not in options)
    return [*options.values(), *others]


def _padded(found: HubSearch, point: _Point, size: int) -> _Point | None:
    """With the cheapest hubs that are left. They stand idle, unless they may speed up a late load."""
    scenario = found.scenario
    free = [
        each for each in scenario.network.ids if each not in {*point.hubs, *scenario.settings.hubs.closed}
    ]
    added = frozenset(
        sorted(free, key=lambda each: found.fixed_cost(frozenset([each])))[: size - len(point.hubs)]
    )
    hubs, plan = point.hubs | added, point.plan
    if not keeps_limits(plan, scenario):
        try:
            plan = carried_over(found.case(hubs, found.panel[0]), plan)
        except NoPath:
            return None
    cost = point.cost + found.fixed_cost(added) + plan.judged_cost - point.plan.judged_cost
    return _Point(hubs, cost, plan) if len(hubs) == size else None
