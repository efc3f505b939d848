"""How many vehicles the plan needs, loaded and empty."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import Empties, LoadPlan
from hubnet_core.outputs.figures import lines, tables
from hubnet_core.outputs.figures.studies_tables import empty_moves
from hubnet_core.outputs.for_people.readable_tables import vehicles_frame
from hubnet_core.outputs.maps.studies import empties_map
from hubnet_core.scenario import Scenario
from hubnet_core.studies.changes import SetReturns
from hubnet_core.studies.empties import empties_of
from hubnet_core.studies.running import stages
from pages.components.shell import jobs, state, views
from pages.components.shell.text import plain


def counts(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    """By lane, or by line where trips stop. The totals are folded away."""

    def show(
        name: str, for_people: Callable[[], pd.DataFrame], for_scripts: Callable[[], pd.DataFrame]
    ) -> None:
        shown, exact = state.memo(name, (plan,), lambda: (for_people(), for_scripts()))
        views.show_table(t, shown, name, scenario.network, current=scenario.loads_current, for_scripts=exact)

    if stops := lines.stops_text(plan):
        st.caption(plain(t(stops)))
    show("vehicle_counts", lambda: vehicles_frame(plan)[1], partial(tables.vehicle_counts, plan))
    with st.expander(t("Totals by vehicle type and by terminal")):
        by_type, by_terminal = partial(tables.fleet_totals, plan), partial(tables.terminal_counts, plan)
        show("fleet_totals", partial(by_type, binding=True), by_type)
        show("terminal_counts", by_terminal, by_terminal)


def empty_vehicles(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    network, forbidden = scenario.network, scenario.settings.loads.forbidden_lanes
    basis = (network, plan, forbidden)
    empties = state.memo("empties", basis, lambda: empties_of(scenario, plan))
    if empties.stranded:
        st.warning(
            t("Left out below: {count:vehicle|vehicles} with no allowed road back", count=empties.stranded)
        )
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
