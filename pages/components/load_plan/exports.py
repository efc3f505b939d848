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
from pages.components.shell import large_files, state, widgets
from pages.components.shell.text import export_name, file_name


def offers(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again before you export, so that the files match the data and settings."))
        return
    # Now, because Streamlit hides the reason when a download fails.
    checked = state.memo("checked", (scenario,), lambda: Checked.of(scenario))
    style = state.workspace().csv_style

    def offer(label: str, name: str, make: Callable[[], bytes | str]) -> None:
        large_files.download(t, label, export_name(scenario, name), make, [plan], width="stretch")

    terminals, managers, scripts = (each.container(border=True, height="stretch") for each in st.columns(3))
    with terminals:
        _to_print(t, checked, plan)
    with managers:
        st.markdown(f"**{t('To read')}**")
        offer(t("Report (HTML)"), ".html", partial(report.report_html, checked, t))
        offer(t("Excel workbook (XLSX)"), ".xlsx", partial(readable.workbook, checked, t))
        offer(t("Tables (CSV)"), "csv.zip", lambda: zip_bytes(readable.csv_files(checked, t, style)))
        editor.sheet_download(t, scenario, plan, width="stretch")
        st.caption(t("In your language, with names and rounded figures. The report opens without internet."))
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


def _to_print(t: Translator, checked: Checked, plan: LoadPlan) -> None:
    scenario = checked.scenario
    st.markdown(f"**{t('For the terminals')}**")
    terminal = widgets.terminal_filter(
        t, t("Terminal"), scenario.network, key="sheet_terminal", label_visibility="collapsed"
    )
    sheets: list[tuple[object, str, str, Callable[..., str]]] = [
        (checked.nights, t("Timetable to print"), t("Arrivals and departures"), branch_pages_html),
        (checked.earlier, t("Change sheets"), t("Changes by terminal"), change_sheets_html),
        (has_sort_tables(scenario), t("Sort tables"), t("Sort tables"), sort_tables_html),
        (True, t("Loading sheets"), t("Loading sheets"), report.loading_sheets_html),
    ]
    for place, (_, label, title, write) in enumerate(each for each in sheets if each[0]):
        name = export_name(scenario, file_name(f"{readable.file_stem(title)} {terminal or ''}", ".html"))
        kind = "secondary" if place else "primary"
        large_files.download(
            t, label, name, partial(write, checked, t, terminal), [plan], width="stretch", type=kind
        )
    st.caption(t("About a page for each terminal. Open the file, and press Ctrl-P."))
