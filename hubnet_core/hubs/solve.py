"""Choosing hubs by any method, and allocating terminals to given ones."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from hubnet_core.errors import require
from hubnet_core.hubs.allocation import improved
from hubnet_core.hubs.annealing import anneal
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.plan import HubPlan, HubSettings
from hubnet_core.hubs.pricing import priced_plan, validate_plan
from hubnet_core.hubs.problem import build_problem, marked, nearest_allocation
from hubnet_core.language import Message
from hubnet_core.network import ONLY_MONTH, Demand, Network, Terminal
from hubnet_core.search import Budget, Search


def solve_hubs(
    network: Network,
    demand: Demand,
    settings: HubSettings = HubSettings(),  # noqa: B008 (frozen)
    search: Search | None = None,
    *,
    prove: bool = True,
) -> HubPlan:
    """The best plan that `settings.method` finds. With `prove=False`, only the quick search of `auto`."""
    search = search or Search()
    with search.compiling():
        warm_up()
    started = search.elapsed
    best = Incumbent(build_problem(network, demand, settings))
    anneal(best, search)
    plan = replace(
        priced_plan(network, demand, settings, best.hub_of), solve_seconds=search.elapsed - started
    )
    validate_plan(plan, network, demand, settings)
    return plan


def allocate(network: Network, demand: Demand, settings: HubSettings, hubs: Sequence[str]) -> HubPlan:
    """The best allocation found to exactly these hubs, whatever the settings' rules on hubs say."""
    require(len(hubs), Message("Choose at least one hub."))
    settings = replace(settings, hub_count=None, open=(), closed=())
    problem = build_problem(network, demand, settings)
    hub_of = improved(problem, nearest_allocation(problem, np.flatnonzero(marked(network, hubs))))
    return priced_plan(network, demand, settings, hub_of)


@cache
def warm_up() -> None:
    """Compile every kernel, or load it from the cache."""
    demand = Demand.from_rows([0], [1], [1.0])
    network = Network(
        (Terminal("A"), Terminal("B")), 1 - np.eye(2), np.zeros((2, 2), np.uint8), {ONLY_MONTH: demand}
    )
    best = Incumbent(build_problem(network, demand, HubSettings()))
    anneal(best, Search(Budget(iterations=1)))
