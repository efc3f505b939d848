"""Paths and bounds from prices on lanes."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.bound.master import Path, Prices
from hubnet_core.loading.paths import END, Graph, lanes_of, new_finder, shortest_paths
from hubnet_core.loading.problem import LoadProblem, PathTable
from hubnet_core.network import Floats

_SMOOTHING = 0.8
_MOST_STEPS = 100_000


class Priced(NamedTuple):
    lengths: Floats
    constant: float
    shortest: Floats
    table: PathTable

    @property
    def paths(self) -> list[Path]:
        return [(load, tuple(lanes_of(path))) for load, path in enumerate(self.table)]

    @property
    def bound(self) -> float:
        """Lagrangian: it holds for any prices, and so owes nothing to the LP's tolerances."""
        return self.constant + float(self.shortest.sum())


class Pricer:
    """Keeps the prices that prove the most. The first are those of freight in full vehicles."""

    def __init__(self, problem: LoadProblem) -> None:
        self.graph: Graph = problem.graph._replace(most_legs=problem.legal_legs)
        self._finder = new_finder(self.graph)
        rate = min(kind.rate for kind in problem.network.fleet.types)
        self.best = self._price(rate * np.outer(self.graph.loads["kg"], self.graph.lanes["km"]), 0.0)

    def price(self, lengths: Floats, constant: float) -> Priced:
        priced = self._price(lengths, constant)
        self.best = max(self.best, priced, key=lambda each: each.bound)
        return priced

    def _price(self, lengths: Floats, constant: float) -> Priced:
        # The search drops a label that is already too long, which a negative lane further on could save.
        # A surcharge on each lane, given back at each transfer, keeps such labels and shifts all paths alike.
        extra = self._most_refund(lengths)
        table = np.full((len(lengths), self.graph.most_legs + 1), END)
        found = shortest_paths(
            self.graph, self._finder, lengths + extra, self.graph.loads["handling"] - extra, table
        )
        return Priced(lengths, constant, found - extra, table)

    def _most_refund(self, lengths: Floats) -> float:
        """How much the rest of a path can shorten it. Rows that count flow out of a region pay it back."""
        return -min(float(lengths.min()), 0.0) * self.graph.most_legs

    def better_paths(self, prices: Prices) -> list[Path]:
        """Paths that would lower the LP. Its prices swing at first, so a blend with the best leads."""
        plain = self.price(prices.lengths, prices.constant)
        blend = self.price(
            _SMOOTHING * self.best.lengths + (1 - _SMOOTHING) * prices.lengths,
            _SMOOTHING * self.best.constant + (1 - _SMOOTHING) * prices.constant,
        )
        return self._underpaid(blend.paths, prices) or self._underpaid(plain.paths, prices)

    def _underpaid(self, paths: list[Path], prices: Prices) -> list[Path]:
        handling, margin = self.graph.loads["handling"], 1e-6 * prices.paid.mean()
        return [
            (load, lanes)
            for load, lanes in paths
            if prices.lengths[load, lanes].sum() + handling[load] * (len(lanes) - 1)
            < prices.paid[load] - margin
        ]

    def paths_under(self, ceiling: float, most: int) -> list[Path] | None:
        """Every path that a plan costing up to `ceiling` could use; None when there are too many to list."""
        paths, steps = [], 0
        for load, shortest in enumerate(self.best.shortest):
            for lanes, arrived in self._walks(load, shortest + (ceiling - self.best.bound) + 1e-6 * ceiling):
                paths += [(load, lanes)] * arrived
                steps += 1
                if len(paths) > most or steps > _MOST_STEPS:
                    return None
        return paths

    def _walks(self, load: int, longest: float) -> Iterator[tuple[tuple[int, ...], bool]]:
        """Each allowed start of a path that could end within `longest`, and whether it has arrived."""
        graph, record, lengths = self.graph, self.graph.loads[load], self.best.lengths[load]
        pending: list[tuple[tuple[int, ...], tuple[int, ...], float]] = [((record["origin"],), (), 0.0)]
        reach = longest + self._most_refund(lengths)
        while pending:
            stops, lanes, length = pending.pop()
            last = int(graph.lane_between[stops[-1], record["destination"]])
            yield (*lanes, last), bool(last >= 0 and length + lengths[last] <= longest)
            here = graph.terminals[stops[-1]]
            for lane in range(here["first_out"], here["end_onward"]) if len(stops) < graph.most_legs else ():
                stop, further = graph.lanes[lane]["end"], length + lengths[lane] + record["handling"]
                if further <= reach and stop not in stops and stop != record["destination"]:
                    pending.append(((*stops, stop), (*lanes, lane), further))
