"""The most that one lane can gain, when each load offers a fare and each vehicle has a price.

The lane hires whole vehicles and pools their room. It takes whole loads where a short search can show which
are best, and otherwise may take part of one. Either way no real loading gains more.
"""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import wide
from hubnet_core.network import Floats, Ints
from hubnet_core.system.compiled import Records, kernel_helper, kernel_inlined, records

_MOST_WHOLE = 150
"""With more offers than this, only the best are sorted, and loads may be divided."""
_MOST_NODES, _MOST_MIXES = 10_000, 200
_TOLERANCE = 3e-4
"""Of the cheapest vehicle's price. A choice may miss the best by this, and the gain allows for it."""
_SLACK = 1e-9


class Offer:
    """Sizes are shares of the largest capacity."""

    ride: int
    fare: float
    kg: float
    m3: float
    room: float
    """The lane's blend of the two."""
    taken: float
    """The share of it that the best choice takes."""


class Hire:
    """A vehicle type on the lane."""

    kg: float
    m3: float
    room: float
    price: float
    """Zero or more."""
    trial: int
    best: float
    """How many the mix being tried has, and the best choice."""


class Rank:
    """An offer in the order of fare per room, with the totals of those before it."""

    offer: int
    ratio: float
    fares: float
    rooms: float


class Choice:
    offers: int
    ranked: int
    whole: bool
    """Whether to search for whole loads. A search that gives up turns it off."""
    gain: float
    """Of the best choice."""
    ceiling: float
    """No choice that was passed over gains more than this."""
    tolerance: float


class Knapsack(NamedTuple):
    choice: Records[Choice]
    """A single one."""
    offers: Records[Offer]
    hires: Records[Hire]
    ranks: Records[Rank]
    heap: Ints
    ratios: Floats
    stack: Ints


def new_knapsack(loads: int, kg: Floats, m3: Floats) -> Knapsack:
    hires = records(Hire, len(kg))
    hires["kg"], hires["m3"] = kg, m3
    heap, stack = np.zeros((2, loads), np.int64)
    offers, ranks = records(Offer, loads), records(Rank, loads + 1)
    return Knapsack(records(Choice, 1), offers, hires, ranks, heap, np.zeros(loads), stack)


@kernel_helper
def most_gain(sack: Knapsack) -> float:
    """Given the offers and the hires' prices and rooms. It sets what is `taken` and the `best` counts."""
    choice, hires = sack.choice[0], sack.hires
    main, cheapest, largest = 0, np.inf, 0.0
    for kind in range(len(hires)):
        hire = hires[kind]
        hire.trial, hire.best, cheapest, largest = 0, 0.0, min(cheapest, hire.price), max(largest, hire.room)
        if hire.price * hires[main].room < hires[main].price * hire.room:
            main = kind
    rate, surplus, wanted, fares = hires[main].price / hires[main].room, 0.0, 0.0, 0.0
    for position in range(choice.offers):
        offer = sack.offers[position]
        fares += offer.fare
        if offer.fare > rate * offer.room:
            surplus, wanted = surplus + offer.fare - rate * offer.room, wanted + offer.room
    choice.gain, choice.ceiling, choice.tolerance = 0.0, 0.0, _TOLERANCE * cheapest
    if surplus == 0 or fares <= cheapest:
        return 0.0
    _rank(sack, np.inf if choice.whole and choice.offers <= _MOST_WHOLE else wanted + largest)
    if _try_mixes(sack, main, surplus, wanted):
        return max(choice.gain, choice.ceiling)
    # There are too many mixes, so part of a vehicle is hired.
    _take_in_order(sack, wanted)
    for kind in range(len(hires)):
        hires[kind].best = wanted / hires[main].room if kind == main else 0.0
    return surplus


