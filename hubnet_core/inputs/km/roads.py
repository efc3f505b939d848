"""Road distances between a network's terminals, from a routing server."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from hubnet_core.errors import require
from hubnet_core.inputs.km.distances import complete, listed_km
from hubnet_core.inputs.km.osrm import LatLon, OffTheRoads, Server, TooManyPlaces
from hubnet_core.language import Message
from hubnet_core.network import Floats, Network, Terminal
from hubnet_core.search import Search

FARTHEST_SNAP_KM = 5.0
"""A terminal that the server moves farther than this, to reach a road, is off its map or misplaced."""
TRUCK_FACTOR = 1.25
"""An assumption: a loaded truck takes so many times as long as the car that OSRM times."""
HOURS_ARE_ESTIMATES = Message(
    "The driving hours are estimates: the server's for a car, times {factor:,.10g} for a truck.",
    factor=TRUCK_FACTOR,
)
_BLOCK = 50
"""Sources, and destinations, in one request: together the 100 places that OSRM allows by default."""
_MOST_NAMED = 10


@dataclass(frozen=True, eq=False)
class RoadDistances:
    terminals: tuple[Terminal, ...]
    km: Floats
    """Square. NaN where the server gave no distance that can be trusted."""
    off_km: Floats
    """How far each terminal is from the server's nearest road. NaN without coordinates; infinite if none."""
    hours: Floats | None = None
    """Of driving a truck, laid out as `km`."""

    @property
    def pairs(self) -> int:
        return int(np.isfinite(self.km).sum())

    def gaps(self) -> Iterator[Message]:
        """Which pairs have no distance, and why."""
        names, placed = [terminal.label for terminal in self.terminals], ~np.isnan(self.off_km)
        if not placed.all():
            yield Message(
                "These terminals have no coordinates, so the server was not asked about them: {names}.",
                names=_listed([names[at] for at in np.flatnonzero(~placed)]),
            )
        if len(far := np.flatnonzero(self.off_km > FARTHEST_SNAP_KM)):
            yield Message(
                "These terminals are far from any road on the server's map, so it gave them no "
                "distances: {names}. Check their coordinates.",
                names=_listed([names[at] + _in_km(self.off_km[at]) for at in far]),
            )
        near = self.off_km <= FARTHEST_SNAP_KM
        unrouted = np.argwhere(np.isnan(self.km) & np.outer(near, near) & ~np.eye(len(names), dtype=bool))
        if len(unrouted):
            yield Message(
                "{count:pair has|pairs have} no route, so the estimate stays unless you list the km: "
                "{pairs}.",
                count=len(unrouted),
                pairs=_listed(
                    [f"{names[start]} → {names[end]}" for start, end in unrouted[: _MOST_NAMED + 1]]
                ),
            )


def _in_km(km: float) -> str:
    return f" ({km:.0f} km)" if np.isfinite(km) else ""


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + (", …" if len(names) > _MOST_NAMED else "")


def fetch_distances(network: Network, server: Server, search: Search) -> RoadDistances:
    """All of them, or HubnetError. The search carries progress and Stop; its time limit does not count."""
    terminals = network.terminals
    places = {at: (t.lat, t.lon) for at, t in enumerate(terminals) if t.lat is not None and t.lon is not None}
    require(len(places) > 1, Message("Road distances need the terminals' coordinates, or their towns."))
    km, off_km = np.full(network.km.shape, np.nan), np.full(len(terminals), np.nan)
    hours, block = km.copy(), _BLOCK
    while True:
        try:
            _fill(km, hours, off_km, places, block, server, search)
            break
        except TooManyPlaces:
            if block == 1:
                raise
            block //= 2
        except OffTheRoads:
            if not (lost := [at for at, place in places.items() if _is_off(place, server, search)]):
                raise
            places, off_km[lost] = {at: place for at, place in places.items() if at not in lost}, np.inf
    far = off_km > FARTHEST_SNAP_KM
    km[far], km[:, far] = np.nan, np.nan
    np.fill_diagonal(km, np.nan)
    found = RoadDistances(
        terminals, km.round(3), off_km, np.where(np.isnan(km), np.nan, TRUCK_FACTOR * hours).round(4)
    )
    require(
        found.pairs,
        Message("The OSRM server has no route between any two terminals. Check that its map covers them."),
    )
    return found


def _is_off(place: LatLon, server: Server, search: Search) -> bool:
    """Each is asked about alone, since not every server says which place it could not match."""
    try:
        server.table([place], [place], lambda: search.stopped)
    except OffTheRoads:
        return True
    return False


def _fill(
    km: Floats,
    hours: Floats,
    off_km: Floats,
    places: dict[int, LatLon],
    block: int,
    server: Server,
    search: Search,
) -> None:
    placed = list(places)
    groups = [placed[first : first + block] for first in range(0, len(placed), block)]
    for done, (sources, destinations) in enumerate(product(groups, groups)):
        stage = Message(
            "Asking for road distances: block {done:,} of {total:,}", done=done + 1, total=len(groups) ** 2
        )
        search.report(stage, done=done / len(groups) ** 2)
        answer = server.table(
            [places[at] for at in sources], [places[at] for at in destinations], lambda: search.stopped
        )
        km[np.ix_(sources, destinations)] = answer.km
        hours[np.ix_(sources, destinations)] = np.nan if answer.hours is None else answer.hours
        # OSRM moves a place on a cut-off stretch of road farther in some tables than in others.
        off_km[sources] = np.fmax(off_km[sources], answer.source_off_km)
        off_km[destinations] = np.fmax(off_km[destinations], answer.destination_off_km)


def with_road_distances(network: Network, roads: RoadDistances, keep_listed: bool = True) -> Network:
    """They count as listed from now on. Pairs that the server left out are estimated with their help."""
    require(
        [(t.id, t.lat, t.lon) for t in network.terminals] == [(t.id, t.lat, t.lon) for t in roads.terminals],
        Message("The terminals changed while the distances were fetched. Fetch them again."),
    )
    own = listed_km(network)
    first, second = (own, roads.km) if keep_listed else (roads.km, own)
    km, source = complete(network.terminals, np.where(np.isnan(first), second, first))
    if roads.hours is None:
        return replace(network, km=km, km_source=source)
    # The server's hours are for its own roads, so a pair that keeps its km gets none.
    fetched = np.where(np.isnan(own) | (not keep_listed), roads.hours, np.nan)
    listed = np.full(km.shape, np.nan) if network.hours is None else network.hours
    first, second = (listed, fetched) if keep_listed else (fetched, listed)
    return replace(network, km=km, km_source=source, hours=np.where(np.isnan(first), second, first))
