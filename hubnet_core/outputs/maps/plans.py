"""The maps of a network, a hub plan and a load plan."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import combinations

import folium
import numpy as np

from hubnet_core.hubs.plan import HubPlan
from hubnet_core.language import Translator
from hubnet_core.loading.plan import Empties, EmptyMove, LoadPlan, LoadSettings, Route
from hubnet_core.network import Demand, Network
from hubnet_core.outputs.figures.lines import on_its_days
from hubnet_core.outputs.figures.tables import hub_flows
from hubnet_core.outputs.maps.drawing import draw
from hubnet_core.outputs.maps.lanes import lanes_layer, path_layers
from hubnet_core.outputs.maps.layers import (
    BLUE,
    GREEN,
    GREY,
    INK,
    MOST_LINES,
    PALETTE,
    VERMILION,
    Layer,
    LegendEntry,
    Point,
    Stroke,
    width_for,
)
from hubnet_core.outputs.maps.placing import places
from hubnet_core.outputs.names import terminal_labels, vehicles_text
from hubnet_core.scenario import Scenario

_MOST_HUB_LINKS = 300


def terminals_map(network: Network, t: Translator, *, tiles: bool = False) -> folium.Map:
    layer = terminal_layer(network, network.todays_hubs, t, hub_name=t("Hub today"))
    return draw(network, [layer], t, tiles=tiles)


def hub_map(
    network: Network,
    plan: HubPlan,
    t: Translator,
    *,
    demand: Demand | None = None,
    layers: Sequence[Layer] = (),
    tiles: bool = False,
) -> folium.Map:
    """Spokes in the colour of their hub. With `demand`, links between hubs are as wide as their freight."""
    own = [_hub_links(network, plan, demand, t), _clusters(network, plan, t)]
    return draw(network, [*own, *layers], t, tiles=tiles)


def lane_map(
    network: Network,
    plan: LoadPlan,
    t: Translator,
    *,
    terminal: str | None = None,
    route: Route | None = None,
    layers: Sequence[Layer] = (),
    tiles: bool = False,
    settings: LoadSettings | None = None,
    most_lines: int = MOST_LINES,
) -> folium.Map:
    """The plan's lines, or only those that call at `terminal`. A `route` is drawn on top of them.

    Empty moves are drawn where the plan counts them. With the plan's `settings`, the route tells its days.
    """
    t = t.with_reais(network.fleet.in_reais)
    lanes = lanes_layer(network, plan, terminal, t)
    counted = plan.empties.moves if plan.empties else ()
    moves = tuple(move for move in counted if terminal in (None, move.path[0], move.path[-1]))
    empties = empties_layer(network, Empties(moves, 0), t)
    terminals = terminal_layer(network, plan.hubs, t)
    if route:
        context = Layer([replace(line, colour=GREY, opacity=0.25) for line in lanes.lines])
        own = [context, *path_layers(network, plan, route, terminals, settings, t)]
    elif terminal is not None:
        served = {terminal, *(call for line in (*lanes.lines, *empties.lines) for call in line.calls)}
        own = [empties, lanes, terminals.faded_but(served)]
    else:
        own = [empties, lanes, terminals]
    return draw(network, [*own, *_given_layers(plan, t), *layers], t, tiles=tiles, most_lines=most_lines)


def _given_layers(plan: LoadPlan, t: Translator) -> list[Layer]:
    """A note in the legend, if no search chose the lines."""
    if not plan.is_given:
        return []
    note = t(
        "Edited by hand, with {count:breach|breaches}"
        if plan.method == "edited"
        else "As they stand, with {count:breach|breaches}",
        count=len(plan.breaches),
    )
    return [Layer(legend=[LegendEntry(note, INK, "note")])]


def line_layer(calls: Sequence[str], name: str) -> Layer:
    """One line, to draw on top of the others."""
    stroke = Stroke(
        calls[0], calls[-1], VERMILION, 4.5, (name,), "route", opacity=1, stops=tuple(calls[1:-1])
    )
    return Layer([stroke], legend=[LegendEntry(name, VERMILION)])


def scenario_map(scenario: Scenario, t: Translator) -> folium.Map:
    """The lanes of the scenario's load plan, or else its hubs, or else its terminals."""
    notes = made_up_layers(scenario, t)
    if scenario.load_plan:
        return lane_map(scenario.network, scenario.load_plan, t, layers=notes)
    if scenario.hub_plan:
        return hub_map(scenario.network, scenario.hub_plan, t, demand=scenario.hub_demand, layers=notes)
    return terminals_map(scenario.network, t)


def made_up_layers(scenario: Scenario, t: Translator) -> list[Layer]:
    """A note in the legend, if the demand is made up."""
    return [Layer(legend=[LegendEntry(t("Made-up demand"), INK, "note")])] if scenario.made_up else []


def terminal_layer(network: Network, hubs: Collection[str], t: Translator, hub_name: str = "") -> Layer:
    hub_name, titles = hub_name or t("Hub"), _titles(network)
    points = [
        Point(name, INK, True, (title, hub_name)) if name in hubs else Point(name, GREY, False, (title,))
        for name, title in titles.items()
    ]
    legend = [LegendEntry(hub_name, INK, "hub")] if hubs else []
    return Layer(points=points, legend=[*legend, LegendEntry(t("Terminal"), GREY, "terminal")])


