"""Simulated annealing over trips, on one thread. On its way it may overload vehicles, for a charge."""

import math
import statistics
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import Random, by_address, kernel_in_place, kernel_inlined, uniform
from hubnet_core.loading.lines.adopting import adopt
from hubnet_core.loading.lines.books import (
    Anchors,
    Books,
    Timetable,
    as_it_stands,
    best_of,
    judge,
    keep,
    new_books,
)
from hubnet_core.loading.lines.drafts import Drafts, new_drafts
from hubnet_core.loading.lines.recreating import recreate
from hubnet_core.loading.lines.redrawing import fade_failures, note_success, redraw
from hubnet_core.loading.lines.rerouting import reroute
from hubnet_core.loading.lines.ruin import ruin
from hubnet_core.loading.lines.schedule import Schedule, new_schedule
from hubnet_core.loading.lines.seeker import Seeker, new_seeker
from hubnet_core.loading.lines.steering import steer
from hubnet_core.loading.lines.terms import Terms
from hubnet_core.loading.lines.trials import reject
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.search import Search

_SLICE_SECONDS, _FIRST_SLICE = 0.02, 64
_STEERING_PERIOD, _STEERING_SLACK = 20, 2.0
_RUINS_PER_LOAD, _RUIN_CHANCES = 1.6, (0.03, 0.5)
"""Times the trips. Placing loads one by one can only build lines that have few loads each."""
_REROUTING_CHANCE, _REROUTING_HEAT = 0.2, 0.2
"""Of the other moves, and of the temperature: one load's way matters far less than a line."""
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
    def __init__(self, problem: LoadProblem, terms: Terms, anchors: Anchors | None, random: Random) -> None:
        self.speed = 0.0
        """Moves a second, in the median slice of its latest anneal. Some wait for another thread's turn."""
        self._problem, self._terms, self._seeker = problem, terms, new_seeker(terms, random)
        self._slice = _FIRST_SLICE
        if anchors and anchors.change_cost:
            self._seeker = self._seeker._replace(anchors=anchors.rides)
            self._seeker.quest[0].change_cost = anchors.change_cost

    def completed(self, start: Timetable) -> Timetable | None:
        """With rides for the loads that lack them or are beyond their limits. None if one finds none."""
        _, books = self._adopt(start)
        return best_of(books) if books.tally[0].cost < np.inf else None

    def anneal(
        self,
        start: Timetable,
        heat: Heat,
        search: Search,
        report: Callable[[Timetable], None],
        region: Sequence[int] = (),
    ) -> tuple[Timetable, Timetable | None]:
        """The best plan met on the way from a complete one, cooling over the search's time or its moves.

        With it comes the last one, if that has overloads.
        """
        (schedule, books), drafts = self._adopt(start, region), new_drafts()
        done, total, best, speeds = 0, search.iterations or 2**62, start, []
        while done < total and not search.over:
            count, started = min(self._slice, total - done), time.monotonic()
            moves = _Moves(done, done + count, total, search.fraction)
            _make_moves(self._terms, schedule, self._seeker, books, drafts, heat, moves)
            # The slices follow the clock, but where one ends has no effect on the moves.
            speeds.append(count / max(time.monotonic() - started, 1e-6))
            self._slice = max(1, int(min(max(speeds[-2:]) * _SLICE_SECONDS, 2 * self._slice)))
            done += count
            if books.tally[0].cost < best.cost:
                best = best_of(books)
            report(best)
        self.speed = statistics.median_high(speeds or [0.0])
        return best_of(books), as_it_stands(schedule) if schedule.tally[0].overloaded else None

    def _adopt(self, start: Timetable, region: Sequence[int] = ()) -> tuple[Schedule, Books]:
        problem, terms = self._problem, self._terms
        schedule = new_schedule(terms, problem.settings.one_next_stop, region)
        books = new_books(problem, schedule)
        adopt(terms, schedule, self._seeker, books, start)
        return schedule, books


@kernel_in_place
def _make_moves(
    terms: Terms, schedule: Schedule, seeker: Seeker, books: Books, drafts: Drafts, heat: Heat, moves: _Moves
) -> None:
    _anneal(
        by_address(terms),
        by_address(schedule),
        by_address(seeker),
        by_address(books),
        by_address(drafts),
        heat,
        moves,
    )


@kernel_inlined
def _anneal(
    terms: Terms, schedule: Schedule, seeker: Seeker, books: Books, drafts: Drafts, heat: Heat, moves: _Moves
) -> None:
    random, tally, rules = seeker.random, schedule.tally[0], terms.rules[0]
    # Where returns count, a trip's type is not just the cheapest that holds its freight.
    type_charge = rules.per_kg_km * rules.most_kg if rules.counts_returns else 0.0
    for move in range(moves.first, moves.end):
        done = max(moves.time_passed, move / moves.total)
        temperature = heat.hot * (heat.cold / heat.hot) ** done
        allowance = -temperature * math.log(1 - uniform(random))
        if move % max(_STEERING_PERIOD, tally.trips) == 0:
            steer(terms, schedule, books, random, done, heat.strictness)
            fade_failures(drafts, move, tally.trips)
        ruin_chance = min(
            max(_RUINS_PER_LOAD * tally.trips / len(terms.loads), _RUIN_CHANCES[0]), _RUIN_CHANCES[1]
        )
        tally.type_charge, is_redrawn = _LOCKED * type_charge, False
        if uniform(random) < ruin_chance:
            tally.type_charge = uniform(random) * type_charge
            ruin(terms, schedule, random)
            is_made = recreate(
                terms, schedule, seeker, allowance + rules.counts_returns * _STEERING_SLACK * temperature
            )
        elif uniform(random) < _REROUTING_CHANCE:
            allowance *= _REROUTING_HEAT
            is_made = reroute(terms, schedule, seeker, allowance)
        else:
            is_made = is_redrawn = redraw(terms, schedule, seeker, drafts, books.flows, allowance)
        if is_made and judge(terms, schedule, seeker, books, allowance, False):
            keep(schedule, books)
            if is_redrawn:
                note_success(drafts)
        else:
            reject(terms, schedule)
