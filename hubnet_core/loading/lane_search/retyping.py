"""Moves that change a lane's vehicles and no load's path. They matter only where returns count."""

import numpy as np

from hubnet_core.loading.graph import END
from hubnet_core.loading.lane_search.lane_plan import LanePlan, touch
from hubnet_core.loading.lane_search.ledger import Ledger, carries, copy_mix
from hubnet_core.loading.lane_search.ruin import busy_lane, busy_lane_at
from hubnet_core.loading.packing import PATIENCE
from hubnet_core.system.compiled import Random, below, kernel_helper, kernel_inlined, uniform

_ONWARD_CHANCE, _LONGEST_CHAIN = 0.65, 5
_UNEVEN_CHANCE, _SAME_ROOM_CHANCE = 0.2, 0.15
"""Of swapping up to two vehicles for up to two, and as many as their capacities suggest. Else one for one."""
_TRIES = 3


@kernel_helper
def retype(plan: LanePlan, ledger: Ledger, random: Random) -> None:
    """Start a trial that swaps one type for another, along a chain of lanes: a round trip changes as one."""
    lane, types = busy_lane(plan, random), ledger.mixes.shape[1]
    old, new = below(random, types), below(random, types)
    while ledger.mixes[lane, old] == 0:
        old = (old + 1) % types
    new = (new + 1) % types if new == old else new
    if not _try_swap(plan, ledger, random, lane, old, new):
        return
    for _ in range(_TRIES * (_LONGEST_CHAIN - 1)):
        if plan.tally[0].touched == _LONGEST_CHAIN or uniform(random) > _ONWARD_CHANCE ** (1 / _TRIES):
            break
        other, swaps_back = _neighbour(plan, random, lane)
        if other != END and not plan.lanes[other].touched:
            dropped, added = (new, old) if swaps_back else (old, new)
            if _try_swap(plan, ledger, random, other, dropped, added):
                lane, old, new = other, dropped, added


@kernel_inlined
def _neighbour(plan: LanePlan, random: Random, lane: int) -> tuple[int, bool]:
    """A lane in use that shares a terminal, and whether the opposite swap there keeps that in balance."""
    ends, draw = plan.graph.lanes[lane], uniform(random)
    if draw < 0.25:
        back = int(np.int64(plan.graph.lane_between[ends.end, ends.start]))
        return back if back != END and plan.lanes[back].count > 0 else END, False
    at_end, leaving = uniform(random) < 0.5, draw < 0.7
    return busy_lane_at(plan, random, ends.end if at_end else ends.start, leaving), at_end != leaving


@kernel_helper
def _try_swap(plan: LanePlan, ledger: Ledger, random: Random, lane: int, old: int, new: int) -> bool:
    mix, draw, types = ledger.candidate, uniform(random), plan.packer.types[0]
    dropped = added = 1
    if draw < _UNEVEN_CHANCE:
        dropped, added = below(random, 3), below(random, 3)
    elif draw < _UNEVEN_CHANCE + _SAME_ROOM_CHANCE:  # such as a carreta for three vans, or the other way
        ratio = types[old].kg / types[new].kg
        dropped, added = max(int(1 / ratio), 1), below(random, int(np.ceil(ratio))) + 1
    copy_mix(ledger.mixes[lane], mix)
    mix[old] -= dropped
    mix[new] += added
    if mix[old] < 0 or not carries(plan, ledger, lane, mix, np.int64(PATIENCE)):
        return False
    touch(plan, lane)
    copy_mix(mix, ledger.trial_mixes[lane])
    return True
