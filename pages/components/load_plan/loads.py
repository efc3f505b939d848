"""Which way each load travels, and what each vehicle and each dock gets."""

import streamlit as st

from hubnet_core import loading
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import report, tables
from hubnet_core.outputs.display import terminal_labels
from hubnet_core.outputs.sort_tables import sort_tables_html
from hubnet_core.scenario import Scenario
from pages.components.load_plan import delivery
from pages.components.shell import views, widgets
from pages.components.shell.text import file_name, plain

_ROUTE_COLUMNS = ("origin", "destination", "part", "weight_kg", "days", "max_days", "path", "transfers", "km")
"""Days come before the wide path, so that they are seen on a laptop."""


def paths_and_loading(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    choices = {
        "routes": (t("Each load's path"), _routes),
        "exceptions": (t("Late loads and detours"), delivery.late_and_detours),
        "manifests": (t("Each vehicle's loads"), _manifests),
        "sheets": (t("Loading sheets"), _loading_sheets),
        "sorting": (t("Sort tables"), _sort_tables),
    }
    widgets.subsections(t, "loads_view", choices, scenario, plan)


def _routes(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    text = t(
        "Loads: {count:,}, weighing {tonnes:,.1f} t a day.",
        count=len(plan.routes),
        tonnes=plan.weight_kg / 1000,
    )
    text += f" {t('Transfers a day')}: {t.number(plan.transfers)}."
    if scenario.loads_current and (local := scenario.demand.local_kg):
        text += " " + t("Another {tonnes:,.1f} t is local freight and needs no vehicle.", tonnes=local / 1000)
    st.caption(plain(text))
    table = tables.routes(plan, delivery.service(scenario, plan))
    views.show_table(
        t, table, "routes", scenario.network, current=scenario.loads_current, on_screen=_ROUTE_COLUMNS
    )


def _manifests(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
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
        views.show_table(t, table, "manifest", scenario.network, current=scenario.loads_current)
    else:
        views.show_table(
            t,
            table[table["vehicle"] == vehicle],
            f"manifest_{vehicle}",
            scenario.network,
            current=scenario.loads_current,
        )


def _loading_sheets(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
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
    table = tables.loading_sheet(plan, terminal, binding=True)
    if table.empty:
        st.info(t("No vehicle leaves from here."))
    else:
        plain_table = tables.loading_sheet(plan, terminal)
        views.show_table(
            t, table, name, scenario.network, current=scenario.loads_current, for_scripts=plain_table
        )


def _sort_tables(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.settings.loads.one_next_stop:
        st.info(t("A sort table needs one next stop. Turn that on under How we operate, and plan again."))
        return
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        terminal = widgets.terminal_filter(
            t, t("Terminal"), scenario.network, key="sheet_terminal", label_visibility="collapsed", width=300
        )
        name = "routing" if terminal is None else file_name(f"routing_{terminal}")
        printed = "sort_tables" if terminal is None else file_name(f"sort_table_{terminal}")
        views.download(
            t("Version to print"), f"{printed}.html", lambda: sort_tables_html(scenario, t, terminal)
        )
        st.caption(t("Freight for these destinations goes on the vehicle to that next stop."))
    rows = [
        row for row in loading.routing_of(plan, scenario.settings.loads) if terminal in (None, row.terminal)
    ]
    if rows:
        views.show_table(t, tables.routing(rows), name, scenario.network)
    else:
        st.info(t("There is nothing to sort here."))
