"""The optimum around kept lines and under the clock, over every plan and half hour, with no solver code."""

import math
from dataclasses import replace
from functools import cache
from itertools import pairwise, permutations, product

import numpy as np

from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Fleet, PairDays, VehicleType
from hubnet_core.timetable import ScheduledLine
from tests.loading.brute_force import has_one_next_stop, loads_of
from tests.loading.brute_force_returns import partitions, shortest_km
from tests.loading.brute_force_stops import _paths, _returns, _trips
from tests.support import make_network

HALF_HOURS = np.arange(48) / 2
FLEET = Fleet((VehicleType("small", 9_000, 1.0, None, 40), VehicleType("big", 20_000, 1.5, None, 60, 0.8)))


def timed_case(seed, clock=True, keeps=False, late_cost=None):
    """Four terminals and a few loads. Every time is a half hour, and a direct trip keeps each promise."""
    random = np.random.default_rng([seed, clock, keeps])
    transfers = int(random.choice([1, 1, 2]))
    spots = random.uniform(0, 22, (4, 2))
    km = 30 * np.ceil(np.linalg.norm(spots[:, None] - spots, axis=2))
    pairs = random.permutation(list(permutations("ABCD", 2)))[: 5 - transfers].tolist()
    network = make_network(km, [(*pair, random.integers(300, 7_000)) for pair in pairs], "AB", FLEET)
    terminals = tuple(
        replace(
            terminal,
            ready=int(random.choice([17 * 60, 20 * 60, 22 * 60, 23 * 60 + 30])),
            arrive_by=int(random.choice([5 * 60, 7 * 60, 11 * 60])),
            sort_hours=float(random.choice([0.5, 2, 3])),
        )
        for terminal in network.terminals
    )
    settings = LoadSettings(
        clock=clock,
        stops=int(random.integers(3)),
        stop_cost=20.0,
        max_transfers=transfers,
        handling_cost=float(random.choice([0, 5])),
        one_next_stop=bool(random.random() < 0.4),
        returns="counted" if random.random() < 0.3 else "apart",
        late_cost=late_cost,
    )
    network, promises = replace(network, terminals=terminals), []
    for pair in pairs:
        start, end = map(network.index, pair)
        arrival = terminals[start].ready / 60 + on_the_road(km[start, end] / 60)
        direct = delivery_day(terminals[end], arrival) if clock else math.ceil(km[start, end] / 700)
        promises.append(PairDays(*pair, int(direct + (random.random() < (0.3 if clock else 0.8)))))
    lines = [_drawn_line(random, settings, f"K{number}") for number in range(keeps * random.integers(1, 3))]
    return replace(network, promises=tuple(promises), lines=tuple(lines)), settings


def _drawn_line(random, settings, name):
    calls = tuple(random.permutation(list("ABCD"))[: 2 + random.integers(settings.stops + 1)].tolist())
    departs = None if random.random() < 0.3 else int(random.choice([0, 90, 20 * 60, 23 * 60 + 30]))
    cost = None if random.random() < 0.5 else float(random.integers(100, 900))
    return ScheduledLine(name, calls, str(random.choice(["small", "big"])), 1, departs, cost=cost, keep=True)


def on_the_road(work):
    shifts = math.ceil(work / 10) - 1 if work else 0
    return work + 12 * shifts + (work - 10 * shifts > 5.5)


def delivery_day(terminal, arrival):
    return np.maximum(np.ceil((arrival - terminal.arrive_by / 60) / 24), 1)


