"""The freight that misses a vehicle. It goes no further that day, so each kg is left behind once."""

from collections.abc import Sequence

import numpy as np

from hubnet_core.loading.plan import Route
from hubnet_core.network import Floats
from hubnet_core.studies.real_days.lines import LineFreight, Rides, adding

_MOST_PASSES, _SETTLED = 12, 1e-4


def left_behind(
    lines: Sequence[LineFreight], routes: Sequence[Route], freight: Floats, room: Floats
) -> Floats:
    """[line, day]: the kg that vehicles with this `room`, which is [kg or m3, line, 1], do not take.

    `freight` is [kg or m3, route, day]. What one line leaves frees room on the next, and lines may feed each
    other in a ring, so the shares that they take are worked out again until they settle.
    """
    rides = Rides(lines)
    journeys, taken = _Journeys(lines, routes, rides), np.ones((len(rides.ends), freight.shape[2]))
    waiting = journeys.waiting(freight, taken)
    for _ in range(_MOST_PASSES):
        before, taken = taken, rides.taken(waiting, room)
        waiting = journeys.waiting(freight, taken)
        if np.abs(taken - before).max(initial=0.0) < _SETTLED:
            break
    return rides.left(waiting, taken)


class _Journeys:
    """The rides of each route, in order."""

    def __init__(self, lines: Sequence[LineFreight], routes: Sequence[Route], rides: Rides) -> None:
        boardings = [
            (routes[route].path.index(lines[at].calls[on]), route, ride)
            for ride, (at, on, off) in enumerate(rides.ends)
            for route in lines[at].rides[on, off]
        ]
        step, route, ride = np.array(boardings, np.int64).reshape(-1, 3).T
        self._steps = [(route[step == each], ride[step == each]) for each in np.unique(step)]
        """For the first rides of routes, then the second ones, and so on."""

    def waiting(self, freight: Floats, taken: Floats) -> Floats:
        """[kg or m3, ride, day]: what gets as far as each ride, if each takes this share of its own."""
        going, waiting = freight.copy(), np.zeros((2, *taken.shape))
        for routes, rides in self._steps:
            by_ride = adding(rides, len(taken))
            for amounts, totals in zip(going, waiting, strict=True):
                totals += by_ride @ amounts[routes]
                amounts[routes] *= taken[rides]
        return waiting
