"""Simulated annealing over trips, on one thread. On its way it may exceed any capacity, for a charge."""

import math
import statistics
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.trip_search.adopting import adopt
from hubnet_core.loading.trip_search.books import (
    Anchors,
    Books,
    TripSnapshot,
    as_it_stands,
    best_of,
    judge,
    keep,
    new_books,
)
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.finder import RideFinder, new_ride_finder
from hubnet_core.loading.trip_search.moves.new_lines import NewLines, no_lines
from hubnet_core.loading.trip_search.moves.recreating import recreate
from hubnet_core.loading.trip_search.moves.redrawing import fade_failures, note_success, redraw
from hubnet_core.loading.trip_search.moves.rerouting import reroute
from hubnet_core.loading.trip_search.moves.retiming import retime
from hubnet_core.loading.trip_search.moves.ruin import ruin
from hubnet_core.loading.trip_search.steering import steer
from hubnet_core.loading.trip_search.trials import reject
from hubnet_core.loading.trip_search.trip_plan import TripPlan, new_trip_plan
from hubnet_core.search import Search
from hubnet_core.system.compiled import Random, by_address, kernel_in_place, kernel_inlined, uniform

_SLICE_SECONDS, _FIRST_SLICE = 0.02, 64
_STEERING_PERIOD, _STEERING_SLACK = 20, 2.0
_RUINS_PER_LOAD, _RUIN_CHANCES = 1.6, (0.03, 0.5)
"""Times the trips. Placing loads one by one can only build lines that have few loads each."""
_REROUTING_CHANCE, _REROUTING_HEAT = 0.2, 0.2
"""Of the other moves, and of the temperature: one load's way matters far less than a line."""
_RETIMING_CHANCE, _HOPE = 0.2, 0.6
_LOCKED = 1e3
"""As a share of a trip's km price for giving up its type, this keeps the types that a move has chosen."""


class Heat(NamedTuple):
    hot: float
    cold: float
    strictness: float
    """Multiplies the charge for overloads."""


class _Moves(NamedTuple):
    first: int
    end: int
    total: int
    time_passed: float


class Annealer:
    def __init__(self, problem: LoadProblem, data: TripData, anchors: Anchors | None, random: Random) -> None:
        self.speed = 0.0
        """Moves a second, in the median slice of its latest anneal. Some wait for another thread's turn."""
        self._problem, self._data, self._finder = problem, data, new_ride_finder(data, random)
        self._slice = _FIRST_SLICE
        if anchors and anchors.change_cost:
            self._finder = self._finder._replace(anchors=anchors.rides)
            self._finder.quest[0].change_cost = anchors.change_cost

    def completed(self, start: TripSnapshot) -> TripSnapshot | None:
        """With rides for the loads that lack them or are beyond their limits. None if one finds none."""
        _, books = self._adopt(start)
        return best_of(books) if books.tally[0].cost < np.inf else None

    def anneal(
        self,
        start: TripSnapshot,
        heat: Heat,
        search: Search,
        report: Callable[[TripSnapshot], None],
        region: Sequence[int] = (),
    ) -> tuple[TripSnapshot, TripSnapshot | None]:
        """The best plan met on the way from a complete one, cooling over the search's time or its moves.

        With it comes the last one, if that has overloads.
        """
        (plan, books), lines = self._adopt(start, region), no_lines()
        done, total, best, speeds = 0, search.iterations or 2**62, start, []
        while done < total and not search.over:
            count, started = min(self._slice, total - done), time.monotonic()
            moves = _Moves(done, done + count, total, search.fraction)
            _make_moves(self._data, plan, self._finder, books, lines, heat, moves)
            # The slices follow the clock, but where one ends has no effect on the moves.
            speeds.append(count / max(time.monotonic() - started, 1e-6))
            self._slice = max(1, int(min(max(speeds[-2:]) * _SLICE_SECONDS, 2 * self._slice)))
            done += count
            if (books.tally[0].excess, books.tally[0].cost) < best.rank:
                best = best_of(books)
            report(best)
        self.speed = statistics.median_high(speeds or [0.0])
        return best_of(books), as_it_stands(plan) if plan.tally[0].overloaded else None

    def _adopt(self, start: TripSnapshot, region: Sequence[int] = ()) -> tuple[TripPlan, Books]:
        problem, data = self._problem, self._data
        plan = new_trip_plan(data, problem.settings.one_next_stop, region)
        books = new_books(problem, plan)
        adopt(data, plan, self._finder, books, start)
        return plan, books


@kernel_in_place
def _make_moves(
    data: TripData,
    plan: TripPlan,
    finder: RideFinder,
    books: Books,
    lines: NewLines,
    heat: Heat,
    moves: _Moves,
) -> None:
    _anneal(
        by_address(data),
        by_address(plan),
        by_address(finder),
        by_address(books),
        by_address(lines),
        heat,
        moves,
    )


@kernel_inlined
def _anneal(
    data: TripData,
    plan: TripPlan,
    finder: RideFinder,
    books: Books,
    lines: NewLines,
    heat: Heat,
    moves: _Moves,
) -> None:
    random, tally, rules = finder.random, plan.tally[0], data.rules[0]
    # Where returns count or types run out, a trip's type is not just the cheapest that holds its freight.
    type_charge = rules.per_kg_km * rules.most_kg if rules.counts_returns or rules.has_fleet else 0.0
    for move in range(moves.first, moves.end):
        done = max(moves.time_passed, move / moves.total)
        temperature = heat.hot * (heat.cold / heat.hot) ** done
        allowance = -temperature * math.log(1 - uniform(random))
        if move % max(_STEERING_PERIOD, tally.trips) == 0:
            steer(data, plan, books, random, done, heat.strictness)
            fade_failures(lines, move, tally.trips)
        ruin_chance = min(
            max(_RUINS_PER_LOAD * tally.trips / len(data.loads), _RUIN_CHANCES[0]), _RUIN_CHANCES[1]
        )
        tally.type_charge, is_redrawn = _LOCKED * type_charge, False
        # A move cannot tell beforehand how much of the limits' charges it will save.
        hope = _HOPE * tally.hope * uniform(random) ** 3 if tally.hope > 0 else 0.0
        if rules.has_clock and uniform(random) < _RETIMING_CHANCE:
            allowance *= _REROUTING_HEAT
            is_made = retime(data, plan, finder, allowance + hope)
        elif uniform(random) < ruin_chance:
            tally.type_charge = uniform(random) * type_charge
            ruin(data, plan, random)
            is_made = recreate(
                data, plan, finder, allowance + hope + rules.counts_returns * _STEERING_SLACK * temperature
            )
        elif uniform(random) < _REROUTING_CHANCE:
            allowance *= _REROUTING_HEAT
            is_made = reroute(data, plan, finder, allowance)
        else:
            is_made = is_redrawn = redraw(data, plan, finder, lines, books.flows, allowance + hope)
        if is_made and judge(data, plan, finder, books, allowance, False):
            keep(plan, books)
            if is_redrawn:
                note_success(lines)
        else:
            reject(data, plan)
