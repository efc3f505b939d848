"""The validator's own account of how loads are split and sorted, and of their days and limits."""

import math
from functools import cache, cached_property, partial
from itertools import accumulate, pairwise

import numpy as np
from scipy.sparse import csgraph

from hubnet_core.language import Message
from hubnet_core.loading.checking.lines_check import Hours
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Route
from hubnet_core.loading.problem import best_limits
from hubnet_core.network import Demand, Floats, Network

SLACK = 1e-6
_Size = tuple[float, float]
"""In kg and m3."""


def splitting_fault(
    plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings
) -> Message | None:
    """Freight that a vehicle holds is one load. Other freight is full vehicles of its density, and a rest."""
    sizes, ids = _splitting_sizes(network, settings), network.ids
    carried = {route.key: (route.weight_kg, route.volume_m3) for route in plan.routes}
    fits = np.any([(demand.weight_kg <= kg) & (demand.volume_m3 <= m3) for kg, m3 in sizes], axis=0)
    wanted, rows = {}, (column.tolist() for column in (*demand.columns, fits))
    for start, end, kg, m3, is_whole in zip(*rows, strict=True):
        if start != end and is_whole and kg + m3 > 0:
            wanted[ids[start], ids[end], 1] = kg, m3
        elif start != end and not is_whole:
            vehicles = max(kg / max(sizes)[0], m3 / max(sizes)[1])
            for part in range(1, math.ceil(vehicles) + 1):
                share = min(vehicles - part + 1, 1.0) / vehicles
                is_dust = max(kg, m3) * share <= SLACK
                if not is_dust or (ids[start], ids[end], part) in carried:
                    wanted[ids[start], ids[end], part] = kg * share, m3 * share
    if len(carried) == len(plan.routes) and carried.keys() == wanted.keys():
        differing = (key for key, size in wanted.items() if size != carried[key])
        if all(math.dist(wanted[key], carried[key]) <= 2 * SLACK for key in differing):
            return None
    return Message("Its loads are not those of the demand.")


def _splitting_sizes(network: Network, settings: LoadSettings) -> list[_Size]:
    fleet, limit = network.fleet.types, settings.split_above or math.inf
    kinds = [kind for kind in fleet if kind.name not in settings.optional_types] or list(fleet)
    kinds.sort(key=lambda kind: (kind.capacity_kg, kind.cost_per_km))
    sizes = [(kind.capacity_kg, kind.capacity_m3 or math.inf) for kind in kinds]
    within = [size for size in sizes if size[0] <= limit]
    # The smallest of the larger types is loaded up to the limit, unless one has just that capacity.
    cut = [(limit, m3) for _, m3 in sizes[len(within) :][:1] if limit not in dict(within)]
    return within + cut


def sorting_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    full_kg, full_m3 = (room - SLACK for room in max(_splitting_sizes(network, settings)))
    next_stops = {(terminal, destination): end for terminal, destination, end in settings.kept_routes}
    ask = next_stops.setdefault if settings.one_next_stop else next_stops.get
    for route in plan.routes if settings.one_next_stop or next_stops else ():
        if route.transfers or (route.weight_kg <= full_kg and route.volume_m3 <= full_m3):
            for start, end in pairwise(route.path):
                if ask((start, route.destination), end) != end:
                    return Message(
                        "Terminal {terminal} sends freight for {destination} to more than one next stop.",
                        terminal=start,
                        destination=route.destination,
                    )
    return None


