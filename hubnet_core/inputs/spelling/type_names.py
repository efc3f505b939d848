"""Finding the vehicle type that a text names."""

import re
from dataclasses import replace

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.schema import RATES
from hubnet_core.network import Fleet, Network

_FILLERS = "origem destino origin destination por x do da para em of for reais brl"
_CAPACITY = re.compile(r"\b\d+ ?(t|ton|kg)\b")
_OF_PRICES = frozenset(fold(" ".join([RATES.name, *RATES.aliases, *RATES["cost"].aliases, _FILLERS])).split())


def type_named(text: str, fleet: Fleet) -> str | None:
    """An exact name always wins. One that differs in case or accents must be the only one."""
    names = [kind.name for kind in fleet.types]
    alike = [text] if text in names else [name for name in names if fold(text) and fold(name) == fold(text)]
    return alike[0] if len(alike) == 1 else None


def types_within(text: str, fleet: Fleet) -> set[str]:
    """Those in a title such as "Frete carreta (R$)". The longest name of the fleet's that fits counts."""
    if name := type_named(text, fleet):
        return {name}
    left, found = fold(text), set()
    for kind in sorted(fleet.types, key=lambda kind: -len(kind.name)):
        if name := fold(kind.name):
            left, count = re.subn(rf"\b{re.escape(name)}s?\b", "|", left)
            found |= {kind.name} if count else set()
    return found


def other_words(text: str, name: str) -> list[str]:
    """What a heading or title says besides that it holds that type's prices, such as "toll" or "LS"."""
    own = fold(name).split()
    words = (word for word in _CAPACITY.sub("", fold(text)).split() if not word.isdecimal())
    return [word for word in words if word not in _OF_PRICES and word not in own and word[:-1] not in own]


def with_types_of(fleet: Fleet, other: Fleet) -> Fleet:
    """With those of the other's types for which it has no name."""
    return Fleet((*fleet.types, *(kind for kind in other.types if not type_named(kind.name, fleet))))


def with_fleet(network: Network, fleet: Fleet) -> Network:
    """Prices, lines and terminals follow a type whose name changes only in case or accents."""
    names = {rate.vehicle_type for rate in network.rates}
    renamed = {old: new for old in names if (new := type_named(old, fleet)) and new not in names}
    if len(set(renamed.values())) < len(renamed):
        renamed = {}
    rates = (
        rate._replace(vehicle_type=renamed.get(rate.vehicle_type, rate.vehicle_type))
        for rate in network.rates
    )
    lines = (
        e._replace(vehicle_type=type_named(e.vehicle_type, fleet) or e.vehicle_type) for e in network.lines
    )
    largest = {name for each in network.terminals if (name := each.largest_vehicle)}
    spelled = {old: type_named(old, fleet) or type_named(old, network.fleet) or old for old in largest}
    network = network.with_largest_vehicles(spelled).with_types(fleet)
    return replace(network, rates=tuple(sorted(rates)), lines=tuple(lines))
