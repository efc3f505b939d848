"""Hub sets one add, drop or swap away from another, within the planner's rules and the transfer limits."""

from collections.abc import Iterator

import numpy as np

from hubnet_core.hubs.limits import misfit
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan, Paths
from hubnet_core.scenario import Scenario

HubSet = frozenset[str]


def keeps_rules(hubs: HubSet, rules: HubSettings) -> bool:
    count_holds = len(hubs) == rules.hub_count if rules.hub_count else len(hubs) > 0
    return count_holds and hubs.issuperset(rules.open) and hubs.isdisjoint(rules.closed)


def is_allowed(hubs: HubSet, scenario: Scenario) -> bool:
    """Whether they keep the planner's rules, and the hub model can keep their transfer limits."""
    network = scenario.network
    return keeps_rules(hubs, scenario.settings.hubs) and not (
        network.dock_limits and misfit(network, scenario.hub_demand, hubs)
    )


def todays_misfit(scenario: Scenario) -> Iterator[Message]:
    """A sentence, if today's hubs do not fit their transfer limits."""
    network = scenario.network
    if network.dock_limits and (why := misfit(network, scenario.hub_demand, network.todays_hubs)):
        yield Message("Today's hubs do not fit the freight, so they are not recommended. {why}", why=why)


def neighbours(scenario: Scenario, hubs: HubSet, width: int) -> list[HubSet]:
    """Every drop, and about `width` adds and `width` swaps per hub, the likeliest first.

    Busy terminals make likely hubs, and a hub's likely replacement is busy and near it.
    """
    network, demand, size = scenario.network, scenario.demand, len(scenario.network.terminals)
    tonnes = np.bincount(demand.origin, demand.weight_kg, size) + np.bincount(
        demand.destination, demand.weight_kg, size
    )
    others = [i for i in np.argsort(-tonnes, kind="stable") if network.ids[i] not in hubs]
    others = [i for i in others if network.ids[i] not in scenario.settings.hubs.closed]
    quietest_first = sorted(hubs, key=lambda hub: (tonnes[network.index(hub)], hub))
    ranked = [(0.0, hubs - {hub}) for hub in quietest_first]
    ranked += [
        (rank / len(hubs), hubs | {network.ids[i]}) for rank, i in enumerate(others[: width * len(hubs)])
    ]
    for hub in quietest_first:
        remoteness = network.km[network.index(hub), others] / np.sqrt(1 + tonnes[others])
        for rank, position in enumerate(np.argsort(remoteness, kind="stable")[:width]):
            ranked.append((rank + 0.5, hubs - {hub} | {network.ids[others[position]]}))
    ranked.sort(key=lambda entry: entry[0])
    return [candidate for _, candidate in ranked if is_allowed(candidate, scenario)]


def paths_moved(plan: LoadPlan, hubs: HubSet) -> Paths:
    """A start for other hubs. After a swap, freight transfers at the new hub where it did at the old."""
    gone, new = set(plan.hubs) - hubs, hubs - set(plan.hubs)
    stand_in = dict(zip(gone, new, strict=True)) if len(gone) == len(new) == 1 else {}

    def moved(path: tuple[str, ...]) -> tuple[str, ...]:
        between = (stand_in.get(stop, stop) for stop in path[1:-1])
        return (*dict.fromkeys([path[0], *(stop for stop in between if stop != path[-1])]), path[-1])

    return {route.key: moved(route.path) for route in plan.routes}
