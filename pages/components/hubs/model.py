"""The hub model's own optimum and proof, which are in its own terms and not in vehicles."""

from collections.abc import Iterator

import pandas as pd
import streamlit as st

from hubnet_core import hubs
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Translator
from hubnet_core.outputs import maps
from hubnet_core.outputs.wording.assumptions import unknown_to_hub_model
from hubnet_core.outputs.wording.display import terminal_labels
from hubnet_core.scenario import Scenario
from hubnet_core.studies.hub_advice.refine import REFINED
from pages.components.shell import charts, guidance, state, views
from pages.components.shell.text import plain, proof


def optimum(t: Translator, scenario: Scenario) -> None:
    advice = scenario.advice
    own = scenario.hub_plan if scenario.hubs_current else None
    plan = own if own and own.method != REFINED else advice.model_plan if advice else None
    if plan is None:
        st.info(t("Press **Choose hubs** to see this."))
        return
    st.caption(plain(" ".join(_caveats(t, scenario))))
    names = scenario.network.names(plan.hubs)
    views.figures(
        [
            (t("Hubs in the model"), t.number(len(plan.hubs)), names),
            (t("Model's cost per day (an estimate)"), t.money(plan.cost)),
            (t("Quality, in the model alone"), proof(t, plan)),
        ]
    )
    left, right = st.columns([5, 3], gap="medium")
    with left:
        network, demand = scenario.network, scenario.hub_demand
        views.show_map(
            "model",
            (network, plan, demand),
            lambda tiles: maps.hub_map(network, plan, t, demand=demand, tiles=tiles),
            400,
        )
    with right:
        _cost_split(t, scenario, plan)
    if st.toggle(t("Show what closing each hub costs in the model"), key="closing"):
        _closing_costs(t, scenario, plan)


def _caveats(t: Translator, scenario: Scenario) -> Iterator[str]:
    yield t(
        "The model prices freight by the kg and km, as if every vehicle were full. "
        "Its optimum is a starting point, and is often not the cheapest in real vehicles."
    )
    yield from map(t, unknown_to_hub_model(scenario))
    if local_kg := scenario.hub_demand.local_kg:
        yield t(
            "It also sends local freight ({tonnes:,.1f} t a day) to a hub and back, though that needs "
            "no vehicle, and so favours hubs where there is much of it.",
            tonnes=local_kg / 1000,
        )


def _cost_split(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    parts = {
        t("Collection"): plan.collection_cost,
        t("Between hubs"): plan.transfer_cost,
        t("Distribution"): plan.distribution_cost,
        guidance.hub_cost_label(t, scenario, plan.hubs): plan.fixed_cost,
    }
    st.markdown(f"**{plain(t('Where the cost arises (R$/day)'))}**")
    charts.show_bars(t, parts, "$,.0f")


def _closing_costs(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    network = scenario.network
    extra = state.memo(
        "closing_costs",
        (scenario.hub_stamp, plan),
        lambda: hubs.closing_costs(network, scenario.hub_demand, scenario.settings.hubs, plan),
    )
    st.caption(
        t(
            "What closing one hub would add to the model's daily cost, after saving its fixed cost. "
            "To see it in real vehicles, close the hub on the What-if page."
        )
    )
    table = pd.DataFrame({"hub": list(extra), "extra_cost": pd.Series(list(extra.values()), dtype=float)})
    table = table.sort_values("extra_cost", ascending=False)
    left, right = st.columns([5, 3], gap="medium")
    with left:
        labels = terminal_labels(network)
        if closable := {labels[hub]: cost for hub, cost in table.dropna().itertuples(index=False)}:
            charts.show_bars(t, closable, "$,.0f")
        if staying := [hub for hub, cost in extra.items() if cost is None]:
            st.info(plain(t("These hubs cannot close: {names}.", names=network.names(staying))))
    with right:
        views.show_table(t, table, "closing_costs", network, {"extra_cost": t("Extra cost (R$/day)")})
