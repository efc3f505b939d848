"""The cheapest empty moves of each vehicle type, kept so while trips come and go.

Each type has a min-cost flow, and a potential for each terminal: the empty km that a spare vehicle there
causes. A trip from u to v adds at least potential[v] - potential[u], which settles most trials at once. The
rest are repaired by shortest paths, each of which raises that lower bound until it is the true change.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import END
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Records, kernel_helper, kernel_inlined, records

_JOURNALLED_PATHS = 64
"""A trial that needs more repairs than about this, each through every terminal, is turned down."""


class Visit:
    """What a shortest-path search knows about a terminal."""

    km: float
    """From the source, less what the potentials account for."""
    parent: int
    settled: bool


class Shift:
    """A change to `Flows.arriving`."""

    type: int
    end: int
    start: int
    vehicles: int


class FlowTally:
    shifts: int
    """How much of `Flows.journal` is in use."""
    repaired: bool
    """Whether the trial may have changed the potentials."""


class Flows(NamedTuple):
    km: Floats
    """The shortest between each pair of terminals."""
    per_km: Floats
    """Each type's cost per empty km."""
    arriving: Ints
    """[type, to, from]: empty vehicles."""
    spare: Ints
    """[type, terminal]: vehicles that the flow has yet to take away or, below zero, to bring."""
    potentials: Floats
    """[type, terminal]"""
    accepted_potentials: Floats
    visits: Records[Visit]
    journal: Records[Shift]
    tally: Records[FlowTally]
    """A single one."""


def new_flows(km: Floats, per_km: Floats) -> Flows:
    """For a plan with no trips."""
    size, shape = len(km), (len(per_km), len(km))
    return Flows(
        km=km,
        per_km=per_km,
        arriving=np.zeros((*shape, size), np.int64),
        spare=np.zeros(shape, np.int64),
        potentials=np.zeros(shape),
        accepted_potentials=np.zeros(shape),
        visits=records(Visit, size),
        journal=records(Shift, _JOURNALLED_PATHS * size),
        tally=records(FlowTally, 1),
    )


@kernel_inlined
def least_added(flows: Flows, kind: int, start: int, end: int) -> float:
    """The least that one more trip adds to the cost of the empty moves. It is negative on a way back."""
    return flows.per_km[kind] * (flows.potentials[kind, end] - flows.potentials[kind, start])


@kernel_inlined
def add_trips(flows: Flows, kind: int, start: int, end: int, count: int) -> float:
    """Or remove some, with a negative count. Returns the least that this adds; `repair` finds the rest."""
    if flows.per_km[kind] > 0:
        flows.spare[kind, end] += count
        flows.spare[kind, start] -= count
    return count * least_added(flows, kind, start, end)


@kernel_helper
def repair(flows: Flows, most: float, for_good: bool) -> float:
    """Balance every terminal again, and return what that adds. Infinite, and cut short, if above `most`.

    `for_good` says that the change will not be undone.
    """
    tally, added = flows.tally[0], 0.0
    for kind in range(len(flows.per_km)):
        for source in range(len(flows.km)):
            while flows.spare[kind, source] > 0:
                tally.repaired, tally.shifts = True, 0 if for_good else tally.shifts
                sink = _nearest_lack(flows, kind, source, (most - added) / flows.per_km[kind])
                if sink == END or tally.shifts + len(flows.km) > len(flows.journal):
                    return np.inf
                added += flows.per_km[kind] * _raise_potentials(flows, kind, sink)
                _send(flows, kind, source, sink)
    return added


@kernel_inlined
def _nearest_lack(flows: Flows, kind: int, source: int, most_km: float) -> int:
    """Dijkstra's search for a terminal that lacks a vehicle. Calling off an empty move is a free step."""
    visits, potentials = flows.visits, flows.potentials[kind]
    for terminal in range(len(visits)):
        visits[terminal].km, visits[terminal].settled = np.inf, False
    here, visits[source].km = source, 0.0
    while flows.spare[kind, here] >= 0:
        visits[here].settled = True
        so_far, roads, arriving = visits[here].km, flows.km[here], flows.arriving[kind, here]
        nearest, least = END, np.inf
        for terminal in range(len(visits)):
            visit = visits[terminal]
            if not visit.settled:
                step = max(roads[terminal] + potentials[terminal] - potentials[here], 0.0)
                km = so_far if arriving[terminal] > 0 else so_far + step
                if km < visit.km:
                    visit.km, visit.parent = km, here
                if visit.km < least:
                    nearest, least = terminal, visit.km
        if least > most_km:
            return END
        here = nearest
    return here


@kernel_inlined
def _raise_potentials(flows: Flows, kind: int, sink: int) -> float:
    """So that the path to the sink is free. Returns the km by which that raises the lower bound."""
    km = 0.0
    for terminal in range(len(flows.visits)):
        if flows.visits[terminal].settled:
            rise = flows.visits[sink].km - flows.visits[terminal].km
            flows.potentials[kind, terminal] += rise
            km += rise * flows.spare[kind, terminal]
    return km


@kernel_inlined
def _send(flows: Flows, kind: int, source: int, sink: int) -> None:
    """As many vehicles as the path takes."""
    arriving, tally = flows.arriving[kind], flows.tally[0]
    count, end = min(flows.spare[kind, source], -flows.spare[kind, sink]), sink
    while end != source:
        start = flows.visits[end].parent
        count, end = min(count, arriving[start, end] or count), start
    flows.spare[kind, source] -= count
    flows.spare[kind, sink] += count
    end = sink
    while end != source:
        start, shift = flows.visits[end].parent, flows.journal[tally.shifts]
        if arriving[start, end] > 0:
            shift.type, shift.end, shift.start, shift.vehicles = kind, start, end, -count
        else:
            shift.type, shift.end, shift.start, shift.vehicles = kind, end, start, count
        arriving[shift.end, shift.start] += shift.vehicles
        tally.shifts, end = tally.shifts + 1, start


@kernel_helper
def end_trial(flows: Flows, kept: bool) -> None:
    tally = flows.tally[0]
    for position in range(0 if kept else tally.shifts):
        shift = flows.journal[position]
        flows.arriving[shift.type, shift.end, shift.start] -= shift.vehicles
    source, target = flows.potentials, flows.accepted_potentials
    if not kept:
        source, target = target, source
    for kind in range(len(flows.per_km)):
        # Potentials only rise, and only their differences count.
        level = source[kind, 0]
        for terminal in range(len(flows.km)):
            flows.spare[kind, terminal] = 0
            if tally.repaired:
                source[kind, terminal] = target[kind, terminal] = source[kind, terminal] - level
    tally.shifts, tally.repaired = 0, False
