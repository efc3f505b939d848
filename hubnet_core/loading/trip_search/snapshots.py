"""Between plans, with terminals by id, and the search's snapshots."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from hubnet_core.loading.costs import handling_cost
from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import Leg, Line, LoadPlan, Route, Trip
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.trip_search.books import Anchors, TripSnapshot
from hubnet_core.loading.trip_search.data import new_data, trip_price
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
        for index, way in ways.items():
            amounts = data.loads[index].kg, data.loads[index].m3
            for position, (number, start, end) in enumerate(way):
                legs = slice(calls[number].index(start), calls[number].index(end))
                for trip in (number, *twins[number], len(calls)):
                    loaded = aboard[trip].copy()
                    loaded[legs] += amounts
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
        load, way = self.data.loads[index], list[Step]()
        here = int(load.origin)
        while here != load.destination:
            if here not in leaving or (way and not self.data.is_transfer_point[here]):
                return []
            way.append(leaving.pop(here))
            here = way[-1][2]
        return way if len({step[0] for step in way}) == len(way) <= self.data.rules[0].most_rides else []

    def _sorts(self, index: int, way: list[Step], next_stops: dict[tuple[int, int], int]) -> bool:
        """Whether a way agrees with those before it. If so, it is added to them."""
        load = self.data.loads[index]
        if not self._problem.settings.one_next_stop or (load.is_full and len(way) == 1):
            return True
        rows = {(start, int(load.destination)): end for _, start, end in way}
        agrees = all(next_stops.get(row, end) == end for row, end in rows.items())
        next_stops.update(rows if agrees else {})
        return agrees

    def plan(self, snapshot: TripSnapshot, method: str) -> LoadPlan:
        """Without its empty moves."""
        problem, ids, km = self._problem, self._problem.network.ids, self.data.km
        calls = [[call for call in row if call != END] for row in snapshot.calls.tolist()]
        amounts = {(*load[:2], load.part): load[3:] for load in problem.loads}
        amounts |= {(*twin[:2], part): twin[3:] for twin, parts in problem.convoys for part in parts}
        place = problem.network.positions
        numbered = {(place[a], place[b], part): index for (a, b, part), index in self._index_of.items()}
        routes: list[Route] = []
        aboard: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
        for load, index in sorted(numbered.items()):
            path, length = [ids[load[0]]], 0.0
            for number, start, end in _steps(snapshot, index):
                on, off = calls[number].index(start), calls[number].index(end)
                aboard[number].append((len(routes), on, off))
                length += sum(km.item(leg) for leg in pairwise(calls[number][on : off + 1]))
                path.append(ids[end])
            routes.append(Route(*self._keys[index], *amounts[load], tuple(path), length))
        order = sorted(
            aboard, key=lambda number: (calls[number][0], calls[number][-1], calls[number], aboard[number])
        )
        trips = tuple(self._trip(calls[at], int(snapshot.kinds[at]), aboard[at], routes) for at in order)
        handling = handling_cost(problem.settings, sum(route.weight_kg * route.transfers for route in routes))
        return LoadPlan(
            problem.hubs, problem.network.fleet, tuple(routes), trips, handling, None, method, 0.0
        )

    def _trip(
        self, calls: list[int], kind: int, aboard: list[tuple[int, int, int]], routes: list[Route]
    ) -> Trip:
        network = self._problem.network
        names, name = [network.ids[call] for call in calls], network.fleet.types[kind].name
        legs = []
        for at, lane in enumerate(pairwise(calls)):
            riding = [routes[route] for route, on, off in aboard if on <= at < off]
            amounts = sum(route.weight_kg for route in riding), sum(route.volume_m3 for route in riding)
            legs.append(Leg(names[at], names[at + 1], network.km.item(lane), *amounts))
        km, has_stops = sum(leg.km for leg in legs), len(calls) > 2
        return Trip(
            name,
            names[0],
            names[-1],
            km,
            float(trip_price(self.data, kind, len(calls), km, calls[0], calls[-1])),
            tuple(route for route, _, _ in aboard),
            max(leg.weight_kg for leg in legs),
            max(leg.volume_m3 for leg in legs),
            not has_stops and (*names, name) in network.contracted,
            tuple(legs) if has_stops else (),
            tuple(ride[1:] for ride in aboard) if has_stops else (),
        )


def _steps(snapshot: TripSnapshot, index: int) -> Iterator[Step]:
    for step in np.asarray(snapshot.rides[index]).tolist():
        if step[0] == END:
            return
        yield step


def _compact(calls: list[list[int]], kinds: list[int], rides: np.ndarray) -> TripSnapshot:
    """With only the trips that carry something."""
    used = np.unique(rides["trip"][rides["trip"] != END])
    rides["trip"] = np.where(rides["trip"] == END, END, np.searchsorted(used, rides["trip"]))
    table = np.full((len(used), MOST_CALLS), END, np.int64)
    for row, number in zip(table, used.tolist(), strict=True):
        row[: len(calls[number])] = calls[number]
    return TripSnapshot(np.inf, table, np.array(kinds, np.int64)[used], rides)
