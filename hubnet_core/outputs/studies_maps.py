"""The maps of what changes between two plans, and of empty vehicles."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import folium

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network
from hubnet_core.outputs import maps
from hubnet_core.outputs.maps import Layer, LegendEntry, Line, Point
from hubnet_core.outputs.maps.plans import empties_layer
from hubnet_core.outputs.names import terminal_labels, vehicles_text
from hubnet_core.studies.compare import LaneChange
from hubnet_core.studies.empties import Empties

__all__ = ["LANE_CHANGES", "change_map", "empties_layer", "empties_map", "vehicles_text"]

LANE_CHANGES = {
    "added": Message("Lane added"),
    "dropped": Message("Lane dropped"),
    "resized": Message("Lane resized"),
}
_COLOURS = {"added": maps.BLUE, "dropped": maps.VERMILION, "resized": maps.ORANGE}


def change_map(
    network: Network,
    plan: LoadPlan,
    lanes: Sequence[LaneChange],
    t: Translator,
    *,
    earlier_hubs: Collection[str] | None = None,
    layers: Sequence[Layer] = (),
    tiles: bool = False,
) -> folium.Map:
    """The changed lanes over the plan's others. Those of a terminal that no longer exists cannot be drawn."""
    drawn = [lane for lane in lanes if lane.start in network.positions and lane.end in network.positions]
    changed = {(lane.start, lane.end) for lane in drawn}
    unchanged = _backdrop(plan, changed, t("Lane unchanged"))
    hubs_before = plan.hubs if earlier_hubs is None else earlier_hubs
    terminals = _terminals(network, plan.hubs, hubs_before, set().union(*changed), t)
    return maps.draw(network, [unchanged, _changed(network, drawn, t), terminals, *layers], t, tiles=tiles)


def empties_map(
    network: Network,
    plan: LoadPlan,
    empties: Empties,
    t: Translator,
    *,
    tiles: bool = False,
) -> folium.Map:
    own = [_backdrop(plan, (), t("Loaded lane")), empties_layer(network, empties, t)]
    return maps.draw(network, [*own, maps.terminal_layer(network, plan.hubs, t)], t, tiles=tiles)


def _backdrop(plan: LoadPlan, left_out: Collection[tuple[str, str]], name: str) -> Layer:
    lanes = sorted({trip.lane for trip in plan.trips} - set(left_out))
    lines = [Line(*lane, maps.GREY, 1.0, arrow=False, opacity=0.25) for lane in lanes]
    return Layer(lines, legend=[LegendEntry(name, maps.GREY)] if lines else [])


def _changed(network: Network, lanes: Sequence[LaneChange], t: Translator) -> Layer:
    labels = terminal_labels(network)

    def line(lane: LaneChange) -> Line:
        tooltip = (
            f"{labels[lane.start]} → {labels[lane.end]}",
            t("Before: {vehicles}", vehicles=vehicles_text(lane.before)),
            t("After: {vehicles}", vehicles=vehicles_text(lane.after)),
        )
        dropped = lane.kind == "dropped"
        return Line(
            lane.start, lane.end, _COLOURS[lane.kind], 2.5, tooltip, f"lane-{lane.kind}", dashed=dropped
        )

    legend = [
        LegendEntry(t(LANE_CHANGES[kind]), _COLOURS[kind], "dashed" if kind == "dropped" else "line")
        for kind in dict.fromkeys(lane.kind for lane in lanes)
    ]
    return Layer([line(lane) for lane in lanes], legend=legend)


def _terminals(
    network: Network,
    hubs: Collection[str],
    earlier_hubs: Collection[str],
    touched: Collection[str],
    t: Translator,
) -> Layer:
    """Terminals where nothing changes are faded, so that the view closes in on the others."""
    layer = maps.terminal_layer(network, hubs, t)
    opened = LegendEntry(t("Hub opened"), maps.BLUE, "hub")
    closed = LegendEntry(t("Hub closed"), maps.VERMILION, "hub")
    marks = {hub: opened if hub in hubs else closed for hub in sorted(set(hubs) ^ set(earlier_hubs))}

    def marked(point: Point) -> Point:
        if mark := marks.get(point.terminal):
            return replace(point, colour=mark.colour, hub=True, tooltip=(point.tooltip[0], mark.text))
        return replace(point, faded=bool(touched) and point.terminal not in touched)

    hub_legend = [entry for entry in layer.legend if entry.shape == "hub"]
    return Layer(points=list(map(marked, layer.points)), legend=[*dict.fromkeys(marks.values()), *hub_legend])
