"""The clock: trips leave at a time of day, and freight waits for the next one."""

from collections.abc import Iterator
from typing import Any

from hubnet_core.language import Message
from hubnet_core.rules.rule import Data, Flag, Rule, Toggle, at_least
from hubnet_core.rules.settings import RuleSettings
from hubnet_core.timetable import is_time, time_text

BREAK_AFTER, BREAK_HOURS, REST_HOURS = 5.5, 1.0, 11.0
"""A driver's break falls so many hours into each shift, and the rest between two shifts."""
_MOST_HOURS = 1_000


class UseClock(Rule):
    setting, lifted, title = "clock", {"clock": False}, Message("Departure times")
    flag = Flag("--clock", None, "choose each trip's time of day; a transfer in the same night costs no day")

    def shown(self, value: Any) -> object:
        return Message("yes" if value else "no")

    def conflicts(self, rules: RuleSettings) -> Iterator[Message]:
        if rules.clock and rules.method != "auto":
            yield Message(
                "The {method} method cannot choose departure times. Use the auto method.", method=rules.method
            )
        if rules.clock and rules.variation:
            yield Message(
                "Planning for varying days cannot be combined with departure times. Turn one of them off."
            )

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if rules.clock:
            yield Message("departure times")

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if not rules.clock:
            return
        yield Message(
            "Where a terminal gives no times of its own, its freight is assumed ready at {ready}, is "
            "delivered the same day if it is in by {arrive_by}, and takes {sort:,.10g} h to sort.",
            ready=time_text(rules.ready),
            arrive_by=time_text(rules.arrive_by),
            sort=rules.sort_hours,
        )
        yield Message(
            "Where no driving hours are listed, vehicles are assumed to drive at {speed:,.10g} km/h. A stop "
            "takes {stop:,.10g} h.",
            speed=rules.speed,
            stop=rules.stop_hours,
        )
        yield Message(
            "Drivers work shifts of {shift:,.10g} h, with an hour's break after 5.5 h and 11 h of rest "
            "between shifts. Check that against your own agreements.",
            shift=rules.shift_hours,
        )
        yield Message("A vehicle can leave again {turn:,.10g} h after a trip ends.", turn=rules.turn_hours)

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        label = Message("A day for every ride, with no departure times") if rules.clock else self.title
        yield Toggle(self.setting, label, {self.setting: not rules.clock})


class _OfTheClock(Rule):
    """A setting that has no effect without it."""

    def only_restricts(self, new: RuleSettings, old: RuleSettings) -> bool:
        return not new.clock or super().only_restricts(new, old)


class _TimeOfDay(_OfTheClock):
    refusal = Message("A time of day must be from 00:00 to 23:59.")

    def accepts(self, value: Any) -> bool:
        return is_time(value)

    def shown(self, value: Any) -> object:
        return time_text(value)


class _Hours(_OfTheClock):
    refusal = Message("The hours to sort, of a stop and between trips must be from 0 to 1,000.")

    def accepts(self, value: Any) -> bool:
        return at_least(value) and value <= _MOST_HOURS


class Ready(_TimeOfDay):
    setting, title = "ready", Message("Freight is ready at")
    flag = Flag("--ready", "HH:MM", "when a terminal's own freight can leave (default: 20:00)")


class ArriveBy(_TimeOfDay):
    setting, title = "arrive_by", Message("Freight must be in by")
    flag = Flag("--arrive-by", "HH:MM", "freight that is in by then is delivered that day (default: 07:00)")


class SortHours(_Hours):
    setting, title = "sort_hours", Message("Hours to sort")
    flag = Flag("--sort-hours", "H", "from arriving on one vehicle to leaving on another (default: 2)")


class Speed(_OfTheClock):
    setting, title = "speed", Message("Speed (km/h)")
    flag = Flag("--speed", "KMH", "while driving, where the distances list no hours (default: 60)")
    refusal = Message("The speed must be at least 1 km/h.")

    def accepts(self, value: Any) -> bool:
        return at_least(value, 1)


class StopHours(_Hours):
    setting, title = "stop_hours", Message("Hours at each stop")
    flag = Flag("--stop-hours", "H", "at each stop (default: 0.5)")


class ShiftHours(_OfTheClock):
    setting, title = "shift_hours", Message("Hours in a driver's shift")
    flag = Flag("--shift-hours", "H", "driving and stops before 11 hours' rest (default: 10)")
    refusal = Message("A driver's shift must be at least an hour.")

    def accepts(self, value: Any) -> bool:
        return at_least(value, 1)


class TurnHours(_Hours):
    setting, title = "turn_hours", Message("Hours between a vehicle's trips")
    flag = Flag("--turn-hours", "H", "from a trip's end until its vehicle can leave again (default: 2)")
