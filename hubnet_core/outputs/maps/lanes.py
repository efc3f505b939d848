"""The layers of a load plan's map: its lines, and one load's path over them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hubnet_core.language import Translator
from hubnet_core.loading.checking.service import deliveries_of
from hubnet_core.loading.days import RideDays
from hubnet_core.loading.plan import LoadPlan, LoadSettings, Route, Trip
from hubnet_core.network import Network
from hubnet_core.outputs.figures.delivery import days_name, delivery_text
from hubnet_core.outputs.figures.fill import binding_fill, leg_fills
from hubnet_core.outputs.figures.lines import carried, counts_text, passed, trips_by_line, weekdays_notes
from hubnet_core.outputs.maps.layers import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    VERMILION,
    Layer,
    LegendEntry,
    Point,
    Stroke,
    width_for,
)
from hubnet_core.outputs.names import Names


def lanes_layer(network: Network, plan: LoadPlan, terminal: str | None, t: Translator) -> Layer:
    """Every line, or those that call at `terminal`."""
    names, hubs = Names(network), set(plan.hubs)
    shown = [trips for calls, trips in trips_by_line(plan).items() if terminal in (None, *calls)]
    heaviest = max((_tonnes(plan, trips) for trips in shown), default=0.0)
    opacity = round(min(0.95, 0.1 + 150 / max(len(shown), 1)), 2)  # or many would hide the blue ones

    def line(trips: Sequence[Trip]) -> Stroke:
        trip, colour = trips[0], _colour(trips[0], hubs, terminal)
        width, tooltip = width_for(_tonnes(plan, trips), heaviest), _tooltip(plan, trips, names, t)
        return Stroke(
            *trip.lane, colour, width, tooltip, opacity=0.8 if colour == BLUE else opacity, stops=trip.stops
        )

    shown.sort(key=lambda trips: _tonnes(plan, trips), reverse=True)  # thin lines on top, within reach
    drawn = sorted(map(line, shown), key=lambda line: line.colour == BLUE)
    used, meanings = {line.colour for line in drawn}, _meanings(network, terminal, t)
    legend = [LegendEntry(meaning, colour) for colour, meaning in meanings.items() if colour in used]
    scale = t("Widest line: {tonnes:,.0f} t/day", tonnes=heaviest) if drawn else t("No vehicles")
    return Layer(drawn, legend=[*legend, LegendEntry(scale, INK, "note")])


def path_layers(
    network: Network,
    plan: LoadPlan,
    route: Route,
    terminals: Layer,
    settings: LoadSettings | None,
    t: Translator,
) -> list[Layer]:
    """A line for each of the load's rides, and the `terminals` with all that it does not touch faded."""
    names, lines, position = Names(network), trips_by_line(plan), plan.routes.index(route)
    rides, days = [], RideDays(network, settings) if settings else None
    for trip, ride in plan.journeys[position]:
        tooltip = _tooltip(plan, lines[trip.calls], names, t)
        if trip.stops:
            tooltip.append(
                t("This load: on at {on}, off at {off}", on=names(ride.start), off=names(ride.end))
            )
        if days:
            tooltip.append(t(days_name(days.arrivals(trip.calls)[trip.calls.index(ride.end)])))
        rides.append(Stroke(*ride[1:], VERMILION, 4.5, tooltip, "route", opacity=1, stops=passed(trip, ride)))
    legend = [LegendEntry(t("The load's path"), VERMILION), LegendEntry(t("Other vehicles"), GREY)]
    if settings:
        delivery = deliveries_of(plan, network, settings)[position]
        legend.append(LegendEntry(t(delivery_text(delivery)), INK, "note"))
    stops = {stop for ride in rides for stop in ride.stops}
    terminals = _with_roles(terminals.faded_but({*route.path, *stops}), set(route.path[1:-1]), stops, t)
    return [Layer(rides, legend=legend), terminals]


def _with_roles(terminals: Layer, transfers: set[str], stops: set[str], t: Translator) -> Layer:
    """They differ in size as well as in colour. A hub at which the load only stops is drawn as a stop."""
    transfer = LegendEntry(t("Transfer: changes vehicle"), VERMILION, "hub")
    stop = LegendEntry(t("Stop: stays aboard"), BLUE, "terminal")
    roles = dict.fromkeys(stops, stop) | dict.fromkeys(transfers, transfer)

    def marked(point: Point) -> Point:
        if not (role := roles.get(point.terminal)):
            return point
        return replace(point, colour=role.colour, hub=role is transfer, tooltip=(*point.tooltip, role.text))

    legend = [*terminals.legend, *(role for role in (transfer, stop) if role in roles.values())]
    return Layer(points=list(map(marked, terminals.points)), legend=legend)


def _colour(trip: Trip, hubs: set[str], terminal: str | None) -> str:
    if terminal is not None:
        return BLUE if terminal == trip.start else ORANGE if terminal == trip.end else PURPLE
    return PURPLE if trip.stops else BLUE if {*trip.lane} <= hubs else ORANGE


def _meanings(network: Network, terminal: str | None, t: Translator) -> dict[str, str]:
    if terminal is None:
        return {BLUE: t("Lane between hubs"), ORANGE: t("Other lane"), PURPLE: t("Line with stops")}
    label = network.terminal(terminal).label
    return {
        BLUE: t("Leaves {terminal}", terminal=label),
        ORANGE: t("Arrives at {terminal}", terminal=label),
        PURPLE: t("Stops at {terminal}", terminal=label),
    }


def _tooltip(plan: LoadPlan, trips: Sequence[Trip], names: Names, t: Translator) -> list[str]:
    tonnes, contracted = _tonnes(plan, trips), sum(trip.contracted for trip in trips)
    return [
        names.path(trips[0].calls),
        counts_text(plan, trips),
        t("{tonnes:,.1f} t/day, {fill:.0%} full", tonnes=tonnes, fill=binding_fill(plan, trips)),
        *(_leg_texts(plan, trips, names, t) if trips[0].stops else ()),
        t("{km:,.0f} km, {cost}/day", km=trips[0].km, cost=t.money(sum(trip.cost for trip in trips))),
        *([t("{count:trip has|trips have} a contracted price", count=contracted)] if contracted else []),
        *map(t, weekdays_notes(trips)),
    ]


def _leg_texts(plan: LoadPlan, trips: Sequence[Trip], names: Names, t: Translator) -> Iterator[str]:
    for leg, fill in zip(trips[0].legs, leg_fills(plan, trips), strict=True):
        yield "· " + t("{leg}: {km:,.0f} km, {fill:.0%} full", leg=names.path(leg[:2]), km=leg.km, fill=fill)


def _tonnes(plan: LoadPlan, trips: Sequence[Trip]) -> float:
    return sum(carried(plan, trip)[0] for trip in trips) / 1000
