"""How the cost moves with the number of hubs, and when a chosen hub closes."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from hubnet_core.hubs.allocation import (
    FEW_HUBS,
    Clusters,
    adopt,
    allocation_cost,
    descend,
    new_clusters,
    reallocation_tabu,
)
from hubnet_core.hubs.annealing import anneal
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.plan import HubPlan, HubSettings
from hubnet_core.hubs.pricing import priced_plan
from hubnet_core.hubs.problem import HubProblem, build_problem, hubs_of, nearest_allocation
from hubnet_core.hubs.solve import warm_up
from hubnet_core.language import Message
from hubnet_core.network import Demand, Ints, Network
from hubnet_core.search import Search

COUNTS_BELOW, COUNTS_ABOVE = 12, 5
"""How far the default counts go on each side of the cheapest."""


def cost_by_hub_count(
    network: Network,
    demand: Demand,
    settings: HubSettings,
    search: Search | None = None,
    counts: Iterable[int] | None = None,
) -> tuple[HubPlan, ...]:
    """The best plan found for each number of hubs, fewest first, without proof.

    By default the counts lie around the cheapest one, and around `settings.hub_count`. Counts that the
    rules, the limits or the known distances exclude are left out, as are those not reached before a stop.
    """
    search = search or Search()
    with search.compiling():
        warm_up()
    asked, settings = settings.hub_count, replace(settings, method="auto", hub_count=None)
    problem = build_problem(network, demand, settings)
    cheapest = Incumbent(problem)
    anneal(cheapest, search.part(0.2, quiet=True))
    centre = len(hubs_of(cheapest.hub_of))
    if counts is None:
        counts = [*_around(centre), *_around(asked or centre)]
    possible = {int(count) for count in counts if problem.min_hubs <= count <= problem.max_hubs}
    found = {centre: cheapest} if centre in possible else {}
    pending = sorted(possible - {centre}, key=lambda count: (abs(count - centre), count))
    for done, count in enumerate(pending):
        if search.over and found:
            break
        search.report(Message("Pricing each number of hubs"), done=done / len(pending))
        found[count] = Incumbent(problem._replace(min_hubs=count, max_hubs=count))
        anneal(found[count], search.part(1 / (len(pending) - done), quiet=True))
    usable = [best for _, best in sorted(found.items()) if best.usable]
    return tuple(priced_plan(network, demand, settings, best.hub_of) for best in usable)


def _around(count: int) -> range:
    return range(count - COUNTS_BELOW, count + COUNTS_ABOVE + 1)


def closing_costs(
    network: Network, demand: Demand, settings: HubSettings, plan: HubPlan
) -> dict[str, float | None]:
    """The extra cost per day of closing each hub, with its terminals moved to the other hubs.

    None for the only hub, one forced open, or one whose terminals have no known distance to another or
    find no room there.
    """
    problem = build_problem(network, demand, replace(settings, hub_count=None))
    hub_of = np.array([network.index(hub) for _, hub in plan.allocation], np.int64)
    clusters, cost = new_clusters(problem, hub_of), allocation_cost(problem, hub_of)
    without = {hub: _cost_without(problem, clusters, hub_of, network.index(hub)) for hub in plan.hubs}
    return {hub: other - cost if other < problem.ceiling else None for hub, other in without.items()}


def _cost_without(problem: HubProblem, clusters: Clusters, hub_of: Ints, closing: int) -> float:
    others = np.setdiff1d(hubs_of(hub_of), [closing])
    if problem.must_open[closing] or not len(others):
        return np.inf
    adopt(problem, clusters, np.where(hub_of == closing, nearest_allocation(problem, others), hub_of))
    descend(problem, clusters)
    if len(others) <= FEW_HUBS:
        reallocation_tabu(problem, clusters)
    return allocation_cost(problem, clusters.hub_of)
