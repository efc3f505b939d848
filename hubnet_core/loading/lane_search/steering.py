"""Steering loads towards lanes on which vehicles would otherwise run empty.

Insertions know nothing of returns. They see each lane as shorter or longer, by what a trip there has lately
added in empty moves. The ledger then judges every trial at its true cost.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.lane_search.lane_plan import LanePlan
from hubnet_core.loading.lane_search.ledger import Ledger
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats
from hubnet_core.system.compiled import Mask, Random, below, kernel_helper, uniform

_LANES_PER_MOVE, _SHORTEST_PERIOD = 30, 10
_MEMORY = 0.9
"""The share of the mean potentials that each steering keeps."""
_LEAST_TRUST = 0.3
_CHEAPEST, _DEAREST = 0.05, 3.0
"""A trip is never taken to cost less or more than this many times its price."""


class Steering(NamedTuple):
    period: int
    """Moves from one steering to the next."""
    potentials: Floats
    """[type, terminal]: a running mean of the flows'."""
    can_replace: Mask
    """[type, other type]: whether the other holds as much."""


def new_steering(problem: LoadProblem, plan: LanePlan, ledger: Ledger) -> Steering:
    kg, m3 = (plan.packer.types[0][amount] for amount in ("kg", "m3"))
    period = max(_SHORTEST_PERIOD, len(problem.graph.lanes) // _LANES_PER_MOVE)
    return Steering(period, np.zeros_like(ledger.flows.potentials), (kg >= kg[:, None]) & (m3 >= m3[:, None]))


@kernel_helper
def steer(plan: LanePlan, ledger: Ledger, steering: Steering, random: Random) -> None:
    """Between trials. Each time follows the price of another type's room, and trusts it to another degree."""
    flows, mean = ledger.flows, steering.potentials
    for kind in range(mean.shape[0]):
        for terminal in range(mean.shape[1]):
            mean[kind, terminal] += (1 - _MEMORY) * (flows.potentials[kind, terminal] - mean[kind, terminal])
    stand_ins = steering.can_replace[below(random, len(mean))]
    trust = _LEAST_TRUST + (1 - _LEAST_TRUST) * uniform(random)
    for index in range(len(plan.lanes)):
        lane, ends, price, per_km = plan.lanes[index], plan.graph.lanes[index], np.inf, np.inf
        for kind in range(len(mean)):
            if stand_ins[kind]:
                trip = ledger.per_trip[index, kind]
                empties = trust * flows.per_km[kind] * (mean[kind, ends.end] - mean[kind, ends.start])
                price = min(price, max(_CHEAPEST * trip, min(trip + empties, _DEAREST * trip)))
                per_km = min(per_km, plan.packer.types[lane.tariff][kind].per_km)
        lane.billed_km = price / per_km
