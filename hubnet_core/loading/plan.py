"""What the loading stage is asked, and what it answers. Terminals appear by id."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.network import Fleet, is_amount
from hubnet_core.search import Bounded

LoadMethod = Literal["auto", "tabu", "mip"]
LOAD_METHODS: tuple[LoadMethod, ...] = get_args(LoadMethod)
Returns = Literal["apart", "counted"]

MOST_STOPS = 3

LoadKey = tuple[str, str, int]
"""Origin, destination and part."""
Paths = Mapping[LoadKey, tuple[str, ...]]
"""The terminals of each load's path, from its origin to its destination."""


class Line(NamedTuple):
    """A trip, as a search starts from it."""

    vehicle_type: str
    calls: tuple[str, ...]
    loads: tuple[tuple[LoadKey, int, int], ...]
    """Each with the calls at which it gets on and off, by their number."""


class Outline(NamedTuple):
    """What a plan's files give a search to start from."""

    paths: Paths
    vehicles: Mapping[tuple[str, str, str], int]
    """How many run, by start, end and type, convoys included. They matter only where returns count."""
    lines: tuple[Line, ...] = ()
    """Every trip. They matter only where stops are allowed. With none, no trip stops."""


@dataclass(frozen=True)
class LoadSettings:
    method: LoadMethod = "auto"
    lanes: Literal["generated", "listed"] = "generated"
    transfer_at: Literal["hubs", "any"] = "hubs"
    max_transfers: int | None = 2
    handling_cost: float = 0.0
    """Per tonne, at each transfer."""
    forbidden_lanes: tuple[tuple[str, str], ...] = ()
    """Directed (from, to) pairs that no vehicle may drive."""
    split_above: float | None = None
    """The kg of a heavy load's full parts. None, or more than any vehicle holds: the largest vehicle's."""
    optional_types: tuple[str, ...] = ()
    """Vehicle types that may be used, but have no say in how loads are split."""
    returns: Returns = "apart"
    """Whether bringing empty vehicles back is part of the cost, and so shapes the plan."""
    km_per_day: float = 700.0
    """A ride takes its km over this, in whole days, unless the network lists its days."""
    extra_days: int | None = None
    """A pair with no promise may take this many days more than a direct trip. None: any number."""
    max_detour: float | None = None
    """A load travels at most this many times its direct km."""
    one_next_stop: bool = False
    """At each terminal, all freight for one destination is loaded for the same next terminal."""
    variation: float | Literal["auto"] = 0.0
    """Above zero, plan for the least expected cost when each load varies with this coefficient of variation.

    "auto" takes each load's from the network's dated freight.
    """
    stops: int = 0
    """How many terminals a trip may call at between its ends, to drop and collect."""
    stop_cost: float = 0.0

    def __post_init__(self) -> None:
        require(self.method in LOAD_METHODS, Message("There is no method {method}.", method=self.method))
        require(self.lanes in ("generated", "listed"), Message("Lanes must be generated or listed."))
        require(self.transfer_at in ("hubs", "any"), Message("Transfers must be at hubs or any."))
        require(
            self.max_transfers is None or self.max_transfers >= 0,
            Message("The maximum number of transfers must be zero or more."),
        )
        require(self.returns in get_args(Returns), Message("Returns must be apart or counted."))
        require(is_amount(self.handling_cost), Message("The handling cost must be zero or more."))
        require(
            self.split_above is None or (is_amount(self.split_above) and self.split_above > 0),
            Message("The weight above which loads are split must be above zero."),
        )
        require(
            is_amount(self.km_per_day) and self.km_per_day >= 1, Message("The km per day must be at least 1.")
        )
        require(
            self.extra_days is None or (is_amount(self.extra_days) and self.extra_days % 1 == 0),
            Message("The extra days must be a whole number from 0 up."),
        )
        require(
            self.max_detour is None or (is_amount(self.max_detour) and self.max_detour >= 1),
            Message("The longest detour must be at least 1, which is the direct distance."),
        )
        require(
            self.variation == "auto" or (not isinstance(self.variation, str) and 0 <= self.variation <= 3),
            Message("The variation must be auto, or from 0 to 3. Write 40% as 0.4."),
        )
        require(
            not self.variation or self.returns == "apart",
            Message(
                "Planning for varying days cannot be combined with counted returns. Turn one of them off."
            ),
        )
        require(
            not self.variation or self.method != "mip",
            Message("The mip method cannot plan for varying days. Use the auto method."),
        )
        require(self.stops in range(MOST_STOPS + 1), Message("A trip may have from 0 to 3 stops."))
        require(is_amount(self.stop_cost), Message("The cost of a stop must be zero or more."))
        require(
            not self.stops or self.method == "auto",
            Message("The {method} method cannot plan stops. Use the auto method.", method=self.method),
        )
        require(
            not (self.stops and self.variation),
            Message("Planning for varying days cannot be combined with stops. Turn one of them off."),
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
        return len(self.path) - 2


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
        return self.start, *self.stops, self.end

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
    """Of all of them."""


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
        return sum(move.km * move.vehicles for move in self.moves)


@dataclass(frozen=True)
class LoadPlan(Bounded):
    """A validated plan for one dispatch day."""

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

    @property
    def judged_cost(self) -> float:
        """What the search made least, and so what plans under the same rules are compared by."""
        return self.cost if self.expected_cost is None else self.expected_cost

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

        return tuple(Line(trip.vehicle_type, trip.calls, loads(trip)) for trip in self.trips)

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
        return sum(trip.km for trip in self.trips)

    @property
    def transfers(self) -> int:
        return sum(route.transfers for route in self.routes)

    @property
    def fill(self) -> float:
        """Weight aboard over weight capacity, summed over all trips. With stops, on each fullest leg."""
        capacity = sum(self.fleet[trip.vehicle_type].capacity_kg for trip in self.trips)
        return sum(trip.weight_kg for trip in self.trips) / capacity if capacity else 0.0
