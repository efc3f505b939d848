"""The contracted prices, folded away below the fleet."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from hubnet_core.inputs.tables.rates import doubts_about_rates
from hubnet_core.language import Translator
from hubnet_core.outputs.files import xlsx_bytes
from hubnet_core.outputs.network_files import pairs_with_freight, rates_form
from hubnet_core.scenario import Scenario
from pages.components.shell import state, views, widgets
from pages.components.shell.text import plain


def panel(t: Translator, scenario: Scenario) -> None:
    network = scenario.network
    for doubt in state.memo("data.rates", (network,), lambda: doubts_about_rates(network)):
        st.warning(plain(t(doubt)), icon=":material/warning:")
    with st.expander(t("Contracted prices: {count:,}", count=len(network.rates))):
        st.caption(
            t(
                "A price that you have agreed for a lane and a vehicle type replaces the fleet's, in that "
                "direction. Fill in the table, tolls included, and upload it above."
            )
        )
        with st.container(horizontal=True):
            views.download(t("Table to fill in"), "rates.xlsx", lambda: _form(scenario))
            if network.rates:
                remove = widgets.guarded(lambda: state.edit(_without_rates))
                st.button(t("Remove them all"), key="remove_rates", on_click=remove, type="tertiary")
        if network.rates:
            table = pd.DataFrame(network.rates, columns=["from", "to", "vehicle_type", "price"])
            views.show_table(t, table, "rates", network, {"price": t("Price (R$/trip)")}, 280, current=False)


def _without_rates(scenario: Scenario) -> Scenario:
    return replace(scenario, network=replace(scenario.network, rates=()))


def _form(scenario: Scenario) -> bytes:
    """With the lanes that the plan drives without stops, or else the pairs that have freight."""
    network, plan = scenario.network, scenario.load_plan
    direct = {trip.lane for trip in plan.trips if not trip.stops} if plan else None
    return xlsx_bytes({"rates": rates_form(network, direct or pairs_with_freight(network))})
