"""The load plan's headline figures, and whether they are this month's."""

from collections.abc import Iterator, Sequence

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.language.months import month_name
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures.fill import FILL_WITH_STOPS, binding_fill
from hubnet_core.outputs.wording.assumptions import expected_cost_text, unapplied_limits
from hubnet_core.outputs.wording.display import proof_text
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.breaches import standing
from pages.components.load_plan import delivery
from pages.components.shell import guidance, next_month, week_job
from pages.components.shell.text import plain, verdict_text


def say_if_unplanned(t: Translator, scenario: Scenario) -> None:
    if scenario.loads_current:
        return
    own = scenario.in_its_own_month()
    week_job.say_how_it_did(t, scenario)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if own and own.month and scenario.month:
            names = {"month": month_name(scenario.month), "other": month_name(own.month)}
            text = t("There is no plan for {month} yet. The one below is for {other}.", **names)
            st.warning(plain(text), icon=":material/update:")
        elif scenario.load_plan:
            guidance.out_of_date(t)
        next_month.offer(t, scenario)


def say_what_it_breaks(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    unapplied = unapplied_limits(scenario) if scenario.loads_current else ()
    if sentences := [*(standing(plan) if plan.breaches else ()), *unapplied]:
        st.warning(verdict_text(t, sentences), icon=":material/warning:")


def figures(t: Translator, scenario: Scenario, plan: LoadPlan) -> list[Sequence[str]]:
    fill = t("Across all trips, each by weight or by volume, whichever is nearer its limit.")
    if plan.has_stops:
        fill += f" {t(FILL_WITH_STOPS)}"
    shown = [
        *_costs(t, scenario, plan),
        (t("Trips a day"), t.number(len(plan.trips))),
        (t("Fill"), f"{t.number(100 * binding_fill(plan))}%", fill),
        delivery.figure(t, delivery.service(scenario, plan)),
    ]
    if plan.is_given:
        origin, *breaches = map(t, standing(plan))
        shown.append((t("Quality"), origin.removesuffix("."), " ".join(breaches)))
    elif plan.gap is not None:
        scope = t("Of the load plan on these hubs, under these rules. It leaves out the hubs' fixed costs.")
        shown.append((t("Quality"), proof_text(plan, t), scope))
    return shown


def _costs(t: Translator, scenario: Scenario, plan: LoadPlan) -> Iterator[Sequence[str]]:
    total, judged, days = t.money(scenario.total_cost or 0.0), scenario.judged_total or 0.0, scenario.days
    parts = t(
        "Load plan {loads}, plus {fixed} of fixed costs for its hubs.",
        loads=t.money(plan.cost, 2),
        fixed=t.money(scenario.fixed_cost or 0.0, 2),
    )
    if expected := expected_cost_text(plan):
        yield t("The mean day, hubs included"), total, parts
        yield t("Expected cost per day"), t.money(judged), t(expected)
    else:
        label = t(
            "Cost per day, hubs and returns included" if plan.empties else "Cost per day, hubs included"
        )
        yield label, total, parts
    # An out-of-date plan may be for another number of days.
    if days > 1 and scenario.loads_current:
        label = t("Expected for {days} days" if expected else "For {days} dispatch days", days=days)
        yield label, t.money((judged if expected else scenario.total_cost or 0.0) * days)
