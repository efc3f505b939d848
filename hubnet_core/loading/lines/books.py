"""What a search keeps beside its schedule: empty moves, change charges and the best plan so far."""

from typing import NamedTuple

import numpy as np

from hubnet_core.compiled import Mask, Records, kernel_helper, records
from hubnet_core.loading.graph import END
from hubnet_core.loading.lines.schedule import MOST_CALLS, Ride, Schedule
from hubnet_core.loading.lines.seeker import Anchor, Seeker
from hubnet_core.loading.lines.settling import (
    added_overload,
    end_offers,
    has_moved,
    keeps_limits,
    list_affected,
    settle,
)
from hubnet_core.loading.lines.terms import Terms
from hubnet_core.loading.lines.trials import copy_rides, end_trial
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.returns import flows as empties
from hubnet_core.loading.returns.flows import Flows, new_flows
from hubnet_core.network import Floats, Ints


class Timetable(NamedTuple):
    """A plan as searches hand it on. A load may lack rides, and a trip loads."""

    cost: float
    calls: Ints
    """[trip, call], filled up with END."""
    kinds: Ints
    """By trip. END leaves the choice open."""
    rides: Records[Records[Ride]]


class Anchors(NamedTuple):
    """Rides that it costs `change_cost` a load to leave."""

    rides: Records[Records[Anchor]]
    change_cost: float


class _BestTally:
    cost: float
    trips: int
    """Every trip in use has a lower number."""
    unsaved: int


class Books(NamedTuple):
    """What an anneal keeps beside its schedule."""

    flows: Flows
    mean_potentials: Floats
    has_moved: Mask
    """By load: whether it pays for leaving its anchor."""
    affected: Ints
    """Working space."""
    tally: Records[_BestTally]
    """A single one. It and the rest are of the cheapest plan of the run."""
    calls: Ints
    kinds: Ints
    rides: Records[Records[Ride]]
    is_unsaved: Mask
    unsaved: Ints


def new_books(problem: LoadProblem, schedule: Schedule) -> Books:
    """With no best plan yet."""
    loads = len(schedule.rides)
    flows = new_flows(problem.empty_km if problem.pays_returns else np.zeros((0, 0)), problem.empty_per_km)
    books = Books(
        flows=flows,
        mean_potentials=np.zeros_like(flows.potentials),
        has_moved=np.zeros(loads, bool),
        affected=np.zeros(loads, np.int64),
        tally=records(_BestTally, 1),
        calls=np.zeros((len(schedule.trips), MOST_CALLS), np.int64),
        kinds=np.zeros(len(schedule.trips), np.int64),
        rides=np.array(schedule.rides),
        is_unsaved=np.zeros(loads, bool),
        unsaved=np.zeros(loads, np.int64),
    )
    books.tally[0].cost = np.inf
    return books


def best_of(books: Books) -> Timetable:
    cost, trips = float(books.tally[0].cost), books.tally[0].trips
    return Timetable(cost, books.calls[:trips].copy(), books.kinds[:trips].copy(), np.array(books.rides))


def as_it_stands(schedule: Schedule) -> Timetable:
    """Between trials. Its cost leaves out the charge for any overloads."""
    trips = np.asarray(schedule.trips)
    is_call = np.arange(MOST_CALLS) < trips["count"][:, None]
    calls = np.where(is_call, trips["calls"][:, :MOST_CALLS], END).astype(np.int64)
    return Timetable(float(schedule.tally[0].cost), calls, trips["kind"].copy(), np.array(schedule.rides))


@kernel_helper
def judge(
    terms: Terms, schedule: Schedule, seeker: Seeker, books: Books, allowance: float, for_good: bool
) -> bool:
    """Whether a trial keeps the rules and adds no more than `allowance`. If so, its cost is booked."""
    end_offers(terms, schedule)
    change_cost, change, (charge, overloaded) = seeker.quest[0].change_cost, 0.0, added_overload(schedule)
    allowance -= charge
    affected = books.affected[: list_affected(schedule, books.affected)]
    for index in affected:
        if not keeps_limits(terms, schedule, index):
            return False
        change += change_cost * (int(has_moved(schedule, seeker, index)) - int(books.has_moved[index]))
    change += settle(terms, schedule, books.flows, allowance - change, for_good)
    is_kept = change <= allowance and change < np.inf
    if len(books.flows.km) > 0:
        empties.end_trial(books.flows, is_kept)
    if is_kept:
        schedule.tally[0].cost += change
        schedule.tally[0].overloaded += overloaded
        for index in affected:
            books.has_moved[index] = has_moved(schedule, seeker, index)
    return is_kept


@kernel_helper
def keep(schedule: Schedule, books: Books) -> None:
    """End a booked trial. Of a new best plan, only the loads that moved since the last are copied."""
    best = books.tally[0]
    for index in schedule.lifted[: schedule.tally[0].lifted]:
        if not books.is_unsaved[index]:
            books.is_unsaved[index], books.unsaved[best.unsaved] = True, index
            best.unsaved += 1
    end_trial(schedule)
    if schedule.tally[0].cost < best.cost - 1e-6 and schedule.tally[0].overloaded == 0:
        for index in books.unsaved[: best.unsaved]:
            copy_rides(schedule.rides[index], books.rides[index])
            books.is_unsaved[index] = False
        best.cost, best.unsaved = schedule.tally[0].cost, 0
        for number in schedule.in_use[: schedule.tally[0].trips]:
            best.trips = max(best.trips, number + 1)
        for number in range(best.trips):
            trip, books.kinds[number] = schedule.trips[number], schedule.trips[number].kind
            for call in range(MOST_CALLS):
                books.calls[number, call] = trip.calls[call] if call < trip.count else END
