"""For each line of standard input, a case's name, seconds and a seed in JSON, print a plan's cost and bound.

`quality` runs this on two versions of hubnet, so it may use only what both offer.
"""

import json
import sys
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from benchmarks.networks import FAMILY, family_network, large_network
from benchmarks.support import SHARED
from hubnet_core import loading
from hubnet_core.inputs import read_network
from hubnet_core.network import Demand, Network
from hubnet_core.search import Budget, Search

REPORTED_SEED = 1
"""Of the family's networks. The search was tuned on those of seed 0."""
_REGIONAL_DAYS = 22


class Case(NamedTuple):
    network: Network
    demand: Demand
    hubs: tuple[str, ...]


def _made_up(build: Callable[..., Network], *arguments: object) -> Case:
    network = build(*arguments)
    return Case(network, network.demand(), network.todays_hubs)


def _regional(all_hubs: bool) -> Case:
    network = read_network(SHARED / "data" / "regional" / "october").network
    return Case(
        network, network.demand(days=_REGIONAL_DAYS), network.ids if all_hubs else network.todays_hubs
    )


CASES: dict[str, Callable[[], Case]] = {
    **{str(kind): partial(_made_up, family_network, kind, REPORTED_SEED) for kind in FAMILY},
    "regional": partial(_regional, False),
    "regional, all hubs": partial(_regional, True),
    "5,000 loads": partial(_made_up, large_network, 300, 15, 5_000),
}


@cache
def case_of(name: str) -> Case:
    return CASES[name]()


def main() -> None:
    for name, seconds, seed in map(json.loads, sys.stdin):
        case = case_of(name)
        plan = loading.solve_loads(*case, search=Search(Budget(seconds, seed=seed)))
        print(json.dumps([plan.cost, plan.lower_bound]), flush=True)


if __name__ == "__main__":
    main()