@kernel_inlined
def _rank(sack: Knapsack, enough: float) -> None:
    """Sort offers, by a heap, until they fill `enough` room."""
    choice, heap, ratios, left = sack.choice[0], sack.heap, sack.ratios, sack.choice[0].offers
    for position in range(left):
        heap[position], ratios[position] = position, sack.offers[position].fare / sack.offers[position].room
    for position in range(left // 2 - 1, -1, -1):
        _sift(heap, ratios, position, left)
    choice.ranked = 0
    while left and sack.ranks[choice.ranked].rooms < enough:
        rank, after, offer = sack.ranks[choice.ranked], sack.ranks[choice.ranked + 1], sack.offers[heap[0]]
        rank.offer, rank.ratio = heap[0], ratios[0]
        after.fares, after.rooms = rank.fares + offer.fare, rank.rooms + offer.room
        choice.ranked, left = choice.ranked + 1, left - 1
        heap[0], ratios[0] = heap[left], ratios[left]
        _sift(heap, ratios, wide(0), left)


@kernel_inlined
def _sift(heap: Ints, ratios: Floats, position: int, count: int) -> None:
    offer, ratio = heap[position], ratios[position]
    while 2 * position + 1 < count:
        child = 2 * position + 1
        child += int(child + 1 < count and ratios[child + 1] > ratios[child])
        if ratios[child] <= ratio:
            break
        heap[position], ratios[position], position = heap[child], ratios[child], child
    heap[position], ratios[position] = offer, ratio


@kernel_inlined
def _divided_fares(sack: Knapsack, first: int, room: float) -> float:
    """The most that the ranks from `first` on pay for so much room, if loads may be divided."""
    ranks, last = sack.ranks, first
    end = ranks[first].rooms + room
    while last < sack.choice[0].ranked:
        if ranks[last + 1].rooms > end:
            return ranks[last].fares - ranks[first].fares + (end - ranks[last].rooms) * ranks[last].ratio
        last += 1
    return ranks[last].fares - ranks[first].fares


@kernel_inlined
def _try_mixes(sack: Knapsack, main: int, surplus: float, wanted: float) -> bool:
    """Each promising mix of the other types, filled up with the most economical. False if it gives up."""
    hires, choice = sack.hires, sack.choice[0]
    rate, kind = hires[main].price / hires[main].room, 0
    for _ in range(_MOST_MIXES):
        hires[main].trial = 0
        room, price, count = _trial_totals(sack)
        hope = surplus + rate * room - price if room < wanted else _divided_fares(sack, wide(0), room) - price
        if hope > choice.gain + _SLACK and count <= choice.offers:
            fewer = int(max(wanted - room, 0.0) / hires[main].room)
            for step in (-1, 1):  # The gain with divided loads falls on either side of these two counts.
                hires[main].trial = fewer + (step > 0)
                while 0 <= hires[main].trial <= max(choice.offers, fewer + 1) and _try_mix(sack):
                    hires[main].trial += step
            kind = -1
        elif count == 0:
            return True
        else:
            hires[kind].trial = 0
        kind += 2 if kind + 1 == main else 1
        if kind >= len(hires):
            return True
        hires[kind].trial += 1
    return False


@kernel_inlined
def _trial_totals(sack: Knapsack) -> tuple[float, float, int]:
    room, price, count = 0.0, 0.0, 0
    for kind in range(len(sack.hires)):
        hire = sack.hires[kind]
        room, price, count = (
            room + hire.trial * hire.room,
            price + hire.trial * hire.price,
            count + hire.trial,
        )
    return room, price, count


@kernel_inlined
def _try_mix(sack: Knapsack) -> bool:
    """Keep the trial mix if it gains most so far. False if it would not even with divided loads."""
    choice = sack.choice[0]
    room, price, _ = _trial_totals(sack)
    gain, before = _divided_fares(sack, wide(0), room) - price, choice.gain
    if gain <= before + _SLACK:
        return False
    if not (choice.whole and choice.offers <= _MOST_WHOLE and _take_whole(sack, room, price)):
        choice.gain = gain
        _take_in_order(sack, room)
    if choice.gain > before:
        for kind in range(len(sack.hires)):
            sack.hires[kind].best = sack.hires[kind].trial
    return True


@kernel_helper
def _take_in_order(sack: Knapsack, room: float) -> None:
    for position in range(sack.choice[0].ranked):
        rank = sack.ranks[position]
        offer = sack.offers[rank.offer]
        offer.taken = min(max(room - rank.rooms, 0.0) / offer.room, 1.0)


@kernel_inlined
def _take_whole(sack: Knapsack, room: float, price: float) -> bool:
    """Depth-first search for the best loads in the trial mix. False if it gives up."""
    choice, ranks, stack = sack.choice[0], sack.ranks, sack.stack
    kg = m3 = most_kg = most_m3 = _SLACK
    for kind in range(len(sack.hires)):
        hire = sack.hires[kind]
        if hire.trial:
            kg, m3 = kg + hire.trial * hire.kg, m3 + hire.trial * hire.m3
            most_kg, most_m3 = max(most_kg, hire.kg + _SLACK), max(most_m3, hire.m3 + _SLACK)
    gain, position, depth = -price, 0, 0
    for _ in range(_MOST_NODES):
        hope = gain + _divided_fares(sack, position, room + _SLACK)
        if hope > choice.gain + choice.tolerance:
            while position < choice.ranked:
                offer, position = sack.offers[ranks[position].offer], position + 1
                if offer.kg > min(kg, most_kg) or offer.m3 > min(m3, most_m3):
                    break
                stack[depth], depth = position - 1, depth + 1
                gain, room, kg, m3 = gain + offer.fare, room - offer.room, kg - offer.kg, m3 - offer.m3
            if gain > choice.gain:
                choice.gain = gain
                for other in range(choice.offers):
                    sack.offers[other].taken = 0.0
                for other in range(depth):
                    sack.offers[ranks[stack[other]].offer].taken = 1.0
            if position < choice.ranked:
                continue
        else:
            choice.ceiling = max(choice.ceiling, hope)
        if depth == 0:
            return True
        depth -= 1
        offer, position = sack.offers[ranks[stack[depth]].offer], stack[depth] + 1
        gain, room, kg, m3 = gain - offer.fare, room + offer.room, kg + offer.kg, m3 + offer.m3
    choice.whole = False
    return False
