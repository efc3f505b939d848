"""Plans within the vehicles and docks that a carrier has, and the time that rotations take.

    python -m benchmarks.limits [--part scheduled|rotations|large] [--seconds S] [--seeds N]

The scheduled carrier is in the reference data, and the independent checker must accept its plans.
"""

import argparse
import shutil
import tempfile
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.networks import large_network
from benchmarks.rules import checked_in
from benchmarks.support import print_header, print_row
from benchmarks.timetable import SCHEDULED, TIMED, TIMED_FLAGS
from hubnet_core import Budget, Search, loading, read_network
from hubnet_core.loading.capacities import transferred_kg
from hubnet_core.loading.clock import Clock
from hubnet_core.loading.empties import empty_km
from hubnet_core.loading.plan import Line, LoadPlan
from hubnet_core.loading.rotations import roads_of, rotate, rotations_of
from hubnet_core.network import Fleet, Network
from hubnet_core.timetable import DAY

_FEWER = {",4.6,43": ",4.6,20"}
_SMALLER = {",225000,": ",120000,", ",110000,": ",50000,"}
CASES = {
    "no limits": None,
    "its limits": {},
    "20 carretas": _FEWER,
    "docks of 120 and 50 t": _SMALLER,
    "both": _FEWER | _SMALLER,
}
"""Each with the figures that it changes in the tables of limits."""


def _needed(plan: LoadPlan, network: Network) -> Mapping[str, int]:
    found = rotations_of(plan, network, TIMED)
    assert found
    return found.needed


def scheduled(budgets: list[Budget]) -> None:
    seeds = (f"seed {each.seed}" for each in budgets)
    print_header("case", *seeds, "worst vs today", "its tocos, trucks, carretas, spot", "its busiest dock")
    for name, edits in CASES.items():
        with tempfile.TemporaryDirectory() as parent:
            folder = Path(shutil.copytree(SCHEDULED / "clean", Path(parent) / "data"))
            shutil.copyfile(SCHEDULED / "today_plan" / "lines.csv", folder / "lines.csv")
            for table in () if edits is None else (SCHEDULED / "limits").iterdir():
                text = table.read_text("utf-8")
                for old, new in (edits or {}).items():
                    text = text.replace(old, new)
                (folder / table.name).write_text(text, "utf-8")
            network = read_network(folder).network
            plans = [checked_in(folder, TIMED, TIMED_FLAGS, each) for each in budgets]
        worst = max(plans, key=lambda plan: plan.cost)
        today = loading.price_today(network, network.demand(), TIMED, is_daily=True).cost
        print_row(
            name,
            *(f"{plan.cost:,.0f}" for plan in plans),
            f"{worst.cost / today - 1:+.1%}",
            ", ".join(map(str, _needed(worst, network).values())),
            f"{max(transferred_kg(worst).values()) / 1000:.0f} t",
        )


def rotations() -> None:
    """Of one type, which is the hardest. Beside SciPy on the whole table of trips by trips."""
    print_header("2,000 trips", "vehicles", "seconds", "SciPy's vehicles", "SciPy's seconds")
    loading.warm_up()
    network, random = large_network(300, 15, 5_000), np.random.default_rng(0)
    clock, kind = Clock(network, TIMED), network.fleet.largest.name
    hubs, everywhere = [network.index(hub) for hub in network.todays_hubs], range(len(network.ids))
    for name, starts in {"between any terminals": everywhere, "all from 15 hubs": hubs}.items():
        start = random.choice(starts, 2_000)
        end = (start + random.integers(1, len(network.ids), len(start))) % len(network.ids)
        departs = 15 * random.integers(DAY // 15, size=len(start))
        rows = zip(start, end, departs.tolist(), strict=True)
        lines = [Line(kind, (network.ids[a], network.ids[b]), (), at) for a, b, at in rows]
        started = time.perf_counter()
        needed = rotate(lines, network, TIMED, clock).needed[kind]
        own, roads = time.perf_counter(), roads_of(empty_km(network, ()), clock)
        free = (departs + clock.direct[start, end])[:, None] + roads.minutes[np.ix_(end, start)]
        midnights = np.ceil((free - departs) / DAY)
        chosen = linear_sum_assignment(roads.length[np.ix_(end, start)] + 16 * midnights)
        other = f"{midnights[chosen].sum():,.0f}", f"{time.perf_counter() - own:.2f}"
        print_row(name, f"{needed:,}", f"{own - started:.2f}", *other)


def large(budget: Budget) -> None:
    """The limits are a fifth under what the plan without them uses, and a type can be hired."""
    print_header("100 terminals, 1,000 loads, every rule", "cost", "vehicles needed", "seconds")
    network, rules = large_network(100, 8, 1_000), replace(TIMED, extra_days=1)
    own = network.fleet.largest
    spot = replace(own, name="spot", cost_per_km=2 * own.cost_per_km, empty_cost_per_km=0.0)
    network = replace(network, fleet=Fleet((*network.fleet.types, spot)))
    for name in "no limits", "limits a fifth under its use":
        plan = loading.solve_loads(network, network.demand(), network.todays_hubs, rules, Search(budget))
        needed, kg = _needed(plan, network), transferred_kg(plan)
        print_row(
            name, f"{plan.cost:,.0f}", ", ".join(map(str, needed.values())), f"{plan.solve_seconds:.1f}"
        )
        types = (replace(e, available=int(0.8 * needed[e.name])) for e in network.fleet.types[:-1])
        docks = (replace(e, max_transfer_kg=0.8 * kg[e.id]) if e.id in kg else e for e in network.terminals)
        network = replace(network, fleet=Fleet((*types, spot)), terminals=tuple(docks))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", choices=("scheduled", "rotations", "large"))
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    budgets = [Budget(args.seconds, seed=seed) for seed in range(args.seeds)]
    parts = {
        "scheduled": lambda: scheduled(budgets),
        "rotations": rotations,
        "large": lambda: large(budgets[0]),
    }
    for name, part in parts.items():
        if args.part in (None, name):
            part()


if __name__ == "__main__":
    main()
