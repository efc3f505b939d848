"""What the loading stage is asked, and what it answers. Terminals appear by id."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, get_args

from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.network import Fleet
from hubnet_core.rules import RULES
from hubnet_core.rules.rule import Breach
from hubnet_core.rules.settings import LoadMethod, RuleSettings
from hubnet_core.rules.settings import Returns as Returns
from hubnet_core.rules.trips import MOST_STOPS as MOST_STOPS
from hubnet_core.search import Bounded
from hubnet_core.timetable import WORKING_DAYS, ScheduledLine, Week

LOAD_METHODS: tuple[LoadMethod, ...] = get_args(LoadMethod)

GIVEN_METHODS = ("priced", "edited")
"""The `method` of a plan whose lines no search chose: today's as they stand, or the planner's."""

LoadKey = tuple[str, str, int]
"""Origin, destination and part."""
Paths = Mapping[LoadKey, tuple[str, ...]]
"""The terminals of each load's path, from its origin to its destination."""


class Line(NamedTuple):
    """A trip without its figures: what `evaluate` is given, and what a search starts from."""

    vehicle_type: str
    calls: tuple[str, ...]
    loads: tuple[tuple[LoadKey, int, int], ...]
    """Each with the calls at which it gets on and off, by their number."""
    departs: int | None = None
    """Under the clock, in minutes after midnight."""
    listed: ScheduledLine | None = None
    """The row of a sheet that it runs, whose weekdays and price then hold."""


class Outline(NamedTuple):
    """What a plan's files give a search to start from."""

    paths: Paths
    vehicles: Mapping[tuple[str, str, str], int]
    """How many run, by start, end and type, convoys included. They matter only where returns count."""
    lines: tuple[Line, ...] = ()
    """Every trip. They matter only to the search over trips. With none, no trip stops or has a time."""


@dataclass(frozen=True)
class LoadSettings(RuleSettings):
    """The method, and a value for each rule. rules/settings.py lists and explains the fields."""

    def __post_init__(self) -> None:
        require(self.method in LOAD_METHODS, Message("There is no method {method}.", method=self.method))
        for rule in RULES:
            if not rule.accepts(getattr(self, rule.setting)):
                raise HubnetError(rule.refusal)
        if conflicts := [conflict for rule in RULES for conflict in rule.conflicts(self)]:
            raise HubnetError(conflicts[0])

    def within(self, terminals: Collection[str]) -> "LoadSettings":
        """Without the forbidden lanes, kept lines and kept routes that name any other terminal."""
        is_known = set(terminals).issuperset
        return replace(
            self,
            forbidden_lanes=tuple(filter(is_known, self.forbidden_lanes)),
            kept_lines=tuple(line for line in self.kept_lines if is_known(line.calls)),
            kept_routes=tuple(filter(is_known, self.kept_routes)),
        )


@dataclass(frozen=True)
class Route:
    """A load, or one part of a load too big for a vehicle, and the way that it travels."""

    origin: str
    destination: str
    part: int
    weight_kg: float
    volume_m3: float
    path: tuple[str, ...]
    """Where it starts, changes vehicle and ends."""
    km: float
    """As driven, through any stops."""

    @property
    def key(self) -> LoadKey:
        return self.origin, self.destination, self.part

    @property
    def transfers(self) -> int:
        return len(self.path) - 2 if len(self.path) > 1 else 0


class Leg(NamedTuple):
    """A trip from one call to the next, and what is aboard."""

    start: str
    end: str
    km: float
    weight_kg: float
    volume_m3: float


class Ride(NamedTuple):
    """A load's stay aboard one vehicle."""

    route: int
    """Its position in `LoadPlan.routes`."""
    start: str
    end: str


@dataclass(frozen=True)
class Trip:
    """One vehicle from its first terminal to its last, perhaps with stops between."""

    vehicle_type: str
    start: str
    end: str
    km: float
    cost: float
    routes: tuple[int, ...]
    """What it carries, as positions in `LoadPlan.routes`."""
    weight_kg: float
    volume_m3: float
    """With stops, each is the most on any leg."""
    contracted: bool = False
    """Whether its cost is a contracted price."""
    stop_legs: tuple[Leg, ...] = ()
    stop_rides: tuple[tuple[int, int], ...] = ()
    """What `legs` and `rides` are made from, if it has stops. A ride is two places in `calls`."""
    times: tuple[tuple[int, int], ...] = ()
    """Under the clock, when it starts and ends each leg, in minutes after the midnight before it leaves."""
    listed: ScheduledLine | None = None
    """The row of a sheet that it runs. If that skips days, `cost` is its share of the week's."""
    name: str = field(default="", compare=False)
    """That of its line, where it follows on from an earlier plan."""

    @property
    def departs(self) -> int | None:
        return self.times[0][0] if self.times else None

    @property
    def gap(self) -> int:
        """Its weights are one day's, and it must hold so many days' freight."""
        return self.listed.gap if self.listed else 1

    @property
    def share(self) -> float:
        """Its runs for each dispatch day."""
        return self.listed.share if self.listed else 1

    @property
    def lane(self) -> tuple[str, str]:
        """Its two ends."""
        return self.start, self.end

    @property
    def stops(self) -> tuple[str, ...]:
        return tuple(leg.start for leg in self.stop_legs[1:]) if self.stop_legs else ()

    @property
    def calls(self) -> tuple[str, ...]:
        """Its line: its ends and its stops, in driving order."""
        return (self.start, *self.stops, self.end) if self.stop_legs else (self.start, self.end)

    @property
    def legs(self) -> tuple[Leg, ...]:
        return self.stop_legs or (Leg(self.start, self.end, self.km, self.weight_kg, self.volume_m3),)

    @property
    def spans(self) -> tuple[tuple[int, int], ...]:
        """For each of its `routes`, the places in `calls` at which that load gets on and off."""
        return self.stop_rides or ((0, 1),) * len(self.routes)

    @property
    def rides(self) -> tuple[Ride, ...]:
        calls, spans = self.calls, self.spans
        return tuple(
            Ride(route, calls[on], calls[off]) for route, (on, off) in zip(self.routes, spans, strict=True)
        )


