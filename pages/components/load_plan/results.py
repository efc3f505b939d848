"""The load plan's headline figures, and whether they are this month's."""

from collections.abc import Sequence

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.language.months import month_name
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.fill import binding_fill
from hubnet_core.scenario import Scenario
from pages.components.shell import guidance, next_month
from pages.components.shell.text import plain, proof


def say_if_unplanned(t: Translator, scenario: Scenario) -> None:
    if scenario.loads_current:
        return
    own = scenario.in_its_own_month()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if own and own.month and scenario.month:
            names = {"month": month_name(scenario.month), "other": month_name(own.month)}
            text = t("There is no plan for {month} yet. The one below is for {other}.", **names)
            st.warning(plain(text), icon=":material/update:")
        elif scenario.load_plan:
            guidance.out_of_date(t)
        next_month.offer(t, scenario)


def figures(t: Translator, scenario: Scenario, plan: LoadPlan) -> list[Sequence[str]]:
    total, days = scenario.total_cost or 0.0, scenario.days
    parts = t(
        "Load plan {loads}, plus {fixed} of fixed costs for its hubs.",
        loads=t.money(plan.cost, 2),
        fixed=t.money(scenario.fixed_cost or 0.0, 2),
    )
    label = t("Cost per day, hubs and returns included" if plan.empties else "Cost per day, hubs included")
    shown: list[Sequence[str]] = [(label, t.money(total), parts)]
    # An out-of-date plan may be for another number of days.
    if days > 1 and scenario.loads_current:
        shown.append((t("For {days} dispatch days", days=days), t.money(total * days)))
    return [
        *shown,
        (t("Vehicles a day"), t.number(len(plan.trips))),
        (
            t("Fill"),
            f"{t.number(100 * binding_fill(plan))}%",
            t("Across all trips, each by weight or by volume, whichever is nearer its limit."),
        ),
        (t("Transfers a day"), t.number(plan.transfers)),
        (
            t("Quality"),
            proof(t, plan),
            t("Of the load plan on these hubs, under these rules. It leaves out the hubs' fixed costs."),
        ),
    ]
