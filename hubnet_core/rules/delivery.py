"""The rules on days and detours."""

from collections.abc import Iterator
from typing import Any

from hubnet_core.language import Message
from hubnet_core.rules.rule import NO_LIMIT, Breach, Data, Driven, Flag, Rule, Toggle, at_least
from hubnet_core.rules.settings import RuleSettings

LONG_DETOUR = 1.5
"""A path of more than this many times the direct km is listed, whatever the rules allow."""


class ExtraDays(Rule):
    """With the pairs' own promises, which are data."""

    setting, lifted, is_limit = "extra_days", {"extra_days": None}, True
    title = Message("Extra days beyond a direct trip")
    flag = Flag(
        "--extra-days",
        "N|none",
        "beyond a direct trip's, for a pair with no promise (default: none, which is no limit)",
    )
    refusal = Message("The extra days must be a whole number from 0 up.")

    def accepts(self, value: Any) -> bool:
        return value is None or (at_least(value) and value % 1 == 0)

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if data.promises:
            yield Message("your promised days")
        if (days := rules.extra_days) is not None:
            yield Message("otherwise {when}" if data.promises else "delivery {when}", when=_when(days))
        elif not data.promises:
            yield Message("no limit on days")

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if data.promises:
            yield Message("Pairs with promised days of their own: {count:,}.", count=len(data.promises))
        if rules.extra_days is None:
            yield Message("A load with no promise may take any number of days.")
        else:
            yield Message("A load with no promise of its own arrives {when}.", when=_when(rules.extra_days))

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if data.promises or rules.extra_days is not None:
            yield Toggle("promises", Message("No delivery promises"), self.lifted)
        if rules.extra_days is None:
            yield extra_days_toggle(1)

    def breaches(self, rules: RuleSettings, driven: Driven) -> Iterator[Breach]:
        for each in driven.transits:
            if each.days > each.max_days:
                yield Breach("late", each.load[:2], each.days - each.max_days, each.load)


class KmPerDay(Rule):
    setting, title = "km_per_day", Message("Km driven per day")
    flag = Flag("--km-per-day", "KM", "what a vehicle drives in a day (default: 700)")
    refusal = Message("The km per day must be at least 1.")

    def accepts(self, value: Any) -> bool:
        return at_least(value, 1)

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        yield Message(
            "Vehicles leave once a day and are assumed to drive {km:,.10g} km a day, so each ride takes whole"
            " days.",
            km=rules.km_per_day,
        )
        if data.lane_days:
            yield Message("Lanes whose listed days replace that: {count:,}.", count=len(data.lane_days))


class MaxDetour(Rule):
    setting, lifted, is_limit = "max_detour", {"max_detour": None}, True
    title = Message("Longest detour")
    flag = Flag("--max-detour", "F|none", "a load travels at most F times its direct km (default: none)")
    refusal = Message("The longest detour must be at least 1, which is the direct distance.")

    def accepts(self, value: Any) -> bool:
        return value is None or at_least(value, 1)

    def shown(self, value: Any) -> object:
        return Message("{factor:,.10g} times the direct km", factor=value) if value else NO_LIMIT

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.max_detour:
            yield Message("at most {factor:,.10g} × the direct km", factor=rules.max_detour)

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.max_detour:
            yield Message(
                "A load travels at most {factor:,.10g} times its direct km, unless no allowed path is that"
                " short.",
                factor=rules.max_detour,
            )

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if rules.max_detour:
            yield Toggle(self.setting, Message("No limit on detours"), self.lifted)
        else:
            label = Message("Detours up to {factor:,.10g} times the direct km", factor=LONG_DETOUR)
            yield Toggle(self.setting, label, {self.setting: LONG_DETOUR})

    def breaches(self, rules: RuleSettings, driven: Driven) -> Iterator[Breach]:
        for each in driven.transits:
            if each.km > each.max_km + 1e-6:
                yield Breach("detour", each.load[:2], each.km - each.max_km, each.load)


def extra_days_toggle(days: int | None) -> Toggle:
    label = Message("Extra days: at most {days}", days=days) if days else Message("No extra day")
    label = Message("No limit on extra days") if days is None else label
    return Toggle("extra_days", label, {"extra_days": days})


def days_name(days: int) -> Message:
    return Message("{count:,} day" if days == 1 else "{count:,} days", count=days)


def _when(extra_days: int) -> Message:
    if not extra_days:
        return Message("as soon as a direct trip")
    return Message("at most {days} later than a direct trip", days=days_name(extra_days))
