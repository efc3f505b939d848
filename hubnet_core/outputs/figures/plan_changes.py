"""What changes from an earlier plan to a load plan: in all, and as each terminal sees it."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise

from hubnet_core.loading.plan import LoadKey, LoadPlan
from hubnet_core.scenario import EarlierPlan
from hubnet_core.studies.compare import (
    Calls,
    LaneChange,
    TimeChange,
    Way,
    are_timed,
    departures_of,
    lane_changes,
    time_changes,
    vehicle_counts,
    ways_of,
)

_NO_WAY = Way((), ())


@dataclass(frozen=True)
class LoadChange:
    origin: str
    destination: str
    part: int
    before: tuple[str, ...]
    """Its earlier path. Empty for a new load."""
    now: tuple[str, ...]
    """Its path. Empty for a load that has ended."""
    weight_kg: float
    """Zero for a load that has ended: an earlier plan keeps no weights."""
    lines_before: tuple[Calls, ...] = ()
    lines_now: tuple[Calls, ...] = ()
    """The calls of each trip that it rides."""
    departures_before: tuple[int | None, ...] = ()
    departures_now: tuple[int | None, ...] = ()
    """When each of those sets out, where both plans have times."""

    @property
    def key(self) -> LoadKey:
        return self.origin, self.destination, self.part

    def next_before(self, terminal: str) -> str | None:
        """Where the terminal used to load it for, if it did."""
        return dict(pairwise(self.before)).get(terminal)

    def next_now(self, terminal: str) -> str | None:
        return dict(pairwise(self.now)).get(terminal)

    def line_before(self, terminal: str) -> Calls:
        """The line that the terminal used to load it on. Empty if it did not."""
        return dict(zip(self.before, self.lines_before, strict=False)).get(terminal, ())

    def line_now(self, terminal: str) -> Calls:
        return dict(zip(self.now, self.lines_now, strict=False)).get(terminal, ())

    def departs_before(self, terminal: str) -> int | None:
        """When that line set out from its first terminal."""
        return dict(zip(self.before, self.departures_before, strict=False)).get(terminal)

    def departs_now(self, terminal: str) -> int | None:
        return dict(zip(self.now, self.departures_now, strict=False)).get(terminal)


@dataclass
class TerminalChanges:
    """What changes in the dispatches of one terminal."""

    lanes: list[LaneChange] = field(default_factory=list)
    """Those that leave it, and whose vehicles change."""
    redirected: list[LoadChange] = field(default_factory=list)
    """Freight, its own or in transit, that it now loads for another terminal or on another line."""
    starts_passing: list[LoadChange] = field(default_factory=list)
    stops_passing: list[LoadChange] = field(default_factory=list)
    new: list[LoadChange] = field(default_factory=list)
    """Of its own freight, as is `ended`. At the terminals on their way, these start or stop passing."""
    ended: list[LoadChange] = field(default_factory=list)
    calling: list[LaneChange] = field(default_factory=list)
    """The lines that stop at it on their way, and whose vehicles change."""
    retimed: list[TimeChange] = field(default_factory=list)
    """The lines that start, stop or end at it, and that run at another time."""
    arriving: list[LaneChange] = field(default_factory=list)
    """Under the clock: the lines that end at it, and whose vehicles change."""

    def add(self, load: LoadChange, terminal: str, frequent: Collection[Calls] = ()) -> None:
        """A load that follows its line to another time is no news, unless that is one of the `frequent`."""
        before, now = load.next_before(terminal), load.next_now(terminal)
        own = load.origin == terminal
        line = load.line_now(terminal)
        same_run = line not in frequent or load.departs_before(terminal) == load.departs_now(terminal)
        if before == now and load.line_before(terminal) == line and same_run:
            return
        if before is None:
            (self.new if own else self.starts_passing).append(load)
        elif now is None:
            (self.ended if own else self.stops_passing).append(load)
        else:
            self.redirected.append(load)


@dataclass(frozen=True)
class PlanChanges:
    lanes: tuple[LaneChange, ...]
    rerouted: tuple[LoadChange, ...]
    new: tuple[LoadChange, ...]
    ended: tuple[LoadChange, ...]
    has_stops: bool = False
    """Whether either plan has."""
    retimed: tuple[TimeChange, ...] = ()
    are_timed: bool = False
    """Whether both plans have times."""
    frequent: frozenset[Calls] = frozenset()
    """The lines that run at several times of day, in either plan."""

    @classmethod
    def between(cls, earlier: EarlierPlan, plan: LoadPlan) -> "PlanChanges":
        timed = are_timed(earlier, plan)
        before, now = ways_of(earlier, timed), ways_of(plan, timed)
        times = (*departures_of(earlier).items(), *departures_of(plan).items())

        def change(key: LoadKey, weight_kg: float) -> LoadChange:
            old, new = before.get(key, _NO_WAY), now.get(key, _NO_WAY)
            return LoadChange(
                *key, old.path, new.path, weight_kg, old.lines, new.lines, old.departures, new.departures
            )

        differing = [change(r.key, r.weight_kg) for r in plan.routes if before.get(r.key) != now[r.key]]
        return cls(
            lanes=lane_changes(dict(earlier.vehicles), vehicle_counts(plan)),
            rerouted=tuple(load for load in differing if load.before),
            new=tuple(load for load in differing if not load.before),
            ended=tuple(change(key, 0.0) for key in before if key not in now),
            has_stops=earlier.has_stops or plan.has_stops,
            retimed=time_changes(earlier, plan),
            are_timed=timed,
            frequent=frozenset(calls for calls, each in times if each[1:]),
        )

    def by_terminal(self) -> dict[str, TerminalChanges]:
        """Only the terminals at which something changes."""
        found: dict[str, TerminalChanges] = defaultdict(TerminalChanges)
        for lane in self.lanes:
            found[lane.start].lanes.append(lane)
            for stop in lane.stops:
                found[stop].calling.append(lane)
            if self.are_timed:
                found[lane.end].arriving.append(lane)
        for line in self.retimed:
            for call in line.calls:
                found[call].retimed.append(line)
        for load in (*self.rerouted, *self.new, *self.ended):
            for terminal in dict.fromkeys((*load.before, *load.now)):
                found[terminal].add(load, terminal, self.frequent)
        return {terminal: changes for terminal, changes in found.items() if changes != TerminalChanges()}
