"""A plan's days, late loads and long detours, in tables and in words."""

import math
from collections.abc import Iterable
from functools import reduce

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message
from hubnet_core.loading.checking.service import Delivery, DetourReason, Service
from hubnet_core.rules.delivery import days_name as days_name
from hubnet_core.studies.outcome import Lateness

REASONS: dict[DetourReason, Message] = {
    "no_shorter_path": Message("Over the detour limit, but your rules allow no shorter way."),
    "no_direct_lane": Message("The direct lane is forbidden or not listed."),
    "direct_is_late": Message("A direct trip would miss the promise."),
    "sorted_together": Message("It goes the same way as the transit freight for that destination."),
    "saves_cost": Message("It shares vehicles with other freight, to save cost."),
}
_WHY_LATE = {
    "priced": Message("Your rules let a load be late where that saves more than its charge."),
    "as_today": Message("Your rules let a pair take as long as on today's lines, or else its fastest way."),
    "given": Message("That is on these lines as they stand: others may be faster."),
}
_LOAD_COLUMNS = ("origin", "destination", "part", "weight_kg", "path")


def days_table(service: Service) -> pd.DataFrame:
    """A row for each number of days that some load takes."""
    rows = [(days, round(service.kg_by_days[days], 6), share) for days, share in shares(service).items()]
    return pd.DataFrame(rows, columns=["days", "weight_kg", "share"])


def late_table(service: Service, why: Lateness = "forced") -> pd.DataFrame:
    rows = [(*_load(late), late.max_days, late.days) for late in service.late]
    return pd.DataFrame(
        rows, columns=[*_LOAD_COLUMNS, "max_days", "best_days" if why == "forced" else "days"]
    )


def detours_table(service: Service) -> pd.DataFrame:
    """The most extra km first. `detour` is empty where the direct distance is zero."""
    rows = [
        (
            *_load(each),
            round(each.route.km, 6),
            each.direct_km,
            round(each.route.km / each.direct_km, 2) if each.direct_km else math.nan,
            each.days,
            round(direct_cost, 2),
            reason,
        )
        for each, reason, direct_cost in service.detours
    ]
    return pd.DataFrame(
        rows, columns=[*_LOAD_COLUMNS, "km", "direct_km", "detour", "days", "direct_cost", "reason"]
    )


def shares(service: Service) -> dict[int, float]:
    """Of the weight, by the days that it takes. Empty for a plan that carries no weight."""
    kg_by_days = service.kg_by_days
    total = sum(kg_by_days.values())
    return {days: kg / total for days, kg in kg_by_days.items() if kg}


def days_text(service: Service) -> Message | None:
    parts = [
        Message("{share} in {days}", share=_percent(share), days=days_name(days))
        for days, share in shares(service).items()
    ]
    return Message("Tonnes delivered: {shares}.", shares=listed(parts)) if parts else None


def late_text(service: Service, why: Lateness = "forced") -> Message | None:
    if not (late := service.late):
        return None
    if why != "forced":
        return Message(
            "{count:load is|loads are} late ({tonnes:,.1f} t a day). {why}",
            count=len(late),
            tonnes=_tonnes(late),
            why=_WHY_LATE[why],
        )
    return Message(
        "{count:load|loads} ({tonnes:,.1f} t a day) cannot arrive in the promised days by any allowed "
        "path. Each takes its fastest.",
        count=len(late),
        tonnes=_tonnes(late),
    )


def detours_text(service: Service) -> Message | None:
    if not service.detours:
        return None
    longest = service.detours[0].delivery
    return Message(
        "{count:load makes|loads make} a long detour ({tonnes:,.1f} t a day). The worst travels {km:,.0f} "
        "km for a direct {direct:,.0f} km.",
        count=len(service.detours),
        tonnes=_tonnes(detour.delivery for detour in service.detours),
        km=longest.route.km,
        direct=longest.direct_km,
    )


def delivery_text(delivery: Delivery) -> Message:
    """Of one load."""
    days = days_name(delivery.days)
    if delivery.max_days is None:
        return Message("Takes {days}.", days=days)
    return Message(
        "Late: takes {days}; promised in {promise:,}."
        if delivery.is_late
        else "Takes {days}; promised in {promise:,}.",
        days=days,
        promise=delivery.max_days,
    )


def listed(parts: Iterable[Message]) -> Message:
    """One or more, with commas between them."""
    return reduce(lambda first, then: Message("{first}, {then}", first=first, then=then), parts)


def _percent(share: float) -> Message:
    """Some must not read as none, nor most as all."""
    if 0.005 < share < 0.995 or share == 1:
        return Message("{share:.0%}", share=share)
    return Message("under 1%" if share < 0.5 else "over 99%")


def _load(delivery: Delivery) -> tuple[object, ...]:
    route = delivery.route
    return *route.key, route.weight_kg, join_path(route.path)


def _tonnes(deliveries: Iterable[Delivery]) -> float:
    return sum(delivery.route.weight_kg for delivery in deliveries) / 1000
