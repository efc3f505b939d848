"""Small plans on dated freight."""

from dataclasses import replace
from datetime import date, timedelta

from hubnet_core.dated import Shipments
from hubnet_core.loading import price_paths
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Demand
from hubnet_core.scenario import Scenario, Settings
from tests.support import make_network

OCTOBER, NOVEMBER = "2026-10", "2026-11"
KM = [[0, 100, 180, 150], [100, 0, 100, 100], [180, 100, 0, 150], [150, 100, 150, 0]]


def shipments(month, freight):
    """From pairs such as "AB" -> the kg, or (kg, m3), of each working day."""
    days = (date.fromisoformat(f"{month}-01") + timedelta(n) for n in range(30))
    workdays = [day.toordinal() for day in days if day.weekday() < 5]
    rows = [
        (day, *map("ABCD".index, pair), *(amount if isinstance(amount, tuple) else (amount, 0)))
        for pair, amounts in freight.items()
        for day, amount in zip(workdays, amounts, strict=False)
    ]
    return Shipments.from_rows(*zip(*rows, strict=True))


def dated(october, november=None, via_hub=(), km=KM, network=None, **rules):
    """October's plan around the hub B. Loads go direct, but for the parts in `via_hub`, such as "AC1"."""
    months = {OCTOBER: shipments(OCTOBER, october)}
    months |= {NOVEMBER: shipments(NOVEMBER, november)} if november else {}
    totals = {month: Demand.from_rows(*each.columns[1:]) for month, each in months.items()}
    data = replace(make_network(km, [], "B"), months=totals, dated=months, **(network or {}))
    days = tuple((month, len(each.dates)) for month, each in months.items())
    settings = Settings(OCTOBER, month_days=days, hub_source="today", loads=LoadSettings(**rules))
    return priced(Scenario(data, settings), via_hub)


def priced(scenario, via_hub=()):
    keys = [(*pair, part) for pair in ("AB", "AC", "BC", "DB") for part in (1, 2)]
    paths = {key: (key[0], "B", key[1]) if "{}{}{}".format(*key) in via_hub else key[:2] for key in keys}
    plan = price_paths(scenario.network, scenario.demand, ("B",), scenario.settings.loads, paths)
    return scenario.with_load_plan(plan)
