"""Plans for varying days beside plans for the mean day, and the time that a replay takes.

    python -m benchmarks.real_days [--part simulated|dated|speed] [--seconds S] [--seeds N]

simulated: the five cases of the reference data, checked and measured by its independent tools.
dated: its regional carrier, planned on October and replayed on October's and November's dates.
speed: 30 days of 5,000 loads, beside a replay in plain Python that gives only the costs.
"""

import argparse
import csv
import json
import math
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple, TypeVar

import numpy as np

from benchmarks.networks import large_network
from benchmarks.support import SHARED, check_plan, print_header, print_row
from hubnet_core import Budget, LoadSettings, Scenario, Settings, plan_loads, read_network, write_plan
from hubnet_core.dated import Shipments
from hubnet_core.inputs import antt
from hubnet_core.loading import warm_up
from hubnet_core.network import ONLY_MONTH, Demand, Fleet, Network, VehicleType
from hubnet_core.studies.real_days import replay_days

Value = TypeVar("Value")

CASES, REGIONAL = SHARED / "data" / "rules", SHARED / "data" / "regional"
VARIATION = 0.4
OCTOBER, NOVEMBER = "2026-10", "2026-11"
DAYS, REPEATS = 30, 3
EIGHT_TYPES = Fleet(
    tuple(
        VehicleType(f"{tonnes} t", 1000 * tonnes, 1.6 * tonnes**0.45, m3, 300 + 14 * tonnes)
        for tonnes, m3 in ((1.5, 10), (3, 20), (6, 30), (12, 45), (16, 75), (25, 100), (30, 105), (48, 170))
    )
)
"""Made up."""


class Measured(NamedTuple):
    planned: float
    expected: float
    left_share: float
    reported: float | None


def measured(case: str, variation: float, budget: Budget) -> Measured:
    settings = Settings(loads=LoadSettings(variation=variation), hub_source="today", budget=budget)
    scenario = plan_loads(Scenario(read_network(CASES / case).network, settings))
    with tempfile.TemporaryDirectory() as out:
        write_plan(scenario, Path(out))
        check_plan(CASES / case, out)
        tool = [sys.executable, str(SHARED / "tools" / "vary_days.py"), str(CASES / case), out]
        figures = json.loads(subprocess.check_output([*tool, "--variation", str(VARIATION)]))
        reported = json.loads(Path(out, "summary.json").read_bytes())["load"].get("expected_cost")
    return Measured(figures["planned"], figures["expected"], figures["left_share"], reported)


def simulated_days(budgets: list[Budget]) -> None:
    with (CASES / "expected.csv").open(encoding="utf-8") as file:
        references = {row["case"]: float(row["expected_at_variation"]) for row in csv.DictReader(file)}
    sides = [f"{side}: {what}" for side in ("plain", "varying") for what in ("mean day", "expected", "left")]
    print_header("case", *sides, "vs plain", "reference", "vs reference", "worst", "reported vs tool")
    savings, shares = [], []
    for case, reference in references.items():
        plain, varying = ([measured(case, each, budget) for budget in budgets] for each in (0.0, VARIATION))
        expected = [run.expected for run in varying]
        savings.append(fmean(expected) / fmean(run.expected for run in plain) - 1)
        shares.append(fmean(expected) / reference - 1)
        error = max(((run.reported or math.nan) / run.expected - 1 for run in varying), key=abs)
        against = (f"{share:+.2%}" for share in (shares[-1], max(expected) / reference - 1, error))
        print_row(case, *means(plain), *means(varying), f"{savings[-1]:+.1%}", f"{reference:,.0f}", *against)
    print_row("mean", *[""] * len(sides), f"{fmean(savings):+.1%}", "", f"{fmean(shares):+.2%}", "", "")


def means(runs: list[Measured]) -> tuple[str, str, str]:
    planned, expected, left = np.mean([run[:3] for run in runs], axis=0)
    return f"{planned:,.0f}", f"{expected:,.0f}", f"{left:.1%}"


def dated_days(budgets: list[Budget]) -> None:
    """The plans see October alone, so that `auto` learns nothing from the days that judge it."""
    october = read_network(REGIONAL / "october").network
    with tempfile.TemporaryDirectory() as folder:
        for path in (*(REGIONAL / "october").iterdir(), *(REGIONAL / "november").iterdir()):
            Path(folder, f"{path.stem}_{path.parent.name}{path.suffix}").write_bytes(path.read_bytes())
        both = read_network(Path(folder)).network
    days = tuple((month, len(shipments.dates)) for month, shipments in both.dated.items())
    columns = "mean day", "October's dates", "November's dates", "lowest", "highest", "left in November"
    print_header("October's plan", *columns, "vs plain")
    plain = 0.0
    for name, loads in (("plain", LoadSettings()), ("--variation auto", LoadSettings(variation="auto"))):
        settings, runs = Settings(OCTOBER, month_days=days, loads=loads, hub_source="today"), []
        for budget in budgets:
            plan = plan_loads(Scenario(october, replace(settings, budget=budget))).load_plan
            own, later = (replay_days(Scenario(both, settings), plan, month=m) for m in (OCTOBER, NOVEMBER))
            runs.append((own.planned_cost, own.mean_cost, later.mean_cost, later.missed_share))
        *costs, left = np.mean(runs, axis=0)
        november = [run[2] for run in runs]
        plain = plain or fmean(november)
        shown = (f"{cost:,.0f}" for cost in (*costs, min(november), max(november)))
        print_row(name, *shown, f"{left:.1%}", f"{fmean(november) / plain - 1:+.1%}")


