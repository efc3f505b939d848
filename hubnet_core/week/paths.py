"""Each pair's one path for the whole week."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence

from hubnet_core.loading.plan import LoadPlan
from hubnet_core.week.simulator import Pair, Service

Path = tuple[str, ...]


def pair_paths(plan: LoadPlan) -> tuple[Path, ...]:
    """Of a pair in several parts, the one with the fewest transfers, and among those the heaviest."""
    routes = sorted(plan.routes, key=lambda route: (-route.transfers, route.weight_kg))
    return tuple(sorted({route.key[:2]: route.path for route in routes}.values()))


def paths_for(pairs: Iterable[Pair], known: Sequence[Path], services: Iterable[Service]) -> dict[Pair, Path]:
    """A pair with no path follows other freight for its destination, which it joins in the fewest rides.

    It is left out if no line leads there.
    """
    given, onward = {(path[0], path[-1]): path for path in known}, defaultdict[str, dict[str, None]](dict)
    found = {pair: given.get(pair) for pair in pairs}
    if all(found.values()):
        return {pair: given[pair] for pair in found}
    for start, end in (ride for service in services for ride in service.rides):
        onward[start][end] = None
    rests = {(path[at], path[-1]): path[at:] for path in known for at in range(len(path))}

    def joining(origin: str, destination: str) -> Path | None:
        waiting, seen = deque[Path]([(origin,)]), {origin}
        while waiting:
            *way, here = path = waiting.popleft()
            if here == destination or (here, destination) in rests:
                return *way, *rests.get((here, destination), (here,))
            waiting += ((*path, end) for end in onward[here] if end not in seen)
            seen.update(onward[here])
        return None

    return {pair: path for pair, own in found.items() if (path := own or joining(*pair))}
