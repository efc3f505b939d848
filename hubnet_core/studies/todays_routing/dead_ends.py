"""Rows of a sort table that changes have left pointing at a vehicle that no longer runs."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import NextStop
from hubnet_core.scenario import Scenario
from hubnet_core.studies.breaches import Path, Rulebook
from hubnet_core.studies.todays_routing.sort_moves import Instruction, Table, onward


def ways_out(
    scenario: Scenario, table: Table, plans: Sequence[LoadPlan], instructions: Sequence[Instruction]
) -> Iterator[tuple[int, NextStop, str | None]]:
    """Each such row, after the number of the instruction that removed its vehicle, with its new next stop.

    `plans` are today's and that after each instruction. No freight of the last uses the row. Its new way
    starts on a vehicle that runs, and breaks no rule that the old one kept; None if there is no such way.
    Best is one that runs all the way, then the instruction's own, then the shortest.
    """
    lanes = [{trip.lane for trip in plan.trips} for plan in plans]
    removed_by = {lane: step for step, running in enumerate(lanes) for lane in running - lanes[-1]}
    rules, network, mended = Rulebook(scenario, plans[0].hubs), scenario.network, dict(table)

    def km(path: Path) -> float:
        return sum(network.km.item(network.index(a), network.index(b)) for a, b in pairwise(path))

    for (terminal, destination), row in table.items():
        if (step := removed_by.get((terminal, row.next))) is None:
            continue
        old, told = onward(table, terminal, destination), instructions[step][:2]
        ends = sorted(end for start, end in lanes[-1] if start == terminal)
        sound = [
            way
            for way in ((terminal, *onward(mended, end, destination)) for end in ends)
            if way[-1] == destination
            and terminal not in way[1:]
            and (not old or rules.breach(way).is_within(rules.breach(old)))
        ]
        ranks = ((not lanes[-1].issuperset(pairwise(way)), way[:2] != told, km(way), way[1]) for way in sound)
        end = min(ranks)[-1] if sound else None
        mended[terminal, destination] = NextStop(terminal, destination, end or destination)
        yield step, row, end
