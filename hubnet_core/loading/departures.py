"""Choosing departure times for trips whose freight is settled, one trip after another.

A time is judged by the loads aboard: first by those that it makes late, then by their days, by how round it
is, and by the slack that it leaves at their connections.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.plan import Line, LoadKey
from hubnet_core.loading.rotations import Onward
from hubnet_core.network import Floats, Ints, Network
from hubnet_core.system.compiled import Records, kernel_in_place, kernel_inlined, records
from hubnet_core.timetable import DAY, HOUR

_PASSES, _STEP = 8, 5
_LATE, _LATER = 1e6, 0.2 / DAY
"""For a late load, and as a share of that for each minute: it draws a trip towards a time that helps."""
_PER_DAY, _TIGHT, _PER_HOUR = 200.0, 12.0, 0.4
"""If all of a trip's freight takes a day more, has no slack at a connection, or arrives an hour later.
The tightest connection counts once more, however few its kg."""
_AMPLE_SLACK = 2 * HOUR
_ROUNDNESS = ((30, 0.0), (15, 4.0), (_STEP, 10.0), (1, 30.0))
"""For a time that is a multiple of so many minutes."""
_USUAL = 8.0
"""What it is worth to leave when the line does today."""
_PER_VEHICLE = 1e4


class Parcel(NamedTuple):
    kg: float
    most_days: float
    """Infinite for any."""


class _Ride:
    departure: int
    leaves: float
    arrives: float
    """After that departure."""
    wait: float
    """For a line that skips days."""
    sorting: float
    """At its end."""


class _Load:
    first: int
    end: int
    """Its rides."""
    kg: float
    ready: float
    first_day: float
    """The last minute at which it counts as delivered on day 1."""
    due: float


class _Departure:
    """One trip, or those that leave together."""

    time: float
    usual: float
    """Negative for none."""
    is_free: bool
    first: int
    end: int
    """Its loads, in `_Timing.aboard`."""
    before: int
    after: int
    """Its vehicle's last departure and its next. Its own, where that is not known."""
    busy: int
    """The minutes until it can leave on the next."""


class _Timing(NamedTuple):
    departures: Records[_Departure]
    loads: Records[_Load]
    rides: Records[_Ride]
    aboard: Ints


def with_times(
    lines: Sequence[Line],
    parcels: Mapping[LoadKey, Parcel],
    network: Network,
    clock: Clock,
    free: Collection[int],
    together: Sequence[Hashable] | None = None,
    *,
    holds_days: bool = False,
    onward: Mapping[int, Onward] | None = None,
) -> list[Line]:
    """With the best times found for the `free` lines, by their position. Those without one get one too.

    Lines that have the same entry in `together` share a time. If it `holds_days`, no load takes longer than
    it does now. The lines in `onward`, which share no time, then need no more vehicles than they do now.
    """
    numbers: dict[Hashable, int] = {}
    groups = [numbers.setdefault(key, len(numbers)) for key in together or range(len(lines))]
    departures, today = records(_Departure, len(numbers)), {e.calls: e.departs for e in network.lines}
    for position, (line, group) in enumerate(zip(lines, groups, strict=True)):
        usual, ready = today.get(line.calls), clock.ready[network.positions[line.calls[0]]]
        time = next(each for each in (line.departs, usual, ready) if each is not None)
        departures[group] = (
            time,
            -1 if usual is None else usual,
            position in free or line.departs is None,
            *(0, 0, group, group, 0),
        )
    for position, then in (onward or {}).items():
        own = departures[groups[position]]
        own.after, own.busy, departures[groups[then.trip]].before = (
            groups[then.trip],
            then.busy,
            groups[position],
        )
    timing = _with_rides(departures, lines, groups, parcels, network, clock)
    _choose(timing, holds_days, np.zeros(len(timing.loads)))
    times = departures["time"].astype(int).tolist()
    return [line._replace(departs=times[group]) for line, group in zip(lines, groups, strict=True)]


