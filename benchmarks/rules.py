"""Plans under promises and one next stop, and plans with stops, beside plans without them.

    python -m benchmarks.rules [--part promises|stops|scheduled|large|evaluate] [--seconds S] [--seeds N]

The five cases and the scheduled carrier are in the reference data, and the independent checker must accept
their plans. The large network is seeded, and planned for 60 s.
"""

import argparse
import csv
import shutil
import tempfile
import timeit
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean, median

from benchmarks.networks import EVERY_RULE, large_network
from benchmarks.support import SHARED, check_plan, in_fresh_process, peak_megabytes, print_header, print_row
from hubnet_core import (
    Budget,
    LoadSettings,
    Scenario,
    Search,
    Settings,
    loading,
    plan_loads,
    read_network,
    write_plan,
)
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Demand, Network

CASES = SHARED / "data" / "rules"
STOP_COST, LARGE_SECONDS = 50, 60
RULES = {
    "plain": (LoadSettings(), ""),
    "promise_and_next_stop": (
        LoadSettings(extra_days=1, one_next_stop=True),
        "--extra-days 1 --one-next-stop",
    ),
    "one_stop": (LoadSettings(stops=1, stop_cost=STOP_COST), f"--stops 1 --stop-cost {STOP_COST}"),
    "two_stops": (LoadSettings(stops=2, stop_cost=STOP_COST), f"--stops 2 --stop-cost {STOP_COST}"),
    "clock_0": (LoadSettings(clock=True, extra_days=0), "--clock --extra-days 0"),
    "clock_1": (LoadSettings(clock=True, extra_days=1), "--clock --extra-days 1"),
}
"""By their column in the reference data, with the checker's flags."""
EVERY_FLAG = "--stop-cost 80 --handling-cost 25 --max-transfers 3 --one-next-stop --returns counted"
LARGE = {
    "plain": RULES["plain"][0],
    "two stops": RULES["two_stops"][0],
    "every rule, no stops": replace(EVERY_RULE, stops=0),
    "every rule": EVERY_RULE,
}


def checked_plan(case: str, rules: str, budget: Budget) -> LoadPlan:
    return checked_in(CASES / case, *RULES[rules], budget)


def checked_in(folder: Path, loads: LoadSettings, flags: str, budget: Budget) -> LoadPlan:
    settings = Settings(loads=loads, hub_source="today", budget=budget)
    scenario = plan_loads(Scenario(read_network(folder).network, settings))
    with tempfile.TemporaryDirectory() as out:
        write_plan(scenario, out)
        check_plan(folder, out, *flags.split())
    assert scenario.load_plan is not None
    return scenario.load_plan


def compare(names: list[str], budgets: list[Budget], baseline: bool) -> None:
    with (CASES / "expected.csv").open(encoding="utf-8") as file:
        references = {row["case"]: row for row in csv.DictReader(file)}
    plain = {case: checked_plan(case, "plain", budgets[0]) for case in references if baseline}
    for rules in names:
        columns = "reference", rules, "vs reference", "worst", "vs plain", "vehicles", "proven gap"
        print_header("case", "plain", *columns)
        shares, gaps = [], []
        for case, row in references.items():
            plans, reference = [checked_plan(case, rules, budget) for budget in budgets], float(row[rules])
            cost, worst = fmean(plan.cost for plan in plans), max(plan.cost for plan in plans)
            shares.append(cost / reference - 1)
            own_gaps = [plan.gap for plan in plans if plan.gap is not None]
            gaps += own_gaps
            without, vehicles = plain.get(case), f"{fmean(len(plan.trips) for plan in plans):.0f}"
            print_row(
                case,
                f"{without.cost:,.0f}" if without else "",
                *(f"{each:,.0f}" for each in (reference, cost)),
                *(f"{each:+.2%}" for each in (shares[-1], worst / reference - 1)),
                f"{cost / without.cost - 1:+.1%}" if without else "",
                f"{vehicles} (plain: {len(without.trips)})" if without else vehicles,
                _mean_gap(own_gaps),
            )
        print_row("mean", "", "", "", f"{fmean(shares):+.2%}", "", "", "", _mean_gap(gaps))


def _mean_gap(gaps: list[float]) -> str:
    return f"{fmean(gaps):.1%}" if gaps else "no bound"


