"""The plan beside the vehicles and docks that the carrier has."""

from collections import Counter

import altair as alt
import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures.capacities import HOW_COUNTED, HOW_GROWN, Usage, limited_docks
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.timetable import DAY, HOUR, NOON, time_text
from pages.components.load_plan import night_charts
from pages.components.shell import charts, state, views
from pages.components.shell.text import plain

MOST_VEHICLES = 120
"""In the chart. The table has them all."""
_LEAST_LABELLED_HOURS = 1.2


def fleet_and_docks(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
        return
    network = scenario.network
    usage = state.memo("usage", (scenario,), lambda: Usage(scenario, plan))
    if usage.rotations:
        views.show_table(t, usage.vehicles_table(), "vehicles_needed", network, current=False)
        st.caption(t(HOW_COUNTED))
    else:
        st.caption(t("To count the vehicles that the plan needs, turn on departure times in How we operate."))
    if limited_docks(network, [plan]):
        views.show_table(t, usage.docks_table(), "docks", network, current=False)
    if usage.each_rotation:
        with st.expander(t("Each vehicle's day")):
            _chart(t, usage)
            shown, exact = state.memo(
                "rotations",
                (usage,),
                lambda: (usage.rotations_table(for_people=True), usage.rotations_table()),
            )
            views.show_table(t, shown, "rotations", network, for_scripts=exact)
    with st.expander(t("What breaks first if freight grows")):
        st.caption(t(HOW_GROWN))
        views.show_table(t, state.memo("headroom", (usage,), usage.headroom_table), "headroom", network)


def day_bars(t: Translator, usage: Usage) -> pd.DataFrame:
    """A vehicle for each day of each rotation. A drive that passes noon goes on in the next one's row."""
    names, counted, rows = Names(usage.network), Counter[str](), []
    for kind, vehicles, drives in usage.each_rotation:
        for trip, start, end, leaves, arrives in drives:
            line, what = ("", t("Runs empty")) if trip is None else (usage.line_names[trip], t("On a line"))
            times = f"{time_text(NOON + leaves)}–{time_text(NOON + arrives)}"
            text = f"{line} {names.path((start, end))}, {times}".strip()
            for day in range(leaves // DAY, max(arrives - 1, leaves) // DAY + 1):
                hours = ((NOON + min(max(at - day * DAY, 0), DAY)) / HOUR for at in (leaves, arrives))
                rows.append((kind, counted[kind] + day % vehicles + 1, what, line, text, *hours))
        counted[kind] += vehicles
    return pd.DataFrame(rows, columns=["type", "number", "what", "line", "text", "start", "end"]).assign(
        vehicle=lambda bars: bars["type"] + " " + bars["number"].astype(str)
    )


def _chart(t: Translator, usage: Usage) -> None:
    bars = state.memo("day_bars", (usage,), lambda: day_bars(t, usage))
    places = bars["type"].map(usage.plan.fleet.positions)
    order = list(bars.assign(place=places).sort_values(["place", "number"])["vehicle"].unique())
    shown = order[:MOST_VEHICLES]
    colours = alt.Scale(
        domain=[t("On a line"), t("Runs empty")], range=[charts.COLOURS[0], night_charts.WAITING]
    )
    base = alt.Chart(bars[bars["vehicle"].isin(shown)]).encode(
        night_charts.by_the_hour("start", NOON // HOUR, (NOON + DAY) // HOUR, 2, orient="top"),
        alt.Y(
            "vehicle:N",
            sort=shown,
            title=None,
            scale=alt.Scale(domain=shown),
            axis=alt.Axis(labelOverlap=False),
        ),
        tooltip=alt.Tooltip("text:N", title=" "),
    )
    spans = base.mark_bar(height=15).encode(alt.X2("end:Q"), alt.Color("what:N", scale=colours))
    labels = (
        base.transform_filter(f"datum.end - datum.start >= {_LEAST_LABELLED_HOURS}")
        .mark_text(align="left", dx=4, color="white")
        .encode(alt.Text("line:N"))
    )
    charts.show_chart(t, spans + labels, height=night_charts.ROW_HEIGHT * len(shown) + 80)
    caption = t(
        "From noon to noon. Tomorrow each vehicle takes the next row of its rotation, and after the last row "
        "the first. Vehicles shown: {shown:,} of {count:,}.",
        shown=len(shown),
        count=len(order),
    )
    st.caption(plain(caption))
