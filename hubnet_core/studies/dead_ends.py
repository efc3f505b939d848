"""Rows of a sort table that changes have left pointing at a vehicle that no longer runs."""

from itertools import pairwise

from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import NextStop
from hubnet_core.scenario import Scenario
from hubnet_core.studies.breaches import Rulebook
from hubnet_core.studies.sort_moves import Table, onward


def without_dead_ends(scenario: Scenario, table: Table, before: LoadPlan, after: LoadPlan) -> Table:
    """No freight of `after` uses such a row. Each gets the shortest way on its vehicles, or else goes.

    The way breaks no rule that the row's own kept.
    """
    running = {trip.lane for trip in after.trips}
    removed = {trip.lane for trip in before.trips} - running
    rules, network, mended = Rulebook(scenario, before.hubs), scenario.network, dict(table)

    def km(path: tuple[str, ...]) -> float:
        return sum(network.km.item(network.index(a), network.index(b)) for a, b in pairwise(path))

    for key in [key for key, row in table.items() if (row.terminal, row.next) in removed]:
        (terminal, destination), old = key, onward(table, *key)
        ways = [
            (terminal, *onward(mended, end, destination))
            for start, end in sorted(running)
            if start == terminal
        ]
        sound = [
            way
            for way in ways
            if way[-1] == destination
            and terminal not in way[1:]
            and running.issuperset(pairwise(way))
            and (not old or rules.breach(way).is_within(rules.breach(old)))
        ]
        if sound:
            mended[key] = NextStop(terminal, destination, min(sound, key=km)[1])
        else:
            del mended[key]
    return mended
