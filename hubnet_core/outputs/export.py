"""A scenario's results as the files of a plan folder."""

import warnings
from pathlib import Path

import pandas as pd

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.schema import TERMINALS
from hubnet_core.language import LANGUAGES, Translator
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import line_sheet, money, real_days, tables, towns, week
from hubnet_core.outputs.figures.capacities import Usage
from hubnet_core.outputs.figures.delivery import REASONS
from hubnet_core.outputs.figures.studies_tables import empty_moves
from hubnet_core.outputs.figures.summary import summary
from hubnet_core.outputs.files import CsvStyle, csv_bytes, json_bytes, xlsx_bytes
from hubnet_core.outputs.folder import LINES, write_folder
from hubnet_core.outputs.for_people import readable
from hubnet_core.outputs.for_people.branch_pages import branch_pages_html
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.outputs.for_people.readable_lines import lines_title, lines_workbook
from hubnet_core.outputs.for_people.readable_tables import operating_frames
from hubnet_core.outputs.for_people.report import loading_sheets_html, report_html
from hubnet_core.outputs.for_people.sort_tables import has_sort_tables, sort_tables_html
from hubnet_core.outputs.maps import map_html, scenario_map
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.network_files import lines_table
from hubnet_core.scenario import Scenario

WORKBOOK = "hubnet_tables.xlsx"
REPORT = "hubnet_report.html"
LOADING_SHEETS = "loading_sheets.html"
SORT_TABLES = "sort_tables.html"
BRANCH_PAGES = "branch_pages.html"
_HUB_TABLES = ("allocation", "hub_tonnes", "hub_comparison")
_LOAD_TABLES = {
    "manifest": tables.manifest,
    "trips": tables.trips,
    "vehicle_counts": tables.vehicle_counts,
    "terminal_counts": tables.terminal_counts,
    "fleet_totals": tables.fleet_totals,
    "loading_sheet": tables.loading_sheet,
}
_SERVICE_TABLES = ("routes", "late_loads", "detours", "routing")
_REPLAY_TABLES = {"cost_by_day": real_days.cost_by_day, "lane_contracts": real_days.lanes}
_STUDY_TABLES = ("empty_moves", "changes", "months", "lanes_by_month", "sweep", "hub_frequency")
_TODAY_TABLES = ("best_changes", "best_changes_routing")
_LINE_TABLES = ("lines", "breaches", "line_changes", "best_changes_lines")
_USAGE_TABLES = ("vehicles_needed", "rotations", "docks", "headroom")
_WEEK_TABLES = ("timetable_by_day", "late_lines", "week/lines", "week/routes", "week/empty_moves")
_TABLES = (*_HUB_TABLES, *_LOAD_TABLES, *_SERVICE_TABLES, *_REPLAY_TABLES, *_STUDY_TABLES, *_TODAY_TABLES)


def change_sheets_name(t: Translator) -> str:
    return f"{readable.file_stem(t('Changes by terminal'))}.html"


def readable_workbook_name(t: Translator) -> str:
    return f"{readable.file_stem(t('Network plan'))}.xlsx"


def lines_workbook_name(t: Translator) -> str:
    return f"{readable.file_stem(lines_title(t))}.xlsx"


def _readable_path(name: str, t: Translator) -> str:
    """Tables for people have a folder of their own, where no script takes them for its tables."""
    return f"{readable.file_stem(t('For reading'))}/{name}"


def _translated_names(t: Translator) -> list[str]:
    names = [readable_workbook_name(t), lines_workbook_name(t), *readable.csv_names(t)]
    return [change_sheets_name(t), *(_readable_path(name, t) for name in names)]


PLAN_FILES = (
    *(f"{table}.csv" for table in (*_TABLES, *_LINE_TABLES, *_USAGE_TABLES, *_WEEK_TABLES)),
    *(f"{table}.csv" for table in (*money.TABLES, towns.NAME)),
    *("map.html", "changes_map.html", "summary.json", WORKBOOK, REPORT),
    *(LOADING_SHEETS, SORT_TABLES, BRANCH_PAGES),
    *(name for language in LANGUAGES for name in _translated_names(Translator(language))),
)
"""Every name that a plan folder can hold, in any language. A new plan replaces or removes each of them."""


