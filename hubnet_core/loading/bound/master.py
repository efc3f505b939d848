"""The path LP, solved by adding paths and rows as they prove useful.

    minimise    sum of trip_cost[a,t] y[a,t]  +  sum of handling[p] z[p]
    subject to  sum of z[p] over the paths of load k = 1                         for each load
                sum of u[k] x[k,a] over k and the row's lanes  <=  c . y + limit   for each Row

y[a,t] counts vehicles of type t on lane a, z[p] is the share of a load on path p, and x[k,a] adds up
the z of load k's paths over lane a. Every Row holds for every real plan, so the LP costs no more than one.
Counted returns add the rows and columns of balance.py.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from hubnet_core.loading.bound.balance import Balance
from hubnet_core.loading.graph import LoadPath
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, Ints
from hubnet_core.search import Search
from hubnet_core.system.highs import MipOutcome, new_highs, run_lp, run_mip

_IDLE_ROUNDS = 3
"""A row that was slack for this many solves in a row is dropped."""
_STEEPEST_EDGE = 2


class Row(NamedTuple):
    loads: Ints
    weights: Floats
    """u[k] for each of `loads`."""
    lanes: Ints
    """Where the loads' flow counts."""
    vehicle_lanes: Ints
    per_vehicle: Floats
    """c[t], the same on each of `vehicle_lanes`."""
    limit: float


class LpSolution(NamedTuple):
    flows: Floats
    """x[k,a]"""
    vehicles: Floats
    """y[a,t]"""


class Prices(NamedTuple):
    """The LP's duals. Any plan costs at least `constant` plus its handling and the lengths of its paths."""

    lengths: Floats
    """Per load and lane."""
    constant: float
    paid: Floats
    """The length of each load's paths in the LP's solution. A shorter path would lower the LP."""


def _stack(indices: Sequence[Any], values: Sequence[Any] | None, width: int) -> sparse.csr_array:
    starts = np.cumsum([0, *map(len, indices)])
    data = np.ones(starts[-1]) if values is None else np.concatenate([[], *values])
    return sparse.csr_array((data, np.concatenate([[], *indices]).astype(int), starts), (len(indices), width))


