"""What a search keeps beside its plan: empty moves, change charges and the best plan so far."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import ADD, END, REMOVE
from hubnet_core.loading.problem import LoadProblem
from hubnet_core.loading.returns import flows as empties
from hubnet_core.loading.returns.flows import Flows, new_flows
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.finder import Anchor, RideFinder
from hubnet_core.loading.trip_search.limiting import book_limits, count_vehicles, fleet_relief
from hubnet_core.loading.trip_search.settling import (
    added_overload,
    count_bargains,
    end_offers,
    has_moved,
    lateness,
    list_affected,
    settle,
)
from hubnet_core.loading.trip_search.trials import copy_rides, end_trial
from hubnet_core.loading.trip_search.trip_plan import MOST_CALLS, RideRecord, TripPlan
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Mask, Records, kernel_helper, records


class TripSnapshot(NamedTuple):
    """A plan as searches hand it on. A load may lack rides, and a trip loads."""

    cost: float
    calls: Ints
    """[trip, call], filled up with END."""
    kinds: Ints
    """By trip. END leaves the choice open."""
    rides: Records[Records[RideRecord]]
    departs: Floats
    """By trip. Zero without the clock."""
    excess: float = 0.0
    """As `TripTally.excess`."""

    @property
    def rank(self) -> tuple[float, float]:
        """The best plan is the cheapest of those that come nearest to keeping the limits."""
        return self.excess, self.cost


class Anchors(NamedTuple):
    """Rides that it costs `change_cost` a load to leave."""

    rides: Records[Records[Anchor]]
    change_cost: float


class _BestTally:
    cost: float
    excess: float
    trips: int
    """Every trip in use has a lower number."""
    unsaved: int


class Books(NamedTuple):
    """What an anneal keeps beside its plan."""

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
    departs: Floats
    rides: Records[Records[RideRecord]]
    is_unsaved: Mask
    unsaved: Ints


def new_books(problem: LoadProblem, plan: TripPlan) -> Books:
    """With no best plan yet."""
    loads = len(plan.rides)
    flows = new_flows(problem.empty_km if problem.pays_returns else np.zeros((0, 0)), problem.empty_per_km)
    books = Books(
        flows=flows,
        mean_potentials=np.zeros_like(flows.potentials),
        has_moved=np.zeros(loads, bool),
        affected=np.zeros(loads, np.int64),
        tally=records(_BestTally, 1),
        calls=np.zeros((len(plan.trips), MOST_CALLS), np.int64),
        kinds=np.zeros(len(plan.trips), np.int64),
        departs=np.zeros(len(plan.trips)),
        rides=np.array(plan.rides),
        is_unsaved=np.zeros(loads, bool),
        unsaved=np.zeros(loads, np.int64),
    )
    books.tally[0].cost = books.tally[0].excess = np.inf
    return books


def best_of(books: Books) -> TripSnapshot:
    cost, trips = float(books.tally[0].cost), books.tally[0].trips
    calls, kinds = books.calls[:trips].copy(), books.kinds[:trips].copy()
    departs, excess = books.departs[:trips].copy(), float(books.tally[0].excess)
    return TripSnapshot(cost, calls, kinds, np.array(books.rides), departs, excess)


def as_it_stands(plan: TripPlan) -> TripSnapshot:
    """Between trials. Its cost leaves out the charge for any overloads."""
    trips = np.asarray(plan.trips)
    is_call = np.arange(MOST_CALLS) < trips["count"][:, None]
    calls = np.where(is_call, trips["calls"][:, :MOST_CALLS], END).astype(np.int64)
    cost, excess = float(plan.tally[0].cost), float(plan.tally[0].excess)
    return TripSnapshot(
        cost, calls, trips["kind"].copy(), np.array(plan.rides), trips["departs"].copy(), excess
    )


@kernel_helper
def judge(
    data: TripData, plan: TripPlan, finder: RideFinder, books: Books, allowance: float, for_good: bool
) -> bool:
    """Whether a trial keeps the rules and adds no more than `allowance`. If so, its cost is booked."""
    end_offers(data, plan)
    change_cost, change, (charge, overloaded) = finder.quest[0].change_cost, 0.0, added_overload(plan)
    allowance, relief = allowance - plan.tally[0].docking - charge, fleet_relief(data, plan)
    affected = books.affected[: list_affected(plan, books.affected)]
    for index in affected:
        late = lateness(data, plan, index)
        if late == np.inf:
            return False
        change += (late - plan.late[index]) * data.loads[index].kg * data.rules[0].late_cost
        change += change_cost * (int(has_moved(plan, finder, index)) - int(books.has_moved[index]))
    change += count_bargains(data, plan, ADD)
    change += settle(data, plan, books.flows, allowance + relief - change, for_good)
    is_kept = change <= allowance + relief and change < np.inf
    if is_kept and data.rules[0].has_fleet:
        is_kept = change + count_vehicles(data, plan) <= allowance
    if len(books.flows.km) > 0:
        empties.end_trial(books.flows, is_kept)
    if is_kept:
        plan.tally[0].cost += change
        plan.tally[0].overloaded += overloaded
        if data.rules[0].has_fleet or data.rules[0].has_docks:
            book_limits(data, plan)
        for index in affected:
            books.has_moved[index] = has_moved(plan, finder, index)
            plan.late[index] = lateness(data, plan, index) if data.rules[0].may_be_late else 0.0
    else:
        count_bargains(data, plan, REMOVE)
    return is_kept


@kernel_helper
def keep(plan: TripPlan, books: Books) -> None:
    """End a booked trial. Of a new best plan, only the loads that moved since the last are copied."""
    best = books.tally[0]
    for index in plan.lifted[: plan.tally[0].lifted]:
        if not books.is_unsaved[index]:
            books.is_unsaved[index], books.unsaved[best.unsaved] = True, index
            best.unsaved += 1
    end_trial(plan)
    cost, excess = plan.tally[0].cost, plan.tally[0].excess
    is_better = excess < best.excess or (excess == best.excess and cost < best.cost - 1e-6)
    if is_better and plan.tally[0].overloaded == 0:
        for index in books.unsaved[: best.unsaved]:
            copy_rides(plan.rides[index], books.rides[index])
            books.is_unsaved[index] = False
        best.cost, best.excess, best.unsaved = cost, excess, 0
        for number in plan.in_use[: plan.tally[0].trips]:
            best.trips = max(best.trips, number + 1)
        for number in range(best.trips):
            trip, books.kinds[number] = plan.trips[number], plan.trips[number].kind
            books.departs[number] = trip.departs
            for call in range(MOST_CALLS):
                books.calls[number, call] = trip.calls[call] if call < trip.count else END
