"""The lane map, with a filter by terminal and the path of one load."""

from functools import partial

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan, Route
from hubnet_core.outputs import maps, tables
from hubnet_core.outputs.assumptions import estimate_errors
from hubnet_core.outputs.delivery import delivery_text
from hubnet_core.outputs.display import terminal_labels
from hubnet_core.outputs.summary import estimated_lanes, km_sources
from hubnet_core.scenario import Scenario
from pages.components.load_plan import against_today, delivery, todays_routing
from pages.components.shell import charts, guidance, views, widgets
from pages.components.shell.text import plain


def map_and_details(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    network = scenario.network
    left, right = st.columns([5, 3], gap="medium")
    with right:
        terminal = widgets.terminal_filter(t, t("Show the lanes of"), network, key="map_terminal")
        route = _pick_load(t, scenario, plan, terminal)
        if route is None:
            _cost_split(t, scenario, plan)
            against_today.reminder(t, scenario, plan)
            todays_routing.invitation(t, scenario)
            guidance.next_step("what_if", t("Next: try a what-if"))
        else:
            _legs(t, scenario, plan, route)
    with left:
        rules = scenario.settings.loads
        draw = partial(maps.lane_map, network, plan, t, terminal=terminal, route=route, settings=rules)
        views.show_map(
            "lanes", (network, plan, terminal, route, route and rules), lambda tiles: draw(tiles=tiles)
        )


def _pick_load(t: Translator, scenario: Scenario, plan: LoadPlan, terminal: str | None) -> Route | None:
    labels = terminal_labels(scenario.network)
    routes = {route.key: route for route in plan.routes if terminal is None or terminal in route.path}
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
        placeholder=t("Type an origin or a destination"),
    )
    return routes.get(key)


def _legs(t: Translator, scenario: Scenario, plan: LoadPlan, route: Route) -> None:
    labels, position = terminal_labels(scenario.network), plan.routes.index(route)
    vehicles = zip(tables.vehicle_names(plan), plan.trips, strict=True)
    carrying = {trip.start: (name, trip) for name, trip in vehicles if position in trip.routes}
    with st.container(border=True, gap="xsmall", key="legs"):
        summary = t(
            "{kg:,.0f} kg · {km:,.0f} km · transfers: {count}",
            kg=route.weight_kg,
            km=route.km,
            count=route.transfers,
        )
        days = t(delivery_text(delivery.service(scenario, plan).deliveries[position]))
        st.markdown(f"**{plain(summary)}**  \n{plain(days)}")
        for name, trip in (carrying[stop] for stop in route.path[:-1]):
            lane = f"{labels[trip.start]} → {labels[trip.end]}"
            vehicle = f"{name} · {trip.vehicle_type} · {t.number(trip.km)} km"
            st.markdown(f"{plain(lane)}  \n:gray[{plain(vehicle)}]")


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
        notes.append(t("Trips at a contracted price: {count:,}", count=plan.contracted_trips) + ".")
    if estimated := estimated_lanes(network, plan):
        notes.append(t("Lanes in this plan whose distance is an estimate: {count:,}.", count=estimated))
    if notes:
        errors = " ".join(map(t, estimate_errors(km_sources(network, plan))))
        st.caption(plain(" ".join(notes)), help=plain(errors) or None)
