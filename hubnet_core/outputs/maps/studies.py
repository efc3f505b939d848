"""The maps of what changes between two plans, and of empty vehicles."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import folium
import numpy as np

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import KmSource, Network
from hubnet_core.outputs import maps
from hubnet_core.outputs.maps import Layer, LegendEntry, Point, Stroke
from hubnet_core.outputs.maps.plans import empties_layer
from hubnet_core.outputs.names import Names, vehicles_text
from hubnet_core.studies.compare import Calls, LaneChange
from hubnet_core.studies.empties import Empties

__all__ = ["LANE_CHANGES", "change_map", "change_names", "empties_layer", "empties_map", "vehicles_text"]

LANE_CHANGES = {
    "added": Message("Line added"),
    "dropped": Message("Line dropped"),
    "resized": Message("Line resized"),
}
_COLOURS = {"added": maps.BLUE, "dropped": maps.VERMILION, "resized": maps.ORANGE}


def change_names(lanes: Sequence[LaneChange]) -> Mapping[str, Message]:
    """What to call each kind of change. It is the same with stops and without. Offered to scripts."""
    return LANE_CHANGES


def change_map(
    network: Network,
    plan: LoadPlan,
    lanes: Sequence[LaneChange],
    t: Translator,
    *,
    earlier_hubs: Collection[str] | None = None,
    layers: Sequence[Layer] = (),
    tiles: bool = False,
    most_lines: int = maps.MOST_LINES,
    earlier_network: Network | None = None,
) -> folium.Map:
    """The changed lanes over the plan's others. Those of a terminal in neither network are not drawn."""
    now, then = set(network.ids), set((earlier_network or network).ids)
    network = with_terminals_of(network, earlier_network or network)
    drawn = [lane for lane in lanes if set(lane.calls) <= network.positions.keys()]
    changed = {lane.calls for lane in drawn}
    unchanged = _backdrop(plan, changed, t("Line unchanged"))
    hubs_before = plan.hubs if earlier_hubs is None else earlier_hubs
    terminals = _terminals(network, plan.hubs, hubs_before, set().union(*changed), t)
    terminals = _with_new_and_gone(terminals, now - then, then - now, t)
    own = [unchanged, _changed(network, drawn, t), terminals]
    return maps.draw(network, [*own, *layers], t, tiles=tiles, most_lines=most_lines)


def with_terminals_of(network: Network, other: Network) -> Network:
    """Only to draw and name them: the other's terminals get no freight, and only their known distances."""
    more = [terminal for terminal in other.terminals if terminal.id not in network.positions]
    if not more:
        return network
    terminals = (*network.terminals, *more)
    places = {terminal.id: place for place, terminal in enumerate(terminals)}
    km = np.full((len(terminals),) * 2, np.inf)
    for each in (other, network):
        own = [places[terminal] for terminal in each.ids]
        km[np.ix_(own, own)] = each.km
    source = np.where(np.isfinite(km), KmSource.LISTED, KmSource.UNKNOWN).astype(np.uint8)
    return Network(terminals, km, source, network.months, network.fleet)


def _with_new_and_gone(layer: Layer, new: Collection[str], gone: Collection[str], t: Translator) -> Layer:
    """They are drawn last, since a new terminal may stand just where its neighbour does."""
    marks = dict.fromkeys(new, LegendEntry(t("New terminal"), maps.GREEN, "hub"))
    marks |= dict.fromkeys(gone, LegendEntry(t("Only in the first plan"), maps.PURPLE, "hub"))
    marked = [
        replace(point, colour=mark.colour, hub=True, faded=False, tooltip=(point.tooltip[0], mark.text))
        for point in layer.points
        if (mark := marks.get(point.terminal))
    ]
    others = [point for point in layer.points if point.terminal not in marks]
    return replace(layer, points=[*others, *marked], legend=[*dict.fromkeys(marks.values()), *layer.legend])


def empties_map(
    network: Network,
    plan: LoadPlan,
    empties: Empties,
    t: Translator,
    *,
    tiles: bool = False,
    most_lines: int = maps.MOST_LINES,
) -> folium.Map:
    own = [_backdrop(plan, (), t("Loaded lane")), empties_layer(network, empties, t)]
    terminals = maps.terminal_layer(network, plan.hubs, t)
    return maps.draw(network, [*own, terminals], t, tiles=tiles, most_lines=most_lines)


def _backdrop(plan: LoadPlan, left_out: Collection[Calls], name: str) -> Layer:
    shown = {trip.calls for trip in plan.trips} - set(left_out)
    lanes = sorted({leg for calls in shown for leg in pairwise(calls)})
    lines = [Stroke(*lane, maps.GREY, 1.0, arrow=False, opacity=0.25) for lane in lanes]
    return Layer(lines, legend=[LegendEntry(name, maps.GREY)] if lines else [])


def _changed(network: Network, lanes: Sequence[LaneChange], t: Translator) -> Layer:
    names, kinds = Names(network), LANE_CHANGES

    def line(lane: LaneChange) -> Stroke:
        tooltip = (
            names.path(lane.calls),
            t("Before: {vehicles}", vehicles=vehicles_text(lane.before)),
            t("After: {vehicles}", vehicles=vehicles_text(lane.after)),
        )
        drawn = Stroke(lane.start, lane.end, _COLOURS[lane.kind], 2.5, tooltip, f"lane-{lane.kind}")
        return replace(drawn, dashed=lane.kind == "dropped", stops=lane.stops)

    legend = [
        LegendEntry(t(kinds[kind]), _COLOURS[kind], "dashed" if kind == "dropped" else "line")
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
