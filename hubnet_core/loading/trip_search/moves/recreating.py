"""Placing again the loads that ruin.py lifted, one by one, with the calls and trips that each needs."""

from hubnet_core.loading.trip_search.boarding import insert
from hubnet_core.loading.trip_search.data import TripData, room_per_km
from hubnet_core.loading.trip_search.finder import RideFinder
from hubnet_core.loading.trip_search.trials import drop_idle_calls
from hubnet_core.loading.trip_search.trip_plan import MOST_CALLS, TripPlan
from hubnet_core.system.compiled import Random, below, kernel_inlined, uniform

_SHUFFLE_CHANCE, _FARTHEST_CHANCE = 0.35, 0.13
_THOROUGH_CHANCE, _ANY_HUB_END_CHANCE, _FIRST_HUB_END_CHANCE, _HUB_CALLS_CHANCE = 0.02, 0.17, 0.42, 0.05
"""Of the wider searches that `Quest` describes. They find more, and take several times as long."""
_LEAST_ROOM_SHARE, _ROOM_SHARE_SPREAD = 0.02, 0.6
"""A move charges its loads a random share of what their room costs in a full vehicle."""
_BLINK, _BLINKS_PER_LOAD = 0.01, 3.0
"""With few loads there are few orders to place them in, so more of the variety must come from blinking."""


@kernel_inlined
def recreate(data: TripData, plan: TripPlan, finder: RideFinder, allowance: float) -> bool:
    """Place the lifted loads again. Gives up as soon as the plan is dearer by more than `allowance`."""
    tally, quest, random = plan.tally[0], finder.quest[0], finder.random
    _order_lifted(data, plan, random)
    room_share, draw = _LEAST_ROOM_SHARE + _ROOM_SHARE_SPREAD * uniform(random), uniform(random)
    quest.thorough, quest.calls_at_hubs = draw < _THOROUGH_CHANCE, uniform(random) < _HUB_CALLS_CHANCE
    quest.hub_ends = MOST_CALLS if draw < _ANY_HUB_END_CHANCE else int(draw < _FIRST_HUB_END_CHANCE)
    quest.blink = _BLINK + min(_BLINKS_PER_LOAD / len(data.loads), 0.7) * uniform(random) ** 2
    quest.most_calls, quest.hurries = data.rules[0].most_calls, True
    for index in plan.lifted[: tally.lifted]:
        load, quest.room_charge = data.loads[index], room_share * room_per_km(data, index)
        # Neither charge is in the tally, so the limit allows for a fair detour and for a change.
        slack = 2 * quest.room_charge * data.km_to[load.destination, load.origin] + 3 * quest.change_cost
        if not insert(data, plan, finder, index, allowance - tally.change + slack + 1e-9):
            return False
    for position in range(tally.touched):
        drop_idle_calls(data, plan, plan.journal[position])
    return True


@kernel_inlined
def _order_lifted(data: TripData, plan: TripPlan, random: Random) -> None:
    """At random, farthest first, or heaviest first."""
    lifted, draw = plan.lifted, uniform(random)
    for position in range(1, plan.tally[0].lifted):
        if draw < _SHUFFLE_CHANCE:
            other = below(random, position + 1)
            lifted[position], lifted[other] = lifted[other], lifted[position]
            continue
        by_km = draw < _SHUFFLE_CHANCE + _FARTHEST_CHANCE
        while position > 0 and _rank(data, lifted[position - 1], by_km) > _rank(
            data, lifted[position], by_km
        ):
            lifted[position], lifted[position - 1] = lifted[position - 1], lifted[position]
            position -= 1


@kernel_inlined
def _rank(data: TripData, index: int, by_km: bool) -> float:
    load = data.loads[index]
    return -float(data.km_to[load.destination, load.origin]) if by_km else float(index)
