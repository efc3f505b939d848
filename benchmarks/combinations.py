"""Every mix of stops, counted returns, promises and one next stop, and whether a looser rule ever costs more.

    python -m benchmarks.combinations [--seconds S] [--seeds N] [--networks NAME ...]

Costs are means over the seeds. Networks of fewer than 1,000 loads get fewer seconds, and mixes without
stops, whose search settles sooner, a third of those. The search over trips was tuned on the networks
marked *. All but the dense ones are in the reference data.
"""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from statistics import fmean
from typing import NamedTuple

from benchmarks.networks import CARRIERS_RULES, dense_carrier
from benchmarks.rules import CASES, RULES
from benchmarks.support import SHARED, print_header, print_row
from hubnet_core import Budget, LoadSettings, Scenario, Search, Settings, loading, read_network
from hubnet_core.network import Network
from hubnet_core.studies.empties import empties_of

TOLERANCE, FULL_TIME_LOADS, SHARE_WITHOUT_STOPS = 0.005, 1_000, 1 / 3
TUNED_ON = ("scheduled", "dense-0", "2009-01", "2009-04", "2009-07", "2009-10", "cities")


class Mix(NamedTuple):
    stops: bool
    counted: bool
    promises: bool
    one_next_stop: bool

    def __str__(self) -> str:
        words = "stops", "counted returns", "promises", "one next stop"
        return ", ".join(word for word, is_on in zip(words, self, strict=True) if is_on) or "none"

    def looser(self) -> Iterator["Mix"]:
        """By one rule. Ignoring the returns is among them, though that plan must still pay for them."""
        if not self.stops:
            yield self._replace(stops=True)
        yield from (self._replace(**{rule: False}) for rule in self._fields[1:] if getattr(self, rule))


class Cost(NamedTuple):
    shown: float
    with_returns: float


MIXES = [Mix(*switches) for switches in product((False, True), repeat=4)]


def on_todays_hubs(network: Network, rules: LoadSettings, extra_days: int | None, days: int = 1) -> Scenario:
    return Scenario(
        network, Settings(days=days, hub_source="today", loads=replace(rules, extra_days=extra_days))
    )


def reference(folder: str, extra_days: int | None, days: int = 1) -> Scenario:
    return on_todays_hubs(read_network(SHARED / "data" / folder).network, CARRIERS_RULES, extra_days, days)


def rule_case(name: str) -> Scenario:
    return on_todays_hubs(read_network(CASES / name).network, RULES["two_stops"][0], 1)


NETWORKS: dict[str, Callable[[], Scenario]] = {
    "scheduled": partial(reference, "scheduled/clean", None),
    "regional": partial(reference, "regional/october", 2, 22),
    "dense-0": lambda: on_todays_hubs(dense_carrier(30, 0), CARRIERS_RULES, 2),
    "dense-1": lambda: on_todays_hubs(dense_carrier(35, 1), CARRIERS_RULES, 2),
    **{name: partial(rule_case, name) for name in ("2009-01", "2009-04", "2009-07", "2009-10", "cities")},
}
"""Each with its stops and its promises."""


def under(scenario: Scenario, mix: Mix) -> Scenario:
    rules, network = scenario.settings.loads, scenario.network
    rules = replace(
        rules,
        stops=rules.stops * mix.stops,
        returns="counted" if mix.counted else "apart",
        extra_days=rules.extra_days if mix.promises else None,
        one_next_stop=mix.one_next_stop,
    )
    scenario = replace(scenario, network=network if mix.promises else replace(network, promises=()))
    return scenario.with_settings(loads=rules)


def planned(scenario: Scenario, budget: Budget) -> Cost:
    network, rules = scenario.network, scenario.settings.loads
    plan = loading.solve_loads(
        network, scenario.demand, scenario.load_hubs, rules, Search(budget), bound=False
    )
    return Cost(plan.cost, plan.cost - plan.returns_cost + empties_of(scenario, plan).cost)


def excesses(costs: dict[Mix, Cost]) -> Iterator[tuple[float, str]]:
    """For each pair of mixes, by what share the one that should be no dearer is."""
    for mix, cost in costs.items():
        for looser in mix.looser():
            if looser.counted == mix.counted:
                yield costs[looser].shown / cost.shown - 1, f"({looser}) against ({mix})"
            else:
                yield cost.shown / costs[looser].with_returns - 1, f"({mix}) against ignoring the returns"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--networks", nargs="+", choices=NETWORKS, default=list(NETWORKS))
    args = parser.parse_args()
    found: dict[str, dict[Mix, Cost]] = {}
    for name in args.networks:
        scenario = NETWORKS[name]()
        seconds = args.seconds * min(len(scenario.demand) / FULL_TIME_LOADS, 1.0) ** 0.5
        costs = found[name + "*" * (name in TUNED_ON)] = {}
        for mix in MIXES:
            own = seconds if mix.stops else SHARE_WITHOUT_STOPS * seconds
            runs = [planned(under(scenario, mix), Budget(own, seed=seed)) for seed in range(args.seeds)]
            costs[mix] = Cost(*map(fmean, zip(*runs, strict=True)))
        worst = sorted(excesses(costs), reverse=True)
        print(f"{name}, {seconds:.1f} s: at worst {worst[0][0]:+.2%} over {len(worst)} pairs", flush=True)
        for excess, pair in worst:
            if excess > TOLERANCE:
                print(f"  DEARER by {excess:.2%}: {pair}", flush=True)
    print_header("rules", *found)
    for mix in MIXES:
        print_row(mix, *(f"{costs[mix].shown:,.0f}" for costs in found.values()))


if __name__ == "__main__":
    main()
