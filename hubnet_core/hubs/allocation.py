"""Kernels that price and improve the allocation of terminals to a given set of hubs.

Under transfer limits, no move overloads a hub. An allocation may start overloaded: `relieve` mends that.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.hubs.limits import packed
from hubnet_core.hubs.problem import HubProblem, hubs_of, preferred_hubs
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Mask, kernel_helper, kernel_in_place, kernel_inlined

NONE = -1
"""No terminal or hub."""
TABU_TENURE = 5
TABU_ITERATIONS = 10
TABU_WORK = 3_000_000
"""Terminals times hubs times iterations. Huge cases get fewer iterations, so that a stop is prompt."""
MAX_SWEEPS = 20
FEW_HUBS = 12
"""With more hubs than this, a terminal is only tried on those within REACH."""
REACH = 4.0
"""Times the cost of the terminal's present spoke."""
ROUNDING = 1e-12
"""A saving below this share of a cost is noise."""


class Clusters(NamedTuple):
    """An allocation, with each terminal's flow to and from each hub's cluster.

    These flows price one reallocation in time proportional to the number of hubs, not of terminals.
    """

    hub_of: Ints
    hubs: Ints
    """The first `hub_count[0]` entries are the hubs."""
    hub_count: Ints
    sent: Floats
    """[hub, terminal]: kg from the terminal to the hub's cluster."""
    received: Floats
    """[hub, terminal]: kg from the hub's cluster to the terminal."""
    unsettled: Mask
    """The hubs whose clusters have changed, and are to be examined."""
    tabu_until: Ints
    """The iteration from which `reallocation_tabu` may move each terminal again."""
    tabu_best: Ints
    """The best allocation that it has met."""
    free: Floats
    """Under transfer limits, the kg that each hub can still take. Negative if it is overloaded."""


def new_clusters(problem: HubProblem, hub_of: Ints) -> Clusters:
    size = len(hub_of)
    clusters = Clusters(
        hub_of=np.full(size, NONE, np.int64),
        hubs=np.zeros(size, np.int64),
        hub_count=np.zeros(1, np.int64),
        sent=np.zeros((size, size)),
        received=np.zeros((size, size)),
        unsettled=np.zeros(size, bool),
        tabu_until=np.zeros(size, np.int64),
        tabu_best=np.zeros(size, np.int64),
        free=np.zeros(size),
    )
    adopt(problem, clusters, hub_of)
    return clusters


def improved(problem: HubProblem, hub_of: Ints) -> Ints:
    """The best allocation found to the same hubs."""
    clusters = new_clusters(problem, hub_of)
    descend(problem, clusters)
    reallocation_tabu(problem, clusters)
    return clusters.hub_of


def fitted(problem: HubProblem, hub_of: Ints) -> Ints:
    """As `improved`. If that leaves a hub overloaded, it starts again from any allocation that fits."""
    hub_of = improved(problem, hub_of)
    if overload(problem, hub_of) and (start := packed(problem.limits, hubs_of(hub_of))) is not None:
        return improved(problem, start)
    return hub_of


def rounded(problem: HubProblem, shares: Floats) -> Ints:
    """A plan near a fractional allocation."""
    hubs = preferred_hubs(problem, shares.diagonal(), round(shares.trace()))
    hub_of = hubs[np.lexsort((problem.spoke[:, hubs], -shares[:, hubs].round(6)), axis=1)[:, 0]]
    hub_of[hubs] = hubs
    return improved(problem, hub_of)


@kernel_inlined
def is_limited(problem: HubProblem) -> bool:
    return len(problem.limits.room) > 0


@kernel_inlined
def _fine(problem: HubProblem, overload_kg: float) -> float:
    """It puts an overloaded plan above all others, and ranks such plans by their overload."""
    if overload_kg == 0:
        return 0.0
    return 2 * problem.ceiling * (1 + overload_kg * len(problem.throughput) / problem.throughput.sum())


@kernel_in_place
def overload(problem: HubProblem, hub_of: Ints) -> float:
    """The kg by which hubs are over their limits, in all."""
    total = 0.0
    for hub, free in enumerate(problem.limits.room):
        if hub_of[hub] == hub:
            for terminal, its_hub in enumerate(hub_of):
                free -= problem.limits.sends[terminal] if its_hub == hub else 0.0
            total += max(-free, 0.0)
    return total


@kernel_in_place
def allocation_cost(problem: HubProblem, hub_of: Ints) -> float:
    """The cost from scratch, free of the rounding that clusters gather as terminals move."""
    cost = _fine(problem, overload(problem, hub_of))
    for origin, hub in enumerate(hub_of):
        transfer = 0.0
        for destination, other in enumerate(hub_of):
            transfer += problem.flow[origin, destination] * problem.link[hub, other]
        cost += problem.spoke[origin, hub] + transfer
    return cost


