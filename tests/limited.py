"""Small networks for the limits on vehicles and docks."""

from dataclasses import replace

from hubnet_core.network import Fleet, VehicleType
from tests.support import make_network

SPOT = VehicleType("spot", 12_000, 3.0, empty_cost_per_km=0.0)


def shuttle(km=300, kg=5_000):
    return make_network([[0, km], [km, 0]], [("A", "B", kg), ("B", "A", kg)])


def feeding():
    """B's 2 t and D's 3 t for C can ride the trips to and from the hub A that run anyway."""
    table = [[0, 100, 200, 100], [100, 0, 250, 200], [200, 250, 0, 280], [100, 200, 280, 0]]
    loads = [("B", "A", 9_000), ("D", "A", 9_000), ("A", "C", 6_000), ("B", "C", 2_000), ("D", "C", 3_000)]
    return make_network(table, loads, hubs="A")


def with_available(network, **counts):
    types = (replace(kind, available=counts.get(kind.name, kind.available)) for kind in network.fleet.types)
    return replace(network, fleet=Fleet(tuple(types)))


def with_terminal(network, terminal, **limits):
    return replace(
        network, terminals=tuple(replace(e, **limits) if e.id == terminal else e for e in network.terminals)
    )
