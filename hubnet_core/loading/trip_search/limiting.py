"""Limits on vehicles and docks, which an anneal may exceed on its way, for a charge."""

import numpy as np

from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.trip_plan import TripPlan, TripState
from hubnet_core.loading.turns import assign, price_start
from hubnet_core.system.compiled import kernel_helper, kernel_inlined

_SLACK_KG = 1e-7
_MOST_VEHICLES, _MOST_LOADS = 6.0, 0.3
"""That one move is taken to save: vehicles of a type, and full loads at a dock."""


@kernel_inlined
def over_dock(data: TripData, plan: TripPlan, terminal: int, kg: float) -> float:
    """The kg beyond its limit, if so many more changed vehicle at a terminal."""
    over = plan.docks[terminal].kg + kg - data.docks[terminal]
    return float(over) if over > _SLACK_KG else 0.0


@kernel_inlined
def dock_charge(data: TripData, plan: TripPlan, terminal: int, kg: float) -> float:
    """What so many kg more, or fewer, add to a terminal's charge."""
    if not data.rules[0].has_docks:
        return 0.0
    added = over_dock(data, plan, terminal, kg) - over_dock(data, plan, terminal, 0.0)
    return plan.docks[terminal].charge * added


@kernel_inlined
def over_fleet(data: TripData, plan: TripPlan, kind: int) -> float:
    """In the accepted plan."""
    return max(plan.fleet[kind].needed - data.types[kind].available, 0.0)


@kernel_helper
def count_vehicles(data: TripData, plan: TripPlan) -> float:
    """Set how many of each limited type the trial needs. Returns what that adds to their charges."""
    charge = -plan.tally[0].fleet_charge
    for kind in range(len(data.types)):
        use, available = plan.fleet[kind], data.types[kind].available
        use.tried = (
            _needed(data, plan, kind) if available < np.inf and _has_changed(plan, kind) else use.needed
        )
        charge += use.charge * max(use.tried - available, 0.0)
    return charge


@kernel_helper
def book_limits(data: TripData, plan: TripPlan) -> None:
    """Of a trial that is accepted."""
    for kind in range(len(data.types)):
        plan.fleet[kind].needed = plan.fleet[kind].tried
    add_up_limits(data, plan)


@kernel_helper
def add_up_limits(data: TripData, plan: TripPlan) -> None:
    tally = plan.tally[0]
    tally.excess, tally.fleet_charge, tally.hope = 0.0, 0.0, 0.0
    for kind in range(len(data.types)):
        over, charge = over_fleet(data, plan, kind), plan.fleet[kind].charge
        tally.excess, tally.fleet_charge = tally.excess + over, tally.fleet_charge + charge * over
        tally.hope = max(tally.hope, charge * min(over, _MOST_VEHICLES))
    for terminal in data.transfer_points:
        over, most = over_dock(data, plan, terminal, 0.0), data.rules[0].most_kg
        tally.excess += over / most
        tally.hope = max(tally.hope, plan.docks[terminal].charge * min(over, _MOST_LOADS * most))


@kernel_inlined
def fleet_relief(data: TripData, plan: TripPlan) -> float:
    """About the most that the trial could take off the charges for vehicles."""
    relief = 0.0
    for kind in range(len(data.types) if plan.tally[0].fleet_charge > 0 else 0):
        if over_fleet(data, plan, kind) > 0 and _has_changed(plan, kind):
            relief += plan.fleet[kind].charge * min(over_fleet(data, plan, kind), _MOST_VEHICLES)
    return relief


@kernel_inlined
def _has_changed(plan: TripPlan, kind: int) -> bool:
    for position in range(plan.tally[0].touched):
        trip, saved = plan.trips[plan.journal[position]], plan.saved_trips[position]
        is_same = trip.kind == saved.kind and trip.key == saved.key and trip.departs == saved.departs
        if not is_same and (_is_of(trip, kind) or _is_of(saved, kind)):
            return True
    return False


@kernel_inlined
def _is_of(trip: TripState, kind: int) -> bool:
    return trip.count > 0 and trip.kind == kind


@kernel_inlined
def _needed(data: TripData, plan: TripPlan, kind: int) -> int:
    """The trips that are as they were when the type was last counted keep their turns, if they can."""
    count, turns, use = 0, plan.turns, plan.fleet[kind]
    for number in plan.in_use[: plan.tally[0].trips]:
        if plan.trips[number].kind == kind:
            plan.members[count], count = number, count + 1
    if not data.types[kind].is_own:
        return count
    plan.tally[0].counts += 2
    members, same, new = plan.members[:count], plan.tally[0].counts, plan.tally[0].counts + 1
    for number in members:
        trip, turn = plan.trips[number], turns[number]
        departs, start, end = int(trip.departs), wide(trip.calls[0]), wide(trip.calls[trip.count - 1])
        arrives = departs + max(int(trip.arrives[trip.count - 1]), 1)
        is_same = (turn.start, turn.end, turn.departs, turn.arrives) == (start, end, departs, arrives)
        turn.counted = same if is_same and turn.counted == use.counted > 0 else new
        turn.start, turn.end, turn.departs, turn.arrives = start, end, departs, arrives
    for number in members:
        turn = turns[number]
        turn.after = turn.after if turn.counted == turns[turn.after].counted == same else END
        turn.before = turn.before if turn.counted == turns[turn.before].counted == same else END
    for number in members:
        if turns[number].counted == new:
            price_start(data.roads, turns, members, number)
            turns[number].counted = same
    use.counted = same
    return assign(data.roads, turns, members)
