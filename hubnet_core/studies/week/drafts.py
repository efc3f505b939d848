"""Lines to make a week from: plans with room to spare, each with the valid plan of the mean day on it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubnet_core import loading
from hubnet_core.errors import HubnetError
from hubnet_core.loading.capacities import capacities_of, transferred_kg
from hubnet_core.loading.loads import split_loads, splitting_fleet
from hubnet_core.loading.plan import LoadPlan, Outline
from hubnet_core.network import Floats
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.studies.running.runs import carried_over, improving
from hubnet_core.timetable import ScheduledLine, Week
from hubnet_core.week.paths import pair_paths
from hubnet_core.week.roster import service_of
from hubnet_core.week.running import Course, with_promises
from hubnet_core.week.simulator import Service, room_of

_EVEN_ROOM, _OWN_ROOM, _POOLED = 0.35, 1.8, 0.1
"""A pair's room to spare: a share of its mean, and so many of its standard deviations if it is heavy. A pair
that deviates by less than the third, as a share of the largest vehicle, evens out among the others."""
_USUAL_VARIATION, _BRIM, _RELIEF = 0.25, 0.97, 0.3
"""Steadier freight needs less room; the fullest that a leg is planned; and a tight line's added room."""


class Draft(NamedTuple):
    plan: LoadPlan
    """Valid for the mean day."""
    week: Week
    """On the same paths. It may have more lines."""
    roomy: Outline
    """The trips with the larger loads that they were planned for."""


