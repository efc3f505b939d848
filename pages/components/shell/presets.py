"""Ready-made sets of rules on paths. They leave prices, returns, varying days and forbidden lanes alone."""

from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.sparse import csgraph

from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import KmSource, Network
from hubnet_core.scenario import Scenario

Preset = Literal["carrier", "thesis"]

TITLES: dict[Preset, Message] = {
    "carrier": Message("A carrier's rules"),
    "thesis": Message("The thesis's rules"),
}
_RULES: dict[Preset, LoadSettings] = {
    # A transfer costs a day, so a single extra day would rule out most paths through two hubs.
    "carrier": LoadSettings(extra_days=2, one_next_stop=True),
    "thesis": LoadSettings(lanes="listed", transfer_at="any", max_transfers=None),
}
_FIELDS = ("lanes", "transfer_at", "max_transfers", "extra_days", "max_detour", "one_next_stop")


def applied(preset: Preset, scenario: Scenario) -> Scenario:
    rules = {name: getattr(_RULES[preset], name) for name in _FIELDS}
    if rules["lanes"] == "listed" and not _lists_its_lanes(scenario.network):
        rules["lanes"] = "generated"
    if preset == "thesis":  # A carrier's stops are left to the planner, who alone knows their cost.
        rules["stops"] = 0
    return scenario.with_settings(loads=replace(scenario.settings.loads, **rules))


def for_new(scenario: Scenario) -> Scenario:
    """As the dashboard starts a scenario. The command and Python start with every rule off."""
    return applied("carrier", scenario)


def in_force(scenario: Scenario) -> Preset | None:
    loads = scenario.settings.loads
    return next((preset for preset in TITLES if applied(preset, scenario).settings.loads == loads), None)


def _lists_its_lanes(network: Network) -> bool:
    """Whether the listed pairs alone get every load there, which a few corrected distances do not."""
    listed = network.km_source == KmSource.LISTED
    reached = np.isfinite(csgraph.shortest_path(listed, method="D", unweighted=True))
    return all(reached[demand.origin, demand.destination].all() for demand in network.months.values())
