"""A plan as lines: vehicles that make the same trip, and so can share a day's freight."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from hubnet_core.compiled import records
from hubnet_core.loading.costs import price_trips
from hubnet_core.loading.graph import Lane
from hubnet_core.loading.plan import LoadPlan, Route
from hubnet_core.network import Floats, Network


@dataclass(frozen=True)
class Line:
    calls: tuple[str, ...]
    """Its terminals, in driving order."""
    planned: list[int]
    """The plan's vehicles, by type."""
    legs: list[list[int]] = field(default_factory=lambda: [[]])
    """The routes aboard from each call to the next. Its vehicles must hold those of every leg."""


def lines_of(plan: LoadPlan, added: Sequence[Route]) -> list[Line]:
    """`added` routes are numbered after the plan's. Where no planned vehicle drives, they open a line."""
    lines: dict[tuple[str, ...], Line] = {}
    kinds = plan.fleet.positions

    def line(calls: tuple[str, ...]) -> Line:
        return lines.get(calls) or lines.setdefault(calls, Line(calls, [0] * len(kinds)))

    for trip in plan.trips:
        line(trip.lane).planned[kinds[trip.vehicle_type]] += 1
        line(trip.lane).legs[0].extend(trip.routes)
    for position, route in enumerate(added, start=len(plan.routes)):
        for lane in pairwise(route.path):
            line(lane).legs[0].append(position)
    return list(lines.values())


def prices_of(lines: Sequence[Line], network: Network) -> Floats:
    """Of one trip, by [line, vehicle type]."""
    lanes = records(Lane, len(lines))
    lanes["start"] = [network.positions[line.calls[0]] for line in lines]
    lanes["end"] = [network.positions[line.calls[-1]] for line in lines]
    lanes["km"] = network.km[lanes["start"], lanes["end"]]
    return price_trips(network, lanes)


def freight_aboard(lines: Sequence[Line], shares: Sequence[csr_array], freight: Floats) -> Floats:
    """[kg or m3, line, day], on its fullest leg. `shares` spread each pair's freight over the routes."""
    legs = [leg for line in lines for leg in line.legs]
    routes = np.array([route for leg in legs for route in leg], np.int64)
    starts = np.cumsum([0, *map(len, legs)])
    aboard = csr_array((np.ones(len(routes)), routes, starts), (len(legs), shares[0].shape[0]))
    by_leg = np.stack([aboard @ share @ amounts for share, amounts in zip(shares, freight, strict=True)])
    first_legs = np.cumsum([0, *(len(line.legs) for line in lines)])[:-1]
    return np.maximum.reduceat(by_leg, first_legs, axis=1)
