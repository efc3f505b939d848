"""Today's lines and routing, the promises and the dates that were read, folded away below the overview."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.network import Network
from hubnet_core.outputs.files import xlsx_bytes
from hubnet_core.outputs.network_files import lines_table, routing_form, service_form
from hubnet_core.scenario import Scenario
from hubnet_core.updates import without_table
from pages.components.shell import state, views, widgets
from pages.components.shell.text import month_label, plain


def panel(t: Translator, scenario: Scenario) -> None:
    network = scenario.network
    with st.expander(_title(t, network)):
        st.caption(
            t(
                "Plans start from today's {count:line|lines}, and are compared with that timetable.",
                count=len(network.lines),
            )
            if network.lines
            else t(
                "To see what today's lines cost, and what a plan saves on them, upload your sheet of lines."
            )
        )
        with st.container(horizontal=True):
            _download(t("Lines to fill in"), "lines", lambda each: lines_table(each.lines), network)
            if network.lines:
                _remove(t("Remove the lines"), "lines")
        st.caption(_promises(t, network))
        with st.container(horizontal=True):
            _download(t("Promises to fill in"), "service", service_form, network)
            if network.promises:
                _remove(t("Remove the promises"), "promises")
        st.caption(
            t(
                "Plans are compared with today's routing, which has {count:row|rows}.",
                count=len(network.routing),
            )
            if network.routing
            else t("To compare plans with what runs today, fill in where each terminal sends its freight.")
        )
        with st.container(horizontal=True):
            _download(t("Routing to fill in"), "routing", routing_form, network)
            if network.routing:
                _remove(t("Remove the routing"), "routing")
        st.caption(plain(_dates(t, network)))


def _title(t: Translator, network: Network) -> str:
    parts = [
        t("Promises: {count:,}", count=len(network.promises)) if network.promises else t("No promises"),
        t("With today's routing") if network.routing else t("Without today's routing"),
    ]
    if network.lines:
        parts = [t("Today's lines: {count:,}", count=len(network.lines)), *parts[: 1 + bool(network.routing)]]
    if dates := sum(len(shipments.dates) for shipments in network.dated.values()):
        parts.append(t("Real days: {count:,}", count=dates))
    return " · ".join(parts)


def _promises(t: Translator, network: Network) -> str:
    days = [row.days for row in network.promises]
    sentences = [
        t("Promises run from D+{least} to D+{most}.", least=min(days), most=max(days))
        if days
        else t("To keep your delivery promises, fill in each pair's days and upload the table on this page.")
    ]
    if network.lane_days:
        sentences.append(
            t("The distances give the days of {count:pair|pairs}.", count=len(network.lane_days))
        )
    return " ".join(sentences)


def _dates(t: Translator, network: Network) -> str:
    if not network.dated:
        return t("To try a plan on your real days, upload shipments that all have a date with its year.")
    months = ", ".join(month_label(t, month) for month in network.dated)
    return t("Plans can be tried on the real days of {months}.", months=months)


def _download(label: str, name: str, form: Callable[[Network], pd.DataFrame], network: Network) -> None:
    views.download(label, f"{name}.xlsx", lambda: xlsx_bytes({name: form(network)}))


def _remove(label: str, table: Literal["promises", "routing", "lines"]) -> None:
    remove = widgets.guarded(lambda: state.edit(partial(without_table, table=table)))
    st.button(label, key=f"remove_{table}", on_click=remove, type="tertiary")
