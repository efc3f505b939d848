"""What changes from an earlier plan to a load plan: in all, and as each terminal sees it."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from hubnet_core.loading.plan import LoadKey, LoadPlan
from hubnet_core.scenario import EarlierPlan
from hubnet_core.studies.compare import Calls, LaneChange, Way, lane_changes, vehicle_counts, ways_of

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

    def add(self, load: LoadChange, terminal: str) -> None:
        before, now = load.next_before(terminal), load.next_now(terminal)
        own = load.origin == terminal
        if before == now and load.line_before(terminal) == load.line_now(terminal):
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

    @classmethod
    def between(cls, earlier: EarlierPlan, plan: LoadPlan) -> "PlanChanges":
        before, now = ways_of(earlier), ways_of(plan)

        def change(key: LoadKey, weight_kg: float) -> LoadChange:
            old, new = before.get(key, _NO_WAY), now.get(key, _NO_WAY)
            return LoadChange(*key, old.path, new.path, weight_kg, old.lines, new.lines)

        differing = [change(r.key, r.weight_kg) for r in plan.routes if before.get(r.key) != now[r.key]]
        return cls(
            lanes=lane_changes(dict(earlier.vehicles), vehicle_counts(plan)),
            rerouted=tuple(load for load in differing if load.before),
            new=tuple(load for load in differing if not load.before),
            ended=tuple(change(key, 0.0) for key in before if key not in now),
            has_stops=earlier.has_stops or plan.has_stops,
        )

    def by_terminal(self) -> dict[str, TerminalChanges]:
        """Only the terminals at which something changes."""
        found: dict[str, TerminalChanges] = defaultdict(TerminalChanges)
        for lane in self.lanes:
            found[lane.start].lanes.append(lane)
            for stop in lane.stops:
                found[stop].calling.append(lane)
        for load in (*self.rerouted, *self.new, *self.ended):
            for terminal in dict.fromkeys((*load.before, *load.now)):
                found[terminal].add(load, terminal)
        return {terminal: changes for terminal, changes in found.items() if changes != TerminalChanges()}