@kernel_in_place
def clusters_cost(problem: HubProblem, clusters: Clusters) -> float:
    overload_kg = 0.0
    for hub in clusters.hubs[: clusters.hub_count[0]]:
        overload_kg += max(-clusters.free[hub], 0.0)
    cost = _fine(problem, overload_kg)
    for terminal, hub in enumerate(clusters.hub_of):
        cost += problem.spoke[terminal, hub]
    for other in clusters.hubs[: clusters.hub_count[0]]:
        for terminal, hub in enumerate(clusters.hub_of):
            cost += clusters.sent[other, terminal] * problem.link[hub, other]
    return cost


@kernel_in_place
def copy_allocation(source: Ints, target: Ints) -> None:
    for terminal, hub in enumerate(source):
        target[terminal] = hub


@kernel_in_place
def _add_flows(problem: HubProblem, clusters: Clusters, terminal: int, hub: int, sign: float) -> None:
    sent, inflow = clusters.sent[hub], problem.inflow[terminal]
    for other in range(len(sent)):
        sent[other] += sign * inflow[other]
    received, flow = clusters.received[hub], problem.flow[terminal]
    for other in range(len(received)):
        received[other] += sign * flow[other]
    clusters.unsettled[hub] = True
    if is_limited(problem):
        clusters.free[hub] -= sign * problem.limits.sends[terminal]


@kernel_in_place
def _reallocate(problem: HubProblem, clusters: Clusters, terminal: int, hub: int) -> None:
    if clusters.hub_of[terminal] != NONE:
        _add_flows(problem, clusters, terminal, clusters.hub_of[terminal], -1.0)
    _add_flows(problem, clusters, terminal, hub, 1.0)
    clusters.hub_of[terminal] = hub


@kernel_in_place
def adopt(problem: HubProblem, clusters: Clusters, hub_of: Ints) -> None:
    """Change to another allocation, with any hubs, by moving only the terminals that differ."""
    count = 0
    for terminal, hub in enumerate(hub_of):
        if clusters.hub_of[terminal] != hub:
            _reallocate(problem, clusters, terminal, hub)
        if terminal == hub:
            clusters.hubs[count] = hub
            count += 1
    clusters.hub_count[0] = count
    for hub, room in enumerate(problem.limits.room):
        clusters.free[hub] = room
    for terminal, kg in enumerate(problem.limits.sends):
        clusters.free[hub_of[terminal]] -= kg


@kernel_inlined
def _cost_on(problem: HubProblem, clusters: Clusters, terminal: int, hub: int) -> float:
    """What a terminal's freight costs through `hub`, while the others stay where they are."""
    cost = problem.spoke[terminal, hub]
    for other in clusters.hubs[: clusters.hub_count[0]]:
        cost += clusters.sent[other, terminal] * problem.link[hub, other]
        cost += clusters.received[other, terminal] * problem.link[other, hub]
    return cost


@kernel_inlined
def best_reallocation(problem: HubProblem, clusters: Clusters, terminal: int) -> tuple[int, float]:
    """The best other hub with room for a terminal and the change in cost, or NONE and infinity."""
    kg = problem.limits.sends[terminal] if is_limited(problem) else 0.0
    return _best_other_hub(problem, clusters, terminal, kg)


@kernel_inlined
def _best_other_hub(problem: HubProblem, clusters: Clusters, terminal: int, kg: float) -> tuple[int, float]:
    """Among those with at least `kg` free."""
    present = clusters.hub_of[terminal]
    best, least = NONE, np.inf
    if present == terminal:
        return best, least
    reach = REACH * problem.spoke[terminal, present] if clusters.hub_count[0] > FEW_HUBS else np.inf
    for hub in clusters.hubs[: clusters.hub_count[0]]:
        if hub != present and problem.spoke[terminal, hub] <= reach and clusters.free[hub] >= kg:
            cost = _cost_on(problem, clusters, terminal, hub)
            if cost < least:
                best, least = hub, cost
    return best, least - (1 - ROUNDING) * _cost_on(problem, clusters, terminal, present)


@kernel_in_place
def reallocate_unsettled(problem: HubProblem, clusters: Clusters) -> None:
    """Reallocate terminals of the clusters that have changed, for as long as that saves."""
    relieve(problem, clusters)
    for _ in range(MAX_SWEEPS):
        moved = False
        for terminal, present in enumerate(clusters.hub_of):
            # Room that one cluster gains is of use to any other.
            if clusters.unsettled[present] or is_limited(problem):
                hub, change = best_reallocation(problem, clusters, terminal)
                if change < 0:
                    _reallocate(problem, clusters, terminal, hub)
                    moved = True
        if not moved:
            break


