"""The weekly timetable: its cost and punctuality on two months, and the time that a month takes to run.

    python -m benchmarks.week [--part scheduled|speed] [--seconds S] [--seeds N]

The scheduled carrier is in the reference data. Its figures are those of the independent run_week.py.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import date
from itertools import pairwise
from pathlib import Path

import numpy as np

from benchmarks.networks import large_network
from benchmarks.support import SHARED, in_fresh_process, peak_megabytes, print_header, print_row
from benchmarks.timetable import SCHEDULED
from hubnet_core import (
    Budget,
    LoadSettings,
    Scenario,
    Search,
    Settings,
    plan_week,
    read_network,
    run_timetable,
    week,
    write_plan,
)
from hubnet_core.dated import Shipments
from hubnet_core.network import Demand
from hubnet_core.studies.week.runs import todays_week
from hubnet_core.timetable import ScheduledLine, Week

RULES = LoadSettings(
    clock=True,
    stops=2,
    stop_cost=80,
    handling_cost=25,
    max_transfers=3,
    one_next_stop=True,
    returns="counted",
)
MONTHS = ("september", "october")
SIZES = ((30_000, 60), (300_000, 200))
"""Shipments, each of another date or pair, and terminals."""


def by_the_tool(folder: Path, month: str) -> dict[str, float]:
    tool, shipments = SHARED / "tools" / "run_week.py", SCHEDULED / "dated" / f"{month}.csv"
    command = [tool, SCHEDULED / "clean", folder, shipments, "--stop-cost", "80", "--handling-cost", "25"]
    return json.loads(
        subprocess.run([sys.executable, *map(str, command)], check=True, capture_output=True).stdout
    )


def scheduled(seconds: float, seeds: int) -> None:
    network, today = read_network(SCHEDULED / "september").network, SCHEDULED / "today_plan"
    before, started = [by_the_tool(today, month) for month in MONTHS], Settings(days=21, loads=RULES)
    print_header("start", "seed", "September", "on time", "October", "on time", "hubnet's own, September")
    print_row(
        "today's lines", "", *(f for e in before for f in (f"{e['cost']:,.0f}", f"{e['on_time']:.2%}")), ""
    )
    cases = [("from today's lines", network, seed) for seed in range(seeds)]
    for name, data, seed in [*cases, ("from nothing", replace(network, lines=()), 0)]:
        scenario = Scenario(data, replace(started, hub_source="today"))
        on_time = None if data.lines else before[0]["on_time"]
        planned = plan_week(scenario, Search(Budget(seconds, seed=seed)), on_time)
        with tempfile.TemporaryDirectory() as out:
            write_plan(planned, out)
            after = [by_the_tool(Path(out, "week"), month) for month in MONTHS]
        pairs, run = zip(before, after, strict=True), run_timetable(planned)
        cells = (
            f
            for old, new in pairs
            for f in (f"{new['cost'] / old['cost'] - 1:+.1%}", f"{new['on_time']:.2%}")
        )
        print_row(name, seed, *cells, f"{run.cost / before[0]['cost'] - 1:+.1%}, {run.on_time:.2%}")


def timed_month(shipments: int, terminals: int) -> tuple[float, float, float, float]:
    """A made-up star through five hubs, with vehicles for a little more than the mean day."""
    network, random = large_network(terminals, 5, terminals), np.random.default_rng(0)
    days = [day for day in range(1, 31) if date(2026, 9, day).weekday() < 5]
    cells = random.choice(len(days) * terminals * (terminals - 1), shipments, replace=False)
    day, origin, other = np.unravel_index(cells, (len(days), terminals, terminals - 1))
    destination, kg = other + (other >= origin), random.gamma(1.0, 300.0, shipments)
    dated = Shipments.from_rows(date(2026, 8, 31).toordinal() + np.array(days)[day], origin, destination, kg)
    demand, ids = Demand.from_rows(origin, destination, kg), network.ids
    network = replace(network, months={"2026-09": demand}, dated={"2026-09": dated})
    hub_of, paths, daily = network.km[:, :5].argmin(axis=1), [], dict[tuple[str, str], float]()
    for start, end, weight in zip(*(column.tolist() for column in demand.columns[:3]), strict=True):
        paths.append(tuple(dict.fromkeys(ids[at] for at in (start, hub_of[start], hub_of[end], end))))
        for ride in pairwise(paths[-1]):
            daily[ride] = daily.get(ride, 0.0) + weight / len(days)
    kind = network.fleet.largest
    lines = (
        ScheduledLine("", e, kind.name, int(1.05 * w // kind.capacity_kg) + 1, 1_260)
        for e, w in daily.items()
    )
    scenario = Scenario(network, Settings(days=len(days), loads=LoadSettings(clock=True)))
    timetable = Week(tuple(lines), tuple(paths))
    week.warm_up()
    started = time.perf_counter()
    run = run_timetable(scenario, timetable)
    return time.perf_counter() - started, peak_megabytes(), run.runs, run.on_time


def speed() -> None:
    print_header("shipments", "terminals", "trips a week", "on time", "seconds", "peak MB")
    for shipments, terminals in SIZES:
        seconds, megabytes, runs, on_time = in_fresh_process(timed_month, shipments, terminals)
        print_row(
            f"{shipments:,}", terminals, f"{runs:,}", f"{on_time:.1%}", f"{seconds:.2f}", f"{megabytes:.0f}"
        )
    if SCHEDULED.exists():
        scenario = Scenario(read_network(SCHEDULED / "september").network, Settings(days=21, loads=RULES))
        timetable = todays_week(scenario)
        week.warm_up()
        own = time.perf_counter()
        run_timetable(scenario, timetable)
        tool = time.perf_counter()
        by_the_tool(SCHEDULED / "today_plan", MONTHS[0])
        print(
            f"\nToday's lines, September: {tool - own:.2f} s; run_week.py {time.perf_counter() - tool:.1f} s."
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", choices=("scheduled", "speed"))
    parser.add_argument("--seconds", type=float, default=110.0)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    if args.part != "scheduled":
        speed()
    if args.part != "speed":
        scheduled(args.seconds, args.seeds)


if __name__ == "__main__":
    main()
