"""The what-ifs that change a limit: more or fewer vehicles, and a larger or smaller dock."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.network import Fleet
from hubnet_core.rules.rule import NO_LIMIT
from hubnet_core.scenario import Scenario

_TURNED_OFF = Message("The limits on vehicles and docks are turned off. Turn them on in the baseline first.")


@dataclass(frozen=True)
class SetAvailable:
    vehicle_type: str
    available: int | None
    kind: Literal["set_available"] = "set_available"

    def apply(self, scenario: Scenario) -> Scenario:
        fleet, rules = scenario.network.fleet, scenario.settings.loads
        require(
            self.vehicle_type in fleet.positions,
            Message("The fleet has no type {type}.", type=self.vehicle_type),
        )
        require(rules.limits, _TURNED_OFF)
        require(
            rules.clock, Message("Vehicles can be counted only with departure times. Turn those on first.")
        )
        types = (
            replace(e, available=self.available) if e.name == self.vehicle_type else e for e in fleet.types
        )
        return replace(scenario, network=replace(scenario.network, fleet=Fleet(tuple(types))))

    def describe(self, name: Callable[[str], str] = str) -> Message:
        count = NO_LIMIT if self.available is None else Message("{value:,.0f}", value=self.available)
        return Message("Available of {type}: {count}", type=self.vehicle_type, count=count)


@dataclass(frozen=True)
class SetDock:
    terminal: str
    max_transfer_kg: float | None
    kind: Literal["set_dock"] = "set_dock"

    def apply(self, scenario: Scenario) -> Scenario:
        require(scenario.settings.loads.limits, _TURNED_OFF)
        terminals, place = list(scenario.network.terminals), scenario.network.index(self.terminal)
        terminals[place] = replace(terminals[place], max_transfer_kg=self.max_transfer_kg)
        scenario = scenario.with_settings(loads=replace(scenario.settings.loads, method="auto"))
        return replace(scenario, network=replace(scenario.network, terminals=tuple(terminals)))

    def describe(self, name: Callable[[str], str] = str) -> Message:
        kg = self.max_transfer_kg
        most = NO_LIMIT if kg is None else Message("{tonnes:,.10g} t a day", tonnes=kg / 1000)
        return Message("Transfer capacity of {terminal}: {most}", terminal=name(self.terminal), most=most)
