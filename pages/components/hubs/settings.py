"""The Hubs page's settings, in a planner's words."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from hubnet_core import hubs
from hubnet_core.hubs.plan import HUB_METHODS
from hubnet_core.language import Message, Translator
from hubnet_core.network import ALL_MONTHS, Network
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget, Search
from hubnet_core.studies.hub_advice import refine
from hubnet_core.studies.running import stages
from hubnet_core.studies.verdicts import hub_cost_is_a_guess
from pages.components.shell import amounts, hub_sets, jobs, state, widgets
from pages.components.shell.studies import offer_longer, time_choice
from pages.components.shell.text import month_label, terminal_label

ANY_COUNT = 0
ADVICE_SECONDS = 60.0
SHOW_MODEL, _SECONDS = "show_model", "hub_seconds"


def toolbar(t: Translator, scenario: Scenario) -> None:
    guess = hub_cost_is_a_guess(scenario)
    with st.container(horizontal=True, vertical_alignment="bottom", key="toolbar"):
        one_month = _month(t, scenario) != ALL_MONTHS
        _hub_count(t, scenario)
        _hub_cost(t, scenario, guess)
        settings = scenario.settings.hubs
        with widgets.rules_popover(t, len(settings.open) + len(settings.closed)):
            _rules(t, scenario)
        # A new key closes the popover, which would hide the result of the button in it.
        with widgets.panel(t("Advanced"), 460, key=f"advanced.{widgets.choice('model_runs', 0)}"):
            budget = _advanced(t, scenario, one_month, guess)
            widgets.remembered(st.toggle, t("Show the hub model's own result"), False, key=SHOW_MODEL)
        choose = partial(_choose, budget, one_month=one_month)
        jobs.button(
            t("Choose hubs"), key="choose_hubs", on_click=choose, disabled=guess, icon=":material/play_arrow:"
        )
    if guess:
        hub_sets.ask_for_hub_cost(t)


def offer_a_longer_search(t: Translator, scenario: Scenario) -> None:
    """If that behind the advice was too short to measure its luck."""
    advice = scenario.advice
    if (
        advice
        and not advice.stopped
        and advice.cheapest is not advice.today
        and advice.cheapest.margin is None
    ):
        one_month = not advice.recommended.month_costs
        offer_longer(t, scenario, _SECONDS, ADVICE_SECONDS, partial(_choose, one_month=one_month))


def _choose(budget: Budget, one_month: bool) -> None:
    jobs.solve(Message("Choosing hubs"), partial(refine.refine_hubs, one_month=one_month), budget)


def _run_the_model(budget: Budget, one_month: bool) -> None:
    def work(scenario: Scenario, search: Search) -> Scenario:
        return stages.choose_hubs(
            scenario.with_settings(hub_source="chosen", hubs_on_all_months=not one_month), search
        )

    jobs.solve(Message("Running the hub model"), work, budget)
    widgets.choose(SHOW_MODEL, True)
    widgets.choose("hub_section", "model")
    widgets.choose("model_runs", widgets.choice("model_runs", 0) + 1)


def _hub_cost(t: Translator, scenario: Scenario, guess: bool) -> None:
    def typed(cost: float | None) -> None:
        if cost is not None:
            _change("hub_cost", cost)
            state.change_settings(hub_cost_given=True)

    amounts.field(
        t("Assumed hub cost (R$/day)"),
        None if guess else scenario.settings.hubs.hub_cost,
        typed,
        key="hub_cost",
        placeholder=t("Type yours"),
        help=t("What a hub costs per dispatch day, for terminals with no fixed cost of their own."),
    )


def _change(name: str, value: Any) -> None:
    state.edit(lambda scenario: scenario.with_settings(hubs=replace(scenario.settings.hubs, **{name: value})))


def _amount(scenario: Scenario, name: str, label: str, **options: Any) -> None:
    amounts.field(label, getattr(scenario.settings.hubs, name), partial(_change, name), key=name, **options)


def _month(t: Translator, scenario: Scenario) -> str | None:
    """All months, unless the planner asks for one."""

    def choose(month: str) -> None:
        widgets.choose("hubs_for_one_month", month != ALL_MONTHS)
        if month == ALL_MONTHS:
            state.change_settings(hubs_on_all_months=True)
        else:
            state.change_settings(hubs_on_all_months=False, month=month)

    if len(scenario.network.months) == 1:
        return scenario.month
    advised_on_one = (
        bool(scenario.comparison and scenario.comparison.by_count)
        and not scenario.settings.hubs_on_all_months
    )
    return widgets.fed(
        st.selectbox,
        t("Hubs for"),
        scenario.month if widgets.choice("hubs_for_one_month", advised_on_one) else ALL_MONTHS,
        choose,
        key="hub_month",
        options=[ALL_MONTHS, *scenario.network.months],
        format_func=lambda month: t("All months") if month == ALL_MONTHS else month_label(t, month),
    )


def _hub_count(t: Translator, scenario: Scenario) -> None:
    count = scenario.settings.hubs.hub_count or ANY_COUNT
    widgets.fed(
        st.selectbox,
        t("Number of hubs"),
        count,
        lambda chosen: _change("hub_count", chosen or None),
        key="hub_count",
        options=range(max(count, len(scenario.network.terminals)) + 1),
        format_func=lambda n: t("Exactly {count}", count=n) if n else t("Whatever is cheapest"),
    )


def _rules(t: Translator, scenario: Scenario) -> None:
    for name, label in (("open", t("Must be hubs")), ("closed", t("May not be hubs"))):
        ids = getattr(scenario.settings.hubs, name)
        widgets.terminals_picker(t, label, scenario.network, ids, partial(_change, name), key=f"hubs_{name}")
    with st.expander(t("Fixed cost of each terminal as a hub")):
        _fixed_costs(t, scenario)


def _fixed_costs(t: Translator, scenario: Scenario) -> None:
    network = scenario.network
    key = f"fixed_costs.{network.fingerprint}"
    costs = pd.DataFrame(
        {
            "terminal": [terminal_label(network, terminal) for terminal in network.ids],
            "cost": pd.Series(
                [amounts.written(t, each.fixed_cost) or None for each in network.terminals], dtype="string"
            ),
        }
    )
    columns = {
        "terminal": st.column_config.TextColumn(t("Terminal"), disabled=True),
        "cost": st.column_config.TextColumn(t("Cost (R$/day)"), alignment="right"),
    }
    with st.form("fixed_costs", border=False):
        st.data_editor(
            costs, key=key, column_config=columns, hide_index=True, height=220, placeholder=t("assumed")
        )
        apply = widgets.guarded(lambda: _set_fixed_costs(t, network, st.session_state[key]["edited_rows"]))
        st.form_submit_button(t("Use these costs"), key="use_fixed_costs", on_click=apply)


def _set_fixed_costs(t: Translator, network: Network, edited_rows: dict[int, dict[str, str | None]]) -> None:
    terminals = list(network.terminals)
    for row, cells in edited_rows.items():
        terminals[row] = replace(terminals[row], fixed_cost=amounts.read(t, cells["cost"] or ""))
    typed = {terminals[row].id for row in edited_rows}

    def change(scenario: Scenario) -> Scenario:
        """A typed cost no longer follows the dispatch days."""
        monthly = tuple(each for each in scenario.file_notes.monthly_costs if each[0] not in typed)
        notes = replace(scenario.file_notes, monthly_costs=monthly)
        return replace(scenario, network=replace(network, terminals=tuple(terminals)), file_notes=notes)

    state.edit(change)


def _advanced(t: Translator, scenario: Scenario, one_month: bool, guess: bool) -> Budget:
    with st.container(horizontal=True):
        budget = time_choice(t, scenario, _SECONDS, ADVICE_SECONDS)
        widgets.seed(t, scenario)
    st.caption(t("The hub model proposes the sets that the search starts from."))
    names = {
        "auto": t("Automatic: a fast search, then proof"),
        "exact": t("Exact: until proved or out of time"),
        "hubts": t("HubTS tabu search (Silva, 2010)"),
        "mip": t("Integer programme, for small networks"),
    }
    widgets.fed(
        st.selectbox,
        t("Method"),
        scenario.settings.hubs.method,
        partial(_change, "method"),
        key="hub_method",
        options=HUB_METHODS,
        format_func=lambda method: (
            names.get(method) or t("{name} multi-start tabu search (Silva, 2010)", name=method.upper())
        ),
    )
    _factors(t, scenario)
    jobs.button(
        t("Run the hub model alone"),
        key="run_model",
        on_click=partial(_run_the_model, budget, one_month),
        primary=False,
        disabled=guess,
    )
    return budget


def _factors(t: Translator, scenario: Scenario) -> None:
    from_fleet = hubs.resolved(replace(scenario.settings.hubs, alpha=None, rate=None), scenario.network.fleet)
    with st.container(horizontal=True):
        _amount(scenario, "chi", t("Collection factor χ"))
        _amount(scenario, "delta", t("Distribution factor δ"))
    with st.container(horizontal=True):
        _amount(
            scenario,
            "alpha",
            t("Hub-to-hub factor α"),
            placeholder=t("{value:.3g}, from the fleet", value=from_fleet.alpha),
            help=t("How much of the rate freight pays between hubs, where it rides in the largest vehicles."),
        )
        rate = scenario.settings.hubs.rate
        amounts.field(
            t("Rate (R$ per tonne and km)"),
            None if rate is None else round(rate * 1000, 9),
            lambda per_tonne: _change("rate", None if per_tonne is None else per_tonne / 1000),
            key="rate",
            placeholder=t("{value:.3g}, from the fleet", value=(from_fleet.rate or 0.0) * 1000),
        )
