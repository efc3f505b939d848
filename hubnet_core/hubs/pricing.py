"""Pricing a plan from the planner's own data, apart from the solvers' arrays."""

import numpy as np

from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubPlan, HubSettings
from hubnet_core.hubs.problem import hubs_of, leg_rates
from hubnet_core.language import Message
from hubnet_core.network import Demand, Ints, Network


def cost_parts(network: Network, demand: Demand, settings: HubSettings, hub_of: Ints) -> list[float]:
    """Collection, transfer, distribution and fixed cost. Raises if freight crosses an unknown distance."""
    carried = demand.weight_kg > 0
    origin, destination = demand.origin[carried], demand.destination[carried]
    path = (origin, hub_of[origin], hub_of[destination], destination)
    parts = []
    for rate, start, end in zip(leg_rates(settings, network.fleet), path, path[1:], strict=False):
        km = network.km[start, end]
        if np.isinf(km).any():
            load = np.isinf(km).argmax()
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
