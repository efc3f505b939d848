"""How a week's vehicles stand: what they cost, what they leave late, and what they exceed."""

from collections.abc import Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from hubnet_core.loading.costs import handling_cost
from hubnet_core.network import Floats, Ints
from hubnet_core.timetable import WORKING_DAYS, Week
from hubnet_core.week.circulation import Circuit, Circulation
from hubnet_core.week.freight import Month
from hubnet_core.week.roster import Roster
from hubnet_core.week.running import Course, flow_of


class Standing(NamedTuple):
    vehicles: Ints
    cost: float
    """Of a week, with its empty moves and handling."""
    late: Floats
    """For each trial, the share of its freight."""
    blame: Floats
    """[trial, service]: how much of that share the service causes."""
    circuits: dict[int, Circuit]
    """By own type."""
    spare: Floats
    """By type: those available, less the vehicles or the trips a day that are needed."""
    unserved: int
    """Rides of the paths that no line gives on any day."""

    @property
    def excess(self) -> float:
        """Vehicles beyond those available, those with no road back, and rides with none."""
        return (
            self.unserved
            + float(np.maximum(-self.spare, 0).sum())
            + sum(each.stranded for each in self.circuits.values())
        )

    def over(self, limits: Floats) -> float:
        """The share that is late beyond them, added up over the trials."""
        return float(np.maximum(self.late - limits - 1e-12, 0).sum())


class Judge:
    """A *trial* is one or more months whose lateness is limited together. For one thread."""

    def __init__(self, course: Course, week: Week, trials: Sequence[Sequence[Month]]) -> None:
        """The first trial is the course's own month."""
        self.network, self._settings = course.network, course.settings
        freight = course.month.shipments
        m3_per_kg = freight.volume_m3.sum() / (freight.weight_kg.sum() or 1.0)
        self.roster = Roster(week.lines, course.network, course.settings, course.clock, m3_per_kg)
        self._course, self._week = course, week
        self._rides = {ride for path in week.paths for ride in pairwise(path)}
        self.circulation = Circulation(course.network, course.settings, course.clock, self.roster.services)
        self.trials = [[course.simulator(week.paths, self.roster.services, e) for e in t] for t in trials]
        self.kg = np.array([sum(each.kg for each in months) or 1.0 for months in self.trials])
        runs = course.month.runs_by_weekday[: len(WORKING_DAYS)].sum()
        self._weeks = max(int(runs), 1) / len(WORKING_DAYS)

    def week(self, vehicles: Ints) -> Week:
        return self._week._replace(lines=self.roster.sheet(vehicles))

    def of(self, vehicles: Ints) -> Standing:
        types, capacity = self.network.fleet.types, self.roster.capacity(vehicles)
        outcomes = [[each.run(capacity) for each in months] for months in self.trials]
        late = np.array([sum(each.late_kg for each in months) for months in outcomes]) / self.kg
        late[0] = flow_of(self.week(vehicles), self._course).late_kg / self.kg[0]  # Line by line, not pooled.
        by_slot = np.array([sum(each.tally.by_slot for each in months) for months in outcomes])
        blame = by_slot.reshape(len(outcomes), len(vehicles), -1).sum(axis=2) / self.kg[:, None]
        own = (at for at, kind in enumerate(types) if kind.empty_per_km)
        circuits = {at: self.circulation.of(vehicles[:, :, at]) for at in own}
        needed = vehicles.sum(axis=0).max(axis=0)
        needed[list(circuits)] = [each.needed for each in circuits.values()]
        cost = self.roster.cost(vehicles) + sum(
            types[at].empty_per_km * e.empty_km for at, e in circuits.items()
        )
        cost += handling_cost(self._settings, outcomes[0][0].transferred_kg) / self._weeks
        running = compress(self.roster.services, vehicles.sum(axis=(1, 2)))
        unserved = len(self._rides.difference(*(each.rides for each in running)))
        return Standing(vehicles, cost, late, blame, circuits, self.roster.available - needed, unserved)
