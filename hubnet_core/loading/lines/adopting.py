"""Filling an empty schedule from a timetable, whose loads may lack rides or be beyond their limits."""

import numpy as np

from hubnet_core.compiled import by_address, kernel_in_place, kernel_inlined
from hubnet_core.loading.graph import ADD, END
from hubnet_core.loading.lines.boarding import insert
from hubnet_core.loading.lines.books import Books, Timetable, judge, keep
from hubnet_core.loading.lines.schedule import MOST_CALLS, Schedule
from hubnet_core.loading.lines.seeker import Seeker
from hubnet_core.loading.lines.settling import keeps_limits, may_run
from hubnet_core.loading.lines.terms import Terms, room_per_km
from hubnet_core.loading.lines.trials import (
    add_call,
    carry,
    copy_rides,
    count_rides,
    drop_idle_calls,
    give_type,
    lift,
    overload_of,
    take_off,
    touch,
)

_ROOM_SHARE = 0.3
"""A load with no rides is charged this share of what its room costs in a full vehicle."""


@kernel_in_place
def adopt(terms: Terms, schedule: Schedule, seeker: Seeker, books: Books, start: Timetable) -> None:
    """Into an empty schedule. The books' best cost stays infinite if a load finds no way."""
    _adopt(by_address(terms), by_address(schedule), by_address(seeker), by_address(books), start)


@kernel_inlined
def _adopt(terms: Terms, schedule: Schedule, seeker: Seeker, books: Books, start: Timetable) -> None:
    schedule.tally[0].overload_charge = np.inf
    for number in range(len(start.calls)):
        touch(schedule, number).own_kind = END
        for call in range(MOST_CALLS):
            if start.calls[number, call] != END:
                add_call(terms, schedule, number, call, start.calls[number, call])
    for index in range(len(terms.loads)):
        lift(terms, schedule, index)
        copy_rides(start.rides[index], schedule.rides[index])
        carry(terms, schedule, index, ADD)
    _take_off_late_loads(terms, schedule)
    quest = seeker.quest[0]
    quest.thorough, quest.blink = True, 0.0
    # A new call could make others late, or change their line, so these loads add none.
    quest.calls_at_hubs, quest.hub_ends, quest.most_calls = False, 0, 0
    for index in range(len(terms.loads)):
        quest.room_charge = _ROOM_SHARE * room_per_km(terms, index)
        if schedule.rides[index][0].trip == END and not insert(terms, schedule, seeker, index, np.inf):
            return
    for number in range(len(start.calls) if len(books.flows.km) > 0 else 0):
        trip, kind = schedule.trips[number], start.kinds[number]
        if kind != END and trip.count > 0 and overload_of(terms, trip, kind) == 0:
            give_type(terms, schedule, number, kind)
    if judge(terms, schedule, seeker, books, np.inf, True):
        keep(schedule, books)


@kernel_inlined
def _take_off_late_loads(terms: Terms, schedule: Schedule) -> None:
    """Each drops calls, which may in turn change the days of others."""
    is_done = False
    while not is_done:
        is_done = True
        for position in range(schedule.tally[0].touched):
            drop_idle_calls(terms, schedule, schedule.journal[position])
        for index in range(len(terms.loads)):
            if not keeps_limits(terms, schedule, index) or not _may_all_run(terms, schedule, index):
                take_off(terms, schedule, index)
                is_done = False


@kernel_inlined
def _may_all_run(terms: Terms, schedule: Schedule, index: int) -> bool:
    rides, may = schedule.rides[index], True
    for position in range(count_rides(rides)):
        may = may and may_run(terms, schedule.trips[rides[position].trip])
    return may
