"""Which way each load travels, and what each vehicle carries."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan, Route, Trip
from hubnet_core.outputs.figures import lines, tables
from hubnet_core.outputs.figures.fill import leg_fills
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from pages.components.load_plan import delivery
from pages.components.shell import state, views, widgets
from pages.components.shell.text import plain

_ROUTE_COLUMNS = ("origin", "destination", "part", "weight_kg", "days", "max_days", "path", "transfers", "km")
"""Days come before the wide path, so that they are seen on a laptop."""
_ROUTE_COLUMNS_WITH_STOPS = ("path", "passes", "weight_kg", "days", "max_days", "transfers", "km", "part")


def routes(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    text = t(
        "{count:load|loads}, weighing {tonnes:,.1f} t a day.",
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


def manifests(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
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
