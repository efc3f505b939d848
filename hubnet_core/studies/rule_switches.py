"""Each operating rule switched: off if it is in force, and on if it is not."""

from dataclasses import replace
from typing import NamedTuple

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.rules import RULES
from hubnet_core.rules.delivery import extra_days_toggle
from hubnet_core.rules.rule import Toggle
from hubnet_core.scenario import Scenario

EXTRA_DAYS = (0, 1, 2, 3, None)


class Variant(NamedTuple):
    loads: LoadSettings
    drops_promises: bool = False
    """Whether the pairs' own promises go too."""

    def of(self, scenario: Scenario) -> Scenario:
        """The scenario under these rules, on the same hubs."""
        network = replace(scenario.network, promises=()) if self.drops_promises else scenario.network
        return replace(scenario.with_settings(loads=self.loads), network=network)


class Switch(NamedTuple):
    rule: str
    label: Message
    variant: Variant | None
    why_not: Message | None = None
    """Why there is no variant."""


def own_variant(scenario: Scenario) -> Variant:
    """The method is no rule, and a study has its own."""
    return Variant(replace(scenario.settings.loads, method="auto"))


def switches(scenario: Scenario) -> list[Switch]:
    rules, network = scenario.settings.loads, scenario.network
    return [_switch(scenario, toggle) for rule in RULES for toggle in rule.toggles(rules, network)]


def by_extra_days(scenario: Scenario) -> list[Switch]:
    """Pairs with a promise of their own keep it."""
    return [_switch(scenario, extra_days_toggle(days)) for days in EXTRA_DAYS]


def _switch(scenario: Scenario, toggle: Toggle) -> Switch:
    name, label, changes, why_not = toggle
    try:
        loads = replace(own_variant(scenario).loads, **changes)
    except HubnetError as conflict:
        return Switch(name, label, None, conflict.message)
    variant = Variant(loads, name == "promises" and bool(scenario.network.promises))
    return Switch(name, label, None if why_not else variant, why_not)
