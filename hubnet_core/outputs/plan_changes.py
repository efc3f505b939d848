"""What changes from an earlier plan to a load plan: in all, and as each terminal sees it."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from hubnet_core.loading.plan import LoadKey, LoadPlan
from hubnet_core.scenario import EarlierPlan
from hubnet_core.studies.compare import LaneChange, lane_changes, vehicle_counts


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

    @property
    def key(self) -> LoadKey:
        return self.origin, self.destination, self.part

    def next_before(self, terminal: str) -> str | None:
        """Where the terminal used to load it for, if it did."""
        return dict(pairwise(self.before)).get(terminal)

    def next_now(self, terminal: str) -> str | None:
        return dict(pairwise(self.now)).get(terminal)


@dataclass
class TerminalChanges:
    """What changes in the dispatches of one terminal."""

    lanes: list[LaneChange] = field(default_factory=list)
    """Those that leave it, and whose vehicles change."""
    redirected: list[LoadChange] = field(default_factory=list)
    """Freight, its own or in transit, that it now loads for another terminal."""
    starts_passing: list[LoadChange] = field(default_factory=list)
    stops_passing: list[LoadChange] = field(default_factory=list)
    new: list[LoadChange] = field(default_factory=list)
    """Of its own freight, as is `ended`. At the terminals on their way, these start or stop passing."""
    ended: list[LoadChange] = field(default_factory=list)

    def add(self, load: LoadChange, terminal: str) -> None:
        before, now = load.next_before(terminal), load.next_now(terminal)
        own = load.origin == terminal
        if before == now:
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

    @classmethod
    def between(cls, earlier: EarlierPlan, plan: LoadPlan) -> "PlanChanges":
        before, now = dict(earlier.paths), plan.paths
        differing = [
            LoadChange(*route.key, before.get(route.key, ()), route.path, route.weight_kg)
            for route in plan.routes
            if before.get(route.key) != route.path
        ]
        return cls(
            lanes=lane_changes(dict(earlier.vehicles), vehicle_counts(plan)),
            rerouted=tuple(load for load in differing if load.before),
            new=tuple(load for load in differing if not load.before),
            ended=tuple(LoadChange(*key, path, (), 0.0) for key, path in before.items() if key not in now),
        )

    def by_terminal(self) -> dict[str, TerminalChanges]:
        """Only the terminals at which something changes."""
        found: dict[str, TerminalChanges] = defaultdict(TerminalChanges)
        for lane in self.lanes:
            found[lane.start].lanes.append(lane)
        for load in (*self.rerouted, *self.new, *self.ended):
            for terminal in dict.fromkeys((*load.before, *load.now)):
                found[terminal].add(load, terminal)
        return {terminal: changes for terminal, changes in found.items() if changes != TerminalChanges()}
