"""Distances and freight for a terminal that does not exist yet."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hubnet_core.dated import Shipments
from hubnet_core.errors import HubnetError, require
from hubnet_core.inputs.km.distances import with_terminal
from hubnet_core.inputs.spelling.places import Town, find_town
from hubnet_core.language import Message
from hubnet_core.network import Demand, KmSource, Network, Terminal, is_amount
from hubnet_core.sales import Sales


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
    return replace(
        network,
        terminals=(*network.terminals, terminal),
        km=distances,
        km_source=source,
        hours=network.hours_among(len(distances)),
    )


def with_freight_like(network: Network, terminal: str, like: str, share: float, takes_over: bool) -> Network:
    """Give a terminal a share of another's freight, with the same origins and destinations."""
    new, old = network.index(terminal), network.index(like)

    def shared(freight: Demand | Shipments | Sales) -> list[NDArray[Any]]:
        """Its columns, with the new terminal's rows below the others."""
        copied = (freight.origin == old) | (freight.destination == old)
        kept = freight.scaled(np.where(copied & takes_over, 1 - share, 1.0))
        added = replace(
            freight.scaled(share),
            origin=np.where(freight.origin == old, new, freight.origin),
            destination=np.where(freight.destination == old, new, freight.destination),
        )
        return [np.append(own, more[copied]) for own, more in zip(kept.columns, added.columns, strict=True)]

    return replace(
        network,
        months={month: Demand.from_rows(*shared(demand)) for month, demand in network.months.items()},
        dated={month: Shipments.from_rows(*shared(dated)) for month, dated in network.dated.items()},
        sales={month: Sales.from_rows(each.clients, *shared(each)) for month, each in network.sales.items()},
    )
