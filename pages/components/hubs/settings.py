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
from hubnet_core.studies import stages
from pages.components.shell import amounts, jobs, state, widgets
from pages.components.shell.text import month_label, terminal_label

ANY_COUNT = 0


def toolbar(t: Translator, scenario: Scenario) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", key="toolbar"):
        _month(t, scenario)
        _hub_count(t, scenario)
        _amount(
            scenario,
            "hub_cost",
            t("Assumed hub cost (R$/day)"),
            help=t("What a hub costs per dispatch day, for terminals with no fixed cost of their own."),
        )
        settings = scenario.settings.hubs
        with widgets.rules_popover(t, len(settings.open) + len(settings.closed)):
            _rules(t, scenario)
        with st.popover(t("Advanced")), st.container(width=460):
            _advanced(t, scenario)
        jobs.button(t("Choose hubs"), key="choose_hubs", on_click=_choose, icon=":material/play_arrow:")


def _choose() -> None:
    jobs.solve(Message("Choosing hubs"), stages.choose_hubs)


def _change(name: str, value: Any) -> None:
    state.edit(lambda scenario: scenario.with_settings(hubs=replace(scenario.settings.hubs, **{name: value})))


def _amount(scenario: Scenario, name: str, label: str, **options: Any) -> None:
    amounts.field(label, getattr(scenario.settings.hubs, name), partial(_change, name), key=name, **options)


def _month(t: Translator, scenario: Scenario) -> None:
    def choose(month: str) -> None:
        if month == ALL_MONTHS:
            state.change_settings(hubs_on_all_months=True)
        else:
            state.change_settings(hubs_on_all_months=False, month=month)

    if len(scenario.network.months) > 1:
        widgets.fed(
            st.selectbox,
            t("Month"),
            ALL_MONTHS if scenario.settings.hubs_on_all_months else scenario.settings.month,
            choose,
            key="hub_month",
            options=[*scenario.network.months, ALL_MONTHS],
            format_func=partial(month_label, t),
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


def _advanced(t: Translator, scenario: Scenario) -> None:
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
    with st.container(horizontal=True):
        widgets.time_limit(t, scenario)
        widgets.seed(t, scenario)
    _factors(t, scenario)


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