class Master:
    def __init__(self, problem: LoadProblem, ceiling: float) -> None:
        """`ceiling` is the cost of some plan. Costs reach HiGHS in units of a typical trip."""
        self.graph = graph = problem.graph
        fleet = problem.network.fleet
        self.highs = new_highs(presolve="off", simplex_dual_edge_weight_strategy=_STEEPEST_EDGE)
        self.shape = loads, lanes, types = len(graph.loads), len(graph.lanes), len(fleet.types)
        self.unit = ceiling / loads
        self.vehicle_costs = problem.costs.per_trip.ravel()
        self.paths: dict[LoadPath, None] = {}
        self._capacities = np.array([kind.capacity_kg for kind in fleet.types])
        self._owners = np.zeros(0, int)
        self._path_lanes = sparse.csr_array((0, lanes))
        self._weights, self._lanes = sparse.csr_array((0, loads)), sparse.csr_array((0, lanes))
        self._vehicles, self._limits = sparse.csr_array((0, lanes * types)), np.zeros(0)
        self._idle = np.zeros(0)
        self._balance = balance = Balance(problem)
        self._first_path, self._first_row = lanes * types + len(balance.empty_costs), loads + balance.rows
        totals = np.append(np.ones(loads), np.zeros(balance.rows))
        self.highs.addRows(len(totals), totals, totals, 0, [], [], [])
        moves = sparse.hstack([balance.vehicles, balance.empties])
        matrix = sparse.vstack([sparse.csr_array((loads, self._first_path)), moves]).tocsc()
        self._add_columns(np.append(self.vehicle_costs, balance.empty_costs), matrix)

    def _add_columns(self, costs: Floats, matrix: sparse.csc_array) -> None:
        count = len(costs)
        bounds = np.zeros(count), np.full(count, highspy.kHighsInf)
        self.highs.addCols(
            count, costs / self.unit, *bounds, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        )

    def add_paths(self, paths: Sequence[LoadPath]) -> int:
        paths = [path for path in paths if path not in self.paths]
        self.paths |= dict.fromkeys(paths)
        owners = np.array([load for load, _ in paths], int)
        lanes = _stack([lanes for _, lanes in paths], None, self.shape[1])
        whole = _stack(list(owners[:, None]), None, self._first_row).T
        matrix = sparse.vstack([whole, (self._lanes @ lanes.T) * self._weights[:, owners]]).tocsc()
        self._add_columns(self.graph.loads["handling"][owners] * (lanes.sum(axis=1) - 1), matrix)
        self._owners = np.concatenate([self._owners, owners])
        self._path_lanes = sparse.vstack([self._path_lanes, lanes], "csr")
        return len(paths)

    def add_rows(self, rows: Sequence[Row], keep: bool = False) -> None:
        """Rows that stay slack are dropped again, unless `keep`."""
        loads, lanes, types = self.shape
        weights = _stack([row.loads for row in rows], [row.weights for row in rows], loads)
        flow_lanes = _stack([row.lanes for row in rows], None, lanes)
        vehicles = _stack(
            [(row.vehicle_lanes[:, None] * types + np.arange(types)).ravel() for row in rows],
            [np.tile(row.per_vehicle, len(row.vehicle_lanes)) for row in rows],
            lanes * types,
        )
        limits = np.array([row.limit for row in rows], float)
        no_empties = sparse.csr_array((len(rows), len(self._balance.empty_costs)))
        matrix = sparse.hstack(
            [-vehicles, no_empties, (flow_lanes @ self._path_lanes.T) * weights[:, self._owners]], "csr"
        )
        matrix.eliminate_zeros()
        lowest = np.full(len(rows), -highspy.kHighsInf)
        self.highs.addRows(len(rows), lowest, limits, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
        self._weights = sparse.vstack([self._weights, weights], "csr")
        self._lanes = sparse.vstack([self._lanes, flow_lanes], "csr")
        self._vehicles = sparse.vstack([self._vehicles, vehicles], "csr")
        self._limits = np.concatenate([self._limits, limits])
        self._idle = np.concatenate([self._idle, np.full(len(rows), -np.inf if keep else 0.0)])

    def solve(self, search: Search) -> tuple[LpSolution, Prices] | None:
        """None when time runs out."""
        if run_lp(self.highs, search) != highspy.HighsModelStatus.kOptimal:
            return None
        loads, lanes, types = self.shape
        found = self.highs.getSolution()
        values, duals = np.array(found.col_value), np.array(found.row_dual) * self.unit
        shares = sparse.csr_array((values[self._first_path :], (self._owners, np.arange(len(self._owners)))))
        flows, vehicles = (shares @ self._path_lanes).toarray(), values[: lanes * types].reshape(lanes, types)
        costs = self.vehicle_costs + self._balance.surcharges(duals[loads : self._first_row])
        prices = self._prices(costs, np.maximum(-duals[self._first_row :], 0.0), duals[:loads])
        self._drop_idle_rows(self._limits - np.array(found.row_value)[self._first_row :])
        return LpSolution(flows, vehicles), prices

    def branch(self, search: Search, report: Callable[[float], None]) -> list[LoadPath]:
        """The best paths with whole vehicles and unsplit loads, if any are found in time.

        `report` hears each bound for plans on the paths added.
        """
        count = self.highs.getNumCol()
        self.highs.changeColsIntegrality(
            count, np.arange(count), np.full(count, highspy.HighsVarType.kInteger)
        )
        self.highs.clearSolver()
        self.highs.setOptionValue("presolve", "on")

        def watch(outcome: MipOutcome) -> None:
            if outcome.lower_bound is not None:
                report(outcome.lower_bound * self.unit)

        watch(outcome := run_mip(self.highs, search, watch))
        if outcome.values is None:
            return []
        shares = outcome.values[self._first_path :]
        return [path for path, share in zip(self.paths, shares, strict=True) if share > 0.5]

    def _prices(self, vehicle_costs: Floats, duals: Floats, paid: Floats) -> Prices:
        lengths = (self._weights.T @ (self._lanes * duals[:, None])).toarray()
        unpaid = (vehicle_costs - self._vehicles.T @ duals).reshape(self.shape[1:])
        # The LP leaves idle lanes free, so every load would flock there. They can bear a price per kg.
        lengths += np.outer(self.graph.loads["kg"], (np.maximum(unpaid, 0.0) / self._capacities).min(axis=1))
        # Within its tolerance the LP can overprice a vehicle. No lane needs more than one per load.
        overpriced = np.minimum(unpaid, 0.0).sum() * len(lengths)
        return Prices(lengths, float(overpriced - duals @ self._limits), paid)

    def _drop_idle_rows(self, slack: Floats) -> None:
        self._idle = np.where(slack > 1e-4, self._idle + 1, np.minimum(self._idle, 0))
        dropped = np.flatnonzero(self._idle >= _IDLE_ROUNDS)
        self.highs.deleteRows(len(dropped), dropped + self._first_row)
        kept = self._idle < _IDLE_ROUNDS
        self._weights, self._lanes = self._weights[kept], self._lanes[kept]
        self._vehicles, self._limits, self._idle = self._vehicles[kept], self._limits[kept], self._idle[kept]
