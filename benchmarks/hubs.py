"""Every hub method on the CAB and AP cases, beside `mip`, and `auto` on a seeded large network.

python -m benchmarks.hubs                               all of it
python -m benchmarks.hubs --methods auto --large 0      one method
python -m benchmarks.hubs --cases "AP50 loose" --methods exact mip --mip-seconds 300 --large 0
python -m benchmarks.hubs --methods --large 1000        only the large network
"""

import argparse
import re
import statistics
import sys
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from benchmarks.hubs_cases import DATA, Case, literature_cases, seeded_network
from benchmarks.support import in_fresh_process, peak_megabytes, print_header, print_row
from hubnet_core.errors import HubnetError
from hubnet_core.hubs import HUB_METHODS, HubMethod, HubPlan, HubSettings, solve_hubs, warm_up
from hubnet_core.search import Budget, Progress, Search

LARGE_HUB_COST = 10_000.0


@dataclass(frozen=True)
class Run:
    case: Case
    plan: HubPlan
    seconds_to_best: float | None
    """Until the best known cost was first reported; None if it never was."""


def run_case(case: Case, method: HubMethod, budget: Budget) -> Run:
    history: list[Progress] = []
    demand, settings = case.network.demand(), replace(case.settings, method=method)
    plan = solve_hubs(case.network, demand, settings, Search(budget, history.append))
    reached = (step.seconds for step in history if step.cost is not None and case.reached_by(step.cost))
    return Run(case, plan, next(reached, None))


def run_method(method: HubMethod, cases: list[Case], options: argparse.Namespace) -> list[Run]:
    seconds = {"auto": options.auto_seconds, "mip": options.mip_seconds}.get(method, options.seconds)
    if method == "mip":
        cases = [case for case in cases if re.search(options.mip_cases, case.name)]
    runs = []
    for case in cases:
        for seed in range(options.seeds if method == "auto" else 1):
            try:
                runs.append(run_case(case, method, Budget(seconds, seed=seed)))
            except HubnetError as error:
                print(f"{method}, {case.name}: {error}", file=sys.stderr)
    return runs


def print_summary(method: str, runs: list[Run]) -> None:
    groups = defaultdict(list)
    for run in runs:
        groups[run.case.group].append(run)
    for group, members in groups.items():
        seconds = [run.plan.solve_seconds for run in members]
        to_best = [run.seconds_to_best for run in members if run.seconds_to_best is not None]
        excess = max(run.plan.cost / run.case.best_known - 1 for run in members)
        proved = sum(run.plan.status == "optimal" for run in members)
        slowest = f"{max(to_best):.2f}" if to_best else "-"
        times = slowest, f"{statistics.mean(seconds):.2f}", f"{max(seconds):.2f}"
        print_row(method, group, len(members), len(to_best), proved, f"{max(excess, 0):.2%}", *times)


def print_misses(results: dict[str, list[Run]]) -> None:
    print()
    for method, runs in results.items():
        missed = dict.fromkeys(run.case.name for run in runs if run.seconds_to_best is None)
        print(f"- {method} missed: {'; '.join(missed) or 'none'}")


def print_speedups(exact: list[Run], mip: list[Run]) -> None:
    print_header("case", "exact s", "mip s", "mip status", "mip / exact")
    seconds = {run.case.name: run.plan.solve_seconds for run in exact}
    for run in mip:
        ours, theirs = seconds[run.case.name], run.plan.solve_seconds
        ratio = f"{'' if run.plan.status == 'optimal' else 'over '}{theirs / ours:.0f}"
        print_row(run.case.name, f"{ours:.2f}", f"{theirs:.1f}", run.plan.status, ratio)


def solve_large(size: int, method: HubMethod, seconds: float) -> None:
    network = seeded_network(size)
    settings = HubSettings(method, hub_cost=LARGE_HUB_COST)
    plan = solve_hubs(network, network.demand(), settings, Search(Budget(seconds)))
    peak = peak_megabytes()
    gap = "-" if plan.gap is None else f"{plan.gap:.2%}"
    print_row(
        method, size, len(plan.hubs), f"{plan.cost:,.0f}", gap, f"{plan.solve_seconds:.1f}", f"{peak:.0f}"
    )


def print_large(options: argparse.Namespace) -> None:
    print_header("method", "terminals", "hubs", "cost", "proven gap", "s", "peak MB")
    for method in options.large_methods:
        in_fresh_process(solve_large, options.large, method, options.large_seconds)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--data", type=Path, default=DATA, help="the folder of expected.csv")
    add("--methods", nargs="*", choices=HUB_METHODS, default=HUB_METHODS)
    add("--cases", default="", help="a regular expression for case names, such as 'CAB25|AP200 tight'")
    add("--seeds", type=int, default=5, help="for auto; the other methods run once")
    add("--auto-seconds", type=float, default=1.0)
    add("--seconds", type=float, default=60.0, help="for exact and the thesis's methods")
    add("--mip-seconds", type=float, default=120.0)
    add("--mip-cases", default=r"AP(10|25|50) loose theta=1$", help="which of the cases mip runs; '' for all")
    add("--large", type=int, default=1000, help="terminals in the seeded network; 0 skips it")
    add("--large-methods", nargs="+", choices=HUB_METHODS, default=["auto"])
    add("--large-seconds", type=float, default=30.0)
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    warm_up()
    if options.methods:
        cases = [case for case in literature_cases(options.data) if re.search(options.cases, case.name)]
        counts = "runs", "best known", "proved", "worst excess"
        print_header("method", "cases", *counts, "most s to best", "mean s", "most s")
        results = {}
        for method in options.methods:
            results[method] = run_method(method, cases, options)
            print_summary(method, results[method])
        print_misses(results)
        if "exact" in results and "mip" in results:
            print_speedups(results["exact"], results["mip"])
    if options.large:
        print_large(options)


if __name__ == "__main__":
    main()
