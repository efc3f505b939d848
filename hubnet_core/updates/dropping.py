"""A network without some of its terminals."""

from dataclasses import fields, replace
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from hubnet_core.dated import Shipments
from hubnet_core.network import Demand, Network
from hubnet_core.sales import Sales

Freight = TypeVar("Freight", Demand, Shipments)


def with_only(network: Network, stays: NDArray[np.bool_]) -> Network:
    """`stays` has an entry for each terminal. All that names one of the others goes too."""
    terminals = tuple(terminal for terminal, kept in zip(network.terminals, stays, strict=True) if kept)
    ids, square = {terminal.id for terminal in terminals}, np.ix_(stays, stays)
    dated = {month: _renumbered(shipments, stays) for month, shipments in network.dated.items()}
    return replace(
        network,
        terminals=terminals,
        km=network.km[square],
        km_source=network.km_source[square],
        months={month: _renumbered(demand, stays) for month, demand in network.months.items()},
        rates=tuple(rate for rate in network.rates if ids.issuperset(rate[:2])),
        lane_days=tuple(row for row in network.lane_days if ids.issuperset(row[:2])),
        promises=tuple(row for row in network.promises if ids.issuperset(row[:2])),
        routing=tuple(row for row in network.routing if ids.issuperset(row[:3])),
        lines=tuple(line for line in network.lines if ids.issuperset(line.calls)),
        hours=None if network.hours is None else network.hours[square],
        dated={month: shipments for month, shipments in dated.items() if shipments},
        sales={month: _sales_renumbered(sales, stays) for month, sales in network.sales.items()},
    )


def _renumbered(freight: Freight, stays: NDArray[np.bool_]) -> Freight:
    place, kept = np.cumsum(stays) - 1, stays[freight.origin] & stays[freight.destination]
    columns = {each.name: getattr(freight, each.name)[kept] for each in fields(freight)}
    return replace(freight, **columns | {end: place[columns[end]] for end in ("origin", "destination")})


def _sales_renumbered(sales: Sales, stays: NDArray[np.bool_]) -> Sales:
    place, kept = np.cumsum(stays) - 1, sales.only(stays[sales.origin] & stays[sales.destination])
    return replace(kept, origin=place[kept.origin], destination=place[kept.destination])
