"""From trips to a plan with its figures. Every plan gets them here, whether it was solved or given."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from hubnet_core.loading.checking.service import deliveries_of, late_tonne_days
from hubnet_core.loading.clock import Clock
from hubnet_core.loading.costs import handling_cost, price_lines
from hubnet_core.loading.loads import Load
from hubnet_core.loading.plan import Leg, Line, LoadKey, LoadPlan, LoadSettings, Route, Trip
from hubnet_core.loading.rotations import empties_under
from hubnet_core.loading.variation.expected import expected_cost
from hubnet_core.network import Network
from hubnet_core.system.memory import collecting_seldom

_Onward = dict[tuple[int, str], tuple[str, float]]
"""A load's position and where it gets on -> where it gets off, and the km between."""


@collecting_seldom()
def with_figures(
    lines: Sequence[Line],
    loads: Iterable[Load],
    network: Network,
    settings: LoadSettings,
    hubs: tuple[str, ...],
) -> LoadPlan:
    """The trips keep their order. A load's path ends where no trip takes it any further."""
    ids, loads, place = network.ids, sorted(loads), network.positions
    positions = {(ids[load[0]], ids[load[1]], load[2]): position for position, load in enumerate(loads)}
    kg, m3, kinds = [load[3] for load in loads], [load[4] for load in loads], network.fleet.positions
    prices = price_lines(network, [line.calls for line in lines], settings.stop_cost).tolist()
    onward, trips = _Onward(), []
    clock = Clock(network, settings) if settings.clock else None
    for (kind, calls, aboard, departs, listed), usual in zip(lines, prices, strict=True):
        price, is_contract = usual[kinds[kind]], (*calls, kind) in network.contracted
        if listed:
            price = (price if listed.cost is None else listed.cost) * listed.share
            is_contract = is_contract and listed.cost is None
        times = clock.times(calls, departs) if clock and departs is not None else ()
        rides = sorted([(positions[key], on, off) for key, on, off in aboard])
        kms = [network.km.item(place[start], place[end]) for start, end in pairwise(calls)]
        weights, volumes = [0.0] * len(kms), [0.0] * len(kms)
        for position, on, off in rides:
            km = 0.0
            for leg in range(on, off):
                km += kms[leg]
                weights[leg] += kg[position]
                volumes[leg] += m3[position]
            onward[position, calls[on]] = calls[off], km
        own = sum(kms), price, tuple([ride[0] for ride in rides]), max(weights), max(volumes)
        if len(calls) == 2:  # Stored plans leave out the legs and rides that can be told from the rest.
            trips.append(Trip(kind, calls[0], calls[1], *own, is_contract, (), (), times, listed))
        else:
            legs, spans = map(Leg, calls, calls[1:], kms, weights, volumes), (ride[1:] for ride in rides)
            trips.append(
                Trip(kind, calls[0], calls[-1], *own, False, tuple(legs), tuple(spans), times, listed)
            )
    routes = tuple([_route(key, at, kg[at], m3[at], onward) for key, at in positions.items()])
    handling = handling_cost(settings, sum(route.weight_kg * route.transfers for route in routes))
    plan = LoadPlan(hubs, network.fleet, routes, tuple(trips), handling, None, "given", 0.0)
    if settings.late_cost:
        late = late_tonne_days(deliveries_of(plan, network, settings))
        plan = replace(plan, late_charge=settings.late_cost * late)
    if settings.returns == "counted":
        return replace(plan, empties=empties_under(plan, network, settings))
    return replace(plan, expected_cost=expected_cost(plan, network, settings)) if settings.variation else plan


def _route(key: LoadKey, position: int, kg: float, m3: float, onward: _Onward) -> Route:
    here, destination, part = key
    path: tuple[str, ...] = (here,)
    km = 0.0
    while here != destination and (ride := onward.get((position, here))) and ride[0] not in path:
        here, path, km = ride[0], (*path, ride[0]), km + ride[1]
    return Route(path[0], destination, part, kg, m3, path, km)
