"""Pricing and checking a plan from the planner's own data, apart from the solvers' arrays."""

import math

import numpy as np

from hubnet_core.errors import HubnetError, require
from hubnet_core.hubs.plan import HubPlan, HubSettings
from hubnet_core.hubs.problem import hub_rules, hubs_of, leg_rates
from hubnet_core.language import Message
from hubnet_core.network import Demand, Ints, Network


def cost_parts(network: Network, demand: Demand, settings: HubSettings, hub_of: Ints) -> list[float]:
    """Collection, transfer, distribution and fixed cost. Raises if freight crosses an unknown distance."""
    carried = demand.weight_kg > 0
    origin, destination = demand.origin[carried], demand.destination[carried]
    stops = (origin, hub_of[origin], hub_of[destination], destination)
    parts = []
    for rate, start, end in zip(leg_rates(settings, network.fleet), stops, stops[1:], strict=False):
        km = network.km[start, end]
        for load in np.flatnonzero(np.isinf(km))[:1]:
            raise HubnetError(
                Message(
                    "No hub plan was found that uses only known distances: one is missing from {start} to "
                    "{end}. Add distances or coordinates, or allow more hubs.",
                    start=network.ids[start[load]],
                    end=network.ids[end[load]],
                ),
            )
        parts.append(rate * float((demand.weight_kg[carried] * km).sum()))
    return [*parts, float(network.fixed_costs(settings.hub_cost)[hubs_of(hub_of)].sum())]


def priced_plan(network: Network, demand: Demand, settings: HubSettings, hub_of: Ints) -> HubPlan:
    """The plan of an allocation, with no bound."""
    hub_of = _idle_on_nearest(network, demand, hub_of)
    allocation = tuple(zip(network.ids, (network.ids[hub] for hub in hub_of), strict=True))
    collection, transfer, distribution, fixed = cost_parts(network, demand, settings, hub_of)
    return HubPlan(allocation, collection, transfer, distribution, fixed, None, settings.method, 0.0)


def _idle_on_nearest(network: Network, demand: Demand, hub_of: Ints) -> Ints:
    """A terminal without freight costs nothing on any hub, but only the nearest makes sense on a map."""
    hubs, carried = hubs_of(hub_of), demand.weight_kg > 0
    idle = np.ones(len(hub_of), bool)
    idle[hubs] = idle[demand.origin[carried]] = idle[demand.destination[carried]] = False
    return np.where(idle, hubs[network.km[:, hubs].argmin(axis=1)], hub_of)


def validate_plan(plan: HubPlan, network: Network, demand: Demand, settings: HubSettings) -> None:
    """Raise HubnetError unless the plan keeps every rule and costs what it says."""
    require(
        tuple(terminal for terminal, _ in plan.allocation) == network.ids,
        Message("The hub plan must give each terminal exactly one hub."),
    )
    hub_of = np.array([network.index(hub) for _, hub in plan.allocation], np.int64)
    require(
        np.array_equal(hub_of[hub_of], hub_of),
        Message("The hub plan ties a terminal to one that is not a hub."),
    )
    must_open, may_open = hub_rules(network, settings)
    is_hub = hub_of == np.arange(len(hub_of))
    require(
        is_hub[must_open].all() and may_open[is_hub].all() and settings.hub_count in (None, is_hub.sum()),
        Message("The hub plan breaks the rules on which or how many hubs to open."),
    )
    stated = (plan.collection_cost, plan.transfer_cost, plan.distribution_cost, plan.fixed_cost)
    actual = cost_parts(network, demand, settings, hub_of)
    require(
        all(math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-6) for a, b in zip(stated, actual, strict=True)),
        Message("The costs of the hub plan do not match its allocation."),
    )
    require(
        plan.lower_bound is None or plan.lower_bound <= plan.cost * (1 + 1e-9) + 1e-6,
        Message("The lower bound of the hub plan is above its cost."),
    )
