"""How many days a ride takes, and how many each pair's freight may."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Floats, Network, PairDays


class RideDays:
    """Its tables are square."""

    def __init__(self, network: Network, settings: LoadSettings) -> None:
        self.network, self._arrivals = network, dict[tuple[str, ...], list[int]]()
        self.legs = self._overridden(network.km / settings.km_per_day, network.lane_days)
        """Not rounded, and infinite where no road is known."""
        self.clock = Clock(network, settings) if settings.clock else None
        self.direct = self.clock.direct_days if self.clock else _whole(self.legs)
        """Of a trip without stops."""
        extra = np.inf if settings.extra_days is None else settings.extra_days
        self.promised = self._overridden(
            np.where(network.km < np.inf, self.direct + extra, np.inf), network.promises
        )
        """Infinite where there is no promise."""

    def fastest(self, path: Sequence[str]) -> int:
        """Of a path of trips without stops. Under the clock, each leaves as soon as the load is there."""
        places = [self.network.positions[terminal] for terminal in path]
        if not (clock := self.clock):
            return int(sum(map(self.direct.item, pairwise(places))))
        driven = sum(map(clock.direct.item, pairwise(places))) + clock.sort[places[1:-1]].sum()
        return int(clock.delivery_days(np.array(places[-1]), clock.ready[places[0]] + driven))

    def arrivals(self, calls: tuple[str, ...]) -> list[int]:
        """Without the clock, of a ride that gets off at each call, wherever the load got on."""
        if calls not in self._arrivals:
            legs = list(pairwise([self.network.positions[call] for call in calls]))
            later = _whole(np.cumsum(list(map(self.legs.item, legs))))[1:] if legs[1:] else ()
            self._arrivals[calls] = [0, int(self.direct.item(legs[0])), *map(int, later)]
        return self._arrivals[calls]

    def _overridden(self, days: Floats, listed: tuple[PairDays, ...]) -> Floats:
        place = self.network.positions
        for origin, destination, count in listed:
            days[place[origin], place[destination]] = count
        return days


def _whole(days: Floats) -> Floats:
    """Vehicles leave once a day, so a ride takes whole days. With no known road, it is given one."""
    return np.where(days < np.inf, np.maximum(np.ceil(days - 1e-9), 1.0), 1.0)
