"""What one client adds to the cost, lane by lane, beside its share of the whole."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from hubnet_core.loading.plan import LoadPlan, Trip
from hubnet_core.network import Demand, Floats
from hubnet_core.sales import pair_keys
from hubnet_core.studies.client_changes import AddClient, RemoveClient
from hubnet_core.studies.money.serving import daily_sales, per_kg, shares_of
from hubnet_core.studies.money.shares import fractions
from hubnet_core.studies.what_if import WhatIf

_Pair = tuple[str, str]
_Line = tuple[tuple[str, ...], int | None]
"""Calls and departure."""
_Leg = tuple[_Line, int]


@dataclass(frozen=True, eq=False)
class Quote:
    """For one dispatch day. A client that the what-if removes is priced as if it were added."""

    client: str
    lanes: pd.DataFrame
    """A row for each of its pairs, with the columns of quote.csv."""
    is_alone: bool
    """False if the what-if has other changes, whose effect is then in the added cost."""
    margin: float | None
    """Give or take this much on the added cost. None if the search's luck was not measured."""

    def total(self, column: str) -> float:
        return float(self.lanes[column].sum())


def quote(what_if: WhatIf) -> Quote | None:
    """None unless it adds or removes exactly one client, which has freight."""
    changes = what_if.run.changes
    of_clients = [each for each in changes if isinstance(each, AddClient | RemoveClient)]
    if len(of_clients) != 1:
        return None
    [change], baseline = of_clients, what_if.on_cheaper_baseline().baseline
    adds = isinstance(change, AddClient)
    served, without = (what_if.scenario, baseline) if adds else (baseline, what_if.scenario)
    assert served.load_plan and without.load_plan
    sales = daily_sales(served)
    is_own = sales.of_client(change.client)
    own, parts = sales.only(is_own), shares_of(sales, served, served.load_plan)[is_own]
    if not own.weight_kg.any():
        return None
    demand, lane = Demand.from_rows(*own.columns[2:6]), np.unique(pair_keys(own), return_inverse=True)[1]
    ids = np.array(served.network.ids, object)
    pairs = list(zip(ids[demand.origin], ids[demand.destination], strict=True))
    trips, handling, empties, hubs = (np.bincount(lane, part).astype(float) for part in parts.T)
    fitting = _fitting(pairs, demand, served.load_plan, without.load_plan)
    added = _added(what_if.effect if adds else -what_if.effect, handling, trips + empties, fitting)
    lanes = pd.DataFrame(pairs, columns=["origin", "destination"]).assign(
        weight_kg=demand.weight_kg, in_spare_room_kg=fitting * demand.weight_kg
    )
    for name, cost in (("added_cost", added), ("shared_cost", trips + handling + empties + hubs)):
        lanes[name] = cost
        lanes[f"{name}_per_kg"] = per_kg(lanes[name], lanes["weight_kg"])
    if own.has_revenue and served.network.fleet.in_reais:
        lanes["revenue"] = pd.Series(own.revenue).groupby(lane).sum(min_count=1)
        lanes["revenue_per_kg"] = per_kg(lanes["revenue"], lanes["weight_kg"])
    return Quote(change.client, lanes, len(changes) == 1, what_if.run.margin)


def _added(effect: float, handling: Floats, vehicles: Floats, fitting: Floats) -> Floats:
    """Each lane has its own handling. The rest goes to freight that needs new room, by its shared cost."""
    everyone = np.zeros(len(handling), np.int64)
    if effect < handling.sum():
        return effect * fractions(everyone, handling)
    unpaid = vehicles * (1 - fitting)
    return handling + (effect - handling.sum()) * fractions(everyone, unpaid if unpaid.any() else vehicles)


def _fitting(pairs: list[_Pair], demand: Demand, served: LoadPlan, without: LoadPlan) -> Floats:
    """The share of each pair's freight for which the plan without the client has room. An estimate.

    It follows that plan's path for the pair, or else the other's. A leg's room is shared by all that want it.
    """
    lines: dict[_Line, list[Trip]] = defaultdict(list)
    for trip in without.trips:
        lines[trip.calls, trip.departs].append(trip)
    spare = {
        (line, at): _spare(trips, at, without)
        for line, trips in lines.items()
        for at in range(len(line[0]) - 1)
    }
    ways = dict(_ways(set(pairs), served, without, spare))
    wanted: dict[_Leg, Floats] = defaultdict(lambda: np.zeros(2))
    for pair, *size in zip(pairs, demand.weight_kg, demand.volume_m3, strict=True):
        for leg in ways.get(pair, ()):
            wanted[leg] += size
    fits = {
        leg: np.divide(spare[leg], size, out=np.ones(2), where=size > spare[leg]).min()
        for leg, size in wanted.items()
    }
    return np.array(
        [min(map(fits.__getitem__, ways[e])) if e in ways else float(e[0] == e[1]) for e in pairs]
    )


def _spare(trips: list[Trip], leg: int, plan: LoadPlan) -> Floats:
    """In kg and m3 a day."""
    spare = np.zeros(2)
    for trip in trips:
        kind, aboard = plan.fleet[trip.vehicle_type], trip.legs[leg]
        room = np.array([kind.capacity_kg, kind.capacity_m3 or np.inf]) / trip.gap
        spare += np.maximum(room - (aboard.weight_kg, aboard.volume_m3), 0.0)
    return spare


def _ways(
    pairs: Collection[_Pair], served: LoadPlan, without: LoadPlan, spare: dict[_Leg, Floats]
) -> Iterator[tuple[_Pair, list[_Leg]]]:
    """The legs of the plan `without` that each pair would ride. None for one that needs a new line."""
    roomiest: dict[_Pair, tuple[float, list[_Leg]]] = {}
    for line in dict.fromkeys(line for line, _ in spare):
        for (on, start), (off, end) in combinations(enumerate(line[0]), 2):
            legs = [(line, at) for at in range(on, off)]
            room = min(spare[leg][0] for leg in legs)
            if (start, end) not in roomiest or room > roomiest[start, end][0]:
                roomiest[start, end] = room, legs
    paths = {route.key[:2]: route.path for plan in (served, without) for route in plan.routes}
    for pair in paths.keys() & pairs:
        if all(ride in roomiest for ride in pairwise(paths[pair])):
            yield pair, [leg for ride in pairwise(paths[pair]) for leg in roomiest[ride][1]]
