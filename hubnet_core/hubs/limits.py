"""Transfer limits: the kg that a hub's spokes send may not exceed its `max_transfer_kg`."""

from collections.abc import Collection
from typing import NamedTuple

import highspy
import numpy as np

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Message
from hubnet_core.network import Demand, Floats, Ints, Network
from hubnet_core.search import Budget, Search
from hubnet_core.system.compiled import Mask
from hubnet_core.system.highs import new_highs, run_mip

SLACK_KG = 2e-7
"""Sums of weights are rounded, so a hub that is exactly full may seem this much over."""
MOST_CHOICES, MOST_NODES = 5_000, 200
"""Terminals times hubs, and branches, for the exact packing that follows a greedy one's failure."""


class Limits(NamedTuple):
    """Both arrays are empty if no limit can bind."""

    sends: Floats
    """The kg that each terminal sends, local freight included."""
    room: Floats
    """The most that a hub's whole cluster may send: its limit and its own freight, up to all there is."""

    @classmethod
    def of(cls, network: Network, demand: Demand) -> "Limits":
        sends = _sends(network, demand)
        room = np.minimum(sends + transfer_limits(network), sends.sum()) + SLACK_KG
        return cls(sends, room) if room.min() < sends.sum() else NO_LIMITS

    @property
    def bind(self) -> bool:
        return len(self.room) > 0

    def shortfall(self, hubs: Ints | Mask) -> float:
        """The kg by which these hubs' limits, added up, fall short. It is negative if there is room."""
        return float(self.sends.sum() - self.room[hubs].sum())

    def roomiest(self, must_open: Mask, may_open: Mask) -> Ints:
        """The terminals that may be hubs: the forced ones, and then by their room."""
        return np.lexsort((-self.room, ~must_open, ~may_open))[: int(may_open.sum())]

    def hubs_needed(self, hubs: Ints) -> int:
        """How many of the first of these hubs have room for all the freight between them."""
        return int(np.searchsorted(self.room[hubs].cumsum(), self.sends.sum())) + 1


NO_LIMITS = Limits(np.zeros(0), np.zeros(0))


def transfer_limits(network: Network) -> Floats:
    """Infinite where a terminal has none."""
    limits = (terminal.max_transfer_kg for terminal in network.terminals)
    return np.array([np.inf if kg is None else kg for kg in limits], float)


def _sends(network: Network, demand: Demand) -> Floats:
    return np.bincount(demand.origin, demand.weight_kg, len(network.ids)).astype(float)


def _from_spokes(network: Network, demand: Demand, hub_of: Ints) -> Floats:
    is_spoke = hub_of != np.arange(len(hub_of))
    return np.bincount(hub_of, _sends(network, demand) * is_spoke, len(hub_of)).astype(float)


def spoke_kg(network: Network, demand: Demand, plan: HubPlan) -> dict[str, float]:
    """What the spokes of each hub send, which is what its limit bounds."""
    kg = _from_spokes(network, demand, np.array([network.index(hub) for _, hub in plan.allocation]))
    return {hub: float(kg[network.index(hub)]) for hub in plan.hubs}


def overloads(network: Network, demand: Demand, hub_of: Ints) -> dict[str, float]:
    """The hubs that are over their limits, and by how many kg. From the planner's own data."""
    if not network.dock_limits:
        return {}
    kg = _from_spokes(network, demand, hub_of)
    excess = kg - transfer_limits(network)
    over = np.flatnonzero(excess > 4 * SLACK_KG + 1e-13 * kg)
    return {network.ids[hub]: float(excess[hub]) for hub in over}


def misfit(network: Network, demand: Demand, hubs: Collection[str]) -> Message | None:
    """Why these hubs cannot take every other terminal's freight, or None if they can."""
    if not hubs or any(network.terminal(hub).max_transfer_kg is None for hub in hubs):
        return None
    limits, places = Limits.of(network, demand), np.array(sorted(map(network.index, hubs)))
    if not limits.bind or packed(limits, places) is not None:
        return None
    if (kg := limits.shortfall(places)) > 0:
        return Message(
            "Their transfer capacities add up to {kg:,.0f} kg a day less than the other terminals send.",
            kg=np.ceil(kg),
        )
    return Message(
        "No way was found to share the other terminals among them within their transfer capacities."
    )


def packed(limits: Limits, hubs: Ints) -> Ints | None:
    """Some allocation to these hubs that keeps their limits, whatever it costs, or None if none is found."""
    if limits.shortfall(hubs) > 0:
        return None
    hub_of = np.arange(len(limits.sends))
    spokes = np.setdiff1d(hub_of, hubs)
    spokes = spokes[np.argsort(-limits.sends[spokes], kind="stable")]
    kg, free = limits.sends[spokes], limits.room[hubs] - limits.sends[hubs]
    for pack in (_tightest_fit, _exact_fit):
        places = pack(kg, free)
        if places is not None and (np.bincount(places, kg, len(hubs)) <= free).all():
            hub_of[spokes] = hubs[places]
            return hub_of
    return None


def _tightest_fit(kg: Floats, free: Floats) -> Ints:
    """Each amount in turn goes where it leaves the least room, or to the first place if it fits nowhere."""
    places, free = np.zeros(len(kg), np.int64), free.copy()
    for turn, amount in enumerate(kg):
        places[turn] = np.where(free >= amount, free, np.inf).argmin()
        free[places[turn]] -= amount
    return places


def _exact_fit(kg: Floats, free: Floats) -> Ints | None:
    choices = np.arange(len(kg) * len(free)).reshape(len(kg), len(free))
    if choices.size > MOST_CHOICES or kg.max() > free.max():
        return None
    highs, count = new_highs(), choices.size
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsIntegrality(count, choices.ravel(), np.full(count, highspy.HighsVarType.kInteger))
    for of_spoke in choices:
        highs.addRow(1, 1, len(free), of_spoke, np.ones(len(free)))
    for of_hub, most in zip(choices.T, free, strict=True):
        highs.addRow(0, most, len(kg), of_hub.copy(), kg)
    values = run_mip(highs, Search(Budget(iterations=MOST_NODES))).values
    return None if values is None else values.reshape(choices.shape).argmax(axis=1)
