"""The LP over allocations, which holds only the columns and cuts that have been of use.

minimise    sum of spoke[i, k] x[i, k]  +  sum of transfer[b] over blocks of pairs
subject to  sum over k of x[i, k] + unserved[i] = 1
            min_hubs <= sum of x[k, k] <= max_hubs
            sum over i of sends[i] x[i, k] <= room[k] x[k, k], under transfer limits
            x[i, k] <= x[k, k]
            transfer[b] >= each cut of block b

`unserved` costs more than any plan of interest. It keeps the LP feasible while columns are missing.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import highspy
import numpy as np

from hubnet_core.hubs.cuts import Cut
from hubnet_core.hubs.lagrange import Domain
from hubnet_core.hubs.problem import HubProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.compiled import Mask
from hubnet_core.system.highs import SCALED_COST, new_highs, run_lp

VIOLATION = 5e-7
"""In scaled cost, just above what HiGHS counts as feasible."""
NEW_HUBS = 10
"""The most hubs whose columns enter in one round."""
IDLE_SOLVES = 3
"""A cut that was slack for this many solves in a row may be dropped."""
_DEVEX = 1


@dataclass(frozen=True)
class LpSolution:
    value: float
    shares: Floats
    """[terminal, hub]"""
    transfer: Floats
    """Of each block."""
    prices: Floats
    """Of each terminal."""
    count_price: float
    """Of the limits on the number of hubs."""
    cost: Floats
    """[terminal, hub]: the spoke, plus the cuts weighted by their duals."""
    tolls: Floats | float = 0.0
    """[terminal, hub]: what the duals of the transfer limits add to that."""


@dataclass
class _HeldCut:
    cut: Cut
    idle: int = 0


class Relaxation:
    def __init__(self, problem: HubProblem, domain: Domain, blocks: int, cutoff: float) -> None:
        size = len(problem.spoke)
        self._spoke, self._blocks, self._scale = problem.spoke, blocks, SCALED_COST / cutoff
        self._highs = new_highs(presolve="off", simplex_dual_edge_weight_strategy=_DEVEX)
        self._limits = problem.limits
        limited = len(problem.limits.room)
        self._first_column, self._first_row = size + blocks, size + 1 + limited
        self._terminal = self._hub = np.zeros(0, np.int64)
        """Of each allocation column."""
        self._rows: list[_HeldCut | tuple[int, int]] = []
        """After the first rows: a cut, or the allocation that the row ties to its hub."""
        unserved_and_transfer = np.r_[np.full(size, 2 * SCALED_COST), np.ones(blocks)]
        self._add_columns(unserved_and_transfer, np.zeros((size + blocks, 0)))
        limits = np.r_[np.ones(size), domain.min_hubs], np.r_[np.ones(size), domain.max_hubs]
        self._add_rows(*limits, np.eye(size + 1, size))
        self._add_rows(np.full(limited, -np.inf), np.zeros(limited), np.zeros((limited, 0)))
        self.add_allocations(np.diag(domain.allowed.diagonal()))

    @property
    def _held(self) -> Mask:
        """The allocations that have a column."""
        held = np.zeros(self._spoke.shape, bool)
        held[self._terminal, self._hub] = True
        return held

    @cached_property
    def _room_taken(self) -> Floats:
        """[terminal, hub]: as a share of the hub's room, all of which opening the hub gives."""
        sends, room = self._limits
        return np.asarray(sends[:, None] / room - np.eye(len(room)))

    def add_allocations(self, wanted: Mask) -> int:
        """Add columns for those that have none, and count them."""
        terminal, hub = np.nonzero(wanted & ~self._held)
        if not len(terminal):
            return 0
        added = np.arange(len(terminal))
        entries = np.zeros((len(terminal), self._first_row + len(self._rows)))
        entries[added, terminal] = 1.0
        entries[:, len(self._spoke)] = terminal == hub
        if self._limits.bind:
            entries[added, len(self._spoke) + 1 + hub] = self._room_taken[terminal, hub]
        for place, row in self._cut_rows():
            entries[:, place] = -self._scale * _coefficients(row.cut, terminal, hub)
        self._add_columns(np.minimum(self._scale * self._spoke[terminal, hub], 4 * SCALED_COST), entries)
        self._terminal, self._hub = np.r_[self._terminal, terminal], np.r_[self._hub, hub]
        self._tie_to_hubs(added[terminal != hub] + len(self._hub) - len(hub))
        return len(terminal)

    def _tie_to_hubs(self, columns: Ints) -> None:
        own = np.flatnonzero(self._terminal == self._hub)
        column_of_hub = np.zeros(len(self._spoke), np.int64)
        column_of_hub[self._hub[own]] = own
        count, hubs = len(columns), self._hub[columns]
        index = np.c_[columns, column_of_hub[hubs]].ravel() + self._first_column
        starts, values = np.arange(0, 2 * count, 2), np.tile([1.0, -1.0], count)
        self._highs.addRows(count, np.full(count, -np.inf), np.zeros(count), 2 * count, starts, index, values)
        self._rows += zip(self._terminal[columns].tolist(), hubs.tolist(), strict=True)

    def price_in(self, solution: LpSolution, domain: Domain) -> int:
        """Add the missing columns of the few hubs that would lower the LP's value most, and count them."""
        cost = solution.cost + solution.tolls
        reduced = np.where(domain.allowed, cost - solution.prices[:, None], np.inf) * self._scale
        opening = np.where(domain.certain, 0.0, reduced.diagonal() - solution.count_price * self._scale)
        gain = np.minimum(reduced, 0.0)
        np.fill_diagonal(gain, 0.0)
        missing = np.where(self._held, 0.0, gain)
        worth = np.maximum(opening + gain.sum(axis=0), missing.sum(axis=0))
        best = np.argsort(worth, kind="stable")[:NEW_HUBS]
        return self.add_allocations(
            (missing < 0) & np.isin(np.arange(len(worth)), best) & (worth < -VIOLATION)
        )

    def add_cuts(self, cuts: Iterable[Cut], solution: LpSolution | None) -> int:
        """Add those that the solution violates, and count them."""
        cuts = [cut for cut in cuts if solution is None or self._violation(cut, solution) > VIOLATION]
        entries = np.zeros((len(cuts), self._first_column + len(self._hub)))
        for place, cut in enumerate(cuts):
            entries[place, len(self._spoke) + cut.block] = 1.0
            coefficients = _coefficients(cut, self._terminal, self._hub)
            entries[place, self._first_column :] = -self._scale * coefficients
        self._add_rows(np.zeros(len(cuts)), np.full(len(cuts), np.inf), entries)
        self._rows += map(_HeldCut, cuts)
        return len(cuts)

    def _violation(self, cut: Cut, solution: LpSolution) -> float:
        estimate = (cut.coefficients * solution.shares[np.ix_(cut.terminals, cut.hubs)]).sum()
        return float(self._scale * (estimate - solution.transfer[cut.block]))

    def discard(self, useful: Mask) -> None:
        """Remove the cuts that have long been slack, and the columns outside `useful`."""
        keep = [row.idle < IDLE_SOLVES if isinstance(row, _HeldCut) else useful[row] for row in self._rows]
        rows = np.flatnonzero(np.logical_not(keep))
        self._highs.deleteRows(len(rows), rows + self._first_row)
        self._rows = [row for row, kept in zip(self._rows, keep, strict=True) if kept]
        kept = useful[self._terminal, self._hub]
        self._highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept) + self._first_column)
        self._terminal, self._hub = self._terminal[kept], self._hub[kept]

    def solve(self, domain: Domain, search: Search) -> LpSolution | None:
        """None if the time is up or HiGHS fails."""
        lower = (self._terminal == self._hub) & domain.certain[self._hub]
        upper = np.where(domain.allowed[self._terminal, self._hub], np.inf, 0.0)
        columns = np.arange(len(upper)) + self._first_column
        self._highs.changeColsBounds(len(columns), columns, lower.astype(float), upper)
        status = run_lp(self._highs, search)
        if status != highspy.HighsModelStatus.kOptimal and not search.over:
            self._highs.clearSolver()
            status = run_lp(self._highs, search)
        return self._solution() if status == highspy.HighsModelStatus.kOptimal else None

    def _solution(self) -> LpSolution:
        found, size = self._highs.getSolution(), len(self._spoke)
        values, duals = np.array(found.col_value), np.array(found.row_dual)
        shares = np.zeros((size, size))
        shares[self._terminal, self._hub] = values[self._first_column :]
        transfer = values[size : self._first_column] / self._scale
        value, prices = self._highs.getObjectiveValue() / self._scale, duals[: size + 1] / self._scale
        room_prices = duals[size + 1 : self._first_row] / self._scale
        tolls = -room_prices * self._room_taken if self._limits.bind else 0.0
        cost = self._weighted_cost(duals)
        return LpSolution(value, shares, transfer, prices[:size], prices[size], cost, tolls)

    def _weighted_cost(self, duals: Floats) -> Floats:
        """Weights that sum to at most 1 in each block keep the estimate valid, however inexact the duals."""
        weights, rows = np.maximum(duals, 0.0), self._cut_rows()
        totals = np.zeros(self._blocks)
        for place, row in rows:
            totals[row.cut.block] += weights[place]
            row.idle = 0 if weights[place] else row.idle + 1
        cost = self._spoke.copy()
        for place, row in rows:
            if weights[place]:
                weight = weights[place] / max(totals[row.cut.block], 1.0)
                cost[np.ix_(row.cut.terminals, row.cut.hubs)] += weight * row.cut.coefficients
        return cost

    def _cut_rows(self) -> list[tuple[int, _HeldCut]]:
        return [
            (place, row) for place, row in enumerate(self._rows, self._first_row) if isinstance(row, _HeldCut)
        ]

    def _add_columns(self, cost: Floats, entries: Floats) -> None:
        count = len(cost)
        self._highs.addCols(count, cost, np.zeros(count), np.full(count, np.inf), *_sparse(entries))

    def _add_rows(self, lower: Floats, upper: Floats, entries: Floats) -> None:
        self._highs.addRows(len(entries), lower, upper, *_sparse(entries))


def _coefficients(cut: Cut, terminal: Ints, hub: Ints) -> Floats:
    """The cut's coefficient for each of these allocations."""
    row = np.searchsorted(cut.terminals, terminal).clip(max=len(cut.terminals) - 1)
    column = np.searchsorted(cut.hubs, hub).clip(max=len(cut.hubs) - 1)
    return np.where(cut.terminals[row] == terminal, cut.coefficients[row, column], 0.0)


def _sparse(entries: Floats) -> tuple[int, Ints, Ints, Floats]:
    """The rows of a matrix as HiGHS takes them."""
    row, index = np.nonzero(entries)
    return len(index), np.searchsorted(row, np.arange(len(entries))), index, entries[row, index]
