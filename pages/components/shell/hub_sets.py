"""Hub sets side by side, in what their vehicles cost. Only here may a hub set be called a saving."""

import streamlit as st

from hubnet_core.editing import with_recommended_hubs
from hubnet_core.language import Translator
from hubnet_core.outputs.figures.capacities import docks_text
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario
from hubnet_core.studies.verdicts import HUB_SETS, hub_advice
from pages.components.shell import cheaper, guidance, state, widgets
from pages.components.shell.text import plain, verdict_text


def verdict(t: Translator, scenario: Scenario, comparison: HubComparison) -> None:
    """With a button if the recommended hubs, or the cheaper plan that was found on them, are not in use."""
    text = verdict_text(t, hub_advice(comparison, scenario.network, scenario.settings.loads))
    best = comparison.recommended
    if not comparison.advises:
        st.warning(text, icon=":material/warning:")
        return
    st.success(text, icon=":material/recommend:")
    if not scenario.comparison_current:
        return
    if best.plan.hubs == scenario.load_hubs:
        cheaper.offer(t, scenario, best.plan)
    else:
        use = widgets.guarded(lambda: state.edit(with_recommended_hubs))
        st.button(t("Use the recommended hubs"), key="use_recommended", on_click=use, icon=":material/check:")


def ask_for_hub_cost(t: Translator) -> None:
    st.warning(
        t(
            "What does a hub cost you per dispatch day, beyond an ordinary terminal? Type it on the Hubs "
            "page. Your vehicle prices are real, so a guess would decide the answer."
        ),
        icon=":material/help:",
    )


def card(t: Translator, scenario: Scenario, comparison: HubComparison, option: PricedHubs) -> None:
    recommended = comparison.advises and option is comparison.recommended
    badges = f" :blue-badge[{t('Recommended')}]" if recommended else ""
    if not option.keeps_rules:
        badges += f" :orange-badge[{t('Breaks your hub rules')}]"
    cost, today = t("{cost} a day", cost=t.money(option.mean_cost)), comparison.today
    if today and option is not today and today.mean_cost:
        cost += " · " + t("{share:+.1%} against today", share=option.mean_cost / today.mean_cost - 1)
    hub_cost = guidance.hub_cost_label(t, scenario, option.plan.hubs)
    with st.container(border=True, gap="xxsmall"):
        st.markdown(f"**{plain(t(HUB_SETS[option.kind]))}**{badges}  \n{plain(cost)}")
        st.caption(
            plain(f"{hub_cost}: {t.number(len(option.plan.hubs))}, {t.money(option.fixed_cost)}"),
            help=plain(scenario.network.names(option.plan.hubs)),
        )
        if docks := docks_text(option.plan, scenario.network):
            st.caption(plain(t(docks)))
