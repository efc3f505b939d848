"""The days to replay: the planner's own dates, or simulated ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.network import Demand, Floats, Ints, Network
from hubnet_core.scenario import Scenario

ASSUMED_VARIATION = 0.4
MOST_VARIATION = 3.0
SIMULATED_DAYS = 250
"""About a year of dispatch days."""


@dataclass(frozen=True, eq=False)
class Days:
    """The freight of each pair that needs a vehicle. Origins and destinations index `Network.terminals`."""

    origin: Ints
    destination: Ints
    freight: Floats
    """[kg or m3, pair, day]"""
    month: str | None = None
    dates: tuple[date, ...] = ()
    variation: float | None = None
    """What simulated days assume. Those have no month and no dates."""
    light_dates: int = 0
    """Shipment dates that are no dispatch days, and whose freight is in that of these dates."""

    def __len__(self) -> int:
        return self.freight.shape[2]

    @property
    def kg(self) -> Floats:
        """[pair, day]"""
        return self.freight[0]

    def only_on(self, dates: Sequence[date]) -> "Days":
        """The freight of any other date leaves on the next of these, or on the last."""
        ordinals = [each.toordinal() for each in dates], [each.toordinal() for each in self.dates]
        leaves = np.minimum(np.searchsorted(*ordinals), len(dates) - 1)
        freight = self.freight @ (leaves[:, None] == np.arange(len(dates)))
        return replace(self, freight=freight, dates=tuple(dates), light_dates=len(self.dates) - len(dates))


def dated_months(network: Network) -> tuple[str, ...]:
    """Those with days to compare."""
    return tuple(m for m in network.months if m in network.dated and len(network.dated[m].dates) > 1)


def assumed_variation(scenario: Scenario) -> float:
    """For a month without dates. With "auto", it is the mean by weight of what the other months show."""
    stated, measured = scenario.settings.loads.variation, scenario.network.variations
    if stated != "auto":
        return float(stated) or ASSUMED_VARIATION
    origin, destination, (kg, _) = _moving(scenario.demand)
    if measured is None or not kg.any():
        return ASSUMED_VARIATION
    return min(round(float(np.average(measured[origin, destination], weights=kg)), 2), MOST_VARIATION)


def dated_days(network: Network, month: str) -> Days:
    """The month's demand, spread over its dates as each pair's shipments were.

    So freight that a what-if scaled is scaled on every date. A pair with no dated freight is spread evenly.
    """
    require(
        month in dated_months(network),
        Message("The demand has no shipment dates for {month}. Give a list with dates.", month=month),
    )
    shipments, size = network.dated[month], len(network.terminals)
    origin, destination, totals = _moving(network.months[month])
    place = np.full((size, size), -1)
    place[origin, destination] = np.arange(len(origin))
    pair, day = place[shipments.origin, shipments.destination], np.unique_inverse(shipments.day)
    amounts, known = np.stack([shipments.weight_kg, shipments.volume_m3]), pair >= 0
    shipped = np.zeros((2, len(origin), len(day.values)))
    shipped[:, pair[known], day.inverse_indices[known]] = amounts[:, known]
    shipped[:, ~shipped.any(axis=(0, 2))] = 1.0
    # A pair that has only weights on its dates, or only volumes, spreads both alike.
    shipped = np.where(shipped.any(axis=2, keepdims=True), shipped, shipped[::-1])
    freight = shipped * (totals / shipped.sum(axis=2))[:, :, None]
    return Days(origin, destination, freight, month, shipments.dates)


def simulated_days(demand: Demand, variation: float, count: int = SIMULATED_DAYS, seed: int = 0) -> Days:
    """Each day, each pair's freight is its mean times an independent gamma draw."""
    require(0 <= variation <= MOST_VARIATION, Message("The variation must be from 0 to 3. Write 40% as 0.4."))
    origin, destination, means = _moving(demand)
    factors = np.ones((len(origin), count))
    if variation > 1e-6:
        factors = np.random.default_rng(seed).gamma(variation**-2, size=factors.shape)
        # Each pair then has exactly its mean, which takes most of the luck out of the mean cost.
        factors /= factors.mean(axis=1, keepdims=True)
    return Days(origin, destination, means[:, :, None] * factors, variation=variation)


def _moving(demand: Demand) -> tuple[Ints, Ints, Floats]:
    """Origins, destinations and [kg or m3, pair], without local freight."""
    amounts = np.stack([demand.weight_kg, demand.volume_m3])
    moves = (demand.origin != demand.destination) & amounts.any(axis=0)
    return demand.origin[moves], demand.destination[moves], amounts[:, moves]
