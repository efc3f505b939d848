"""Making a start fit the clock: times for the trips that have none, and for the loads that would be late."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

from hubnet_core.loading.clock import Clock
from hubnet_core.loading.departures import Parcel
from hubnet_core.loading.plan import Line, LoadKey
from hubnet_core.network import Network
from hubnet_core.timetable import DAY


def with_own_trips(
    lines: Sequence[Line], parcels: Mapping[LoadKey, Parcel], network: Network, clock: Clock
) -> list[Line]:
    """Of trips without stops: each late load keeps its path, on new trips that leave when it is there."""
    place, boarding = network.positions, defaultdict[LoadKey, dict[str, Line]](dict)
    for line in lines:
        for key, _, _ in line.loads:
            boarding[key][line.calls[0]] = line
    late, extra = set(), defaultdict(list)
    for key, rides in boarding.items():
        path, time, hurried = [key[0]], int(clock.ready[place[key[0]]]), []
        while path[-1] != key[1]:
            path.append(rides[path[-1]].calls[-1])
        soonest = time
        for start, end in pairwise(path):
            taken = clock.times((start, end))[0][1] + int(clock.sort[place[end]])
            hurried.append(((start, end), soonest % DAY))
            time, soonest = time + ((rides[start].departs or 0) - time) % DAY + taken, soonest + taken
        if time - clock.sort[place[key[1]]] > clock.due(place[key[1]], parcels[key].most_days):
            late.add(key)
            for trip in hurried:
                extra[trip].append((key, 0, 1))
    others = [line._replace(loads=tuple(e for e in line.loads if e[0] not in late)) for line in lines]
    return [*others, *(Line("", calls, tuple(aboard), departs) for (calls, departs), aboard in extra.items())]
