"""The contents of summary.json. Costs are for one dispatch day unless their name says period."""

from dataclasses import asdict
from itertools import pairwise
from typing import Any

from hubnet_core import __version__, hubs
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.loading.checking.service import Service, late_tonne_days
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.loading.rotations import rotations_of
from hubnet_core.network import KmSource, Network
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import week
from hubnet_core.outputs.figures.delivery import shares
from hubnet_core.outputs.figures.tables import fill_of
from hubnet_core.outputs.files import CSV_STYLES, csv_bytes
from hubnet_core.outputs.folder import LINES_DIGESTS, digest_of
from hubnet_core.outputs.network_files import lines_table
from hubnet_core.scenario import HubComparison, Scenario
from hubnet_core.studies.lines.today import todays_lines_if_any
from hubnet_core.studies.todays_routing.today import AgainstToday, against_routing
from hubnet_core.studies.week.runs import earlier_run


def summary(scenario: Scenario | Checked) -> dict[str, Any]:
    checked = Checked.of(scenario)
    scenario = checked.scenario
    content: dict[str, Any] = {"version": __version__, "made_up_demand": scenario.made_up}
    content["month"] = scenario.month
    if scenario.hub_plan:
        content["hubs"] = _hubs(scenario.hub_plan, scenario.days)
    if scenario.load_plan and scenario.total_cost is not None:
        content["load"] = _load(scenario, scenario.load_plan) | _days(checked.service)
        content["load"] |= _vehicles_needed(scenario, scenario.load_plan)
        content["fixed_cost"] = scenario.fixed_cost
        content["total_cost"] = scenario.total_cost
        content["period_total_cost"] = scenario.total_cost * scenario.days
        empties = checked.empties
        content["empties"] = {name: getattr(empties, name) for name in ("cost", "vehicles", "km", "stranded")}
        content["empties"]["counted"] = scenario.load_plan.empties is not None
        sheets = [lines_table(checked.sheet)]
        if run := checked.timetable_run:
            content["week" if checked.week else "on_dates"] = week.summary(checked.planned, run)
            sheets += [week.lines(run)] if checked.week else []
        if before := earlier_run(checked.planned, checked.earlier):
            content["earlier_on_dates"] = week.figures(before)
        content[LINES_DIGESTS] = [digest_of(csv_bytes(e, style)) for e in sheets for style in CSV_STYLES]
    if routing := against_routing(checked.planned) if scenario.network.lines else checked.today:
        content["today_routing"] = _today(routing)
    content |= today_lines(scenario)
    if scenario.comparison:
        content["comparison"] = _comparison(scenario.comparison)
    return content | {"settings": _settings(scenario)}


def today_lines(scenario: Scenario) -> dict[str, Any]:
    """That entry of a summary. None without lines, or without one day to price them for."""
    if (today := todays_lines_if_any(scenario)) is None:
        return {}
    plan = today.plan
    figures = {
        "trips_cost": float(plan.vehicle_cost),
        "cost": float(plan.cost),
        "breaches": len(plan.breaches),
    }
    return {"today_lines": figures}


def _vehicles_needed(scenario: Scenario, plan: LoadPlan) -> dict[str, Any]:
    rotations = rotations_of(plan, scenario.network, scenario.settings.loads)
    return {"vehicles_needed": dict(rotations.needed)} if rotations else {}


def estimated_lanes(network: Network, plan: LoadPlan) -> int:
    """How many of the plan's lanes have a distance that the data does not list."""
    return sum(source != KmSource.LISTED for source in km_sources(network, plan))


def km_sources(network: Network, plan: LoadPlan) -> list[KmSource]:
    """Where the distance of each of the plan's lanes came from, those of counted returns included."""
    lanes = {leg for calls in {trip.calls for trip in plan.trips} for leg in pairwise(calls)}
    lanes |= {leg for move in (plan.empties.moves if plan.empties else ()) for leg in pairwise(move.path)}
    return [
        KmSource(int(network.km_source[network.index(start), network.index(end)])) for start, end in lanes
    ]


