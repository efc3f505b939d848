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
            yield Message("The data gives the promised days of {count:pair|pairs}.", count=len(data.promises))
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
        for each in driven.transits if rules.late_cost is None else ():
            if each.days > each.max_days:
                yield Breach("late", each.load[:2], each.days - each.max_days, each.load)


class LateCost(Rule):
    setting, lifted, title = "late_cost", {"late_cost": None}, Message("Cost of a tonne late by a day")
    flag = Flag("--late-cost", "C|none", "a load may be late, at C per tonne and day (default: none may)")
    refusal = Message("The cost of being late must be zero or more.")

    def accepts(self, value: Any) -> bool:
        return value is None or at_least(value)

    def conflicts(self, rules: RuleSettings) -> Iterator[Message]:
        if rules.late_cost is None:
            return
        if rules.method != "auto":
            yield Message(
                "The {method} method cannot price lateness. Use the auto method.", method=rules.method
            )
        if rules.variation:
            yield Message(
                "Planning for varying days cannot be combined with a price on lateness. Turn one of them off."
            )
        if rules.as_today:
            yield Message("Choose either a cost of being late, or being no later than today.")

    def shown(self, value: Any) -> object:
        return Message("no load may be late") if value is None else super().shown(value)

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.late_cost is not None:
            yield Message("late at R${cost:,.2f} a tonne and day", cost=rules.late_cost)

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.late_cost is not None:
            yield Message(
                "A load may be late where that saves more than R${cost:,.2f} for each tonne and day. That "
                "charge counts when plans are compared, and is no part of a plan's cost.",
                cost=rules.late_cost,
            )


class AsToday(Rule):
    setting, lifted, title = "as_today", {"as_today": False}, Message("No worse than today")
    flag = Flag("--as-late-as-today", None, "a pair that today's lines deliver late may take as long")

    def shown(self, value: Any) -> object:
        return Message("yes" if value else "no")

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.as_today and data.lines:
            yield Message("or no later than today")

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.as_today and data.lines:
            yield Message("A pair that today's lines deliver late may take as many days as they do.")

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if data.lines and (data.promises or rules.extra_days is not None):
            label = Message("Every promise is kept") if rules.as_today else self.title
            yield Toggle(self.setting, label, {self.setting: not rules.as_today})


class KmPerDay(Rule):
    setting, title = "km_per_day", Message("Km driven per day")
    flag = Flag("--km-per-day", "KM", "what a vehicle drives in a day (default: 700)")
    refusal = Message("The km per day must be at least 1.")

    def accepts(self, value: Any) -> bool:
        return at_least(value, 1)

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.clock:
            return
        yield Message(
            "Vehicles leave once a day and are assumed to drive {km:,.10g} km a day, so each ride takes whole"
            " days.",
            km=rules.km_per_day,
        )
        if data.lane_days:
            yield Message("On {count:lane|lanes}, the listed days replace that.", count=len(data.lane_days))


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
