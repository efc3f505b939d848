"""Sensitivity: how the cost and the choice of hubs answer to demand, carreta cost and hub cost."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import CARRETA, Fleet, VehicleType, is_amount
from hubnet_core.scenario import HubComparison, HubSetKind, PricedHubs, Scenario
from hubnet_core.search import Search
from hubnet_core.state import freshness
from hubnet_core.studies.changes import ScaleContracts, ScaleDemand, SetVehicle, on_hubs
from hubnet_core.studies.hub_advice.busy_hubs import transfer_points
from hubnet_core.studies.hub_advice.hub_moves import HubSet, is_allowed, keeps_rules
from hubnet_core.studies.hub_advice.hub_search import HubSearch, explore_hubs
from hubnet_core.studies.running import pricing
from hubnet_core.studies.running.jobs import Workers
from hubnet_core.studies.running.pricing import Priced

Parameter = Literal["demand", "carreta-cost", "hub-cost"]
PARAMETERS: tuple[Parameter, ...] = get_args(Parameter)
FACTORS = (0.8, 0.9, 1.0, 1.1, 1.2)
DEFAULT_SECONDS = 60.0
HUB_SHARE = 0.3
"""Of the time, the most that looking for other hub sets may take."""
_SEARCHES = 2

Hubs = tuple[str, ...]
Case = tuple[Parameter, float]
_UNCHANGED: Case = ("demand", 1.0)


@dataclass(frozen=True)
class SweepPoint:
    """Costs are judged totals, hubs included, per dispatch day. None: that run failed or was skipped."""

    parameter: Parameter
    factor: float
    chosen_hubs: Hubs | None
    """The baseline's, unless others save more in vehicles, in this case, than luck can explain."""
    cost_on_chosen: float | None
    cost_on_baseline: float | None


@dataclass(frozen=True)
class Sweep:
    baseline_hubs: Hubs
    points: tuple[SweepPoint, ...]
    failures: dict[str, Message]
    stopped: bool = False
    stamp: str = field(default="", compare=False)
    baseline_plan: LoadPlan | None = field(default=None, compare=False)
    """The best found for the unchanged case on the baseline's hubs."""
    chosen_in_vehicles: bool = False
    """False for a sweep that format version 1 stored: its chosen hubs are the hub model's."""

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
    """Vary one parameter at a time. Price each case on the scenario's hubs and on the likeliest other set."""
    require(
        all(is_amount(f) and f > 0 for f in factors), Message("Every factor must be a number above zero.")
    )
    search = search or Search(scenario.settings.budget)
    points = [
        (parameter, factor) for parameter in dict.fromkeys(parameters) for factor in sorted({*factors, 1.0})
    ]
    cases = {_case(*point): varied(scenario, *point) for point in points}
    own, month = frozenset(scenario.load_hubs), scenario.settings.month
    _, found = explore_hubs(scenario, [month], search.part(HUB_SHARE))
    rivals = {case: _likeliest_rival(found, own, changed, case) for case, changed in cases.items()}

    def to_price(case: Case, hub_set: HubSet) -> pricing.Case:
        known = tuple(found.plans.get(hub_set, {}).values())
        return pricing.Case(on_hubs(cases[case], set(hub_set)), known, group=case)

    wanted = dict.fromkeys((_load_case(case), each) for case in cases for each in (own, rivals[case]))
    planning = {key: to_price(*key) for key in wanted}
    planned = pricing.try_pricing(planning, search.part(), Message("Planning the cases"), _SEARCHES, workers)
    searched = {key: priced for key, priced in planned.results.items() if priced.searches}

    def point(parameter: Parameter, factor: float) -> SweepPoint:
        case = _case(parameter, factor)
        kept, other = (searched.get((_load_case(case), each)) for each in (own, rivals[case]))
        return _point(parameter, factor, cases[case], kept, other, search.stopped)

    failures = {
        f"{parameter} x {factor:g}": why for ((parameter, factor), _), why in planned.failures.items()
    }
    unchanged = searched.get((_UNCHANGED, own))
    return Sweep(
        scenario.load_hubs,
        tuple(point(*pair) for pair in points),
        failures,
        search.stopped,
        freshness.SWEEP.stamp(scenario),
        unchanged.plan if unchanged else None,
        chosen_in_vehicles=True,
    )


def _likeliest_rival(found: HubSearch, own: HubSet, changed: Scenario, case: Case) -> HubSet:
    """The other set that looks cheapest in this case, if vehicles' costs moved in step with the factor."""
    parameter, factor = case
    scale = 1.0 if parameter == "hub-cost" else factor

    def estimate(hub_set: HubSet) -> float:
        vehicles = found.total(hub_set) - found.fixed_cost(hub_set)
        return scale * vehicles + changed.network.fixed_cost_of(
            sorted(hub_set), changed.settings.hubs.hub_cost
        )

    others = sorted((each for each in found.allowed() if each != own), key=estimate)
    return next((each for each in others if is_allowed(each, changed)), own)


def _point(
    parameter: Parameter,
    factor: float,
    changed: Scenario,
    kept: Priced | None,
    other: Priced | None,
    stopped: bool,
) -> SweepPoint:
    rules = changed.settings.hubs

    def option(kind: HubSetKind, priced: Priced) -> PricedHubs:
        hub_ids, margin = priced.plan.hubs, pricing.if_measured(pricing.margin(priced, kept or priced))
        if kept and keeps_rules(frozenset(kept.plan.hubs), rules):  # a hub that still transfers stays one
            busy = transfer_points(priced.plan) & {*kept.plan.hubs}
            hub_ids = tuple(sorted({*hub_ids, *busy}, key=changed.network.index))
        fixed_cost, plan = (
            changed.network.fixed_cost_of(hub_ids, rules.hub_cost),
            replace(priced.plan, hubs=hub_ids),
        )
        return PricedHubs(kind, plan, fixed_cost, is_allowed(frozenset(hub_ids), changed), margin=margin)

    baseline = option("today", kept) if kept else None
    on_baseline = baseline.judged_total if baseline else None
    if other is None or (stopped and kept is None):
        return SweepPoint(parameter, factor, None, None, on_baseline)
    options = tuple(filter(None, [baseline, option("refined", other)]))
    chosen = HubComparison(options, len(options), stopped=stopped).recommended
    return SweepPoint(parameter, factor, chosen.plan.hubs, chosen.judged_total, on_baseline)


def varied(scenario: Scenario, parameter: Parameter, factor: float) -> Scenario:
    """The scenario's data and settings with one parameter multiplied, and with no results."""
    scenario = Scenario(scenario.network, scenario.settings)
    network, settings = scenario.network, scenario.settings.hubs
    if parameter == "demand":
        return ScaleDemand(factor).apply(scenario)
    if parameter == "carreta-cost":
        vehicle = swept_vehicle(network.fleet)
        priced = replace(
            vehicle,
            cost_per_km=vehicle.cost_per_km * factor,
            cost_per_trip=vehicle.cost_per_trip * factor,
            empty_cost_per_km=vehicle.empty_cost_per_km and vehicle.empty_cost_per_km * factor,
        )
        has_contracts = any(rate.vehicle_type == vehicle.name for rate in network.rates)
        scenario = SetVehicle(priced).apply(scenario)
        return ScaleContracts(factor, vehicle.name).apply(scenario) if has_contracts else scenario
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
