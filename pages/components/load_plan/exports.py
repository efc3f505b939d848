"""The files of a load plan, by who they are for."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import export
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.capacities import Usage
from hubnet_core.outputs.files import csv_bytes, zip_bytes
from hubnet_core.outputs.for_people import readable, report
from hubnet_core.outputs.for_people.branch_pages import branch_pages_html
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.outputs.for_people.sort_tables import has_sort_tables, sort_tables_html
from hubnet_core.scenario import Scenario
from pages.components.load_plan import editor
from pages.components.shell import large_files, state
from pages.components.shell.text import export_name


def offers(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again before you export, so that the files match the data and settings."))
        return
    # Now, because Streamlit hides the reason when a download fails.
    checked = state.memo("checked", (scenario,), lambda: Checked.of(scenario))
    style = state.workspace().csv_style

    def offer(label: str, name: str, make: Callable[[], bytes | str]) -> None:
        large_files.download(t, label, export_name(scenario, name), make, [plan], width="stretch")

    managers, terminals, scripts = (each.container(border=True, height="stretch") for each in st.columns(3))
    with managers:
        st.markdown(f"**{t('To read')}**")
        offer(t("Report (HTML)"), ".html", partial(report.report_html, checked, t))
        offer(t("Excel workbook (XLSX)"), ".xlsx", partial(readable.workbook, checked, t))
        offer(t("Tables (CSV)"), "csv.zip", lambda: zip_bytes(readable.csv_files(checked, t, style)))
        editor.sheet_download(t, scenario, plan, width="stretch")
        st.caption(t("In your language, with names and rounded figures. The report opens without internet."))
    with terminals:
        st.markdown(f"**{t('For the terminals')}**")
        if checked.nights:
            nights = f"{readable.file_stem(t('Arrivals and departures'))}.html"
            offer(t("Arrivals and departures"), nights, partial(branch_pages_html, checked, t))
        sheets = f"{readable.file_stem(t('Loading sheets'))}.html"
        offer(t("Loading sheets"), sheets, partial(report.loading_sheets_html, checked, t))
        if has_sort_tables(scenario):
            sorting = f"{readable.file_stem(t('Sort tables'))}.html"
            offer(t("Sort tables"), sorting, partial(sort_tables_html, checked, t))
        if checked.earlier:
            offer(t("Change sheets"), export.change_sheets_name(t), partial(change_sheets_html, checked, t))
        st.caption(t("To print: about a page for each terminal."))
    with scripts:
        st.markdown(f"**{t('For other programs')}**")
        offer(
            t("Files for scripts (ZIP)"), ".zip", lambda: zip_bytes(export.scenario_files(checked, style, t))
        )
        offer(t("The same tables (XLSX)"), export.WORKBOOK, partial(export.workbook_bytes, scenario))
        if plan.has_stops:
            offer(
                t("Each vehicle's legs (trips.csv)"),
                "trips.csv",
                lambda: csv_bytes(Usage(scenario, plan).trips_table(), style),
            )
        st.caption(t("With codes, full precision and fixed column names. Replanning can start from the ZIP."))
