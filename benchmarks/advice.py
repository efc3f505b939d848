"""Whether hub advice and what-ifs hold up against plain runs and long searches.

    python -m benchmarks.advice [--part today|year|what-ifs] [--seeds N] [--seconds S]

The regional and scheduled carriers are in the reference data.
"""

import argparse
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks.networks import EVERY_RULE
from benchmarks.support import SHARED, print_header, print_row
from hubnet_core import Budget, Scenario, Search, Settings, load_sample, plan_loads, read_network
from hubnet_core.editing import with_cheaper_plan
from hubnet_core.language import Message
from hubnet_core.studies import changes
from hubnet_core.studies.changes import Change, on_hubs
from hubnet_core.studies.hub_advice.refine import refine_hubs
from hubnet_core.studies.running.pricing import Case, price_evenly
from hubnet_core.studies.running.stages import warm_up
from hubnet_core.studies.what_if import WhatIf, run_what_if

PLAIN_SECONDS, BASELINE_SECONDS = 20.0, 5.0


def regional() -> Scenario:
    network = read_network(SHARED / "data" / "regional" / "october").network
    return Scenario(network, Settings(days=22, hub_source="today"), "regional")


def carrier() -> Scenario:
    return Scenario(load_sample("carrier"), Settings(month="2009-01", hub_source="today"), "carrier")


def scheduled() -> Scenario:
    """With every rule on, but for its promises."""
    network = replace(read_network(SHARED / "data" / "scheduled" / "clean").network, promises=())
    return Scenario(network, Settings(loads=EVERY_RULE, hub_source="today"), "scheduled")


def plain(scenario: Scenario, seconds: float, seed: int = 0) -> float:
    return plan_loads(scenario, Search(Budget(seconds, seed=seed))).total_cost or 0.0


def todays_hubs(seeds: int, seconds: float) -> None:
    print_header(
        "seed", "plain run", "today's in the advice", "above it", "recommended", "its cost", "margin"
    )
    for seed in range(seeds):
        comparison = refine_hubs(regional(), Search(Budget(seconds, seed=seed))).comparison
        assert comparison and comparison.today
        reference, today, best = (
            plain(regional(), PLAIN_SECONDS, seed),
            comparison.today,
            comparison.recommended,
        )
        costs = f"{reference:,.0f}", f"{today.total_cost:,.0f}", f"{today.total_cost / reference - 1:+.2%}"
        print_row(seed, *costs, " ".join(best.plan.hubs), f"{best.total_cost:,.0f}", f"{best.margin:,.0f}")


def year(seconds: float, plain_seconds: float) -> None:
    advised = refine_hubs(carrier(), Search(Budget(seconds)))
    assert advised.comparison and advised.comparison.today
    today, best = advised.comparison.today, advised.comparison.recommended
    print(f"\nRecommended: {', '.join(best.plan.hubs)}")
    print(f"Stated saving: {today.mean_cost - best.mean_cost:,.0f}, give or take {best.margin:,.0f}")
    print_header("month", "today's hubs", "recommended", "saving")
    rows = {}
    for month in advised.network.months:
        cases = (on_hubs(carrier().with_settings(month=month), set(each.plan.hubs)) for each in (today, best))
        rows[month] = before, after = [plain(case, plain_seconds) for case in cases]
        print_row(month, f"{before:,.0f}", f"{after:,.0f}", f"{1 - after / before:.2%}")
    before, after = np.mean(list(rows.values()), axis=0)
    print_row("mean", f"{before:,.0f}", f"{after:,.0f}", f"{1 - after / before:.2%}")


def ten_what_ifs(baseline: Scenario) -> dict[str, Change]:
    """Chosen by the network's tonnes and prices alone, so that they mean the same on any."""
    network, demand, largest = baseline.network, baseline.demand, baseline.network.fleet.largest
    flows = demand.matrix(len(network.ids))
    np.fill_diagonal(flows, 0)
    busiest = [network.ids[place] for place in np.argsort(-(flows.sum(axis=0) + flows.sum(axis=1)))]
    hubs, others = (
        [each for each in busiest if (each in baseline.load_hubs) == kind] for kind in (True, False)
    )
    start, end = (network.ids[place] for place in np.unravel_index(flows.argmax(), flows.shape))
    double = replace(
        largest,
        name="double",
        capacity_kg=2 * largest.capacity_kg,
        capacity_m3=largest.capacity_m3 and 2 * largest.capacity_m3,
        cost_per_km=1.6 * largest.cost_per_km,
    )
    rules = baseline.settings.loads
    handling = rules.handling_cost + 50_000 * largest.rate
    return {
        "close the quietest hub": changes.CloseHub(hubs[-1]),
        "close the busiest hub": changes.CloseHub(hubs[0]),
        "open the busiest other terminal": changes.OpenHub(others[0]),
        "freight +10%": changes.ScaleDemand(1.1),
        "freight from the busiest terminal -30%": changes.ScaleDemand(0.7, (busiest[0],), direction="from"),
        "largest vehicle +10% per km": changes.SetVehicle(
            replace(largest, cost_per_km=1.1 * largest.cost_per_km)
        ),
        "offer a vehicle twice as large": changes.SetVehicle(double),
        "one transfer at most": changes.SetTransfers("hubs", 1, rules.handling_cost),
        "handling dearer by 50 km's price per tonne": changes.SetTransfers(
            "hubs", rules.max_transfers, handling
        ),
        "forbid the busiest lane": changes.ForbidLane(start, end),
    }


