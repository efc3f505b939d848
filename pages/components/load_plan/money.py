"""The cost to serve: the lanes and clients that lose most."""

from functools import partial

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import maps
from hubnet_core.outputs.figures import money
from hubnet_core.outputs.maps.money import margin_map
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.today import todays_lines
from hubnet_core.studies.money.serving import cost_to_serve
from pages.components.shell import state, views, widgets
from pages.components.shell.text import plain

_HEIGHT = 390
_ON_SCREEN = ("origin", "destination", "client", "margin", "cost", "cost_per_kg")


def of_the_plan(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan again to see what each lane and client costs."))
        return
    show(t, scenario, plan, offers_today=bool(scenario.network.lines))


def show(t: Translator, scenario: Scenario, plan: LoadPlan, offers_today: bool = False) -> None:
    network, head = scenario.network, st.container(gap="xxsmall")
    left, right = st.columns([8, 5], gap="medium")
    choices = left.container(horizontal=True, vertical_alignment="center")
    by_what = choices.container(width="content")
    with choices:
        if offers_today and widgets.remembered(st.toggle, t("On today's lines"), False, key="money_today"):
            plan = todays_lines(scenario).plan
    costs = state.memo("money", (scenario, plan), partial(cost_to_serve, scenario, plan))
    with head:
        if sentence := money.sentence(costs, Names(network)):
            st.markdown(f"**{plain(t(sentence))}**")
        for caution in money.cautions(costs):
            st.warning(plain(t(caution)))
        if costs.revenue is None:
            st.caption(t("To see margins, upload shipments with each one's client and the freight billed."))
    titles = {
        "pair": t("Lanes"),
        "client": t("Clients"),
        "origin": t("Origins"),
        "destination": t("Destinations"),
    }
    with by_what:
        grouping = widgets.remembered(
            st.radio,
            t("Cost to serve"),
            "pair",
            key="money_by",
            options=[each for each in titles if each != "client" or costs.has_clients],
            format_func=titles.get,
            horizontal=True,
            label_visibility="collapsed",
        )
    with left:
        table = money.worst_first(costs, grouping, t)
        name = next(name for name, each in money.TABLES.items() if each == grouping)
        shown = [column for column in _ON_SCREEN if column in table]
        if grouping == "pair" and costs.has_margins:  # Two names leave room for only two figures.
            shown.remove("cost")
        views.show_table(
            t, table, name, network, height=_HEIGHT, for_scripts=costs.by(grouping), on_screen=shown
        )
    with right:
        draw = partial(margin_map, network, plan.hubs, costs, t, layers=maps.made_up_layers(scenario, t))
        views.show_map("money", (scenario, plan), lambda tiles: draw(tiles=tiles))
    with st.popover(t("How the cost is shared"), type="tertiary", icon=":material/help:"):
        st.markdown("\n".join(f"- {plain(t(rule))}" for rule in (money.LINE_HAUL_ONLY, *money.RULES)))
