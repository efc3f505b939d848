"""The promises that cost most to keep."""

from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures import promises
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.studies.promise_costs import QUICK, THOROUGH, PromiseCost, nearly_empty, try_thin_lines
from pages.components.shell import state, views
from pages.components.shell.navigation import open_view
from pages.components.shell.text import plain

MOST_LISTED = 30
_ASKED = "thorough_promise_costs"
"""Under this name is kept the plan for which the planner asked for the whole list."""


def are_made(scenario: Scenario) -> bool:
    return bool(scenario.network.promises) or scenario.settings.loads.extra_days is not None


def notice(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    """One line on the vehicles that run nearly empty for a promise, which leads to the list."""

    if not (scenario.loads_current and are_made(scenario)):
        return
    costs = state.memo("nearly_empty", _basis(scenario, plan), lambda: nearly_empty(scenario))
    if text := promises.notice(costs, Names(scenario.network)):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f":small[:material/savings: {plain(t(text))}]", width="stretch")
            label = f":blue[{plain(t('What promises cost'))}]"
            st.button(label, key="see_promises", on_click=open_view, args=("promises",), type="tertiary")


def dearest(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    basis = _basis(scenario, plan)
    trials = THOROUGH if state.kept().get(_ASKED) == basis else QUICK
    with st.spinner(t("Trying the plan without its thinnest lines…")):
        costs, ran_out = state.memo(
            "promise_costs", (*basis, trials), partial(try_thin_lines, scenario, trials)
        )
    if not costs:
        st.info(t("Among the thinnest lines, none was found that an eased promise would save."))
    if ran_out and trials == QUICK:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(
                t("Try more lines"),
                key="more_promises",
                on_click=state.kept().update,
                args=({_ASKED: basis},),
            )
            st.caption(t("Only the first few were tried. More take some seconds."))
    elif costs and trials == THOROUGH:
        st.caption(t("More lines were tried, and this is all that was found."))
    if costs:
        names = Names(scenario.network)
        st.caption(plain(t(promises.HOW_TO_READ)))
        columns = [t("Saving (R$/day)"), t("Promises"), t("Vehicle"), t("How")]
        rows = [_row(t, names, each) for each in costs[:MOST_LISTED]]
        views.sentences_table(pd.DataFrame(rows, columns=columns))
        if more := len(costs) - len(rows):
            st.caption(t("The file has {count:,} more.", count=more))
        views.csv_download(t, promises.promise_costs_table(costs, t), "promise_costs")
    if scenario.settings.loads.late_cost is None:
        st.caption(t("To let the search weigh every promise, put a price on lateness under How we operate."))


def _row(t: Translator, names: Names, cost: PromiseCost) -> tuple[str, ...]:
    vehicle = t(
        "{type} with {kg:,.0f} kg, at {cost} a day",
        type=cost.line.vehicle_type,
        kg=max(cost.weight_kg, 1),
        cost=t.money(cost.cost),
    )
    named = t(promises.promises_text(cost.promises, names, promises.MOST_NAMED))
    freight = t("{kg:,.0f} kg a day", kg=max(sum(each.weight_kg for each in cost.promises), 1))
    return (
        "?" if cost.saving is None else t.number(cost.saving),
        f"{named}: {freight}",
        f"{cost.line.name} {names.path(cost.line.calls)}\n{vehicle}",
        t(promises.change_text(cost)),
    )


def _basis(scenario: Scenario, plan: LoadPlan) -> tuple[object, ...]:
    return plan, scenario.load_stamp
