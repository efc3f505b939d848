"""Checking a hub plan against the planner's own data and rules."""

import math

import numpy as np

from hubnet_core.errors import require
from hubnet_core.hubs.limits import overloads
from hubnet_core.hubs.plan import HubPlan, HubSettings
from hubnet_core.hubs.pricing import cost_parts
from hubnet_core.hubs.problem import hub_rules
from hubnet_core.language import Message
from hubnet_core.network import Demand, Network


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
    require(
        not overloads(network, demand, hub_of),
        Message("The hub plan sends a hub more than its transfer capacity."),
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
