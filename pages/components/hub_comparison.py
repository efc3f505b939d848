"""Hub sets side by side, in what their vehicles cost. Only here may a hub set be called a saving."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs import tables
from hubnet_core.outputs.display import hub_set_name
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario
from hubnet_core.studies import refine
from pages.components import guidance, jobs, state, views, widgets
from pages.components.text import plain, terminal_names

TOO_CLOSE = 0.01
"""Two searches on the same hubs can differ by about this share, so a smaller difference proves nothing."""
REFINE_SECONDS = (20.0, 60.0, 120.0, 300.0, 600.0)


def invitation(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    if scenario.comparison and scenario.comparison_current and _compares(scenario, plan.hubs):
        _recommendation(t, scenario.comparison)
        return
    st.info(
        t(
            "These hubs are a starting point. "
            "Whether they save money shows only when they are priced in vehicles."
        )
    )
    _refine_button(t, primary=False)


def refinement(t: Translator, scenario: Scenario, plan: HubPlan) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        widgets.remembered(
            st.selectbox,
            t("Search time"),
            REFINE_SECONDS[1],
            key="refine_seconds",
            options=REFINE_SECONDS,
            format_func=widgets.duration,
            width=130,
        )
        _refine_button(t, primary=True)
        st.caption(
            t(
                "Adds, drops and swaps hubs, starting from the model's and from today's, and prices each set "
                "by planning its loads. The cheapest set becomes your chosen hubs, with its load plan."
            )
        )
    _side_by_side(t, scenario)


def against_today(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    today = scenario.network.todays_hubs
    if not today:
        st.info(
            t("No terminal is marked as one of today's hubs. Put yes in the hub column of your terminals.")
        )
        return
    if set(today) == set(plan.hubs):
        st.info(t("This plan uses today's hubs. Plan on other hubs to compare the two."))
    else:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            _compare_button(t, scenario, primary=True)
            st.caption(t("Plans the same loads on today's hubs, under the same rules."))
    if _compares(scenario, plan.hubs):
        _side_by_side(t, scenario)


def reminder(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    """Beside a plan on new hubs, which may well cost more than today's."""
    today = scenario.network.todays_hubs
    if not today or set(today) == set(plan.hubs) or not scenario.loads_current:
        return
    if scenario.comparison and scenario.comparison_current and _compares(scenario, plan.hubs):
        _recommendation(t, scenario.comparison)
    else:
        _compare_button(t, scenario, primary=False)


def _compares(scenario: Scenario, hubs: Iterable[str]) -> bool:
    options = scenario.comparison.options if scenario.comparison else ()
    return set(hubs) in [set(option.plan.hubs) for option in options]


def _compare_button(t: Translator, scenario: Scenario, primary: bool) -> None:
    def compare() -> None:
        jobs.solve(Message("Pricing today's hubs"), refine.compare_with_today)
        widgets.choose("load_section", "today")

    label = t("Compare with today's hubs")
    jobs.button(
        label,
        key="compare_with_today",
        on_click=compare,
        primary=primary,
        disabled=not scenario.loads_current,
    )


def _refine_button(t: Translator, primary: bool) -> None:
    jobs.button(t("Refine in real vehicles"), key="refine", on_click=_refine, primary=primary)


def _refine() -> None:
    scenario = state.scenario()
    if scenario is not None:
        seconds = widgets.choice("refine_seconds", REFINE_SECONDS[1])
        budget = replace(scenario.settings.budget, seconds=seconds)
        jobs.solve(Message("Refining the hubs"), refine.refine_hubs, budget)
        widgets.choose("hub_section", "vehicles")


def _side_by_side(t: Translator, scenario: Scenario) -> None:
    comparison = scenario.comparison
    if comparison is None:
        return
    if scenario.comparison_current:
        _recommendation(t, comparison)
    else:
        guidance.out_of_date(t)
    for column, option in zip(st.columns(max(2, len(comparison.options))), comparison.options, strict=False):
        with column.container(border=True, height="stretch", gap="xsmall"):
            _card(t, scenario, comparison, option)
    with st.container(horizontal=True, vertical_alignment="center"):
        views.csv_download(t, tables.hub_comparison(comparison), "hub_comparison")
        st.caption(t("Hub sets priced in vehicles: {count:,}", count=comparison.sets_priced))


def _name(t: Translator, comparison: HubComparison, option: PricedHubs) -> str:
    """Without a refinement, the other set is whichever the load plan used, perhaps picked by hand."""
    refined = any(each.kind == "refined" for each in comparison.options)
    return t("This plan's hubs") if option.kind == "model" and not refined else hub_set_name(option.kind, t)


def _todays(comparison: HubComparison) -> PricedHubs | None:
    return next((option for option in comparison.options if option.kind == "today"), None)


def _card(t: Translator, scenario: Scenario, comparison: HubComparison, option: PricedHubs) -> None:
    badges = f" :blue-badge[{t('Recommended')}]" if option is comparison.recommended else ""
    if not option.keeps_rules:
        badges += f" :orange-badge[{t('Breaks your hub rules')}]"
    st.markdown(f"**{plain(_name(t, comparison, option))}**{badges}")
    today = _todays(comparison)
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


def _recommendation(t: Translator, comparison: HubComparison) -> None:
    best, today = comparison.recommended, _todays(comparison)
    name, cost = _name(t, comparison, best), t.money(best.total_cost)
    if best is today:
        text = t("Keep today's hubs: no set that was priced costs less than their {cost} a day.", cost=cost)
    elif today is None or not today.keeps_rules:
        text = t("{name}: the cheapest set found within your rules, at {cost} a day.", name=name, cost=cost)
    elif (saving := today.total_cost - best.total_cost) < TOO_CLOSE * today.total_cost:
        text = t(
            "{name}: {saving} a day below today's hubs, too little to trust as a saving.",
            name=name,
            saving=t.money(saving),
        )
    elif today.plan.status != "optimal" and 2 * today.plan.solve_seconds < best.plan.solve_seconds:
        text = t(
            "{name}: {saving} a day below today's hubs, but those had much less search time. Compare again.",
            name=name,
            saving=t.money(saving),
        )
    else:
        text = t(
            "{name}: a saving of {saving} a day ({share:.1%}) on today's hubs, priced in real vehicles.",
            name=name,
            saving=t.money(saving),
            share=saving / today.total_cost,
        )
    st.success(plain(text), icon=":material/recommend:")
