"""A distance for every pair of terminals, from those that are listed and from coordinates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph

from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.network import Floats, KmSource, Network, Terminal

DEFAULT_ROAD_FACTOR = 1.25
_EARTH_RADIUS_KM = 6371.0088


def straight_lines(terminals: Sequence[Terminal]) -> Floats:
    """Great-circle km between all pairs; NaN where either has no coordinates."""
    return great_circles([(terminal.lat, terminal.lon) for terminal in terminals])


def great_circles(places: Sequence[tuple[float | None, float | None]]) -> Floats:
    """The same, for latitudes and longitudes."""
    lat, lon = np.radians(np.array(places, float)).T
    haversine = np.sin((lon[:, None] - lon) / 2) ** 2 * np.outer(np.cos(lat), np.cos(lat))
    haversine += np.sin((lat[:, None] - lat) / 2) ** 2
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def road_factor(listed: Floats, straight: Floats) -> float:
    """Road km per straight km. It is the median, so that a mistyped distance does not move it."""
    usable = (listed > 0) & (straight > 1)
    return float(np.median(listed[usable] / straight[usable])) if usable.any() else DEFAULT_ROAD_FACTOR


def complete(terminals: Sequence[Terminal], listed: Floats) -> tuple[Floats, NDArray[np.uint8]]:
    """`Network.km` and `Network.km_source`, from a matrix with NaN for each pair that is not listed."""
    km = np.full(listed.shape, np.inf)
    source = np.full(listed.shape, KmSource.UNKNOWN, np.uint8)

    def fill_gaps(candidates: Floats, kind: KmSource) -> None:
        gaps = np.isinf(km) & np.isfinite(candidates)
        np.copyto(km, candidates, where=gaps)
        source[gaps] = kind

    fill_gaps(listed, KmSource.LISTED)
    np.fill_diagonal(km, 0)
    np.fill_diagonal(source, KmSource.LISTED)
    fill_gaps(listed.T, KmSource.REVERSED)
    if np.isinf(km).any():
        straight = straight_lines(terminals)
        fill_gaps(straight * road_factor(listed, straight), KmSource.STRAIGHT_LINE)
    if np.isinf(km).any():
        # Given the matrix itself, scipy would take 0 km for no road.
        roads = csgraph.csgraph_from_dense(km, null_value=np.inf)
        fill_gaps(csgraph.floyd_warshall(roads), KmSource.SHORTEST_PATH)
    return km, source


def listed_km(network: Network) -> Floats:
    """The distances as they were given, with NaN for the others."""
    return np.where(network.km_source == KmSource.LISTED, network.km, np.nan)


def pairs_by_source(network: Network) -> dict[KmSource, int]:
    """How many directed pairs of different terminals got their km in each way."""
    counts = np.bincount(network.km_source[~np.eye(len(network.km), dtype=bool)], minlength=len(KmSource))
    return {source: int(counts[source]) for source in KmSource}


def with_terminal(network: Network, terminal: Terminal) -> Network:
    """The network with one more terminal, last. Its km are estimated, and no known km changes."""
    require(
        terminal.lat is not None and any(other.lat is not None for other in network.terminals),
        Message(
            "The distances of {id} cannot be estimated: it and the other terminals need coordinates.",
            id=terminal.id,
        ),
    )
    terminals = (*network.terminals, terminal)
    km, source = complete(terminals, np.pad(listed_km(network), (0, 1), constant_values=np.nan))
    km[:-1, :-1], source[:-1, :-1] = network.km, network.km_source
    return replace(network, terminals=terminals, km=km, km_source=source, hours=network.hours_among(len(km)))
