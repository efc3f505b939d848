"""Sharing a load plan's cost among its loads. docs/money.md states the rules."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.costs import handling_cost
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Trip
from hubnet_core.network import Floats, Ints, Network

PARTS = ("trips_cost", "handling_cost", "empties_cost", "hubs_cost")
_Run = tuple[str, str, str, float]
"""Of vehicles with nothing aboard: their type, start, end and cost."""


class _Aboard(NamedTuple):
    """A row for each load on each leg that it rides."""

    load: Ints
    trip: Ints
    cost: Floats


def share_out(plan: LoadPlan, network: Network, rules: LoadSettings, hub_cost: float) -> Floats:
    """[load, part of PARTS]. It adds up to the plan's cost with its hubs, unless the plan has no load."""
    shares = np.zeros((len(plan.routes), len(PARTS)))
    if not plan.routes:
        return shares
    kg = np.array([route.weight_kg for route in plan.routes])
    aboard = _aboard(plan, kg)
    shares[:, 0] = np.bincount(aboard.load, aboard.cost, len(kg))
    shares[:, 1] = handling_cost(rules, 1.0) * kg * [route.transfers for route in plan.routes]
    # A line of a sheet runs even with nothing aboard.
    idle = [(trip.vehicle_type, trip.start, trip.end, trip.cost) for trip in plan.trips if not trip.routes]
    moves = [
        (e.vehicle_type, e.path[0], e.path[-1], e.cost) for e in (plan.empties.moves if plan.empties else ())
    ]
    shares[:, 0] += _empty_runs(idle, plan.trips, aboard, kg)
    shares[:, 2] = _empty_runs(moves, plan.trips, aboard, kg)
    shares[:, 3] = _hubs(plan, network, hub_cost, kg)
    return shares


def _aboard(plan: LoadPlan, kg: Floats) -> _Aboard:
    """Each trip's price goes to its legs by their km, and a leg's to its loads by the room that they take."""
    trips, legs = plan.trips, [trip.legs for trip in plan.trips]
    leg_counts = np.array(list(map(len, legs)), np.int64)
    trip_of_leg, first_leg = np.repeat(np.arange(len(trips)), leg_counts), leg_counts.cumsum() - leg_counts
    trip = np.repeat(np.arange(len(trips)), [len(each.routes) for each in trips]).astype(np.int64)
    load = np.fromiter(chain.from_iterable(each.routes for each in trips), np.int64)
    on, off = np.array([span for each in trips for span in each.spans], np.int64).reshape(-1, 2).T
    ridden = off - on
    leg = np.repeat(first_leg[trip] + on - (ridden.cumsum() - ridden), ridden) + np.arange(ridden.sum())
    trip, load = np.repeat(trip, ridden), np.repeat(load, ridden)

    kinds = [plan.fleet[each.vehicle_type] for each in trips]
    m3 = np.array([route.volume_m3 for route in plan.routes])
    kg_per_m3 = np.array([kind.capacity_kg / (kind.capacity_m3 or np.inf) for kind in kinds])
    room = np.maximum(kg[load], m3[load] * kg_per_m3[trip])
    # A leg with nothing aboard has no part, so the trip's other legs pay for it.
    used = np.unique(leg)
    km, leg_costs = np.array([each.km for each in chain.from_iterable(legs)]), np.zeros(len(trip_of_leg))
    prices = np.array([each.cost for each in trips])
    leg_costs[used] = prices[trip_of_leg[used]] * fractions(trip_of_leg[used], km[used])
    return _Aboard(load, trip, leg_costs[leg] * fractions(leg, room))


def _empty_runs(runs: Sequence[_Run], trips: Sequence[Trip], aboard: _Aboard, kg: Floats) -> Floats:
    """Half of each goes to the trips that end where it starts, and half to those that start where it ends."""
    shares = np.zeros(len(kg))
    if not runs:
        return shares
    carried = np.bincount(aboard.trip, aboard.cost, len(trips)).astype(float)
    ending, starting, of_type = (
        _loaded_by(keys, carried)
        for keys in (
            [(each.vehicle_type, each.end) for each in trips],
            [(each.vehicle_type, each.start) for each in trips],
            [(each.vehicle_type, "") for each in trips],
        )
    )
    charged = np.zeros(len(trips))
    for kind, start, end, cost in runs:
        for causes in (ending.get((kind, start)), starting.get((kind, end))):
            if among := causes or of_type.get((kind, "")):
                charged[among] += _spread(cost / 2, carried[among])
            else:
                shares += _spread(cost / 2, kg)
    own = charged[aboard.trip] * fractions(aboard.trip, aboard.cost)
    return shares + np.bincount(aboard.load, own, len(kg))


def _loaded_by(keys: Sequence[tuple[str, str]], carried: Floats) -> dict[tuple[str, str], list[int]]:
    """The trips with each key, but for those whose loads bear no cost."""
    trips: dict[tuple[str, str], list[int]] = {}
    for at in np.flatnonzero(carried).tolist():
        trips.setdefault(keys[at], []).append(at)
    return trips


def _hubs(plan: LoadPlan, network: Network, hub_cost: float, kg: Floats) -> Floats:
    """By the kg that start, change vehicle or end at each."""
    shares, fixed = np.zeros(len(kg)), network.fixed_costs(hub_cost)
    through: dict[str, list[int]] = {hub: [] for hub in plan.hubs}
    for at, route in enumerate(plan.routes):
        for hub in through.keys() & route.path:
            through[hub].append(at)
    for hub, loads in through.items():
        among = loads or slice(None)
        shares[among] += _spread(fixed[network.positions[hub]], kg[among])
    return shares


def fractions(groups: Ints, sizes: Floats) -> Floats:
    """Each row's part of its group, by size. Where all of a group's sizes are zero, its parts are equal."""
    totals = np.bincount(groups, sizes)[groups]
    return np.divide(sizes, totals, out=1 / np.bincount(groups)[groups], where=totals > 0)


def _spread(amount: float, sizes: Floats) -> Floats:
    return amount * fractions(np.zeros(len(sizes), np.int64), sizes)
