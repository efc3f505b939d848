"""Cost and proven gap on unlike carriers, beside a path MIP on HiGHS.

python -m benchmarks.quality [--part family|regional|large|demo] [--seeds 3] [--revision NAME]

All of it takes about 12 minutes, on a quiet machine.
"""

import argparse
import json
import subprocess
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from statistics import mean

from benchmarks.against_release import Tree, unpacked
from benchmarks.networks import FAMILY
from benchmarks.path_mip import solve_path_mip
from benchmarks.quality_cases import case_of
from benchmarks.support import REPOSITORY, in_fresh_process, print_header, print_row
from hubnet_core import Budget, Scenario, Settings, load_sample, plan_both
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.inputs.samples import SAMPLES
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.search import gap

Result = tuple[float, float | None]
"""A cost and a bound."""
PARTS = {
    "family": [(str(kind), 5.0) for kind in FAMILY],
    "regional": [("regional", 60.0), ("regional, all hubs", 20.0)],
    "large": [("5,000 loads", 60.0)],
}
DASHBOARD_SECONDS = 10


def solved(planner: subprocess.Popen[str], name: str, seconds: float, seeds: int) -> list[Result]:
    assert planner.stdin and planner.stdout
    for seed in range(seeds):
        print(json.dumps([name, seconds, seed]), file=planner.stdin, flush=True)
    return [tuple(json.loads(planner.stdout.readline())) for _ in range(seeds)]


def figures(results: list[Result]) -> list[str]:
    """The mean cost, the least and the most, and the mean gap."""
    costs, gaps = [cost for cost, _ in results], [gap(bound, cost) for cost, bound in results]
    proven = "-" if None in gaps else f"{mean(each or 0.0 for each in gaps):.1%}"
    return [f"{mean(costs):,.0f}", f"{min(costs):,.0f} to {max(costs):,.0f}", proven]


def path_mip(name: str, seconds: float, best: float) -> list[str]:
    """Its plan's cost, and the gap that its bound proves for the best plan."""
    cost, bound = in_fresh_process(solve_path_mip, *case_of(name), seconds)
    return ["no plan" if cost is None else f"{cost:,.0f}", f"{best / bound - 1:.1%}" if bound else "-"]


def compare(parts: list[str], revision: str | None, seeds: int) -> None:
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as running:
        trees = {"now": Tree(REPOSITORY)} | (
            {revision: unpacked(revision, Path(scratch))} if revision else {}
        )
        planners = [running.enter_context(tree.start("quality_cases")) for tree in trees.values()]
        columns = [f"{version}: {each}" for version in trees for each in ("cost", "range", "gap")]
        print_header("case", "s", *columns, "MIP: cost", "MIP: gap")
        for name, seconds in (case for part in parts for case in PARTS[part]):
            results = [solved(planner, name, seconds, seeds) for planner in planners]
            large = (name, seconds) in PARTS["large"]
            mip = ["-", "-"] if large else path_mip(name, seconds, min(cost for cost, _ in results[0]))
            print_row(name, f"{seconds:g}", *(cell for each in results for cell in figures(each)), *mip)


def demo(seed: int) -> Result:
    """The sample of 53 cities, as the dashboard opens it."""
    prices, network = SAMPLES["demo"].prices, load_sample("demo")
    assert prices
    settings = Settings(
        month=next(iter(network.months)),
        hubs=HubSettings(hub_cost=prices.hub_cost),
        loads=LoadSettings(handling_cost=prices.handling_cost, extra_days=1, one_next_stop=True, clock=True),
        budget=Budget(DASHBOARD_SECONDS, seed=seed),
    )
    plan = plan_both(Scenario(replace(network, fleet=prices.fleet), settings)).load_plan
    assert plan
    return plan.cost, plan.lower_bound


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", nargs="+", choices=[*PARTS, "demo"], default=[*PARTS, "demo"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--revision", help="also run this earlier revision: any name that git knows")
    options = parser.parse_args()
    if compared := [part for part in options.part if part in PARTS]:
        compare(compared, options.revision, options.seeds)
    if "demo" in options.part:
        print_header("case", "s", "cost", "range", "gap")
        print_row("demo", DASHBOARD_SECONDS, *figures([demo(seed) for seed in range(options.seeds)]))


if __name__ == "__main__":
    main()
