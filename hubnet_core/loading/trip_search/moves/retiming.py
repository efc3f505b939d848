"""A move that gives a trip another time of day. It saves nothing by itself, but opens connections."""

import numpy as np

from hubnet_core.loading.graph import END, wide
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.finder import RideFinder
from hubnet_core.loading.trip_search.moves.picking import needy_trip, trip_at
from hubnet_core.loading.trip_search.moves.rerouting import frees_rows, lift_late, place_lifted
from hubnet_core.loading.trip_search.timing import of_day, refit
from hubnet_core.loading.trip_search.trials import touch
from hubnet_core.loading.trip_search.trip_plan import TripPlan, TripState, call_at
from hubnet_core.system.compiled import Random, below, kernel_helper, uniform
from hubnet_core.timetable import DAY

_FORCING_CHANCE = 0.3
"""That the time is taken even if it makes loads late. They then go another way."""
_ANY_TIME_CHANCE, _TURNING_CHANCE = 0.3, 0.4


@kernel_helper
def retime(data: TripData, plan: TripPlan, finder: RideFinder, allowance: float) -> bool:
    """Make a trial. False if it would most likely add more than `allowance`."""
    random = finder.random
    number = needy_trip(plan, random, 0.0)
    if plan.trips[number].is_pinned:
        return False
    trip = touch(plan, number)
    before, wanted = trip.departs, likely_time(data, plan, random, trip)
    is_counted = data.types[trip.kind].is_own and data.types[trip.kind].available < np.inf
    if is_counted and uniform(random) < _TURNING_CHANCE:
        wanted = _turning_time(data, plan, random, number)
    if uniform(random) >= _FORCING_CHANCE:
        return refit(data, plan, number, wanted) and trip.departs != before
    trip.departs = wanted
    lift_late(data, plan, number, frees_rows(plan, random))
    return wanted != before and place_lifted(data, plan, finder, allowance)


@kernel_helper
def _turning_time(data: TripData, plan: TripPlan, random: Random, number: int) -> float:
    """As soon as its vehicle is there, or just in time for that vehicle's next trip, as last counted."""
    turn, minutes = plan.turns[number], data.roads.minutes
    last, then = plan.turns[turn.before], plan.turns[turn.after]
    if uniform(random) < 0.5:
        return of_day(float(last.arrives + minutes[last.end, turn.start]))
    return of_day(float(then.departs - minutes[turn.end, then.start] - turn.arrives + turn.departs))


@kernel_helper
def likely_time(data: TripData, plan: TripPlan, random: Random, trip: TripState) -> float:
    """Any; or one that suits the own freight of one of its calls, or another trip that it meets there."""
    if uniform(random) < _ANY_TIME_CHANCE:
        return float(below(random, DAY))
    call = below(random, trip.count)
    terminal = wide(trip.calls[call])
    number = trip_at(plan, random, terminal) if data.is_transfer_point[terminal] else END
    if number != END:
        other = plan.trips[number]
        meeting = call_at(other, terminal)
        if meeting > 0 and call < trip.count - 1 and uniform(random) < 0.7:
            return of_day(other.departs + other.arrives[meeting] + data.sort[terminal] - trip.leaves[call])
        if call > 0 and meeting < other.count - 1:
            return of_day(other.departs + other.leaves[meeting] - data.sort[terminal] - trip.arrives[call])
    call = min(call, trip.count - 2)
    return of_day(data.ready[trip.calls[call]] - trip.leaves[call])
