"""The changes that a what-if can make to a baseline. Each returns a new scenario and describes itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from hubnet_core.dated import Shipments
from hubnet_core.errors import require
from hubnet_core.language import Message, joined
from hubnet_core.loading import splitting_fleet
from hubnet_core.loading.plan import LoadSettings, Returns
from hubnet_core.network import Demand, Fleet, Floats, Terminal, VehicleType, is_amount
from hubnet_core.scenario import Scenario
from hubnet_core.studies.client_changes import AddClient as AddClient
from hubnet_core.studies.client_changes import RemoveClient as RemoveClient
from hubnet_core.studies.limit_changes import SetAvailable as SetAvailable
from hubnet_core.studies.limit_changes import SetDock as SetDock
from hubnet_core.studies.new_terminal import with_freight_like, with_terminal_near
from hubnet_core.studies.same_rules import RETURNS, operating_rules, other_prices

Naming = Callable[[str], str]
"""Terminal id -> what to call it."""
Same = Literal["same"]
SAME: Same = "same"


@dataclass(frozen=True)
class ScaleDemand:
    """Multiply all freight, or only that which leaves or reaches some terminals or states."""

    factor: float
    terminals: tuple[str, ...] = ()
    states: tuple[str, ...] = ()
    direction: Literal["both", "from", "to"] = "both"
    kind: Literal["scale_demand"] = "scale_demand"

    def __post_init__(self) -> None:
        require(is_amount(self.factor), Message("Freight cannot fall by more than 100%."))

    def apply(self, scenario: Scenario) -> Scenario:
        network = scenario.network
        for state in self.states:
            known = any(terminal.state == state for terminal in network.terminals)
            require(known, Message("No terminal is in the state {state}.", state=state))
        everywhere = not (self.terminals or self.states)
        chosen = np.array([everywhere or terminal.state in self.states for terminal in network.terminals])
        chosen[[network.index(terminal) for terminal in self.terminals]] = True

        def factors(freight: Demand | Shipments) -> Floats:
            leaves = chosen[freight.origin] & (self.direction != "to")
            reaches = chosen[freight.destination] & (self.direction != "from")
            return np.where(leaves | reaches, self.factor, 1.0)

        months = {month: each.scaled(factors(each)) for month, each in network.months.items()}
        dated = {month: each.scaled(factors(each)) for month, each in network.dated.items()}
        return replace(scenario, network=replace(network, months=months, dated=dated))

    def describe(self, name: Naming = str) -> Message:
        values = {"change": self.factor - 1, "places": ", ".join([*map(name, self.terminals), *self.states])}
        if not values["places"]:
            return Message("All freight {change:+.0%}", change=self.factor - 1)
        return {
            "both": Message("Freight from and to {places} {change:+.0%}", **values),
            "from": Message("Freight from {places} {change:+.0%}", **values),
            "to": Message("Freight to {places} {change:+.0%}", **values),
        }[self.direction]


@dataclass(frozen=True)
class SetVehicle:
    """Add a vehicle type, or replace the one of the same name.

    An added type is an offer. Heavy loads stay split as they were, so every earlier plan is still possible.
    """

    vehicle: VehicleType
    kind: Literal["set_vehicle"] = "set_vehicle"
    splits_anew: bool = False
    """Whether an added type decides where heavy loads are split, as in what-ifs of format version 1."""

    def apply(self, scenario: Scenario) -> Scenario:
        types = {kind.name: kind for kind in scenario.network.fleet.types} | {self.vehicle.name: self.vehicle}
        if len(types) > len(scenario.network.fleet.types) and not self.splits_anew:
            scenario = _with_rules(scenario, **_same_splitting(scenario, self.vehicle))
        return _with_fleet(scenario, list(types.values()))

    def describe(self, name: Naming = str) -> Message:
        vehicle = self.vehicle
        described = Message(
            "Vehicle {type}: {kg:,.0f} kg at {cost:,.2f} per km{extras}",
            type=vehicle.name,
            kg=vehicle.capacity_kg,
            cost=vehicle.cost_per_km,
            extras=other_prices(vehicle),
        )
        if vehicle.capacity_m3 is not None:
            described = Message("{vehicle}, holding {m3:,.0f} m³", vehicle=described, m3=vehicle.capacity_m3)
        return (
            Message("{vehicle}, splitting heavy loads anew", vehicle=described)
            if self.splits_anew
            else described
        )


@dataclass(frozen=True)
class RemoveVehicle:
    vehicle_type: str
    kind: Literal["remove_vehicle"] = "remove_vehicle"

    def apply(self, scenario: Scenario) -> Scenario:
        types = scenario.network.fleet.types
        kept = [kind for kind in types if kind.name != self.vehicle_type]
        require(len(kept) < len(types), Message("The fleet has no {type} to remove.", type=self.vehicle_type))
        return _with_fleet(scenario, kept)

    def describe(self, name: Naming = str) -> Message:
        return Message("Stop using {type}", type=self.vehicle_type)


@dataclass(frozen=True)
class OpenHub:
    terminal: str
    kind: Literal["open_hub"] = "open_hub"

    def apply(self, scenario: Scenario) -> Scenario:
        return on_hubs(scenario, {*scenario.load_hubs, self.terminal})

    def describe(self, name: Naming = str) -> Message:
        return Message("Open a hub at {terminal}", terminal=name(self.terminal))


@dataclass(frozen=True)
class CloseHub:
    """The terminal stays, with its own freight. Other freight may no longer change vehicle there."""

    terminal: str
    kind: Literal["close_hub"] = "close_hub"

    def apply(self, scenario: Scenario) -> Scenario:
        require(
            self.terminal in scenario.load_hubs,
            Message("{terminal} is not a hub, so it cannot be closed.", terminal=self.terminal),
        )
        return on_hubs(scenario, set(scenario.load_hubs) - {self.terminal})

    def describe(self, name: Naming = str) -> Message:
        return Message("Close the hub at {terminal}", terminal=name(self.terminal))


@dataclass(frozen=True)
class AddTerminal:
    """A new terminal whose freight is a share of that of the terminal it is `like`."""

    terminal: Terminal
    like: str
    share: float
    takes_over: bool = False
    """Whether that freight moves to the new terminal, rather than being new business."""
    km: float | None = None
    """By road from `like`. None: distances are estimated from the new terminal's coordinates."""
    kind: Literal["add_terminal"] = "add_terminal"

    def __post_init__(self) -> None:
        require(
            is_amount(self.share) and (self.share <= 1 or not self.takes_over),
            Message("A new terminal can take over from 0 to 100% of another's freight."),
        )

    def apply(self, scenario: Scenario) -> Scenario:
        network = with_terminal_near(scenario.network, self.terminal, self.like, self.km)
        network = with_freight_like(network, self.terminal.id, self.like, self.share, self.takes_over)
        return replace(scenario, network=network)

    def describe(self, name: Naming = str) -> Message:
        values = {"terminal": self.terminal.label, "share": self.share, "like": name(self.like)}
        if self.takes_over:
            return Message(
                "New terminal {terminal}, taking over {share:.0%} of the freight of {like}", **values
            )
        return Message(
            "New terminal {terminal}, with new freight equal to {share:.0%} of that of {like}", **values
        )


