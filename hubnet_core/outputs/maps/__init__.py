"""Folium maps that need no network."""

from hubnet_core.outputs.maps.drawing import draw, map_html
from hubnet_core.outputs.maps.layers import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MOST_LINES,
    ORANGE,
    PURPLE,
    SKY,
    VERMILION,
    Layer,
    LegendEntry,
    Line,
    Point,
    Stroke,
    width_for,
)
from hubnet_core.outputs.maps.plans import (
    hub_map,
    lane_map,
    made_up_layers,
    scenario_map,
    terminal_layer,
    terminals_map,
)

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "MOST_LINES",
    "ORANGE",
    "PURPLE",
    "SKY",
    "VERMILION",
    "Layer",
    "LegendEntry",
    "Line",
    "Point",
    "Stroke",
    "draw",
    "hub_map",
    "lane_map",
    "made_up_layers",
    "map_html",
    "scenario_map",
    "terminal_layer",
    "terminals_map",
    "width_for",
]
