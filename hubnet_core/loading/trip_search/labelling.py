"""Whether a ride that boarding.py has priced keeps the rules, and is worth going on from.

A terminal keeps one label for each number of rides, and under the clock or a price on lateness also dearer
ones that are earlier. So a feasible way can be missed; another move will find it.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import END, LoadRecord, wide
from hubnet_core.loading.trip_search.data import TripData, leg_key
from hubnet_core.loading.trip_search.finder import GOAL, Label, RideFinder, has_been_at, is_on_time
from hubnet_core.loading.trip_search.timing import (
    arrival,
    days_late,
    first_fit,
    hurried,
    late_charge,
    of_day,
    time_calls,
)
from hubnet_core.loading.trip_search.trials import is_sorted, neighbours
from hubnet_core.loading.trip_search.trip_plan import TripPlan, TripState
from hubnet_core.system.compiled import kernel_helper, kernel_inlined
from hubnet_core.timetable import DAY


class Course(NamedTuple):
    """A trip as it would be with a ride on it."""

    number: int
    first_leg: int
    last_leg: int
    adds_start: bool
    adds_end: bool
    km: float
    """Of the whole trip."""
    km_ridden: float
    peak_kg: float
    peak_m3: float


@kernel_helper
def add_label(
    data: TripData,
    plan: TripPlan,
    finder: RideFinder,
    parent: int,
    end: int,
    course: Course,
    cost: float,
    to_beat: float,
) -> None:
    """If the rules allow it."""
    quest, label = finder.quest[0], finder.labels[parent]
    load, km = data.loads[quest.load], label.km + course.km_ridden
    arrives = end == load.destination
    km_left = 0.0 if arrives or quest.thorough else data.km_to[load.destination, end]
    is_allowed = is_sorted(data, plan, load, label.rides == 0 and arrives, label.terminal, end)
    if km + km_left > load.max_km or not is_allowed or has_been_at(finder, parent, end):
        return
    departs, time = _timed(data, plan, finder, label, end, course)
    trusts = not quest.thorough or data.rules[0].has_clock
    late = late_charge(
        data, load, days_late(data, load, time + (data.soonest[load.destination, end] if trusts else 0.0))
    )
    is_anchored = label.is_anchored and _is_anchored(plan, finder, label, end, course, departs)
    cost += quest.change_cost * (label.is_anchored and not is_anchored)
    if quest.change_cost and not is_anchored and course.number != END:
        trip = plan.trips[course.number]
        if course.adds_start or course.adds_end or departs != trip.departs:
            cost += quest.change_cost * trip.users[0]  # Those aboard change their line too.
    if cost >= to_beat or cost + late >= quest.best or departs == np.inf:
        return
    index = wide(GOAL) if arrives else _place_for(data, finder, load, label, end, cost, time)
    if index == END:
        return
    if arrives:
        cost = quest.best = cost + late
    new = finder.labels[index]
    new.cost, new.time, new.km, new.terminal = cost, time + (0.0 if arrives else data.sort[end]), km, end
    new.parent, new.rides, new.is_anchored = parent, label.rides + 1, is_anchored
    new.trip, new.departs, new.first_leg, new.last_leg = (
        course.number,
        departs,
        course.first_leg,
        course.last_leg,
    )
    new.adds_start, new.adds_end = course.adds_start, course.adds_end


@kernel_inlined
def _place_for(
    data: TripData, finder: RideFinder, load: LoadRecord, parent: Label, end: int, cost: float, time: float
) -> int:
    """The number of the label that a way gets, or END if another there is as cheap and as early."""
    quest, reach, rules = finder.quest[0], finder.terminals[end], data.rules[0]
    is_timed = load.max_days < np.inf and (rules.has_clock or rules.may_be_late)
    known, is_first = finder.labels[reach.label], reach.cost == np.inf
    if not is_first and cost >= reach.cost and time >= reach.time:
        return int(END)
    # A label with as many rides has not been extended yet, so nothing rests on it.
    if (
        is_first
        or known.rides <= parent.rides
        or (is_timed and (cost > known.cost or time + data.sort[end] > known.time))
    ):
        if quest.count == len(finder.labels):
            return int(END)
        reach.label = quest.count
        quest.count += 1
    reach.cost, reach.time = min(cost, reach.cost), time if is_first else min(time, reach.time)
    if not is_timed or time + data.soonest[load.destination, end] + rules.day <= load.max_days:
        reach.ample = cost
    return reach.label


@kernel_inlined
def _timed(
    data: TripData, plan: TripPlan, finder: RideFinder, label: Label, end: int, course: Course
) -> tuple[float, float]:
    """When the trip would leave, and the load arrive. The first is infinite if no time suits those aboard."""
    quest, has_clock = finder.quest[0], data.rules[0].has_clock
    load, ready = data.loads[quest.load], label.time
    if course.number == END:
        anchor, departs = finder.anchors[quest.load][label.rides], of_day(ready) if has_clock else 0.0
        if label.is_anchored and anchor.end == end and anchor.departs >= 0 and not quest.thorough:
            departs, ready = anchor.departs, ready + of_day(anchor.departs - ready)
        return departs, ready + data.direct[label.terminal, end]
    trip, on, off = plan.trips[course.number], course.first_leg - 1, course.last_leg
    departs = trip.departs
    if not has_clock and load.max_days == np.inf:
        return departs, ready
    if course.adds_start or course.adds_end:
        trip, on, off = (
            _drawn(data, plan, label.terminal, end, course),
            on + course.adds_start,
            off + course.adds_start,
        )
        if has_clock:
            earliest = ready - trip.leaves[on]
            slack = load.max_days - earliest - trip.arrives[off] - data.soonest[load.destination, end]
            latest = earliest + (DAY - 1 if data.rules[0].may_be_late else min(slack, DAY - 1))
            departs = first_fit(data, plan, course.number, trip, earliest, latest)
            if departs == np.inf:
                return departs, ready
            departs = of_day(departs)
    elif has_clock and quest.hurries:
        departs = hurried(data, plan, load, course.number, on, off, ready)
    return departs, arrival(data, trip, departs, on, off, ready)


@kernel_inlined
def _drawn(data: TripData, plan: TripPlan, start: int, end: int, course: Course) -> TripState:
    """The calls that a trip would have, with their times."""
    trip, drawn = plan.trips[course.number], plan.drawn[0]
    drawn.count = 0
    for call in range(trip.count + 1):
        if course.adds_start and call == course.first_leg:
            drawn.calls[drawn.count], drawn.count = start, drawn.count + 1
        if course.adds_end and call == course.last_leg:
            drawn.calls[drawn.count], drawn.count = end, drawn.count + 1
        if call < trip.count:
            drawn.calls[drawn.count], drawn.count = wide(trip.calls[call]), drawn.count + 1
    time_calls(data, drawn)
    return drawn


@kernel_inlined
def _is_anchored(
    plan: TripPlan, finder: RideFinder, label: Label, end: int, course: Course, departs: float
) -> bool:
    """Whether a ride is the load's next anchor, with the calls that its trip would then have."""
    anchor, start = finder.anchors[finder.quest[0].load][label.rides], label.terminal
    if anchor.end != end or not is_on_time(anchor, departs):
        return False
    if course.number == END:
        return anchor.key == leg_key(start, end)
    trip = plan.trips[course.number]
    key, (before, after) = trip.key, neighbours(trip, course.first_leg)
    if course.adds_start:
        key += _key_of_call(before, start, after)
    if course.adds_end:
        before, after = neighbours(trip, course.last_leg)
        key += _key_of_call(start if course.last_leg == course.first_leg else before, end, after)
    return key == anchor.key


@kernel_inlined
def _key_of_call(before: int, terminal: int, after: int) -> int:
    if before == END or after == END:
        return leg_key(terminal, after) if before == END else leg_key(before, terminal)
    return leg_key(before, terminal) + leg_key(terminal, after) - leg_key(before, after)
