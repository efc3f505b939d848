"""A plan as lines: vehicles that make the same trip, and so can share a day's freight."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from hubnet_core.loading.costs import price_lines
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.studies.real_days.new_pairs import NewRoute
from hubnet_core.studies.real_days.vehicles import without_dust
from hubnet_core.system.compiled import Mask


@dataclass(frozen=True)
class LineFreight:
    calls: tuple[str, ...]
    """Its terminals, in driving order."""
    planned: list[int]
    """The plan's vehicles, by type."""
    rides: dict[tuple[int, int], list[int]] = field(default_factory=lambda: defaultdict(list))
    """The routes aboard, by the numbers of the calls at which they get on and off."""

    @property
    def legs(self) -> list[list[int]]:
        """The routes aboard from each call to the next. Its vehicles must hold those of every leg."""
        return [
            [route for (on, off), routes in self.rides.items() if on <= leg < off for route in routes]
            for leg in range(len(self.calls) - 1)
        ]


def lines_of(plan: LoadPlan, added: Sequence[NewRoute]) -> list[LineFreight]:
    """`added` routes are numbered after the plan's. Where no planned vehicle drives, they open a line."""
    lines: dict[tuple[str, ...], LineFreight] = {}
    kinds = plan.fleet.positions

    def line(calls: tuple[str, ...]) -> LineFreight:
        return lines.get(calls) or lines.setdefault(calls, LineFreight(calls, [0] * len(kinds)))

    def board(calls: tuple[str, ...], route: int, start: str, end: str) -> None:
        line(calls).rides[calls.index(start), calls.index(end)].append(route)

    for trip in plan.trips:
        calls = trip.calls
        line(calls).planned[kinds[trip.vehicle_type]] += 1
        for ride in trip.rides:
            board(calls, *ride)
    for position, (route, ridden) in enumerate(added, start=len(plan.routes)):
        for calls, ends in zip(ridden, pairwise(route.path), strict=True):
            board(calls, position, *ends)
    return list(lines.values())


def prices_of(lines: Sequence[LineFreight], network: Network, stop_cost: float = 0.0) -> Floats:
    """Of one trip, by [line, vehicle type]. Contracted prices are for trips without stops."""
    return price_lines(network, [line.calls for line in lines], stop_cost)


def as_listed(lines: Sequence[LineFreight], plan: LoadPlan, prices: Floats) -> tuple[Floats, Floats]:
    """The prices per dispatch day, and how many days' freight each line's vehicles must hold.

    They differ from the usual only where a trip runs a row of a sheet, with its weekdays and its own price.
    """
    prices, gaps, by_calls = prices.copy(), np.ones(len(lines)), defaultdict(list)
    for trip in plan.trips:
        by_calls[trip.calls].append(trip)
    for at, line in enumerate(lines):
        if not any(trip.listed for trip in by_calls[line.calls]):
            continue
        trips = by_calls[line.calls]
        room = np.array([plan.fleet[trip.vehicle_type].capacity_kg for trip in trips])
        gaps[at] = room.sum() / (room / [trip.gap for trip in trips]).sum()
        prices[at] *= np.mean([trip.share for trip in trips])
        for kind in {trip.vehicle_type for trip in trips}:
            paid = [trip.cost for trip in trips if trip.vehicle_type == kind]
            prices[at, plan.fleet.positions[kind]] = np.mean(paid)
    return prices, gaps


def freight_aboard(lines: Sequence[LineFreight], shares: Sequence[csr_array], freight: Floats) -> Floats:
    """[kg or m3, line, day], on its fullest leg. `shares` spread each pair's freight over the routes."""
    by_leg = _totals([leg for line in lines for leg in line.legs], shares, freight)
    first_legs = np.cumsum([0, *(len(line.calls) - 1 for line in lines)])[:-1]
    return np.maximum.reduceat(by_leg, first_legs, axis=1)


class Rides:
    """The freight that gets on a line at one call and off at another is one ride."""

    def __init__(self, lines: Sequence[LineFreight]) -> None:
        self.ends = [(at, *ride) for at, line in enumerate(lines) for ride in line.rides]
        """Each one's line, and the numbers of its two calls."""
        self._lines = len(lines)
        self._line, self._on, self._off = np.array(self.ends, np.int64).reshape(-1, 3).T

    def taken(self, waiting: Floats, room: Floats) -> Floats:
        """[ride, day]: the share of the freight `waiting`, [kg or m3, ride, day], that finds room.

        Freight that is aboard stays aboard. That of each call shares what room is free there.
        """
        waiting, taken = without_dust(waiting), np.ones(waiting.shape[1:])
        for call in np.unique(self._on):
            boards, stays = self._on == call, (self._on < call) & (self._off > call)
            total = self._by_line(boards, waiting[:, boards])
            free = np.maximum(room - self._by_line(stays, waiting[:, stays] * taken[stays]), 0.0)
            shares = np.divide(free, total, out=np.ones(total.shape), where=total > free).min(axis=0)
            taken[boards] = shares[self._line[boards]]
        return taken

    def left(self, waiting: Floats, taken: Floats) -> Floats:
        """[line, day], in kg."""
        return adding(self._line, self._lines) @ (waiting[0] * (1 - taken))

    def _by_line(self, chosen: Mask, amounts: Floats) -> Floats:
        by_line = adding(self._line[chosen], self._lines)
        return np.stack([by_line @ each for each in amounts])


def adding(groups: Ints, count: int) -> csr_array:
    """It adds up the rows that are in each of `count` groups."""
    return csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))), (count, len(groups)))


def left_at_calls(
    lines: Sequence[LineFreight], shares: Sequence[csr_array], freight: Floats, room: Floats
) -> Floats:
    """[line, day]: the kg that each line would leave if all its freight reached it. Offered to scripts.

    `room` is [kg or m3, line, 1]. The lines' figures do not add up: those of `left_behind` do.
    """
    rides = Rides(lines)
    waiting = _totals([routes for line in lines for routes in line.rides.values()], shares, freight)
    return rides.left(waiting, rides.taken(waiting, room))


def _totals(groups: Sequence[list[int]], shares: Sequence[csr_array], freight: Floats) -> Floats:
    """[kg or m3, group of routes, day]"""
    routes = np.array([route for group in groups for route in group], np.int64)
    starts = np.cumsum([0, *map(len, groups)])
    aboard = csr_array((np.ones(len(routes)), routes, starts), (len(groups), shares[0].shape[0]))
    return np.stack([aboard @ share @ amounts for share, amounts in zip(shares, freight, strict=True)])


Line = LineFreight
"""Its name in earlier releases."""
