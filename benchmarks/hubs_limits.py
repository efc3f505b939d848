"""Hubs with transfer capacities: the 20 AP cases of Ernst and Krishnamoorthy (1999), then 200 terminals.

python -m benchmarks.hubs_limits                            all of it
python -m benchmarks.hubs_limits --large-seconds 0          only the 20 cases
python -m benchmarks.hubs_limits --cases AP50 --method exact --seconds 120

The independent checker reads every plan.
"""

import argparse
import re
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.hubs import run_case
from benchmarks.hubs_cases import Case, capacitated_cases, literature_cases, with_seeded_limits
from benchmarks.support import check_plan, print_header, print_row
from hubnet_core.hubs import HUB_METHODS, HubPlan, warm_up
from hubnet_core.language import Translator
from hubnet_core.outputs.export import scenario_files
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.network_files import network_files
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget

LARGE_CASES = {"AP200 loose theta=1": 6, "AP200 tight theta=1": 4}
"""Seeded capacities, such that about so many hubs of the mean capacity could take all the freight."""


def check(case: Case, plan: HubPlan) -> None:
    scenario = Scenario(case.network, Settings(hubs=case.settings)).with_hub_plan(plan)
    flags = [f"--{name}={getattr(case.settings, name)}" for name in ("alpha", "chi", "delta", "rate")]
    with tempfile.TemporaryDirectory() as data, tempfile.TemporaryDirectory() as out:
        for name, content in network_files(case.network).items():
            (Path(data) / name).write_bytes(content)
        write_folder(scenario_files(scenario, "standard", Translator()), Path(out))
        check_plan(Path(data), out, *flags, stage="hubs")


def print_case(case: Case, options: argparse.Namespace, seconds: float, is_known: bool = True) -> None:
    run = run_case(case, options.method, Budget(seconds, seed=options.seed))
    plan = run.plan
    check(case, plan)
    reached = "missed" if run.seconds_to_best is None else f"{run.seconds_to_best:.2f}"
    gap = "proved" if plan.status == "optimal" else "-" if plan.gap is None else f"{plan.gap:.2%}"
    known = (f"{case.best_known:,.2f}", reached) if is_known else ("-", "-")
    print_row(case.name, len(plan.hubs), f"{plan.cost:,.2f}", *known, gap, f"{plan.solve_seconds:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("--method", choices=HUB_METHODS, default="auto")
    add("--cases", default="", help="a regular expression for case names")
    add("--seconds", type=float, default=10.0)
    add("--large-seconds", type=float, default=60.0, help="for 200 terminals; 0 skips them")
    add("--seed", type=int, default=0)
    options = parser.parse_args()
    warm_up()
    print_header("case", "hubs", "cost", "best known", "s to reach it", "proven gap", "s")
    for case in capacitated_cases():
        if re.search(options.cases, case.name):
            print_case(case, options, options.seconds)
    for case in literature_cases() if options.large_seconds else ():
        if case.name in LARGE_CASES and re.search(options.cases, case.name):
            limited = replace(case, network=with_seeded_limits(case.network, LARGE_CASES[case.name]))
            print_case(limited, options, options.large_seconds, is_known=False)


if __name__ == "__main__":
    main()
