"""Each own vehicle's next run in a week, and so the week's empty moves and the vehicles that it needs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.empties import empty_km
from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.loading.rotations import roads_of
from hubnet_core.loading.turns import Turn, assign_all
from hubnet_core.network import Ints, Network
from hubnet_core.system.compiled import records
from hubnet_core.timetable import DAY, HOUR
from hubnet_core.week.simulator import DAYS, Service

WEEK = DAYS * DAY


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
        needed = assign_all(self._roads, turns, np.arange(len(slots)))
        km = self.km[turns["end"], turns["start"][turns["after"]]]
        has_road = km < np.inf
        return Circuit(turns, needed, float(km[has_road].sum()), len(km) - int(has_road.sum()))
