"""The promises that cost most to keep: those for which a thin line runs, and what easing each would save.

A trial takes one vehicle out of the plan, or makes it smaller, and prices the rest as it stands. If the only
new trouble is late loads, the saving is exact. A new search with those promises eased may save more.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from hubnet_core import loading
from hubnet_core.loading.checking.service import Delivery, deliveries_of
from hubnet_core.loading.plan import LoadPlan, Trip
from hubnet_core.scenario import Scenario
from hubnet_core.timetable import ScheduledLine

NEARLY_EMPTY, THIN = 0.1, 0.6
"""Each is a vehicle's fill on its fullest leg."""
QUICK, THOROUGH = 6, 48
"""How many trials: while a page is drawn, and when the whole list is asked for."""
_FULL_SIZE = 1_000
"""With more loads than this a trial takes longer, and there are fewer of them."""


class Promise(NamedTuple):
    origin: str
    destination: str
    weight_kg: float
    max_days: int
    eased_days: int | None = None
    """What it would take after the change."""


@dataclass(frozen=True)
class PromiseCost:
    """One vehicle, and the promises that it runs for."""

    line: ScheduledLine
    weight_kg: float
    fill: float
    cost: float
    promises: tuple[Promise, ...]
    """Its own freight's first, and then the heaviest."""
    saving: float | None = None
    """Per dispatch day, in the plan's cost. None: no trial tells, and `promises` are those aboard."""
    was_tried: bool = False
    smaller_type: str | None = None
    """What replaces the vehicle. None: it is taken out."""
    way_back: ScheduledLine | None = None
    """The line that loses a vehicle with it."""

    @property
    def is_nearly_empty(self) -> bool:
        return self.fill < NEARLY_EMPTY


class Trials(NamedTuple):
    costs: list[PromiseCost]
    ran_out: bool
    """Whether more trials could have told more."""


class _Edit(NamedTuple):
    smaller_type: str | None = None
    way_back: ScheduledLine | None = None


def promise_costs(scenario: Scenario, trials: int = THOROUGH, below: float = THIN) -> list[PromiseCost]:
    """Of the load plan's vehicles that are less full than `below`. The greatest saving comes first.

    Each is tried alone, so the savings do not add up. A nearly empty one is listed even with no known saving.
    """
    return try_thin_lines(scenario, trials, below).costs


