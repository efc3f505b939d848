"""A scenario's timetables over its own dates, or over simulated days."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import lru_cache
from itertools import combinations, pairwise

import numpy as np

from hubnet_core import loading
from hubnet_core.dated import Shipments
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.costs import why_unpriced
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.state import freshness
from hubnet_core.studies.lines.sheet import current_plan, plan_sheet
from hubnet_core.studies.lines.today import todays_lines_if_any
from hubnet_core.studies.real_days.days import assumed_variation, dated_days, dated_months, simulated_days
from hubnet_core.timetable import WORKING_DAYS, Week
from hubnet_core.week.faults import require_runnable
from hubnet_core.week.freight import Month
from hubnet_core.week.paths import pair_paths
from hubnet_core.week.running import Course, WeekRun, run_week

_FOUR_WEEKS = tuple(date(2021, 2, 1) + timedelta(day) for day in range(28) if day % 7 in WORKING_DAYS)
"""A month that starts on a Monday, for simulated days."""
_REMEMBERED = 6


@dataclass(frozen=True)
class _Asked:
    stamp: str
    scenario: Scenario = field(compare=False)


def has_dates(scenario: Scenario) -> bool:
    return scenario.month in dated_months(scenario.network)


def can_run(scenario: Scenario) -> bool:
    """Whether it has the clock, and freight that needs a vehicle."""
    demand = scenario.demand
    return scenario.settings.loads.clock and bool(demand.weight_kg[demand.origin != demand.destination].any())


def course_of(scenario: Scenario) -> Course:
    """Raises HubnetError unless it `can_run`."""
    require(
        scenario.settings.loads.clock,
        Message("A week needs departure times. Add --clock, or turn them on in How we operate."),
    )
    require(can_run(scenario), Message("There is no freight between terminals to plan a week for."))
    return _course(_Asked(freshness.LOAD_RULES.stamp(scenario), scenario.without_results()))


@lru_cache(2)
def _course(asked: _Asked) -> Course:
    scenario = asked.scenario
    if has_dates(scenario):
        days = dated_days(scenario.network, scenario.month or "")
    else:
        days = simulated_days(scenario.demand, assumed_variation(scenario), len(_FOUR_WEEKS))
    dates = days.dates or _FOUR_WEEKS
    pair, day = np.nonzero(days.kg)
    ordinals = np.array([each.toordinal() for each in dates])
    shipments = Shipments(
        ordinals[day], days.origin[pair], days.destination[pair], *days.freight[:, pair, day]
    )
    return Course(scenario.network, scenario.settings.loads, Month(shipments, dates))


def week_of(scenario: Scenario, plan: LoadPlan) -> Week:
    """Its own, or else its lines as they stand."""
    return plan.week or Week(plan_sheet(scenario, plan), pair_paths(plan))


def run_timetable(scenario: Scenario, week: Week | None = None) -> WeekRun:
    """That of the load plan, unless another is given, over the scenario's month."""
    return _run(week or week_of(scenario, current_plan(scenario)), course_of(scenario))


@lru_cache(_REMEMBERED)
def _run(week: Week, course: Course) -> WeekRun:
    require_runnable(week, course.network)
    return run_week(week, course)


def validate_week(scenario: Scenario, plan: LoadPlan) -> None:
    """Its figures, and any limit that it breaks, come from running it whenever they are shown."""
    if plan.week:
        require_runnable(plan.week, scenario.network)
        fault = Message("Its week has other paths than its loads.")
        require(
            plan.week.paths == pair_paths(plan), Message("This load plan is not valid. {fault}", fault=fault)
        )


def todays_week(scenario: Scenario) -> Week | None:
    """None without lines that have a price."""
    today = todays_lines_if_any(scenario)
    return Week(loading.sheet_of(today.plan, scenario.network), pair_paths(today.plan)) if today else None


def todays_run(scenario: Scenario) -> WeekRun | None:
    week = todays_week(scenario)
    return run_timetable(scenario, week) if week else None


def earlier_week(earlier: EarlierPlan, network: Network) -> Week | None:
    """What can still run of it. None unless its lines have times."""
    week = earlier.week or Week(earlier.sheet, tuple({key[:2]: path for key, path in earlier.paths}.values()))
    lines = tuple(
        line
        for line in week.lines
        if line.departs is not None and not why_unpriced(network, line.vehicle_type, line.calls)
    )
    served = {ride for line in lines for ride in combinations(line.calls, 2)}
    paths = tuple(path for path in week.paths if served.issuperset(pairwise(path)))
    return Week(lines, paths) if lines else None


def earlier_run(scenario: Scenario, earlier: EarlierPlan | None) -> WeekRun | None:
    """How an earlier plan's timetable does on this month's own dates. None without those."""
    with suppress(HubnetError):
        if earlier and has_dates(scenario) and (week := earlier_week(earlier, scenario.network)):
            return run_timetable(scenario, week)
    return None