def optimum_with_lines(network, settings, best):
    """With the charge for being late. It is `best` if no plan costs less, which saves trying most times."""
    loads, types = loads_of(network), network.fleet.types
    ways_back, kept = shortest_km(network, ()), [_as_trip(network, settings, line) for line in network.lines]

    @cache
    def trips_for(rides):
        """(price, type, calls, which kept line it is)."""
        free = [(*trip, None) for trip in _trips(network, settings, loads, rides)]
        return free + [
            (0, *trip[1:], at) for at, trip in enumerate(kept) if _takes(trip, types, loads, rides)
        ]

    for paths in product(*(_paths(network, settings, *load[:2]) for load in loads)):
        if settings.one_next_stop and not has_one_next_stop(network, loads, paths):
            continue
        rides = [(index, *leg) for index, path in enumerate(paths) for leg in pairwise(path)]
        tonnes = sum(load[2] / 1000 * (len(path) - 2) for load, path in zip(loads, paths, strict=True))
        fixed = settings.handling_cost * tonnes + sum(price for price, *_ in kept)
        for groups in _groupings(tuple(rides), trips_for):
            for trips in product(*map(trips_for, groups)):
                cost, used = fixed + sum(t[0] for t in trips), [t[3] for t in trips if t[3] is not None]
                if cost < best and len(set(used)) == len(used):
                    running = [*kept, *(trip[:3] for trip in trips if trip[3] is None)]
                    cost += _returns(types, running, ways_back) if settings.returns == "counted" else 0.0
                    if cost < best:
                        best = min(best, cost + _lateness(network, settings, loads, paths, groups, trips))
    return best


def _groupings(rides, trips_for):
    groupings = ([tuple(group) for group in groups] for groups in partitions(list(rides)))
    return (groups for groups in groupings if all(map(trips_for, groups)))


def _as_trip(network, settings, line):
    calls, number = tuple(map(network.index, line.calls)), network.fleet.positions[line.vehicle_type]
    kind, km = network.fleet.types[number], sum(network.km[leg] for leg in pairwise(calls))
    usual = kind.cost_per_trip + km * kind.cost_per_km + settings.stop_cost * (len(calls) - 2)
    return usual if line.cost is None else line.cost, number, calls


def _takes(trip, types, loads, rides):
    _, number, calls = trip
    if len({ride[0] for ride in rides}) < len(rides) or not {c for r in rides for c in r[1:]} <= {*calls}:
        return False
    spans = [(loads[index][2], calls.index(on), calls.index(off)) for index, on, off in rides]
    peak = max(sum(kg for kg, on, off in spans if on <= leg < off) for leg in range(len(calls)))
    return all(on < off for _, on, off in spans) and peak <= types[number].capacity_kg


def _lateness(network, settings, loads, paths, groups, trips):
    """The least charge over all times. A trip of one load, unless it has a time, leaves when that comes."""
    boarding, axes = {}, sum(len(group) > 1 for group in groups)
    grids = iter(np.meshgrid(*[HALF_HOURS] * axes, sparse=True))
    for group, (_, _, calls, kept) in zip(groups, trips, strict=True):
        departs = next(grids) if len(group) > 1 else None
        if kept is not None and network.lines[kept].departs is not None:
            departs = network.lines[kept].departs / 60
        boarding |= {(index, on): (calls, departs) for index, on, _ in group}
    charge = 0.0
    for index, path in enumerate(paths):
        rides = [(*boarding[index, on], on, off) for on, off in pairwise(path)]
        passed = {
            call for calls, _, on, off in rides for call in calls[calls.index(on) + 1 : calls.index(off)]
        }
        if passed & {path[0], path[-1]}:
            return math.inf
        days = _timed_days(network, rides) if settings.clock else sum(_days(network, *ride) for ride in rides)
        late = np.maximum(days - network.promised_days[network.ids[path[0]], network.ids[path[-1]]], 0)
        price = 1e12 if settings.late_cost is None else settings.late_cost
        charge = charge + late * price * loads[index][2] / 1000
    return float(np.min(charge))


def _days(network, calls, _departs, _on, off):
    return max(math.ceil(sum(network.km[leg] for leg in pairwise(calls[: calls.index(off) + 1])) / 700), 1)


def _timed_days(network, rides):
    now = network.terminals[rides[0][2]].ready / 60
    for number, (calls, departs, on, off) in enumerate(rides):
        now = now + (network.terminals[on].sort_hours if number else 0)
        driven = np.cumsum([0, *(network.km[leg] / 60 for leg in pairwise(calls))])
        first, last = calls.index(on), calls.index(off)
        leaves, arrives = on_the_road(driven[first] + first / 2), on_the_road(driven[last] + (last - 1) / 2)
        now = now + (0 if departs is None else (departs + leaves - now) % 24) + arrives - leaves
    return delivery_day(network.terminals[rides[-1][3]], now)
