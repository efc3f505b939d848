"""Small carriers with shipment dates. September 2026 starts on a Tuesday, and its 7th is a holiday."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np

from hubnet_core import Budget, LoadSettings, Scenario, Settings, plan_week
from hubnet_core.dated import Shipments
from hubnet_core.network import Demand, PairDays
from tests.support import make_network

SEP, OCT = "2026-09", "2026-10"
WORKING = [day for day in range(1, 31) if date(2026, 9, day).weekday() < 5 and day != 7]
CLOCK = LoadSettings(clock=True, returns="counted")
QUICK = Budget(iterations=300)


def with_month(network, month, rows):
    """Rows of (day, origin, destination, kg[, m3]). Other months stay, if they have names."""
    columns = [[network.index(row[at]) for row in rows] for at in (1, 2)]
    columns += [[row[3] for row in rows], [(*row, 0)[4] for row in rows]]
    days = [date(*map(int, month.split("-")), row[0]).toordinal() for row in rows]
    months = {name: each for name, each in network.months.items() if name} | {
        month: Demand.from_rows(*columns)
    }
    return replace(
        network, months=months, dated={**network.dated, month: Shipments.from_rows(days, *columns)}
    )


def dated(km, rows, promise=1, rules=CLOCK, hubs=(), fleet=None):
    """`promise` is for every pair, or else by pair."""
    network = with_month(make_network(km, [("A", "B", 1)], hubs, fleet), SEP, rows)
    days = promise if isinstance(promise, dict) else {row[1:3]: promise for row in rows if promise}
    network = replace(network, promises=tuple(PairDays(*pair, count) for pair, count in days.items()))
    settings = Settings(SEP, len(network.dated[SEP].dispatch_dates), loads=rules, hub_source="today")
    return Scenario(network, replace(settings, budget=QUICK))


def branches(rules=CLOCK):
    """A and B trade 9 t a day each way, and 20 t on Fridays. C sends and gets 300 kg, and may wait."""
    rows = [
        (day, *pair, 300 if "C" in pair else 20_000 if date(2026, 9, day).weekday() == 4 else 9_000)
        for day in WORKING
        for pair in ("AB", "BA", "AC", "CA")
    ]
    promise = {("A", "B"): 1, ("B", "A"): 1, ("A", "C"): 3, ("C", "A"): 3}
    return dated([[0, 300, 200], [300, 0, 500], [200, 500, 0]], rows, promise, rules, hubs="A")


@cache
def planned():
    return plan_week(branches(), on_time=1.0)


def with_october(scenario, growth=1.5):
    days = [day for day in range(1, 32) if date(2026, 10, day).weekday() < 5]
    pairs = {"AB": 9_000 * growth, "BA": 9_000 * growth, "AC": 300, "CA": 300, "BC": 100}
    network = with_month(scenario.network, OCT, [(day, *e, kg) for day in days for e, kg in pairs.items()])
    turned = replace(scenario, network=network, earlier=scenario.as_earlier())
    return turned.with_settings(month=OCT)


def random_rows(random, terminals, count):
    pairs = [random.choice(list("ABCDEF"[:terminals]), 2, replace=False) for _ in range(count)]
    days, kg = random.integers(1, 31, count), random.gamma(1.0, 2_500.0, count).round(1) + 1
    return [
        (int(d), str(a), str(b), w, w * random.uniform(0, 0.008))
        for d, (a, b), w in zip(days, pairs, kg, strict=True)
    ]


def random_km(random, terminals):
    spots = random.uniform(0, 700, (terminals, 2))
    return np.linalg.norm(spots[:, None] - spots, axis=2).round()
