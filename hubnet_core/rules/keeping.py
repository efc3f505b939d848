"""What the planner has pinned: lines that every plan runs, and routes that it follows."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from hubnet_core.language import Message
from hubnet_core.rules.rule import NONE, Breach, Data, Driven, Rule, Toggle
from hubnet_core.rules.settings import RuleSettings
from hubnet_core.timetable import ScheduledLine


def kept_lines(rules: RuleSettings, today: Iterable[ScheduledLine]) -> tuple[ScheduledLine, ...]:
    """Those of the data and then of the settings, as plans run them: daily."""
    return tuple(
        line.daily._replace(keep=True) for line in (*(e for e in today if e.keep), *rules.kept_lines)
    )


def why_not_kept(rules: RuleSettings) -> Message | None:
    if rules.method != "auto":
        return Message("The {method} method cannot keep lines. Use the auto method.", method=rules.method)
    if rules.variation:
        return Message("Planning for varying days cannot be combined with kept lines. Turn one of them off.")
    return None


class KeptLines(Rule):
    """With those of today's lines that are marked keep, which are data."""

    setting, lifted, title = "kept_lines", {"kept_lines": ()}, Message("Kept lines")
    refusal = Message("A kept line needs two or more terminals, each once, and at least one vehicle.")

    def accepts(self, value: Any) -> bool:
        return not any(line.fault for line in value)

    def conflicts(self, rules: RuleSettings) -> Iterator[Message]:
        if rules.kept_lines and (reason := why_not_kept(rules)):
            yield reason

    def shown(self, value: Any) -> object:
        return ", ".join(line.label for line in value) or NONE

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if count := len(kept_lines(rules, data.lines)):
            yield Message("{count:,} kept line" if count == 1 else "{count:,} kept lines", count=count)

    def assumed(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if kept := kept_lines(rules, data.lines):
            yield Message("Every plan runs these kept lines daily: {lines}.", lines=self.shown(kept))

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if rules.kept_lines:
            yield Toggle(self.setting, Message("Without the lines that you kept here"), self.lifted)

    def breaches(self, rules: RuleSettings, driven: Driven) -> Iterator[Breach]:
        running = Counter(driven.runs)
        # Those with a time choose first, since the others can do with any trip.
        for line in sorted(driven.kept, key=lambda line: line.departs is None):
            missing = line.vehicles
            for run in running:
                is_timely = not rules.clock or line.departs in (None, run[2])
                if run[:2] == (line.calls, line.vehicle_type) and is_timely:
                    taken = min(missing, running[run])
                    missing, running[run] = missing - taken, running[run] - taken
            if missing:
                yield Breach("kept_line", line.calls, missing)


class KeptRoutes(Rule):
    setting, lifted, title = "kept_routes", {"kept_routes": ()}, Message("Kept routes")
    refusal = Message("A kept route sends a destination's freight from a terminal to one other terminal.")

    def accepts(self, value: Any) -> bool:
        return len({row[:2] for row in value}) == len(value) and all(row[0] not in row[1:] for row in value)

    def conflicts(self, rules: RuleSettings) -> Iterator[Message]:
        if rules.kept_routes and rules.method != "auto":
            yield Message("The {method} method cannot keep routes. Use the auto method.", method=rules.method)

    def shown(self, value: Any) -> object:
        return "; ".join(f"{at} → {onward} ({destination})" for at, destination, onward in value) or NONE

    def in_force(self, rules: RuleSettings, data: Data) -> Iterator[Message]:
        if count := len(rules.kept_routes):
            yield Message("{count:,} kept route" if count == 1 else "{count:,} kept routes", count=count)

    def toggles(self, rules: RuleSettings, data: Data) -> Iterator[Toggle]:
        if rules.kept_routes:
            yield Toggle(self.setting, Message("No kept routes"), self.lifted)

    def breaches(self, rules: RuleSettings, driven: Driven) -> Iterator[Breach]:
        kept = {(at, destination): onward for at, destination, onward in rules.kept_routes}
        for each in driven.transits if kept else ():
            for start, end in () if each.is_full and len(each.path) == 2 else pairwise(each.path):
                if kept.get((start, each.load[1]), end) != end:
                    yield Breach("kept_route", (start, each.load[1]), 1, each.load)
