"""Exports for people: in their language, with terminals by name and rounded figures."""

from collections.abc import Iterable, Mapping

import pandas as pd

from hubnet_core.inputs.cells import fold
from hubnet_core.language import Message, Translator
from hubnet_core.language.months import month_name
from hubnet_core.network import Network
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.side_by_side import Measure, measures
from hubnet_core.outputs.files import CsvStyle, csv_bytes
from hubnet_core.outputs.for_people.readable_tables import LISTINGS, readable_tables
from hubnet_core.outputs.for_people.readable_workbook import workbook
from hubnet_core.outputs.wording.assumptions import MADE_UP, assumptions, period_text
from hubnet_core.outputs.wording.display import for_display
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.breaches import standing

__all__ = ["csv_files", "csv_names", "file_stem", "table_csv", "workbook"]

_ASSUMPTIONS, _SUMMARY = Message("Assumptions"), Message("Summary")


def csv_files(scenario: Scenario | Checked, t: Translator, style: CsvStyle = "standard") -> dict[str, bytes]:
    """File name -> one table. A table has no room for labels, so the assumptions are one of the files."""
    checked = Checked.of(scenario)
    scenario, t = checked.scenario, t.with_reais(checked.scenario.network.fleet.in_reais)
    made_up = [MADE_UP] if scenario.made_up else []
    notes = [
        *made_up,
        *standing(scenario.load_plan),
        period_text(scenario),
        *assumptions(scenario, checked.empties),
    ]
    title = t(_ASSUMPTIONS)
    frames = readable_tables(checked, t) | {title: pd.DataFrame({title: list(map(t, notes))})}
    if plan := scenario.load_plan:
        frames = {t(_SUMMARY): _figures(measures(checked, list(plan.vehicle_counts)), t), **frames}
    return {f"{file_stem(title)}.csv": csv_bytes(frame, style) for title, frame in frames.items()}


def _figures(figures: Iterable[Measure], t: Translator) -> pd.DataFrame:
    """Those of the workbook's first sheet, with the total first."""
    rows = [(t(each.label), each.shown) for each in figures]
    return pd.DataFrame(rows, columns=[t("Figures"), t("This plan")])


def csv_names(t: Translator) -> list[str]:
    """Every name that `csv_files` can give in this language."""
    titles = [*(listing.title for listing in LISTINGS.values()), _ASSUMPTIONS, _SUMMARY]
    return [f"{file_stem(t(title))}.csv" for title in titles]


def table_csv(
    frame: pd.DataFrame,
    network: Network,
    t: Translator,
    style: CsvStyle = "standard",
    headings: Mapping[str, str] | None = None,
    terminal_columns: Iterable[str] = (),
) -> bytes:
    """Any table as `for_display` words it, with its rows in their order."""
    if "month" in frame and pd.api.types.is_string_dtype(frame["month"]):
        # Excel would turn 2026-10 into a date.
        names = map(month_name, frame["month"])
        frame = frame.assign(month=[t(name) if isinstance(name, Message) else name for name in names])
    return csv_bytes(for_display(frame, network, t, headings, terminal_columns), style)


def file_stem(title: str) -> str:
    """Without accents or spaces, which not every ZIP program and mail server keeps."""
    return fold(title).replace(" ", "_")
