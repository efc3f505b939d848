"""A terminal that the demand names and the scenario lacks, as the planner describes it on the spot."""

from hubnet_core.inputs.spelling.places import find_town, state_code
from hubnet_core.inputs.tables.terminals import typed_place
from hubnet_core.network import Terminal


def typed_terminal(terminal_id: str, town: str, state: str = "", lat: str = "", lon: str = "") -> Terminal:
    """At its coordinates, or else at its town. With neither, a distances table must link it to the others."""
    place = typed_place(terminal_id, town, state, lat, lon)
    if place.lat is not None or not place.city:
        return Terminal(terminal_id, place.city, state_code(place.state), place.lat, place.lon)
    found = find_town(place.city, place.state)
    return Terminal(terminal_id, found.name, found.state, found.lat, found.lon)
