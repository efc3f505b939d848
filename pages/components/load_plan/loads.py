"""Which way each load travels, and what each vehicle and each dock gets."""

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core import loading
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan, Route, Trip
from hubnet_core.outputs.figures import lines, tables
from hubnet_core.outputs.figures.fill import leg_fills
from hubnet_core.outputs.for_people import report
from hubnet_core.outputs.for_people.sort_tables import sort_tables_html
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from pages.components.load_plan import delivery, promises
from pages.components.shell import state, views, widgets
from pages.components.shell.text import file_name, plain

_ROUTE_COLUMNS = ("origin", "destination", "part", "weight_kg", "days", "max_days", "path", "transfers", "km")
"""Days come before the wide path, so that they are seen on a laptop."""
_ROUTE_COLUMNS_WITH_STOPS = ("path", "passes", "weight_kg", "days", "max_days", "transfers", "km", "part")
_SHEET_LEADS = ["vehicle", "line", "from", "departs", "to", "destination", "weight_kg"]
"""With stops, the columns that a laptop must show."""


def paths_and_loading(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    choices = {
        "routes": (t("Each load's path"), _routes),
        "exceptions": (t("Late loads and detours"), delivery.late_and_detours),
        "promises": (t("What promises cost"), promises.dearest),
        "manifests": (t("Each vehicle's loads"), _manifests),
        "sheets": (t("Loading sheets"), _loading_sheets),
        "sorting": (t("Sort tables"), _sort_tables),
    }
    if not promises.are_made(scenario):
        del choices["promises"]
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
    if plan.has_stops:
        text += " " + t("A path names where a load changes vehicle, not the stops at which it stays aboard.")
    st.caption(plain(text))
    service = delivery.service(scenario, plan)
    table = state.memo("routes", (plan, service), lambda: tables.routes(plan, service))
    columns = _ROUTE_COLUMNS_WITH_STOPS if plan.has_stops else _ROUTE_COLUMNS
    views.show_table(t, table, "routes", scenario.network, current=scenario.loads_current, on_screen=columns)


def _manifests(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    names = Names(scenario.network)
    trips = dict(zip(tables.vehicle_names(plan), plan.trips, strict=True))

    def describe(name: str) -> str:
        trip = trips[name]
        kg, _ = lines.carried(plan, trip)
        return f"{name} · {trip.vehicle_type} · {names.path(trip.calls)} · {t.number(kg)} kg"

    labels = state.memo(
        "vehicles", (plan, scenario.network), lambda: {name: describe(name) for name in trips}
    )
    vehicle = widgets.remembered(
        st.selectbox,
        t("Vehicle"),
        None,
        key="manifest_vehicle",
        options=list(trips),
        format_func=labels.__getitem__,
        index=None,
        placeholder=t("All vehicles"),
        label_visibility="collapsed",
        width=560,
    )
    name = "manifest"
    table, plain_table = state.memo(
        name, (plan,), lambda: (tables.manifest(plan, binding=True), tables.manifest(plan))
    )
    if vehicle is not None:
        name, table = f"manifest_{vehicle}", plain_table[plain_table["vehicle"] == vehicle]
        plain_table = table
        if trips[vehicle].stops:
            _calls(t, names, plan, trips[vehicle])
    views.show_table(
        t, table, name, scenario.network, current=scenario.loads_current, for_scripts=plain_table
    )


def _calls(t: Translator, names: Names, plan: LoadPlan, trip: Trip) -> None:
    def kg(loads: Sequence[Route]) -> str:
        return t.number(lines.weight_of(loads)) if loads else "–"

    fills = [f"{t.number(100 * fill)}%" for fill in leg_fills(plan, [trip])]
    rows = [
        (names(call.terminal), kg(call.unloaded), kg(call.loaded), fill)
        for call, fill in zip(lines.calls_of(plan, trip), [*fills, "–"], strict=True)
    ]
    columns = [t("Terminal"), t("Unloads (kg)"), t("Collects (kg)"), t("Fill on leaving")]
    with st.container(width=560):
        views.sentences_table(pd.DataFrame(rows, columns=columns))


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
    sheet = partial(tables.loading_sheet, plan, terminal)
    table, plain_table = state.memo("loading_sheet", (plan, terminal), lambda: (sheet(binding=True), sheet()))
    if table.empty:
        st.info(t("Nothing is loaded here."))
    else:
        if plan.has_stops:
            st.caption(t("Each vehicle's loads are in loading order: the last drop goes in first."))
            leads = [name for name in _SHEET_LEADS if name in table]
            table = table[[*leads, *table.columns.drop(leads)]]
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
    if plan.has_stops:
        st.caption(t("That vehicle may call elsewhere first, with the freight staying aboard."))
    rows = [
        row for row in loading.routing_of(plan, scenario.settings.loads) if terminal in (None, row.terminal)
    ]
    if rows:
        views.show_table(t, tables.routing(rows), name, scenario.network)
    else:
        st.info(t("There is nothing to sort here."))
