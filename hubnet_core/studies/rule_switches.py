"""Each operating rule switched: off if it is in force, and on if it is not."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from hubnet_core.language import Message
from hubnet_core.loading.checking.service import LONG_DETOUR
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.scenario import Scenario

EXTRA_DAYS = (0, 1, 2, 3, None)
_USUAL_EXTRA_DAYS, _USUAL_TRANSFERS = 1, 2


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
    return _changed(scenario)


def switches(scenario: Scenario) -> list[Switch]:
    others = _stops(scenario), _returns(scenario), _variation(scenario)
    return [*_on_service(scenario), *_on_transfers(scenario), *others]


def by_extra_days(scenario: Scenario) -> list[Switch]:
    """Pairs with a promise of their own keep it."""
    return [
        Switch("extra_days", _extra_days(days), _changed(scenario, extra_days=days)) for days in EXTRA_DAYS
    ]


def _changed(scenario: Scenario, **rules: Any) -> Variant:
    """The method is no rule, and a study has its own."""
    return Variant(replace(scenario.settings.loads, method="auto", **rules))


def _extra_days(days: int | None) -> Message:
    if days is None:
        return Message("No limit on extra days")
    return Message("Extra days: at most {days}", days=days) if days else Message("No extra day")


def _on_service(scenario: Scenario) -> Iterator[Switch]:
    rules, promises = scenario.settings.loads, bool(scenario.network.promises)
    if promises or rules.extra_days is not None:
        unpromised = Variant(_changed(scenario, extra_days=None).loads, promises)
        yield Switch("promises", Message("No delivery promises"), unpromised)
    if rules.extra_days is None:
        days = _USUAL_EXTRA_DAYS
        yield Switch("extra_days", _extra_days(days), _changed(scenario, extra_days=days))
    if rules.max_detour is None:
        label = Message("Detours up to {factor:,.10g} times the direct km", factor=LONG_DETOUR)
        yield Switch("max_detour", label, _changed(scenario, max_detour=LONG_DETOUR))
    else:
        yield Switch("max_detour", Message("No limit on detours"), _changed(scenario, max_detour=None))
    label = Message(
        "Several next stops per destination" if rules.one_next_stop else "One next stop per destination"
    )
    yield Switch("one_next_stop", label, _changed(scenario, one_next_stop=not rules.one_next_stop))


def _on_transfers(scenario: Scenario) -> Iterator[Switch]:
    rules, most = scenario.settings.loads, scenario.settings.loads.max_transfers
    limits = {"fewer": _USUAL_TRANSFERS} if most is None else {"fewer": most - 1, "more": most + 1}
    for way, limit in limits.items():
        if limit >= 0:
            label = Message("Transfers per load: at most {count}" if limit else "No transfers", count=limit)
            yield Switch(f"{way}_transfers", label, _changed(scenario, max_transfers=limit))
    anywhere = rules.transfer_at == "any"
    label = Message("Transfers only at hubs" if anywhere else "Transfers at any terminal")
    yield Switch("transfer_at", label, _changed(scenario, transfer_at="hubs" if anywhere else "any"))
    if rules.handling_cost:
        yield Switch("handling_cost", Message("No handling cost"), _changed(scenario, handling_cost=0.0))
    if rules.forbidden_lanes:
        yield Switch("forbidden_lanes", Message("No forbidden lanes"), _changed(scenario, forbidden_lanes=()))


def _stops(scenario: Scenario) -> Switch:
    rules = scenario.settings.loads
    if rules.stops:
        return Switch("stops", Message("No stops"), _changed(scenario, stops=0))
    label = Message("One stop per trip")
    if rules.variation:
        return Switch("stops", label, None, Message("It cannot be combined with planning for varying days."))
    return Switch("stops", label, _changed(scenario, stops=1))


def _returns(scenario: Scenario) -> Switch:
    rules = scenario.settings.loads
    if rules.returns == "counted":
        label = Message("Not planning for empty returns")
        return Switch("returns", label, _changed(scenario, returns="apart"))
    label = Message("Planning for empty returns")
    if rules.variation:
        return Switch(
            "returns", label, None, Message("It cannot be combined with planning for varying days.")
        )
    return Switch("returns", label, _changed(scenario, returns="counted"))


def _variation(scenario: Scenario) -> Switch:
    rules = scenario.settings.loads
    if rules.variation:
        label = Message("Not planning for varying days")
        return Switch("variation", label, _changed(scenario, variation=0.0))
    label = Message("Planning for varying days")
    if rules.returns == "counted":
        return Switch("variation", label, None, Message("It cannot be combined with counted returns."))
    if rules.stops:
        return Switch("variation", label, None, Message("It cannot be combined with stops."))
    if scenario.network.variations is None:
        return Switch("variation", label, None, Message("The shipments have no dates to measure it from."))
    return Switch("variation", label, _changed(scenario, variation="auto"))
