"""Planning the week: lines with room to spare first, and then each weekday's vehicles."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hubnet_core import loading, week
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.problem import NoPath
from hubnet_core.network import Floats
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.search import Search, cores
from hubnet_core.studies.monthly.replan import default_change_cost
from hubnet_core.studies.running.jobs import run_jobs
from hubnet_core.studies.running.runs import prepare
from hubnet_core.studies.week.drafts import Draft, Drafter, outline_of
from hubnet_core.studies.week.runs import (
    course_of,
    earlier_week,
    has_dates,
    run_timetable,
    todays_week,
    validate_week,
)
from hubnet_core.timetable import WORKING_DAYS, Week
from hubnet_core.week.faults import breaches
from hubnet_core.week.improving import Improver
from hubnet_core.week.running import WeekRun
from hubnet_core.week.standing import Judge, Standing

DEFAULT_SECONDS = 60.0
USUAL_ON_TIME = 0.98
_MARGIN, _USUAL_FALL = 0.7, 0.04
"""In the harder months the share on time may fall so many times as far as today's does, or else by this."""
_DRAFTING, _CURVE, _FRESH = 0.38, 0.08, 0.4
"""Shares of the time for drafts and for the curve; and of the drafts' time for a first one from nothing."""
_CHILD_SECONDS, _FEWEST_CHILDREN, _MOST_CHILDREN = 2.5, 3, 40
_COUNTED_CHILDREN, _COUNTED_ROUNDS = 2, 12
"""Where iterations are counted, and not the time."""
_ANCHORS, _SPARES = (0.01, 0.05), (0.7, 1.5)
"""The ranges of a child's change cost, as a share of a load's cost, and of its room to spare."""
_LATE_PRICE, _HARDER_PRICE = 3.0, 0.2
"""Of a draft: about the share of its cost that it takes to mend a share that is late, in each trial."""
_MOST_POINTS, _APART, _NEAR = 8, 5e-4, 1e-6


class _Found(NamedTuple):
    draft: Draft
    judge: Judge
    met: Sequence[Standing]


def usual_on_time(scenario: Scenario, earlier: EarlierPlan | None = None) -> float:
    """What was asked of the earlier plan's week; or else that of today's lines, if there are any."""
    earlier = earlier or scenario.earlier
    if earlier and earlier.week and earlier.week.asked:
        return earlier.week.asked
    today = todays_week(scenario)
    return run_timetable(scenario, today).on_time if today else USUAL_ON_TIME


def plan_week(
    scenario: Scenario,
    search: Search | None = None,
    on_time: float | None = None,
    earlier: EarlierPlan | None = None,
    change_cost: float | None = None,
) -> Scenario:
    """With the cheapest timetable found that delivers a share of the tonnes on time, or else the nearest.

    The load plan becomes the mean day of its lines. From an `earlier` plan, a pair leaves its path only if
    that saves `change_cost` a day.
    """
    search = search or Search(scenario.settings.budget)
    require(
        on_time is None or 0 < on_time <= 1, Message("The share on time must be above 0 and at most 100%.")
    )
    course = course_of(scenario)
    days = len(course.month.shipments.dispatch_dates)
    require(
        not has_dates(scenario) or days / 1.5 <= scenario.days <= days * 1.5,
        Message(
            "The shipments have {dates:,} dispatch days, but the setting is {days:,}. Count them from the "
            "dates (--days auto).",
            dates=days,
            days=scenario.days,
        ),
    )
    prepare(search, scenario)
    with search.compiling():
        week.warm_up()
    planner = _Planner(
        scenario, search.seed, on_time or usual_on_time(scenario, earlier), earlier, change_cost
    )
    turns = range(2 if search.iterations else max(cores(), 2))
    jobs = {turn: partial(planner.search, turn) for turn in turns}
    outcomes = run_jobs(jobs, search.part(0.97), Message("Planning the week"))
    if not outcomes.results:
        stopped = Message("Stopped before the search began, so there is no new result.")
        raise HubnetError(next(iter(outcomes.failures.values()), stopped))
    draft, found = planner.best(list(outcomes.results.values()))
    plan = replace(draft.plan, week=found, solve_seconds=search.elapsed)
    loading.validate_plan(plan, scenario.network, scenario.demand, scenario.settings.loads)
    validate_week(scenario, plan)
    return scenario.with_load_plan(plan)


