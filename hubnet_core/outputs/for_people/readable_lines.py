"""The sheet of lines for people. It can be edited in Excel, and read back as lines."""

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network
from hubnet_core.outputs.figures.line_sheet import run_lines
from hubnet_core.outputs.figures.lines import fills_text
from hubnet_core.outputs.files import xlsx_bytes
from hubnet_core.outputs.wording.assumptions import period_text, prominent_warnings
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.breaches import standing
from hubnet_core.studies.lines.sheet import weekdays_name

_HOW = (
    Message("Edit, add or delete rows, then upload this file on the Data page, or give it to hubnet price."),
    Message("Separate a line's stops with >. Clear its own price when you change its vehicle or its calls."),
    Message("The columns after Keep are only to inform you, and are not read."),
)


def lines_title(t: Translator) -> str:
    """The name of its sheet and file, by which the reader knows it."""
    return t("Timetable of lines")


def lines_workbook(scenario: Scenario, plan: LoadPlan, t: Translator) -> bytes:
    t = t.with_reais(plan.fleet.in_reais)
    notes = [*prominent_warnings(scenario), *standing(plan), period_text(scenario), *_HOW]
    title = t("Instructions")
    instructions = pd.DataFrame({title: list(map(t, notes))})
    return xlsx_bytes({lines_title(t): lines_frame(scenario, plan, t), title: instructions})


def lines_frame(scenario: Scenario, plan: LoadPlan, t: Translator) -> pd.DataFrame:
    names = _names_that_read_back(scenario.network)
    rows = [
        (
            run.line.name,
            names[run.line.calls[0]],
            join_path(names[stop] for stop in run.line.calls[1:-1]),
            names[run.line.calls[-1]],
            run.leaves,
            run.line.vehicle_type,
            run.line.vehicles,
            t(weekdays_name(run.line.weekdays)),
            run.line.cost,
            t("yes") if run.line.keep else t("no"),
            "".join(run.arrivals[-1:]),
            round(run.trips[0].km),
            fills_text(run.fills, t),
            round(run.cost, 2),
        )
        for run in run_lines(scenario, plan)
    ]
    read = [t("Line name"), t("Origin"), t("Stops"), t("Destination"), t("Departure time"), t("Vehicle")]
    read += [t("Count"), t("Weekdays"), t("Own price"), t("Keep")]
    told = [t("Info: arrives"), t("Info: length (km)"), t("Info: fill by leg"), t("Info: spent (R$/day)")]
    return pd.DataFrame(rows, columns=[*read, *told]).astype({t("Own price"): float})


def _names_that_read_back(network: Network) -> dict[str, str]:
    """A terminal goes by its id where its name could be taken for another's."""
    directory = Directory(network.terminals)
    return {
        terminal: label if directory.candidates(label) == {network.index(terminal)} else terminal
        for terminal, label in network.labels.items()
    }
