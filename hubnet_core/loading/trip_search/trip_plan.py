"""Trips, and the rides of loads on them, as the search keeps them. trials.py changes them."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np

from hubnet_core.loading.graph import END
from hubnet_core.loading.plan import MOST_STOPS
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.loading.turns import Turn
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Narrow, Records, kernel_inlined, records

MOST_CALLS = MOST_STOPS + 2
MOST_NEW_LINES = 8
"""The most trips that one move draws anew."""
PerCall = Annotated[Ints, (np.int32, MOST_CALLS + 1)]
PerLeg = Annotated[Floats, (np.float64, MOST_CALLS + 1)]
"""Entry n is for the leg that leads to call n. The first, and those after the last call, are zero."""


class TripState:
    """One vehicle. With no calls, it is not in use."""

    count: int
    """Of its calls."""
    kind: int
    own_kind: int
    """The type that it costs something to give up, or END."""
    price: float
    overload: float
    """Measures the freight that it does not hold, over all its legs."""
    guide: float
    """Its price, with what it is taken to add in empty moves, and the charge for its overload."""
    km: float
    peak_kg: float
    peak_m3: float
    least_kg: float
    least_m3: float
    """The peaks that this trial pays for in any case. No single load would justify a larger vehicle."""
    key: int
    """Hashes its calls."""
    calls: PerCall
    users: PerCall
    """How many loads get on or off at each call."""
    kg: PerLeg
    m3: PerLeg
    leg_km: PerLeg
    strain: PerLeg
    """What each kg too many adds to the overload: more on a long leg, and where overloads have lasted."""
    arrives: PerLeg
    """The days of a ride that ends at each call. Under the clock, the minutes since the trip left."""
    leaves: PerLeg
    """Those until it leaves each call."""
    departs: float
    is_kept: bool
    """Whether it runs as it is, even empty."""
    is_pinned: bool
    """Whether its time is kept too."""
    is_redrawn: bool
    """Whether this trial has drawn it anew, so that its time is open."""
    gate: float
    """The most kg that its vehicle may hold, for its terminals to take it."""
    is_pressed: bool
    """Whether its type, or a dock that it calls at, was over its limit when the charges were last set."""


class DockUse:
    kg: float
    """That change vehicle there."""
    charge: float
    """For each one too many."""
    strain: float
    """Its share in that charge, which grows while the dock is over its limit."""


class TypeUse:
    needed: int
    tried: int
    """By the accepted plan, and by the trial. Zero for a type that has no limit."""
    charge: float
    strain: float
    """As a dock's, for each vehicle too many."""
    surcharge: float
    """Per km, in guide prices, while none is to spare."""
    counted: int
    """As `Turn.counted`."""


class Place:
    """Where a trip stands in the plan's lists."""

    position: int
    """In `TripPlan.in_use`."""
    first_ride: int
    """The start of its chain of rides, or END."""
    touched: bool
    """Whether it is in the journal."""


class Link:
    """Of a chain that runs both ways."""

    before: Narrow
    after: Narrow


class RideRecord:
    """A load's rides end at the first whose trip is END."""

    trip: Narrow
    start: Narrow
    end: Narrow


class SortRow:
    next: Narrow
    loads: Narrow
    """That follow it. With none, the row is free."""


class TripTally:
    cost: float
    """Of the accepted plan."""
    change: float
    """What the trial is taken to add so far."""
    handling: float
    """What it adds for transfers, and for being late."""
    overload_charge: float
    """Per unit of `TripState.overload`. It steers the search, and no plan pays it."""
    type_charge: float
    """Likewise, for each km of a trip that gives up its own type."""
    steered_at: float
    """The share of the anneal that was done when the charges were last set."""
    overloaded: int
    """How many trips of the accepted plan are. With any, it is no plan to hand on."""
    trips: int
    """How many are in use."""
    lifted: int
    touched: int
    """How much of `TripPlan.lifted` and of the journal is in use."""
    docking: float
    """What the trial adds to the docks' charges."""
    excess: float
    """By how many vehicles the accepted plan is over its limits. A vehicle's load at a dock counts as one."""
    fleet_charge: float
    """For its vehicles too many."""
    hope: float
    """About the most of the limits' charges that one move could save."""
    counts: int
    """Grows whenever a type's vehicles are counted."""


