"""The charges that steer an anneal, and that no plan pays: for overloads, limits and likely empty moves."""

import math

from hubnet_core.loading.trip_search.books import Books
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.trip_search.limiting import add_up_limits, over_dock, over_fleet
from hubnet_core.loading.trip_search.trials import excess, measure, overload_of, reguide
from hubnet_core.loading.trip_search.trip_plan import TripPlan
from hubnet_core.system.compiled import Random, kernel_helper, kernel_inlined, uniform

_FIRST_CHARGE, _LAST_CHARGE = 1.5, 6.0
"""For overloads, as multiples of what the same freight costs in a full vehicle."""
_CLOSING, _CLOSING_FACTOR = 0.85, 250.0
"""From this share of the anneal on, the charge rises by this much more, so that no overload is left."""
_GROWTH, _DECAY, _LONGEST_STEP, _MOST_STRAIN = 17.0, 7.0, 1e-3, 1e3
"""Of a strain's logarithm, over a whole anneal. In a short one it must not outrun the moves that ease it."""
_PRESSING, _EASING, _LONGEST_PRESS = 35.0, 60.0, 6e-3
"""Likewise for a limit. They are quick, so that a plan crosses it often and does not freeze there."""
_LEAST_PRESSURE, _VEHICLE_SHARE, _MOST_SURCHARGE = 0.25, 0.5, 1.0
"""A limit's least strain, the share of a full load that a vehicle too many counts as, and the most of its
price per km that is added to a type which is just used up."""
_MOST_PRESSURE, _MOST_MULTIPLE = 20.0, 12.0
"""For vehicles, if every type can run out. With more, too few of them would end in overloads instead."""
_NONE_AVAILABLE = 10.0
"""The least strain of such a type. It is not ruled out, since the nearest plan may need one."""
_MEMORY, _LEAST_TRUST = 0.9, 0.3


@kernel_helper
def steer(
    data: TripData, plan: TripPlan, books: Books, random: Random, done: float, strictness: float
) -> None:
    """Set the charges for when a share of the anneal is `done`."""
    tally, closing = plan.tally[0], max(done - _CLOSING, 0.0) / (1 - _CLOSING)
    multiple = _FIRST_CHARGE * (_LAST_CHARGE / _FIRST_CHARGE) ** done * _CLOSING_FACTOR**closing
    tally.overload_charge = strictness * multiple * data.rules[0].usual_per_kg_km
    _follow_flows(plan, books, random)
    _strain(data, plan, min(done - tally.steered_at, _LONGEST_STEP))
    if data.rules[0].has_docks or data.rules[0].has_fleet:
        _press(data, plan, random, min(done - tally.steered_at, _LONGEST_PRESS), multiple)
    tally.steered_at = done
    for number in plan.in_use[: tally.trips]:
        trip = plan.trips[number]
        measure(data, plan, trip)
        trip.overload = overload_of(data, trip, trip.kind)
        reguide(plan, trip)


@kernel_inlined
def _strain(data: TripData, plan: TripPlan, step: float) -> None:
    """An overload of a few kg would cost less than a larger vehicle for ever, unless its charge grew."""
    strains, growth, decay = plan.strains, math.exp(_GROWTH * step), math.exp(-_DECAY * step)
    for number in plan.in_use[: plan.tally[0].trips]:
        trip = plan.trips[number]
        for call in range(1, trip.count if trip.overload > 0 else 0):
            if excess(data, trip.kind, trip.kg[call], trip.m3[call]) > 0:
                strains[0, trip.calls[call - 1]] *= growth
                strains[1, trip.calls[call]] *= growth
    for side in range(2):
        for terminal in range(strains.shape[1]):
            strains[side, terminal] = min(max(1.0, strains[side, terminal] * decay), _MOST_STRAIN)


@kernel_helper
def _press(data: TripData, plan: TripPlan, random: Random, step: float, multiple: float) -> None:
    """What is over a limit is charged as an overload on a usual leg is, and more the longer it lasts."""
    growth, decay = math.exp(_PRESSING * step), math.exp(-_EASING * step)
    per_kg = multiple * data.rules[0].usual_per_kg_km * data.rules[0].usual_km
    for terminal in data.transfer_points:
        dock, factor = plan.docks[terminal], growth if over_dock(data, plan, terminal, 0.0) > 0 else decay
        dock.strain = min(max(dock.strain * factor, _LEAST_PRESSURE), _MOST_STRAIN)
        dock.charge = per_kg * dock.strain
    per_vehicle, most_strain = per_kg * _VEHICLE_SHARE * data.rules[0].most_kg, _MOST_STRAIN
    if not _has_endless_type(data):
        per_vehicle, most_strain = per_vehicle * min(_MOST_MULTIPLE / multiple, 1.0), _MOST_PRESSURE
    for kind in range(len(data.types)):
        use, own = plan.fleet[kind], data.types[kind]
        factor = growth if over_fleet(data, plan, kind) > 0 else decay
        least = _LEAST_PRESSURE if own.available > 0 else _NONE_AVAILABLE
        use.strain = min(max(use.strain * factor, least), most_strain)
        use.charge = per_vehicle * use.strain
        most = use.charge / data.rules[0].usual_km
        most = (
            most
            if use.needed > own.available or own.available == 0
            else min(most, _MOST_SURCHARGE * own.per_km)
        )
        use.surcharge = most * uniform(random) ** 3 if use.needed >= own.available else 0.0
    for number in plan.in_use[: plan.tally[0].trips]:
        trip = plan.trips[number]
        trip.is_pressed = over_fleet(data, plan, trip.kind) > 0
        for call in range(trip.count):
            trip.is_pressed |= over_dock(data, plan, trip.calls[call], 0.0) > 0
    add_up_limits(data, plan)


@kernel_inlined
def _has_endless_type(data: TripData) -> bool:
    """One that holds any load, and so is a way out at some price."""
    heaviest, has = 0.0, False
    for index in range(len(data.loads)):
        heaviest = max(heaviest, data.loads[index].kg)
    for kind in range(len(data.types)):
        has = has or (data.types[kind].available == math.inf and data.types[kind].kg >= heaviest)
    return has


@kernel_inlined
def _follow_flows(plan: TripPlan, books: Books, random: Random) -> None:
    """Let guide prices follow a running mean of the flows' potentials, trusted to a random degree."""
    flows, mean = books.flows, books.mean_potentials
    trust = _LEAST_TRUST + (1 - _LEAST_TRUST) * uniform(random)
    for kind in range(mean.shape[0]):
        for terminal in range(mean.shape[1]):
            mean[kind, terminal] += (1 - _MEMORY) * (flows.potentials[kind, terminal] - mean[kind, terminal])
            plan.returns[kind, terminal] = trust * flows.per_km[kind] * mean[kind, terminal]
