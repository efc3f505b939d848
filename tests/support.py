"""Small helpers that tests in several folders use."""

import os
from pathlib import Path

import numpy as np
import pytest

from hubnet_core.network import ONLY_MONTH, Demand, Fleet, KmSource, Network, Terminal

REPOSITORY = Path(__file__).resolve().parent.parent


def skip_outside_ci(reason):
    if os.environ.get("HUBNET_REQUIRE_ALL_TESTS"):
        pytest.fail(reason)
    pytest.skip(reason)


def make_network(km, loads, hubs=(), fleet=None):
    """Terminals A, B, ... from a km matrix (inf: not listed) and (origin, destination, kg[, m3]) rows."""
    km = np.array(km, float)
    ids = [chr(ord("A") + position) for position in range(len(km))]
    demand = Demand.from_rows(
        [ids.index(load[0]) for load in loads],
        [ids.index(load[1]) for load in loads],
        [load[2] for load in loads],
        [load[3] if len(load) > 3 else 0 for load in loads],
    )
    source = np.where(np.isfinite(km), KmSource.LISTED, KmSource.UNKNOWN)
    terminals = tuple(Terminal(name, hub=name in hubs) for name in ids)
    return Network(terminals, km, source, {ONLY_MONTH: demand}, fleet or Fleet())
