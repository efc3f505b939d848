"""Two plans side by side: their figures, the map of what changed, and the changed lanes."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import studies_tables
from hubnet_core.outputs.figures.side_by_side import (
    Measure,
    Pair,
    SideBySide,
    label_of,
    measures,
    usage_measures,
)
from hubnet_core.outputs.figures.times import times_text
from hubnet_core.outputs.maps.studies import LANE_CHANGES, change_map, with_terminals_of
from hubnet_core.outputs.names import Names, vehicles_text
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.studies.compare import LaneChange, TimeChange, lane_changes, time_changes, vehicle_counts
from hubnet_core.studies.lines.differences import changes_since
from pages.components.shell import state, views
from pages.components.shell.text import plain

MAP_HEIGHT = 400


def heading(text: str) -> None:
    st.markdown(f"**{plain(text)}**")


def say_assumed_hub_cost(t: Translator, scenario: Scenario) -> None:
    if any(terminal.fixed_cost is None for terminal in scenario.network.terminals):
        cost = t.money(scenario.settings.hubs.hub_cost)
        st.caption(plain(t("Assumed: {cost} a day for each hub with no fixed cost of its own.", cost=cost)))


def comparison(t: Translator, before: Scenario, after: Scenario, titles: tuple[str, str]) -> None:
    old, new = before.load_plan, after.load_plan
    assert old is not None and new is not None
    lanes = state.memo("lane_changes", (old, new), lambda: lane_changes(*map(vehicle_counts, (old, new))))
    left, right = st.columns(2, gap="medium")
    with left:
        show_change_map(t, after.network, new, lanes, old.hubs, before.network)
    with right:
        figures_table(t, [(titles[0], before), (titles[1], after)])
        say_assumed_hub_cost(t, after)
    changed_lanes(t, with_terminals_of(after.network, before.network), lanes)
    if lanes:
        views.csv_download(t, studies_tables.vehicle_changes(lanes), "changed_lanes")
    changed_times(t, after.network, state.memo("time_changes", (old, new), lambda: time_changes(old, new)))


def show_change_map(
    t: Translator,
    network: Network,
    plan: LoadPlan,
    lanes: Sequence[LaneChange],
    earlier_hubs: Collection[str] | None = None,
    earlier_network: Network | None = None,
) -> None:
    earlier: dict[str, Any] = {"earlier_hubs": earlier_hubs, "earlier_network": earlier_network}
    draw = partial(change_map, network, plan, lanes, t, most_lines=views.MOST_MAP_LINES, **earlier)
    views.show_map("changes", (network, plan, lanes, earlier), lambda tiles: draw(tiles=tiles), MAP_HEIGHT)


def changed_lanes(t: Translator, network: Network, lanes: Sequence[LaneChange]) -> None:
    heading(t("The vehicles change on {count:line|lines}", count=len(lanes)))
    if lanes:
        name = Names(network)
        rows = [
            (t(LANE_CHANGES[x.kind]), name.path(x.calls), vehicles_text(x.before), vehicles_text(x.after))
            for x in lanes
        ]
        columns = [t("Change"), t("Line"), t("Vehicles before"), t("Vehicles after")]
        st.dataframe(pd.DataFrame(rows, columns=columns), hide_index=True)


def changed_times(t: Translator, network: Network, lines: Sequence[TimeChange]) -> None:
    if lines:
        name = Names(network)
        rows = [(name.path(calls), times_text(before), times_text(after)) for calls, before, after in lines]
        with st.expander(t("The lines that leave at another time")):
            st.dataframe(pd.DataFrame(rows, columns=[t("Line"), t("Before"), t("Now")]), hide_index=True)


def figures_table(t: Translator, scenarios: Sequence[tuple[str, Scenario]]) -> None:
    types = list(
        dict.fromkeys(kind.name for _, scenario in scenarios for kind in scenario.network.fleet.types)
    )
    t = t.with_reais(all(scenario.network.fleet.in_reais for _, scenario in scenarios))
    expected = any(scenario.settings.loads.variation for _, scenario in scenarios)
    stops = any(scenario.load_plan and scenario.load_plan.has_stops for _, scenario in scenarios)
    columns: dict[str, list[Measure]] = {}
    for slot, (title, scenario) in enumerate(scenarios):
        while title in columns:  # a scenario may be saved as "Baseline"
            title += " "
        basis = (scenario, types, expected, stops)
        columns[title] = state.memo(f"measures.{slot}", basis, partial(_measures, *basis))
    plans = [(scenario, scenario.load_plan) for _, scenario in scenarios if scenario.load_plan]
    if all(columns.values()):
        usage = state.memo("measures.usage", tuple(each for each, _ in plans), partial(usage_measures, plans))
        columns = {title: [*own, *more] for (title, own), more in zip(columns.items(), usage, strict=True)}
    side_by_side(t, columns)


def _measures(scenario: Scenario, types: list[str], expected: bool, stops: bool) -> list[Measure]:
    return measures(Checked.of(scenario), types, expected, stops)


def side_by_side(t: Translator, plans: Mapping[str, Sequence[Measure]], shares: bool = False) -> None:
    """A column for each plan, by its title. Two get their difference, with `shares` also in percent."""
    rows = []
    for row in zip(*plans.values(), strict=True):
        values = ["–" if each.shown is None else t.number(each.shown, each.decimals) for each in row]
        rows.append(
            [t(label_of(row)), *values, *([_difference(t, Pair(*row), shares)] if len(row) == 2 else [])]
        )
    columns = [" ", *plans, *([t("Difference")] if len(plans) == 2 else [])]
    views.text_table(pd.DataFrame(rows, columns=columns))


def pairs_table(t: Translator, table: SideBySide) -> None:
    before, now, *_ = table.headings(t)
    columns = {before: [pair.before for pair in table.pairs], now: [pair.now for pair in table.pairs]}
    side_by_side(t, columns, shares=True)


def _difference(t: Translator, pair: Pair, shares: bool) -> str:
    if not pair.difference:
        return "–" if pair.difference is None else "="
    sign = "+" if pair.difference > 0 else "−"
    share = f" ({sign}{t.number(100 * abs(pair.share), 1)}%)" if shares and pair.share else ""
    return f"{sign}{t.number(abs(pair.difference), pair.now.decimals)}{share}"


def changed_lines(t: Translator, network: Network, earlier: EarlierPlan, plan: LoadPlan) -> bool:
    """False, with nothing drawn, unless the earlier plan's lines have names."""
    if (changes := changes_since(earlier, plan, network)) is None:
        return False
    heading(f"{t('Changes, line by line')}: {t.number(len(changes))}")
    if changes:
        names = Names(network)
        st.dataframe(pd.DataFrame({t("Change"): [t(e.describe(names)) for e in changes]}), hide_index=True)
    return True
