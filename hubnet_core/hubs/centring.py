"""Kernels that move each hub to the best site in its cluster, and then redraw the boundaries."""

from typing import NamedTuple

import numpy as np

from hubnet_core.hubs.allocation import (
    ROUNDING,
    Clusters,
    adopt,
    copy_allocation,
    is_limited,
    reallocate_unsettled,
)
from hubnet_core.hubs.problem import HubProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import kernel_helper, kernel_in_place, kernel_inlined

MAX_PASSES = 10


class Sites(NamedTuple):
    """Room to price the sites of one cluster at a time."""

    members: Ints
    cost: Floats
    """Of the cluster, with each member as its hub."""
    hub_of: Ints
    """The allocation after the move."""


def new_sites(size: int) -> Sites:
    return Sites(np.zeros(size, np.int64), np.zeros(size), np.zeros(size, np.int64))


@kernel_in_place
def centre_hubs(problem: HubProblem, clusters: Clusters, sites: Sites) -> None:
    """In the clusters that have changed, move hubs and terminals in turn, for as long as that saves."""
    for _ in range(MAX_PASSES):
        moved = False
        # `adopt` reorders the list of hubs, so this loop cannot run over it.
        for hub in range(len(clusters.hub_of)):
            if clusters.hub_of[hub] == hub and clusters.unsettled[hub] and not problem.must_open[hub]:
                moved |= _centre(problem, clusters, sites, hub)
        if not moved:
            break
        reallocate_unsettled(problem, clusters)


@kernel_helper
def _centre(problem: HubProblem, clusters: Clusters, sites: Sites, hub: int) -> bool:
    """Hand a whole cluster to the member that serves it most cheaply, and say whether that is a change."""
    count = present = 0
    for terminal, its_hub in enumerate(clusters.hub_of):
        if its_hub == hub:
            present = count if terminal == hub else present
            sites.members[count] = terminal
            count += 1
    members = sites.members[:count]
    _price_sites(problem, clusters, hub, members, sites.cost)
    best, least = hub, (1 - ROUNDING) * sites.cost[present]
    for place, site in enumerate(members):
        if problem.may_open[site] and sites.cost[place] < least and _holds(problem, clusters, site, hub):
            best, least = site, sites.cost[place]
    if best == hub:
        return False
    copy_allocation(clusters.hub_of, sites.hub_of)
    for terminal in members:
        sites.hub_of[terminal] = best
    adopt(problem, clusters, sites.hub_of)
    return True


@kernel_inlined
def _holds(problem: HubProblem, clusters: Clusters, site: int, hub: int) -> bool:
    """Whether a site has room for a hub's cluster."""
    room = problem.limits.room
    return not is_limited(problem) or room[site] >= room[hub] - clusters.free[hub]


@kernel_helper
def _price_sites(problem: HubProblem, clusters: Clusters, hub: int, members: Ints, cost: Floats) -> None:
    for place in range(len(members)):
        cost[place] = 0.0
    for terminal in members:
        for place, site in enumerate(members):
            cost[place] += problem.spoke[terminal, site]
    for other in clusters.hubs[: clusters.hub_count[0]]:
        if other != hub:
            sent = received = 0.0
            for terminal in members:
                sent += clusters.sent[other, terminal]
                received += clusters.received[other, terminal]
            for place, site in enumerate(members):
                cost[place] += sent * problem.link[site, other] + received * problem.link[other, site]
