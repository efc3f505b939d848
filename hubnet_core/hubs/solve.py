"""Choosing hubs by any method, and allocating terminals to given ones."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from hubnet_core.errors import HubnetError, require
from hubnet_core.hubs import proof
from hubnet_core.hubs.allocation import fitted, new_clusters, overload, relieve
from hubnet_core.hubs.annealing import MIN_MOVES, anneal
from hubnet_core.hubs.cuts import Separator, nearby_groups
from hubnet_core.hubs.incumbent import Incumbent
from hubnet_core.hubs.lagrange import Domain, LinearCost
from hubnet_core.hubs.limits import Limits, overloads
from hubnet_core.hubs.mip import solve_mip
from hubnet_core.hubs.plan import HubPlan, HubSettings
from hubnet_core.hubs.potentials import Potentials
from hubnet_core.hubs.pricing import priced_plan
from hubnet_core.hubs.problem import build_problem, hub_rules, marked, nearest_allocation
from hubnet_core.hubs.thesis import hub_probability, hubts, msts
from hubnet_core.hubs.validation import validate_plan
from hubnet_core.language import Message
from hubnet_core.network import ONLY_MONTH, Demand, Floats, Ints, Network, Terminal
from hubnet_core.search import Budget, Search

MAX_PROOF_SIZE = {"auto": 250_000, "exact": 1_000_000}
"""Terminals times candidates in the LP. Past the first, cuts are slow; past the second, memory is short."""
SEARCH_SHARE = {"auto": 0.8, "exact": 0.3}
"""Of the time, the most that the search may take before the proof starts."""
RESCUE = Budget(seconds=0.3, iterations=2000)
"""For a search that was cut short before it found any plan over known distances and within the limits."""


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
    hub_rules(network, settings)  # Contradictions need not wait for the compiler.
    with search.compiling():
        warm_up()
    started = search.elapsed
    best = Incumbent(build_problem(network, demand, settings))
    settings = settings if prove else replace(settings, method="auto")

    def as_plan() -> HubPlan:
        proved = best.proved  # first, since the search may be going on
        plan = priced_plan(network, demand, settings, best.hub_of)
        bound = plan.cost if proved else best.lower_bound
        plan = replace(plan, lower_bound=bound, solve_seconds=search.elapsed - started)
        validate_plan(plan, network, demand, settings)
        return plan

    search.offer(lambda: as_plan() if best.usable else None)
    if prove:
        _run_method(settings, best, search, network.km)
    else:
        anneal(best, search)
    if not best.usable and (not best.proved or overload(best.problem, best.hub_of)):
        anneal(best, Search(RESCUE))
    _require_room(network, demand, best.hub_of, best.proved)
    plan = as_plan()
    search.report(Message("Hubs chosen"), plan.cost, plan.lower_bound, done=1.0)
    return plan


def _require_room(network: Network, demand: Demand, hub_of: Ints, proved: bool = False) -> None:
    if excess := overloads(network, demand, hub_of):
        raise HubnetError(
            Message(
                "No hub plan keeps the transfer capacities. The nearest found is {kg:,.0f} kg a day over, "
                "at {hubs}. Raise them, or allow more hubs."
                if proved
                else "No hub plan was found that keeps the transfer capacities. The nearest is {kg:,.0f} kg "
                "a day over, at {hubs}. Raise them, allow more hubs, or search longer.",
                kg=np.ceil(sum(excess.values())),
                hubs=network.names(excess),
            )
        )


def _run_method(settings: HubSettings, best: Incumbent, search: Search, km: Floats) -> None:
    method = settings.method
    if method in ("auto", "exact"):
        anneal(best, search.part(SEARCH_SHARE[method]))
        proof.prove(best, search, MAX_PROOF_SIZE[method])
    elif method == "mip":
        solve_mip(best, search)
    elif method == "hubts":
        hubts(best, search)
    else:
        options = settings.hub_probability, settings.probability_floor
        msts(best, search, hub_probability(method, best.problem, km, *options))


def allocate(network: Network, demand: Demand, settings: HubSettings, hubs: Sequence[str]) -> HubPlan:
    """The best allocation found to exactly these hubs, whatever the settings' rules on hubs say.

    Raises if none is found within their transfer limits.
    """
    require(len(hubs), Message("Choose at least one hub."))
    settings = replace(settings, hub_count=None, open=(), closed=())
    problem = build_problem(network, demand, settings)
    hub_of = fitted(problem, nearest_allocation(problem, np.flatnonzero(marked(network, hubs))))
    _require_room(network, demand, hub_of)
    return priced_plan(network, demand, settings, hub_of)


@cache
def warm_up() -> None:
    """Compile every kernel, or load it from the cache."""
    demand = Demand.from_rows([0], [1], [1.0])
    terminals, sources = (Terminal("A"), Terminal("B")), np.zeros((2, 2), np.uint8)
    network = Network(terminals, 1 - np.eye(2), sources, {ONLY_MONTH: demand})
    problem = build_problem(network, demand, HubSettings())
    search = Search(Budget(iterations=3 * MIN_MOVES))  # Enough rounds to reach a restart.
    anneal(Incumbent(problem), search)
    list(Separator(problem, nearby_groups(problem), np.arange(2), search).cuts(np.eye(2)))
    Potentials(problem, np.arange(2), search).estimate(np.eye(2))
    for each in (problem, problem._replace(limits=Limits(np.ones(2), np.ones(2)))):
        LinearCost(each.spoke, Domain.of(each)).bound(np.zeros(2))
    relieve(problem, new_clusters(problem, np.arange(2)))
    msts(Incumbent(problem), Search(Budget(iterations=1)), np.ones(2))
