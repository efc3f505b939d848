"""Distances and freight for a terminal that does not exist yet."""

from dataclasses import replace

import numpy as np

from hubnet_core.errors import HubnetError, require
from hubnet_core.inputs.distances import with_terminal
from hubnet_core.inputs.places import Town, find_town
from hubnet_core.language import Message
from hubnet_core.network import Demand, KmSource, Network, Terminal, is_amount


def placed(new: Terminal, neighbour: Terminal, km: float | None) -> Terminal:
    """At its town. Given a road distance, a place that the gazetteer lacks is drawn at its neighbour."""
    place: Terminal | Town = neighbour
    if neighbour.lat is not None:
        try:
            place = find_town(new.id, new.state)
        except HubnetError:
            if km is None:
                raise
    return replace(new, state=place.state, lat=place.lat, lon=place.lon)


def with_terminal_near(network: Network, terminal: Terminal, near: str, km: float | None) -> Network:
    """Add a terminal, reached by a road of `km` from `near`, or else placed by its coordinates."""
    require(
        terminal.id not in network.positions,
        Message("There is already a terminal {id}. Give the new one another id.", id=terminal.id),
    )
    if km is None:
        return with_terminal(network, terminal)
    require(is_amount(km), Message("Distances must be zero or more."))
    old = network.index(near)
    distances = np.pad(network.km, (0, 1))
    distances[-1, :-1] = km + network.km[old]
    distances[:-1, -1] = km + network.km[:, old]
    source = np.where(np.isfinite(distances), KmSource.SHORTEST_PATH, KmSource.UNKNOWN).astype(np.uint8)
    source[:-1, :-1] = network.km_source
    source[-1, old] = source[old, -1] = KmSource.LISTED
    source[-1, -1] = source[old, old]
    return replace(network, terminals=(*network.terminals, terminal), km=distances, km_source=source)


def with_freight_like(network: Network, terminal: str, like: str, share: float, takes_over: bool) -> Network:
    """Give a terminal a share of another's freight, with the same origins and destinations."""
    new, old = network.index(terminal), network.index(like)

    def shared(demand: Demand) -> Demand:
        copied = (demand.origin == old) | (demand.destination == old)
        kept = demand.scaled(np.where(copied & takes_over, 1 - share, 1.0))
        added = (
            np.where(demand.origin == old, new, demand.origin)[copied],
            np.where(demand.destination == old, new, demand.destination)[copied],
            demand.weight_kg[copied] * share,
            demand.volume_m3[copied] * share,
        )
        return Demand.from_rows(*map(np.concatenate, zip(kept.columns, added, strict=True)))

    return replace(network, months={month: shared(demand) for month, demand in network.months.items()})
