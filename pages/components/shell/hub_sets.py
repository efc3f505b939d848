"""Hub sets side by side, in what their vehicles cost. Only here may a hub set be called a saving."""

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.outputs import tables
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario
from hubnet_core.studies.verdicts import hub_verdict, option_name
from pages.components.shell import guidance, views
from pages.components.shell.text import plain, terminal_names


def side_by_side(t: Translator, scenario: Scenario) -> None:
    comparison = scenario.comparison
    if comparison is None:
        return
    if scenario.comparison_current:
        verdict(t, comparison)
    else:
        guidance.out_of_date(t)
    for column, option in zip(st.columns(max(2, len(comparison.options))), comparison.options, strict=False):
        with column.container(border=True, height="stretch", gap="xsmall"):
            _card(t, scenario, comparison, option)
    with st.container(horizontal=True, vertical_alignment="center"):
        if scenario.comparison_current:
            views.csv_download(t, tables.hub_comparison(comparison), "hub_comparison")
        st.caption(t("Hub sets priced in vehicles: {count:,}", count=comparison.sets_priced))


def _card(t: Translator, scenario: Scenario, comparison: HubComparison, option: PricedHubs) -> None:
    badges = f" :blue-badge[{t('Recommended')}]" if option is comparison.recommended else ""
    if not option.keeps_rules:
        badges += f" :orange-badge[{t('Breaks your hub rules')}]"
    st.markdown(f"**{plain(t(option_name(comparison, option)))}**{badges}")
    today = comparison.today
    change = None
    if today and option is not today and today.total_cost:
        change = t("{share:+.1%} against today", share=option.total_cost / today.total_cost - 1)
    st.metric(t("Cost per day"), plain(t.money(option.total_cost)), change, delta_color="off")
    lines = [
        t("Vehicles ({count:,}): {cost}", count=len(option.plan.trips), cost=t.money(option.plan.cost)),
        f"{guidance.hub_cost_label(t, scenario, option.plan.hubs)}: {t.money(option.fixed_cost)}",
    ]
    st.markdown(plain("\n".join(lines)))
    if option.kind == "refined" and any(
        each.plan.hubs == option.plan.hubs for each in comparison.options[:-1]
    ):
        st.caption(t("Refining found no cheaper set."))
        return
    names = terminal_names(scenario.network, option.plan.hubs)
    st.caption(plain(t("Hubs ({count}): {names}", count=len(option.plan.hubs), names=names)))


def verdict(t: Translator, comparison: HubComparison) -> None:
    st.success(plain(t(hub_verdict(comparison))), icon=":material/recommend:")