class Limits:
    """Of a plan that is sound otherwise. A load may break one only if no path on the lanes does better."""

    def __init__(self, plan: LoadPlan, network: Network, settings: LoadSettings, lane_km: Floats) -> None:
        self._plan, self._network, self._settings, self._km = plan, network, settings, lane_km
        self._points = np.array([settings.transfer_at == "any" or at in plan.hubs for at in network.ids])
        self._arrivals, self._hours = cache(self._days_to_calls), Hours(network, settings)

    def days_fault(self) -> Message | None:
        """The days that people are shown must be these, and no arrival may precede the one before it."""
        lines = {trip.calls for trip in self._plan.trips if trip.stop_legs and not self._settings.clock}
        shown = RideDays(self._network, self._settings).arrivals if lines else self._arrivals
        for calls in lines:
            if not shown(calls) == sorted(shown(calls)) == self._arrivals(calls):
                return Message("The days of line {line} do not add up.", line=" → ".join(calls))
        return None

    def limits_fault(self, demand: Demand) -> Message | None:
        rules, plan = self._settings, self._plan
        has_limits = self._network.promises or rules.extra_days is not None or rules.max_detour is not None
        if not has_limits and not plan.late_charge:
            return None
        taken = (
            [self._hours.days(*each) for each in zip(plan.routes, plan.journeys, strict=True)]
            if rules.clock
            else [0] * len(plan.routes)
        )
        for trip in () if rules.clock else plan.trips:
            for position, (_, off) in zip(trip.routes, trip.spans, strict=True):
                taken[position] += self._arrivals(trip.calls)[off]
        loads = zip(plan.routes, taken, strict=True) if rules.late_cost else ()
        late_kg = sum(route.weight_kg * max(days - self._promised(route), 0) for route, days in loads)
        if not math.isclose(plan.late_charge, (rules.late_cost or 0.0) * late_kg / 1000, abs_tol=SLACK):
            return Message("Its charge for being late does not match its days.")
        beyond = [each for each in zip(plan.routes, taken, strict=True) if self._could_do_better(*each)]
        if beyond and (
            rules.one_next_stop or rules.kept_routes or rules.as_today
        ):  # The solver says who may.
            best = best_limits([route.key for route, _ in beyond], self._network, demand, plan.hubs, rules)
            pairs = zip(beyond, best, strict=True)
            beyond = [
                (route, days) for (route, days), most in pairs if days > most[0] or route.km > most[1] + SLACK
            ]
        for route, _ in beyond:
            load = f"{route.origin} → {route.destination}"
            return Message("Load {load} takes more days or km than the rules allow.", load=load)
        return None

    def _days_to_calls(self, calls: tuple[str, ...]) -> list[int]:
        network, per_day = self._network, self._settings.km_per_day
        legs = (
            network.days_by_lane.get(leg, network.km.item(*map(network.index, leg)) / per_day)
            for leg in pairwise(calls)
        )
        return [0, *(max(1, math.ceil(days - 1e-9)) for days in accumulate(legs))]

    def _promised(self, route: Route) -> float:
        rules, pair, promised = self._settings, route.key[:2], math.inf
        if rules.extra_days is not None and self._network.km.item(*map(self._network.index, pair)) < math.inf:
            direct = self._hours.direct_days(*pair) if rules.clock else self._arrivals(pair)[1]
            promised = direct + rules.extra_days
        return self._network.promised_days.get(pair, promised)

    def _could_do_better(self, route: Route, days: int) -> bool:
        rules, (origin, destination) = self._settings, map(self._network.index, route.key[:2])
        direct_km = self._network.km.item(origin, destination)
        promised = self._promised(route) if rules.late_cost is None else math.inf
        has_path = partial(self._has_path, origin, destination)
        if days > max(promised, 1) and has_path(days - 1, math.inf):
            return True
        if not rules.max_detour or route.km <= rules.max_detour * direct_km + 2 * SLACK:
            return False
        most = max(promised, days)
        while rules.stops and not has_path(most, math.inf) and has_path(math.inf, math.inf):
            most += 1  # Through stops it is faster than on any lanes, and is set beside the fastest of those.
        return has_path(most, route.km - 2 * SLACK)

    def _has_path(self, origin: int, destination: int, most_days: float, most_km: float) -> bool:
        """Grows paths leg by leg, keeping the shortest to each terminal for each number of days."""
        lane_days, days_left, km_left = self._tables
        if self._settings.clock:
            most_days = self._hours.allowance(origin, destination, most_days)
        shortest, layer = dict[tuple[int, float], float](), {(origin, 0.0): 0.0}
        for _ in range(len(self._km) if (most := self._settings.max_transfers) is None else most + 1):
            longer: dict[tuple[int, float], float] = {}
            for (here, days), km in layer.items():
                then, there = days + lane_days[here], km + self._km[here]
                fits = (
                    (there < np.inf)
                    & (then + days_left[destination] <= most_days)
                    & (there + km_left[destination] <= most_km)
                )
                if fits[destination]:
                    return True
                for end in np.flatnonzero(fits & self._points).tolist():
                    label = end, then[end] if most_days < math.inf else 0.0
                    if there[end] < shortest.get(label, math.inf):
                        shortest[label] = longer[label] = there[end]
            layer = longer
        return False

    @cached_property
    def _tables(self) -> tuple[Floats, ...]:
        """Each lane's days; and by destination, the fewest days and km that are left under no other rule.

        Under the clock, minutes with no waiting stand for the days.
        """
        days = np.ceil(self._km / self._settings.km_per_day - 1e-9)
        for lane, listed in self._network.days_by_lane.items():
            days[tuple(map(self._network.index, lane))] = listed
        days = self._hours.lane_minutes(self._km) if self._settings.clock else np.maximum(days, 1)
        days = np.where(self._km < np.inf, days, np.inf)
        backwards = (csgraph.csgraph_from_dense(each.T, null_value=np.inf) for each in (days, self._km))
        return days, *map(csgraph.shortest_path, backwards)