@kernel_in_place
def relieve(problem: HubProblem, clusters: Clusters) -> None:
    """Move terminals off overloaded hubs, for as long as that lessens the overload."""
    for _ in range(len(problem.limits.room)):
        moved = False
        for hub in clusters.hubs[: clusters.hub_count[0]]:
            if clusters.free[hub] < 0:
                moved |= _shed(problem, clusters, hub, hub)
        if not moved:
            break


@kernel_helper
def force(problem: HubProblem, clusters: Clusters, terminal: int, hub: int) -> None:
    """Move a terminal to a hub at any cost, and as many others out of its way as it takes."""
    _reallocate(problem, clusters, terminal, hub)
    while clusters.free[hub] < 0 and _shed(problem, clusters, hub, terminal):
        pass


@kernel_helper
def _shed(problem: HubProblem, clusters: Clusters, hub: int, staying: int) -> bool:
    """Make the move from this hub that costs least for each kg of overload that it ends, if there is one."""
    chosen, chosen_hub, least = NONE, NONE, np.inf
    few = clusters.hub_count[0] <= FEW_HUBS  # With more, only the spokes are priced.
    for terminal, present in enumerate(clusters.hub_of):
        if present != hub or terminal in (hub, staying):
            continue
        kg = problem.limits.sends[terminal]
        now = _cost_on(problem, clusters, terminal, hub) if few else problem.spoke[terminal, hub]
        for other in clusters.hubs[: clusters.hub_count[0]]:
            relief = min(kg, -clusters.free[hub]) - max(kg - max(clusters.free[other], 0.0), 0.0)
            if relief > ROUNDING * kg:
                cost = _cost_on(problem, clusters, terminal, other) if few else problem.spoke[terminal, other]
                if (cost - now) / relief < least:
                    chosen, chosen_hub, least = terminal, other, (cost - now) / relief
    if chosen != NONE:
        _reallocate(problem, clusters, chosen, chosen_hub)
    return chosen != NONE


@kernel_in_place
def exchange(problem: HubProblem, clusters: Clusters) -> None:
    """Move terminals to hubs that are too full for them, where another can make way and the two save."""
    for _ in range(MAX_SWEEPS if is_limited(problem) else 0):
        moved = False
        for terminal in range(len(clusters.hub_of)):
            hub, change = _best_other_hub(problem, clusters, terminal, 0.0)
            if change < 0:
                moved |= _push_in(problem, clusters, terminal, hub, change)
        if not moved:
            break


@kernel_helper
def _push_in(problem: HubProblem, clusters: Clusters, terminal: int, hub: int, change: float) -> bool:
    """Move a terminal, and another out of its way if need be, unless that undoes the `change` in cost."""
    before = clusters.hub_of[terminal]
    _reallocate(problem, clusters, terminal, hub)
    if clusters.free[hub] >= 0:
        return True
    chosen, chosen_hub, least = terminal, before, -change
    for other, present in enumerate(clusters.hub_of):
        if present == hub and other != terminal and problem.limits.sends[other] >= -clusters.free[hub]:
            target, extra = best_reallocation(problem, clusters, other)
            if extra < least:
                chosen, chosen_hub, least = other, target, extra
    _reallocate(problem, clusters, chosen, chosen_hub)
    return chosen != terminal


@kernel_in_place
def descend(problem: HubProblem, clusters: Clusters) -> None:
    """Reallocate while that saves. Every cluster then counts as settled."""
    reallocate_unsettled(problem, clusters)
    exchange(problem, clusters)
    clusters.unsettled[:] = False


@kernel_in_place
def reallocation_tabu(problem: HubProblem, clusters: Clusters) -> float:
    """The thesis's TabuAlloc. Leaves the clusters at the best allocation met, and returns its cost."""
    cost = best_cost = clusters_cost(problem, clusters)
    copy_allocation(clusters.hub_of, clusters.tabu_best)
    clusters.tabu_until[:] = 0
    affordable = TABU_WORK // (len(clusters.hub_of) * clusters.hub_count[0])
    for iteration in range(min(TABU_ITERATIONS, affordable)):
        chosen, chosen_hub, least = NONE, NONE, np.inf
        for terminal in range(len(clusters.hub_of)):
            hub, change = best_reallocation(problem, clusters, terminal)
            if change < least and (clusters.tabu_until[terminal] <= iteration or cost + change < best_cost):
                chosen, chosen_hub, least = terminal, hub, change
        if chosen == NONE:
            break
        _reallocate(problem, clusters, chosen, chosen_hub)
        clusters.tabu_until[chosen] = iteration + 1 + TABU_TENURE
        cost += least
        if cost < best_cost:
            best_cost = cost
            copy_allocation(clusters.hub_of, clusters.tabu_best)
    adopt(problem, clusters, clusters.tabu_best)
    return clusters_cost(problem, clusters)
