"""A night small enough to work out on paper, at 60 km/h and with 2 hours to sort."""

from dataclasses import replace

from hubnet_core import loading
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import PairDays
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.timetable import HOUR, ScheduledLine
from tests.support import make_network

CLOCK = LoadSettings(clock=True, one_next_stop=True)
SLOW_SORT = replace(CLOCK, sort_hours=9)
"""No times then get freight through the hub by the morning."""
KM = [[0, 120, 300, 1020], [120, 0, 180, 900], [300, 180, 0, 1080], [1020, 900, 1080, 0]]
LOADS = [("A", "B", 3000), ("A", "C", 5000), ("A", "D", 1000), ("B", "C", 4000), ("B", "D", 6000)]
NAMES = ("Assis", "Bauru", "Cotia", "Duque")
FEEDER = ScheduledLine("N1", ("A", "B"), "truck", departs=20 * HOUR)
"""In at 22:00, and sorted by midnight."""
ONWARD = ScheduledLine("N2", ("B", "C"), "truck", departs=10)
LONG = ScheduledLine("N3", ("B", "D"), "truck", departs=21 * HOUR)
"""15 hours of driving, a break and a rest."""
SHEET = (FEEDER, ONWARD, LONG)


def unplanned(rules=CLOCK, loads=LOADS, promises=(("A", "C", 1),), names=NAMES, **data):
    network = make_network(KM, loads, hubs="B")
    terminals = tuple(replace(each, name=name) for each, name in zip(network.terminals, names, strict=True))
    network = replace(
        network, terminals=terminals, promises=tuple(PairDays(*each) for each in promises), **data
    )
    return Scenario(network, Settings(hub_source="today", loads=rules, budget=Budget(iterations=40)))


def running(sheet=SHEET, rules=CLOCK, **options):
    """With these lines, priced as they stand, as its plan."""
    scenario = unplanned(rules, **options)
    return scenario.with_load_plan(loading.price_sheet(sheet, scenario.network, scenario.demand, rules))


def with_a_thin_line(rules=CLOCK, back=False):
    """N4 takes 7 kg from C to A for D+1. By N5 and N6, through the hub, they would take two days."""
    thin = ScheduledLine("N4", ("C", "A"), "truck", departs=20 * HOUR)
    slow = [
        ScheduledLine("N5", ("C", "B"), "truck", departs=20 * HOUR),
        ScheduledLine("N6", ("B", "A"), "truck", departs=20 * HOUR),
    ]
    lines = [*SHEET, thin, *slow, *([ScheduledLine("N7", ("A", "C"), "truck", departs=20 * HOUR)] * back)]
    loads = [*LOADS, ("C", "A", 7), ("C", "B", 9000), ("B", "A", 9000)]
    return running(lines, rules, loads=loads, promises=[("C", "A", 1)])
