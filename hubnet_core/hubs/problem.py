"""The hub model as arrays, with the planner's rules checked.

Each terminal i is tied to one hub h(i), and a plan costs

    sum over i of spoke[i, h(i)]  +  sum over i, j of flow[i, j] * link[h(i), h(j)]

With transfer limits, the terminals tied to a hub k, itself included, may send at most room[k] between them.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubnet_core.errors import HubnetError, require
from hubnet_core.hubs.limits import NO_LIMITS, Limits
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.language import Message
from hubnet_core.network import Demand, Fleet, Floats, Ints, Network
from hubnet_core.system.compiled import Mask


class HubProblem(NamedTuple):
    flow: Floats
    """[origin, destination] in kg. Local freight never travels between hubs, so the diagonal is zero."""
    inflow: Floats
    """`flow` transposed, so that kernels read both directions along rows."""
    throughput: Floats
    """The kg that each terminal sends and receives."""
    spoke: Floats
    """[terminal, hub]: the cost of collection and distribution. The diagonal is a hub's fixed cost."""
    link: Floats
    """[hub, hub]: the cost per kg."""
    link_known: Mask
    """Whether the distance between two terminals is known."""
    must_open: Mask
    may_open: Mask
    min_hubs: int
    max_hubs: int
    ceiling: float
    """Above the cost of every plan over known distances. An unknown distance is priced at more than this."""
    limits: Limits = NO_LIMITS
    """A plan that breaks them is priced above the ceiling too."""


class Rates(NamedTuple):
    """The cost per kg and km of each leg of a load's way."""

    collection: float
    transfer: float
    distribution: float


def resolved(settings: HubSettings, fleet: Fleet) -> HubSettings:
    """The settings with the fleet's alpha and rate where none was given."""
    alpha = fleet.largest.rate / fleet.smallest.rate if settings.alpha is None else settings.alpha
    rate = fleet.smallest.rate if settings.rate is None else settings.rate
    return replace(settings, alpha=alpha, rate=rate)


def leg_rates(settings: HubSettings, fleet: Fleet) -> Rates:
    settings = resolved(settings, fleet)
    assert settings.rate is not None and settings.alpha is not None
    return Rates(*(settings.rate * factor for factor in (settings.chi, settings.alpha, settings.delta)))


def build_problem(network: Network, demand: Demand, settings: HubSettings) -> HubProblem:
    must_open, may_open = hub_rules(network, settings)
    flow = demand.matrix(len(network.ids))
    known = np.isfinite(network.km)
    km = np.where(known, network.km, 0.0)
    rates = leg_rates(settings, network.fleet)
    sent, received = flow.sum(axis=1)[:, None], flow.sum(axis=0)[:, None]
    with np.errstate(over="ignore", invalid="ignore"):
        spoke = np.ascontiguousarray(rates.collection * sent * km + rates.distribution * received * km.T)
        np.fill_diagonal(spoke, network.fixed_costs(settings.hub_cost))
        link = np.ascontiguousarray(rates.transfer * km)
        ceiling = 2 * float(spoke.max(axis=1).sum() + flow.sum() * link.max()) + 1
    require(ceiling < 1e100, Message("The costs are too large to add up. Check the weights and rates."))
    if not known.all():
        _require_ways(network, flow, known, may_open)
        spoke[(sent > 0) & ~known | (received > 0) & ~known.T] = 2 * ceiling
        link[~known] = 2 * ceiling / max(flow[flow > 0].min(initial=1.0), 1e-30)
    np.fill_diagonal(flow, 0.0)
    fewest = settings.hub_count or max(1, int(must_open.sum()))
    most = int(settings.hub_count or may_open.sum())
    limits = Limits.of(network, demand)
    if limits.bind:
        fewest = max(fewest, _hubs_needed(limits, limits.roomiest(must_open, may_open)[:most]))
    inflow, throughput, known = flow.T.copy(), (sent + received).ravel(), np.ascontiguousarray(known)
    rules = must_open, may_open, fewest, most
    return HubProblem(flow, inflow, throughput, spoke, link, known, *rules, ceiling, limits)


