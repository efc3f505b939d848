"""What each map is told to draw. tests/browser/test_maps.py looks at them in a browser."""

import json
import re
from dataclasses import replace

import folium
import numpy as np
import pytest

from hubnet_core.inputs.samples import load_sample
from hubnet_core.language import Translator
from hubnet_core.network import Terminal
from hubnet_core.outputs import maps
from hubnet_core.outputs.maps.placing import places
from tests.outputs.support import AWKWARD_NAMES, planned
from tests.support import make_network

t = Translator()


@pytest.fixture(scope="module")
def scenario():
    return planned()


def drawn(chart):
    return json.loads(re.search(r"hubnet\.draw\(\w+, (.*)\);", maps.map_html(chart))[1])


def lines(chart, css_class):
    found = (line for line in drawn(chart)["lines"] if line["className"] == css_class)
    return {"ABCD"[line["start"]] + "ABCD"[line["end"]]: line for line in found}


def test_spokes_take_their_hubs_colour(scenario):
    chart = maps.hub_map(scenario.network, scenario.hub_plan, t, demand=scenario.demand)
    hub_colours = [point["colour"] for point in drawn(chart)["points"] if point["hub"]]
    assert len(set(hub_colours)) == 2
    assert {ends: line["colour"] for ends, line in lines(chart, "spoke").items()} == dict(
        zip(("AB", "DC"), hub_colours, strict=True)
    )
    assert lines(chart, "hub-link")["BC"]["tooltip"][1:] == [
        "From Bauru: 11.0 t/day",
        "From Cotia: 30.0 t/day",
    ]


def test_lanes_are_as_wide_as_their_freight_and_count_their_vehicles(scenario):
    lanes = lines(maps.lane_map(scenario.network, scenario.load_plan, t), "lane")
    assert sorted(lanes, key=lambda ends: lanes[ends]["width"]) == ["AB", "BC", "CA"]
    assert lanes["CA"]["tooltip"] == [
        "Cotia → Assis",
        "1 × truck, 1 × carreta",
        "30.0 t/day, 83% full",
        "280 km, 672/day",
    ]


@pytest.mark.parametrize(
    ("most", "expected", "notes"),
    [(2, {"BC", "CA"}, ["Showing the widest 2 of 3 lines"]), (3, {"AB", "BC", "CA"}, [])],
)
def test_of_too_many_lines_the_widest_are_drawn_and_the_legend_says_so(scenario, most, expected, notes):
    chart = maps.lane_map(scenario.network, scenario.load_plan, t, most_lines=most)
    assert lines(chart, "lane").keys() == expected
    assert [entry["text"] for entry in drawn(chart)["legend"] if "Showing" in entry["text"]] == notes


@pytest.mark.parametrize(("terminal", "expected"), [("B", {"AB", "BC"}), ("D", set())])
def test_a_filter_keeps_one_terminals_lanes(scenario, terminal, expected):
    chart = maps.lane_map(scenario.network, scenario.load_plan, t, terminal=terminal)
    assert lines(chart, "lane").keys() == expected


def test_a_picked_load_is_drawn_leg_by_leg(scenario):
    route = next(route for route in scenario.load_plan.routes if route.transfers)
    assert list(lines(maps.lane_map(scenario.network, scenario.load_plan, t, route=route), "route")) == [
        "AB",
        "BC",
    ]


def test_names_reach_the_map_unchanged():
    assert drawn(maps.terminals_map(planned(names=AWKWARD_NAMES).network, t))["labels"] == list(AWKWARD_NAMES)


def test_only_street_tiles_name_an_address():
    network = load_sample("worked_example")
    assert not re.findall(r"https?://\S*", maps.map_html(maps.terminals_map(network, t)))
    assert "openstreetmap" in maps.map_html(maps.terminals_map(network, t, tiles=True))
    assert all(url.startswith("http") for _, url in folium.Map.default_js), "other maps must be left alone"


def test_without_every_coordinate_the_map_is_a_schematic_with_no_tiles_and_says_so():
    network = load_sample("worked_example")
    assert not drawn(maps.terminals_map(network, t))["note"]
    network = replace(network, terminals=(Terminal(network.ids[0]), *network.terminals[1:]))
    chart = maps.terminals_map(network, t, tiles=True)
    assert "Schematic" in drawn(chart)["note"]
    assert "openstreetmap" not in maps.map_html(chart)


def gaps(network):
    where = places(network)
    return np.linalg.norm(where[:, None] - where, axis=2)[np.triu_indices(len(where), 1)]


def test_a_schematic_follows_the_distances_and_leaves_room_between_terminals():
    network = load_sample("carrier")
    apart = gaps(network)
    assert np.corrcoef(apart, network.km[np.triu_indices(len(network.ids), 1)])[0, 1] > 0.7
    assert apart.min() > apart.max() / 25


@pytest.mark.parametrize("size", [1, 2, 3, 12])
@pytest.mark.parametrize("km", [0, 100, np.inf])
def test_distances_that_say_nothing_still_part_the_terminals(size, km):
    network = make_network(np.where(np.eye(size), 0, km), [("A", "A", 1)])
    assert np.isfinite(places(network)).all()
    assert (gaps(network) > 5).all()
