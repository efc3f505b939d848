"""The baseline that a modeller would write first: every path with up to two transfers, on HiGHS.

Each load takes one path, and each lane hires whole vehicles whose pooled capacity holds its loads, and at
least one for any load. Pooling makes the bound valid for real plans. The paths are packed before pricing.
"""

from itertools import pairwise, permutations

import highspy
import numpy as np
from scipy import sparse

from hubnet_core import loading
from hubnet_core.loading.bound.rounding import measures
from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.problem import LoadProblem, build_problem
from hubnet_core.network import Demand, Network
from hubnet_core.search import Budget, Search
from hubnet_core.system.highs import new_highs, run_mip

Route = tuple[int, tuple[int, ...]]
"""A load, and its terminals."""


def solve_path_mip(
    network: Network, demand: Demand, hubs: tuple[str, ...], seconds: float
) -> tuple[float | None, float | None]:
    """The cost and the bound, where it finds them. The clock starts when the model is built."""
    problem = build_problem(network, demand, hubs, LoadSettings())
    routes = _routes(problem)
    highs = _model(problem, routes)
    outcome = run_mip(highs, Search(Budget(seconds)))
    if outcome.values is None:
        return None, outcome.lower_bound
    chosen = (routes[column] for column in np.flatnonzero(outcome.values[: len(routes)] > 0.5))
    paths = {problem.keys[load]: tuple(network.ids[each] for each in calls) for load, calls in chosen}
    return loading.price_paths(network, demand, hubs, LoadSettings(), paths).cost, outcome.lower_bound


def _routes(problem: LoadProblem) -> list[Route]:
    hubs, lane_between = [problem.network.index(hub) for hub in problem.hubs], problem.graph.lane_between
    every = (
        (index, (load.origin, *between, load.destination))
        for index, load in enumerate(problem.loads)
        for transfers in range(3)
        for between in permutations([hub for hub in hubs if hub not in load[:2]], transfers)
    )
    return [route for route in every if END not in (lane_between[leg] for leg in pairwise(route[1]))]


def _model(problem: LoadProblem, routes: list[Route]) -> highspy.Highs:
    per_trip, owners = problem.costs.per_trip, np.array([load for load, _ in routes])
    legs = [
        (problem.graph.lane_between[leg], at)
        for at, (_, calls) in enumerate(routes)
        for leg in pairwise(calls)
    ]
    rides = sparse.csr_array((np.ones(len(legs)), np.transpose(legs)), (len(per_trip), len(routes)))
    blocks = [[sparse.csr_array((np.ones(len(routes)), (owners, np.arange(len(routes))))), None]]
    for sizes, capacities in measures(problem):
        blocks.append([rides * sizes[owners], -sparse.kron(sparse.eye(len(per_trip)), capacities[None])])
    lanes, riders = np.transpose(legs)
    pairs, pair_of = np.unique(owners[riders] * len(per_trip) + lanes, return_inverse=True)
    on_lane = sparse.eye_array(len(per_trip), format="csr")[pairs % len(per_trip)]
    any_vehicle = sparse.kron(on_lane, np.ones((1, per_trip.shape[1])))
    blocks.append([sparse.csr_array((np.ones(len(legs)), (pair_of, riders))), -any_vehicle])
    matrix, costs = sparse.bmat(blocks, "csr"), np.append(np.zeros(len(routes)), per_trip)
    highs, columns = new_highs(), np.arange(len(costs))
    highs.addVars(len(costs), np.zeros(len(costs)), np.where(columns < len(routes), 1, np.inf))
    highs.changeColsCost(len(costs), columns, costs)
    highs.changeColsIntegrality(len(costs), columns, np.full(len(costs), highspy.HighsVarType.kInteger))
    is_load = np.arange(matrix.shape[0]) < len(problem.loads)
    limits = np.where(is_load, 1.0, -np.inf), is_load.astype(float)
    highs.addRows(len(is_load), *limits, matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    return highs
