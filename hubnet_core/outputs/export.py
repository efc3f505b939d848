"""A scenario's results as the files of a plan folder."""

from pathlib import Path

import pandas as pd

from hubnet_core.language import Translator
from hubnet_core.outputs import tables
from hubnet_core.outputs.current import empties_of, exportable
from hubnet_core.outputs.files import CsvStyle, csv_bytes, json_bytes, xlsx_bytes
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.maps import map_html, scenario_map
from hubnet_core.outputs.report import loading_sheets_html, report_html
from hubnet_core.outputs.studies_tables import empty_moves
from hubnet_core.outputs.summary import summary
from hubnet_core.scenario import Scenario

WORKBOOK = "hubnet_tables.xlsx"
REPORT = "hubnet_report.html"
LOADING_SHEETS = "loading_sheets.html"
_HUB_TABLES = ("allocation", "hub_tonnes", "hub_comparison")
_LOAD_TABLES = {
    "routes": tables.routes,
    "manifest": tables.manifest,
    "vehicle_counts": tables.vehicle_counts,
    "terminal_counts": tables.terminal_counts,
    "fleet_totals": tables.fleet_totals,
    "loading_sheet": tables.loading_sheet,
}
_STUDY_TABLES = ("empty_moves", "changes", "months", "lanes_by_month", "sweep", "hub_frequency")
PLAN_FILES = (
    *(f"{table}.csv" for table in (*_HUB_TABLES, *_LOAD_TABLES, *_STUDY_TABLES)),
    *("map.html", "changes_map.html", "summary.json", WORKBOOK, REPORT, LOADING_SHEETS),
)
"""Every name that a plan folder can hold. A new plan replaces or removes each of them."""


def scenario_tables(scenario: Scenario) -> dict[str, pd.DataFrame]:
    scenario = exportable(scenario)
    found = {}
    if scenario.hub_plan:
        found["allocation"] = tables.allocation(scenario.hub_plan)
        found["hub_tonnes"] = tables.hub_tonnes(scenario.network, scenario.hub_demand, scenario.hub_plan)
    if scenario.comparison:
        found["hub_comparison"] = tables.hub_comparison(scenario.comparison)
    if scenario.load_plan:
        found |= {name: table(scenario.load_plan) for name, table in _LOAD_TABLES.items()}
        found["empty_moves"] = empty_moves(empties_of(scenario, scenario.load_plan))
    return found


def workbook_bytes(scenario: Scenario) -> bytes:
    return xlsx_bytes(scenario_tables(scenario))


def scenario_files(
    scenario: Scenario,
    style: CsvStyle = "standard",
    t: Translator | None = None,
    *,
    xlsx: bool = False,
    report: bool = False,
) -> dict[str, bytes]:
    """File name -> contents. `t` sets the language of the map, the report and the loading sheets."""
    scenario, t = exportable(scenario), t or Translator()
    frames = scenario_tables(scenario)
    files = {f"{name}.csv": csv_bytes(frame, style) for name, frame in frames.items()}
    files["map.html"] = map_html(scenario_map(scenario, t)).encode()
    files["summary.json"] = json_bytes(summary(scenario))
    if xlsx:
        files[WORKBOOK] = xlsx_bytes(frames)
    if report:
        files[REPORT] = report_html(scenario, t).encode()
    if report and scenario.load_plan:
        files[LOADING_SHEETS] = loading_sheets_html(scenario, t).encode()
    return files


def write_plan(
    scenario: Scenario,
    out: Path | str,
    style: CsvStyle = "standard",
    t: Translator | None = None,
    *,
    xlsx: bool = False,
    report: bool = False,
) -> None:
    """Write the plan folder as a command does: whole or not at all, in place of any earlier plan's files."""
    write_folder(scenario_files(scenario, style, t, xlsx=xlsx, report=report), out, PLAN_FILES)
