"""The changes to a sort table that the rules allow, and which of them look worth pricing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from hubnet_core.loading.costs import handling_cost
from hubnet_core.loading.loads import is_full, splitting_fleet
from hubnet_core.loading.plan import LoadPlan, Route
from hubnet_core.network import NextStop
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.studies.breaches import Path, Rulebook
from hubnet_core.studies.todays_routing.lane_totals import Lane, LaneTotals

Table = Mapping[tuple[str, str], NextStop]
"""By terminal and destination."""

_POLISHED = 2
"""How many of the best sets of rows for one lane are improved row by row."""
_CENT = 0.005


class Instruction(NamedTuple):
    """At `terminal`, load the freight for these destinations for `next`."""

    terminal: str
    next: str
    destinations: tuple[str, ...]


class _Move(NamedTuple):
    """One row sent another way."""

    destination: str
    old_next: str
    kg: float
    m3: float
    lanes: tuple[tuple[Lane, int], ...]
    """With 1 for each that its freight joins, and -1 for each that it leaves."""
    handling: float
    extra_km: float


class Screen:
    """Follows a sort table as it changes, and estimates savings from the lanes' totals."""

    def __init__(self, scenario: Scenario, hubs: Collection[str]) -> None:
        self._network, self._rules = scenario.network, scenario.settings.loads
        self._rulebook, self._totals = Rulebook(scenario, hubs), LaneTotals(scenario.network)
        self._points = [each for each in self._network.ids if self._rulebook.may_transfer(each)]
        self._largest = splitting_fleet(self._network.fleet, self._rules).largest
        self._moves: dict[str, list[tuple[Lane, _Move]]] = {}
        self._settled: set[tuple[str, str]] = set()

    def follow(self, instruction: Instruction) -> None:
        """Its rows are settled, so that no instruction contradicts an earlier one."""
        for destination in instruction.destinations:
            self._settled.add((instruction.terminal, destination))
            del self._moves[destination]  # other destinations' paths do not depend on this row

    def estimates(self, table: Table, plan: LoadPlan, search: Search) -> dict[Instruction, float]:
        """Instructions that seem to save, and how much. `plan` is the table's. Fewer if time runs out."""
        routes = [route for route in plan.routes if self._follows_table(route)]
        moves, vehicles = self._moves_by_lane(table, routes, search), _destinations_by_vehicle(plan)
        freight, found = _Freight(self._totals, routes), {}
        for lane, options in moves.items():
            if search.over:
                break
            for saving, chosen in _best_sets(options, vehicles[lane[0]], freight):
                found[Instruction(*lane, tuple(sorted(move.destination for move in chosen)))] = saving
        return found

    def _follows_table(self, route: Route) -> bool:
        return bool(route.transfers) or not is_full(self._largest, route.weight_kg, route.volume_m3)

    def _moves_by_lane(self, table: Table, routes: list[Route], search: Search) -> dict[Lane, list[_Move]]:
        """By the lane that they would load freight for."""
        bound_for, moves = defaultdict(list), defaultdict(list)
        for route in routes:
            bound_for[route.destination].append(route)
        for destination, its_routes in bound_for.items():
            if destination not in self._moves and not search.over:
                self._moves[destination] = list(self._allowed(table, destination, its_routes))
            for lane, move in self._moves.get(destination, ()):
                moves[lane].append(move)
        return moves

    def _allowed(self, table: Table, destination: str, routes: list[Route]) -> Iterator[tuple[Lane, _Move]]:
        passing = defaultdict(list)
        for route in routes:
            for terminal in route.path[:-1]:
                if (terminal, destination) not in self._settled:
                    passing[terminal].append(route)
        ways = [onward(table, end, destination) for end in dict.fromkeys([destination, *self._points])]
        for terminal, loads in passing.items():
            old = onward(table, terminal, destination)
            for way in ways:
                is_other = way and way[0] != old[1] and terminal not in way
                if is_other and self._may_take(loads, terminal, way):
                    yield (terminal, way[0]), self._move(loads, old, (terminal, *way))

    def _may_take(self, loads: list[Route], terminal: str, way: Path) -> bool:
        breach = self._rulebook.breach
        return self._rulebook.may_drive(terminal, way[0]) and all(
            breach(load.path[: load.path.index(terminal) + 1] + way).is_within(breach(load.path))
            for load in loads
        )

    def _move(self, loads: list[Route], old: Path, new: Path) -> _Move:
        kg, m3 = sum(load.weight_kg for load in loads), sum(load.volume_m3 for load in loads)
        left, joined = list(pairwise(old)), list(pairwise(new))
        lanes = (*((x, -1) for x in left if x not in joined), *((x, 1) for x in joined if x not in left))
        km, at = self._network.km, self._network.positions
        extra_km = sum(sign * km.item(at[start], at[end]) for (start, end), sign in lanes)
        handling = handling_cost(self._rules, kg * (len(new) - len(old)))
        return _Move(old[-1], old[1], kg, m3, lanes, handling, extra_km)


