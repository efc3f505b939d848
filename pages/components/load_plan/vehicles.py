"""How many vehicles the plan needs, loaded and empty."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import Empties, LoadPlan
from hubnet_core.outputs.figures import lines, tables
from hubnet_core.outputs.figures.capacities import Usage
from hubnet_core.outputs.figures.studies_tables import empty_moves
from hubnet_core.outputs.maps.studies import empties_map
from hubnet_core.scenario import Scenario
from hubnet_core.studies.changes import SetReturns
from hubnet_core.studies.empties import empties_of
from hubnet_core.studies.running import stages
from pages.components.load_plan import capacities, departures
from pages.components.shell import jobs, state, views, widgets
from pages.components.shell.text import plain


def counts(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    choices: widgets.Views = {
        "vehicle_counts": (t("Per lane"), partial(_with_fill, "vehicle_counts", tables.vehicle_counts)),
        "terminal_counts": (t("Per terminal"), _per_terminal),
        "fleet_totals": (t("In total"), partial(_with_fill, "fleet_totals", tables.fleet_totals)),
        "empties": (t("Empty vehicles"), _empties),
        "usage": (t("Fleet and docks"), capacities.fleet_and_docks),
    }
    if plan.has_stops:
        choices = {
            **choices,
            "vehicle_counts": (t("Per line"), _per_line),
            "trips": (t("Each vehicle's legs"), _legs),
        }
    if nights := departures.nights_of(scenario, plan):
        choices = {"night": (t("A terminal's night"), partial(departures.terminal_night, nights)), **choices}
    widgets.subsections(t, "vehicles_view", choices, scenario, plan)


def _with_fill(
    name: str, build: Callable[..., pd.DataFrame], t: Translator, scenario: Scenario, plan: LoadPlan
) -> None:
    shown, for_scripts = state.memo(name, (plan,), lambda: (build(plan, binding=True), build(plan)))
    views.show_table(
        t, shown, name, scenario.network, current=scenario.loads_current, for_scripts=for_scripts
    )


def _legs(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    current = scenario.loads_current
    shown = state.memo("trips", (plan,), lambda: tables.trips(plan, binding=True))
    exact = state.memo("trips.csv", (scenario,), Usage(scenario, plan).trips_table) if current else None
    views.show_table(t, shown, "trips", scenario.network, current=current, for_scripts=exact)


def _per_line(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if stops := lines.stops_text(plan):
        st.caption(plain(t(stops)))
    shown, for_scripts = tables.line_counts(plan), tables.vehicle_counts(plan)
    views.show_table(
        t, shown, "vehicle_counts", scenario.network, current=scenario.loads_current, for_scripts=for_scripts
    )


def _per_terminal(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    table = state.memo("terminal_counts", (plan,), lambda: tables.terminal_counts(plan))
    views.show_table(t, table, "terminal_counts", scenario.network, current=scenario.loads_current)


def _empties(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    network, forbidden = scenario.network, scenario.settings.loads.forbidden_lanes
    basis = (network, plan, forbidden)
    empties = state.memo("empties", basis, lambda: empties_of(scenario, plan))
    if empties.stranded:
        st.warning(t("Vehicles with no allowed road back, left out below: {count:,}", count=empties.stranded))
    elif not empties.moves:
        st.info(t("No vehicle runs empty: each comes back loaded, or is hired one way."))
        return
    left, right = st.columns([5, 3], gap="medium")
    with left:
        draw = partial(empties_map, network, plan, empties, t, most_lines=views.MOST_MAP_LINES)
        views.show_map("empties", basis, lambda tiles: draw(tiles=tiles))
    with right:
        _loaded_and_empty(t, scenario, plan, empties)
    views.show_table(t, empty_moves(empties), "empty_moves", network)


def _loaded_and_empty(t: Translator, scenario: Scenario, plan: LoadPlan, empties: Empties) -> None:
    def a_day(cost: float, km: float) -> str:
        return plain(t("{km:,.0f} km, {cost}/day", km=km, cost=t.money(cost)))

    st.metric(t("Loaded trips"), a_day(plan.vehicle_cost, plan.km))
    label = t("Empty moves, in the plan's cost" if plan.empties else "Empty moves, on top of the plan's cost")
    st.metric(plain(label), a_day(empties.cost, empties.km))
    st.metric(
        t("Vehicles that run empty"),
        t("{moved:,} of {count:,}", moved=empties.vehicles, count=len(plan.trips)),
    )
    st.caption(t("The cheapest way to bring each vehicle back to where the same plan starts the next day."))
    if scenario.settings.loads.variation:
        st.caption(t("They cannot be counted in a plan for varying days."))
    elif plan.empties is None:
        jobs.button(
            t("Count them and plan again"),
            key="count_returns",
            on_click=_count_and_plan,
            primary=False,
            help=t("The plan then seeks loads for the way back, which usually lowers the sum of the two."),
        )


def _count_and_plan() -> None:
    state.edit(SetReturns("counted").apply)
    jobs.solve(Message("Planning the loads"), stages.plan_loads)
