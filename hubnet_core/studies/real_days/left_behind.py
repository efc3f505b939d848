"""The freight that misses a vehicle. It goes no further that day, so each kg is left behind once."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from hubnet_core.compiled import Mask
from hubnet_core.loading.plan import Route
from hubnet_core.network import Floats, Ints
from hubnet_core.studies.real_days.lines import Line
from hubnet_core.studies.real_days.vehicles import without_dust

_MOST_PASSES, _SETTLED = 12, 1e-4


def left_behind(lines: Sequence[Line], routes: Sequence[Route], freight: Floats, room: Floats) -> Floats:
    """[line, day]: the kg that vehicles with this `room`, which is [kg or m3, line, 1], do not take.

    `freight` is [kg or m3, route, day]. What one line leaves frees room on the next, and lines may feed each
    other in a ring, so the shares that they take are worked out again until they settle.
    """
    rides = _Rides(lines, routes)
    taken = np.ones((len(rides.line), freight.shape[2]))
    waiting = rides.waiting(freight, taken)
    for _ in range(_MOST_PASSES):
        before, taken = taken, rides.taken(waiting, room)
        waiting = rides.waiting(freight, taken)
        if np.abs(taken - before).max(initial=0.0) < _SETTLED:
            break
    return _adding(rides.line, len(lines)) @ (waiting[0] * (1 - taken))


class _Rides:
    """The freight that gets on a line at one call and off at another is one ride."""

    def __init__(self, lines: Sequence[Line], routes: Sequence[Route]) -> None:
        ends = [(at, *ride) for at, line in enumerate(lines) for ride in line.rides]
        self.line, self._on, self._off = np.array(ends, np.int64).reshape(-1, 3).T
        boardings = [
            (routes[route].path.index(lines[at].calls[on]), route, ride)
            for ride, (at, on, off) in enumerate(ends)
            for route in lines[at].rides[on, off]
        ]
        step, route, ride = np.array(boardings, np.int64).reshape(-1, 3).T
        self._steps = [(route[step == each], ride[step == each]) for each in np.unique(step)]
        """For the first rides of routes, then the second ones, and so on."""

    def waiting(self, freight: Floats, taken: Floats) -> Floats:
        """[kg or m3, ride, day]: what gets as far as each ride, if each takes this share of its own."""
        going, waiting = freight.copy(), np.zeros((2, *taken.shape))
        for routes, rides in self._steps:
            adding = _adding(rides, len(taken))
            for amounts, totals in zip(going, waiting, strict=True):
                totals += adding @ amounts[routes]
                amounts[routes] *= taken[rides]
        return waiting

    def taken(self, waiting: Floats, room: Floats) -> Floats:
        """[ride, day]. Freight that is aboard stays aboard. That of each call shares the free room."""
        waiting, taken = without_dust(waiting), np.ones(waiting.shape[1:])
        for call in np.unique(self._on):
            boards, stays = self._on == call, (self._on < call) & (self._off > call)
            total = self._by_line(boards, waiting[:, boards], room)
            free = np.maximum(room - self._by_line(stays, waiting[:, stays] * taken[stays], room), 0.0)
            shares = np.divide(free, total, out=np.ones(total.shape), where=total > free).min(axis=0)
            taken[boards] = shares[self.line[boards]]
        return taken

    def _by_line(self, chosen: Mask, amounts: Floats, room: Floats) -> Floats:
        adding = _adding(self.line[chosen], room.shape[1])
        return np.stack([adding @ each for each in amounts])


def _adding(groups: Ints, count: int) -> csr_array:
    """It adds up the rows that are in each of `count` groups."""
    return csr_array((np.ones(len(groups)), (groups, np.arange(len(groups)))), (count, len(groups)))