def with_dates(network: Network, has_volumes: bool) -> Network:
    """Its demand becomes the mean of a month of gamma days."""
    random, (origin, destination, kg, _) = np.random.default_rng(0), network.demand().columns
    kg = kg * random.gamma(VARIATION**-2, VARIATION**2, (DAYS, len(kg)))
    m3 = kg / random.uniform(150, 350, len(origin)) * has_volumes
    columns = np.tile(origin, DAYS), np.tile(destination, DAYS), kg.ravel(), m3.ravel()
    days = np.repeat(date(2026, 11, 1).toordinal() + np.arange(DAYS), len(origin))
    months, dated = Demand.from_rows(*columns), Shipments.from_rows(days, *columns)
    return replace(network, months={ONLY_MONTH: months}, dated={ONLY_MONTH: dated})


def plain_replay(scenario: Scenario) -> float:
    """The mean cost of the vehicles, by loops over the shipments and a branch and bound for each lane."""
    network, plan, ids = scenario.network, scenario.load_plan, scenario.network.ids
    assert plan is not None
    parts, aboard = defaultdict(list), defaultdict[tuple[int, str, str], list[float]](lambda: [0.0, 0.0])
    for route in plan.routes:
        parts[route.origin, route.destination].append(route)
    for day, origin, destination, kg, m3 in zip(
        *(column.tolist() for column in network.dated[ONLY_MONTH].columns), strict=True
    ):
        routes = parts[ids[origin], ids[destination]]
        for route in routes:
            share = route.weight_kg / sum(each.weight_kg for each in routes)
            for lane in pairwise(route.path):
                aboard[day, *lane][0] += share * kg
                aboard[day, *lane][1] += share * m3
    types, cost = sorted(network.fleet.types, key=lambda kind: -kind.capacity_kg), 0.0
    for (_, start, end), (kg, m3) in aboard.items():
        km = network.km.item(network.index(start), network.index(end))
        offers = [(k.cost_per_trip + km * k.cost_per_km, k.capacity_kg, k.capacity_m3 or 1e30) for k in types]
        cost += plain_cheapest(offers, kg, m3, math.inf)
    return cost / DAYS


def plain_cheapest(offers: list[tuple[float, float, float]], kg: float, m3: float, limit: float) -> float:
    """The least cost of vehicles on offer at (price, kg, m3), or `limit` if none is lower."""
    if kg <= 0 and m3 <= 0:
        return min(0.0, limit)
    if not offers or min(kg * price / most_kg for price, most_kg, _ in offers) >= limit:
        return limit
    (price, most_kg, most_m3), *others = offers
    for count in range(math.ceil(max(kg / most_kg, m3 / most_m3)), -1, -1):
        if (paid := count * price) < limit:
            limit = paid + plain_cheapest(others, kg - count * most_kg, m3 - count * most_m3, limit - paid)
    return limit


def timed(work: Callable[[], Value]) -> tuple[float, Value]:
    seconds = []
    for _ in range(REPEATS):
        started, answer = time.perf_counter(), work()
        seconds.append(time.perf_counter() - started)
    return median(seconds), answer


def speed(budget: Budget) -> None:
    print_header(
        "fleet", "loads", "lanes", "replay (s)", "plain Python (s)", "costs differ by", "simulated (s)"
    )
    fleets = {"default": Fleet(), "ANTT, with volumes": antt.FLEET, "eight types, with volumes": EIGHT_TYPES}
    for name, fleet in fleets.items():
        network = with_dates(replace(large_network(300, 15, 5_000), fleet=fleet), fleet != Fleet())
        scenario = plan_loads(Scenario(network, Settings(days=DAYS, hub_source="today", budget=budget)))
        seconds, replay = timed(partial(replay_days, scenario))
        plain_seconds, cost = timed(partial(plain_replay, scenario))
        simulated_seconds, _ = timed(partial(replay_days, scenario, variation=VARIATION))
        sizes = f"{len(replay.days.origin):,}", f"{len(replay.lanes):,}"
        times = f"{seconds:.2f}", f"{plain_seconds:.2f}"
        print_row(name, *sizes, *times, f"{replay.mean_cost / cost - 1:+.4%}", f"{simulated_seconds:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", choices=("simulated", "dated", "speed"))
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seeds", type=int, help="default: 1 for the simulated part, and 3 for the dated")
    args = parser.parse_args()

    def budgets(default_seeds: int) -> list[Budget]:
        return [Budget(args.seconds, seed=seed) for seed in range(args.seeds or default_seeds)]

    warm_up()
    if args.part in (None, "simulated"):
        simulated_days(budgets(1))
    if args.part in (None, "dated"):
        dated_days(budgets(3))
    if args.part in (None, "speed"):
        speed(Budget(args.seconds))


if __name__ == "__main__":
    main()
