"""Replanning against solving afresh over the carrier's year, and the time that planning all months takes.

python -m benchmarks.replanning [--part steps|months] [--seconds S] [--data FOLDER]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

from benchmarks.support import print_row
from hubnet_core import inputs, loading
from hubnet_core.inputs.samples import load_sample
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget, Search
from hubnet_core.studies.monthly.earlier import EarlierPlan
from hubnet_core.studies.monthly.months import SECONDS_PER_MONTH, plan_months
from hubnet_core.studies.monthly.replan import Replan, replan
from hubnet_core.studies.running import stages

HUGE_CHANGE_COST = 1e9


def carrier_months(data: Path | None, budget: Budget) -> dict[str, Scenario]:
    settings = Settings(hub_source="today", budget=budget)
    if data:
        folders = sorted(path for path in data.iterdir() if path.is_dir())
        return {folder.name: Scenario(inputs.read_network(folder).network, settings) for folder in folders}
    network = load_sample("carrier")
    return {month: Scenario(network, replace(settings, month=month)) for month in network.months}


def afresh(scenario: Scenario) -> LoadPlan:
    search = Search(scenario.settings.budget)
    return loading.solve_loads(scenario.network, scenario.demand, scenario.load_hubs, search=search)


def steps(months: dict[str, Scenario], chained: bool) -> None:
    """Two planners start from one plan of the first month. One solves each month afresh; one replans."""
    (_, first), *later = months.items()
    fresh_before = kept_before = EarlierPlan.of(afresh(first), first.network)
    headings = [
        "continuing loads",
        "rerouted afresh",
        "rerouted replanning",
        "cost afresh",
        "cost replanning",
    ]
    print_row("month", *headings, "extra cost", "change cost", "moved by choice at a huge change cost")
    print_row(*["---"] * 9)
    pairs = []
    for month, scenario in later:
        fresh, kept = Replan(afresh(scenario), fresh_before, 0.0, ()), replan(scenario, kept_before)
        frozen = replan(scenario, kept_before, HUGE_CHANGE_COST, Search(Budget(iterations=20_000)))
        pairs.append((fresh, kept))
        by_choice = sum(not reroute.forced for reroute in frozen.reroutes)
        print_row(month, *figures(pairs[-1:]), f"{kept.change_cost:g}", by_choice)
        fresh_before = EarlierPlan.of(fresh.plan, scenario.network)
        kept_before = EarlierPlan.of(kept.plan, scenario.network) if chained else fresh_before
    print_row("all", *figures(pairs), "", "")
    moved_afresh, moved = (sum(len(pair[side].reroutes) for pair in pairs) for side in (0, 1))
    print(f"\nReplanning reroutes {moved / moved_afresh:.0%} as many loads as solving afresh.\n")


def figures(pairs: list[tuple[Replan, Replan]]) -> list[str]:
    sides = list(zip(*pairs, strict=True))
    moved = [sum(len(result.reroutes) for result in side) for side in sides]
    costs = [sum(result.plan.cost for result in side) for side in sides]
    counts = [sum(result.continuing for result in sides[1]), *moved, *costs]
    return [*(f"{count:,.0f}" for count in counts), f"{costs[1] / costs[0] - 1:+.2%}"]


def all_months(seconds_per_month: float, seed: int) -> None:
    """As the Months page plans them, beside one month after another in the same time."""
    months = carrier_months(None, Budget(seconds_per_month, seed=seed))
    year = next(iter(months.values())).with_settings(
        budget=Budget(seconds_per_month * len(months), seed=seed)
    )
    ways = {
        "months side by side, a core each": lambda: list(plan_months(year).plans.values()),
        "one after another, both cores each": lambda: [afresh(scenario) for scenario in months.values()],
    }
    print_row("way", "months planned", "seconds", "mean cost")
    print_row(*["---"] * 4)
    for way, plan in ways.items():
        started = time.perf_counter()
        plans = plan()
        seconds = time.perf_counter() - started
        print_row(way, len(plans), f"{seconds:.1f}", f"{sum(each.cost for each in plans) / len(plans):,.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--part", choices=("steps", "months"), help="default: both")
    parser.add_argument(
        "--seconds", type=float, help="a month (default: 10 for steps, the page's 5 for months)"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--data", type=Path, help="for steps: a folder of input folders, one a month")
    parser.add_argument(
        "--from-fresh", action="store_true", help="replan from last month's fresh plan, not its replanned one"
    )
    args = parser.parse_args()
    stages.warm_up()
    if args.part != "months":
        steps(carrier_months(args.data, Budget(args.seconds or 10.0, seed=args.seed)), not args.from_fresh)
    if args.part != "steps":
        all_months(args.seconds or SECONDS_PER_MONTH, args.seed)


if __name__ == "__main__":
    main()
