"""Two plans side by side: their figures, the map of what changed, and the changed lanes."""

from collections.abc import Callable, Collection, Mapping, Sequence

import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network
from hubnet_core.outputs import studies_tables
from hubnet_core.outputs.display import terminal_labels
from hubnet_core.outputs.studies_maps import LANE_CHANGES, change_map, vehicles_text
from hubnet_core.scenario import Scenario
from hubnet_core.studies.compare import LaneChange, lane_changes, vehicle_counts
from pages.components.shell import views
from pages.components.shell.text import plain

MAP_HEIGHT = 400
Figure = tuple[str, float, int]
"""Label, value and decimals."""


def heading(text: str) -> None:
    st.markdown(f"**{plain(text)}**")


def say_assumed_hub_cost(t: Translator, scenario: Scenario) -> None:
    if any(terminal.fixed_cost is None for terminal in scenario.network.terminals):
        cost = t.money(scenario.settings.hubs.hub_cost)
        st.caption(plain(t("Assumed: {cost} a day for each hub with no fixed cost of its own.", cost=cost)))


def naming(network: Network) -> Callable[[str], str]:
    """Terminal id -> its name. An earlier plan may name a terminal that has closed."""
    labels = terminal_labels(network)
    return lambda terminal: labels.get(terminal, terminal)


def comparison(t: Translator, before: Scenario, after: Scenario, titles: tuple[str, str]) -> None:
    old, new = before.load_plan, after.load_plan
    assert old is not None and new is not None
    lanes = lane_changes(vehicle_counts(old), vehicle_counts(new))
    left, right = st.columns([9, 8], gap="medium")
    with left:
        show_change_map(t, after.network, new, lanes, old.hubs)
    with right:
        _figures_table(t, before, after, titles)
        say_assumed_hub_cost(t, after)
    changed_lanes(t, after.network, lanes)
    if lanes:
        views.csv_download(t, studies_tables.vehicle_changes(lanes), "changed_lanes")


def show_change_map(
    t: Translator,
    network: Network,
    plan: LoadPlan,
    lanes: Sequence[LaneChange],
    earlier_hubs: Collection[str] | None = None,
) -> None:
    views.show_map(
        "changes",
        (network, plan, lanes, earlier_hubs),
        lambda tiles: change_map(network, plan, lanes, t, earlier_hubs=earlier_hubs, tiles=tiles),
        MAP_HEIGHT,
    )


def changed_lanes(t: Translator, network: Network, lanes: Sequence[LaneChange]) -> None:
    heading(t("Lanes whose vehicles change: {count:,}", count=len(lanes)))
    if lanes:
        name = naming(network)
        rows = [
            (
                t(LANE_CHANGES[x.kind]),
                name(x.start),
                name(x.end),
                vehicles_text(x.before),
                vehicles_text(x.after),
            )
            for x in lanes
        ]
        columns = [t("Change"), t("From"), t("To"), t("Vehicles before"), t("Vehicles after")]
        st.dataframe(pd.DataFrame(rows, columns=columns), hide_index=True)


def _figures(t: Translator, scenario: Scenario, types: Collection[str]) -> list[Figure]:
    """For one dispatch day."""
    plan = scenario.load_plan
    assert plan is not None
    return [
        (t("Total (R$/day)"), scenario.total_cost or 0.0, 0),
        (t("Load plan (R$/day)"), plan.cost, 0),
        (t("Hub fixed costs (R$/day)"), scenario.fixed_cost or 0.0, 0),
        (t("Hubs"), len(plan.hubs), 0),
        (t("Freight (t/day)"), plan.weight_kg / 1000, 1),
        (t("Cost per tonne (R$)"), (scenario.figures and scenario.figures.cost_per_tonne) or 0.0, 2),
        *((t("Vehicles: {type}", type=kind), plan.vehicle_counts.get(kind, 0), 0) for kind in types),
        (t("Distance (km/day)"), plan.km, 0),
        (t("Fill (%)"), 100 * plan.fill, 1),
        (t("Transfers a day"), plan.transfers, 0),
    ]


def _figures_table(t: Translator, before: Scenario, after: Scenario, titles: tuple[str, str]) -> None:
    types = dict.fromkeys(kind.name for scenario in (before, after) for kind in scenario.network.fleet.types)
    columns = (_figures(t, scenario, types) for scenario in (before, after))
    side_by_side(t, dict(zip(titles, columns, strict=True)))


def side_by_side(t: Translator, plans: Mapping[str, Sequence[Figure]], shares: bool = False) -> None:
    """A column for each plan, by its title. Two plans get their difference too, with `shares` also in percent."""
    rows = []
    for figures in zip(*plans.values(), strict=True):
        label, _, decimals = figures[0]
        values = [round(value, decimals) for _, value, _ in figures]
        rows.append([label, *(t.number(value, decimals) for value in values)])
        if len(values) == 2:
            rows[-1].append(_difference(t, values[0], values[1], decimals, shares))
    columns = [" ", *plans, *([t("Difference")] if len(plans) == 2 else [])]
    st.dataframe(
        pd.DataFrame(rows, columns=columns),
        hide_index=True,
        height="content",
        column_config={name: st.column_config.TextColumn(alignment="right") for name in columns[1:]},
    )


def _difference(t: Translator, old: float, new: float, decimals: int, shares: bool) -> str:
    if new == old:
        return "="
    sign = "+" if new > old else "−"
    share = f" ({sign}{t.number(100 * abs(new / old - 1), 1)}%)" if shares and old else ""
    return f"{sign}{t.number(abs(new - old), decimals)}{share}"
