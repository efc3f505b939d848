"""The map of the cost to serve: each lane from its origin straight to its destination."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import folium

from hubnet_core.language import Translator
from hubnet_core.network import Network
from hubnet_core.outputs.figures.money import losing
from hubnet_core.outputs.maps.drawing import draw
from hubnet_core.outputs.maps.layers import (
    BLUE,
    ORANGE,
    VERMILION,
    Layer,
    LegendEntry,
    Stroke,
    width_for,
)
from hubnet_core.outputs.maps.plans import terminal_layer
from hubnet_core.outputs.names import Names
from hubnet_core.studies.money.serving import CostToServe

_MOST_OF_A_KIND = 25
"""Every pair of even 35 terminals would hide the map."""


def margin_map(
    network: Network,
    hubs: Sequence[str],
    costs: CostToServe,
    t: Translator,
    *,
    layers: Sequence[Layer] = (),
    tiles: bool = False,
) -> folium.Map:
    """The lanes that lose most and those that earn most, or without margins those that cost most."""
    t, names, pairs = t.with_reais(costs.in_reais), Names(network), costs.by("pair")
    pairs, terminals = pairs[pairs["origin"] != pairs["destination"]], terminal_layer(network, hubs, t)
    if costs.has_margins:
        earning = pairs[pairs["margin"] > 0].nlargest(_MOST_OF_A_KIND, "margin")
        kinds = [
            (LegendEntry(t("Lanes that earn most"), BLUE), earning, "margin"),
            (
                LegendEntry(t("Lanes that lose most"), VERMILION),
                losing(pairs).head(_MOST_OF_A_KIND),
                "margin",
            ),
        ]
        terminals = _by_margin(terminals, costs, t)
    else:
        dearest = pairs.nlargest(2 * _MOST_OF_A_KIND, "cost")
        kinds = [(LegendEntry(t("Lanes that cost most"), ORANGE), dearest, "cost")]
    drawn = []
    for entry, rows, amount in kinds:
        if widest := max(rows[amount].abs(), default=0.0):
            lines = [
                Stroke(
                    row["origin"],
                    row["destination"],
                    entry.colour,
                    width_for(abs(row[amount]), widest),
                    (names.path((row["origin"], row["destination"])), *_figures(row, costs, t)),
                    opacity=0.45 if entry.colour == BLUE else 0.85,
                )
                for row in rows.to_dict("records")
            ]
            text = t("{kind}: up to {amount} a day", kind=entry.text, amount=t.money(widest))
            drawn.append(Layer(lines, legend=[replace(entry, text=text)]))
    return draw(network, [*drawn, terminals, *layers], t, tiles=tiles)


def _by_margin(terminals: Layer, costs: CostToServe, t: Translator) -> Layer:
    """Each terminal by the freight that it sends."""
    sent = costs.by("origin")
    rows, lost = sent.set_index("origin").to_dict("index"), set(losing(sent)["origin"])
    points = [
        replace(
            point,
            colour=VERMILION if point.terminal in lost else point.colour,
            tooltip=(*point.tooltip, t("Freight that it sends:"), *_figures(rows[point.terminal], costs, t)),
        )
        if point.terminal in rows
        else point
        for point in terminals.points
    ]
    legend = [LegendEntry(t("Loses on what it sends"), VERMILION, "terminal")] if lost else []
    return Layer(points=points, legend=[*legend, *terminals.legend])


def _figures(row: Mapping[Any, Any], costs: CostToServe, t: Translator) -> list[str]:
    texts = [t("{kg:,.0f} kg a day, at a cost of {cost}", kg=row["weight_kg"], cost=t.money(row["cost"]))]
    if costs.has_margins and not math.isnan(row["margin"]):
        texts.append(
            t(
                "Revenue {revenue}, margin {margin}",
                revenue=t.money(row["revenue"]),
                margin=t.money(row["margin"]),
            )
        )
    return texts
