"""What was understood of the current scenario's data."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from hubnet_core.inputs.km.distances import pairs_by_source
from hubnet_core.inputs.schema import TONNE
from hubnet_core.language import Message, Translator
from hubnet_core.language.months import month_name
from hubnet_core.network import KmSource, Network
from hubnet_core.outputs import maps
from hubnet_core.outputs.network_files import network_workbook
from hubnet_core.outputs.wording.assumptions import estimate_errors
from hubnet_core.outputs.wording.display import styled
from hubnet_core.scenario import Scenario
from hubnet_core.updates import without_month
from pages.components.data import days, operation, roads, towns, upload
from pages.components.shell import guidance, next_month, state, views, widgets
from pages.components.shell.text import file_name, month_label, plain


def headline(t: Translator, scenario: Scenario) -> None:
    network = scenario.network
    day = scenario.demand_of(scenario.settings.month or next(iter(network.months)))
    travelling = (day.origin != day.destination) & (day.weight_kg > 0)
    pairs = _pairs_by_source(network)
    estimated = sum(pairs.values()) - pairs[KmSource.LISTED] - pairs[KmSource.UNKNOWN]
    views.figures(
        [
            (t("Terminals"), t.number(len(network.terminals))),
            (t("Today's hubs"), t.number(len(network.todays_hubs))),
            (t("Months"), t.number(len(network.months))),
            (t("Loads a day"), t.number(travelling.sum())),
            (t("Freight a day"), f"{t.number(day.weight_kg.sum() / TONNE, 1)} t"),
            (
                t("Local freight"),
                f"{t.number(day.local_kg / TONNE, 1)} t",
                t("It starts and ends at one terminal, and needs no vehicle."),
            ),
            (t("Estimated distances"), t("{part:,} of {whole:,}", part=estimated, whole=sum(pairs.values()))),
        ]
    )


def overview(t: Translator, scenario: Scenario) -> None:
    network = scenario.network
    drawing, side = st.columns([3, 2], gap="medium")
    with drawing:
        views.show_map(
            "terminals", (network,), lambda tiles: maps.terminals_map(network, t, tiles=tiles), 400
        )
    with side:
        days.ask(t, scenario)
        st.caption(plain(_distance_notes(t, network)))
        roads.offer(t, scenario)
        if not scenario.replan_from:
            guidance.next_step(*guidance.pending_step(t, scenario))
        elif not (files := upload.current()) or not files.before or files.is_pending:
            next_month.offer(t, scenario)  # else it stands beside what the upload changed
        towns.assumption(t, scenario)
    operation.panel(t, scenario)


def _pairs_by_source(network: Network) -> dict[KmSource, int]:
    return state.memo("data.pairs", (network,), lambda: pairs_by_source(network))


def _distance_notes(t: Translator, network: Network) -> str:
    pairs = _pairs_by_source(network)
    notes = {
        KmSource.LISTED: t("{count:,} as listed", count=pairs[KmSource.LISTED]),
        KmSource.REVERSED: t("{count:,} from the opposite direction", count=pairs[KmSource.REVERSED]),
        KmSource.STRAIGHT_LINE: t(
            "{count:,} estimated from coordinates", count=pairs[KmSource.STRAIGHT_LINE]
        ),
        KmSource.SHORTEST_PATH: t(
            "{count:,} estimated through other terminals", count=pairs[KmSource.SHORTEST_PATH]
        ),
        KmSource.UNKNOWN: t("{count:,} unknown", count=pairs[KmSource.UNKNOWN]),
    }
    used = [source for source in notes if pairs[source]]
    counts = t("Distances: {counts}.", counts="; ".join(notes[source] for source in used) or "0")
    return " ".join([counts, *map(t, estimate_errors(used))])


def demand(t: Translator, scenario: Scenario) -> None:
    rows = [
        {
            t("Month"): month_label(t, month) or "—",
            t("Pairs with freight"): int(np.count_nonzero(given.weight_kg)),
            t("In the file (t)"): round(given.weight_kg.sum() / TONNE, 1),
            t("Dispatch days"): scenario.days_of(month),
            t("Per dispatch day (t)"): round(given.weight_kg.sum() / TONNE / scenario.days_of(month), 1),
            t("Heaviest load a day (t)"): round(
                given.weight_kg.max(initial=0) / TONNE / scenario.days_of(month), 1
            ),
        }
        for month, given in scenario.network.months.items()
    ]
    st.dataframe(styled(pd.DataFrame(rows), t), hide_index=True)
    with st.container(horizontal=True):
        _download(t, scenario)
        if len(rows) > 1:
            _delete_month(t, list(scenario.network.months))


def _delete_month(t: Translator, months: list[str]) -> None:
    def delete() -> None:
        if (month := st.session_state["month_to_delete"]) in months:
            state.edit(lambda scenario: without_month(scenario, month))
            upload.discard()
            state.notify(Message("{month} was deleted.", month=month_name(month)))

    # A new key closes the popover.
    popover = st.popover(t("Delete a month"), icon=":material/delete:", key=f"deleting.{len(months)}")
    with popover, st.form("delete_month", border=False, width=320):
        labels = partial(month_label, t)
        st.selectbox(t("Month"), months, None, labels, key="month_to_delete", placeholder=t("Choose…"))
        st.caption(t("Its demand and its load plan go for good. The other months keep theirs."))
        st.form_submit_button(t("Delete it"), key="delete_month_now", on_click=widgets.guarded(delete))


def terminals(t: Translator, scenario: Scenario) -> None:
    def number(value: float | None, decimals: int) -> str:
        return "" if value is None else t.number(value, decimals)

    rows = [
        {
            t("Code"): terminal.id,
            t("Name"): terminal.name,
            t("State"): terminal.state,
            t("Latitude"): number(terminal.lat, 4),
            t("Longitude"): number(terminal.lon, 4),
            t("Hub today"): terminal.hub,
            t("Fixed cost (R$ a day)"): number(terminal.fixed_cost, 2),
        }
        for terminal in scenario.network.terminals
    ]
    limits = {
        t("Transfer capacity (kg)"): [number(each.max_transfer_kg, 0) for each in scenario.network.terminals],
        t("Largest vehicle"): [each.largest_vehicle or "" for each in scenario.network.terminals],
    }
    filled = {heading: texts for heading, texts in limits.items() if any(texts)}
    st.dataframe(pd.DataFrame(rows).assign(**filled), hide_index=True, height=360)
    _download(t, scenario)


def _download(t: Translator, scenario: Scenario) -> None:
    label = t("Download this data as a workbook")
    views.download(
        label, file_name(scenario.name, ".xlsx"), lambda: network_workbook(scenario.network), "data"
    )
