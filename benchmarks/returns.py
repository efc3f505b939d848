"""Plans with the empty returns counted, beside plans that ignore them, and plans on contracted prices.

    python -m benchmarks.returns [--part returns|others|rates] [--seconds S] [--seeds N] [--no-baseline]

The five cases are in the reference data, and the independent checker must accept their plans. The others are
its dense network, and seeded large ones with ANTT's fleet.
"""

import argparse
import csv
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np

from benchmarks.networks import large_network
from benchmarks.support import SHARED, check_plan, print_header, print_row
from hubnet_core import Budget, LoadSettings, Scenario, Settings, plan_loads, read_network, write_plan
from hubnet_core.inputs import antt
from hubnet_core.loading import warm_up
from hubnet_core.loading.plan import LoadPlan, Returns
from hubnet_core.network import ContractedPrice, Network
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.network_files import network_files
from hubnet_core.studies.empties import plan_empties

CASES = SHARED / "data" / "rules"
FACTOR = 5
RETURNS: tuple[Returns, ...] = ("apart", "counted")


def checked_plan(network: Network, returns: Returns, budget: Budget) -> LoadPlan:
    settings = Settings(loads=LoadSettings(returns=returns), hub_source="today", budget=budget)
    scenario = plan_loads(Scenario(network, settings))
    with tempfile.TemporaryDirectory() as folder:
        data, out = Path(folder, "data"), Path(folder, "out")
        write_folder(network_files(network), data)
        write_plan(scenario, out)
        check_plan(data, out, "--returns", returns)
    assert scenario.load_plan is not None
    return scenario.load_plan


def counted_returns(references: dict[str, float], budgets: list[Budget], baseline: bool) -> None:
    print_header(
        "case",
        "ignoring returns",
        "reference",
        "counting them",
        "vs reference",
        "worst",
        "empty",
        "proven gap",
    )
    shares = []
    for case, reference in references.items():
        network, ignoring = read_network(CASES / case).network, ""
        if baseline:
            apart = checked_plan(network, "apart", budgets[0])
            ignoring = f"{apart.cost + plan_empties(network, apart).cost:,.0f}"
        plans = [checked_plan(network, "counted", budget) for budget in budgets]
        cost, worst = fmean(plan.cost for plan in plans), max(plan.cost for plan in plans)
        shares.append(cost / reference - 1)
        empty = fmean(plan.returns_cost / plan.cost for plan in plans)
        gap = max(np.inf if plan.gap is None else plan.gap for plan in plans)
        figures = f"{shares[-1]:+.2%}", f"{worst / reference - 1:+.2%}", f"{empty:.0%}", f"{gap:.1%}"
        print_row(case, ignoring, f"{reference:,.0f}", f"{cost:,.0f}", *figures)
    print_row("mean", "", "", "", f"{fmean(shares):+.2%}", "", "", "")


def other_networks(budgets: list[Budget]) -> None:
    regional = read_network(SHARED / "data" / "regional" / "october").network
    cases = {"regional": (regional, 22)}
    for size in ((100, 8, 1_500), (300, 15, 5_000)):
        cases[f"{size[0]} terminals, {size[2]:,} loads"] = replace(large_network(*size), fleet=antt.FLEET), 1
    print_header("network", "ignoring returns", "counting them", "difference", "worst")
    for name, (network, days) in cases.items():
        ignoring, counting = (
            [with_returns(network, days, returns, budget) for budget in budgets] for returns in RETURNS
        )
        shares = (f"{cost / fmean(ignoring) - 1:+.1%}" for cost in (fmean(counting), max(counting)))
        print_row(name, f"{fmean(ignoring):,.0f}", f"{fmean(counting):,.0f}", *shares)


def with_returns(network: Network, days: int, returns: Returns, budget: Budget) -> float:
    settings = Settings(days=days, loads=LoadSettings(returns=returns), hub_source="today", budget=budget)
    plan = plan_loads(Scenario(network, settings)).load_plan
    assert plan is not None
    return plan.cost - plan.returns_cost + plan_empties(network, plan).cost


def with_rates_for_km(network: Network, factor: float) -> Network:
    """With a contracted price for every trip, of so many times its km at the fleet's cost per km."""
    rates = (
        ContractedPrice(
            network.ids[start], network.ids[end], kind.name, round(factor * km * kind.cost_per_km, 2)
        )
        for (start, end), km in np.ndenumerate(network.km)
        for kind in network.fleet.types
        if 0 < km < np.inf
    )
    return replace(network, rates=tuple(rates))


def contracted_prices(cases: list[str], budget: Budget) -> None:
    """The km are drawn at random once the prices are set, so that only the prices can guide the search."""
    print_header("case", f"{FACTOR} times the plain cost", "on contracted prices", "difference")
    for case in cases:
        network = read_network(CASES / case).network
        km = np.random.default_rng(budget.seed).uniform(1, 3_000, network.km.shape).round() * (network.km > 0)
        plain = FACTOR * checked_plan(network, "apart", budget).cost
        cost = checked_plan(replace(with_rates_for_km(network, FACTOR), km=km), "apart", budget).cost
        print_row(case, f"{plain:,.0f}", f"{cost:,.0f}", f"{cost / plain - 1:+.2%}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", choices=("returns", "others", "rates"))
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seeds", type=int, default=1, help="of the plans that count returns")
    parser.add_argument("--no-baseline", action="store_true", help="leave out the plans that ignore them")
    args = parser.parse_args()
    with (CASES / "expected.csv").open(encoding="utf-8") as file:
        references = {row["case"]: float(row["returns"]) for row in csv.DictReader(file)}
    budgets = [Budget(args.seconds, seed=seed) for seed in range(args.seeds)]
    warm_up()
    if args.part in (None, "returns"):
        counted_returns(references, budgets, not args.no_baseline)
    if args.part in (None, "others"):
        other_networks(budgets)
    if args.part in (None, "rates"):
        contracted_prices(list(references), budgets[0])


if __name__ == "__main__":
    main()
