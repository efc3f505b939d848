"""What the carrier has: so many vehicles, so much room at its docks, and yards that take only some types."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hubnet_core.language import Message, joined
from hubnet_core.loading.loads import Load, holds
from hubnet_core.loading.plan import LoadPlan, LoadSettings
from hubnet_core.loading.rotations import rotations_of
from hubnet_core.network import Network, VehicleType
from hubnet_core.rules.rule import Breach

_SLACK_KG = 1e-6


class Capacities(NamedTuple):
    """The limits that are in force."""

    vehicles: Mapping[str, int]
    """By type. They need the clock."""
    docks: Mapping[str, float]
    """By terminal: the most kg that change vehicle there."""
    gates: Mapping[str, VehicleType]
    """By terminal: the largest type that may call there, where the fleet has a larger one."""

    def gate(self, calls: Sequence[str]) -> float:
        """The most capacity in kg that a vehicle with these calls may have."""
        return min((self.gates[call].capacity_kg for call in calls if call in self.gates), default=math.inf)


def capacities_of(network: Network, settings: LoadSettings) -> Capacities:
    if not settings.limits:
        return Capacities({}, {}, {})
    fleet, terminals = network.fleet, network.terminals
    smaller = {kind.name: kind for kind in fleet.types if kind.capacity_kg < fleet.largest.capacity_kg}
    return Capacities(
        {kind.name: kind.available for kind in fleet.types if kind.available is not None and settings.clock},
        network.dock_limits,
        {each.id: smaller[each.largest_vehicle] for each in terminals if each.largest_vehicle in smaller},
    )


def transferred_kg(plan: LoadPlan) -> dict[str, float]:
    """By terminal, of those where any freight changes vehicle."""
    kg = defaultdict[str, float](float)
    for route in plan.routes:
        for terminal in route.path[1:-1]:
            kg[terminal] += route.weight_kg
    return dict(kg)


def exceeded(plan: LoadPlan, network: Network, settings: LoadSettings) -> Iterator[Breach]:
    limits = capacities_of(network, settings)
    if limits.vehicles and (rotations := rotations_of(plan, network, settings)):
        for name, available in limits.vehicles.items():
            if rotations.needed[name] > available:
                yield Breach("vehicles", (name,), rotations.needed[name] - available)
    for terminal, kg in transferred_kg(plan).items() if limits.docks else ():
        if (over := kg - limits.docks.get(terminal, math.inf)) > _SLACK_KG:
            yield Breach("dock", (terminal,), over)
    too_large = Counter(
        call
        for trip in (plan.trips if limits.gates else ())
        for call in trip.calls
        if plan.fleet[trip.vehicle_type].capacity_kg > limits.gate([call])
    )
    yield from (Breach("too_large", (terminal,), count) for terminal, count in too_large.items())


def shortage(breaches: Sequence[Breach], network: Network) -> Message:
    """What to raise, from the breaches of the plan that came nearest."""
    needs = []
    for kind, (where,), amount, _ in breaches:
        if kind == "vehicles":
            has = network.fleet[where].available or 0
            needs.append(
                Message("{type} from {has:,} to {needs:,.0f}", type=where, has=has, needs=has + amount)
            )
        else:
            dock = network.terminal(where)
            tonnes = (dock.max_transfer_kg or 0.0) / 1000
            needs.append(
                Message(
                    "the transfer capacity of {terminal} from {has:,.1f} to {needs:,.1f} t a day",
                    terminal=dock.label,
                    has=tonnes,
                    needs=math.ceil(10 * tonnes + amount / 100) / 10,
                )
            )
    return Message(
        "No plan was found within the limits on vehicles and docks. The nearest one needs you to raise "
        "{needs}. A longer search may need less.",
        needs=joined(needs),
    )


def why_unkeepable(network: Network, settings: LoadSettings) -> Message | None:
    """What can be told before any search."""
    for terminal in network.terminals if settings.limits else ():
        if terminal.largest_vehicle not in (None, *network.fleet.positions):
            return Message(
                "The largest vehicle of {terminal} is {type}, which the fleet lacks. Add that type, or name "
                "another in the terminals table.",
                terminal=terminal.label,
                type=terminal.largest_vehicle,
            )
    limits = capacities_of(network, settings)
    if any(limits) and settings.method != "auto":
        return Message(
            "The {method} method cannot keep limits on vehicles and docks. Use the auto method, or turn the "
            "limits off.",
            method=settings.method,
        )
    if any(limits) and settings.variation:
        return Message(
            "Planning for varying days cannot be combined with limits on vehicles and docks. Turn one of "
            "them off."
        )
    return None


def why_too_heavy(network: Network, settings: LoadSettings, loads: Sequence[Load]) -> Message | None:
    """Of a load that no vehicle holds which may call at both its ends."""
    limits, ids = capacities_of(network, settings), network.ids
    for load in loads if limits.gates else ():
        pair = ids[load.origin], ids[load.destination]
        most_kg = limits.gate(pair)
        if not any(k.capacity_kg <= most_kg and holds(k, *load[3:], 1e-7) for k in network.fleet.types):
            end = min(pair, key=lambda each: limits.gate([each]))
            kind = limits.gates[end]
            return Message(
                "{terminal} takes nothing larger than {type}, which does not hold the {kg:,.0f} kg of "
                "{load}. Split loads above {most:,.0f} kg, or allow a larger vehicle there.",
                terminal=network.terminal(end).label,
                type=kind.name,
                kg=load.weight_kg,
                load=" → ".join(pair),
                most=most_kg,
            )
    return None
