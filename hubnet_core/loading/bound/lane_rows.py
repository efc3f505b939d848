"""Rows about the vehicles of a single lane."""

from collections.abc import Iterator, Sequence

import numpy as np

from hubnet_core.loading.bound.master import LpSolution, Row
from hubnet_core.loading.bound.rounding import BROKEN, Dimension, all_rounded, rounded, rounding_of
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Mask, kernel_helper, kernel_in_place


def capacity_rows(measure: Dimension, lane_count: int) -> list[Row]:
    """A lane's freight fits the sum of its vehicles' capacities."""
    loads, lanes = np.arange(len(measure.sizes)), np.arange(lane_count)[:, None]
    return [Row(loads, measure.sizes, lane, lane, measure.capacities, 0.0) for lane in lanes]


def linking_rows(measures: Sequence[Dimension], solution: LpSolution) -> Iterator[Row]:
    """A load on a lane needs a whole vehicle there, of a type that holds it."""
    fits = np.all([m.sizes[:, None] <= m.capacities for m in measures], axis=0).astype(float)
    loads, lanes = np.nonzero(solution.flows > BROKEN)
    broken = solution.flows[loads, lanes] > (fits[loads] * solution.vehicles[lanes]).sum(axis=1) + BROKEN
    for load, lane in zip(loads[broken, None], lanes[broken, None], strict=True):
        yield Row(load, np.ones(1), lane, lane, fits[load[0]], 0.0)


def big_load_rows(measure: Dimension, solution: LpSolution) -> Iterator[Row]:
    """Loads too big for the smaller types fit in the others, and two of over half a vehicle never share."""
    sizes, capacities = measure
    rules = [
        (sizes * (sizes > limit), capacities * (capacities > limit)) for limit in np.unique(capacities)[:-1]
    ]
    rules.append((1.0 * (sizes > 0.5), 1.0 * (capacities > 0.5)))
    for weights, per_vehicle in rules:
        loads, broken = (
            np.flatnonzero(weights),
            weights @ solution.flows > solution.vehicles @ per_vehicle + BROKEN,
        )
        for lane in np.flatnonzero(broken)[:, None]:
            yield Row(loads, weights[loads], lane, lane, per_vehicle, 0.0)


def rounded_rows(measure: Dimension, solution: LpSolution) -> Iterator[Row]:
    """Round "capacity + the chosen loads not aboard - the others aboard >= the chosen loads' total"."""
    for lane in np.flatnonzero(solution.flows.sum(axis=0) > BROKEN).tolist():
        loads = np.flatnonzero(solution.flows[:, lane] > 1e-6)
        aboard = Dimension(measure.sizes[loads], measure.capacities)
        flows, worst, best = solution.flows[loads, lane], BROKEN, None
        for divisor in sorted({*measure.capacities, *aboard.sizes[:3][aboard.sizes[:3] > BROKEN]}):
            for level in (0.0, 0.5, 0.9):
                chosen = flows > level * flows.max()
                breach = _choose_loads(aboard, flows, solution.vehicles[lane], divisor, chosen)
                if breach > worst:
                    worst, best = breach, (loads[chosen], divisor)
        if best:
            yield _rounded_row(measure, lane, *best)


def _rounded_row(measure: Dimension, lane: int, chosen: Ints, divisor: float) -> Row:
    rounding = rounding_of(measure.sizes[chosen].sum(), divisor)
    weights = -all_rounded(-measure.sizes, rounding)
    weights[chosen] = all_rounded(measure.sizes[chosen], rounding)
    loads, lanes = np.flatnonzero(weights > 0), np.array([lane])
    limit = weights[chosen].sum() - rounding.needed
    return Row(loads, weights[loads], lanes, lanes, all_rounded(measure.capacities, rounding), limit)


@kernel_in_place
def _choose_loads(aboard: Dimension, flows: Floats, vehicles: Floats, divisor: float, chosen: Mask) -> float:
    """Change `chosen` one load at a time while the row gets more broken, and return by how much it is."""
    worst, improved = _breach(aboard, flows, vehicles, divisor, chosen), True
    while improved:
        improved = False
        for load in range(len(chosen)):
            chosen[load] = not chosen[load]
            breach = _breach(aboard, flows, vehicles, divisor, chosen)
            if breach > worst + 1e-6:
                worst, improved = breach, True
            else:
                chosen[load] = not chosen[load]
    return worst


@kernel_helper
def _breach(aboard: Dimension, flows: Floats, vehicles: Floats, divisor: float, chosen: Mask) -> float:
    total = 0.0
    for load in range(len(chosen)):
        total += aboard.sizes[load] * chosen[load]
    rounding = rounding_of(total, divisor)
    breach = rounding.needed
    for kind in range(len(vehicles)):
        breach -= rounded(aboard.capacities[kind], rounding) * vehicles[kind]
    for load in range(len(chosen)):
        if chosen[load]:
            breach -= rounded(aboard.sizes[load], rounding) * (1 - flows[load])
        else:
            breach -= rounded(-aboard.sizes[load], rounding) * flows[load]
    return breach
