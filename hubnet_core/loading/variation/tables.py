"""A lane's expected price per km, by its mean freight and its variation, as tables for the search.

They only guide it: capacities are rounded, like tariffs share a table, and a lane pays the higher of its
prices by weight and by volume. expected.py prices the finished plan.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincc

from hubnet_core.loading.packing import cheapest_covers
from hubnet_core.network import Fleet, Floats, Ints
from hubnet_core.system.compiled import Records, Unsigned, kernel_inlined, records

_MEANS_PER_VEHICLE, _MEANS, _SPREADS = 40, 320, 24
"""The rows and columns of a table. Means are in shares of the largest vehicle."""
_HALF_SPREAD = 0.5
"""The coefficient of variation in the middle column. The columns run from none towards an infinite one."""
_LEAST_VARIATION = 0.02
_MOST_STEPS_PER_VEHICLE, _PRICED_VEHICLES = 48, 16
_MOST_TABLES = 64
KG_PER_UNIT = 1_000.0
"""Variances are in squares of this, which keeps their sums exact."""


class TariffTable:
    table: Unsigned
    scale: float


class Expectations(NamedTuple):
    varies: bool
    """If not, the rest is empty."""
    rows_per_kg: float
    rows_per_m3: float
    """Zero when volume does not limit every vehicle type."""
    tariffs: Records[TariffTable]
    per_km: NDArray[np.float32]
    """[2 x table, and 1 more for volume; mean; variation]"""


STEADY_DAYS = Expectations(False, 0.0, 0.0, records(TariffTable, 0), np.zeros((0, 0, 0), np.float32))


def new_expectations(fleet: Fleet, tariffs: Floats) -> Expectations:
    kg = np.array([kind.capacity_kg for kind in fleet.types], float)
    m3 = np.array([kind.capacity_m3 or 0.0 for kind in fleet.types], float)
    typical, table_of = _grouped(tariffs)
    of_tariffs = records(TariffTable, len(tariffs))
    of_tariffs["table"], of_tariffs["scale"] = (
        table_of,
        np.exp(np.log(tariffs / typical[table_of]).mean(axis=1)),
    )
    per_km = np.zeros((2 * len(typical), _MEANS, _SPREADS), np.float32)
    per_km[::2] = _tables(kg, typical)
    if m3.any():
        m3[m3 == 0] = _PRICED_VEHICLES / 2 * m3.max()
        per_km[1::2] = _tables(m3, typical)
    rows_per_m3 = _MEANS_PER_VEHICLE / m3.max() if m3.any() else 0.0
    return Expectations(True, float(_MEANS_PER_VEHICLE / kg.max()), float(rows_per_m3), of_tariffs, per_km)


def _grouped(tariffs: Floats) -> tuple[Floats, Ints]:
    """A few typical tariffs, and for each tariff the one whose prices are in most like proportions."""
    logs, precision = np.log(tariffs / tariffs[:, :1]), 0.002
    while True:
        _, first, group = np.unique(
            (logs / precision).round(), return_index=True, return_inverse=True, axis=0
        )
        if len(first) <= _MOST_TABLES:
            return tariffs[first], group.ravel()
        precision *= 2


def _tables(capacities: Floats, tariffs: Floats) -> Floats:
    largest, common = capacities.max(), math.gcd(*(round(each * 1000) for each in capacities)) / 1000
    steps = min(round(largest / max(common, 1e-3)), _MOST_STEPS_PER_VEHICLE) or 1
    sizes = np.maximum((capacities / largest * steps).round(), 1).astype(np.int64)
    covers = cheapest_covers(sizes, np.ascontiguousarray(tariffs), _PRICED_VEHICLES * steps + 1)
    chances, beyond = _tails(steps)
    per_vehicle = (tariffs * largest / capacities).min(axis=1)
    return np.moveaxis(chances @ np.diff(covers).T.astype(np.float32) + beyond[..., None] * per_vehicle, 2, 0)


@lru_cache(2)
def _tails(steps: int) -> tuple[NDArray[np.float32], Floats]:
    """By mean and variation: the chance of passing each step, and the mean vehicles beyond the last."""
    means = np.maximum(np.arange(_MEANS) / _MEANS_PER_VEHICLE, 1e-4)
    logs = np.log(np.maximum(np.arange(_PRICED_VEHICLES * steps) / steps, 1e-9) / means[:, None])
    chances, beyond = np.ones((_MEANS, _SPREADS, logs.shape[1]), np.float32), np.zeros((_MEANS, _SPREADS))
    grid = np.linspace(-7.0, 7.0, 2_801)
    for column in range(_SPREADS):
        shape = max(_HALF_SPREAD * column / (_SPREADS - column), _LEAST_VARIATION) ** -2
        chances[:, column, 1:] = np.interp(logs[:, 1:], grid, gammaincc(shape, shape * np.exp(grid)))
        last = shape * _PRICED_VEHICLES / means
        beyond[:, column] = means * gammaincc(shape + 1, last) - _PRICED_VEHICLES * gammaincc(shape, last)
    return chances, beyond


@kernel_inlined
def expected_per_km(expectations: Expectations, tariff: int, kg: float, m3: float, variance: float) -> float:
    """For a lane with some freight."""
    deviation, of_tariff = KG_PER_UNIT * math.sqrt(variance), expectations.tariffs[tariff]
    column = min(_SPREADS * deviation / (deviation + _HALF_SPREAD * kg + 1e-9), _SPREADS - 1.001)
    per_km = _read(expectations, 2 * of_tariff.table, kg * expectations.rows_per_kg, column)
    if m3 > 0:
        per_km = max(
            per_km, _read(expectations, 2 * of_tariff.table + 1, m3 * expectations.rows_per_m3, column)
        )
    return per_km * of_tariff.scale


@kernel_inlined
def _read(expectations: Expectations, table: int, row: float, column: float) -> float:
    """Between the four nearest entries, and in proportion to the freight beyond the last row."""
    within, per_km = min(row, _MEANS - 1.001), expectations.per_km
    top, left = np.uint64(within), np.uint64(column)
    bottom, right, down, across = top + np.uint64(1), left + np.uint64(1), within - top, column - left
    upper = per_km[table, top, left] * (1 - across) + per_km[table, top, right] * across
    lower = per_km[table, bottom, left] * (1 - across) + per_km[table, bottom, right] * across
    price = float(upper * (1 - down) + lower * down)
    return price if row == within else price * row / within
