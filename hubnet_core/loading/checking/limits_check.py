"""The validator's own account of vehicles and docks. It takes each vehicle's next trip, and checks that."""

import math
from collections import Counter

from hubnet_core.language import Message
from hubnet_core.loading.checking.lines_check import Hours
from hubnet_core.loading.checking.loads_check import SLACK
from hubnet_core.loading.plan import LoadPlan, LoadSettings
from hubnet_core.loading.rotations import rotations_of
from hubnet_core.network import Network
from hubnet_core.timetable import DAY, HOUR


def capacity_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    if not settings.limits:
        return None
    return _dock_fault(plan, network) or (_fleet_fault(plan, network, settings) if settings.clock else None)


def _dock_fault(plan: LoadPlan, network: Network) -> Message | None:
    room = {each.id: each.max_transfer_kg for each in network.terminals if each.max_transfer_kg is not None}
    for route in plan.routes if room else ():
        for terminal in room.keys() & route.path[1:-1]:
            room[terminal] -= route.weight_kg
            if room[terminal] < -SLACK:
                return Message("Terminal {terminal} transfers more than it can.", terminal=terminal)
    sizes = {kind.name: kind.capacity_kg for kind in network.fleet.types}
    gates = {
        each.id: sizes[each.largest_vehicle] for each in network.terminals if each.largest_vehicle in sizes
    }
    for trip in plan.trips if gates else ():
        for call in trip.calls:
            if sizes[trip.vehicle_type] > gates.get(call, math.inf):
                return Message("A {type} is too large for {terminal}.", type=trip.vehicle_type, terminal=call)
    return None


def _fleet_fault(plan: LoadPlan, network: Network, settings: LoadSettings) -> Message | None:
    limited = [kind for kind in network.fleet.types if kind.available is not None]
    rotations, hours = rotations_of(plan, network, settings) if limited else None, Hours(network, settings)
    for kind in limited:
        own = [number for number, trip in enumerate(plan.trips) if trip.vehicle_type == kind.name]
        needed, moves = len(own), Counter[tuple[str, str]]()
        if kind.empty_per_km and rotations:
            needed = 0 if sorted(rotations.onward[number].trip for number in own) == own else 2**62
            for number in own:
                trip, then = plan.trips[number], rotations.onward[number]
                start, leaves = plan.trips[then.trip].start, plan.trips[then.trip].times[0][0]
                free = trip.times[-1][1] + HOUR * hours.turning(trip.end, start, then.empty_km)
                needed += math.ceil((free - 1 - leaves) / DAY - 1e-9)
                moves[trip.end, start] += trip.end != start
        if needed > (kind.available or 0):
            return Message("It needs more of {type} than are available.", type=kind.name)
        for move in plan.empties.moves if plan.empties else ():
            moves[move.path[0], move.path[-1]] -= move.vehicles * (move.vehicle_type == kind.name)
        if plan.empties and any(moves.values()):
            return Message("The empty moves of {type} are not those between its trips.", type=kind.name)
    return None