def onward(table: Table, terminal: str, destination: str) -> Path:
    """Empty if it loops, as rows that no freight uses may."""
    path = [terminal]
    while path[-1] != destination:
        row = table.get((path[-1], destination))
        if row and row.next in path:
            return ()
        path.append(row.next if row else destination)
    return tuple(path)


def _destinations_by_vehicle(plan: LoadPlan) -> dict[str, list[set[str]]]:
    """For each terminal, those aboard each vehicle that leaves it."""
    vehicles = defaultdict(list)
    for trip in plan.trips:
        vehicles[trip.start].append({plan.routes[each].destination for each in trip.routes})
    return vehicles


class _Freight:
    """The kg, m3 and estimated cost of every lane."""

    def __init__(self, totals: LaneTotals, routes: Iterable[Route]) -> None:
        amounts: dict[Lane, tuple[float, float]] = {}
        for route in routes:
            for lane in pairwise(route.path):
                kg, m3 = amounts.get(lane, (0.0, 0.0))
                amounts[lane] = kg + route.weight_kg, m3 + route.volume_m3
        self.cost = totals.cost
        self.lanes = {lane: (*each, totals.cost(lane, *each)) for lane, each in amounts.items()}


class _Trial:
    """Some moves made together, and what they seem to save."""

    def __init__(self, freight: _Freight, moves: Iterable[_Move] = ()) -> None:
        self._freight = freight
        self._changed: dict[Lane, tuple[float, float, float]] = {}
        self.moves: dict[str, _Move] = {}
        self.saving = 0.0
        self.toggle(moves)

    def toggle(self, moves: Iterable[_Move]) -> None:
        """Make those that are not made, and take back those that are."""
        for move in moves:
            way = -1 if self.moves.pop(move.destination, None) else 1
            if way > 0:
                self.moves[move.destination] = move
            self.saving -= way * move.handling
            for lane, sign in move.lanes:
                kg, m3, before = self._changed.get(lane) or self._freight.lanes.get(lane, (0.0, 0.0, 0.0))
                kg, m3 = kg + way * sign * move.kg, m3 + way * sign * move.m3
                after = self._freight.cost(lane, kg, m3)
                self._changed[lane] = kg, m3, after
                self.saving += before - after

    @property
    def merit(self) -> float:
        """Of two that save alike, the shorter instruction is better."""
        return self.saving - _CENT * len(self.moves)

    def polish(self, groups: Sequence[Sequence[_Move]]) -> None:
        """Add the rest of a group, or drop a whole one, while that helps."""
        improved = True
        while improved:
            improved = False
            for group in groups:
                merit, moves = self.merit, [m for m in group if m.destination not in self.moves] or group
                self.toggle(moves)
                if self.merit > merit + _CENT / 2:
                    improved = True
                else:
                    self.toggle(moves)


def _best_sets(
    moves: list[_Move], vehicles: list[set[str]], freight: _Freight
) -> Iterator[tuple[float, list[_Move]]]:
    """Of the rows that could be loaded for one lane, some sets that seem to save."""
    by_old_next = defaultdict(list)
    for move in moves:
        by_old_next[move.old_next].append(move)
    by_vehicle = ([move for move in moves if move.destination in aboard] for aboard in vehicles)
    shared = {tuple(group): None for group in (*by_old_next.values(), *by_vehicle) if len(group) > 1}
    groups = [*shared, *((move,) for move in moves)]
    seeds = [_Trial(freight, each) for each in dict.fromkeys([*groups, _best_shortcuts(moves, freight)])]
    for trial in sorted(seeds, key=lambda trial: -trial.merit)[:_POLISHED]:
        before = trial.saving, list(trial.moves.values())
        if len(moves) > 1:
            trial.polish(groups)
        # The set as it was may still do where the fuller one does not pack.
        yield from (each for each in (before, (trial.saving, list(trial.moves.values()))) if each[0] > _CENT)


def _best_shortcuts(moves: list[_Move], freight: _Freight) -> tuple[_Move, ...]:
    """A new lane pays only once many rows use it. They are tried in the order of the km that they save."""
    ordered, trial, merits = sorted(moves, key=lambda move: move.extra_km), _Trial(freight), []
    for move in ordered:
        trial.toggle([move])
        merits.append(trial.merit)
    return tuple(ordered[: merits.index(max(merits)) + 1])
