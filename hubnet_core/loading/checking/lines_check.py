"""The validator's own account of kept lines, of the prices taken from today's, and of the clock."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Ride, Route, Trip
from hubnet_core.network import Floats, Network
from hubnet_core.timetable import DAY, HOUR, ScheduledLine


def listed_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    """Every kept line runs, and no other trip claims a row that today's sheet does not have."""
    kept = [*(line for line in network.lines if line.keep), *settings.kept_lines]
    owed, offered = Counter[ScheduledLine](), Counter[ScheduledLine]()
    for line in kept:
        owed[line.daily._replace(keep=True)] += line.vehicles
    for line in network.lines:
        offered[line.daily] += line.vehicles * (not line.keep)
    for trip in plan.trips:
        if row := trip.listed:
            left = owed if row.keep else offered
            left[row] -= 1
            is_timely = not (row.keep and settings.clock) or row.departs in (None, trip.departs)
            if (
                left[row] < 0
                or (row.calls, row.vehicle_type) != (trip.calls, trip.vehicle_type)
                or not is_timely
            ):
                return Message("A vehicle does not run line {line} as it is listed.", line=row.label)
    for row in +owed:
        return Message("The kept line {line} does not run.", line=row.label)
    return None


def times_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    hours = Hours(network, settings)
    for trip in plan.trips:
        if settings.clock and trip.departs in range(DAY):
            own = np.array(hours.legs(trip.calls)) * HOUR + trip.departs
            is_right = own.shape == np.shape(trip.times) and np.abs(own - trip.times).max() < 0.5 + 1e-6
        else:
            is_right = not settings.clock and not trip.times
        if not is_right:
            return Message("The times of line {line} do not add up.", line=" → ".join(trip.calls))
    return None


class Hours:
    """A minute's grace holds at every departure and delivery."""

    def __init__(self, network: Network, settings: LoadSettings) -> None:
        self._network, self._rules = network, settings
        own = [
            [usual if value is None else value for value, usual in zip(terminal.times, defaults, strict=True)]
            for terminal in network.terminals
            for defaults in [(settings.ready, settings.arrive_by, settings.sort_hours)]
        ]
        self._ready, self._arrive_by, sort_hours = zip(*own, strict=True)
        self._sort = [math.ceil(round(HOUR * each, 6)) for each in sort_hours]

    def legs(self, calls: Sequence[str]) -> list[tuple[float, float]]:
        """In hours after the departure."""
        network, legs, work, behind = self._network, [], 0.0, 0.0
        for leg in pairwise(calls):
            places = tuple(map(network.index, leg))
            listed = math.nan if network.hours is None else network.hours.item(places)
            driving = network.km.item(places) / self._rules.speed if math.isnan(listed) else listed
            least = 24 * (network.days_by_lane.get(leg, 0) - 1) if math.isnan(listed) else 0
            start, end = self._on_the_road(work) + behind, self._on_the_road(work + driving) + behind
            legs.append((start, max(end, start + least)))
            work, behind = work + driving + self._rules.stop_hours, behind + legs[-1][1] - end
        return legs

    def turning(self, end: str, start: str, km: float) -> float:
        """From a trip's end until its vehicle can leave a terminal that is so many km away."""
        network, places = self._network, tuple(map(self._network.index, (end, start)))
        driving = km / self._rules.speed if km < math.inf else 0.0
        if network.hours is not None and 0 < km == network.km.item(places) < math.inf:
            driving = float(np.fmax(driving, network.hours.item(places)))
        return self._rules.turn_hours + self._on_the_road(driving)

    def direct_days(self, origin: str, destination: str) -> int:
        start, end = map(self._network.index, (origin, destination))
        hours = (self._ready[start] - self._arrive_by[end]) / HOUR + self.legs((origin, destination))[0][1]
        return max(1, math.ceil((hours - 0.02) / 24))

    def days(self, route: Route, journey: Sequence[tuple[Trip, Ride]]) -> int:
        place = self._network.positions
        now = self._ready[place[route.origin]]
        for number, (trip, ride) in enumerate(journey):
            now += self._sort[place[ride.start]] if number else 0
            leaves, arrives = (
                trip.times[trip.calls.index(ride.start)][0],
                trip.times[trip.calls.index(ride.end) - 1][1],
            )
            now = arrives + DAY * math.ceil((now - 1 - leaves) / DAY)
        return max(1, math.ceil((now - 1 - self._arrive_by[place[route.destination]]) / DAY))

    def lane_minutes(self, lane_km: Floats) -> Floats:
        """A square table, for trips without stops, with the sorting at their end."""
        ids, minutes = self._network.ids, np.zeros(self._network.km.shape)
        for start, end in np.argwhere(np.isfinite(lane_km)).tolist():
            hours = self.legs((ids[start], ids[end]))[0][1]
            minutes[start, end] = math.floor(HOUR * hours + 0.5) + self._sort[end]
        return minutes

    def allowance(self, origin: int, destination: int, days: float) -> float:
        """What a path's `lane_minutes` may add up to, for it to take so many days."""
        return DAY * days + self._arrive_by[destination] + 1 - self._ready[origin] + self._sort[destination]

    def _on_the_road(self, work: float) -> float:
        shift, hours = self._rules.shift_hours, 0.0
        while work > shift * (1 + 1e-9):
            work, hours = work - shift, hours + shift + (shift > 5.5) + 11
        return hours + work + (work > 5.5 + 1e-9)