class TripPlan(NamedTuple):
    tally: Records[TripTally]
    """A single one."""
    trips: Records[TripState]
    places: Records[Place]
    in_use: Ints
    """Every trip's number, with those in use first."""
    rides: Records[Records[RideRecord]]
    """By load."""
    ride_links: Records[Link]
    """Chains each trip's rides. A ride is numbered load x the width of `rides` + its place there."""
    call_links: Records[Link]
    """Chains each terminal's calls. A call is numbered trip x MOST_CALLS + its place in the trip."""
    first_calls: Ints
    """By terminal."""
    sort_table: Records[Records[SortRow]]
    """By destination, then terminal. Empty unless there is one next stop."""
    returns: Floats
    """[vehicle type, terminal]: what a vehicle that ends there is taken to cost in empty moves."""
    strains: Floats
    """[leaving or arriving, terminal]: 1 or more. It grows while a vehicle is overloaded there."""
    is_lifted: Ints
    lifted: Ints
    saved_rides: Records[Records[RideRecord]]
    journal: Ints
    saved_trips: Records[TripState]
    """The trips that the trial touched, as they were before it."""
    region: Ints
    """The terminals that moves start from. With none, they start anywhere."""
    late: Floats
    saved_late: Floats
    """By load: the days that it pays for."""
    bargains_used: Ints
    """How many trips there are like each of `TripData.bargains` that is the first of its kind."""
    arcs: Floats
    drawn: Records[TripState]
    """Working space for timing.py, and a single trip to try calls on."""
    docks: Records[DockUse]
    fleet: Records[TypeUse]
    turns: Records[Turn]
    """By trip, as they were when its type was last counted."""
    members: Ints
    """Working space for limiting.py."""


def new_trip_plan(data: TripData, sorts: bool, region: Sequence[int] = ()) -> TripPlan:
    """With no trips. There is room for one for each ride, before and after a trial."""
    loads, terminals, width = len(data.loads), len(data.km), int(data.rules[0].most_rides) + 1
    most = 2 * loads * (width - 1) + 2 * MOST_NEW_LINES + len(data.kept_prices)
    places, rides = records(Place, most), records(RideRecord, loads, width)
    places["position"], places["first_ride"], rides["trip"] = np.arange(most), END, END
    return TripPlan(
        tally=records(TripTally, 1),
        trips=records(TripState, most),
        places=places,
        in_use=np.arange(most, dtype=np.int64),
        rides=rides,
        ride_links=records(Link, loads * width),
        call_links=records(Link, most * MOST_CALLS),
        first_calls=np.full(terminals, END, np.int64),
        sort_table=records(SortRow, terminals * sorts, terminals * sorts),
        returns=np.zeros((len(data.types), terminals)),
        strains=np.ones((2, terminals)),
        is_lifted=np.zeros(loads, np.int64),
        lifted=np.zeros(loads, np.int64),
        saved_rides=rides.copy(),
        journal=np.zeros(most, np.int64),
        saved_trips=records(TripState, most),
        region=np.array(region, np.int64),
        late=np.zeros(loads),
        saved_late=np.zeros(loads),
        bargains_used=np.zeros(len(data.bargains), np.int64),
        arcs=np.zeros((loads, 2)),
        drawn=records(TripState, 1),
        docks=records(DockUse, terminals),
        fleet=records(TypeUse, len(data.types)),
        turns=records(Turn, most * data.rules[0].has_fleet),
        members=np.zeros(most, np.int64),
    )


@kernel_inlined
def load_of(plan: TripPlan, ride: int) -> int:
    return int(np.int64(np.uint32(ride) // np.uint32(plan.rides.shape[1])))


@kernel_inlined
def count_rides(rides: Records[RideRecord]) -> int:
    count = 0
    while rides[count].trip != END:
        count += 1
    return count


@kernel_inlined
def call_at(trip: TripState, terminal: int) -> int:
    """The trip must call there."""
    call = 0
    while trip.calls[call] != terminal:
        call += 1
    return call