def scheduled(budgets: list[Budget]) -> None:
    """With every rule on, beside the same without stops."""
    print_header("scheduled carrier", "no stops", *(f"seed {budget.seed}" for budget in budgets), "spread")
    for name, left_out in ("no promises", ["service.csv"]), ("its promises", []):
        with tempfile.TemporaryDirectory() as parent:
            source, ignored = SHARED / "data" / "scheduled" / "clean", shutil.ignore_patterns(*left_out)
            folder = shutil.copytree(source, Path(parent) / "data", ignore=ignored)
            direct = checked_in(folder, replace(EVERY_RULE, stops=0), EVERY_FLAG, budgets[0]).cost
            costs = [checked_in(folder, EVERY_RULE, f"{EVERY_FLAG} --stops 2", each).cost for each in budgets]
        print_row(name, *(f"{cost:,.0f}" for cost in (direct, *costs)), f"{max(costs) / min(costs) - 1:.2%}")


def large_plan(rules: str) -> tuple[float, int, float, float]:
    settings = Settings(loads=LARGE[rules], hub_source="today", budget=Budget(LARGE_SECONDS))
    plan = plan_loads(Scenario(large_network(300, 15, 5_000), settings)).load_plan
    assert plan is not None
    return plan.cost, len(plan.trips), plan.solve_seconds, peak_megabytes()


def large() -> None:
    print_header("300 terminals, 5,000 loads", "cost", "vs no stops", "vehicles", "seconds", "peak memory")
    plain = 0.0
    for rules, settings in LARGE.items():
        cost, vehicles, seconds, megabytes = in_fresh_process(large_plan, rules)
        plain = plain if settings.stops else cost
        print_row(
            rules,
            f"{cost:,.0f}",
            f"{cost / plain - 1:+.1%}",
            vehicles,
            f"{seconds:.1f}",
            f"{megabytes:.0f} MB",
        )


def _validate_anew(plan: LoadPlan, network: Network, demand: Demand, settings: LoadSettings) -> None:
    """A copy, or the validator would remember the plan."""
    loading.validate_plan(replace(plan), network, demand, settings)


def evaluating() -> None:
    """Beside the validator, and `price_paths`, which mends what it prices."""
    print_header("plan", "loads", "breaches", "evaluate", "validator", "price_paths")
    carrier, made_up = (
        read_network(SHARED / "data" / "scheduled" / "clean").network,
        large_network(100, 8, 1_000),
    )
    tight = replace(EVERY_RULE, extra_days=0, max_detour=1.2)
    for name, network, solved, judged in [
        ("scheduled, every rule", carrier, EVERY_RULE, EVERY_RULE),
        ("the same, judged under tighter rules", carrier, EVERY_RULE, tight),
        ("100 terminals, no stops", made_up, LoadSettings(), LoadSettings()),
        ("the same, judged under tighter rules", made_up, LoadSettings(), tight),
    ]:
        demand, hubs = network.demand(), network.todays_hubs
        plan = loading.solve_loads(network, demand, hubs, solved, Search(Budget(2)), bound=False)
        given = partial(loading.evaluate, plan.lines, network, demand, judged)
        valid = partial(_validate_anew, plan, network, demand, solved)
        calls = given, valid, partial(loading.price_paths, network, demand, hubs, judged, plan)
        seconds = (median(timeit.repeat(call, number=1, repeat=9)) for call in calls)
        print_row(name, len(plan.routes), len(given().breaches), *(f"{each:.3f} s" for each in seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", choices=("promises", "stops", "scheduled", "large", "evaluate"))
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--no-baseline", action="store_true", help="leave out the plain plans")
    args = parser.parse_args()
    budgets = [Budget(args.seconds, seed=seed) for seed in range(args.seeds)]
    parts = {"promises": ["promise_and_next_stop"], "stops": ["one_stop", "two_stops"]}
    if names := [rules for part, each in parts.items() if args.part in (None, part) for rules in each]:
        compare(names, budgets, not args.no_baseline)
    if args.part in (None, "scheduled"):
        scheduled(budgets)
    if args.part in (None, "large"):
        large()
    if args.part in (None, "evaluate"):
        evaluating()


if __name__ == "__main__":
    main()