def scenario_tables(scenario: Scenario | Checked, t: Translator | None = None) -> dict[str, pd.DataFrame]:
    """The tables for scripts. `t` words the columns of sentences, on detours and on changed lines."""
    checked, t = Checked.of(scenario), t or Translator()
    scenario = checked.scenario
    found = {}
    if scenario.hub_plan:
        found["allocation"] = tables.allocation(scenario.hub_plan)
        found["hub_tonnes"] = tables.hub_tonnes(scenario.network, scenario.hub_demand, scenario.hub_plan)
    if scenario.comparison:
        found["hub_comparison"] = tables.hub_comparison(scenario.comparison)
    if scenario.load_plan:
        found["routes"] = tables.routes(scenario.load_plan, checked.service)
        usage = Usage(scenario, scenario.load_plan)
        makers = _LOAD_TABLES | {"trips": lambda _: usage.trips_table()}
        found |= {name: table(scenario.load_plan) for name, table in makers.items()}
        found["empty_moves"] = empty_moves(checked.empties)
        found |= dict(operating_frames(checked))
        found["lines"] = lines_table(checked.sheet)
        found |= dict(usage.tables())
        if scenario.load_plan.is_given:
            found["breaches"] = line_sheet.breaches_table(scenario.load_plan.breaches)
    if checked.costs:
        found |= money.tables(checked.costs)
    if checked.line_changes is not None:
        found["line_changes"] = line_sheet.changes_table(checked.line_changes, Names(scenario.network), t)
    if replay := checked.real_days:
        found |= {name: table(replay) for name, table in _REPLAY_TABLES.items()}
    if run := checked.timetable_run:
        found |= {"timetable_by_day": week.by_day(scenario, run), "late_lines": week.late_lines(run)}
        found |= week.folder_tables(run) if checked.week else {}
    if "detours" in found:
        found["detours"]["explanation"] = [t(REASONS[reason]) for reason in found["detours"]["reason"]]
    if scenario.file_notes.assumed:
        found[towns.NAME] = towns.towns_table(scenario.file_notes)
    return found


def workbook_bytes(scenario: Scenario) -> bytes:
    return _workbook(scenario_tables(scenario))


def _workbook(frames: dict[str, pd.DataFrame]) -> bytes:
    return xlsx_bytes({name.replace("/", "_"): frame for name, frame in frames.items()})


def scenario_files(
    scenario: Scenario | Checked,
    style: CsvStyle = "standard",
    t: Translator | None = None,
    *,
    xlsx: bool = False,
    report: bool = False,
) -> dict[str, bytes]:
    """File name -> contents. A name may start with a folder. `t` words all that people read."""
    checked, t = Checked.of(scenario), t or Translator()
    frames = scenario_tables(checked, t)
    files = {f"{name}.csv": csv_bytes(frame, style) for name, frame in frames.items()}
    files["map.html"] = map_html(scenario_map(checked.scenario, t)).encode()
    files["summary.json"] = json_bytes(summary(checked))
    if xlsx:
        files[WORKBOOK] = _workbook(frames)
        files |= _readable_files(checked, style, t)
    if report:
        files |= {name: page.encode() for name, page in _documents(checked, t).items()}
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
    files, stale = scenario_files(scenario, style, t, xlsx=xlsx, report=report), list(PLAN_FILES)
    if _holds_data(Path(out)):
        stale.remove(LINES)
        if files.pop(LINES, None):
            warnings.warn(among_data_text(LINES), stacklevel=2)
    for name in write_folder(files, out, stale):
        warnings.warn(left_out_text(Path(out, name)), stacklevel=2)


def _holds_data(folder: Path) -> bool:
    """As far as the name of a terminals table tells."""
    names = {fold(name) for name in (TERMINALS.name, *TERMINALS.aliases)}
    return any(fold(path.stem) in names for path in folder.glob("*.*") if path.name not in PLAN_FILES)


def among_data_text(name: str) -> str:
    return f"{name} is not written: beside the data it would be read as today's lines."


def left_out_text(path: Path) -> str:
    return f"{path} is not as a plan wrote it, so it stays, and this plan's lines are not written."


def _readable_files(checked: Checked, style: CsvStyle, t: Translator) -> dict[str, bytes]:
    files = {readable_workbook_name(t): readable.workbook(checked, t)} | readable.csv_files(checked, t, style)
    if plan := checked.scenario.load_plan:
        files[lines_workbook_name(t)] = lines_workbook(checked.scenario, plan, t)
    return {_readable_path(name, t): content for name, content in files.items()}


def _documents(checked: Checked, t: Translator) -> dict[str, str]:
    pages = {REPORT: report_html(checked, t)}
    if checked.scenario.load_plan:
        pages[LOADING_SHEETS] = loading_sheets_html(checked, t)
    if has_sort_tables(checked.scenario):
        pages[SORT_TABLES] = sort_tables_html(checked, t)
    if checked.nights:
        pages[BRANCH_PAGES] = branch_pages_html(checked, t)
    if checked.earlier:
        pages[change_sheets_name(t)] = change_sheets_html(checked, t)
    return pages