def try_thin_lines(scenario: Scenario, trials: int, below: float = THIN) -> Trials:
    """As `promise_costs`."""
    plan = scenario.load_plan
    if plan is None or not scenario.loads_current:
        return Trials([], False)
    study = _Study(scenario, plan, trials * _FULL_SIZE // max(len(plan.routes), _FULL_SIZE))
    found, ways_back = [], set[ScheduledLine | None]()
    for vehicle in study.thinnest(below):
        if vehicle.line not in ways_back and (priced := study.priced(vehicle)):
            found.append(priced)
            ways_back.add(priced.way_back)
    found.sort(key=lambda each: (each.saving is None, -(each.saving or each.cost)))
    return Trials(found, study.ran_out)


def nearly_empty(scenario: Scenario) -> list[PromiseCost]:
    """Quick enough to stand beside every plan."""
    return promise_costs(scenario, QUICK, NEARLY_EMPTY)


class _Study:
    def __init__(self, scenario: Scenario, plan: LoadPlan, trials: int) -> None:
        self._scenario, self._plan, self._trials_left = scenario, plan, trials
        self.ran_out = False
        network, rules = scenario.network, scenario.settings.loads
        # Late loads are then no breach, which spares each trial the search for their fastest paths.
        self._rules = replace(rules, method="auto", variation=0.0, as_today=False, late_cost=0.0)
        self._rows = loading.rows_of(plan, network)
        self._deliveries = deliveries_of(plan, network, rules)
        self._days = {each.route.key: each.days for each in self._deliveries}

    def thinnest(self, below: float) -> list[PromiseCost]:
        """The emptiest vehicle of each line that carries a promise and is not kept, by its cost per kg."""
        found: dict[ScheduledLine, PromiseCost] = {}
        for row, trip in zip(self._rows, self._plan.trips, strict=True):
            fill = self._fill(trip)
            if row.keep or fill >= below or (row in found and found[row].fill <= fill):
                continue
            aboard = [self._deliveries[position] for position in trip.routes]
            if promised := [each for each in aboard if each.max_days is not None]:
                tight = [each for each in promised if each.days >= (each.max_days or 0)]
                weight_kg = sum(each.route.weight_kg for each in aboard)
                found[row] = PromiseCost(row, weight_kg, fill, trip.cost, _by_pair(tight or promised))
        return sorted(found.values(), key=lambda e: (not e.is_nearly_empty, e.weight_kg / (e.cost or 1.0)))

    def priced(self, vehicle: PromiseCost) -> PromiseCost | None:
        """None if it is not there for a promise, or if no trial tells and it is not nearly empty."""
        answers, is_dispensable = list[PromiseCost](), False
        for edit in self._edits(vehicle):
            if answers and edit.smaller_type:
                break
            if self._trials_left <= 0:
                self.ran_out = True
                break
            vehicle = replace(vehicle, was_tried=True)
            if (trial := self._trial(vehicle.line, edit)) is None:
                continue
            saving, later = round(self._plan.cost - trial.cost, 2), self._later(trial, vehicle)
            is_dispensable |= not edit.smaller_type
            if later and saving > 0:
                answers.append(replace(vehicle, promises=later, saving=saving, **edit._asdict()))
        if answers:
            return max(answers, key=lambda each: each.saving or 0.0)
        return vehicle if vehicle.is_nearly_empty and not is_dispensable else None

    def _edits(self, vehicle: PromiseCost) -> Iterator[_Edit]:
        row, fleet = vehicle.line, self._plan.fleet
        yield _Edit()
        kind = fleet[row.vehicle_type]
        if self._rules.returns == "counted" and kind.empty_per_km:
            backs = [
                (self._fill(trip), back)
                for back, trip in zip(self._rows, self._plan.trips, strict=True)
                if (trip.end, trip.start, trip.vehicle_type) == (row.calls[0], row.calls[-1], kind.name)
                and not back.keep
            ]
            if backs:
                yield _Edit(way_back=min(backs, key=lambda each: each[0])[1])
        smaller = [each for each in fleet.types if each.capacity_kg < kind.capacity_kg]
        if smaller and not vehicle.is_nearly_empty:  # else the smaller one would make no load late
            yield _Edit(max(smaller, key=lambda each: each.capacity_kg).name)

    def _trial(self, row: ScheduledLine, edit: _Edit) -> LoadPlan | None:
        """None if it breaks more than the plan does, lateness apart."""
        network, sheet = self._scenario.network, []
        for each in dict.fromkeys(self._rows):
            if vehicles := each.vehicles - (each in (row, edit.way_back)):
                sheet.append(each._replace(vehicles=vehicles))
        if edit.smaller_type:
            sheet.append(row._replace(vehicle_type=edit.smaller_type, vehicles=1, cost=None))
        self._trials_left -= 1
        plan = self._plan
        trial = loading.price_sheet(sheet, network, self._scenario.demand, self._rules, plan.hubs, start=plan)
        return None if self._newly_broken(trial) else trial

    def _newly_broken(self, trial: LoadPlan) -> set[str]:
        """The kinds of its breaches that the plan does not have, or has less of."""
        return {kind for kind, _ in _amounts(trial) - _amounts(self._plan)}

    def _later(self, trial: LoadPlan, vehicle: PromiseCost) -> tuple[Promise, ...]:
        deliveries = deliveries_of(trial, self._scenario.network, self._rules)
        later = [e for e in deliveries if e.is_late and e.days > self._days.get(e.route.key, e.days)]
        own = {promise[:2] for promise in vehicle.promises}
        return tuple(sorted(_by_pair(later, are_eased=True), key=lambda promise: promise[:2] not in own))

    def _fill(self, trip: Trip) -> float:
        kind = self._plan.fleet[trip.vehicle_type]
        by_volume = trip.volume_m3 / kind.capacity_m3 if kind.capacity_m3 else 0.0
        return trip.gap * max(trip.weight_kg / kind.capacity_kg, by_volume)


def _amounts(plan: LoadPlan) -> Counter[tuple[str, tuple[str, ...]]]:
    """Of its breaches, by kind and place."""
    amounts = Counter[tuple[str, tuple[str, ...]]]()
    for breach in plan.breaches:
        amounts[breach.kind, breach.where] += math.ceil(breach.amount)
    return amounts


def _by_pair(deliveries: list[Delivery], are_eased: bool = False) -> tuple[Promise, ...]:
    pairs: dict[tuple[str, str], list[Delivery]] = {}
    for each in deliveries:
        pairs.setdefault(each.route.key[:2], []).append(each)
    promises = (
        Promise(
            *pair,
            sum(part.route.weight_kg for part in parts),
            parts[0].max_days or 0,
            max(part.days for part in parts) if are_eased else None,
        )
        for pair, parts in pairs.items()
    )
    return tuple(sorted(promises, key=lambda promise: -promise.weight_kg))
