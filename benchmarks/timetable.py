"""Plans under the clock and from today's lines, and the pricing of an edit.

    python -m benchmarks.timetable [--part cases|scheduled|late|large|edits] [--seconds S] [--seeds N]

The five cases and the scheduled carrier are in the reference data, and the independent checker must accept
their plans. The other networks are seeded.
"""

import argparse
import shutil
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from benchmarks.networks import EVERY_RULE, large_network
from benchmarks.rules import EVERY_FLAG, checked_in, compare
from benchmarks.support import SHARED, in_fresh_process, peak_megabytes, print_header, print_row
from hubnet_core import Budget, LoadSettings, Search, loading, read_network
from hubnet_core.loading.checking.service import late_tonne_days
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network

SCHEDULED = SHARED / "data" / "scheduled"
TIMED, TIMED_FLAGS = replace(EVERY_RULE, clock=True), f"{EVERY_FLAG} --stops 2 --clock"
LATE_COSTS = (0, 10, 30, 100, 300, 1_000)
LARGE_SECONDS, _EDITS = 60, 12


def _folder(parent: str, **files: Path) -> Path:
    """The scheduled carrier's mean day, with these tables added or replaced."""
    folder = Path(shutil.copytree(SCHEDULED / "clean", Path(parent) / "data"))
    for name, source in files.items():
        shutil.copyfile(source, folder / f"{name}.csv")
    return folder


def scheduled(budgets: list[Budget]) -> None:
    print_header(
        "every rule and the clock", "today", *(f"seed {each.seed}" for each in budgets), "worst vs today"
    )
    lines = SCHEDULED / "today_plan" / "lines.csv"
    with tempfile.TemporaryDirectory() as parent:
        with_lines = _folder(parent, lines=lines)
        network = read_network(with_lines).network
        today = loading.price_today(network, network.demand(), TIMED, is_daily=True).cost
        for name, folder in (
            ("from scratch", SCHEDULED / "clean"),
            ("with today's lines, two kept", with_lines),
        ):
            costs = [checked_in(folder, TIMED, TIMED_FLAGS, each).cost for each in budgets]
            print_row(name, *(f"{cost:,.0f}" for cost in (today, *costs)), f"{max(costs) / today - 1:+.1%}")


def late(budget: Budget) -> None:
    """Under the promises that sales made."""
    print_header("commercial promises", "cost", "vs today", "tonnes on time", "tonne-days late", "trips")
    with tempfile.TemporaryDirectory() as parent:
        tables = {
            "lines": SCHEDULED / "today_plan" / "lines.csv",
            "service": SCHEDULED / "prazos_comerciais.csv",
        }
        network = read_network(_folder(parent, **tables)).network
    demand, hubs = network.demand(), network.todays_hubs
    today = loading.price_today(network, demand, TIMED, is_daily=True)
    rules = {f"late cost {cost:,}": replace(TIMED, late_cost=cost) for cost in LATE_COSTS}
    rules |= {"no worse than today": replace(TIMED, as_today=True), "every promise that can be kept": TIMED}
    _print_late("today's lines, daily", today, today, network)
    for name, each in rules.items():
        _print_late(name, loading.solve_loads(network, demand, hubs, each, Search(budget)), today, network)


def _print_late(name: str, plan: LoadPlan, today: LoadPlan, network: Network) -> None:
    service = loading.service_of(plan, network, TIMED)
    on_time = 1 - sum(each.route.weight_kg for each in service.late) / plan.weight_kg
    figures = f"{plan.cost:,.0f}", f"{plan.cost / today.cost - 1:+.1%}", f"{on_time:.1%}"
    print_row(name, *figures, f"{late_tonne_days(service.deliveries):,.1f}", len(plan.trips))


def large_plan(rules: LoadSettings) -> tuple[float, int, float, float]:
    network = large_network(300, 15, 5_000)
    plan = loading.solve_loads(
        network, network.demand(), network.todays_hubs, rules, Search(Budget(LARGE_SECONDS))
    )
    return plan.cost, len(plan.trips), plan.solve_seconds, peak_megabytes()


def large() -> None:
    print_header("300 terminals, 5,000 loads, one extra day", "cost", "trips", "seconds", "peak memory")
    for name, rules in {
        "without the clock": LoadSettings(extra_days=1),
        "with it": LoadSettings(extra_days=1, clock=True),
        "with it and every rule": replace(TIMED, extra_days=1),
    }.items():
        cost, trips, seconds, megabytes = in_fresh_process(large_plan, rules)
        print_row(name, f"{cost:,.0f}", trips, f"{seconds:.1f}", f"{megabytes:.0f} MB")


def edits() -> None:
    """Lines all over the sheet are dropped, or given the smallest vehicle. Beside pricing the sheet anew."""
    print_header("loads", "lines", "median edit", "slowest edit", "the whole sheet anew")
    rules = replace(TIMED, extra_days=1)
    for network in large_network(100, 8, 1_000), large_network(300, 15, 5_000):
        demand, smallest = network.demand(), network.fleet.smallest.name
        plan = loading.solve_loads(network, demand, network.todays_hubs, rules, Search(Budget(10)))
        sheet, seconds = loading.sheet_of(plan, network), []
        for turn in range(_EDITS + 1):
            at = turn * (len(sheet) - 1) // _EDITS
            edited = (
                *sheet[:at],
                *[sheet[at]._replace(vehicle_type=smallest)] * (turn % 2),
                *sheet[at + 1 :],
            )
            started = time.perf_counter()
            loading.price_sheet(edited, network, demand, rules, start=plan if turn < _EDITS else None)
            seconds.append(time.perf_counter() - started)
        figures = median(seconds[:-1]), max(seconds[:-1]), seconds[-1]
        print_row(f"{len(plan.routes):,}", len(sheet), *(f"{each:.2f} s" for each in figures))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", choices=("cases", "scheduled", "late", "large", "edits"))
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seeds", type=int, default=1)
    args = parser.parse_args()
    budgets = [Budget(args.seconds, seed=seed) for seed in range(args.seeds)]
    parts = {
        "cases": lambda: compare(["clock_0", "clock_1"], budgets, baseline=False),
        "scheduled": lambda: scheduled(budgets),
        "late": lambda: late(budgets[0]),
        "large": large,
        "edits": edits,
    }
    for name, part in parts.items():
        if args.part in (None, name):
            part()


if __name__ == "__main__":
    main()
