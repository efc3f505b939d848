"""Charts by the hour: a terminal's night, and one load's journey."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from hubnet_core.language import Translator
from hubnet_core.outputs.figures import departures
from hubnet_core.outputs.for_people.documents import weight_text
from hubnet_core.outputs.names import Names
from hubnet_core.studies.nights import Nights, Visit
from hubnet_core.timetable import DAY, HOUR, time_text
from pages.components.shell import charts

ROW_HEIGHT = 20
WAITING = "#C4CCD6"
_HOUR_OF_DAY = "format(datum.value % 24, '02d') + 'h'"
_MOST_TICKS = 6
"""Beside the map."""


def night(t: Translator, nights: Nights, terminal: str) -> None:
    """A row for each line that calls, in the order of the night."""
    names, hours = Names(nights.network), nights.hours(terminal)
    arrives, sorting, leaves = t("Arrives"), t("Sorting"), t("Leaves")
    rows = []
    for visit in nights.visits(terminal):
        sorted_at = visit.time + hours.sort * bool(visit.is_arrival and visit.connections)
        line = (
            departures.line_from(visit.run, t, names)
            if visit.is_arrival
            else departures.line_to(visit.run, terminal, t, names)
        )
        text = f"{time_text(visit.time)} · {_freight(t, nights, visit)}"
        rows.append(
            (line, arrives if visit.is_arrival else leaves, visit.time / HOUR, sorted_at / HOUR, text)
        )
    table = pd.DataFrame(rows, columns=["line", "kind", "start", "end", "text"]).assign(sorting=sorting)
    moments = {t("Own freight ready"): hours.ready, t("Cut-off"): hours.arrive_by}
    first, last = (
        hours.begins // HOUR,
        int(max(table["end"].max() + 4, *(e / HOUR + 2 for e in moments.values()))),
    )
    x = by_the_hour("start", first, last, 2, orient="top")
    colours = alt.Scale(domain=[arrives, sorting, leaves], range=charts.COLOURS[:3])
    order = alt.Y(
        "line:N", sort=list(table["line"]), title=None, axis=alt.Axis(grid=True, labelOverlap=False)
    )
    base = alt.Chart(table).encode(x, order, tooltip=alt.value(None))
    bars = base.mark_bar(height=10).encode(alt.X2("end:Q"), alt.Color("sorting:N", scale=colours))
    points = base.mark_point(filled=True, size=90, opacity=1).encode(
        alt.Color("kind:N", scale=colours),
        shape=alt.condition(alt.datum.kind == leaves, alt.value("triangle-right"), alt.value("circle")),
    )
    labels = base.mark_text(align="left", dx=9, color=charts.INK).encode(alt.X("end:Q"), alt.Text("text:N"))
    charts.show_chart(t, bars + points + labels + _moments(moments), height=ROW_HEIGHT * len(rows) + 110)


def _freight(t: Translator, nights: Nights, visit: Visit) -> str:
    if nights.is_extra_room(visit.run):
        return t("extra room")
    if not visit.weight_kg:
        return t("nothing to unload" if visit.is_arrival else "nothing to load")
    return f"{weight_text(visit.weight_kg, t)} kg"


def journey(t: Translator, nights: Nights, position: int) -> None:
    """Of the load at this position in the plan: a row for each terminal, and for each line between them."""
    names, rides = Names(nights.network), nights.passages[position]
    riding, sorting, waiting = t("On the road"), t("Sorting"), t("Waiting")
    spans, arrived = [], rides[0].ready
    for ride in rides:
        here, ready = names(ride.start), min(ride.ready, ride.leaves)
        spans += [(here, sorting, arrived, ready), (here, waiting, ready, ride.leaves)]
        spans.append((nights.run_of[ride.trip].line.name, riding, ride.leaves, ride.arrives))
        arrived = ride.arrives
    rows = [
        (place, kind, start / HOUR, end / HOUR, f"{kind}: {time_text(start)}–{time_text(end)}")
        for place, kind, start, end in spans
        if end > start
    ]
    table = pd.DataFrame(rows, columns=["place", "kind", "start", "end", "text"])
    first, last = rides[0].ready // HOUR, arrived // HOUR + 1
    step = next((each for each in (1, 2, 3, 6, 12) if last - first <= each * _MOST_TICKS), 24)
    label = f"datum.value % 24 ? {_HOUR_OF_DAY} : 'D+' + datum.value / {DAY // HOUR}"
    colours = alt.Scale(domain=[riding, sorting, waiting], range=[*charts.COLOURS[:2], WAITING])
    bars = (
        alt.Chart(table)
        .mark_bar(height=12)
        .encode(
            by_the_hour("start", first, last, step, labelExpr=label),
            alt.X2("end:Q"),
            alt.Y("place:N", sort=None, title=None, axis=alt.Axis(labelLimit=110, labelOverlap=False)),
            alt.Color("kind:N", scale=colours),
            tooltip=alt.Tooltip("text:N", title=" "),
        )
    )
    charts.show_chart(t, bars, height=ROW_HEIGHT * table["place"].nunique() + 100)


def by_the_hour(column: str, first: int, last: int, step: int, **axis: str) -> alt.X:
    ticks = [hour for hour in range(first, last + 1) if hour % step == 0]
    options = {"values": ticks, "grid": True, "labelExpr": _HOUR_OF_DAY, **axis}
    scale = alt.Scale(domain=[first, last], nice=False, zero=False)
    return alt.X(f"{column}:Q", title=None, scale=scale, axis=alt.Axis(**options))  # type: ignore[arg-type]


def _moments(minutes: Mapping[str, int]) -> alt.LayerChart:
    table = pd.DataFrame({"text": list(minutes), "start": [each / HOUR for each in minutes.values()]})
    base = alt.Chart(table).encode(alt.X("start:Q"), tooltip=alt.value(None))
    labels = base.mark_text(baseline="top", dy=4, color=charts.INK).encode(
        alt.Text("text:N"), y=alt.value("height")
    )
    return base.mark_rule(strokeDash=[4, 4], color=charts.INK) + labels