class Drafter:
    def __init__(self, scenario: Scenario, course: Course, named_after: Sequence[ScheduledLine]) -> None:
        self._scenario, self._names, self._demand = scenario, named_after, scenario.demand
        network, demand, rules = scenario.network, self._demand, scenario.settings.loads
        self._pairs = {
            (network.ids[start], network.ids[end]): at
            for at, (start, end) in enumerate(zip(*(e.tolist() for e in demand.columns[:2]), strict=True))
        }
        loads = split_loads(demand, splitting_fleet(network.fleet, rules))
        self._keys = {(network.ids[load[0]], network.ids[load[1]], load.part) for load in loads}
        variation = course.month.variations(len(network.ids))[demand.origin, demand.destination]
        deviation = variation * demand.weight_kg
        alone = deviation / np.hypot(deviation, _POOLED * network.fleet.largest.capacity_kg)
        even = _EVEN_ROOM * min(np.average(variation, weights=demand.weight_kg) / _USUAL_VARIATION, 1.0)
        self._room: Floats = even + _OWN_ROOM * variation * alone

    def of(self, start: Outline, sheet: Sequence[ScheduledLine] = ()) -> Draft:
        """Its week has the rows of `sheet`, and the plan's other lines. Raises NoPath if it has no plan."""
        network = self._scenario.network
        plan = loading.named_after(self._mean_day(start), network, sheet or self._names)
        own = self._kept_days(loading.sheet_of(plan, network))
        rows = _retimed([row for row in sheet if self._is_allowed(row)], own)
        services = set(map(service_of, rows))
        added = [row for row in own if service_of(row) not in services or row.keep]
        kept = {(*service_of(row), row.vehicle_type) for row in added if row.keep}
        rows = [
            e._replace(keep=False) for e in rows if (*service_of(e), e.vehicle_type) not in kept or not e.keep
        ]
        names = {row.name for row in rows}
        added = [row._replace(name=f"{row.name}+") if row.name in names else row for row in added]
        return Draft(plan, Week((*rows, *added), pair_paths(plan)), start)

    def fresh(self, spare: float, search: Search) -> Draft:
        return self._searched(1 + spare * self._room, None, 0.0, search)

    def child(
        self, parent: Draft, spare: float, tight: Collection[Service], change_cost: float, search: Search
    ) -> Draft:
        """A nearby plan. Freight gets no more room than it has on the parent, except on `tight` lines."""
        extra, shares = spare * self._room, np.ones(len(self._room))
        plan, room, kinds = parent.plan, room_of(self._scenario.network), parent.plan.fleet.positions
        capacity, aboard = defaultdict[Service, Floats](lambda: np.zeros(2)), defaultdict(list)
        for trip in plan.trips:
            service = Service(trip.calls, trip.departs or 0)
            for route, (on, off) in zip(trip.routes, trip.spans, strict=True):
                for leg in range(on, off):
                    aboard[service, leg].append(plan.routes[route])
        for line in parent.week.lines:
            capacity[service_of(line)] += line.vehicles * min(line.share, 1) * room[kinds[line.vehicle_type]]
        for (service, _), routes in aboard.items():
            pairs = [self._pairs[route.key[:2]] for route in routes]
            amounts = np.array([(route.weight_kg, route.volume_m3) for route in routes])
            free, wanted = _BRIM * capacity[service] - amounts.sum(axis=0), extra[pairs] @ amounts
            share = max((free / np.maximum(wanted, 1e-9)).min(), 0.0) + _RELIEF * (service in tight)
            shares[pairs] = np.minimum(shares[pairs], share)
        return self._searched(1 + extra * shares, parent, change_cost, search)

    def _searched(self, factors: Floats, parent: Draft | None, change_cost: float, search: Search) -> Draft:
        scenario, factors = self._scenario, np.minimum(factors, self._most_factors())
        network, rules = scenario.network, replace(with_promises(scenario.settings.loads), returns="counted")
        # Docks are limited on the mean day, so they grow as their freight does.
        growth = dict.fromkeys(network.ids, float(np.average(factors, weights=self._demand.weight_kg)))
        if parent:
            grown = (
                replace(e, weight_kg=e.weight_kg * factors[self._pairs[e.key[:2]]])
                for e in parent.plan.routes
            )
            after = transferred_kg(replace(parent.plan, routes=tuple(grown)))
            growth |= {at: after[at] / kg for at, kg in transferred_kg(parent.plan).items() if kg}
        terminals = (
            replace(e, max_transfer_kg=e.max_transfer_kg and e.max_transfer_kg * growth[e.id])
            for e in network.terminals
        )
        plan = loading.solve_loads(
            replace(network, terminals=tuple(terminals)),
            self._demand.scaled(factors),
            scenario.load_hubs,
            improving(rules),
            search,
            start=parent.roomy if parent else None,
            change_cost=change_cost,
            bound=False,
            workers=1,
        )
        plan = loading.named_after(plan, network, self._names)
        return self.of(outline_of(plan), self._kept_days(loading.sheet_of(plan, network)))

    def _most_factors(self) -> Floats:
        """A pair's freight must still fit the largest vehicle that may call at both its ends."""
        network, demand = self._scenario.network, self._demand
        most = np.full(len(demand), np.inf)
        for terminal, kind in capacities_of(network, self._scenario.settings.loads).gates.items():
            calls = (demand.origin == network.index(terminal)) | (
                demand.destination == network.index(terminal)
            )
            fill = np.maximum(
                demand.weight_kg / kind.capacity_kg, demand.volume_m3 / (kind.capacity_m3 or np.inf)
            )
            most[calls] = np.minimum(most, np.maximum(_BRIM / np.maximum(fill, 1e-9), 1.0))[calls]
        return most

    def _mean_day(self, start: Outline) -> LoadPlan:
        """On the same trips if that keeps the rules. A heavy pair may have fewer parts than it had."""
        scenario = self._scenario
        problem = scenario.network, self._demand, scenario.settings.loads
        lines = (
            e._replace(loads=tuple(load for load in e.loads if load[0] in self._keys)) for e in start.lines
        )
        with suppress(HubnetError):
            used = [line for line in lines if line.loads or (line.listed and line.listed.keep)]
            plan = loading.evaluate(used, *problem, scenario.load_hubs).plan
            loading.validate_plan(plan, *problem)
            return replace(plan, method="auto")
        return replace(carried_over(scenario, start), method="auto")

    def _is_allowed(self, row: ScheduledLine) -> bool:
        network, rules = self._scenario.network, self._scenario.settings.loads
        limits, legs = capacities_of(network, rules), pairwise(row.calls)
        fits = network.fleet[row.vehicle_type].capacity_kg <= limits.gate(row.calls)
        return fits and len(row.calls) - 2 <= rules.stops and set(legs).isdisjoint(rules.forbidden_lanes)

    def _kept_days(self, sheet: Sequence[ScheduledLine]) -> list[ScheduledLine]:
        """A plan for one day runs kept lines daily. A week owes them their own weekdays."""
        network, rules = self._scenario.network, self._scenario.settings.loads
        kept = (*(line for line in network.lines if line.keep), *rules.kept_lines)
        owed = [line for line in kept for _ in range(line.vehicles)]
        rows = []
        for row in sheet:
            alike = [e for e in owed if row.keep and e[1:3] == row[1:3] and e.departs in (None, row.departs)]
            alike = sorted(alike, key=lambda line: line.name != row.name)[: row.vehicles]
            for line in alike:
                owed.remove(line)
            days = tuple(sorted({day for line in alike for day in line.weekdays}))
            rows.append(row._replace(weekdays=days or row.weekdays))
        return rows


def outline_of(plan: LoadPlan) -> Outline:
    return Outline(plan.paths, {}, plan.lines)


def _retimed(rows: Sequence[ScheduledLine], own: Sequence[ScheduledLine]) -> list[ScheduledLine]:
    """A row whose line the plan runs at another time moves with it."""
    listed, planned = (dict.fromkeys(map(service_of, each)) for each in (rows, own))
    new, times = [each for each in planned if each not in listed], {}
    for service in (each for each in listed if each not in planned):
        if moved := next((each for each in new if each.calls == service.calls), None):
            times[service] = moved.departs
            new.remove(moved)
    return [row._replace(departs=times.get(service_of(row), row.departs)) for row in rows]
