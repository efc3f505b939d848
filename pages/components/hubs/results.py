"""The hubs in use: their spokes on the map, their terminals and their tonnes."""

from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core import hubs
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Translator
from hubnet_core.outputs import maps
from hubnet_core.outputs.figures import tables
from hubnet_core.scenario import Scenario
from pages.components.shell import guidance, hub_sets, views
from pages.components.shell.text import plain


def map_and_costs(t: Translator, scenario: Scenario) -> None:
    network, plan, comparison = scenario.network, _spokes(scenario), scenario.advice
    left, right = st.columns([5, 3], gap="medium")
    with left:
        if plan:
            # Today's demand would put wrong tonnes on an out-of-date plan.
            demand = scenario.hub_demand if scenario.hubs_current else None
            draw = partial(maps.hub_map, network, plan, t, demand=demand)
            views.show_map("hubs", (network, plan, demand), lambda tiles: draw(tiles=tiles))
        else:
            hub_ids = scenario.load_hubs if scenario.has_hubs else ()
            layer = maps.terminal_layer(network, hub_ids, t)
            views.show_map(
                "hubs", (network, hub_ids), lambda tiles: maps.draw(network, [layer], t, tiles=tiles)
            )
    with right, st.container(gap="xsmall"):
        if comparison:
            for option in comparison.distinct:
                hub_sets.card(t, scenario, comparison, option)
        guidance.next_step(*guidance.pending_step(t, scenario))


def terminals_and_tonnes(t: Translator, scenario: Scenario) -> None:
    network, plan = scenario.network, _spokes(scenario)
    if plan is None or not scenario.hubs_current:
        st.info(t("Press **Choose hubs** to see this."))
        return
    left, right = st.columns([1, 2], gap="medium")
    with left:
        views.show_table(t, tables.allocation(plan), "allocation", network)
    with right:
        table = tables.hub_tonnes(network, scenario.hub_demand, plan).sort_values(
            "collected_t", ascending=False
        )
        views.show_table(t, table, "hub_tonnes", network)
        if network.dock_limits:
            _against_limits(t, scenario, plan)


def _against_limits(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    network = scenario.network
    sent = hubs.spoke_kg(network, scenario.hub_demand, plan)
    kg = pd.Series(list(sent.values()))
    limits = pd.Series([network.terminal(hub).max_transfer_kg for hub in sent], dtype=float)
    columns = {"hub": list(sent), "from_spokes_t": kg / 1000, "limit_t": limits / 1000}
    table = pd.DataFrame(columns | {"free_t": (limits - kg).clip(lower=0) / 1000}).round(6)
    headings = {
        "from_spokes_t": t("From its terminals (t/day)"),
        "limit_t": t("Transfer capacity (t/day)"),
        "free_t": t("To spare (t/day)"),
    }
    st.markdown(f"**{plain(t('Against the transfer capacities'))}**")
    views.show_table(t, table.sort_values("free_t"), "hub_limits", network, headings)
    st.caption(
        t("A capacity bounds what the other terminals tied to a hub send. Its own freight does not count.")
    )


def _spokes(scenario: Scenario) -> HubPlan | None:
    """The hub plan, unless current advice is about other hubs or other data than it."""
    plan = scenario.hub_plan
    if plan and scenario.advice and (plan.hubs != scenario.load_hubs or not scenario.hubs_current):
        return None
    return plan
