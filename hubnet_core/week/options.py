"""The changes open to one line on one or two weekdays, each with its price and its measured lateness."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from hubnet_core.network import Floats, Ints
from hubnet_core.week.simulator import Pair
from hubnet_core.week.standing import Judge, Standing

_NEGLIGIBLE = 1e-6
"""As a share of the freight."""
_FAIR = 0.02
"""A line may always skip a day that makes no more of its own freight late."""


class Change(NamedTuple):
    service: int
    day: int
    kind: int
    step: int
    """Vehicles more, or fewer if it is below zero."""


class Option(NamedTuple):
    family: int
    changes: tuple[Change, ...]
    cost: float
    """Of the runs alone."""
    late: Floats
    """What it adds to each trial's share, if nothing else changes."""


def changed(vehicles: Ints, changes: Iterable[Change]) -> Ints:
    vehicles = vehicles.copy()
    for service, day, kind, step in changes:
        vehicles[service, day, kind] += step
    return vehicles


class Surveyor:
    """It runs only the freight that a line could carry, and what shares a vehicle with that."""

    def __init__(self, judge: Judge) -> None:
        self._judge, self._roster = judge, judge.roster
        own = [self._roster.services[family[-1]].rides for family in self._roster.families]
        serving = defaultdict[Pair, set[int]](set)
        for family, rides in enumerate(own):
            for ride in rides:
                serving[ride].add(family)
        self.rivals = [{other for ride in rides for other in serving[ride]} for rides in own]
        """For each family, those that share a ride with it, itself included."""
        self._rides = [{ride for other in rivals for ride in own[other]} for rivals in self.rivals]

    def options(self, family: int, standing: Standing, most_late: Floats) -> list[Option]:
        """Without those that add more than `most_late` in some trial."""
        roster, vehicles, kg = self._roster, standing.vehicles, self._judge.kg
        trials = [[each.only(self._rides[family]) for each in months] for months in self._judge.trials]
        capacity, members = roster.capacity(vehicles), roster.families[family]
        before = [[each.run(capacity).late_kg for each in months] for months in trials]
        is_blamed = (
            standing.blame[:, [e for f in self.rivals[family] for e in roster.families[f]]].sum()
            > _NEGLIGIBLE
        )
        known: dict[bytes, Floats | None] = {}

        def measured(changes: tuple[Change, ...]) -> Floats | None:
            tried = roster.capacity(changed(vehicles, changes))
            own = tried[members.start : members.stop]
            if not is_blamed and (own >= capacity[members.start : members.stop]).all():
                return np.zeros(len(trials))
            if (key := own.tobytes()) not in known:
                known[key], added = None, np.zeros(len(trials))
                for at, months in enumerate(trials):
                    for month, was in zip(months, before[at], strict=True):
                        added[at] += month.run(tried, was + kg[at] * most_late[at] - added[at]).late_kg - was
                        if added[at] > kg[at] * most_late[at]:
                            return None
                known[key] = added / kg
            return known[key]

        def is_fair(changes: tuple[Change, ...], late: Floats) -> bool:
            """A small branch weighs little in the share on time, but its promises count too."""
            runs = changed(vehicles, changes)[members[-1]].sum(axis=1) > 0
            skips = (vehicles[members[-1]].sum(axis=1) > 0) & ~runs
            own_share = late[0] * kg[0] / (trials[0][0].kg or 1.0)
            is_needed = not runs.any() and len(self.rivals[family]) == 1 and trials[0][0].kg > 0
            return not is_needed and not (skips.any() and own_share > max(most_late[0], _FAIR))

        found = ((changes, measured(changes)) for changes in self._changes(members, vehicles, is_blamed))
        return [
            Option(family, changes, self._cost(vehicles, changes), late)
            for changes, late in found
            if late is not None and is_fair(changes, late)
        ]

    def _changes(self, members: range, vehicles: Ints, is_blamed: bool) -> Iterator[tuple[Change, ...]]:
        roster = self._roster
        free, whole = vehicles - roster.kept, members[-1]
        for day in roster.weekdays:
            drops = [
                Change(at, day, kind, -1) for at in members for kind in np.flatnonzero(free[at, day]).tolist()
            ]
            adds = [
                Change(at, day, kind, 1)
                for at in members
                for kind in np.flatnonzero(roster.allowed[at]).tolist()
            ]
            yield from ((each,) for each in drops)
            yield from ((each,) for each in adds if is_blamed or each.service == whole)
            for drop, add in product(drops, adds):
                # A line's only vehicle must drive all of it.
                may_shorten = vehicles[whole, day].sum() > 1 or drop.service != whole
                if drop[:3] != add[:3] and (add.service == whole or may_shorten):
                    yield drop, add
        for one, other in combinations(roster.weekdays, 2):
            steps = free[members, other] - free[members, one]
            if places := np.argwhere(steps).tolist():
                yield tuple(
                    Change(members[at], day, kind, sign * int(steps[at, kind]))
                    for at, kind in places
                    for day, sign in ((one, 1), (other, -1))
                )

    def _cost(self, vehicles: Ints, changes: tuple[Change, ...]) -> float:
        cost = 0.0
        for service, day, kind, step in changes:
            now = int(vehicles[service, day, kind])
            numbers = range(min(now, now + step), max(now, now + step))
            cost += np.sign(step) * sum(self._roster.price(service, kind, each) for each in numbers)
        return cost
