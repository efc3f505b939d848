"""The rules on how freight is split, sorted and transferred."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from hubnet_core.language import Message
from hubnet_core.rules.rule import NO_LIMIT, NONE, Breach, Data, Driven, Flag, Rule, Toggle, at_least
from hubnet_core.rules.settings import RuleSettings


class OneNextStop(Rule):
    setting, lifted = "one_next_stop", {"one_next_stop": False}
    title = Message("One next stop per destination")
    flag = Flag(
        "--one-next-stop",
        None,
        "a terminal sends all freight for one destination the same way, and gets a sort table",
    )

    def shown(self, value: Any) -> object:
        return Message("yes" if value else "no")

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.one_next_stop:
            yield Message("one next stop per destination")

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.one_next_stop:
            yield Message(
                "At each terminal, all freight for one destination has one next stop. Full vehicles may go"
                " direct."
            )

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        label = Message("Several next stops per destination") if rules.one_next_stop else self.title
        yield Toggle(self.setting, label, {self.setting: not rules.one_next_stop})

    def breaches(self, rules: RuleSettings, driven: Driven) -> list[Breach]:
        onward = defaultdict(set)
        for each in driven.transits if rules.one_next_stop else ():
            for start, end in () if each.is_full and len(each.path) == 2 else pairwise(each.path):
                onward[start, each.load[1]].add(end)
        return [Breach("next_stops", row, len(ends) - 1) for row, ends in onward.items() if len(ends) > 1]

    def only_restricts(self, new: RuleSettings, old: RuleSettings) -> bool:
        return new.one_next_stop >= old.one_next_stop


class MaxTransfers(Rule):
    setting, lifted, is_limit = "max_transfers", {"max_transfers": None}, True
    title = Message("Most transfers per load")
    flag = Flag("--max-transfers", "N|none", "per load (default: 2)")
    refusal = Message("The maximum number of transfers must be zero or more.")

    def accepts(self, value: Any) -> bool:
        return value is None or value >= 0

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        most, where = rules.max_transfers, TransferAt().shown(rules.transfer_at)
        if most:
            words = {"count": most, "where": where}
            yield Message(
                "up to {count:,} transfer {where}" if most == 1 else "up to {count:,} transfers {where}",
                **words,
            )
        else:
            yield Message("transfers {where}", where=where) if most is None else Message("no transfers")

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        limit, cost = NO_LIMIT if rules.max_transfers is None else rules.max_transfers, rules.handling_cost
        yield Message(
            "Most transfers per load: {limit}. Each costs R${cost:,.2f} per tonne.", limit=limit, cost=cost
        )

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        most = rules.max_transfers
        for way, limit in ({"fewer": 2} if most is None else {"fewer": most - 1, "more": most + 1}).items():
            if limit >= 0:
                label = Message(
                    "Transfers per load: at most {count}" if limit else "No transfers", count=limit
                )
                yield Toggle(f"{way}_transfers", label, {self.setting: limit})

    def breaches(self, rules: RuleSettings, driven: Driven) -> Iterator[Breach]:
        for each in driven.transits:
            if rules.max_transfers is not None and (excess := len(each.path) - 2 - rules.max_transfers) > 0:
                yield Breach("transfers", each.load[:2], excess, each.load)


class TransferAt(Rule):
    setting, title = "transfer_at", Message("Transfers")
    flag = Flag("--transfer-at", ("hubs", "any"), "where a load may change vehicle (default: hubs)")
    refusal = Message("Transfers must be at hubs or any.")

    def shown(self, value: Any) -> object:
        return Message("only at hubs" if value == "hubs" else "at any terminal")

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.transfer_at == "hubs":
            yield Message("A load travels whole and changes vehicle only at hubs.")
        else:
            yield Message("A load travels whole and may change vehicle at any terminal.")

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        anywhere = rules.transfer_at == "any"
        label = Message("Transfers only at hubs" if anywhere else "Transfers at any terminal")
        yield Toggle(self.setting, label, {self.setting: "hubs" if anywhere else "any"})

    def breaches(self, rules: RuleSettings, driven: Driven) -> Iterator[Breach]:
        for each in driven.transits if rules.transfer_at == "hubs" else ():
            yield from (
                Breach("no_hub", (at,), 1, each.load) for at in each.path[1:-1] if at not in driven.hubs
            )

    def only_restricts(self, new: RuleSettings, old: RuleSettings) -> bool:
        return new.transfer_at in (old.transfer_at, "hubs")


class HandlingCost(Rule):
    setting, title = "handling_cost", Message("Handling cost per tonne")
    flag = Flag("--handling-cost", "PER_TONNE", "at each transfer (default: 0)")
    refusal = Message("The handling cost must be zero or more.")

    def accepts(self, value: Any) -> bool:
        return at_least(value)

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.handling_cost:
            yield Message("handling at R${cost:,.2f} a tonne", cost=rules.handling_cost)

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if rules.handling_cost:
            yield Toggle(self.setting, Message("No handling cost"), {self.setting: 0.0})


class KeepLimits(Rule):
    """The limits themselves are data, and loading/capacities.py finds their breaches."""

    setting, lifted, title = "limits", {"limits": False}, Message("Limits on vehicles and docks")
    flag = Flag("--limits", None, "keep the tables' limits on vehicles and docks (default: yes)")

    def shown(self, value: Any) -> object:
        return Message("yes" if value else "no")

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if data.has_limits:
            yield Message("limits on vehicles and docks" if rules.limits else "limits turned off")

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if data.has_limits and not rules.limits:
            yield Message("The limits on vehicles and docks are turned off, so the plan may exceed them.")

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if data.has_limits:
            label = Message("No limits on vehicles and docks") if rules.limits else self.title
            yield Toggle(self.setting, label, {self.setting: not rules.limits})

    def only_restricts(self, new: RuleSettings, old: RuleSettings) -> bool:
        return new.limits >= old.limits


class SplitAbove(Rule):
    setting, title = "split_above", Message("Loads split above (kg)")
    flag = Flag("--split-above", "KG", "a heavy load's full parts (default: largest vehicle)")
    refusal = Message("The weight above which loads are split must be above zero.")

    def accepts(self, value: Any) -> bool:
        return value is None or (at_least(value) and value > 0)

    def shown(self, value: Any) -> object:
        return super().shown(value) if value else Message("the largest capacity")


class OptionalTypes(Rule):
    setting, title = "optional_types", Message("Optional vehicle types")

    def shown(self, value: Any) -> object:
        return ", ".join(sorted(value)) or NONE
