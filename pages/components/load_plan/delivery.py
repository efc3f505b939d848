"""How long the loads take, and those that are late or go far round."""

from collections.abc import Sequence

import streamlit as st

from hubnet_core import loading
from hubnet_core.language import Translator
from hubnet_core.loading.checking.service import Service
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures import delivery, lines
from hubnet_core.scenario import Scenario
from hubnet_core.studies.outcome import lateness
from pages.components.load_plan.savings import promises
from pages.components.shell import plan_pair, state, views
from pages.components.shell.navigation import open_view
from pages.components.shell.text import plain

_DETOUR_COLUMNS = ("path", "weight_kg", "km", "direct_km", "reason", "passes", "direct_cost", "days", "part")
"""The reason comes early enough to be seen on a laptop."""


def service(scenario: Scenario, plan: LoadPlan) -> Service:
    network, rules = scenario.network, scenario.settings.loads
    return state.memo("service", (plan, network, rules), lambda: loading.service_of(plan, network, rules))


def figure(t: Translator, served: Service) -> Sequence[str]:
    """The mean over the tonnes, explained by the share that takes each number of days."""
    if (explanation := delivery.days_text(served)) is None:
        return t("Days to deliver"), "–"
    mean = sum(days * share for days, share in delivery.shares(served).items())
    return t("Days to deliver"), t("{days:.1f} on average", days=mean), t(explanation)


def flag(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    """What a promise costs in a nearly empty vehicle, and one quiet line. Each leads to its list."""

    promises.notice(t, scenario, plan)
    served = service(scenario, plan)
    late = [t("{count:late load|late loads}", count=len(served.late))] if served.late else []
    long = [t("{count:long detour|long detours}", count=len(served.detours))] if served.detours else []
    if scenario.loads_current and (text := " · ".join([*late, *long])):
        st.button(
            f":gray[{plain(text)}.] :blue[{plain(t('See which, and why'))}]",
            key="see_exceptions",
            on_click=open_view,
            args=("exceptions",),
            type="tertiary",
            icon=":material/flag:",
        )


def late_and_detours(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    served = service(scenario, plan)
    why = lateness(plan, scenario.settings.loads)
    if late := delivery.late_text(served, why):
        plan_pair.heading(t("Late loads"))
        st.caption(plain(t(late)))
        views.show_table(
            t, lines.with_passes(delivery.late_table(served, why), plan), "late_loads", scenario.network
        )
    else:
        has_promises = any(each.max_days is not None for each in served.deliveries)
        st.caption(
            t("Every load keeps its promise.") if has_promises else t("No load has a promise to keep.")
        )
    if detours := delivery.detours_text(served):
        plan_pair.heading(t("Long detours"))
        st.caption(plain(t(detours)))
        table = lines.with_passes(delivery.detours_table(served), plan)
        columns = [name for name in _DETOUR_COLUMNS if name in table]
        views.show_table(t, table, "detours", scenario.network, on_screen=columns)
    else:
        st.caption(t("No load takes a long detour."))
