"""The lane map, with a terminal's lines and the rides of one load."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.checking.service import Passage
from hubnet_core.loading.plan import LoadPlan, Ride, Route, Trip
from hubnet_core.outputs import maps
from hubnet_core.outputs.figures import lines, tables
from hubnet_core.outputs.figures.delivery import delivery_text
from hubnet_core.outputs.figures.departures import call_text, remarks
from hubnet_core.outputs.figures.fill import leg_fills
from hubnet_core.outputs.figures.summary import estimated_lanes, km_sources
from hubnet_core.outputs.figures.times import marked_time
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.wording.assumptions import estimate_errors
from hubnet_core.outputs.wording.display import terminal_labels
from hubnet_core.scenario import Scenario
from hubnet_core.studies.nights import Nights
from pages.components.load_plan import delivery, departures, night_charts
from pages.components.load_plan.savings import against_today, todays_routing
from pages.components.shell import charts, guidance, views, widgets
from pages.components.shell.text import plain

LINES_IN_SIGHT = 4
LIST_HEIGHT = 340
"""A longer list of lines scrolls beside the map."""
MOST_LOADS_LISTED = 10_000
"""With more, the list of loads is offered only for one terminal."""


def map_and_details(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    network = scenario.network
    left, right = st.columns([5, 3], gap="medium")
    with right:
        terminal = widgets.terminal_filter(t, t("Show the lines of"), network, key="map_terminal")
        route = _pick_load(t, scenario, plan, terminal)
        if route is not None:
            _rides(t, scenario, plan, route)
        elif terminal is not None:
            _lines_at(t, scenario, plan, terminal)
        else:
            _cost_split(t, scenario, plan)
            against_today.reminder(t, scenario, plan)
            todays_routing.invitation(t, scenario)
            guidance.next_step("what_if", t("Next: try a what-if"))
    with left:
        rules = scenario.settings.loads
        draw = partial(maps.lane_map, network, plan, t, terminal=terminal, route=route, settings=rules)
        views.show_map(
            "lanes",
            (network, plan, terminal, route, route and rules),
            lambda tiles: draw(tiles=tiles, most_lines=views.MOST_MAP_LINES),
        )


def _pick_load(t: Translator, scenario: Scenario, plan: LoadPlan, terminal: str | None) -> Route | None:
    labels = terminal_labels(scenario.network)
    too_many = terminal is None and len(plan.routes) > MOST_LOADS_LISTED
    listed = () if too_many else plan.routes if terminal is None else _calling(plan, terminal)
    routes = {route.key: route for route in listed}
    split = {(origin, destination) for origin, destination, part in routes if part > 1}

    def describe(key: tuple[str, str, int]) -> str:
        pair = f"{labels[key[0]]} → {labels[key[1]]}"
        return t("{pair}, part {part}", pair=pair, part=key[2]) if key[:2] in split else pair

    key = widgets.remembered(
        st.selectbox,
        t("Show the path of a load"),
        None,
        key="map_load",
        options=sorted(routes, key=lambda key: (labels[key[0]], labels[key[1]], key[2])),
        format_func=describe,
        index=None,
        placeholder=t(
            "Too many loads to list: pick a terminal first" if too_many else "Type an origin or a destination"
        ),
        disabled=too_many,
    )
    return routes.get(key)


def _calling(plan: LoadPlan, terminal: str) -> list[Route]:
    """The loads that start, change vehicle, stay aboard or end there."""
    aboard = {
        ride.route
        for trip in plan.trips
        if terminal in trip.stops
        for ride in trip.rides
        if terminal in lines.passed(trip, ride)
    }
    return [
        route for position, route in enumerate(plan.routes) if terminal in route.path or position in aboard
    ]


def _lines_at(t: Translator, scenario: Scenario, plan: LoadPlan, terminal: str) -> None:
    names = Names(scenario.network)
    calling = [trips for calls, trips in lines.trips_by_line(plan).items() if terminal in calls]
    if not calling:
        st.caption(t("No vehicle calls here."))
        return
    nights = departures.nights_of(scenario, plan)
    with st.container(
        border=True, gap="xsmall", height=LIST_HEIGHT if len(calling) > LINES_IN_SIGHT else "content"
    ):
        for trips in sorted(calling, key=lambda trips: [names.order(call) for call in trips[0].calls]):
            line = lines.line_text(plan, trips, names).replace(" × ", "\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}")
            for run in nights.runs if nights else ():
                if run.line.calls == trips[0].calls:
                    line += f"\n{' · '.join([run.line.name, call_text(run, terminal, t), *remarks(run, t)])}"
            st.markdown(f"{plain(line)}  \n:gray[{plain(_fills(t, plan, trips))}]")


def _fills(t: Translator, plan: LoadPlan, trips: Sequence[Trip]) -> str:
    label = t("Fill by leg") if trips[0].stops else t("Fill")
    return f"{label}: {lines.fills_text(leg_fills(plan, trips), t)}"


def _rides(t: Translator, scenario: Scenario, plan: LoadPlan, route: Route) -> None:
    names, position = Names(scenario.network), plan.routes.index(route)
    leaving = {
        ride.start: (vehicle, trip, ride)
        for vehicle, trip in zip(tables.vehicle_names(plan), plan.trips, strict=True)
        if position in trip.routes
        for ride in trip.rides
        if ride.route == position
    }
    with st.container(border=True, gap="xsmall", key="legs"):
        summary = t(
            "{kg:,.0f} kg · {km:,.0f} km · {count:transfer|transfers}",
            kg=route.weight_kg,
            km=route.km,
            count=route.transfers,
        )
        days = t(delivery_text(delivery.service(scenario, plan).deliveries[position]))
        st.markdown(f"**{plain(summary)}**  \n{plain(days)}")
        if nights := departures.nights_of(scenario, plan):
            night_charts.journey(t, nights, position)
        for number, start in enumerate(route.path[:-1]):
            if start != route.origin:
                change = t("Changes vehicle at {terminal}", terminal=names(start))
                st.markdown(f":orange[:material/swap_horiz: {plain(change)}]")
            when = _when(t, nights, nights.passages[position][number]) if nights else ""
            _ride(t, names, plan, *leaving[start], when)


def _when(t: Translator, nights: Nights, passage: Passage) -> str:
    """Days count from the one on which the load is ready."""
    run = nights.run_of[passage.trip]
    times = f"{marked_time(passage.leaves)} → {marked_time(passage.arrives)}"
    return " · ".join([run.line.name, times, *remarks(run, t)])


def _ride(
    t: Translator, names: Names, plan: LoadPlan, vehicle: str, trip: Trip, ride: Ride, when: str
) -> None:
    way, about = names.path((ride.start, ride.end)), f"{vehicle} · {trip.vehicle_type}"
    if when:
        way += f"\n{when}"
    if passed := lines.passed(trip, ride):
        way += f"\n{t('Stays aboard at')}: {', '.join(map(names, passed))}"
    if trip.stops:
        details = [f"{about} · {names.path(trip.calls)}", _fills(t, plan, [trip])]
    else:
        details = [f"{about} · {t.number(trip.km)} km"]
    st.markdown("  \n".join([plain(way), *(f":gray[{plain(detail)}]" for detail in details)]))


def _cost_split(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    parts = {
        f"{count} × {kind}": sum(trip.cost for trip in plan.trips if trip.vehicle_type == kind)
        for kind, count in plan.vehicle_counts.items()
    }
    if plan.empties:
        parts[t("Empty returns")] = plan.returns_cost
    if plan.handling_cost:
        parts[t("Handling")] = plan.handling_cost
    parts[guidance.hub_cost_label(t, scenario, plan.hubs)] = scenario.fixed_cost or 0.0
    st.markdown(f"**{plain(t('Where the cost arises (R$/day)'))}**")
    charts.show_bars(t, parts, "$,.0f")
    _what_prices_rest_on(t, scenario, plan)


def _what_prices_rest_on(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    network, notes = scenario.network, [] if t.in_reais else [t("In relative units, not reais.")]
    if plan.contracted_trips:
        notes.append(t("{count:trip has|trips have} a contracted price", count=plan.contracted_trips) + ".")
    if estimated := estimated_lanes(network, plan):
        notes.append(t("The distance of {count:lane|lanes} in this plan is an estimate.", count=estimated))
    if notes:
        errors = " ".join(map(t, estimate_errors(km_sources(network, plan))))
        st.caption(plain(" ".join(notes)), help=plain(errors) or None)
