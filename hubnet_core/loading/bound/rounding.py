"""Mixed-integer rounding, the step from "capacity covers the freight" to "whole vehicles do".

If whole numbers n[i] >= 0 satisfy sum of a[i] n[i] >= total, then for any divisor they also satisfy
sum of rounded(a[i]) n[i] >= needed.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats
from hubnet_core.system.compiled import kernel, kernel_inlined

BROKEN = 0.01
"""A row is worth adding when the LP breaks it by this share of a vehicle."""


class Dimension(NamedTuple):
    """Weight or volume, in units of the largest capacity."""

    sizes: Floats
    capacities: Floats


class Rounding(NamedTuple):
    divisor: float
    rest: float
    needed: float


def measures(problem: LoadProblem) -> list[Dimension]:
    types, loads = problem.network.fleet.types, problem.graph.loads
    found = [(loads["kg"], np.array([kind.capacity_kg for kind in types], float))]
    if loads["m3"].any():
        found.append(
            (loads["m3"], np.array([kind.capacity_m3 or loads["m3"].sum() for kind in types], float))
        )
    return [Dimension(sizes / capacities.max(), capacities / capacities.max()) for sizes, capacities in found]


@kernel_inlined
def rounding_of(total: float, divisor: float) -> Rounding:
    # A total that fills its vehicles exactly must not ask for another through rounding error.
    whole = np.floor((total - 1e-9) / divisor)
    rest = total - 1e-9 - whole * divisor
    # A tiny rest would magnify that error, so the total is then lowered to a multiple of the divisor.
    return Rounding(divisor, rest, whole + 1) if rest > 1e-5 else Rounding(divisor, divisor, whole)


@kernel_inlined
def rounded(amount: float, rounding: Rounding) -> float:
    whole = np.floor(amount / rounding.divisor)
    return whole + min(1.0, (amount - whole * rounding.divisor) / rounding.rest)


@kernel
def all_rounded(amounts: Floats, rounding: Rounding) -> Floats:
    result = np.empty(len(amounts))
    for position in range(len(amounts)):
        result[position] = rounded(amounts[position], rounding)
    return result
