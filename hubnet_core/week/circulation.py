"""Each own vehicle's next run in a week, and so the week's empty moves and the vehicles that it needs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.empties import empty_km
from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.rotations import roads_of
from hubnet_core.loading.turns import PER_KM, Roads, Turn, assign_all
from hubnet_core.network import Ints, Network
from hubnet_core.system.compiled import records
from hubnet_core.timetable import DAY, HOUR
from hubnet_core.week.simulator import DAYS, Service

WEEK = DAYS * DAY
_MOST_ASSIGNED = 800
"""Runs of one type. The exact assignment of more takes seconds."""


class Circuit(NamedTuple):
    """The runs of one type."""

    turns: np.ndarray
    needed: int
    empty_km: float
    stranded: int
    """Empty moves that have no road."""


class Circulation:
    def __init__(
        self, network: Network, settings: LoadSettings, clock: Clock, services: Sequence[Service]
    ) -> None:
        self.km = empty_km(network, settings.forbidden_lanes)
        self._roads = roads_of(self.km, clock)._replace(period=WEEK)
        turns = records(Turn, len(services), DAYS)
        for name, call in (("start", 0), ("end", -1)):
            turns[name] = np.reshape([network.positions[each.calls[call]] for each in services], (-1, 1))
        leaves = np.reshape([each.leaves for each in services], (-1, 1))
        takes = np.reshape([max(clock.times(each.calls)[-1][1], 1) for each in services], (-1, 1))
        turns["departs"] = (leaves + DAY * np.arange(DAYS)) % WEEK
        turns["arrives"], turns["after"], turns["before"] = turns["departs"] + takes, END, END
        self._turns, self.busy = turns.ravel(), takes.ravel() + HOUR * settings.turn_hours
        """By service: the minutes until its vehicle is free again."""

    def of(self, vehicles: Ints) -> Circuit:
        """Of one type's vehicles, by [service, weekday]."""
        slots = np.repeat(np.arange(vehicles.size), vehicles.ravel())
        turns = self._turns[slots]
        if len(slots) <= _MOST_ASSIGNED:
            needed = assign_all(self._roads, turns, np.arange(len(slots)))
        else:
            needed = _queue_up(self._roads, turns)
        km = self.km[turns["end"], turns["start"][turns["after"]]]
        has_road = km < np.inf
        return Circuit(turns, needed, float(km[has_road].sum()), len(km) - int(has_road.sum()))


def _queue_up(roads: Roads, turns: np.ndarray) -> int:
    """As few empty km as `assign_all`, but perhaps more vehicles. At each terminal, first in is first out."""
    goes_to = turns["end"].copy()
    for start, ends in _empty_moves(roads, turns).items():
        here = np.flatnonzero(turns["end"] == start)
        here = here[np.argsort(turns["arrives"][here] % WEEK, kind="stable")]
        goes_to[here[np.arange(len(ends)) * len(here) // len(ends)]] = ends
    free = turns["arrives"] + roads.minutes[turns["end"], goes_to]
    for terminal in np.unique(goes_to):
        come, leave = np.flatnonzero(goes_to == terminal), np.flatnonzero(turns["start"] == terminal)
        come, leave = come[np.argsort(free[come] % WEEK)], leave[np.argsort(turns["departs"][leave])]
        in_by_then = np.searchsorted(free[come] % WEEK, turns["departs"][leave], "right")
        waiting = (np.arange(1, len(leave) + 1) - in_by_then).max()  # when the week begins
        turns["after"][np.roll(come, waiting)] = leave
    return int(np.ceil((free - turns["departs"][turns["after"]]) / WEEK).sum())


def _empty_moves(roads: Roads, turns: np.ndarray) -> dict[int, Ints]:
    """Where each terminal sends the vehicles that it has too many of, spread over the week."""
    from scipy.optimize import linprog  # Slow to import.

    size = len(roads.length)
    spare = np.bincount(turns["end"], None, size) - np.bincount(turns["start"], None, size)
    starts, ends = np.flatnonzero(spare > 0), np.flatnonzero(spare < 0)
    if not len(starts):
        return {}
    sent = sparse.kron(sparse.eye(len(starts)), np.ones((1, len(ends))))
    received = sparse.kron(np.ones((1, len(starts))), sparse.eye(len(ends)))
    km, counts = roads.length[np.ix_(starts, ends)] / PER_KM, abs(spare[np.append(starts, ends)])
    flows = linprog(km.ravel(), A_eq=sparse.vstack([sent, received]), b_eq=counts, method="highs-ds").x
    moves = {}
    for start, row in zip(starts.tolist(), np.reshape(flows, km.shape).round().astype(np.int64), strict=True):
        phases = np.concatenate([(np.arange(count) + 0.5) / count for count in row[row > 0]])
        moves[start] = np.repeat(ends, row)[np.argsort(phases, kind="stable")]
    return moves
