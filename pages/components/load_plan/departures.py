"""A plan under the clock: its tightest connections, and each terminal's night."""

from collections import Counter
from functools import partial

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures import departures
from hubnet_core.outputs.for_people.branch_pages import branch_pages_html
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.studies.nights import Nights, has_times
from hubnet_core.studies.week import nights as week_nights
from pages.components.load_plan import night_charts
from pages.components.shell import state, views, widgets
from pages.components.shell.text import file_name, plain, terminal_label

MOST_CONNECTIONS = 50
"""On the page. The download has them all."""


def nights_of(scenario: Scenario, plan: LoadPlan) -> Nights | None:
    """None without times, and for a plan that is out of date: the clock's settings may have changed."""
    if not (scenario.loads_current and has_times(plan)):
        return None
    basis = plan, scenario.network, scenario.settings.loads
    return state.memo("nights", basis, lambda: week_nights.nights_of(scenario, plan))


def tightest_connections(nights: Nights, t: Translator, scenario: Scenario) -> None:
    """Folded away."""
    if not (connections := nights.connections):
        return
    tight = sum(each.slack < departures.TIGHT for each in connections)
    title = t(
        "Tightest connections: {tight:,} of {count:,} have under {minutes} min to spare",
        tight=tight,
        count=len(connections),
        minutes=departures.TIGHT,
    )
    with st.expander(plain(title)):
        st.caption(plain(t(departures.IF_MISSED)))
        shown = departures.connections_table(
            connections[: max(tight, MOST_CONNECTIONS)], t, Names(scenario.network)
        )
        every = state.memo("connections", (nights,), lambda: departures.connections_table(connections, t))
        views.show_table(t, shown, "connections", scenario.network, for_scripts=every)


def terminal_night(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if (nights := nights_of(scenario, plan)) is None:
        return
    calls = Counter(call for run in nights.runs for call in run.line.calls)
    with st.container(horizontal=True, vertical_alignment="center"):
        terminal = widgets.remembered(
            st.selectbox,
            t("Terminal"),
            calls.most_common(1)[0][0],
            key="night_terminal",
            options=sorted(calls, key=Names(scenario.network).order),
            format_func=partial(terminal_label, scenario.network),
            label_visibility="collapsed",
            width=300,
        )
        page = partial(branch_pages_html, scenario, t)
        views.download(
            t("Version to print"), file_name(f"branch_page_{terminal}", ".html"), partial(page, terminal)
        )
    night_charts.night(t, nights, terminal)