def _hubs_needed(limits: Limits, roomiest: Ints) -> int:
    """The fewest that have room for all the freight. Raises if as many as are allowed have not."""
    require(
        limits.shortfall(roomiest) <= 0,
        Message(
            "No choice of hubs keeps the transfer capacities: with the most hubs allowed ({count:,}), they "
            "fall short by at least {kg:,.0f} kg a day. Raise them, or allow more hubs.",
            count=len(roomiest),
            kg=np.ceil(limits.shortfall(roomiest)),
        ),
    )
    return min(limits.hubs_needed(roomiest), len(roomiest))


def marked(network: Network, ids: Iterable[str]) -> Mask:
    mask = np.zeros(len(network.ids), bool)
    mask[[network.index(terminal) for terminal in ids]] = True
    return mask


def hub_rules(network: Network, settings: HubSettings) -> tuple[Mask, Mask]:
    """Which terminals must be hubs, and which may be. Raises if the rules contradict each other."""
    must_open, may_open = marked(network, settings.open), ~marked(network, settings.closed)
    both = ", ".join(network.ids[terminal] for terminal in np.flatnonzero(must_open & ~may_open))
    require(not both, Message("These terminals are forced both open and closed: {ids}.", ids=both))
    require(may_open.any(), Message("Every terminal is forced closed. Allow at least one to be a hub."))
    if (count := settings.hub_count) is not None:
        forced, allowed = int(must_open.sum()), int(may_open.sum())
        require(
            forced <= count,
            Message(
                "The number of hubs is {count}, but {forced} terminals are forced open.",
                count=count,
                forced=forced,
            ),
        )
        require(
            count <= allowed,
            Message(
                "The number of hubs is {count}, but only {allowed} of the terminals may be hubs.",
                count=count,
                allowed=allowed,
            ),
        )
    return must_open, may_open


def _require_ways(network: Network, flow: Floats, known: Mask, may_open: Mask) -> None:
    """Name a load that no choice of hubs can carry over known distances."""
    if not ((flow > 0) & ~(known & may_open)).any():
        return
    legs = known.astype(np.float32)
    ways = legs[:, may_open] @ legs[may_open][:, may_open] @ legs[may_open]
    stranded = np.argwhere((flow > 0) & (ways == 0))
    if len(stranded):
        origin, destination = stranded[0]
        raise HubnetError(
            Message(
                "No known distances lead from {origin} to {destination} through terminals that may be hubs. "
                "Add distances or coordinates, or allow more hubs.",
                origin=network.ids[origin],
                destination=network.ids[destination],
            )
        )


def hubs_of(hub_of: Ints) -> Ints:
    return np.flatnonzero(hub_of == np.arange(len(hub_of)))


def nearest_allocation(problem: HubProblem, hubs: Ints) -> Ints:
    """Each terminal on the hub with its cheapest spoke."""
    hub_of = hubs[problem.spoke[:, hubs].argmin(axis=1)]
    hub_of[hubs] = hubs
    return hub_of


def preferred_hubs(problem: HubProblem, preference: Floats, count: int) -> Ints:
    """The forced hubs and then the most preferred allowed ones: `count`, or the nearest number allowed."""
    order = np.lexsort((-preference, ~problem.must_open, ~problem.may_open))
    return np.sort(order[: min(max(count, problem.min_hubs), problem.max_hubs)])


def first_allocation(problem: HubProblem) -> Ints:
    """A plan without any search: the busiest terminals, and a hub for each part that they cannot reach."""
    weight = problem.throughput
    chosen = problem.must_open.copy()
    reaches = problem.spoke < problem.ceiling
    unserved = reaches[:, chosen].sum(axis=1) == 0
    for hub in np.argsort(-weight, kind="stable"):
        if problem.may_open[hub] and reaches[unserved, hub].any() and (unserved[hub] or not chosen.any()):
            chosen[hub] = True
            unserved &= ~reaches[:, hub]
    preference = weight + chosen * (weight.max() + 1)
    return nearest_allocation(problem, preferred_hubs(problem, preference, int(chosen.sum())))
