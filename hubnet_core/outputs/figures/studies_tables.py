"""Studies as tables, with the column names that are exported. Terminals appear by id."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from hubnet_core.inputs.cells import join_lines, join_path
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Fleet
from hubnet_core.outputs.figures.fill import binding_fill
from hubnet_core.outputs.figures.plan_changes import LoadChange
from hubnet_core.outputs.figures.tables import fill_of
from hubnet_core.outputs.figures.times import with_time_changes
from hubnet_core.scenario import Scenario
from hubnet_core.studies.changes import Naming
from hubnet_core.studies.compare import Calls, LaneChange, vehicle_counts
from hubnet_core.studies.empties import Empties
from hubnet_core.studies.hub_advice.sweep import Sweep
from hubnet_core.studies.monthly.months import MonthlyPlans
from hubnet_core.studies.monthly.replan import Replan, TradeOff
from hubnet_core.studies.rule_costs import RuleRow
from hubnet_core.studies.todays_routing.best_changes import BestChanges
from hubnet_core.timetable import WORKING_DAYS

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
    frame = pd.DataFrame(rows, columns=["vehicle_type", "from", "to", "vehicles", "km", "cost", "path"])
    runs = [move.runs for move in empties.moves]
    return frame if set(runs) <= {len(WORKING_DAYS)} else frame.assign(days_a_week=runs)


def reroutes(replan: Replan) -> pd.DataFrame:
    moved = replan.reroutes
    rows = [
        (
            "reroute",
            *r.route.key,
            r.route.weight_kg,
            join_path(r.earlier_path),
            join_path(r.route.path),
            r.forced,
        )
        for r in moved
    ]
    table = pd.DataFrame(rows, columns=_REROUTE_COLUMNS).astype({"part": "Int64", "weight_kg": float})
    return _with_ridden(table, [(r.earlier_lines, r.lines) for r in moved]) if replan.has_stops else table


def load_changes(loads: Sequence[LoadChange], with_lines: bool = False) -> pd.DataFrame:
    rows = [(*load.key, load.weight_kg, join_path(load.before), join_path(load.now)) for load in loads]
    table = pd.DataFrame(rows, columns=_REROUTE_COLUMNS[1:-1])
    return (
        _with_ridden(table, [(each.lines_before, each.lines_now) for each in loads]) if with_lines else table
    )


def _with_ridden(
    table: pd.DataFrame, lines: Sequence[tuple[Sequence[Calls], Sequence[Calls]]]
) -> pd.DataFrame:
    return table.assign(
        old_lines=[join_lines(old) for old, _ in lines], new_lines=[join_lines(new) for _, new in lines]
    )


def _with_line(table: pd.DataFrame, lines: Sequence[Calls]) -> pd.DataFrame:
    """With each row's line, if some have stops."""
    return table.assign(line=list(map(join_path, lines))) if any(calls[2:] for calls in lines) else table


def vehicle_changes(lanes: Iterable[LaneChange]) -> pd.DataFrame:
    """A row for each lane or line, and vehicle type, whose count changes."""
    rows, lines = [], []
    for lane in lanes:
        for kind in {**lane.before, **lane.after}:
            before, after = lane.before.get(kind, 0), lane.after.get(kind, 0)
            if before != after:
                change = "vehicles_added" if after > before else "vehicles_removed"
                rows.append((change, lane.start, lane.end, kind, abs(after - before), before, after))
                lines.append(lane.calls)
    table = pd.DataFrame(rows, columns=_VEHICLE_COLUMNS).astype(dict.fromkeys(_VEHICLE_COLUMNS[-3:], "Int64"))
    return _with_line(table, lines)


def changes(replan: Replan) -> pd.DataFrame:
    table = pd.concat([reroutes(replan), vehicle_changes(replan.lane_changes)], ignore_index=True)
    of_stops = ["old_lines", "new_lines", "line"] if replan.has_stops else []
    table = table.reindex(columns=[*_REROUTE_COLUMNS, *_VEHICLE_COLUMNS[1:], *of_stops])
    return with_time_changes(table, replan)


def trade_off_table(trade_off: TradeOff) -> pd.DataFrame:
    rows = [
        (o.change_cost, len(o.reroutes), len(o.lane_changes), o.plan.cost, o.change_charge)
        for o in trade_off.options
    ]
    columns = ["change_cost", "rerouted", "lanes_changed", "load_cost", "change_charge"]
    return _with_expected(pd.DataFrame(rows, columns=columns), (each.plan for each in trade_off.options))


