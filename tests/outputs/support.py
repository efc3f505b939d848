"""A plan small enough to work out on paper."""

import csv
import html
import io
import re
from dataclasses import replace

from hubnet_core import hubs, loading
from hubnet_core.network import ONLY_MONTH
from hubnet_core.scenario import Scenario
from tests.support import make_network

KM = [[0, 100, 280, 330], [100, 0, 200, 250], [280, 200, 0, 50], [330, 250, 50, 0]]
LOADS = [("A", "B", 3000), ("A", "C", 5000), ("B", "C", 6000.125), ("C", "A", 30000), ("D", "D", 700)]
PATHS = {
    ("A", "B", 1): ("A", "B"),
    ("A", "C", 1): ("A", "B", "C"),
    ("B", "C", 1): ("B", "C"),
    ("C", "A", 1): ("C", "A"),
    ("C", "A", 2): ("C", "A"),
}
"""A truck from A to B, another from B to C, and a carreta and a truck from C to A: 972 in all."""

AWKWARD_NAMES = (
    "<img src=x onerror=alert(1)></script>",
    "{{ 7*7 }} {% raw %} {# x",
    '`${1}` "D\'Oeste" \\ **b**',
    "=1+1 &amp; map_div2",
)


def planned(loads=LOADS, fleet=None, names=("Assis", "Bauru", "Cotia", "Duque")):
    network = make_network(KM, loads, hubs="B", fleet=fleet)
    terminals = (replace(t, name=name) for t, name in zip(network.terminals, names, strict=True))
    return planned_on(Scenario(replace(network, terminals=tuple(terminals))), ("B", "C"), PATHS)


def planned_on(scenario, hub_ids, paths):
    """Both stages' results without a search."""
    network, demand, settings = scenario.network, scenario.demand, scenario.settings
    scenario = scenario.with_hub_plan(hubs.allocate(network, demand, settings.hubs, hub_ids))
    return scenario.with_load_plan(loading.price_paths(network, demand, hub_ids, settings.loads, paths))


def following(earlier, loads, paths, hub_ids=("B", "C")):
    """The month after `earlier`, on its terminals and under its rules, with these loads on these paths."""
    demand = make_network(KM, loads).months[ONLY_MONTH]
    scenario = replace(
        earlier.without_results(), network=replace(earlier.network, months={"2026-11": demand})
    )
    return replace(planned_on(scenario, hub_ids, paths), earlier=earlier.as_earlier())


def october(**options):
    scenario = planned(**options)
    network = replace(scenario.network, months={"2026-10": scenario.network.months[ONLY_MONTH]})
    return planned_on(Scenario(network), ("B", "C"), PATHS)


def november(**options):
    """A to C goes direct, A to D is new and passes C, and B to C has ended. 1,102 in vehicles."""
    loads = [("A", "B", 3000), ("A", "C", 5000), ("A", "D", 2000), ("C", "A", 30000)]
    paths = PATHS | {("A", "C", 1): ("A", "C"), ("A", "D", 1): ("A", "C", "D")}
    return following(october(**options), loads, paths)


def text_of(page):
    """What a reader sees of an HTML page, with a bar after each cell."""
    body = re.sub(r"<iframe.*?</iframe>", "", page.partition("<body>")[2], flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", re.sub(r"</t[dh]>", "|", body))).split())


def csv_rows(content, delimiter=","):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=delimiter))
