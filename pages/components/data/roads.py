"""Fetching road distances, where the server's owner has named an OSRM server."""

import os
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from hubnet_core.inputs.km.osrm import Server
from hubnet_core.inputs.km.roads import (
    HOURS_ARE_ESTIMATES,
    RoadDistances,
    fetch_distances,
    with_road_distances,
)
from hubnet_core.language import Message, Translator
from hubnet_core.network import KmSource
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget, Search
from pages.components.shell import jobs, widgets
from pages.components.shell.text import plain

_STUDY = "road_distances"


def offer(t: Translator, scenario: Scenario) -> None:
    """The address is never the planner's to type: the server would then call whatever a visitor names."""
    address, network = os.environ.get("HUBNET_OSRM", "").strip(), scenario.network
    if not address:
        return

    def fetch(asked: Scenario, search: Search) -> RoadDistances:
        return fetch_distances(asked.network, Server(address), search)

    def start() -> None:
        then = partial(_with_roads, keep_listed=not widgets.choice("replace_listed", False))
        jobs.study(_STUDY, Message("Fetching road distances"), fetch, Budget(iterations=1), then)

    with st.container(horizontal=True, vertical_alignment="center"):
        jobs.button(
            t("Fetch road distances"),
            key="fetch_roads",
            on_click=start,
            primary=False,
            icon=":material/route:",
            help=t("Sends the terminals' coordinates to your routing server."),
        )
        if np.count_nonzero(network.km_source == KmSource.LISTED) > len(network.ids):
            widgets.remembered(st.checkbox, t("Replace the listed ones too"), False, key="replace_listed")
    if scenario.settings.loads.lanes == "listed":
        st.caption(t("Your rules allow only the listed pairs as lanes. Each fetched pair becomes one."))
    fetched = jobs.outcome(_STUDY)
    if fetched and fetched.value.terminals == network.terminals:
        for gap in fetched.value.gaps():
            st.warning(plain(t(gap)), icon=":material/warning:")
        if network.hours is not None:
            st.caption(plain(t(HOURS_ARE_ESTIMATES)))


def _with_roads(scenario: Scenario, roads: RoadDistances, keep_listed: bool) -> Scenario:
    return replace(scenario, network=with_road_distances(scenario.network, roads, keep_listed))
