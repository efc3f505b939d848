"""Planning under an earlier plan's rules, and telling where two plans' rules differ."""

from collections.abc import Iterator
from dataclasses import replace

from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Fleet, Network, VehicleType
from hubnet_core.state.past import Rules

RETURNS = {"apart": Message("shown apart"), "counted": Message("counted in the cost")}
OTHER_UNITS = Message("Only one of the two is priced in reais, so their costs cannot be compared.")


def in_same_units(earlier: Rules | None, network: Network) -> bool:
    return earlier is None or earlier.fleet.in_reais == network.fleet.in_reais


def within(rules: Rules, network: Network) -> Rules:
    """Without the forbidden lanes of terminals that have closed."""
    lanes = tuple(lane for lane in rules.loads.forbidden_lanes if set(lane) <= network.positions.keys())
    return replace(rules, loads=replace(rules.loads, forbidden_lanes=lanes))


def differences(earlier: Rules, now: Rules) -> Iterator[Message]:
    """A sentence for each rule that differs. The method is no rule: it changes only how a plan is found."""
    for (rule, was), (_, has) in zip(_described(earlier), _described(now), strict=True):
        if was != has:
            yield Message(
                "{rule}: {now}, but {earlier} in the earlier plan.", rule=rule, now=has, earlier=was
            )


def operating_rules(loads: LoadSettings) -> dict[str, tuple[Message, object]]:
    """Field -> the rule's name and its value, for days, detours, sorting, variation and stops."""
    no_limit = Message("no limit")
    detour = loads.max_detour and Message("{factor:,.10g} times the direct km", factor=loads.max_detour)
    return {
        "extra_days": (
            Message("Extra days beyond a direct trip"),
            no_limit if loads.extra_days is None else loads.extra_days,
        ),
        "max_detour": (Message("Longest detour"), detour or no_limit),
        "one_next_stop": (
            Message("One next stop per destination"),
            Message("yes") if loads.one_next_stop else Message("no"),
        ),
        "km_per_day": (Message("Km driven per day"), _amount(loads.km_per_day)),
        "variation": (Message("Variation from day to day"), _variation(loads.variation)),
        "stops": (Message("Stops per trip"), loads.stops),
        "stop_cost": (Message("Cost per stop"), _amount(loads.stop_cost)),
    }


def _variation(variation: float | str) -> Message:
    if isinstance(variation, str):
        return Message("measured from the dates")
    return Message("{percent:,.10g}%", percent=100 * variation) if variation else Message("not planned for")


def _listed_days(count: int, days: int) -> Message:
    if not count:
        return Message("none")
    return Message("{count:,} whose days add up to {days:,}", count=count, days=days)


def _described(rules: Rules) -> list[tuple[Message, object]]:
    loads, (count, total) = rules.loads, rules.contracts
    lanes = {"generated": Message("generated"), "listed": Message("listed")}
    where = {"hubs": Message("only at hubs"), "any": Message("at any terminal")}
    forbidden = "; ".join(" → ".join(lane) for lane in sorted(set(loads.forbidden_lanes)))
    return [
        (Message("Lanes"), lanes[loads.lanes]),
        (Message("Transfers"), where[loads.transfer_at]),
        (
            Message("Most transfers per load"),
            Message("no limit") if loads.max_transfers is None else loads.max_transfers,
        ),
        (Message("Handling cost per tonne"), _amount(loads.handling_cost)),
        (Message("Empty returns"), RETURNS[loads.returns]),
        *operating_rules(loads).values(),
        (Message("Pairs with a promise of their own"), _listed_days(*rules.promises)),
        (Message("Lanes with listed days"), _listed_days(*rules.lane_days)),
        (Message("Forbidden lanes"), forbidden or Message("none")),
        (
            Message("Loads split above (kg)"),
            _amount(loads.split_above) if loads.split_above else Message("the largest capacity"),
        ),
        (Message("Optional vehicle types"), ", ".join(sorted(loads.optional_types)) or Message("none")),
        (Message("Assumed hub cost"), _amount(rules.hub_cost)),
        (Message("Dispatch days"), rules.days or Message("each month's own")),
        (Message("Fleet"), _fleet(rules.fleet)),
        (
            Message("Contracted prices"),
            Message("{count:,} that add up to {total:,.2f}", count=count, total=total)
            if count
            else Message("none"),
        ),
    ]


def _amount(value: float) -> Message:
    return Message("{value:,.10g}", value=value)


def _fleet(fleet: Fleet) -> Message | None:
    listed = None
    for kind in sorted(fleet.types, key=lambda kind: (kind.capacity_kg, kind.name)):
        volume = Message(", {m3:,.10g} m³", m3=kind.capacity_m3) if kind.capacity_m3 else ""
        described = Message(
            "{type} ({kg:,.10g} kg{volume}, {cost:,.10g} per km{extras})",
            type=kind.name,
            kg=kind.capacity_kg,
            volume=volume,
            cost=kind.cost_per_km,
            extras=other_prices(kind),
        )
        listed = Message("{first}, {then}", first=listed, then=described) if listed else described
    return listed


def other_prices(kind: VehicleType) -> Message | str:
    """What follows a type's cost per km in a description."""
    extras: Message | str = ""
    if kind.cost_per_trip:
        extras = Message(", {cost:,.10g} per trip", cost=kind.cost_per_trip)
    if kind.empty_cost_per_km:
        extras = Message("{extras}, {cost:,.10g} per empty km", extras=extras, cost=kind.empty_cost_per_km)
    return extras if kind.empty_per_km else Message("{extras}, hired one way", extras=extras)
