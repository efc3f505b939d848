"""The files of a load plan."""

from collections.abc import Callable

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import export, report
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.scenario import Scenario
from pages.components.shell import state, views
from pages.components.shell.text import file_name


def offers(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again before you export, so that the files match the data and settings."))
        return
    style = state.workspace().csv_style
    files: list[tuple[str, str, str, Callable[[], bytes | str]]] = [
        (
            t("All files (ZIP)"),
            t("Every table as CSV, with the map and a summary. Replanning can start from these files."),
            ".zip",
            lambda: zip_bytes(export.scenario_files(scenario, style, t)),
        ),
        (
            t("Excel workbook (XLSX)"),
            t("Every table, a sheet each."),
            ".xlsx",
            lambda: export.workbook_bytes(scenario),
        ),
        (
            t("Report (HTML)"),
            t(
                "Figures, map, vehicle counts and assumptions, in one file to send. "
                "It opens without internet."
            ),
            ".html",
            lambda: report.report_html(scenario, t),
        ),
    ]
    for column, (label, explanation, suffix, make) in zip(st.columns(len(files)), files, strict=True):
        with column.container(border=True, height="stretch"):
            views.download(
                label,
                file_name(scenario.name or "hubnet", suffix),
                make,
                key=f"export{suffix}",
                width="stretch",
            )
            st.caption(explanation)
