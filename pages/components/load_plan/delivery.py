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
from pages.components.load_plan import promises
from pages.components.shell import plan_pair, state, views, widgets
from pages.components.shell.text import plain

MOST_SHARES = 4
"""In the headline. The last one takes in all slower loads."""
_DETOUR_COLUMNS = ("path", "weight_kg", "km", "direct_km", "reason", "passes", "direct_cost", "days", "part")
"""The reason comes early enough to be seen on a laptop."""


def service(scenario: Scenario, plan: LoadPlan) -> Service:
    network, rules = scenario.network, scenario.settings.loads
    return state.memo("service", (plan, network, rules), lambda: loading.service_of(plan, network, rules))


def figure(t: Translator, served: Service) -> Sequence[str]:
    """The share of tonnes that is delivered in each number of days."""
    if (explanation := delivery.days_text(served)) is None:
        return t("Days to deliver"), "–"
    shares = [(str(days), share) for days, share in delivery.shares(served).items()]
    if len(shares) > MOST_SHARES:
        slower = shares[MOST_SHARES - 1 :]
        shares[MOST_SHARES - 1 :] = [(f"{slower[0][0]}+", sum(share for _, share in slower))]
    days = " · ".join(name for name, _ in shares)
    label = t("Tonnes in 1 day") if days == "1" else t("Tonnes in {days} days", days=days)
    percents = (t.number(100 * share) if share > 0.005 else "<1" for _, share in shares)
    return label, f"{' · '.join(percents)}%", t(explanation)


def flag(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    """What a promise costs in a nearly empty vehicle, and one quiet line. Each leads to its list."""

    def open_lists() -> None:
        widgets.choose("load_section", "loads")
        widgets.choose("loads_view", "exceptions")

    promises.notice(t, scenario, plan)
    served = service(scenario, plan)
    counts = {t("Late loads"): len(served.late), t("Long detours"): len(served.detours)}
    if scenario.loads_current and any(counts.values()):
        text = " · ".join(f"{name}: {t.number(count)}" for name, count in counts.items() if count)
        st.button(
            f":gray[{plain(text)}.] :blue[{plain(t('See which, and why'))}]",
            key="see_exceptions",
            on_click=open_lists,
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
