"""Fetching road distances, where the server's owner has named an OSRM server."""

import os
from dataclasses import replace

import streamlit as st

from hubnet_core.inputs.osrm import Server
from hubnet_core.inputs.roads import RoadDistances, fetch_distances, with_road_distances
from hubnet_core.language import Message, Translator
from hubnet_core.network import KmSource
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget, Search
from pages.components.shell import jobs
from pages.components.shell.text import plain

_STUDY = "road_distances"


def offer(t: Translator, scenario: Scenario) -> None:
    """The address is never the planner's to type: the server would then call whatever a visitor names."""
    address, network = os.environ.get("HUBNET_OSRM", "").strip(), scenario.network
    if not address or (network.km_source == KmSource.LISTED).all():
        return

    def fetch(asked: Scenario, search: Search) -> RoadDistances:
        return fetch_distances(asked.network, Server(address), search)

    title, untimed = Message("Fetching road distances"), Budget(iterations=1)
    jobs.button(
        t("Fetch road distances"),
        key="fetch_roads",
        on_click=lambda: jobs.study(_STUDY, title, fetch, untimed, _with_roads),
        primary=False,
        icon=":material/route:",
        help=t("Sends the terminals' coordinates to your routing server. Distances that you listed stay."),
    )
    fetched = jobs.outcome(_STUDY)
    if fetched and fetched.value.terminals == network.terminals:
        for gap in fetched.value.gaps():
            st.warning(plain(t(gap)), icon=":material/warning:")


def _with_roads(scenario: Scenario, roads: RoadDistances) -> Scenario:
    return replace(scenario, network=with_road_distances(scenario.network, roads))
