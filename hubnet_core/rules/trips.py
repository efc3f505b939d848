"""The rules on where vehicles drive and stop, and on what a plan's cost counts."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from hubnet_core.language import Message
from hubnet_core.rules.rule import NONE, Breach, Data, Driven, Flag, Rule, Toggle, at_least
from hubnet_core.rules.settings import RuleSettings

MOST_STOPS = 3
RETURNS = {"apart": Message("shown apart"), "counted": Message("counted in the cost")}


class AllowedLanes(Rule):
    setting, lifted, title = "lanes", {"lanes": "generated"}, Message("Lanes")
    flag = Flag("--lanes", ("generated", "listed"), "listed: only the pairs in the distances table")
    refusal = Message("Lanes must be generated or listed.")

    def shown(self, value: Any) -> object:
        return Message("generated" if value == "generated" else "listed")

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.lanes == "listed":
            yield Message("Loaded vehicles drive only the lanes listed with the distances.")
        elif rules.stops:
            yield Message("Vehicles may drive between any two terminals with a distance.")
        else:
            yield Message("Vehicles may drive direct, to and from any hub, and between hubs.")

    def breaches(self, rules: RuleSettings, driven: Driven) -> list[Breach]:
        held = _legs(driven) if rules.lanes == "listed" or not rules.stops else ()
        kept = {leg for line in driven.kept for leg in pairwise(line.calls)}
        return [Breach("no_lane", leg) for leg in held if not driven.is_lane(*leg) and leg not in kept]


class ForbiddenLanes(Rule):
    setting, title = "forbidden_lanes", Message("Forbidden lanes")
    flag = Flag("--forbid", "FROM,TO", "a lane that no vehicle may drive in this direction; repeat for more")

    def shown(self, value: Any) -> object:
        return "; ".join(" → ".join(lane) for lane in sorted(set(value))) or NONE

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if count := len(rules.forbidden_lanes):
            yield Message(
                "{count:,} forbidden lane" if count == 1 else "{count:,} forbidden lanes", count=count
            )

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if rules.forbidden_lanes:
            yield Toggle(self.setting, Message("No forbidden lanes"), {self.setting: ()})

    def breaches(self, rules: RuleSettings, driven: Driven) -> list[Breach]:
        return [Breach("forbidden_lane", leg) for leg in _legs(driven) if leg in rules.forbidden_lanes]

    def only_restricts(self, new: RuleSettings, old: RuleSettings) -> bool:
        """Empty vehicles drive there too, so where they count the cost may change."""
        now, was = set(new.forbidden_lanes), set(old.forbidden_lanes)
        return now >= was if new.returns == "apart" else now == was


class Stops(Rule):
    setting, lifted, is_limit = "stops", {"stops": 0}, True
    title, refusal = Message("Stops per trip"), Message("A trip may have from 0 to 3 stops.")
    flag = Flag("--stops", "N", "a trip's calls between its ends, up to 3 (default: 0)")

    def accepts(self, value: Any) -> bool:
        return value in range(MOST_STOPS + 1)

    def conflicts(self, rules: RuleSettings) -> Iterator[Message]:
        if rules.stops and rules.method != "auto":
            yield Message("The {method} method cannot plan stops. Use the auto method.", method=rules.method)

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if count := rules.stops:
            price = Message(" at R${cost:,.2f} each", cost=rules.stop_cost) if rules.stop_cost else ""
            words = {"count": count, "price": price}
            yield Message(
                "up to {count:,} stop a trip{price}" if count == 1 else "up to {count:,} stops a trip{price}",
                **words,
            )

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.stops:
            yield Message(
                "A trip makes up to {count:stop|stops}. Each costs R${cost:,.2f}. A load that stays aboard "
                "makes no transfer.",
                count=rules.stops,
                cost=rules.stop_cost,
            )
        if rules.stops and not rules.clock:
            yield Message(
                "A stop is assumed to take no time. A ride's days count from where its vehicle started."
            )

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        label = Message("No stops" if rules.stops else "One stop per trip")
        yield Toggle(self.setting, label, {self.setting: 0 if rules.stops else 1})

    def breaches(self, rules: RuleSettings, driven: Driven) -> list[Breach]:
        most = rules.stops + 2
        return [Breach("stops", calls, len(calls) - most) for calls in driven.lines if len(calls) > most]


class StopCost(Rule):
    setting, title = "stop_cost", Message("Cost per stop")
    flag = Flag("--stop-cost", "COST", "of each stop (default: 0)")
    refusal = Message("The cost of a stop must be zero or more.")

    def accepts(self, value: Any) -> bool:
        return at_least(value)

    def only_restricts(self, new: RuleSettings, old: RuleSettings) -> bool:
        return not new.stops or new.stop_cost == old.stop_cost


class EmptyReturns(Rule):
    setting, title = "returns", Message("Empty returns")
    flag = Flag("--returns", tuple(RETURNS), "counted: empty moves are part of the cost (default: apart)")
    refusal = Message("Returns must be apart or counted.")

    def shown(self, value: Any) -> object:
        return RETURNS[value]

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.returns == "counted":
            yield Message("empty returns counted")

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        counted = rules.returns == "counted"
        label = Message("Not planning for empty returns" if counted else "Planning for empty returns")
        yield Toggle(self.setting, label, {self.setting: "apart" if counted else "counted"})


class Variation(Rule):
    setting, title = "variation", Message("Variation from day to day")
    flag = Flag(
        "--variation",
        "CV|auto",
        "plan for loads that vary this much from day to day, such as 0.4; auto: as in the shipments",
    )
    refusal = Message("The variation must be auto, or from 0 to 3. Write 40% as 0.4.")

    def accepts(self, value: Any) -> bool:
        return bool(value == "auto" if isinstance(value, str) else 0 <= value <= 3)

    def conflicts(self, rules: RuleSettings) -> Iterator[Message]:
        if rules.variation and rules.returns == "counted":
            yield Message(
                "Planning for varying days cannot be combined with counted returns. Turn one of them off."
            )
        if rules.variation and rules.method == "mip":
            yield Message("The mip method cannot plan for varying days. Use the auto method.")
        if rules.variation and rules.stops:
            yield Message("Planning for varying days cannot be combined with stops. Turn one of them off.")

    def shown(self, value: Any) -> object:
        if isinstance(value, str):
            return Message("measured from the dates")
        return Message("{percent:,.10g}%", percent=100 * value) if value else Message("not planned for")

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.variation == "auto":
            yield Message("days that vary as yours did")
        elif rules.variation:
            yield Message("an assumed variation of {share:.0%}", share=rules.variation)

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if (share := rules.variation) == "auto":
            yield Message("Planned for days that vary as the shipments' dates did, each load on its own.")
        elif share:
            yield Message(
                "Planned for days that vary: each load is assumed to vary by {share:.0%}, on its own.",
                share=share,
            )

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if rules.variation:
            yield Toggle(self.setting, Message("Not planning for varying days"), {self.setting: 0.0})
        else:
            why_not = (
                Message("The shipments have no dates to measure it from.")
                if data.variations is None
                else None
            )
            yield Toggle(self.setting, Message("Planning for varying days"), {self.setting: "auto"}, why_not)


def _legs(driven: Driven) -> list[tuple[str, str]]:
    return list(dict.fromkeys(leg for calls in driven.lines for leg in pairwise(calls)))


class Packing(Rule):
    setting, title = "packing", Message("Packing")
    flag = Flag("--packing", ("search", "swap"), "of a lane's loads; swap is the thesis's (default: search)")
    refusal = Message("The packing must be search or swap.")

    def conflicts(self, rules: RuleSettings) -> Iterator[Message]:
        if rules.packs_by_swaps and (rules.stops or rules.clock):
            yield Message("The swap packing cannot plan stops or the clock. Use the search packing.")

    def shown(self, value: Any) -> object:
        return Message("by the thesis's swap tabu" if value == "swap" else "by backtracking")

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.packs_by_swaps:
            yield Message("packing by the thesis's swap tabu")