@dataclass(frozen=True)
class EmptyMove:
    vehicle_type: str
    path: tuple[str, ...]
    """From a terminal with vehicles to spare to one that lacks them, through others where that is shorter."""
    vehicles: int
    km: float
    """Of one vehicle."""
    cost: float
    """Of all of them, per dispatch day."""
    runs: int = len(WORKING_DAYS)
    """In a week. Fewer only where lines skip days."""


@dataclass(frozen=True)
class Empties:
    moves: tuple[EmptyMove, ...]
    stranded: int
    """Vehicles with no allowed road to any terminal that needs them."""

    @property
    def cost(self) -> float:
        return sum(move.cost for move in self.moves)

    @property
    def vehicles(self) -> int:
        return sum(move.vehicles for move in self.moves)

    @property
    def km(self) -> float:
        return sum(move.km * move.vehicles * (move.runs / len(WORKING_DAYS)) for move in self.moves)


@dataclass(frozen=True)
class LoadPlan(Bounded):
    """A plan for one dispatch day. A solver's has been validated; that of `evaluate` may break rules."""

    hubs: tuple[str, ...]
    fleet: Fleet
    routes: tuple[Route, ...]
    trips: tuple[Trip, ...]
    handling_cost: float
    lower_bound: float | None
    """No plan under the same rules costs less. None when no bound fitted in the time."""
    method: str
    solve_seconds: float
    tabu_cost: float | None = None
    """What the thesis's tabu search alone reached, when it ran."""
    history: tuple[tuple[float, float], ...] = ()
    """(seconds, best cost so far)."""
    empties: Empties | None = None
    """None unless returns are counted."""
    expected_cost: float | None = None
    """The mean cost of days that vary, each with the cheapest vehicles. None unless planned for them."""
    late_charge: float = 0.0
    """What its late loads come to, where they have a price. Nobody is paid it."""
    breaches: tuple[Breach, ...] = ()
    """Only where it `is_given`. A load with no way is among these, and not among the routes."""
    week: Week | None = None
    """The timetable that was made from its lines. The rest describes their mean day."""

    @property
    def is_given(self) -> bool:
        return self.method in GIVEN_METHODS

    @property
    def is_timetable(self) -> bool:
        """Whether it takes its `lines` to describe it, and not just its paths and vehicles."""
        return any(trip.stop_legs or trip.times or trip.listed for trip in self.trips)

    @property
    def judged_cost(self) -> float:
        """What the search made least, and so what plans under the same rules are compared by."""
        return self.cost + self.late_charge if self.expected_cost is None else self.expected_cost

    @property
    def vehicle_cost(self) -> float:
        """Of the loaded trips."""
        return sum(trip.cost for trip in self.trips)

    @property
    def returns_cost(self) -> float:
        """Zero unless returns are counted."""
        return self.empties.cost if self.empties else 0.0

    @property
    def cost(self) -> float:
        return self.vehicle_cost + self.handling_cost + self.returns_cost

    @property
    def paths(self) -> Paths:
        return {route.key: route.path for route in self.routes}

    @property
    def has_stops(self) -> bool:
        return any(trip.stop_legs for trip in self.trips)

    @property
    def lines(self) -> tuple[Line, ...]:
        def loads(trip: Trip) -> tuple[tuple[LoadKey, int, int], ...]:
            rides = zip(trip.routes, trip.spans, strict=True)
            return tuple((self.routes[at].key, *span) for at, span in rides)

        return tuple(
            Line(trip.vehicle_type, trip.calls, loads(trip), trip.departs, trip.listed) for trip in self.trips
        )

    @property
    def journeys(self) -> tuple[tuple[tuple[Trip, Ride], ...], ...]:
        """For each route, its rides in order, each with its trip."""
        leaving = {ride[:2]: (trip, ride) for trip in self.trips for ride in trip.rides}
        return tuple(
            tuple(leaving[position, start] for start in route.path[:-1])
            for position, route in enumerate(self.routes)
        )

    @property
    def vehicle_counts(self) -> dict[str, int]:
        return {kind.name: sum(t.vehicle_type == kind.name for t in self.trips) for kind in self.fleet.types}

    @property
    def contracted_trips(self) -> int:
        return sum(trip.contracted for trip in self.trips)

    @property
    def weight_kg(self) -> float:
        return sum(route.weight_kg for route in self.routes)

    @property
    def km(self) -> float:
        """Driven loaded, by all vehicles together."""
        return sum(trip.km * trip.share for trip in self.trips)

    @property
    def transfers(self) -> int:
        return sum(route.transfers for route in self.routes)

    @property
    def fill(self) -> float:
        """Weight aboard over weight capacity, summed over all trips. With stops, on each fullest leg."""
        capacity = sum(self.fleet[trip.vehicle_type].capacity_kg for trip in self.trips)
        return sum(trip.weight_kg * trip.gap for trip in self.trips) / capacity if capacity else 0.0