class _Planner:
    """Its searches run side by side."""

    def __init__(
        self,
        scenario: Scenario,
        seed: int,
        on_time: float,
        earlier: EarlierPlan | None,
        change_cost: float | None,
    ) -> None:
        self._scenario, self._course, self._on_time = scenario, course_of(scenario), on_time
        self._trials = [[self._course.month], self._course.month.harder(np.random.default_rng(seed))]
        before, today = earlier_week(earlier, scenario.network) if earlier else None, todays_week(scenario)
        self._fall, self._todays_cost = _USUAL_FALL, math.inf
        if today:
            standing = self._stand(today)[1]
            (own, harder), self._todays_cost = standing.late, standing.cost * (1 + _NEAR)
            self._fall = _MARGIN * max(harder - own, 0.0)
        self._limits = self._limits_at(1 - on_time)
        self._drafter = Drafter(scenario, self._course, before.lines if before else ())
        self._starts = list(self._known(earlier, before, today))
        self._before = {(path[0], path[-1]): path for path in (before.paths if before else ())}
        usual = default_change_cost(self._starts[0].plan) if self._starts else 0.0
        self._change_cost = 0.0 if earlier is None else usual if change_cost is None else change_cost

    def _limits_at(self, late: float) -> Floats:
        return np.array([late, late + self._fall])

    def _known(self, earlier: EarlierPlan | None, before: Week | None, today: Week | None) -> Iterator[Draft]:
        scenario, plan = self._scenario, self._scenario.load_plan
        with suppress(NoPath):
            if earlier:
                yield self._drafter.of(earlier.outline, before.lines if before else ())
                return
        with suppress(NoPath):
            if (
                plan
                and plan.week
                and (own := earlier_week(EarlierPlan.of(plan, scenario.network), scenario.network))
            ):
                yield self._drafter.of(outline_of(plan), own.lines)
        with suppress(NoPath):
            if today:
                daily = loading.price_today(scenario.network, scenario.demand, scenario.settings.loads, True)
                yield self._drafter.of(outline_of(daily), today.lines)

    def _stand(self, timetable: Week) -> tuple[Judge, Standing]:
        judge = Judge(self._course, timetable, self._trials)
        return judge, judge.of(judge.roster.start)

    def search(self, turn: int, search: Search) -> list[_Found]:
        """When replanning, the first turn keeps the lines and changes only their vehicles."""
        random = np.random.default_rng([search.seed, turn])
        starts = [self._judged(each) for each in self._starts]
        if starts and turn == 0 and self._change_cost:
            found = starts[0]
        else:
            found = self._drafted(starts, search.part(_DRAFTING), random)
        improver, late = Improver(found.judge, found.met[0]), self._limits[0]
        rounds = math.inf if search.timed else _COUNTED_ROUNDS
        improver.improve(self._limits, search.part(1 - _CURVE / (1 - _DRAFTING)), rounds)
        others = (late / 2, late / 4) if turn % 2 else (late + 0.005, late + 0.015, late + 0.04)
        for at, other in enumerate(others):
            improver.try_out(self._limits_at(other), search.part(1 / (len(others) - at)))
        return [*starts, found._replace(met=improver.met)]

    def _judged(self, draft: Draft) -> _Found:
        """If its week needs more vehicles than there are, the mean day's lines take its place."""
        judge, standing = self._stand(draft.week)
        if standing.excess:
            draft = self._drafter.of(outline_of(draft.plan))
            judge, standing = self._stand(draft.week)
        return _Found(draft, judge, [standing])

    def _drafted(self, starts: Sequence[_Found], search: Search, random: np.random.Generator) -> _Found:
        """Each child of the best draft takes its place if it looks better on the month's dates."""
        late = max(self._limits[0], 1e-3)
        spare = float(np.clip(math.log(0.15 / late) / math.log(0.15 / 0.005), 0.1, 1.3))
        best = min(starts or [self._fresh(spare / 2, search.part(_FRESH), random)], key=self._promise)
        children = int(np.clip(search.remaining / _CHILD_SECONDS, _FEWEST_CHILDREN, _MOST_CHILDREN))
        for left in range(children if search.timed else _COUNTED_CHILDREN, 0, -1):
            if search.over:
                break
            (standing,), plan, services = best.met, best.draft.plan, best.judge.roster.services
            is_tight = (standing.blame[0] > late / 5) & (standing.late[0] > late) & (random.random() < 0.6)
            tight = {services[at] for at in np.flatnonzero(is_tight)}
            anchor = max(random.uniform(*_ANCHORS) * plan.cost / len(plan.routes), self._change_cost / 2)
            part = search.part(1 / left, seed=int(random.integers(2**31)))
            with suppress(NoPath):
                child = self._drafter.child(best.draft, spare * random.uniform(*_SPARES), tight, anchor, part)
                best = min(best, self._judged(child), key=self._promise)
        return best

    def _fresh(self, spare: float, search: Search, random: np.random.Generator) -> _Found:
        """The limits may leave no room to spare."""
        seed = int(random.integers(2**31))
        with suppress(NoPath):
            return self._judged(self._drafter.fresh(spare, search.part(0.8, seed=seed)))
        return self._judged(self._drafter.fresh(0.0, search.part(seed=seed)))

    def _promise(self, found: _Found) -> tuple[float, float]:
        """The less, the cheaper its week is likely to become."""
        standing = found.met[0]
        over = _LATE_PRICE * max(standing.late[0] - self._limits[0], 0) + _HARDER_PRICE * standing.late[1]
        return standing.excess, standing.cost * (1 + over) + self._change_charge(found)

    def _change_charge(self, found: _Found) -> float:
        """For a week."""
        moved = sum(self._before.get((e[0], e[-1]), e) != e for e in found.draft.week.paths)
        return len(WORKING_DAYS) * self._change_cost * moved

    def best(self, searched: Sequence[Sequence[_Found]]) -> tuple[Draft, Week]:
        met = [(found, each) for turn in searched for found in turn for each in found.met if not each.excess]
        require(met, Message("No week was found within the vehicles that are available. Raise them."))

        def rank(each: tuple[_Found, Standing]) -> tuple[float, ...]:
            """The planner's own dates and costing no more than today come before the made-up months."""
            found, standing = each
            own, harder = np.maximum(standing.late - self._limits - _NEAR, 0.0)
            return own, standing.cost > self._todays_cost, harder, standing.cost + self._change_charge(found)

        chosen = min(met, key=rank)
        run = run_timetable(self._scenario, chosen[0].judge.week(chosen[1].vehicles))
        for fault in breaches(run):
            raise HubnetError(Message("This load plan is not valid. {fault}", fault=fault))
        curve = _curve(run, chosen[1], [standing for _, standing in met])
        return chosen[0].draft, run.week._replace(asked=self._on_time, curve=curve)


def _curve(run: WeekRun, chosen: Standing, met: Sequence[Standing]) -> tuple[tuple[float, float], ...]:
    """It passes through the chosen week. One that seems to beat that lost to it in the harder months."""
    front: list[Standing] = []
    for each in sorted(met, key=lambda each: (each.cost, each.late[0])):
        is_beside = (each.cost - chosen.cost) * (each.late[0] - chosen.late[0]) < 0
        if is_beside and (not front or each.late[0] < front[-1].late[0] - _APART):
            front.append(each)
    shown = front[:: math.ceil(len(front) / _MOST_POINTS) or 1]
    points = ((run.cost * each.cost / (chosen.cost or 1.0), 1 - float(each.late[0])) for each in shown)
    return tuple(sorted([(run.cost, run.on_time), *points]))