def _with_rides(
    departures: Records[_Departure],
    lines: Sequence[Line],
    groups: Sequence[int],
    parcels: Mapping[LoadKey, Parcel],
    network: Network,
    clock: Clock,
) -> _Timing:
    place, sort, leaving = network.positions, clock.sort.tolist(), {}
    for line, group in zip(lines, groups, strict=True):
        times, wait = clock.times(line.calls), DAY * (line.listed.gap - 1 if line.listed else 0)
        for key, on, off in line.loads:
            end = line.calls[off]
            leaving[key, line.calls[on]] = (
                end,
                (group, times[on][0], times[off - 1][1], wait, sort[place[end]]),
            )
    keys, rows, counts = [key for key in parcels if (key, key[0]) in leaving], [], []
    for key in keys:
        here = key[0]
        while (ride := leaving.pop((key, here), None)) is not None:
            here = ride[0]
            rows.append(ride[1])
        counts.append(len(rows))
    loads, rides = records(_Load, len(keys)), records(_Ride, len(rows))
    rides[:] = rows
    origins, ends = np.array([(place[a], place[b]) for a, b, _ in keys], np.int64).reshape(-1, 2).T
    loads["first"], loads["end"], loads["ready"] = [0, *counts][:-1], counts, clock.ready[origins]
    loads["kg"], days = np.array([parcels[key] for key in keys], float).reshape(-1, 2).T
    loads["first_day"], loads["due"] = clock.due(ends, np.ones(len(keys))), clock.due(ends, days)
    riding = np.bincount(rides["departure"], minlength=len(departures))
    departures["first"], departures["end"] = np.cumsum(riding) - riding, np.cumsum(riding)
    load_of = np.repeat(np.arange(len(keys)), loads["end"] - loads["first"])
    return _Timing(departures, loads, rides, load_of[np.argsort(rides["departure"], kind="stable")])


@kernel_in_place
def _choose(timing: _Timing, holds_days: bool, exact: Floats) -> None:
    """`exact` is working space."""
    for index in range(len(timing.loads) if holds_days else 0):
        load = timing.loads[index]
        load.due = load.first_day + DAY * _days_more(load, _travel(timing, index, -1)[0])
    for _ in range(_PASSES):
        has_changed = False
        for number in range(len(timing.departures)):
            if timing.departures[number].is_free:
                has_changed |= _retime(timing, number, exact)
        if not has_changed:
            return


@kernel_inlined
def _retime(timing: _Timing, number: int, exact: Floats) -> bool:
    """Try every few minutes, and each moment at which some of its freight is just ready."""
    own, count = timing.departures[number], 0
    for index in timing.aboard[own.first : own.end]:
        time, is_new = _travel(timing, index, number)[2], True
        for other in exact[:count]:
            is_new = is_new and other != time
        if is_new and time % _STEP != 0 and count < len(exact):
            exact[count], count = time, count + 1
    before = best = own.time
    least = _judged(timing, number, np.inf) - 1e-6
    for choice in range(DAY // _STEP + count if own.end > own.first else 0):
        own.time = exact[choice] if choice < count else (choice - count) * _STEP
        score = _judged(timing, number, least)
        if score < least:
            best, least = own.time, score - 1e-6
    own.time = best
    return best != before


@kernel_inlined
def _judged(timing: _Timing, number: int, least: float) -> float:
    """Less is better. It may give up at `least`."""
    own, score, shared, kg, tightest = timing.departures[number], 0.0, 0.0, 1e-9, 0.0
    for step, charge in _ROUNDNESS:
        if own.time % step == 0:
            score = charge + _USUAL * (own.time != own.usual)
            break
    if own.after != number:
        last, then = timing.departures[own.before], timing.departures[own.after]
        waits = (own.time - last.time - last.busy) % DAY + (then.time - own.time - own.busy) % DAY
        score += _PER_VEHICLE * (waits // DAY)
    for index in timing.aboard[own.first : own.end]:
        load, (arrival, tightness, _) = timing.loads[index], _travel(timing, index, number)
        if arrival > load.due:
            score += _LATE * (1 + load.kg / 1000) * (1 + _LATER * (arrival - load.due))
            if score >= least:
                return score
        shared += load.kg * (
            _PER_DAY * _days_more(load, arrival) + _TIGHT * tightness + _PER_HOUR * arrival / HOUR
        )
        kg, tightest = kg + load.kg, max(tightest, tightness)
    return score + shared / kg + _TIGHT * tightest


@kernel_inlined
def _travel(timing: _Timing, index: int, number: int) -> tuple[float, float, float]:
    """A load's arrival, how tight its connections are, and the departure time that would just suit it."""
    load, tightness, suits = timing.loads[index], 0.0, 0.0
    ready = arrival = load.ready
    for position in range(load.first, load.end):
        ride = timing.rides[position]
        slack = (int(timing.departures[ride.departure].time + ride.leaves) - int(ready)) % DAY
        if ride.departure == number:
            suits = float(int(ready - ride.leaves) % DAY)
        if position > load.first and slack < _AMPLE_SLACK:
            tightness += (1 - slack / _AMPLE_SLACK) ** 2
        arrival = ready + slack + ride.wait + ride.arrives - ride.leaves
        ready = arrival + ride.sorting
    return arrival, tightness, suits


@kernel_inlined
def _days_more(load: _Load, arrival: float) -> float:
    return max(float(np.ceil((arrival - load.first_day) / DAY)), 0.0)
