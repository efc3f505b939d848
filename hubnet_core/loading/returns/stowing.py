"""Whether a lane's loads go into a given mix of vehicles, with none left empty."""

from hubnet_core.loading.graph import END
from hubnet_core.loading.packing import Item, Packer
from hubnet_core.network import Ints
from hubnet_core.system.compiled import Records, kernel_in_place, kernel_inlined


class Berth:
    """One vehicle of the mix."""

    type: int
    free_kg: float
    free_m3: float
    loads: int


@kernel_inlined
def has_room(packer: Packer, mix: Ints, kg: float, m3: float, count: int) -> bool:
    """By the totals alone, of `count` loads."""
    vehicles = 0
    for kind in range(len(mix)):
        kg -= mix[kind] * packer.types[0][kind].kg
        m3 -= mix[kind] * packer.types[0][kind].m3
        vehicles += mix[kind]
    return kg <= 0 and m3 <= 0 and 0 < vehicles <= count


@kernel_in_place
def stow(packer: Packer, berths: Records[Berth], mix: Ints, count: int, patience: int) -> bool:
    """Give each of the packer's first `count` items its `vehicle`, by depth-first search.

    The mix must have room. Exact unless it runs out of `patience`.
    """
    items, vehicles, spare_kg = packer.items, 0, 0.0
    for kind in range(len(mix)):
        for _ in range(mix[kind]):
            berth, size = berths[vehicles], packer.types[0][kind]
            berth.type, berth.free_kg, berth.free_m3, berth.loads = kind, size.kg, size.m3, 0
            vehicles, spare_kg = vehicles + 1, spare_kg + size.kg
    for position in range(count):
        spare_kg -= items[position].kg
    lightest, empty, depth, patience = items[count - 1].kg, vehicles, 0, patience + count
    items[0].vehicle = END
    while depth >= 0 and patience > 0:
        item = items[depth]
        if item.vehicle != END:
            berth = berths[item.vehicle]
            spare_kg += berth.free_kg if berth.free_kg < lightest else 0.0
            _load(berth, item, -1)
            empty += berth.loads == 0
        item.vehicle = _next_berth(berths, vehicles, item, empty == count - depth)
        if item.vehicle == END:
            depth, patience = depth - 1, patience - 1
            continue
        berth = berths[item.vehicle]
        empty -= berth.loads == 0
        _load(berth, item, 1)
        spare_kg -= berth.free_kg if berth.free_kg < lightest else 0.0  # room that no load can use
        if spare_kg >= 0:
            depth += 1
            if depth == count:
                return True
            items[depth].vehicle = END
    return False


@kernel_inlined
def _load(berth: Berth, item: Item, sign: int) -> None:
    berth.free_kg -= sign * item.kg
    berth.free_m3 -= sign * item.m3
    berth.loads += sign


@kernel_inlined
def _next_berth(berths: Records[Berth], vehicles: int, item: Item, must_be_empty: bool) -> int:
    """The next after the item's own that takes it and is unlike the one before, or END."""
    for position in range(item.vehicle + 1, vehicles):
        berth, before = berths[position], berths[max(position - 1, 0)]
        alike = berth.free_kg == before.free_kg and berth.free_m3 == before.free_m3
        if position > 0 and alike and berth.loads == before.loads:
            continue
        if item.kg <= berth.free_kg and item.m3 <= berth.free_m3 and not (must_be_empty and berth.loads > 0):
            return position
    return END