def empties_layer(network: Network, empties: Empties, t: Translator) -> Layer:
    labels, t = terminal_labels(network), t.with_reais(network.fleet.in_reais)
    by_pair: dict[tuple[str, str], list[EmptyMove]] = defaultdict(list)
    for move in empties.moves:
        by_pair[move.path[0], move.path[-1]].append(move)
    vehicles = {pair: sum(move.vehicles for move in moves) for pair, moves in by_pair.items()}
    most = max(vehicles.values(), default=0)

    def line(pair: tuple[str, str], moves: Sequence[EmptyMove]) -> Stroke:
        by_type = sorted(moves, key=lambda move: move.vehicle_type)
        counts = (on_its_days(vehicles_text({m.vehicle_type: m.vehicles}), m, t) for m in by_type)
        tooltip = (
            " → ".join(labels[stop] for stop in pair),
            t("Empty: {vehicles}", vehicles=", ".join(counts)),
            t("{km:,.0f} km, {cost}/day", km=moves[0].km, cost=t.money(sum(move.cost for move in moves))),
        )
        width = 1 + width_for(vehicles[pair], most) / 2
        return Stroke(*pair, GREEN, width, tooltip, "empty-move", dashed=True)

    legend = [LegendEntry(t("Empty move, width by vehicles"), GREEN, "dashed")] if by_pair else []
    return Layer([line(pair, moves) for pair, moves in by_pair.items()], legend=legend)


def _titles(network: Network) -> dict[str, str]:
    return {
        terminal.id: terminal.id if terminal.label == terminal.id else f"{terminal.name} ({terminal.id})"
        for terminal in network.terminals
    }


def _hub_colours(network: Network, hubs: Sequence[str]) -> dict[str, str]:
    """With more hubs than colours, each takes the colour whose nearest use is farthest away."""
    where = places(network)[[network.index(hub) for hub in hubs]]
    nearest_use = np.full((len(PALETTE), len(hubs)), np.inf)
    colours = {}
    for position, hub in enumerate(hubs):
        choice = int(nearest_use[:, position].argmax())
        colours[hub] = PALETTE[choice]
        nearest_use[choice] = np.minimum(nearest_use[choice], np.hypot(*(where - where[position]).T))
    return colours


def _clusters(network: Network, plan: HubPlan, t: Translator) -> Layer:
    colours, labels, titles = _hub_colours(network, plan.hubs), terminal_labels(network), _titles(network)
    served = Counter(hub for _, hub in plan.allocation)
    spokes, points = [], []
    for terminal, hub in plan.allocation:
        if terminal == hub:
            role = t("Hub for {count:terminal|terminals}, itself included", count=served[hub])
        else:
            role = t("Served by {hub}", hub=labels[hub])
            km = network.km[network.index(terminal), network.index(hub)]
            tooltip = [f"{labels[terminal]} – {labels[hub]}"]
            tooltip += [f"{t.number(km)} km"] if np.isfinite(km) else []
            spokes.append(Stroke(terminal, hub, colours[hub], 1.8, tooltip, "spoke", arrow=False))
        points.append(Point(terminal, colours[hub], terminal == hub, (titles[terminal], role)))
    legend = [
        LegendEntry(t("Hub"), BLUE, "hub"),
        LegendEntry(t("Terminal"), BLUE, "terminal"),
        LegendEntry(t("Spoke, in its hub's colour"), BLUE),
    ]
    return Layer(spokes, points, legend)


def _hub_links(network: Network, plan: HubPlan, demand: Demand | None, t: Translator) -> Layer:
    hubs = plan.hubs
    labels = terminal_labels(network)
    tonnes = hub_flows(network, demand, plan) / 1000 if demand is not None else np.ones((len(hubs),) * 2)
    both_ways = tonnes + tonnes.T
    pairs = [pair for pair in combinations(range(len(hubs)), 2) if both_ways[pair]]
    pairs.sort(key=lambda pair: both_ways[pair])
    drawn = pairs[-_MOST_HUB_LINKS:]

    def link(a: int, b: int) -> Stroke:
        title = f"{labels[hubs[a]]} – {labels[hubs[b]]}"
        if demand is None:
            return Stroke(hubs[a], hubs[b], INK, 1.2, (title,), "hub-link", arrow=False, opacity=0.3)
        flows = [
            t("From {hub}: {tonnes:,.1f} t/day", hub=labels[hubs[start]], tonnes=tonnes[start, end])
            for start, end in ((a, b), (b, a))
        ]
        share = both_ways[a, b] / both_ways[drawn[-1]]
        width, opacity = width_for(share, 1), round(0.18 + 0.3 * share, 2)
        return Stroke(hubs[a], hubs[b], INK, width, (title, *flows), "hub-link", arrow=False, opacity=opacity)

    name = t("Between hubs") if demand is None else t("Between hubs, width by tonnes")
    legend = [LegendEntry(name, GREY)] if drawn else []
    if len(drawn) < len(pairs):
        note = t("Showing {drawn:,} of {count:,} hub links", drawn=len(drawn), count=len(pairs))
        legend.append(LegendEntry(note, INK, "note"))
    return Layer([link(*pair) for pair in drawn], legend=legend)
