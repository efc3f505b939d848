"""Sensitivity: how the cost and the choice of hubs answer to demand, carreta cost and hub cost."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, get_args

from hubnet_core import freshness, hubs
from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import CARRETA, Fleet, VehicleType, is_amount
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.studies.changes import ScaleDemand, SetVehicle, on_hubs
from hubnet_core.studies.jobs import Workers, run_jobs
from hubnet_core.studies.runs import plan_on_one_core

Parameter = Literal["demand", "carreta-cost", "hub-cost"]
PARAMETERS: tuple[Parameter, ...] = get_args(Parameter)
FACTORS = (0.8, 0.9, 1.0, 1.1, 1.2)
DEFAULT_SECONDS = 60.0
HUB_SHARE = 0.15
"""Of the time, the most that choosing the hubs of all cases may take."""

Hubs = tuple[str, ...]
Case = tuple[Parameter, float]
_UNCHANGED: Case = ("demand", 1.0)


@dataclass(frozen=True)
class SweepPoint:
    """Costs are of vehicles, handling and hubs, per dispatch day. None: that run failed or was skipped."""

    parameter: Parameter
    factor: float
    chosen_hubs: Hubs | None
    """What the hub model chooses in this case."""
    cost_on_chosen: float | None
    cost_on_baseline: float | None


@dataclass(frozen=True)
class Sweep:
    baseline_hubs: Hubs
    points: tuple[SweepPoint, ...]
    failures: dict[str, Message]
    stopped: bool = False
    stamp: str = field(default="", compare=False)

    @property
    def choices(self) -> list[Hubs]:
        """The hubs chosen in each case. The unchanged case counts once, though every curve shows it."""
        by_case = {_case(point.parameter, point.factor): point.chosen_hubs for point in self.points}
        return [chosen for chosen in by_case.values() if chosen is not None]

    @property
    def times_chosen(self) -> dict[str, int]:
        """Most often first, down to the baseline's hubs that are never chosen."""
        counts = Counter(dict.fromkeys(self.baseline_hubs, 0))
        counts.update(hub for chosen in self.choices for hub in chosen)
        return dict(counts.most_common())


def sweep(
    scenario: Scenario,
    parameters: Sequence[Parameter] = PARAMETERS,
    factors: Sequence[float] = FACTORS,
    search: Search | None = None,
    workers: Workers | None = None,
) -> Sweep:
    """Vary one parameter at a time. Price each case on the scenario's hubs and on the model's."""
    require(
        all(is_amount(f) and f > 0 for f in factors), Message("Every factor must be a number above zero.")
    )
    search = search or Search(scenario.settings.budget)
    points = [
        (parameter, factor) for parameter in dict.fromkeys(parameters) for factor in sorted({*factors, 1.0})
    ]
    cases = {_case(*point): varied(scenario, *point) for point in points}
    choosing = {case: partial(_choose_hubs, changed) for case, changed in cases.items()}
    chosen = run_jobs(choosing, search.part(HUB_SHARE), Message("Choosing hubs"), workers)

    baseline_hubs = scenario.load_hubs
    start = scenario.load_plan if scenario.loads_current else None
    planning = {
        (_load_case(case), hub_set): partial(
            _load_cost, on_hubs(cases[_load_case(case)], set(hub_set)), start
        )
        for case in cases
        for hub_set in (baseline_hubs, chosen.results.get(case, baseline_hubs))
    }
    planned = run_jobs(planning, search.part(), Message("Planning the cases"), workers)

    def total(case: Case, hub_set: Hubs | None) -> float | None:
        if hub_set is None or (cost := planned.results.get((_load_case(case), hub_set))) is None:
            return None
        return cost + cases[case].network.fixed_cost_of(hub_set, cases[case].settings.hubs.hub_cost)

    def point(parameter: Parameter, factor: float) -> SweepPoint:
        case = _case(parameter, factor)
        hub_set = chosen.results.get(case)
        return SweepPoint(parameter, factor, hub_set, total(case, hub_set), total(case, baseline_hubs))

    failures = chosen.failures | {case: reason for (case, _), reason in planned.failures.items()}
    named = {f"{parameter} x {factor:g}": reason for (parameter, factor), reason in failures.items()}
    stamp = freshness.SWEEP.stamp(scenario)
    return Sweep(baseline_hubs, tuple(point(*pair) for pair in points), named, search.stopped, stamp)


def varied(scenario: Scenario, parameter: Parameter, factor: float) -> Scenario:
    """The scenario's data and settings with one parameter multiplied, and with no results."""
    scenario = Scenario(scenario.network, scenario.settings)
    network, settings = scenario.network, scenario.settings.hubs
    if parameter == "demand":
        return ScaleDemand(factor).apply(scenario)
    if parameter == "carreta-cost":
        vehicle = swept_vehicle(network.fleet)
        return SetVehicle(replace(vehicle, cost_per_km=vehicle.cost_per_km * factor)).apply(scenario)
    terminals = tuple(
        terminal
        if terminal.fixed_cost is None
        else replace(terminal, fixed_cost=terminal.fixed_cost * factor)
        for terminal in network.terminals
    )
    dearer = scenario.with_settings(hubs=replace(settings, hub_cost=settings.hub_cost * factor))
    return replace(dearer, network=replace(network, terminals=terminals))


def swept_vehicle(fleet: Fleet) -> VehicleType:
    """The carreta, or the largest type in a fleet with none of that name."""
    return next((kind for kind in fleet.types if kind.name.casefold() == CARRETA.name), fleet.largest)


def _case(parameter: Parameter, factor: float) -> Case:
    return _UNCHANGED if factor == 1 else (parameter, factor)


def _load_case(case: Case) -> Case:
    """Hub cost does not touch the vehicles of a given hub set, so those cases share one load plan."""
    return _UNCHANGED if case[0] == "hub-cost" else case


def _choose_hubs(scenario: Scenario, search: Search) -> Hubs:
    settings = replace(scenario.settings.hubs, method="auto")
    return hubs.solve_hubs(scenario.network, scenario.hub_demand, settings, search, prove=False).hubs


def _load_cost(scenario: Scenario, start: LoadPlan | None, search: Search) -> float:
    return plan_on_one_core(scenario, search, start).cost
