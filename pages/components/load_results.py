"""The Load plan page's figures, tables and exports."""

from collections.abc import Callable, Sequence

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import export, report, tables
from hubnet_core.outputs.display import terminal_labels
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.scenario import Scenario
from pages.components import state, views, widgets
from pages.components.text import file_name, plain, proof


def figures(t: Translator, scenario: Scenario, plan: LoadPlan) -> list[Sequence[str]]:
    total, days = scenario.total_cost or 0.0, scenario.settings.days
    parts = t(
        "Load plan {loads}, plus {fixed} of fixed costs for its hubs.",
        loads=t.money(plan.cost, 2),
        fixed=t.money(scenario.fixed_cost or 0.0, 2),
    )
    shown: list[Sequence[str]] = [(t("Cost per day, hubs included"), t.money(total), parts)]
    # An out-of-date plan may be for another number of days.
    if days > 1 and scenario.loads_current:
        shown.append((t("For {days} dispatch days", days=days), t.money(total * days)))
    return [
        *shown,
        (t("Vehicles a day"), t.number(len(plan.trips))),
        (
            t("Fill"),
            f"{t.number(100 * plan.fill)}%",
            t("Weight aboard over weight capacity, across all trips."),
        ),
        (t("Transfers a day"), t.number(plan.transfers)),
        (
            t("Quality"),
            proof(t, plan),
            t("Of the load plan on these hubs, under these rules. It leaves out the hubs' fixed costs."),
        ),
    ]


def vehicles(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    names = {
        "vehicle_counts": t("Per lane"),
        "terminal_counts": t("Per terminal"),
        "fleet_totals": t("In total"),
    }
    name = widgets.remembered(
        st.radio,
        t("Vehicles"),
        "vehicle_counts",
        key="vehicle_table",
        options=list(names),
        format_func=names.get,
        horizontal=True,
        label_visibility="collapsed",
    )
    build = {
        "vehicle_counts": tables.vehicle_counts,
        "terminal_counts": tables.terminal_counts,
        "fleet_totals": tables.fleet_totals,
    }
    views.show_table(t, build[name](plan), name, scenario.network)


def routes(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    text = t(
        "Loads: {count:,}, weighing {tonnes:,.1f} t a day.",
        count=len(plan.routes),
        tonnes=plan.weight_kg / 1000,
    )
    if scenario.loads_current and (local := scenario.demand.local_kg):
        text += " " + t("Another {tonnes:,.1f} t is local freight and needs no vehicle.", tonnes=local / 1000)
    st.caption(plain(text))
    views.show_table(t, tables.routes(plan), "routes", scenario.network)


def manifests(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    labels = terminal_labels(scenario.network)
    trips = dict(zip(tables.vehicle_names(plan), plan.trips, strict=True))

    def describe(name: str) -> str:
        trip = trips[name]
        lane = f"{labels[trip.start]} → {labels[trip.end]}"
        return f"{name} · {trip.vehicle_type} · {lane} · {t.number(trip.weight_kg)} kg"

    vehicle = widgets.remembered(
        st.selectbox,
        t("Vehicle"),
        None,
        key="manifest_vehicle",
        options=list(trips),
        format_func=describe,
        index=None,
        placeholder=t("All vehicles"),
        label_visibility="collapsed",
        width=560,
    )
    table = tables.manifest(plan)
    if vehicle is None:
        views.show_table(t, table, "manifest", scenario.network)
    else:
        views.show_table(t, table[table["vehicle"] == vehicle], f"manifest_{vehicle}", scenario.network)


def loading_sheets(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        terminal = widgets.terminal_filter(
            t, t("Terminal"), scenario.network, key="sheet_terminal", label_visibility="collapsed", width=300
        )
        name = "loading_sheet" if terminal is None else file_name(f"loading_sheet_{terminal}")
        views.download(
            t("Version to print"),
            f"{name}.html",
            lambda: report.loading_sheets_html(scenario, t, terminal),
            disabled=not scenario.loads_current,
        )
        st.caption(t("Which vehicles leave a terminal, for where, and carrying what."))
    table = tables.loading_sheet(plan, terminal)
    if table.empty:
        st.info(t("No vehicle leaves from here."))
    else:
        views.show_table(t, table, name, scenario.network)


def exports(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again before you export, so that the files match the data and settings."))
        return
    style = state.workspace().csv_style
    offers: list[tuple[str, str, str, Callable[[], bytes | str]]] = [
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
    for column, (label, explanation, suffix, make) in zip(st.columns(len(offers)), offers, strict=True):
        with column.container(border=True, height="stretch"):
            views.download(
                label,
                file_name(scenario.name or "hubnet", suffix),
                make,
                key=f"export{suffix}",
                width="stretch",
            )
            st.caption(explanation)
