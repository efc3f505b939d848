"""Given vehicles and the loads aboard them, as kernels keep them. Costs count kg transferred."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.loading.graph import END
from hubnet_core.network import Ints
from hubnet_core.system.compiled import (
    Mask,
    Narrow,
    Random,
    Records,
    copy_record,
    kernel_helper,
    kernel_inlined,
)

FAULT, BROKEN_RULE, NO_WAY = 1e6, 1e8, 1e9
"""For a kg that is late or without room; that changes vehicle where or more often than it may; that stays."""
FIRST_STRAIN, ALLOWED_LATE = 2.0, 50.0


class Call:
    """Of a vehicle. Its figures for freight are those of the leg that leads to it."""

    terminal: int
    first: int
    end: int
    """Its vehicle's calls."""
    leaves: float
    arrives: float
    """Minutes under the clock. Without it, `arrives` is the days of a ride that ends here."""
    is_timed: bool
    """If not, a load never waits for it."""
    wait: float
    """For a line that skips days."""
    km: float
    """From the first call."""
    room_kg: float
    room_m3: float
    kg: float
    m3: float
    strain: float
    """What the search charges for a kg too many. It grows while there is one, up to FAULT."""
    is_changed: bool
    """Whether its vehicle is another than at the start."""
    is_marked: bool
    """Of a first call: whether a move lifts loads from this vehicle."""


class Freight:
    origin: int
    destination: int
    kg: float
    m3: float
    weight: float
    """What it counts for. Never zero."""
    ready: float
    due: float
    max_km: float
    is_exempt: bool
    """Whether it may go direct whatever a sort table says."""
    least: float
    """Its cost if it had the vehicles to itself, or at the start if no change offers it less."""
    may_gain: bool
    """Whether it would then ride a vehicle that is changed."""
    strain: float
    """What the search charges for each kg if it is late or goes too far."""


class Journey:
    """A load's costs. Its rides are beside it, in a table of their own."""

    rides: int
    """With none, it has no way."""
    cost: float
    """But for being late or going too far."""
    fault: float
    """The kg that do."""
    arrival: float


class Stay:
    on: Narrow
    off: Narrow


class Label:
    cost: float
    time: float
    km: float
    terminal: int
    parent: int
    rival: int
    """The label before it at its terminal, or END."""
    rides: int
    on: int
    off: int
    is_usual: bool
    """Whether the way so far is the one that the load had at the start."""
    charges: float
    """The part of `cost` that is for overloads."""


class Terms:
    day: float
    """In the units of time."""
    most_rides: int
    """That the rules allow."""
    late_cost: float
    """For a kg that is late: FAULT, or far less where the rules allow that at a price."""
    overload: float
    """In kg, over all legs."""
    strained: float
    """The same, as the search charges it."""
    lifted: int


class Carrying(NamedTuple):
    terms: Records[Terms]
    """A single one."""
    calls: Records[Call]
    first_leaving: Ints
    leaving: Ints
    """Every call but the vehicles' last, by terminal. `first_leaving` has where each terminal's start."""
    sort: Ints
    is_transfer_point: Mask
    rides_to: NDArray[np.float32]
    """[destination, terminal]: the fewest rides, under no rule."""
    routed: NDArray[np.int32]
    """[destination, terminal]: the next terminal that is given, or END. Empty if none is."""
    rows: NDArray[np.int32]
    """[destination, terminal]: the next terminal, and how many loads follow it. Empty unless there is one."""
    loads: Records[Freight]
    """Heaviest first."""
    journeys: Records[Records[Journey]]
    stays: Records[Records[Records[Stay]]]
    """Both by version, then by load."""
    labels: Records[Label]
    latest: Ints
    """Each terminal's last label. END between searches."""
    lifted: Ints
    is_lifted: Mask
    random: Random


NOW, SAVED, BEST, USUAL = range(4)
"""The versions: as it stands, before this move, the best yet, and at the start."""


@kernel_inlined
def excess(call: Call, kg: float, m3: float) -> float:
    """With so much more aboard. Any excess counts as a kg at least, and volume as its share of the room."""
    over = max(call.kg + kg - call.room_kg, (call.m3 + m3 - call.room_m3) * call.room_kg / call.room_m3)
    return over + 1 if over > 1e-7 else 0.0


@kernel_inlined
def next_terminal(state: Carrying, destination: int, terminal: int, follows_others: bool) -> int:
    """END where it is open."""
    if len(state.routed) > 0 and state.routed[destination, terminal] != END:
        return int(np.int64(state.routed[destination, terminal]))
    if follows_others and len(state.rows) > 0 and state.rows[destination, terminal, 1] > 0:
        return int(np.int64(state.rows[destination, terminal, 0]))
    return int(END)


@kernel_helper
def carry(state: Carrying, index: int, sign: int) -> None:
    """Put a load on the vehicles of its journey (sign 1), or take it off (-1)."""
    load, terms, count = state.loads[index], state.terms[0], state.journeys[NOW][index].rides
    for position in range(count):
        stay = state.stays[NOW][index][position]
        for number in range(stay.on + 1, stay.off + 1):
            call = state.calls[number]
            added = excess(call, sign * load.kg, sign * load.m3) - excess(call, 0.0, 0.0)
            call.kg, call.m3 = call.kg + sign * load.kg, call.m3 + sign * load.m3
            terms.overload, terms.strained = terms.overload + added, terms.strained + added * call.strain
        if len(state.rows) > 0 and not (load.is_exempt and count == 1):
            start = state.calls[stay.on].terminal
            state.rows[load.destination, start, 0] = state.calls[stay.off].terminal
            state.rows[load.destination, start, 1] += sign


@kernel_helper
def copy_journey(state: Carrying, index: int, source: int, target: int) -> None:
    copy_record(state.journeys[source][index], state.journeys[target][index])
    for position in range(state.journeys[source][index].rides):
        copy_record(state.stays[source][index][position], state.stays[target][index][position])
