"""Rows that ask for whole vehicles on the lanes out of a region, and the search for broken ones."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubnet_core.loading.bound.region_rows import places_of
from hubnet_core.loading.bound.rounding import Dimension, all_rounded, measures, rounded, rounding_of
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import (
    Mask,
    Random,
    below,
    kernel_helper,
    kernel_in_place,
    kernel_inlined,
    uniform,
)

_BROKEN = 0.02
"""Of the vehicle that counts most in a row."""
_MOST_NEW_ROWS = 100
_STEPS, _TENURE = 12, 4
"""Of the tabu search in each try."""
_USED = 0.01
"""The vehicles on a lane along which a first region may grow."""
_FROM_KNOWN = 0.5
"""The share of tries that start from a known row's region."""


class Cutsets(NamedTuple):
    """For each row, the vehicles on its lanes, each counted as `per_vehicle`, add up to `needed` or more."""

    inside: Mask
    """[row, place]"""
    lanes: sparse.csr_array
    """[row, lane]"""
    per_vehicle: Floats
    """[row, vehicle type]"""
    needed: Floats

    def only(self, rows: Ints) -> "Cutsets":
        return Cutsets(self.inside[rows], self.lanes[rows], self.per_vehicle[rows], self.needed[rows])

    def joined(self, other: "Cutsets") -> "Cutsets":
        return Cutsets(
            np.vstack([self.inside, other.inside]),
            sparse.vstack([self.lanes, other.lanes], "csr"),
            np.vstack([self.per_vehicle, other.per_vehicle]),
            np.append(self.needed, other.needed),
        )

    def shortfalls(self, vehicles: Floats) -> Floats:
        return np.asarray(self.needed - ((self.lanes @ vehicles) * self.per_vehicle).sum(axis=1))


class _Walk(NamedTuple):
    """A region that gains or loses a place at a time. Amounts are the vehicles by type, then each measure."""

    first_link: Ints
    """A place's links run from its entry here to the next."""
    neighbours: Ints
    amounts: Floats
    """[link, amount], in either direction."""
    capacities: Floats
    """[measure, vehicle type]"""
    inside: Mask
    leaving: Floats
    changes: Floats
    """[place, amount]: what moving the place in or out adds to `leaving`."""
    tabu_until: Ints


class _Found(NamedTuple):
    """The most broken row of each try."""

    breach: Floats
    inside: Mask
    measure: Ints
    divisor: Floats


class Separator:
    def __init__(self, problem: LoadProblem, random: Random) -> None:
        self._load_ends, self._lane_ends = places_of(problem.graph)
        self._places, self._random = 2 * len(problem.graph.is_transfer_point), random
        plain = measures(problem)
        big = [
            Dimension(sizes * (sizes > limit), capacities * (capacities > limit))
            for sizes, capacities in plain
            for limit in np.unique(capacities)[:-1]
        ]
        every = plain + [measure for measure in big if measure.sizes.any()]
        self._sizes = np.column_stack([measure.sizes for measure in every])
        self._capacities = np.array([measure.capacities for measure in every])

    def no_rows(self) -> Cutsets:
        return self._rows(np.zeros((0, self._places), bool), np.zeros(0, int), np.zeros(0))

    def broken_rows(self, vehicles: Floats, known: Cutsets, tries: int) -> Cutsets:
        """`vehicles` is by [lane, type]. Some tries start from the regions of `known` rows."""
        inside = np.zeros((tries, self._places), bool)
        found = _Found(np.zeros(tries), inside, np.zeros(tries, np.int64), np.zeros(tries))
        _search(self._walk(vehicles), known.inside, found, self._random)
        # Rows that are broken alike are mostly the same row.
        old = np.isin(found.breach.round(6), known.shortfalls(vehicles).round(6))
        _, distinct = np.unique(-np.where(old, 0.0, found.breach).round(6), return_index=True)
        best = distinct[(found.breach[distinct] > _BROKEN) & ~old[distinct]][:_MOST_NEW_ROWS]
        return self._rows(inside[best], found.measure[best], found.divisor[best])

    def _walk(self, vehicles: Floats) -> _Walk:
        used = np.flatnonzero(vehicles.any(axis=1))
        tails, heads = np.vstack([self._lane_ends[used], self._load_ends]).T
        amounts = np.zeros((len(tails), vehicles.shape[1] + self._sizes.shape[1]))
        amounts[: len(used), : vehicles.shape[1]] = vehicles[used]
        amounts[len(used) :, vehicles.shape[1] :] = self._sizes
        changes = np.zeros((self._places, amounts.shape[1]))
        np.add.at(changes, tails, amounts)
        ends = np.append(tails, heads)
        order = np.argsort(ends, kind="stable")
        return _Walk(
            np.searchsorted(ends[order], np.arange(self._places + 1)),
            np.append(heads, tails)[order],
            amounts[order % len(tails)],
            self._capacities,
            np.zeros(self._places, bool),
            np.zeros(amounts.shape[1]),
            changes,
            np.zeros(self._places, np.int64),
        )

    def _rows(self, inside: Mask, measure: Ints, divisors: Floats) -> Cutsets:
        """From the loads themselves, so that nothing rests on the sums that the walk kept."""
        loads, lanes = (
            inside[:, ends[:, 0]] & ~inside[:, ends[:, 1]] for ends in (self._load_ends, self._lane_ends)
        )
        per_vehicle, needed = np.zeros((len(inside), self._capacities.shape[1])), np.zeros(len(inside))
        for row, (which, divisor) in enumerate(zip(measure, divisors, strict=True)):
            rounding = rounding_of(self._sizes[loads[row], which].sum(), divisor)
            counts = all_rounded(self._capacities[which], rounding)
            per_vehicle[row], needed[row] = counts / counts.max(), rounding.needed / counts.max()
        return Cutsets(inside, sparse.csr_array(lanes), per_vehicle, needed)