def _with_expected(table: pd.DataFrame, plans: Iterable[LoadPlan]) -> pd.DataFrame:
    """With the expected cost of each row's load plan, if they were planned for varying days."""
    costs = [plan.expected_cost for plan in plans]
    return table if all(cost is None for cost in costs) else table.assign(expected_cost=costs)


def best_changes_table(study: BestChanges, t: Translator, name: Naming = str) -> pd.DataFrame:
    """`name` is for the instructions alone."""
    rows = [
        (
            step,
            t(each.describe(name)),
            each.terminal,
            ", ".join(each.destinations),
            ", ".join(each.old_next),
            each.next,
            each.saving,
            each.total_saving,
            each.vehicles,
            each.mean_days,
            each.faster_kg,
            each.slower_kg,
        )
        for step, each in enumerate(study.changes, start=1)
    ]
    where = ["terminal", "destinations", "old_next", "next"]
    effects = ["saving", "total_saving", "vehicles_change", "mean_days", "faster_kg", "slower_kg"]
    return pd.DataFrame(rows, columns=["step", "instruction", *where, *effects]).round(2)


def rule_costs_table(rows: Iterable[RuleRow], t: Translator) -> pd.DataFrame:
    cells = [
        (
            row.rule,
            t(row.label),
            row.cost,
            row.difference,
            row.margin,
            row.within_luck,
            row.vehicles,
            row.mean_days,
            row.late,
            t(row.remark) if row.remark else "",
        )
        for row in rows
    ]
    costs, days = ["cost", "difference", "margin"], ["mean_days", "late_loads"]
    frame = pd.DataFrame(
        cells, columns=["rule", "change", *costs, "within_luck", "vehicles", *days, "remark"]
    )
    return frame.astype(
        dict.fromkeys([*costs, "mean_days"], float) | {"vehicles": "Int64", "late_loads": "Int64"}
    )


def type_columns(fleet: Fleet) -> Mapping[str, str]:
    """Column -> the vehicle type that it counts. The suffix keeps it apart from other columns."""
    return {f"{kind.name}_vehicles": kind.name for kind in fleet.types}


def months_table(scenario: Scenario, study: MonthlyPlans, binding: bool = False) -> pd.DataFrame:
    """One dispatch day of each month. Fill is by weight, or with `binding` by weight or volume."""
    fixed_cost = scenario.network.fixed_cost_of(study.hubs, scenario.settings.hubs.hub_cost)
    table = pd.DataFrame(
        {
            "month": month,
            "tonnes": plan.weight_kg / 1000,
            **{column: plan.vehicle_counts[kind] for column, kind in type_columns(plan.fleet).items()},
            "km": plan.km,
            "fill": binding_fill(plan) if binding else fill_of(plan, plan.trips),
            "transfers": plan.transfers,
            "load_cost": plan.cost,
            "fixed_cost": fixed_cost,
            "total_cost": plan.cost + fixed_cost,
        }
        for month, plan in study.plans.items()
    )
    return _with_expected(table, study.plans.values())


def lanes_by_month(study: MonthlyPlans) -> pd.DataFrame:
    """Vehicles per dispatch day, with a column per month. The busiest lanes come first."""
    counts = [vehicle_counts(plan) for plan in study.plans.values()]
    lanes = sorted(set().union(*counts), key=lambda key: (-sum(month.get(key, 0) for month in counts), key))
    rows = [(key[0], *key[-2:], *(month.get(key, 0) for month in counts)) for key in lanes]
    table = pd.DataFrame(
        rows, columns=["from", "to", "vehicle_type", *(m or "vehicles" for m in study.plans)]
    )
    return _with_line(table, [key[:-1] for key in lanes])


def marked(table: pd.DataFrame, stopped: bool) -> pd.DataFrame:
    """For a file, which has no other place to say that its search was stopped."""
    return table.assign(stopped=True) if stopped else table


def sweep_tables(sweep: Sweep) -> dict[str, pd.DataFrame]:
    """By the name of their file."""
    frames = {"sweep": sweep_table(sweep), "hub_frequency": hub_frequency(sweep)}
    return {name: marked(frame, sweep.stopped) for name, frame in frames.items()}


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