@dataclass(frozen=True)
class ForbidLane:
    start: str
    end: str
    kind: Literal["forbid_lane"] = "forbid_lane"

    def apply(self, scenario: Scenario) -> Scenario:
        distinct = scenario.network.index(self.start) != scenario.network.index(self.end)
        require(distinct, Message("A lane joins two different terminals."))
        lanes = dict.fromkeys([*scenario.settings.loads.forbidden_lanes, (self.start, self.end)])
        return _with_rules(scenario, forbidden_lanes=tuple(lanes))

    def describe(self, name: Naming = str) -> Message:
        return Message("Forbid the lane {start} → {end}", start=name(self.start), end=name(self.end))


@dataclass(frozen=True)
class AllowLane:
    start: str
    end: str
    kind: Literal["allow_lane"] = "allow_lane"

    def apply(self, scenario: Scenario) -> Scenario:
        lanes = scenario.settings.loads.forbidden_lanes
        return _with_rules(scenario, forbidden_lanes=tuple(x for x in lanes if x != (self.start, self.end)))

    def describe(self, name: Naming = str) -> Message:
        return Message("Allow the lane {start} → {end} again", start=name(self.start), end=name(self.end))


@dataclass(frozen=True)
class SetTransfers:
    transfer_at: Literal["hubs", "any"] = "hubs"
    max_transfers: int | None = 2
    handling_cost: float = 0.0
    kind: Literal["set_transfers"] = "set_transfers"

    def apply(self, scenario: Scenario) -> Scenario:
        return _with_rules(
            scenario,
            transfer_at=self.transfer_at,
            max_transfers=self.max_transfers,
            handling_cost=self.handling_cost,
        )

    def describe(self, name: Naming = str) -> Message:
        limit = Message("at most {count} per load", count=self.max_transfers)
        return Message(
            "Transfers {where}, {limit}, at {cost:,.2f} per tonne",
            where=Message("only at hubs") if self.transfer_at == "hubs" else Message("at any terminal"),
            limit=Message("with no limit") if self.max_transfers is None else limit,
            cost=self.handling_cost,
        )


