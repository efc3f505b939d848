"""How many vehicles the plan needs, loaded and empty."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import tables
from hubnet_core.outputs.studies_maps import empties_map
from hubnet_core.outputs.studies_tables import empty_moves
from hubnet_core.scenario import Scenario
from hubnet_core.studies.empties import plan_empties
from pages.components.shell import state, views, widgets
from pages.components.shell.text import plain


def counts(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    choices: widgets.Views = {
        "vehicle_counts": (t("Per lane"), partial(_with_fill, "vehicle_counts", tables.vehicle_counts)),
        "terminal_counts": (t("Per terminal"), _per_terminal),
        "fleet_totals": (t("In total"), partial(_with_fill, "fleet_totals", tables.fleet_totals)),
        "empties": (t("Empty vehicles"), _empties),
    }
    widgets.subsections(t, "vehicles_view", choices, scenario, plan)


def _with_fill(
    name: str, build: Callable[..., pd.DataFrame], t: Translator, scenario: Scenario, plan: LoadPlan
) -> None:
    shown, current = build(plan, binding=True), scenario.loads_current
    views.show_table(t, shown, name, scenario.network, current=current, for_scripts=build(plan))


def _per_terminal(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    table = tables.terminal_counts(plan)
    views.show_table(t, table, "terminal_counts", scenario.network, current=scenario.loads_current)


def _empties(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    network, forbidden = scenario.network, scenario.settings.loads.forbidden_lanes
    basis = (network, plan, forbidden)
    empties = state.memo("empties", basis, lambda: plan_empties(network, plan, forbidden))
    if empties.stranded:
        st.warning(t("Vehicles with no allowed road back, left out below: {count:,}", count=empties.stranded))
    elif not empties.moves:
        st.info(t("Each terminal gets back the vehicles that it sends, so none runs empty."))
        return
    left, right = st.columns([5, 3], gap="medium")
    with left:
        views.show_map("empties", basis, lambda tiles: empties_map(network, plan, empties, t, tiles=tiles))
    with right:
        st.metric(
            plain(t("Empty moves, on top of the plan's cost")),
            plain(t("{cost} a day", cost=t.money(empties.cost))),
        )
        st.metric(
            t("Vehicles that run empty"),
            t("{moved:,} of {count:,}", moved=empties.vehicles, count=len(plan.trips)),
        )
        st.metric(t("Empty distance"), t("{km:,.0f} km a day", km=empties.km))
        st.caption(
            t(
                "The cheapest way to bring each vehicle back to where the same plan starts the next day, "
                "at its loaded cost per km. If you hire vehicles one way, this cost is not yours."
            )
        )
    views.show_table(t, empty_moves(empties), "empty_moves", network)
