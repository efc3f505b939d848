"""Between lines, with terminals by id, and the search's snapshots."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, takewhile

import numpy as np

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.costs import why_unpriced
from hubnet_core.loading.departures import Parcel, with_times
from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import Line, LoadKey
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.trip_search.books import Anchors, TripSnapshot
from hubnet_core.loading.trip_search.data import leg_key, new_data
from hubnet_core.loading.trip_search.finder import Anchor
from hubnet_core.loading.trip_search.starts import with_own_trips
from hubnet_core.loading.trip_search.trip_plan import MOST_CALLS, RideRecord
from hubnet_core.system.compiled import records
from hubnet_core.timetable import ScheduledLine

Step = tuple[int, int, int]
"""A ride: its trip, and the terminals where it starts and ends."""


class Snapshots:
    def __init__(self, problem: LoadProblem) -> None:
        self._problem = problem
        self.data, self._keys = new_data(problem)
        self._ends = np.asarray(self.data.loads)[["origin", "destination", "is_full"]].tolist()
        self._index_of = {key: index for index, key in enumerate(self._keys)}

    def of_lines(self, lines: Sequence[Line]) -> TripSnapshot:
        """The loads keep the rides that the rules allow. One that no longer fits gets a like trip."""
        data, kinds = self.data, self._problem.network.fleet.positions
        lines, kept = self._timed(self._kept_first(lines)), len(data.kept_prices)
        calls, ways = self._allowed(lines, kept)
        types, departs = [kinds.get(e.vehicle_type, int(END)) for e in lines], [e.departs or 0 for e in lines]
        rides = records(RideRecord, len(self._keys), data.rules[0].most_rides + 1)
        rides["trip"] = END
        aboard: dict[int, np.ndarray] = defaultdict(lambda: np.zeros((MOST_CALLS, 2)))
        twins: dict[int, list[int]] = defaultdict(list)
        room = np.column_stack([data.types["kg"], data.types["m3"]])
        sizes = np.column_stack([data.loads["kg"], data.loads["m3"]])
        limits = self._problem.capacities
        rooms = [room[room[:, 0] <= limits.gate(line.calls)] if limits.gates else room for line in lines]
        for index, way in ways.items():
            if limits.gates and not all((sizes[index] <= rooms[step[0]]).all(axis=1).any() for step in way):
                continue
            for position, (number, start, end) in enumerate(way):
                legs = slice(calls[number].index(start), calls[number].index(end))
                for trip in (number, *twins[number], len(calls)):
                    loaded = aboard[trip].copy()
                    loaded[legs] += sizes[index]
                    if (
                        (loaded.max(axis=0) <= (room[[types[trip]]] if trip < kept else rooms[number]))
                        .all(axis=1)
                        .any()
                    ):
                        break
                if trip == len(calls):
                    twins[number].append(trip)
                    calls.append(calls[number])
                    types.append(int(END))
                    departs.append(departs[number])
                aboard[trip], rides[index, position] = loaded, (trip, start, end)
        return _compact(calls, types, departs, rides, kept)

    @cached_property
    def parcels(self) -> dict[LoadKey, Parcel]:
        """Under the clock."""
        loads = self.data.loads
        days = self.clock.delivery_days(loads["destination"], loads["max_days"])
        return dict(zip(self._keys, map(Parcel, loads["kg"].tolist(), days.tolist()), strict=True))

    @cached_property
    def clock(self) -> Clock:
        return Clock(self._problem.network, self._problem.settings)

    def _kept_first(self, lines: Sequence[Line]) -> list[Line]:
        """Each kept line takes the freight of the most similar of these, if there is one with its calls."""
        others, found = list(lines), []
        for row, *_ in self._problem.listed.kept:
            alike = [at for at, line in enumerate(others) if line.calls == row.calls]
            alike.sort(key=lambda at: _unlikeness(others[at], row))
            line = others.pop(alike[0]) if alike else Line("", row.calls, ())
            departs = line.departs if row.departs is None else row.departs
            found.append(Line(row.vehicle_type, row.calls, line.loads, departs, row))
        return [*found, *(line._replace(listed=None) for line in others)]

    def _timed(self, lines: Sequence[Line]) -> Sequence[Line]:
        """With the best times for those that have none, or with no times at all without the clock."""
        network = self._problem.network
        if not self._problem.settings.clock:
            return [line._replace(departs=None) for line in lines]
        if all(line.departs is not None for line in lines):
            return lines
        known = [line for line in lines if not why_unpriced(network, network.fleet.types[0].name, line.calls)]
        return with_times(known, self.parcels, network, self.clock, ())

    def made_timely(self, lines: Sequence[Line]) -> list[Line]:
        """Trips without stops, whose paths are in time with no waiting, and more for the loads that wait."""
        return with_own_trips(
            self._timed(self._kept_first(lines)), self.parcels, self._problem.network, self.clock
        )

    def anchors(self, lines: Sequence[Line], change_cost: float) -> Anchors:
        anchors = records(Anchor, len(self._keys), self.data.rules[0].most_rides + 1)
        anchors["end"] = END
        calls, ways = self._allowed(lines) if change_cost else ([], {})
        for index, way in ways.items():
            for position, (number, _, end) in enumerate(way):
                key, departs = sum(leg_key(*leg) for leg in pairwise(calls[number])), lines[number].departs
                is_timed = self._problem.settings.clock and departs is not None
                anchors[index, position] = end, key, departs if is_timed else -1
        return Anchors(anchors, change_cost)

    def _allowed(self, lines: Sequence[Line], kept: int = 0) -> tuple[list[list[int]], dict[int, list[Step]]]:
        """Each line's calls, and the rides of the loads that may keep theirs, but for their days and km."""
        positions, data = self._problem.network.positions, self.data
        calls = [[positions.get(terminal, int(END)) for terminal in line.calls] for line in lines]
        leaving: dict[int, dict[int, Step]] = defaultdict(dict)
        for number, (line, stops) in enumerate(zip(lines, calls, strict=True)):
            is_driven = END not in stops and all(data.km[leg] < np.inf for leg in pairwise(stops))
            if (is_driven or number < kept) and len(set(stops)) == len(stops) <= data.rules[0].most_calls:
                for key, on, off in line.loads:
                    if key in self._index_of and 0 <= on < off < len(stops):
                        leaving[self._index_of[key]][stops[on]] = number, stops[on], stops[off]
        next_stops: dict[tuple[int, int], int] = {}
        ways = {index: self._way(index, leaving[index]) for index in sorted(leaving)}
        return calls, {
            index: way for index, way in ways.items() if way and self._sorts(index, way, next_stops)
        }

    def _way(self, index: int, leaving: dict[int, Step]) -> list[Step]:
        (here, destination, _), way = self._ends[index], list[Step]()
        while here != destination:
            if here not in leaving or (way and not self.data.is_transfer_point[here]):
                return []
            way.append(leaving.pop(here))
            here = way[-1][2]
        return way if len({step[0] for step in way}) == len(way) <= self._problem.graph.most_legs else []

    def _sorts(self, index: int, way: list[Step], next_stops: dict[tuple[int, int], int]) -> bool:
        """Whether a way agrees with those before it. If so, it is added to them."""
        _, destination, is_full = self._ends[index]
        if is_full and len(way) == 1:
            return True
        rows, kept = {(start, destination): end for _, start, end in way}, self.data.kept_next
        if len(kept) and any(kept[destination, start] not in (END, end) for _, start, end in way):
            return False
        if not self._problem.settings.one_next_stop:
            return True
        agrees = all(next_stops.get(row, end) == end for row, end in rows.items())
        next_stops.update(rows if agrees else {})
        return agrees

    def lines(self, snapshot: TripSnapshot) -> list[Line]:
        """By their ends, then their calls, then their loads."""
        network = self._problem.network
        ids, place, types = network.ids, network.positions, network.fleet.types
        calls = [[call for call in row if call != END] for row in snapshot.calls.tolist()]
        aboard: dict[int, list[tuple[tuple[int, int, int], int, int]]] = defaultdict(list)
        for (origin, destination, part), rides in zip(
            self._keys, np.asarray(snapshot.rides).tolist(), strict=True
        ):
            for number, start, end in takewhile(lambda ride: ride[0] != END, rides):
                load = place[origin], place[destination], part
                aboard[number].append((load, calls[number].index(start), calls[number].index(end)))
        kept, has_clock = [each.row for each in self._problem.listed.kept], self._problem.settings.clock
        order = sorted(
            sorted({*aboard, *range(len(kept))}),
            key=lambda at: (calls[at][0], calls[at][-1], calls[at], sorted(aboard[at])),
        )
        return [
            Line(
                types[snapshot.kinds[at]].name,
                tuple(ids[call] for call in calls[at]),
                tuple(((ids[a], ids[b], part), on, off) for (a, b, part), on, off in aboard[at]),
                int(snapshot.departs[at]) if has_clock else None,
                kept[at] if at < len(kept) else None,
            )
            for at in order
        ]


def _unlikeness(line: Line, row: ScheduledLine) -> tuple[bool, ...]:
    return line.listed != row, line.vehicle_type != row.vehicle_type, line.departs != row.departs


def _compact(
    calls: list[list[int]], kinds: list[int], departs: list[int], rides: np.ndarray, kept: int
) -> TripSnapshot:
    """With only the trips that are kept or carry something."""
    used = np.union1d(rides["trip"][rides["trip"] != END], np.arange(kept))
    rides["trip"] = np.where(rides["trip"] == END, END, np.searchsorted(used, rides["trip"]))
    table = np.full((len(used), MOST_CALLS), END, np.int64)
    for row, number in zip(table, used.tolist(), strict=True):
        row[: len(calls[number])] = calls[number]
    return TripSnapshot(np.inf, table, np.array(kinds, np.int64)[used], rides, np.array(departs, float)[used])