class Checked(NamedTuple):
    runs: Sequence[WhatIf]
    reference: float
    """The effect by long searches."""

    @property
    def errors(self) -> list[float]:
        return [abs(run.effect - self.reference) for run in self.runs]

    @property
    def within(self) -> int:
        return sum(error <= run.margin + 1e-6 for error, run in zip(self.errors, self.runs, strict=True))

    @property
    def margin_shares(self) -> list[float]:
        return [run.margin / run.run.plan.cost for run in self.runs]


def best_known(found: Mapping[str, Sequence[Scenario]], seconds: float) -> dict[str, float]:
    """Each case's cost by fresh searches, and by searches on from its runs' plans and the other cases' best.

    Lending matters: a rare plan that one case alone had would pass for an effect in all the others.
    """
    best = {name: min(each, key=lambda run: run.total_cost or 0.0) for name, each in found.items()}
    for turn, (share, searches) in enumerate([(0.6, 2), (0.2, 0), (0.2, 0)]):
        plans = tuple(each.load_plan for each in best.values() if each.load_plan)
        cases = {name: Case(each, plans) for name, each in best.items()}
        search = Search(Budget(share * seconds * len(cases), seed=1000 + turn))
        for name, priced in price_evenly(cases, search, Message("Reference"), searches).items():
            best[name] = with_cheaper_plan(best[name], best[name].with_load_plan(priced.plan))
    return {name: each.total_cost or 0.0 for name, each in best.items()}


def what_ifs(scenario: Scenario, seeds: int, seconds: float, long_seconds: float) -> dict[str, Checked]:
    planning = PLAIN_SECONDS if scenario.settings.loads.stops else BASELINE_SECONDS
    baselines = [plan_loads(scenario, Search(Budget(planning, seed=seed))) for seed in range(seeds)]
    runs = {
        name: [
            run_what_if(baseline, [change], Search(Budget(seconds, seed=100 * number + seed)))
            for seed, baseline in enumerate(baselines)
        ]
        for number, (name, change) in enumerate(ten_what_ifs(scenario).items())
    }
    controls = [run.on_cheaper_baseline().baseline for each in runs.values() for run in each]
    planned = {name: [run.scenario for run in each] for name, each in runs.items()}
    costs = best_known({"baseline": controls} | planned, long_seconds)
    checked = {name: Checked(each, costs[name] - costs["baseline"]) for name, each in runs.items()}
    print_header(scenario.name, "reference", "effects found", "largest error", "median margin", "within it")
    for name, each in checked.items():
        effects, margin = (
            [run.effect for run in each.runs],
            statistics.median(run.margin for run in each.runs),
        )
        found = f"{min(effects):+,.0f} to {max(effects):+,.0f}"
        print_row(
            name, f"{each.reference:+,.0f}", found, f"{max(each.errors):,.0f}", f"{margin:,.0f}", each.within
        )
    share = statistics.median(share for each in checked.values() for share in each.margin_shares)
    within = f"{sum(each.within for each in checked.values())} of {seeds * len(checked)}"
    print_row("all", "", "", "", f"{share:.2%} of the cost", within)
    return checked


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", choices=("today", "year", "what-ifs"))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument(
        "--seconds", type=float, help="of each run (default: 60 for advice, 20 for a what-if)"
    )
    parser.add_argument(
        "--check-seconds", type=float, help="of a plain run of a month (10), or a reference (30)"
    )
    parser.add_argument(
        "--network", choices=("regional", "carrier", "scheduled"), help="for the what-ifs (default: all)"
    )
    args = parser.parse_args()
    warm_up()
    if args.part in (None, "today"):
        todays_hubs(args.seeds, args.seconds or 60)
    if args.part in (None, "year"):
        year(args.seconds or 60, args.check_seconds or 10)
    for make in (regional, carrier, scheduled) if args.part in (None, "what-ifs") else ():
        if args.network in (None, make.__name__):
            what_ifs(make(), args.seeds, args.seconds or 20, args.check_seconds or 30)


if __name__ == "__main__":
    main()
