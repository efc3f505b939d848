"""Studies as the files of a folder."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

from hubnet_core import __version__, hubs
from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.export import change_sheets_name, scenario_files
from hubnet_core.outputs.figures import studies_tables as tables
from hubnet_core.outputs.figures.line_sheet import steps_table
from hubnet_core.outputs.figures.summary import summary, today_lines
from hubnet_core.outputs.figures.tables import routing
from hubnet_core.outputs.files import CsvStyle, csv_bytes, json_bytes
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.outputs.maps import made_up_layers, map_html
from hubnet_core.outputs.maps.studies import change_map
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.network_files import lines_table
from hubnet_core.scenario import Scenario
from hubnet_core.state import freshness
from hubnet_core.studies.hub_advice.sweep import Sweep
from hubnet_core.studies.lines import best_changes as line_changes
from hubnet_core.studies.monthly.months import MonthlyPlans, month_scenario
from hubnet_core.studies.monthly.replan import Replan, with_replan
from hubnet_core.studies.running.pricing import STOPPED
from hubnet_core.studies.todays_routing.best_changes import BestChanges

Files = dict[str, bytes]


def replan_files(scenario: Scenario, replan: Replan, style: CsvStyle, t: Translator, **extras: bool) -> Files:
    """A whole plan folder, which the next month can start from, and what changed."""
    # Set beside its own start even where that is the same plan, or a later month's.
    planned = replace(Checked.of(with_allocation(with_replan(scenario, replan))), earlier=replan.earlier)
    notes = made_up_layers(scenario, t)
    changes_map = change_map(scenario.network, replan.plan, replan.lane_changes, t, layers=notes)
    files = scenario_files(planned, style, t, **extras)
    if change_sheets_name(t) not in files:
        files[change_sheets_name(t)] = change_sheets_html(planned, t).encode()
    return files | {
        "changes.csv": csv_bytes(tables.changes(replan), style),
        "changes_map.html": map_html(changes_map).encode(),
        "summary.json": json_bytes(summary(planned) | {"replan": replan_summary(replan)}),
    }


def replan_summary(replan: Replan) -> dict[str, Any]:
    vehicles = tables.vehicle_changes(replan.lane_changes).groupby("change")["vehicles"].sum()
    return {
        "change_cost": replan.change_cost,
        "change_charge": replan.change_charge,
        "continuing_loads": replan.continuing,
        "rerouted_loads": len(replan.reroutes),
        "forced_reroutes": len(replan.forced),
        "new_loads": replan.new_loads,
        "ended_loads": replan.ended_loads,
        "vehicles_added": int(vehicles.get("vehicles_added", 0)),
        "vehicles_removed": int(vehicles.get("vehicles_removed", 0)),
    }


def best_changes_files(scenario: Scenario, study: BestChanges, style: CsvStyle, t: Translator) -> Files:
    """The changes, and the routing that they lead to."""
    freshness.BEST_CHANGES.require(study.stamp, scenario)
    changes = tables.best_changes_table(study, t, Names(scenario.network))
    return _tables({"best_changes": changes, "best_changes_routing": routing(study.routing)}, style)


def line_changes_files(
    scenario: Scenario, study: line_changes.BestLineChanges, style: CsvStyle, t: Translator
) -> Files:
    """The changes, and the sheet of lines that they lead to."""
    line_changes.BASIS.require(study.stamp, scenario)
    steps = steps_table(study, Names(scenario.network), t)
    return _tables({"best_changes": steps, "best_changes_lines": lines_table(study.sheet)}, style)


def months_files(
    scenario: Scenario, study: MonthlyPlans, style: CsvStyle, t: Translator, **extras: bool
) -> Files:
    """The tables over all months, and a plan folder for each."""
    table = tables.months_table(scenario, study)
    files = _tables(
        {"months": tables.marked(table, study.stopped), "lanes_by_month": tables.lanes_by_month(study)}, style
    )
    for month in study.plans:
        planned = with_allocation(month_scenario(scenario, study, month))
        plan_files = scenario_files(planned, style, t, **extras)
        files |= {f"{month_folder(month)}/{name}": content for name, content in plan_files.items()}
    left_out = [month for month in study.months if month not in study.plans]
    content = {"hub_ids": study.hubs, "months": table.to_dict("records"), "not_planned": left_out}
    return files | _summary(scenario, content, study.failures, study.stopped)


def month_folder(month: str) -> str:
    return month or "plan"


def sweep_files(scenario: Scenario, sweep: Sweep, style: CsvStyle) -> Files:
    freshness.SWEEP.require(sweep.stamp, scenario)
    files = _tables(tables.sweep_tables(sweep), style)
    content = {
        "hub_ids": sweep.baseline_hubs,
        "cases": len(sweep.choices),
        "times_chosen": sweep.times_chosen,
    } | ({"expected_costs": True} if scenario.settings.loads.variation else {})
    return files | _summary(scenario, content, sweep.failures, sweep.stopped)


def with_allocation(scenario: Scenario) -> Scenario:
    """With a hub plan for hubs that are not today's, so that allocation.csv tells a reader which they are."""
    network, hub_ids = scenario.network, scenario.load_hubs
    if not hub_ids or hub_ids == network.todays_hubs:
        return scenario.with_settings(hub_source="today") if hub_ids else scenario
    if scenario.hubs_current and scenario.settings.hub_source == "chosen":
        return scenario
    free = replace(scenario.settings.hubs, hub_count=None, open=(), closed=())
    chosen = scenario.with_settings(hubs=free, hub_source="chosen", picked_hubs=())
    with suppress(HubnetError):  # a terminal with no road to any hub may still send its loads direct
        return chosen.with_hub_plan(hubs.allocate(network, chosen.hub_demand, free, hub_ids))
    return scenario


def _tables(frames: dict[str, pd.DataFrame], style: CsvStyle) -> Files:
    return {f"{name}.csv": csv_bytes(frame, style) for name, frame in frames.items()}


def _summary(
    scenario: Scenario, content: dict[str, Any], failures: dict[str, Message], stopped: bool
) -> Files:
    header = {"version": __version__, "made_up_demand": scenario.made_up}
    reasons = {job: str(reason) for job, reason in failures.items()}
    mark = {"stopped": True, "warning": str(STOPPED)} if stopped else {}
    return {
        "summary.json": json_bytes(header | mark | content | today_lines(scenario) | {"failures": reasons})
    }