@dataclass(frozen=True)
class SetRules:
    """Change some of `LoadSettings`' rules on days, times, detours, sorting, variation and stops."""

    extra_days: int | Same | None = SAME
    max_detour: float | Same | None = SAME
    one_next_stop: bool | Same = SAME
    km_per_day: float | Same = SAME
    variation: float | Literal["auto", "same"] = SAME
    drops_promises: bool = False
    """Whether the pairs' own promises go too."""
    kind: Literal["set_rules"] = "set_rules"
    stops: int | Same = SAME
    stop_cost: float | Same = SAME
    clock: bool | Same = SAME
    ready: int | Same = SAME
    arrive_by: int | Same = SAME
    sort_hours: float | Same = SAME
    speed: float | Same = SAME
    stop_hours: float | Same = SAME
    shift_hours: float | Same = SAME
    late_cost: float | Same | None = SAME
    as_today: bool | Same = SAME
    turn_hours: float | Same = SAME

    def __post_init__(self) -> None:
        LoadSettings(**self.given)  # refuses what no rule can be

    @classmethod
    def between(cls, old: LoadSettings, new: LoadSettings) -> "SetRules":
        names = operating_rules(new).keys()
        return cls(**{name: getattr(new, name) for name in names if getattr(new, name) != getattr(old, name)})

    @property
    def given(self) -> dict[str, Any]:
        names = operating_rules(LoadSettings()).keys()
        return {name: getattr(self, name) for name in names if getattr(self, name) != SAME}

    def apply(self, scenario: Scenario) -> Scenario:
        if self.drops_promises:
            scenario = replace(scenario, network=replace(scenario.network, promises=()))
        given = self.given
        if given.get("stops") or given.get("clock") or given.get("late_cost") is not None:
            # No other method plans these, and a what-if has its own search.
            scenario = _with_rules(scenario, method="auto")
        return _with_rules(scenario, **given)

    def describe(self, name: Naming = str) -> Message:
        rules = operating_rules(LoadSettings(**self.given))
        parts = [Message("{rule}: {value}", rule=rules[each][0], value=rules[each][1]) for each in self.given]
        parts += [Message("No pair has a promise of its own")] if self.drops_promises else []
        return joined(parts or [Message("No change")])


@dataclass(frozen=True)
class SetReturns:
    returns: Returns
    kind: Literal["set_returns"] = "set_returns"

    def apply(self, scenario: Scenario) -> Scenario:
        return _with_rules(scenario, returns=self.returns)

    def describe(self, name: Naming = str) -> Message:
        return Message("Empty returns {how}", how=RETURNS[self.returns])