def _result(plan: HubPlan | LoadPlan, days: int) -> dict[str, Any]:
    return {
        "cost": float(plan.cost),
        "lower_bound": plan.lower_bound,
        "gap": plan.gap,
        "status": plan.status,
        "method": plan.method,
        "solve_seconds": round(plan.solve_seconds, 3),
        "period_cost": float(plan.cost * days),
    }


def _hubs(plan: HubPlan, days: int) -> dict[str, Any]:
    parts = ("collection_cost", "transfer_cost", "distribution_cost", "fixed_cost")
    return {"ids": list(plan.hubs), **_result(plan, days), **{part: getattr(plan, part) for part in parts}}


def _load(scenario: Scenario, plan: LoadPlan) -> dict[str, Any]:
    return {
        **_result(plan, scenario.days),
        **_expected(plan),
        **({"stops": sum(len(trip.stops) for trip in plan.trips)} if scenario.settings.loads.stops else {}),
        **({"breaches": len(plan.breaches)} if plan.is_given else {}),
        "hub_ids": list(plan.hubs),
        "vehicle_cost": plan.vehicle_cost,
        "handling_cost": plan.handling_cost,
        "returns_cost": plan.returns_cost,
        "contracted_trips": plan.contracted_trips,
        "tabu_cost": plan.tabu_cost,
        "vehicles": plan.vehicle_counts,
        "loads": len(plan.routes),
        "weight_kg": plan.weight_kg,
        "local_kg": scenario.demand.local_kg,
        "km": plan.km,
        "fill": fill_of(plan, plan.trips),
        "transfers": plan.transfers,
        "lanes_with_estimated_km": estimated_lanes(scenario.network, plan),
    }


def _expected(plan: LoadPlan) -> dict[str, float]:
    return {} if plan.expected_cost is None else {"expected_cost": float(plan.expected_cost)}


def _days(service: Service) -> dict[str, Any]:
    return {
        "share_by_days": {str(days): share for days, share in shares(service).items()},
        "mean_days": service.mean_days,
        "late_loads": len(service.late),
        "late_tonne_days": late_tonne_days(service.deliveries),
        "long_detours": len(service.detours),
    }


def _today(against: AgainstToday) -> dict[str, Any]:
    today = against.today
    return {
        "cost": float(today.cost),
        **_expected(today.plan),
        "hub_ids": list(today.plan.hubs),
        "total_cost": today.total_cost,
        "saving": against.saving,
        "vehicles": today.plan.vehicle_counts,
        "km": today.plan.km,
        "transfers": today.plan.transfers,
        **_days(today.service),
    }


def _comparison(comparison: HubComparison) -> dict[str, Any]:
    options: dict[str, Any] = {
        option.kind: {
            "ids": list(option.plan.hubs),
            "load_cost": option.plan.cost,
            "fixed_cost": option.fixed_cost,
            "total_cost": option.total_cost,
            "keeps_rules": option.keeps_rules,
            "mean_cost": option.mean_cost,
            "month_costs": option.month_totals,
            "margin": option.margin,
        }
        for option in comparison.options
    }
    verdict = {"recommended": comparison.recommended.kind, "advises": comparison.advises}
    return {**verdict, "sets_priced": comparison.sets_priced, **options}


def _settings(scenario: Scenario) -> dict[str, Any]:
    """With the defaults that depend on the fleet, and the days of this month, filled in."""
    fleet = scenario.network.fleet
    settings = scenario.with_settings(
        hubs=hubs.resolved(scenario.settings.hubs, fleet), days=scenario.days
    ).settings
    rules = scenario.rules
    tallies = {"rates": rules.contracts, "promises": rules.promises, "lane_days": rules.lane_days}
    tables = {name: {"count": count, "sum": total} for name, (count, total) in tallies.items()}
    return asdict(settings) | {"fleet": [asdict(kind) for kind in fleet.types]} | tables
