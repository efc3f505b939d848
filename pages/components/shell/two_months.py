"""A load plan beside the plan before it, and the files that tell the terminals what changes."""

from collections.abc import Callable

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.past import Figures
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.studies.same_rules import differences, within
from pages.components.shell import plan_pair
from pages.components.shell.text import month_label, plain


def side_by_side(t: Translator, scenario: Scenario, earlier: EarlierPlan) -> None:
    now = scenario.figures
    if now is None:
        return
    if earlier.figures is None:
        plan_pair.side_by_side(t, {month_label(t, now.month) or t("This plan"): _rows(t, now)})
        st.caption(t("The earlier plan's cost is not known, so it is not compared."))
        return
    titles = month_label(t, earlier.month), month_label(t, now.month)
    if not all(titles) or titles[0] == titles[1]:
        titles = t("Earlier plan"), t("This plan")
    plan_pair.side_by_side(t, {titles[0]: _rows(t, earlier.figures), titles[1]: _rows(t, now)}, shares=True)
    if earlier.rules and (
        differing := [*differences(within(earlier.rules, scenario.network), scenario.rules)]
    ):
        st.caption(plain(" ".join([t("The rules differ too."), *map(t, differing)])))


def _rows(t: Translator, figures: Figures) -> list[plan_pair.Figure]:
    return [
        (t("Cost (R$/day)"), figures.total_cost, 0),
        (t("Freight (t/day)"), figures.weight_kg / 1000, 1),
        (t("Cost per tonne (R$)"), figures.cost_per_tonne or 0.0, 2),
        (t("Vehicles a day"), figures.vehicles, 0),
    ]


def downloads(t: Translator, scenario: Scenario, files: Callable[[], dict[str, bytes]] | None = None) -> None:
    pass
