"""Studies as tables, with the column names that are exported. Terminals appear by id."""

from collections.abc import Iterable, Mapping

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.network import Fleet
from hubnet_core.outputs.fill import binding_fill
from hubnet_core.scenario import Scenario
from hubnet_core.studies.compare import LaneChange, vehicle_counts
from hubnet_core.studies.empties import Empties
from hubnet_core.studies.months import MonthlyPlans
from hubnet_core.studies.replan import Replan, TradeOff
from hubnet_core.studies.sweep import Sweep

_REROUTE_COLUMNS = ["change", "origin", "destination", "part", "weight_kg", "old_path", "new_path", "forced"]
_VEHICLE_COLUMNS = ["change", "from", "to", "vehicle_type", "vehicles", "vehicles_before", "vehicles_after"]


def empty_moves(empties: Empties) -> pd.DataFrame:
    rows = [
        (
            move.vehicle_type,
            move.path[0],
            move.path[-1],
            move.vehicles,
            move.km,
            move.cost,
            join_path(move.path),
        )
        for move in empties.moves
    ]
    return pd.DataFrame(rows, columns=["vehicle_type", "from", "to", "vehicles", "km", "cost", "path"])


def reroutes(replan: Replan) -> pd.DataFrame:
    rows = [
        (
            "reroute",
            *r.route.key,
            r.route.weight_kg,
            join_path(r.earlier_path),
            join_path(r.route.path),
            r.forced,
        )
        for r in replan.reroutes
    ]
    return pd.DataFrame(rows, columns=_REROUTE_COLUMNS).astype({"part": "Int64", "weight_kg": float})


def vehicle_changes(lanes: Iterable[LaneChange]) -> pd.DataFrame:
    """A row for each lane and vehicle type whose count changes."""
    rows = []
    for lane in lanes:
        for kind in {**lane.before, **lane.after}:
            before, after = lane.before.get(kind, 0), lane.after.get(kind, 0)
            if before != after:
                change = "vehicles_added" if after > before else "vehicles_removed"
                rows.append((change, lane.start, lane.end, kind, abs(after - before), before, after))
    return pd.DataFrame(rows, columns=_VEHICLE_COLUMNS).astype(dict.fromkeys(_VEHICLE_COLUMNS[-3:], "Int64"))


def changes(replan: Replan) -> pd.DataFrame:
    return pd.concat([reroutes(replan), vehicle_changes(replan.lane_changes)], ignore_index=True)


def trade_off_table(trade_off: TradeOff) -> pd.DataFrame:
    rows = [
        (o.change_cost, len(o.reroutes), len(o.lane_changes), o.plan.cost, o.change_charge)
        for o in trade_off.options
    ]
    return pd.DataFrame(
        rows, columns=["change_cost", "rerouted", "lanes_changed", "load_cost", "change_charge"]
    )


def type_columns(fleet: Fleet) -> Mapping[str, str]:
    """Column -> the vehicle type that it counts. The suffix keeps it apart from other columns."""
    return {f"{kind.name}_vehicles": kind.name for kind in fleet.types}


def months_table(scenario: Scenario, study: MonthlyPlans, binding: bool = False) -> pd.DataFrame:
    """One dispatch day of each month. Fill is by weight, or with `binding` by weight or volume."""
    fixed_cost = scenario.network.fixed_cost_of(study.hubs, scenario.settings.hubs.hub_cost)
    return pd.DataFrame(
        {
            "month": month,
            "tonnes": plan.weight_kg / 1000,
            **{column: plan.vehicle_counts[kind] for column, kind in type_columns(plan.fleet).items()},
            "km": plan.km,
            "fill": binding_fill(plan) if binding else plan.fill,
            "transfers": plan.transfers,
            "load_cost": plan.cost,
            "fixed_cost": fixed_cost,
            "total_cost": plan.cost + fixed_cost,
        }
        for month, plan in study.plans.items()
    )


def lanes_by_month(study: MonthlyPlans) -> pd.DataFrame:
    """Vehicles per dispatch day, with a column per month. The busiest lanes come first."""
    counts = [vehicle_counts(plan) for plan in study.plans.values()]
    lanes = sorted(set().union(*counts), key=lambda key: (-sum(month.get(key, 0) for month in counts), key))
    rows = [(*key, *(month.get(key, 0) for month in counts)) for key in lanes]
    return pd.DataFrame(rows, columns=["from", "to", "vehicle_type", *(m or "vehicles" for m in study.plans)])


def sweep_table(sweep: Sweep) -> pd.DataFrame:
    rows = [
        (p.parameter, p.factor, p.cost_on_baseline, p.cost_on_chosen, join_path(p.chosen_hubs or ()))
        for p in sweep.points
    ]
    costs = ["cost_on_baseline_hubs", "cost_on_chosen_hubs"]
    frame = pd.DataFrame(rows, columns=["parameter", "factor", *costs, "hub_ids"])
    return frame.astype(dict.fromkeys(costs, float))


def hub_frequency(sweep: Sweep) -> pd.DataFrame:
    cases = len(sweep.choices)
    rows = [(hub, times, cases, hub in sweep.baseline_hubs) for hub, times in sweep.times_chosen.items()]
    return pd.DataFrame(rows, columns=["hub", "times_chosen", "cases", "in_baseline"])
