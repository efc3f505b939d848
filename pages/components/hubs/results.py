"""The sections of the Hubs page that show the model's answer."""

from collections.abc import Sequence

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core import freshness, hubs
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message, Translator
from hubnet_core.outputs import maps, tables
from hubnet_core.outputs.display import terminal_labels
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.studies.refine import REFINED
from pages.components.hubs import in_vehicles
from pages.components.shell import charts, guidance, jobs, state, views
from pages.components.shell.text import plain, proof, terminal_names


def figures(t: Translator, scenario: Scenario, plan: HubPlan) -> list[Sequence[str]]:
    today = len(scenario.network.todays_hubs)
    count = t("{count} (today {today})", count=len(plan.hubs), today=today) if today else str(len(plan.hubs))
    estimate = t(
        "The model prices freight by the kg and km. What you pay in vehicles comes from the load plan."
    )
    shown: list[Sequence[str]] = [
        (t("Hubs"), count, terminal_names(scenario.network, plan.hubs)),
        (t("Model's cost per day (an estimate)"), t.money(plan.cost), estimate),
    ]
    if scenario.days > 1 and scenario.hubs_current:
        days = scenario.days
        shown.append((t("For {days} dispatch days", days=days), t.money(plan.cost * days), estimate))
    if plan.method == REFINED:
        return [*shown, (t("Quality"), t("Chosen by their cost in real vehicles"))]
    return [*shown, (t("Quality in the model"), proof(t, plan))]


def map_and_costs(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    network = scenario.network
    left, right = st.columns([5, 3], gap="medium")
    with left:
        # Today's demand would put wrong tonnes on an out-of-date plan.
        demand = scenario.hub_demand if scenario.hubs_current else None
        views.show_map(
            "hubs",
            (network, plan, demand),
            lambda tiles: maps.hub_map(network, plan, t, demand=demand, tiles=tiles),
        )
    with right:
        _cost_split(t, scenario, plan)
        in_vehicles.invitation(t, scenario, plan)
        guidance.next_step(
            t, "loads", t("See the load plan") if scenario.loads_current else t("Next: plan the loads")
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


def tonnes(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    if not scenario.hubs_current:
        _need_current_hubs(t)
        return
    network = scenario.network
    table = tables.hub_tonnes(network, scenario.hub_demand, plan).sort_values("collected_t", ascending=False)
    views.show_table(t, table, "hub_tonnes", network)


def allocation(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    views.show_table(
        t, tables.allocation(plan), "allocation", scenario.network, current=scenario.hubs_current
    )


def cost_by_count(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    def work(scenario: Scenario, search: Search) -> tuple[HubPlan, ...]:
        return hubs.cost_by_hub_count(scenario.network, scenario.hub_demand, scenario.settings.hubs, search)

    with st.container(horizontal=True, vertical_alignment="center"):
        jobs.button(
            t("Chart cost against the number of hubs"),
            key="cost_by_count",
            on_click=lambda: jobs.study("hub_counts", Message("Trying each number of hubs"), work),
            primary=False,
        )
        st.caption(
            t("A flat curve means that a hub more or fewer changes little. Costs are the model's estimates.")
        )
    outcome = jobs.outcome("hub_counts")
    if outcome is None or not outcome.value:
        return
    if not outcome.is_current(freshness.HUB_PLAN, scenario):
        guidance.out_of_date(t)
        return
    table = pd.DataFrame(
        [
            (len(p.hubs), p.cost - p.fixed_cost, p.fixed_cost, p.cost, join_path(p.hubs))
            for p in outcome.value
        ],
        columns=["hubs", "transport_cost", "fixed_cost", "total_cost", "hub_ids"],
    )
    _count_chart(t, table)
    headings = {"transport_cost": t("Transport (R$/day)")}
    views.show_table(t, table, "cost_by_hub_count", outcome.scenario.network, headings)


def _count_chart(t: Translator, table: pd.DataFrame) -> None:
    cost = t("Model's cost (R$/day)")
    curve = alt.Chart(table[["hubs", "total_cost"]]).encode(
        alt.X("hubs:O", title=t("Number of hubs"), axis=alt.Axis(labelAngle=0)),
        alt.Y("total_cost:Q", title=cost, scale=alt.Scale(zero=False)),
        tooltip=[
            alt.Tooltip("hubs:O", title=t("Hubs")),
            alt.Tooltip("total_cost:Q", title=cost, format=",.0f"),
        ],
    )
    cheapest = curve.transform_filter(alt.datum.total_cost == float(table["total_cost"].min()))
    mark = cheapest.mark_point(size=160, filled=True, color=charts.ORANGE, opacity=1)
    charts.show_chart(t, curve.mark_line(point=True) + mark + cheapest.mark_text(text=t("cheapest"), dy=-16))


def closing_costs(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    if not scenario.hubs_current:
        _need_current_hubs(t)
        return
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
            st.info(plain(t("These hubs cannot close: {names}.", names=terminal_names(network, staying))))
    with right:
        views.show_table(t, table, "closing_costs", network, {"extra_cost": t("Extra cost (R$/day)")})


def _need_current_hubs(t: Translator) -> None:
    st.info(t("Choose hubs again to see this."))
