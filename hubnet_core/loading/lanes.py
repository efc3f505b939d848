"""The lanes that vehicles may drive, and the terminals where freight may change vehicle."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hubnet_core.loading.loads import Load
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import KmSource, Network

Mask = NDArray[np.bool_]


def _hub_mask(network: Network, hubs: Sequence[str]) -> Mask:
    mask = np.zeros(len(network.terminals), bool)
    mask[[network.index(hub) for hub in hubs]] = True
    return mask


def transfer_points(network: Network, hubs: Sequence[str], settings: LoadSettings) -> Mask:
    return _hub_mask(network, hubs) | (settings.transfer_at == "any")


def allowed_lanes(
    network: Network, loads: Sequence[Load], hubs: Sequence[str], settings: LoadSettings
) -> Mask:
    """A square table: whether a vehicle may drive from the row's terminal to the column's."""
    if settings.lanes == "listed":
        allowed = network.km_source == KmSource.LISTED
    else:
        is_hub = _hub_mask(network, hubs)
        origins, destinations = [load.origin for load in loads], [load.destination for load in loads]
        allowed = np.outer(is_hub, is_hub)
        allowed[origins, destinations] = True
        allowed[sorted(set(origins)), :] |= is_hub
        allowed[:, sorted(set(destinations))] |= is_hub[:, None]
    for start, end in settings.forbidden_lanes:
        allowed[network.index(start), network.index(end)] = False
    np.fill_diagonal(allowed, False)
    return allowed & np.isfinite(network.km)
