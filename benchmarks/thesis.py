"""The results of Silva (2010), run again with its own methods, beside those that it publishes.

python -m benchmarks.thesis                                 all of it
python -m benchmarks.thesis --parts cab --seeds 10
python -m benchmarks.thesis --parts loads --seconds 60 --packing swap

A search for hubs, and that of the worked example, stops once it has the published cost.
"""

import argparse
import csv
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from statistics import mean

from benchmarks.hubs_cases import DATA, TOLERANCE, Case, literature_cases
from benchmarks.loading import RULES, checked_plan
from benchmarks.support import SHARED, print_header, print_row
from hubnet_core import hubs, load_sample, loading
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.search import Budget, Progress, Search

PARTS = ("cab", "ap", "example", "loads")
EXAMPLE_COST = 11_416.0
MOST_SECONDS = 60.0
FLEETS = {"both": "trucks and carretas", "carreta": "carretas alone"}


def until(target: float, seed: int = 0) -> Search:
    def watch(progress: Progress) -> None:
        if progress.cost is not None and progress.cost <= target + TOLERANCE:
            search.stop()

    search = Search(Budget(MOST_SECONDS, seed=seed), watch)
    return search


def print_hubs(name: str, cases: list[tuple[Case, float]], method: hubs.HubMethod, seeds: int) -> None:
    """How many of the cases reach their target, with each seed."""
    counts, slowest = [0] * seeds, 0.0
    for seed in range(seeds):
        for case, target in cases:
            settings = replace(case.settings, method=method)
            plan = hubs.solve_hubs(case.network, case.network.demand(), settings, until(target, seed))
            counts[seed] += plan.cost <= target + TOLERANCE
            slowest = max(slowest, plan.solve_seconds)
    print_row(name, f"`{method}`", len(cases), ", ".join(map(str, counts)), f"{slowest:.1f}")


def published_cases(name: str) -> list[tuple[Case, float]]:
    """Each with the thesis's cost. One CAB cost is misprinted, so those are the optima."""
    with (DATA / "expected.csv").open(encoding="utf-8") as file:
        return [
            (case, case.best_known if name == "cab" else float(row["published"]))
            for row, case in zip(csv.DictReader(file), literature_cases(), strict=False)
            if row["set"] == name
        ]


def print_example(options: argparse.Namespace) -> None:
    network = load_sample("worked_example")
    rules = LoadSettings(method="tabu", lanes="listed", packing=options.packing)
    plan = loading.solve_loads(network, network.demand(), network.todays_hubs, rules, until(EXAMPLE_COST))
    costs = f"{EXAMPLE_COST:,.0f}", f"{plan.cost:,.0f}"
    print_row("worked example, cost", "`tabu`", *costs, f"{plan.solve_seconds:.1f}")


def print_months(options: argparse.Namespace) -> None:
    with (SHARED / "data" / "patrus_expected.csv").open(encoding="utf-8") as file:
        months = list(csv.DictReader(file))
    loading.warm_up()
    # The tabu uses one core, so two months run at a time.
    with ProcessPoolExecutor(options.processes, get_context("spawn")) as pool:
        for fleet, words in FLEETS.items():
            rules = RULES[fleet]._replace(settings=replace(RULES[fleet].settings, packing=options.packing))
            budget = Budget(None if options.iterations else options.seconds, options.iterations)
            runs = [pool.submit(checked_plan, month["month"], rules, "tabu", budget) for month in months]
            plans = [run.result() for run in runs]
            theirs = mean(float(month[str(rules.published)]) for month in months)
            ours, slowest = mean(plan.cost for plan in plans), max(plan.solve_seconds for plan in plans)
            costs = f"{theirs:,.0f}", f"{ours:,.0f} ({ours / theirs - 1:+.1%})"
            print_row(f"12 months, {words}, mean cost", "`tabu`", *costs, f"{slowest:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("--parts", nargs="+", choices=PARTS, default=PARTS)
    add("--seeds", type=int, default=3, help="for the msts methods")
    add("--seconds", type=float, default=10.0, help="for each month; the thesis took 1,800")
    add("--iterations", type=int, help="for each month, instead of the seconds")
    add("--packing", choices=("search", "swap"), default="search")
    add("--processes", type=int, default=2)
    options = parser.parse_args()
    print_header("result", "method", "thesis", "hubnet", "most s")
    if "cab" in options.parts:
        for method in ("msts1", "msts2", "msts3", "hubts"):
            seeds = 1 if method == "hubts" else options.seeds
            print_hubs("CAB, optima reached", published_cases("cab"), method, seeds)
    if "ap" in options.parts:
        print_hubs("AP, its best costs reached", published_cases("ap"), "hubts", 1)
    if "example" in options.parts:
        print_example(options)
    if "loads" in options.parts:
        print_months(options)


if __name__ == "__main__":
    main()
