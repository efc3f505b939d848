"""The cost to serve: how long sharing out takes, and whether a client costs the same to add as to remove.

    python -m benchmarks.money [--part speed|clients] [--seconds S]

The scheduled carrier is in the reference data.
"""

import argparse
import time
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from benchmarks.networks import large_network
from benchmarks.support import print_header, print_row
from benchmarks.timetable import SCHEDULED
from benchmarks.week import RULES
from hubnet_core import (
    Budget,
    Scenario,
    Settings,
    cost_to_serve,
    plan_loads,
    quote,
    read_network,
    run_what_if,
)
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.sales import Sales
from hubnet_core.studies.client_changes import AddClient, RemoveClient
from hubnet_core.studies.running.runs import carried_over

CLIENTS = ("Cliente 01", "Cliente 03", "Cliente 10")


def in_plain_python(plan: LoadPlan) -> float:
    """The baseline: only the trips, by weight, to each pair."""
    costs: dict[tuple[str, str], float] = defaultdict(float)
    for trip in plan.trips:
        for at, _ in enumerate(pairwise(trip.calls)):
            leg = trip.legs[at]
            for route, (on, off) in zip(trip.routes, trip.spans, strict=True):
                if on <= at < off:
                    load = plan.routes[route]
                    costs[load.key[:2]] += trip.cost * leg.km / trip.km * load.weight_kg / leg.weight_kg
    return sum(costs.values())


def speed() -> None:
    """Each pair's freight belongs to four of 2,000 clients."""
    print_header(
        "loads", "rows of client and pair", "seconds", "trips alone, in plain Python", "off the total"
    )
    for terminals, hubs, loads in ((300, 15, 5_000), (1_000, 30, 50_000)):
        network, random = large_network(terminals, hubs, loads), np.random.default_rng(0)
        [(month, demand)] = network.months.items()
        origin, destination, kg, m3 = (np.repeat(column, 4) for column in demand.scaled(1 / 4).columns)
        names, client = [f"Client {at}" for at in range(2_000)], random.integers(2_000, size=len(kg))
        sales = Sales.from_rows(names, client, 0 * client, origin, destination, kg, m3, kg / 2)
        scenario = Scenario(replace(network, sales={month: sales}), Settings(hub_source="today"))
        scenario = scenario.with_settings(loads=replace(scenario.settings.loads, returns="counted"))
        scenario = scenario.with_load_plan(plan := carried_over(scenario, {}))
        started = time.perf_counter()
        costs = cost_to_serve(scenario)
        sums = [costs.by(each)["cost"].sum() for each in ("pair", "origin", "destination", "client")]
        middle = time.perf_counter()
        in_plain_python(plan)
        seconds = (f"{each:.2f}" for each in (middle - started, time.perf_counter() - middle))
        off = max(abs(each - scenario.total_cost) for each in sums)
        print_row(f"{len(plan.routes):,}", f"{len(sales):,}", *seconds, f"{off:.0e}")


def longer(scenario: Scenario) -> float:
    """The cost of a plan made afresh, in three times as long."""
    budget = Budget(3 * scenario.settings.budget.time_limit, seed=1)
    return plan_loads(scenario.without_results().with_settings(budget=budget)).total_cost or 0.0


def clients(seconds: float) -> None:
    network = read_network(SCHEDULED / "september").network
    settings = Settings(days=21, loads=RULES, hub_source="today", budget=Budget(seconds))
    baseline = plan_loads(Scenario(network, settings))
    long_cost = longer(baseline)
    print_header(
        "client", "t a day", "shared cost", "removing saves", "adding back costs", "agree", "planned apart"
    )
    for client in CLIENTS:
        [(month, own)] = network.sales.items()
        change = AddClient.of_sales(client, {month: own.only(own.of_client(client))}, network.ids)
        removed = run_what_if(baseline, [RemoveClient(client)])
        added = run_what_if(removed.scenario, [change])
        quoted = quote(added)
        assert quoted
        effects = (f"{abs(each.effect):,.0f} ± {each.margin:,.0f}" for each in (removed, added))
        agree = abs(removed.effect + added.effect) <= removed.margin + added.margin
        apart = long_cost - longer(removed.scenario)
        tonnes, shared = quoted.total("weight_kg") / 1000, quoted.total("shared_cost")
        print_row(
            client, f"{tonnes:.1f}", f"{shared:,.0f}", *effects, "yes" if agree else "no", f"{apart:,.0f}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--part", choices=("speed", "clients"))
    parser.add_argument("--seconds", type=float, default=20.0)
    args = parser.parse_args()
    if args.part != "clients":
        speed()
    if args.part != "speed":
        clients(args.seconds)


if __name__ == "__main__":
    main()
