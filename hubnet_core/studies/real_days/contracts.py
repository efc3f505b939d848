"""What each line needs day by day, and so which vehicles to contract for every day."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from hubnet_core.network import Floats, Ints
from hubnet_core.studies.real_days.vehicles import cheapest_vehicles

Mask = NDArray[np.bool_]

_COVERED = (0.5, 0.75, 0.9, 1.0)
"""Beside the plan's own vehicles, those for these shares of the days are considered for a contract."""
_BY_CHANCE = 0.01
"""Weekdays are named if luck would single out so many, so clearly, less often than this."""


@dataclass(frozen=True, eq=False)
class Needs:
    """Vehicles are counted by [line, type], or by [line, day, type]."""

    freight: Floats
    """[kg or m3, line, day], without dust."""
    capacity: Floats
    """[kg or m3, type]"""
    prices: Floats
    """[line, type]"""
    planned: Ints

    def room(self, vehicles: Ints) -> Floats:
        """[kg or m3, line, 1]"""
        return (self.capacity @ vehicles.T)[:, :, None]

    def fit(self, vehicles: Ints) -> Mask:
        """[line, day]: whether these vehicles hold all the freight."""
        (kg, m3), (room_kg, room_m3) = self.freight, self.room(vehicles)
        return (kg <= room_kg) & (m3 <= room_m3)

    def cost(self, vehicles: Ints) -> Floats:
        """[line, day]"""
        return np.einsum("ldt,lt->ld", vehicles, self.prices)

    def cheapest(self, freight: Floats) -> Ints:
        line, day = np.nonzero(freight.any(axis=0))
        counts = np.zeros((*freight.shape[1:], self.prices.shape[1]), np.int64)
        counts[line, day] = cheapest_vehicles(freight[:, line, day], self.capacity, self.prices[line])
        return counts

    def each_day(self) -> Ints:
        """The cheapest vehicles. The planned ones stay wherever they are as good."""
        found, planned = self.cheapest(self.freight), self.planned[:, None]
        stay = self.fit(self.planned) & (self.cost(planned) <= self.cost(found)) & self.freight.any(axis=0)
        return np.where(stay[:, :, None], planned, found)

    def beyond(self, vehicles: Ints) -> Ints:
        """The cheapest to add to these, each day."""
        return self.cheapest(np.maximum(self.freight - self.room(vehicles), 0.0))

    def idle(self) -> Mask:
        """[line, day]: whether one of the planned vehicles could have stayed at home."""
        spared = (
            self.fit(np.maximum(self.planned - one, 0)) & (self.planned @ one > 0)[:, None]
            for one in np.eye(self.planned.shape[1], dtype=np.int64)
        )
        return np.logical_or.reduce(list(spared))


def contracts(needs: Needs, daily_cost: Floats) -> tuple[Ints, Ints]:
    """The vehicles to contract, and those to add each day. `daily_cost` is that of `needs.each_day`.

    Of the candidates that hold all the freight on at least half the days, the contract is the one that costs
    least with its additions. Among equals it is the plan's, or else the smallest.
    """
    contract, extra = needs.planned.copy(), needs.beyond(needs.planned)
    least = np.where(needs.fit(contract).mean(axis=1) >= 0.5, _mean_cost(needs, contract, extra), np.inf)
    for candidate in needs.cheapest(_heaviest_of_light_days(needs, daily_cost)).swapaxes(0, 1):
        # Lines where it cannot win are left without freight, which saves searching them.
        may_win = (candidate != contract).any(axis=1) & ((candidate * needs.prices).sum(axis=1) < least)
        added = needs.cheapest(np.maximum(needs.freight - needs.room(candidate), 0.0) * may_win[:, None])
        cost = _mean_cost(needs, candidate, added)
        wins = may_win & (cost < least * (1 - 1e-9))
        contract[wins], extra[wins], least[wins] = candidate[wins], added[wins], cost[wins]
    return contract, extra


def _mean_cost(needs: Needs, contract: Ints, extra: Ints) -> Floats:
    return needs.cost(contract[:, None] + extra).mean(axis=1)


def _heaviest_of_light_days(needs: Needs, daily_cost: Floats) -> Floats:
    """[kg or m3, line, share of `_COVERED`]: the most on that share of the days, cheapest first."""
    order = np.lexsort((*needs.freight[::-1], daily_cost))
    most = np.maximum.accumulate(np.take_along_axis(needs.freight, order[None], 2), axis=2)
    return most[:, :, [math.ceil(share * order.shape[1]) - 1 for share in _COVERED]]


def telling_weekdays(happens: Mask, dates: Sequence[date]) -> list[tuple[int, ...]]:
    """For each row of [line, day], the weekdays on which it usually happens, too often for luck."""
    on_weekday = np.array([day.weekday() for day in dates])[:, None] == np.arange(7)
    totals = on_weekday.sum(axis=0).tolist()
    return [_telling(hits, totals) for hits in (happens.astype(np.int64) @ on_weekday).tolist()]


def _telling(hits: list[int], totals: list[int]) -> tuple[int, ...]:
    usual = sorted(
        (day for day in range(7) if 2 * hits[day] > totals[day]), key=lambda d: -hits[d] / totals[d]
    )
    groups = [usual[:size] for size in range(1, len(usual) + 1)]
    chance, group = min(((_chance(group, hits, totals), group) for group in groups), default=(1.0, []))
    return tuple(sorted(group)) if chance < _BY_CHANCE else ()


def _chance(group: list[int], hits: list[int], totals: list[int]) -> float:
    """Fisher's exact test of these weekdays against the rest, times the number of groups of their size."""
    dates, all_hits = sum(totals[day] for day in group), sum(hits)
    ways = sum(
        math.comb(dates, within) * math.comb(sum(totals) - dates, all_hits - within)
        for within in range(sum(hits[day] for day in group), min(dates, all_hits) + 1)
    )
    return ways / math.comb(sum(totals), all_hits) * math.comb(sum(map(bool, totals)), len(group))