@kernel_in_place
def _search(walk: _Walk, known: Mask, found: _Found, random: Random) -> None:
    for attempt in range(len(found.breach)):
        _start(walk, known, random)
        measure = int(uniform(random) ** 2 * len(walk.capacities))
        divisor = walk.capacities[measure, below(random, walk.capacities.shape[1])] or 1.0
        found.measure[attempt], found.divisor[attempt] = measure, divisor
        for step in range(attempt * 2 * _STEPS, attempt * 2 * _STEPS + _STEPS):
            chosen, most = 0, -np.inf
            for place in range(len(walk.inside)):
                if walk.tabu_until[place] <= step and walk.first_link[place] < walk.first_link[place + 1]:
                    breach = _breach(walk, place, measure, divisor)
                    if breach > most:
                        chosen, most = place, breach
            _flip(walk, chosen)
            walk.tabu_until[chosen] = step + 1 + _TENURE
            if most > found.breach[attempt] + 1e-9:
                found.breach[attempt] = most
                for place in range(len(walk.inside)):
                    found.inside[attempt, place] = walk.inside[place]


@kernel_inlined
def _start(walk: _Walk, known: Mask, random: Random) -> None:
    """From a known region, or from nothing or everything. Then a few places along busy lanes change side."""
    row = below(random, len(known)) if len(known) and uniform(random) < _FROM_KNOWN else -1
    everything = uniform(random) < 0.5
    for place in range(len(walk.inside)):
        if walk.inside[place] != (known[row, place] if row >= 0 else everything):
            _flip(walk, place)
    place = walk.neighbours[below(random, len(walk.neighbours))]
    side = not walk.inside[place]
    for _ in range(int(uniform(random) ** 2 * (3 if row >= 0 else len(walk.inside))) + (row < 0)):
        if walk.inside[place] != side:
            _flip(walk, place)
        seen = 0.0
        for link in range(walk.first_link[place], walk.first_link[place + 1]):
            vehicles = 0.0
            for kind in range(walk.capacities.shape[1]):
                vehicles += walk.amounts[link, kind]
            seen += vehicles
            if vehicles > _USED and uniform(random) * seen < vehicles:
                place = walk.neighbours[link]


@kernel_helper
def _flip(walk: _Walk, place: int) -> None:
    for amount in range(len(walk.leaving)):
        walk.leaving[amount] += walk.changes[place, amount]
        walk.changes[place, amount] *= -1
    for link in range(walk.first_link[place], walk.first_link[place + 1]):
        other = walk.neighbours[link]
        sign = -1.0 if walk.inside[other] == walk.inside[place] else 1.0
        for amount in range(len(walk.leaving)):
            walk.changes[other, amount] += sign * walk.amounts[link, amount]
    walk.inside[place] = not walk.inside[place]


@kernel_inlined
def _breach(walk: _Walk, place: int, measure: int, divisor: float) -> float:
    """Of the region's row, with this place on the other side."""
    types = walk.capacities.shape[1]
    total = walk.leaving[types + measure] + walk.changes[place, types + measure]
    if total < 1e-6:
        return -np.inf
    rounding = rounding_of(total, divisor)
    breach, most = rounding.needed, 0.0
    for kind in range(types):
        count = rounded(walk.capacities[measure, kind], rounding)
        breach, most = breach - count * (walk.leaving[kind] + walk.changes[place, kind]), max(most, count)
    return breach / most
