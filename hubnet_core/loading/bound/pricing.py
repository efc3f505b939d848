"""Paths and bounds from prices on lanes."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.bound.master import Prices
from hubnet_core.loading.graph import END, LoadPath, PathTable, lanes_of, no_paths
from hubnet_core.loading.paths.cheapest import shortest_paths
from hubnet_core.loading.paths.finder import new_finder
from hubnet_core.loading.paths.listing import most_refund, paths_within
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats

_SMOOTHING = 0.8
"""The share of the best prices in a blend with the LP's."""


class Priced(NamedTuple):
    """Prices as in `Prices`, with the length of each load's shortest path under them, and that path."""

    lengths: Floats
    constant: float
    shortest: Floats
    table: PathTable

    @property
    def paths(self) -> list[LoadPath]:
        return [(load, tuple(lanes_of(path))) for load, path in enumerate(self.table) if path[0] != END]

    @property
    def bound(self) -> float:
        """Lagrangian: it holds for any prices, and so owes nothing to the LP's tolerances."""
        return self.constant + float(self.shortest.sum())


class Pricer:
    """Keeps the prices that prove the most. The first are those of freight in full vehicles."""

    def __init__(self, problem: LoadProblem) -> None:
        self.graph = problem.graph._replace(most_legs=problem.legal_legs)
        self._finder = new_finder(self.graph)
        capacities = np.array([kind.capacity_kg for kind in problem.network.fleet.types], float)
        per_kg_km = (problem.costs.per_km / capacities).min(axis=1)
        kg_km = np.outer(self.graph.loads["kg"], problem.costs.lanes["billed_km"])
        self.best = self._price(per_kg_km * kg_km, 0.0)

    def price(self, lengths: Floats, constant: float) -> Priced:
        priced = self._price(lengths, constant)
        self.best = max(self.best, priced, key=lambda each: each.bound)
        return priced

    def _price(self, lengths: Floats, constant: float) -> Priced:
        # Rows that count flow out of a region pay it back, and the search takes no negative lengths.
        # A surcharge on each lane, given back at each transfer, shifts all paths alike.
        extra, table = most_refund(self.graph, lengths), no_paths(self.graph, len(lengths))
        surcharged, per_transfer = np.add(lengths, extra, order="C"), self.graph.loads["handling"] - extra
        found = shortest_paths(self.graph, self._finder, surcharged, per_transfer, table)
        return Priced(lengths, constant, found - extra, table)

    def better_paths(self, prices: Prices) -> list[LoadPath]:
        """Paths that would lower the LP. Its prices swing at first, so a blend with the best leads."""
        plain = self.price(prices.lengths, prices.constant)
        blend = self.price(
            _SMOOTHING * self.best.lengths + (1 - _SMOOTHING) * prices.lengths,
            _SMOOTHING * self.best.constant + (1 - _SMOOTHING) * prices.constant,
        )
        return self._underpaid(blend.paths, prices) or self._underpaid(plain.paths, prices)

    def _underpaid(self, paths: list[LoadPath], prices: Prices) -> list[LoadPath]:
        handling, margin = self.graph.loads["handling"], 1e-6 * prices.paid.mean()
        return [
            (load, lanes)
            for load, lanes in paths
            if prices.lengths[load, lanes].sum() + handling[load] * (len(lanes) - 1)
            < prices.paid[load] - margin
        ]

    def paths_under(self, ceiling: float, most: int) -> list[LoadPath] | None:
        """Every path that a plan costing up to `ceiling` could use; None when there are too many to list."""
        if not np.isfinite(self.best.bound):
            return None
        longest = self.best.shortest + (ceiling - self.best.bound) + 1e-6 * ceiling
        return paths_within(self.graph, self.best.lengths, longest, most)
