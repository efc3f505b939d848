"""Ready-made sets of rules on paths. They leave prices, returns and forbidden lanes alone."""

from dataclasses import replace
from itertools import combinations
from typing import Literal

import numpy as np
from scipy.sparse import csgraph

from hubnet_core.language import Message
from hubnet_core.loading.plan import MOST_STOPS, LoadSettings
from hubnet_core.network import Demand, KmSource, Network
from hubnet_core.scenario import Scenario
from hubnet_core.studies.changes import SetReturns
from hubnet_core.studies.same_rules import making_way

Preset = Literal["carrier", "thesis"]

TITLES: dict[Preset, Message] = {
    "carrier": Message("A carrier's rules"),
    "thesis": Message("The thesis's rules"),
}
_RULES: dict[Preset, LoadSettings] = {
    # Under the clock a transfer in the same night costs no day, so one extra day allows most paths.
    "carrier": LoadSettings(extra_days=1, one_next_stop=True, clock=True),
    "thesis": LoadSettings(lanes="listed", transfer_at="any", max_transfers=None),
}
_FIELDS = ("lanes", "transfer_at", "max_transfers", "extra_days", "max_detour", "one_next_stop", "clock")


def applied(preset: Preset, scenario: Scenario) -> Scenario:
    rules = {name: getattr(_RULES[preset], name) for name in _FIELDS}
    if rules["lanes"] == "listed" and not _lists_its_lanes(scenario.network):
        rules["lanes"] = "generated"
    if preset == "thesis":
        rules |= {"stops": 0, "late_cost": None, "as_today": False}
    elif lines := scenario.network.lines:  # With none, stops are left to the planner.
        rules["stops"] = min(max(len(line.calls) for line in lines) - 2, MOST_STOPS)
        rules["max_transfers"] = max(rules["max_transfers"], _transfers_needed(scenario.network))
    loads = scenario.settings.loads
    return scenario.with_settings(loads=replace(loads, **rules, **making_way(loads, rules)))


def for_new(scenario: Scenario) -> Scenario:
    """As the dashboard starts a scenario. The command and Python start with every rule off."""
    scenario = applied("carrier", scenario)
    # Today's lines pay for the way back, so a plan that did not would seem to save what it cannot.
    return SetReturns("counted").apply(scenario) if scenario.network.lines else scenario


def once_lines_come(before: Scenario, after: Scenario) -> Scenario:
    """Rules that the planner left as they started are those that it would have started with."""
    are_first = after.network.lines and not before.network.lines
    return for_new(after) if are_first and in_force(before) == "carrier" else after


def in_force(scenario: Scenario) -> Preset | None:
    loads = scenario.settings.loads
    return next((preset for preset in TITLES if applied(preset, scenario).settings.loads == loads), None)


def _transfers_needed(network: Network) -> int:
    """The most that some freight needs on today's lines. Under a lower limit, no plan can run them."""
    rides = np.zeros(network.km.shape, np.float32)
    for line in network.lines:
        for start, end in combinations(line.calls, 2):
            rides[network.positions[start], network.positions[end]] = 1
    hubs = [network.positions[hub] for hub in network.todays_hubs]
    wanted = Demand.total(network.months.values()).matrix(len(rides)) > 0
    reached, needed = (rides > 0) | np.eye(len(rides), dtype=bool), 0
    for transfers in range(1, len(hubs) + 1):
        if not (new := (reached[:, hubs] @ rides[hubs] > 0) & ~reached).any():
            break
        reached, needed = reached | new, transfers if (new & wanted).any() else needed
    return needed


def _lists_its_lanes(network: Network) -> bool:
    """Whether the listed pairs alone get every load there, which a few corrected distances do not."""
    listed = network.km_source == KmSource.LISTED
    if csgraph.connected_components(listed, connection="strong", return_labels=False) == 1:
        return True  # This is asked at every redraw, and the paths between 1,000 terminals take seconds.
    reached = np.isfinite(csgraph.shortest_path(listed, method="D", unweighted=True))
    return all(reached[demand.origin, demand.destination].all() for demand in network.months.values())
