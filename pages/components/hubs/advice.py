"""The answer on hubs, and the costs in vehicles that stand behind it."""

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Translator
from hubnet_core.scenario import HubComparison, Scenario
from hubnet_core.studies.hub_advice.hub_moves import todays_misfit
from hubnet_core.studies.hub_advice.refine import REFINED
from hubnet_core.studies.verdicts import HUB_SETS
from pages.components.shell import charts, guidance, hub_sets, views
from pages.components.shell.text import month_label, plain


def headline(t: Translator, scenario: Scenario) -> None:
    if comparison := scenario.advice:
        hub_sets.verdict(t, scenario, comparison)
        if comparison.today and not comparison.today.keeps_rules:
            for sentence in todays_misfit(scenario):
                st.warning(plain(t(sentence)))
    elif not scenario.hubs_current or (scenario.hub_plan and scenario.hub_plan.method == REFINED):
        guidance.out_of_date(t)
    else:
        st.info(
            t(
                "These are the hub model's hubs, only a starting point. "
                "Press **Choose hubs** for an answer priced in vehicles."
            )
        )


def cost_by_count(t: Translator, scenario: Scenario) -> None:
    comparison = scenario.advice
    if comparison is None or not comparison.by_count:
        st.info(t("Press **Choose hubs** to see this."))
        return
    rows = [(len(hub_ids), cost, join_path(hub_ids)) for hub_ids, cost in comparison.by_count]
    table = pd.DataFrame(rows, columns=["hubs", "total_cost", "hub_ids"])
    _count_chart(t, table, comparison)
    st.caption(
        t(
            "Load plan and hubs, for the cheapest set found of each size. "
            "A flat curve means that a hub more or fewer changes little. "
            "Sets that are not named had shorter searches, so their costs are estimates."
        )
    )
    views.show_table(t, table, "cost_by_hub_count", scenario.network)


def _count_chart(t: Translator, table: pd.DataFrame, comparison: HubComparison) -> None:
    cost = t("Total (R$/day)")
    place = (
        alt.X("hubs:Q", title=t("Number of hubs"), axis=alt.Axis(tickMinStep=1, format="d")),
        alt.Y("total_cost:Q", title=cost, scale=alt.Scale(zero=False, padding=24)),
    )
    tooltip = [alt.Tooltip("hubs:Q", title=t("Hubs")), alt.Tooltip("total_cost:Q", title=cost, format=",.0f")]
    curve = alt.Chart(table[["hubs", "total_cost"]]).mark_line(point=True).encode(*place, tooltip=tooltip)
    named = [(len(each.plan.hubs), each.mean_cost, t(HUB_SETS[each.kind])) for each in comparison.distinct]
    marks = (
        alt.Chart(pd.DataFrame(named, columns=["hubs", "total_cost", "name"]))
        .mark_point(size=170, filled=True, opacity=1)
        .encode(*place, alt.Shape("name:N", sort=None), tooltip=tooltip)
        .encode(alt.Color("name:N", sort=None, scale=alt.Scale(range=charts.COLOURS[1:])))
    )
    charts.show_chart(t, curve + marks)


def by_month(t: Translator, scenario: Scenario) -> None:
    comparison = scenario.advice
    if comparison is None or not comparison.recommended.month_costs:
        st.info(t("Choose hubs for all months to see this."))
        return
    options = comparison.distinct
    table = pd.DataFrame({option.kind: option.month_totals for option in options}).round().astype(int)
    st.caption(t("Load plan and hubs, in R$ per dispatch day."))
    headings: dict[str, str] = {option.kind: t(HUB_SETS[option.kind]) for option in options}
    table = table.rename_axis("month").reset_index()
    shown = table.assign(month=[month_label(t, month) for month in table["month"]])
    views.show_table(t, shown, "hub_sets_by_month", scenario.network, headings, for_scripts=table)
