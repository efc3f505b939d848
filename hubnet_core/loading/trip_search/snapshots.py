"""Between lines, with terminals by id, and the search's snapshots."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, takewhile

import numpy as np

from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import Line
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.trip_search.books import Anchors, TripSnapshot
from hubnet_core.loading.trip_search.data import new_data
from hubnet_core.loading.trip_search.finder import Anchor
from hubnet_core.loading.trip_search.trials import leg_key
from hubnet_core.loading.trip_search.trip_plan import MOST_CALLS, RideRecord
from hubnet_core.system.compiled import records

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
        calls, ways = self._allowed(lines)
        types = [kinds.get(line.vehicle_type, int(END)) for line in lines]
        rides = records(RideRecord, len(self._keys), data.rules[0].most_rides + 1)
        rides["trip"] = END
        aboard: dict[int, np.ndarray] = defaultdict(lambda: np.zeros((MOST_CALLS, 2)))
        twins: dict[int, list[int]] = defaultdict(list)
        room = np.column_stack([data.types["kg"], data.types["m3"]])
        sizes = np.column_stack([data.loads["kg"], data.loads["m3"]])
        for index, way in ways.items():
            for position, (number, start, end) in enumerate(way):
                legs = slice(calls[number].index(start), calls[number].index(end))
                for trip in (number, *twins[number], len(calls)):
                    loaded = aboard[trip].copy()
                    loaded[legs] += sizes[index]
                    if (loaded.max(axis=0) <= room).all(axis=1).any():
                        break
                if trip == len(calls):
                    twins[number].append(trip)
                    calls.append(calls[number])
                    types.append(int(END))
                aboard[trip], rides[index, position] = loaded, (trip, start, end)
        return _compact(calls, types, rides)

    def anchors(self, lines: Sequence[Line], change_cost: float) -> Anchors:
        anchors = records(Anchor, len(self._keys), self.data.rules[0].most_rides + 1)
        anchors["end"] = END
        calls, ways = self._allowed(lines) if change_cost else ([], {})
        for index, way in ways.items():
            for position, (number, _, end) in enumerate(way):
                anchors[index, position] = end, sum(leg_key(*leg) for leg in pairwise(calls[number]))
        return Anchors(anchors, change_cost)

    def _allowed(self, lines: Sequence[Line]) -> tuple[list[list[int]], dict[int, list[Step]]]:
        """Each line's calls, and the rides of the loads that may keep theirs, but for their days and km."""
        positions, data = self._problem.network.positions, self.data
        calls = [[positions.get(terminal, int(END)) for terminal in line.calls] for line in lines]
        leaving: dict[int, dict[int, Step]] = defaultdict(dict)
        for number, (line, stops) in enumerate(zip(lines, calls, strict=True)):
            is_driven = END not in stops and all(data.km[leg] < np.inf for leg in pairwise(stops))
            if is_driven and len(set(stops)) == len(stops) <= data.rules[0].most_calls:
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
        if not self._problem.settings.one_next_stop or (is_full and len(way) == 1):
            return True
        rows = {(start, destination): end for _, start, end in way}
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
        order = sorted(aboard, key=lambda at: (calls[at][0], calls[at][-1], calls[at], sorted(aboard[at])))
        return [
            Line(
                types[snapshot.kinds[at]].name,
                tuple(ids[call] for call in calls[at]),
                tuple(((ids[a], ids[b], part), on, off) for (a, b, part), on, off in aboard[at]),
            )
            for at in order
        ]


def _compact(calls: list[list[int]], kinds: list[int], rides: np.ndarray) -> TripSnapshot:
    """With only the trips that carry something."""
    used = np.unique(rides["trip"][rides["trip"] != END])
    rides["trip"] = np.where(rides["trip"] == END, END, np.searchsorted(used, rides["trip"]))
    table = np.full((len(used), MOST_CALLS), END, np.int64)
    for row, number in zip(table, used.tolist(), strict=True):
        row[: len(calls[number])] = calls[number]
    return TripSnapshot(np.inf, table, np.array(kinds, np.int64)[used], rides)
