"""Filling an empty plan from a snapshot, whose loads may lack rides or be beyond their limits."""

import numpy as np

from hubnet_core.loading.graph import ADD, END
from hubnet_core.loading.trip_search.boarding import insert
from hubnet_core.loading.trip_search.books import Books, TripSnapshot, judge, keep
from hubnet_core.loading.trip_search.data import TripData, room_per_km
from hubnet_core.loading.trip_search.finder import RideFinder
from hubnet_core.loading.trip_search.settling import lateness, may_run
from hubnet_core.loading.trip_search.trials import (
    add_call,
    carry,
    copy_rides,
    drop_idle_calls,
    give_type,
    lift,
    overload_of,
    take_off,
    touch,
)
from hubnet_core.loading.trip_search.trip_plan import MOST_CALLS, TripPlan, count_rides
from hubnet_core.system.compiled import by_address, kernel_in_place, kernel_inlined

_ROOM_SHARE = 0.3
"""A load with no rides is charged this share of what its room costs in a full vehicle."""


@kernel_in_place
def adopt(data: TripData, plan: TripPlan, finder: RideFinder, books: Books, start: TripSnapshot) -> None:
    """Into an empty plan. The books' best cost stays infinite if a load finds no way."""
    _adopt(by_address(data), by_address(plan), by_address(finder), by_address(books), start)


@kernel_inlined
def _adopt(data: TripData, plan: TripPlan, finder: RideFinder, books: Books, start: TripSnapshot) -> None:
    plan.tally[0].overload_charge = np.inf
    for number in range(len(start.calls)):
        trip = touch(plan, number)
        trip.own_kind, trip.departs, trip.is_kept = END, start.departs[number], number < len(data.kept_prices)
        if trip.is_kept:
            trip.kind = trip.own_kind = start.kinds[number]
            trip.is_pinned = data.is_pinned[number]
        for call in range(MOST_CALLS):
            if start.calls[number, call] != END:
                add_call(data, plan, number, call, start.calls[number, call])
    for index in range(len(data.loads)):
        lift(data, plan, index)
        copy_rides(start.rides[index], plan.rides[index])
        carry(data, plan, index, ADD)
    _take_off_late_loads(data, plan)
    quest = finder.quest[0]
    quest.thorough, quest.blink, quest.hurries = True, 0.0, False
    # A new call could make others late, or change their line, so these loads add none.
    quest.calls_at_hubs, quest.hub_ends, quest.most_calls = False, 0, 0
    for index in range(len(data.loads)):
        quest.room_charge = _ROOM_SHARE * room_per_km(data, index)
        if plan.rides[index][0].trip == END and not insert(data, plan, finder, index, np.inf):
            return
    for number in range(len(start.calls) if len(books.flows.km) > 0 or data.rules[0].has_fleet else 0):
        trip, kind = plan.trips[number], start.kinds[number]
        is_allowed = kind != END and trip.count > 0 and data.types[kind].kg <= trip.gate
        if is_allowed and overload_of(data, trip, kind) == 0:
            give_type(data, plan, number, kind)
    if judge(data, plan, finder, books, np.inf, True):
        keep(plan, books)


@kernel_inlined
def _take_off_late_loads(data: TripData, plan: TripPlan) -> None:
    """Each drops calls, which may in turn change the days of others."""
    is_done = False
    while not is_done:
        is_done = True
        for position in range(plan.tally[0].touched):
            drop_idle_calls(data, plan, plan.journal[position])
        for index in range(len(data.loads)):
            if lateness(data, plan, index) == np.inf or not _may_all_run(data, plan, index):
                take_off(data, plan, index)
                is_done = False


@kernel_inlined
def _may_all_run(data: TripData, plan: TripPlan, index: int) -> bool:
    rides, may = plan.rides[index], True
    for position in range(count_rides(rides)):
        may = may and may_run(data, plan.trips[rides[position].trip])
    return may
