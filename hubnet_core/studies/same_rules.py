"""Planning under an earlier plan's rules, and telling where two plans' rules differ."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import Fleet, Network, VehicleType
from hubnet_core.rules import RULES
from hubnet_core.rules.trips import RETURNS as RETURNS
from hubnet_core.state.past import Rules

OTHER_UNITS = Message("Only one of the two is priced in reais, so their costs cannot be compared.")
CLOCK_SETTINGS = ("ready", "arrive_by", "sort_hours", "speed", "stop_hours", "shift_hours", "turn_hours")
_OPERATING = (
    *("extra_days", "max_detour", "one_next_stop", "km_per_day", "variation", "stops", "stop_cost"),
    *("clock", *CLOCK_SETTINGS, "late_cost", "as_today"),
)


def in_same_units(earlier: Rules | None, network: Network) -> bool:
    return earlier is None or earlier.fleet.in_reais == network.fleet.in_reais


def within(rules: Rules, network: Network) -> Rules:
    """Without what they say of terminals that have closed."""
    return replace(rules, loads=rules.loads.within(network.positions))


def differences(earlier: Rules, now: Rules) -> Iterator[Message]:
    """A sentence for each rule that differs. The method is no rule: it changes only how a plan is found."""
    idle = _idle(earlier.loads) & _idle(now.loads)
    for (rule, was), (_, has) in zip(_described(earlier, idle), _described(now, idle), strict=True):
        if was != has:
            yield Message(
                "{rule}: {now}, but {earlier} in the earlier plan.", rule=rule, now=has, earlier=was
            )


def operating_rules(loads: LoadSettings) -> dict[str, tuple[Message, object]]:
    """Field -> the rule's name and its value, for days, times, detours, sorting, variation and stops."""
    named = _named(loads)
    return {name: named[name] for name in _OPERATING}


def making_way(loads: LoadSettings, wanted: Mapping[str, Any]) -> dict[str, Any]:
    """The other settings that must change for these.

    Neither the clock nor a price on lateness goes with varying days or with the thesis's methods.
    """
    off: dict[str, Any] = {}
    if wanted.get("variation") or wanted.get("method", "auto") != "auto":
        off = {"clock": False, "late_cost": None}
    elif wanted.get("clock") or wanted.get("late_cost") is not None:
        off = {"variation": 0.0, "method": "auto"}
    return {
        name: value for name, value in off.items() if name not in wanted and getattr(loads, name) != value
    }


def _idle(loads: LoadSettings) -> set[str]:
    """The settings that have no effect."""
    return {"km_per_day"} if loads.clock else set(CLOCK_SETTINGS)


def _named(loads: LoadSettings) -> dict[str, tuple[Message, object]]:
    return {rule.setting: (rule.title, rule.shown(getattr(loads, rule.setting))) for rule in RULES}


def _listed_days(count: int, days: int) -> Message:
    if not count:
        return Message("none")
    return Message("{count:,} whose days add up to {days:,}", count=count, days=days)


def _described(rules: Rules, left_out: set[str]) -> list[tuple[Message, object]]:
    count, total = rules.contracts
    return [
        *(named for setting, named in _named(rules.loads).items() if setting not in left_out),
        (Message("Pairs with a promise of their own"), _listed_days(*rules.promises)),
        (Message("Lanes with listed days"), _listed_days(*rules.lane_days)),
        (Message("Assumed hub cost"), Message("{value:,.10g}", value=rules.hub_cost)),
        (Message("Dispatch days"), rules.days or Message("each month's own")),
        (Message("Fleet"), _fleet(rules.fleet)),
        (
            Message("Contracted prices"),
            Message("{count:,} that add up to {total:,.2f}", count=count, total=total)
            if count
            else Message("none"),
        ),
    ]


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
    """What follows a type's cost per km, in a description."""
    extras: Message | str = ""
    if kind.cost_per_trip:
        extras = Message(", {cost:,.10g} per trip", cost=kind.cost_per_trip)
    if kind.empty_cost_per_km:
        extras = Message("{extras}, {cost:,.10g} per empty km", extras=extras, cost=kind.empty_cost_per_km)
    extras = extras if kind.empty_per_km else Message("{extras}, hired one way", extras=extras)
    if kind.available is None:
        return extras
    return Message("{extras}, {count:,} available", extras=extras, count=kind.available)
