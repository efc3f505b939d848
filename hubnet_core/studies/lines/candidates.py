"""The changes to a sheet of lines that might save money, the likeliest first."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise, zip_longest

import numpy as np

from hubnet_core.loading.costs import price_lines, why_unpriced
from hubnet_core.loading.packing import UNLIMITED
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Floats
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.differences import LineChange
from hubnet_core.timetable import ScheduledLine

Move = tuple[LineChange, ...]
"""Changes that are made together. Each drops one vehicle, or changes a whole line."""

_SLACK = 1e-3
_SOME_SHARE = 0.05
"""Of a vehicle. It keeps a change that displaces no freight from ranking above all others."""


def applied(sheet: Sequence[ScheduledLine], move: Move) -> list[ScheduledLine] | None:
    """None if one of its lines is no longer there as it was."""
    rows = list(sheet)
    for before, after, vehicles in move:
        if before is None or before not in rows:
            return None
        left = before.vehicles - vehicles
        place = rows.index(before)
        rows[place : place + 1] = [after] if after else [before._replace(vehicles=left)] if left else []
    return rows


class Candidates:
    """Kept lines are left alone. `plan` runs the sheet."""

    def __init__(self, scenario: Scenario, sheet: Sequence[ScheduledLine], plan: LoadPlan) -> None:
        self._network, self._rules = scenario.network, scenario.settings.loads
        self._free = [row for row in sheet if not row.keep]
        self._by_calls = defaultdict(list)
        for row in self._free:
            self._by_calls[row.calls].append(row)
        self._aboard = defaultdict(list)
        for trip in plan.trips:
            self._aboard[trip.listed].append(trip)
        self._prices: dict[tuple[str, ...], list[float]] = {}
        self._spare = sum((row.vehicles * self._room(row) for row in sheet), self._room(None))
        for route in plan.routes:
            for side, terminal in enumerate(route.key[:2]):
                self._spare[side, self._network.index(terminal)] -= route.weight_kg, route.volume_m3

    def moves(self) -> list[Move]:
        found = [*(move for row in self._free for move in self._of_one(row)), *self._mergers()]
        if self._rules.returns == "counted":
            found += [both for move in found if (both := self._with_way_back(move))]
        promise, distinct = {move: self._promise(move) for move in found}, dict[Hashable, Move]()
        for move in sorted(promise, key=lambda move: -promise[move]):
            if promise[move] > 0 and self._leaves_room(move):
                distinct.setdefault(_but_for_names(move), move)
        # The kinds take turns, or the many mergers would use up the time.
        kinds = defaultdict(list)
        for move in distinct.values():
            kinds[_kind(move)].append(move)
        return [move for turn in zip_longest(*kinds.values()) for move in turn if move]

    def _room(self, row: ScheduledLine | None) -> Floats:
        """[leaving or arriving, terminal, kg or m3]: what one of its vehicles can take in a day."""
        room = np.zeros((2, len(self._network.ids), 2))
        if row:
            kind, places = self._network.fleet[row.vehicle_type], list(map(self._network.index, row.calls))
            holds = np.array([kind.capacity_kg, kind.capacity_m3 or UNLIMITED]) / row.gap
            room[0, places[:-1]] = room[1, places[1:]] = holds
        return room

    def _leaves_room(self, move: Move) -> bool:
        """Whether each terminal still has vehicles enough for its own freight."""
        lost = sum(each.vehicles * (self._room(each.before) - self._room(each.after)) for each in move)
        return bool(np.all(lost <= np.maximum(self._spare, 0.0) + _SLACK))

    def _of_one(self, row: ScheduledLine) -> Iterator[Move]:
        yield (LineChange(row, None),)
        for kind in self._network.fleet.positions:
            if kind != row.vehicle_type and (change := self._changed(row, row.calls, kind)):
                yield (change,)
        for call in row.calls if len(row.calls) > 2 else ():
            if change := self._changed(row, tuple(e for e in row.calls if e != call), row.vehicle_type):
                yield (change,)

    def _mergers(self) -> Iterator[Move]:
        """One line takes a further call, or a larger vehicle, and another that it then covers is dropped."""
        fleet, calling = self._network.fleet, defaultdict(list)
        for row in self._free:
            for call in row.calls:
                calling[call].append(row)
        for dropped in self._free:
            for host in dict.fromkeys(row for call in dropped.calls for row in calling[call]):
                if host is dropped or not (calls := self._covering(host, dropped.calls)):
                    continue
                for kind in fleet.types:
                    is_larger = kind.capacity_kg > fleet[host.vehicle_type].capacity_kg
                    is_new = is_larger or (kind.name == host.vehicle_type and calls != host.calls)
                    is_new = is_new and (calls, kind.name) != dropped[1:3]  # or it just drops the host
                    if is_new and (change := self._changed(host, calls, kind.name)):
                        yield change, LineChange(dropped, None)

    def _covering(self, host: ScheduledLine, wanted: tuple[str, ...]) -> tuple[str, ...] | None:
        """The shortest way to make the wanted calls in their order, with at most one more than it has."""
        missing = [call for call in wanted if call not in host.calls]
        if len(missing) > 1 or (missing and len(host.calls) - 2 >= self._rules.stops):
            return None
        ways = {(*host.calls[:at], *missing, *host.calls[at:]) for at in range(len(host.calls) + 1)}
        fitting = (way for way in sorted(ways) if tuple(call for call in way if call in wanted) == wanted)
        return min(fitting, key=self._km, default=None)

    def _km(self, calls: tuple[str, ...]) -> float:
        return sum(self._network.km.item(*map(self._network.index, leg)) for leg in pairwise(calls))

    def _changed(self, row: ScheduledLine, calls: tuple[str, ...], kind: str) -> LineChange | None:
        if why_unpriced(self._network, kind, calls):
            return None
        return LineChange(row, row._replace(calls=calls, vehicle_type=kind, cost=None), row.vehicles)

    def _with_way_back(self, move: Move) -> Move | None:
        both = list(move)
        for change in move:
            row, taken = change.line, [each.before for each in both]
            backs = (back for back in self._by_calls.get(row.calls[::-1], ()) if back not in taken)
            if not (back := next((each for each in backs if each.vehicle_type == row.vehicle_type), None)):
                return None
            if (after := change.after) is None:
                both.append(LineChange(back, None))
            elif mirrored := self._changed(back, after.calls[::-1], after.vehicle_type):
                both.append(mirrored)
            else:
                return None
        return tuple(both)

    def _promise(self, move: Move) -> float:
        """What it takes off the trips' price, less likely the more freight must find other room."""
        saving = sum(e.vehicles * (self._price(e.before) - self._price(e.after)) for e in move)
        return saving / (_SOME_SHARE + self._displaced(move)) ** 2 if saving > 0 else 0.0

    def _price(self, row: ScheduledLine | None) -> float:
        if row is None:
            return 0.0
        if row.calls not in self._prices:
            self._prices[row.calls] = price_lines(self._network, [row.calls], self._rules.stop_cost)[
                0
            ].tolist()
        usual = self._prices[row.calls][self._network.fleet.positions[row.vehicle_type]]
        return (usual if row.cost is None else row.cost) * row.share

    def _displaced(self, move: Move) -> float:
        """Roughly, in largest vehicles: what is aboard these lines beyond the room that they are left."""
        fleet, kg, m3, cut = self._network.fleet, 0.0, 0.0, 0.0
        for before, after, vehicles in move:
            trips = sorted(self._aboard[before], key=lambda trip: trip.weight_kg)[:vehicles]
            kg += sum(trip.weight_kg for trip in trips)
            m3 += sum(trip.volume_m3 for trip in trips)
            if after:
                kind = fleet[after.vehicle_type]
                kg -= vehicles * kind.capacity_kg / after.gap
                m3 -= vehicles * (kind.capacity_m3 or m3) / after.gap
                spans = [(trip, span) for trip in trips for span in trip.spans]
                lost = sum(any(trip.calls[at] not in after.calls for at in span) for trip, span in spans)
                cut += lost / max(len(spans), 1)
        largest = fleet.largest
        return cut + max(kg / largest.capacity_kg, m3 / largest.capacity_m3 if largest.capacity_m3 else 0, 0)


def _kind(move: Move) -> Hashable:
    """Whether it drops lines, changes their calls, changes only their vehicles, or several of those."""
    return frozenset(each.after and each.after.calls == each.line.calls for each in move)


def _but_for_names(move: Move) -> Hashable:
    """Alike for the same move on lines that differ only by name."""
    changes = (tuple(row and row._replace(name="") for row in change[:2]) for change in move)
    return frozenset(Counter(changes).items())
