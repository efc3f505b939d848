"""Load plans for the carrier's 12 months: `auto` beside `tabu` and `mip`, given the same time.

python -m benchmarks.loading                                    all of it, which takes hours
python -m benchmarks.loading --seconds 1 5 --seeds 1            a few minutes
python -m benchmarks.loading --seconds 60 --rules default --methods auto --seeds 1      the proven gap
"""

import argparse
import csv
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.support import SHARED, check_plan, print_header, print_row
from hubnet_core import inputs, loading
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LOAD_METHODS, LoadMethod, LoadPlan, LoadSettings
from hubnet_core.loading.solve import GREEDY
from hubnet_core.network import CARRETA, Fleet
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.folder import write_folder
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.running.stages import plan_loads


class Rules(NamedTuple):
    settings: LoadSettings
    fleet: Fleet
    reference: str
    published: str | None


THESIS = LoadSettings(lanes="listed", transfer_at="any", max_transfers=None)
RULES = {
    "default": Rules(LoadSettings(lanes="listed"), Fleet(), "reference_default_rules", None),
    "both": Rules(THESIS, Fleet(), "reference_both", "published_tabu_both"),
    "carreta": Rules(THESIS, Fleet((CARRETA,)), "reference_carreta_only", "published_tabu_carreta_only"),
}


def checked_plan(month: str, rules: Rules, method: LoadMethod, budget: Budget) -> LoadPlan:
    folder = SHARED / "data" / "patrus" / month
    network = replace(inputs.read_network(folder).network, fleet=rules.fleet)
    settings = Settings(loads=replace(rules.settings, method=method), hub_source="today", budget=budget)
    loading.warm_up()
    scenario = plan_loads(Scenario(network, settings))
    flags = ["--transfer-at", "any", "--max-transfers", "none"] if rules.settings.transfer_at == "any" else []
    with tempfile.TemporaryDirectory() as out:
        write_folder(scenario_files(scenario, "standard", Translator()), Path(out))
        check_plan(folder, out, *flags)
    assert scenario.load_plan is not None
    return scenario.load_plan


def figures(runs: list[tuple[dict[str, str], LoadPlan]], rules: Rules) -> list[str]:
    slowest = f"{max(plan.solve_seconds for _, plan in runs):.1f}"
    runs = [(month, plan) for month, plan in runs if plan.method != GREEDY]
    if not runs:
        return ["0", *"------", slowest]

    def against(column: str | None) -> list[str]:
        if column is None:
            return ["-", "-"]
        total = sum(plan.cost for _, plan in runs) / sum(float(month[column]) for month, _ in runs)
        worst = max(plan.cost / float(month[column]) for month, plan in runs)
        return [f"{total - 1:+.2%}", f"{worst - 1:+.2%}"]

    gaps = [plan.gap for _, plan in runs if plan.gap is not None]
    gap = f"{mean(gaps):.1%}" if len(gaps) == len(runs) else "-"
    cost = f"{mean(plan.cost for _, plan in runs):,.0f}"
    return [str(len(runs)), cost, *against(rules.reference), *against(rules.published), gap, slowest]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", nargs="+", type=float, default=[1, 5, 20])
    parser.add_argument("--rules", nargs="+", choices=RULES, default=list(RULES))
    parser.add_argument("--methods", nargs="+", choices=LOAD_METHODS, default=LOAD_METHODS)
    parser.add_argument("--months", nargs="+", type=int, default=range(1, 13))
    parser.add_argument("--seeds", type=int, default=3, help="for auto; the baselines run once")
    options = parser.parse_args()
    with (SHARED / "data" / "patrus_expected.csv").open(encoding="utf-8") as file:
        months = [month for month in csv.DictReader(file) if int(month["month"][-2:]) in options.months]
    comparisons = "vs reference", "worst month", "vs thesis", "worst month"
    print_header("rules", "s", "method", "plans", "mean cost", *comparisons, "proven gap", "most s")
    loading.warm_up()
    # auto uses both cores. The baselines use one each, so they run two at a time.
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for name, seconds, method in product(options.rules, options.seconds, options.methods):
            cases = list(product(months, range(options.seeds if method == "auto" else 1)))
            jobs = [
                (month["month"], RULES[name], method, Budget(seconds, seed=seed)) for month, seed in cases
            ]
            plans = (map if method == "auto" else pool.map)(checked_plan, *zip(*jobs, strict=True))
            runs = [(month, plan) for (month, _), plan in zip(cases, plans, strict=True)]
            print_row(name, f"{seconds:g}", method, *figures(runs, RULES[name]))


if __name__ == "__main__":
    main()
