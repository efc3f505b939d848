"""A start that sends all freight through one terminal.

With one transfer, the short search without stops that gives the usual start can end far above a plain star.
The search over trips does not recover from that.
"""

from collections import defaultdict

import numpy as np

from hubnet_core.loading.plan import Line, LoadKey
from hubnet_core.loading.problem import LoadProblem


def star(problem: LoadProblem) -> list[Line]:
    """A line for each spoke, whatever its freight weighs. The centre is where the kg travel the fewest km."""
    network, loads = problem.network, problem.graph.loads
    centres = network.ids if problem.settings.transfer_at == "any" else problem.hubs
    if not centres:
        return []

    def kg_km(centre: str) -> float:
        place = network.index(centre)
        return float(loads["kg"] @ (km[loads["origin"], place] + km[place, loads["destination"]]))

    km = np.minimum(network.km, 2 * network.km[np.isfinite(network.km)].max())
    centre = min(centres, key=kg_km)
    spokes: dict[tuple[str, str], list[tuple[LoadKey, int, int]]] = defaultdict(list)
    for key in problem.keys:
        for start, end in (key[0], centre), (centre, key[1]):
            if start != end:
                spokes[start, end].append((key, 0, 1))
    return [Line("", calls, tuple(aboard)) for calls, aboard in spokes.items()]
