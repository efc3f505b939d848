"""The working space of the search for one load's rides."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import END
from hubnet_core.loading.trip_search.data import TripData
from hubnet_core.system.compiled import Random, Records, kernel_inlined, records


class Label:
    """A way found to a terminal, and its last ride."""

    cost: float
    time: float
    """When the load is there, and sorted."""
    km: float
    terminal: int
    parent: int
    rides: int
    trip: int
    """END for a new one."""
    departs: float
    """That trip's time, which may be another than it has now."""
    first_leg: int
    last_leg: int
    """That the load rides, by the call that they lead to before any is added."""
    adds_start: bool
    adds_end: bool
    """Whether the trip needs a new call for the load to get on, and to get off."""
    is_anchored: bool
    """Whether the way so far is the one that it costs something to leave."""


class Reach:
    cost: float
    """Of a terminal's cheapest label. Infinite between searches."""
    label: int
    time: float
    """The earliest of any of its labels."""
    ample: float
    """The cost of its cheapest label that has time to spare. No dearer one is of use."""


class Anchor:
    """A ride that it costs something to leave. A load's end at the first whose `end` is END."""

    end: int
    key: int
    departs: float
    """Both of its trip. A negative time stands for any."""


class Quest:
    """What one search is for, and how far it is."""

    load: int
    room_charge: float
    """Per km, for the room that the load takes from others. It steers the choice, and no plan pays it."""
    thorough: bool
    """Whether to do without the pruning that trusts distances to be those of a map."""
    calls_at_hubs: bool
    """Whether a trip may get a call at a transfer point, for the load to get on."""
    hub_ends: int
    """How many of its rides may end at such a new call. Getting on at a new call counts as one."""
    least_last: float
    """What arriving is taken to cost at least."""
    most_calls: int
    """To which it may bring a trip that is in use."""
    hurries: bool
    """Whether it may move the time of any trip, and not only of those that are drawn anew."""
    blink: float
    """The chance of overlooking a ride."""
    change_cost: float
    best: float
    count: int
    """Of the labels. The first two are the start and the best way to the destination."""


class RideFinder(NamedTuple):
    """Working space for one thread's searches."""

    quest: Records[Quest]
    """A single one."""
    labels: Records[Label]
    terminals: Records[Reach]
    anchors: Records[Records[Anchor]]
    """By load."""
    random: Random


START, GOAL = 0, 1


def new_ride_finder(data: TripData, random: Random) -> RideFinder:
    rides, terminals = int(data.rules[0].most_rides), records(Reach, len(data.km))
    anchors = records(Anchor, len(data.loads), rides + 1)
    terminals["cost"], terminals["ample"], anchors["end"] = np.inf, np.inf, END
    return RideFinder(
        records(Quest, 1),
        records(Label, (2 + 2 * data.rules[0].has_clock) * len(data.km) * rides + 2),
        terminals,
        anchors,
        random,
    )


@kernel_inlined
def may_board(finder: RideFinder, parent: int, number: int) -> bool:
    """A load rides no trip twice."""
    while parent != START:
        if finder.labels[parent].trip == number:
            return False
        parent = finder.labels[parent].parent
    return True


@kernel_inlined
def has_been_at(finder: RideFinder, parent: int, terminal: int) -> bool:
    while finder.labels[parent].terminal != terminal:
        if parent == START:
            return False
        parent = finder.labels[parent].parent
    return True


@kernel_inlined
def is_on_time(anchor: Anchor, departs: float) -> bool:
    return anchor.departs < 0 or anchor.departs == departs
