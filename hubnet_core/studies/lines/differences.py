"""What differs between two sheets, told line by line."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Literal, NamedTuple

from hubnet_core import loading
from hubnet_core.language import Message, joined
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import Network
from hubnet_core.scenario import EarlierPlan
from hubnet_core.studies.lines.breaches import Naming
from hubnet_core.studies.lines.sheet import weekdays_name
from hubnet_core.timetable import ScheduledLine, time_text


class LineChange(NamedTuple):
    """`vehicles` of one line that become those of another. Either line may be missing."""

    before: ScheduledLine | None
    after: ScheduledLine | None
    vehicles: int = 1

    @property
    def kind(self) -> Literal["added", "dropped", "changed"]:
        return "added" if self.before is None else "dropped" if self.after is None else "changed"

    @property
    def line(self) -> ScheduledLine:
        """As it was, unless it is new."""
        line = self.before or self.after
        assert line is not None
        return line

    @property
    def is_whole(self) -> bool:
        """Whether it is of all the line's vehicles."""
        return self.vehicles == self.line.vehicles

    def describe(self, name: Naming = str) -> Message:
        line, before, after = self.line, self.before, self.after
        way = " → ".join(map(name, line.calls))
        values = {"line": line.name, "way": way, "count": self.vehicles, "type": line.vehicle_type}
        if before and after:
            renamed = [Message("call it {name}", name=after.name)] if after.name != before.name else []
            what = joined([*_differences(before, after, name), *renamed])
            if self.is_whole:
                return Message("{line} ({way}): {what}.", what=what, **values)
            return Message("{line} ({way}), {count} of its vehicles: {what}.", what=what, **values)
        if before:
            return Message(
                "Drop {line} ({way}, {count} × {type})."
                if self.is_whole
                else "Take {count} × {type} off {line} ({way}).",
                **values,
            )
        if not self.is_whole:
            return Message("Add {count} × {type} to {line} ({way}).", **values)
        when = weekdays_name(line.weekdays)
        if line.departs is not None:
            when = Message("{days} at {time}", days=when, time=time_text(line.departs))
        return Message("Add {line} ({way}, {count} × {type}), {when}.", when=when, **values)


def line_changes(before: Sequence[ScheduledLine], after: Sequence[ScheduledLine]) -> list[LineChange]:
    """Each vehicle is paired with the most similar one. A new name or price alone is no change."""
    old, new = ([row for row in sheet for _ in range(row.vehicles)] for sheet in (before, after))
    pairs = Counter[tuple[ScheduledLine | None, ScheduledLine | None]]()
    for likeness in _LIKENESSES:
        waiting = defaultdict(list)
        for row in reversed(new):
            waiting[likeness(row)].append(row)
        left, old = old, []
        for row in left:
            if alike := waiting[likeness(row)]:
                pairs[row, alike.pop()] += 1
            else:
                old.append(row)
        new = [row for alike in waiting.values() for row in reversed(alike)]
    changed = [(a, b, count) for (a, b), count in pairs.items() if a and b and any(_differences(a, b, str))]
    places = {row: place for place, row in enumerate((*after, *before))}
    groups = (
        [LineChange(*each) for each in changed],
        [LineChange(row, None, count) for row, count in Counter(old).items()],
        [LineChange(None, row, count) for row, count in Counter(new).items()],
    )
    return [change for group in groups for change in sorted(group, key=lambda each: places[each.line])]


def changes_since(earlier: EarlierPlan, plan: LoadPlan, network: Network) -> list[LineChange] | None:
    """Of a plan with a week, its lines count. None unless the earlier plan's lines have names."""
    if not earlier.sheet:
        return None
    # As listed, since a time that hubnet chose for one of today's is none that could change.
    listed = dict.fromkeys(line.listed for line in earlier.lines if line.listed)
    before = list(listed) if runs_a_sheet(earlier) else earlier.sheet
    after = plan.week.lines if plan.week else loading.sheet_of(plan, network)
    return line_changes(earlier.week.lines if earlier.week else before, after)


def runs_a_sheet(earlier: EarlierPlan) -> bool:
    return bool(earlier.lines) and all(line.listed for line in earlier.lines)


def _run(row: ScheduledLine) -> Hashable:
    return row.calls, row.vehicle_type, row.departs, row.weekdays


_LIKENESSES: tuple[Callable[[ScheduledLine], Hashable], ...] = (
    lambda row: (row.name, _run(row)),
    _run,
    lambda row: (row.name, row.calls[0]),
    lambda row: (row.name, row.calls[-1]),
    lambda row: (row.calls, row.vehicle_type),
    lambda row: row.calls,
    lambda row: (row.calls[0], row.calls[-1]),
    lambda row: row.calls[:2],
    lambda row: row.calls[-2:],
)


def _differences(old: ScheduledLine, new: ScheduledLine, name: Naming) -> Iterator[Message]:
    if new.vehicle_type != old.vehicle_type:
        yield Message("run a {new} instead of the {old}", new=new.vehicle_type, old=old.vehicle_type)
    if new.calls != old.calls:
        yield _other_calls(old.calls, new.calls, name)
    if old.departs is not None and new.departs is not None and new.departs != old.departs:
        yield Message(
            "leave at {new} instead of {old}", new=time_text(new.departs), old=time_text(old.departs)
        )
    if new.weekdays != old.weekdays:
        yield Message(
            "run {new} instead of {old}", new=weekdays_name(new.weekdays), old=weekdays_name(old.weekdays)
        )


def _other_calls(old: Sequence[str], new: Sequence[str], name: Naming) -> Message:
    way = " → ".join(map(name, new))
    if [call for call in new if call in old] == list(old):
        added = ", ".join(name(call) for call in new if call not in old)
        return Message("add {terminals}, to go {way}", terminals=added, way=way)
    if [call for call in old if call in new] == list(new):
        return Message("leave out {terminals}", terminals=", ".join(name(e) for e in old if e not in new))
    return Message("go {way} instead", way=way)