@dataclass(frozen=True)
class ScaleContracts:
    """Multiply the contracted prices of every vehicle type, or of one."""

    factor: float
    vehicle_type: str | None = None
    kind: Literal["scale_contracts"] = "scale_contracts"

    def __post_init__(self) -> None:
        require(is_amount(self.factor) and self.factor > 0, Message("Contracted prices must be above zero."))

    def apply(self, scenario: Scenario) -> Scenario:
        priced = {rate.vehicle_type for rate in scenario.network.rates}
        require(
            priced and self.vehicle_type in (None, *priced), Message("There are no such contracted prices.")
        )
        rates = tuple(
            rate._replace(cost=rate.cost * self.factor)
            if self.vehicle_type in (None, rate.vehicle_type)
            else rate
            for rate in scenario.network.rates
        )
        return replace(scenario, network=replace(scenario.network, rates=rates))

    def describe(self, name: Naming = str) -> Message:
        if self.vehicle_type is None:
            return Message("Contracted prices {change:+.0%}", change=self.factor - 1)
        return Message(
            "Contracted prices of {type} {change:+.0%}", type=self.vehicle_type, change=self.factor - 1
        )


@dataclass(frozen=True)
class ScaleVehiclePrices:
    """Multiply every vehicle type's price per km, loaded and empty, as a rise in fuel does."""

    factor: float
    per_trip: bool = False
    """Whether their charges per trip follow."""
    kind: Literal["scale_vehicle_prices"] = "scale_vehicle_prices"

    def __post_init__(self) -> None:
        require(is_amount(self.factor) and self.factor > 0, Message("Prices must stay above zero."))

    def apply(self, scenario: Scenario) -> Scenario:
        return _with_fleet(scenario, [self._scaled(kind) for kind in scenario.network.fleet.types])

    def _scaled(self, kind: VehicleType) -> VehicleType:
        return replace(
            kind,
            cost_per_km=kind.cost_per_km * self.factor,
            cost_per_trip=kind.cost_per_trip * (self.factor if self.per_trip else 1),
            empty_cost_per_km=kind.empty_cost_per_km and kind.empty_cost_per_km * self.factor,
        )

    def describe(self, name: Naming = str) -> Message:
        if self.per_trip:
            return Message("Every vehicle's price per km and per trip {change:+.0%}", change=self.factor - 1)
        return Message("Every vehicle's price per km {change:+.0%}", change=self.factor - 1)


Change = (
    ScaleDemand
    | SetVehicle
    | RemoveVehicle
    | OpenHub
    | CloseHub
    | AddTerminal
    | ForbidLane
    | AllowLane
    | SetTransfers
    | SetReturns
    | ScaleContracts
    | SetRules
    | ScaleVehiclePrices
    | SetAvailable
    | SetDock
    | AddClient
    | RemoveClient
)


@dataclass(frozen=True)
class Origin:
    """Where a what-if came from."""

    baseline: str
    """The baseline's name when the what-if was run."""
    changes: tuple[Change, ...]


def apply_changes(baseline: Scenario, changes: Sequence[Change]) -> Scenario:
    """The baseline's data, rules and hubs after the changes, with no results yet."""
    scenario = on_hubs(replace(baseline.without_results(), name=""), set(baseline.load_hubs))
    for change in changes:
        scenario = change.apply(scenario)
    return scenario


def on_hubs(scenario: Scenario, hubs: set[str]) -> Scenario:
    in_order = tuple(sorted(hubs, key=scenario.network.index))
    return scenario.with_settings(hub_source="picked", picked_hubs=in_order)


def _same_splitting(scenario: Scenario, added: VehicleType) -> dict[str, Any]:
    rules = scenario.settings.loads
    size = rules.split_above or splitting_fleet(scenario.network.fleet, rules).largest.capacity_kg
    if added.capacity_kg > size:
        return {"split_above": size}
    return {"optional_types": (*rules.optional_types, added.name)}


def _with_fleet(scenario: Scenario, types: Sequence[VehicleType]) -> Scenario:
    return replace(scenario, network=scenario.network.with_types(Fleet(tuple(types))))


def _with_rules(scenario: Scenario, **rules: Any) -> Scenario:
    return scenario.with_settings(loads=replace(scenario.settings.loads, **rules))
