"""Ruin and recreate under simulated annealing."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hubnet_core.compiled import Random, below, kernel_in_place, new_random, uniform
from hubnet_core.loading.draft import Draft, accept, adopt, lift, new_draft, reject, reprice
from hubnet_core.loading.insertion import insert
from hubnet_core.loading.paths import END, copy_path
from hubnet_core.loading.problem import PathTable, Problem
from hubnet_core.loading.ruin import ruin
from hubnet_core.search import Search


@kernel_in_place
def complete(draft: Draft) -> None:
    """Give each load that has no path its cheapest one, heaviest first."""
    for index in range(len(draft.paths)):
        if draft.paths[index, 0] == END:
            lift(draft, index)
            insert(
                draft,
                index,
                0.2 * draft.graph.loads[index].kg * draft.packer.by_weight.best_rate_per_unit,
                np.inf,
            )
            reprice(draft)
            accept(draft)


@kernel_in_place
def _anneal(
    draft: Draft, random: Random, temperature: float, moves: int, best: Any, best_cost: float
) -> float:
    tally = draft.tally[0]
    for _ in range(moves):
        ruin(draft, random)
        threshold = -temperature * np.log(1 - uniform(random))
        placed = True
        for position in range(tally.lifted):
            other = position + below(random, tally.lifted - position)
            index, draft.lifted[other] = draft.lifted[other], draft.lifted[position]
            draft.lifted[position] = index
            placed = placed and insert(draft, index, 0.01 * uniform(random), threshold - tally.change + 10)
        if placed:
            reprice(draft)
        if not placed or tally.change > threshold:
            reject(draft)
            continue
        accept(draft)
        if tally.cost < best_cost - 1e-6:
            best_cost = tally.cost
            for index in range(len(best)):
                copy_path(draft.paths[index], best[index])
    return best_cost


def improve(
    problem: Problem,
    paths: PathTable,
    search: Search,
    report: Callable[[float, float], None],
    anchors: PathTable,
    change_cost: float,
    workers: int,
) -> PathTable:
    draft, random = new_draft(problem, anchors, change_cost), new_random(search.seed)
    adopt(draft, paths)
    best, cost = paths.copy(), float(draft.tally[0]["cost"])
    scale, moves, most = cost / np.count_nonzero(draft.lanes["count"]), 0, search.iterations or 10**18
    while moves < most and not search.over:
        done, batch = max(search.fraction, moves / most), min(500, most - moves)
        cost = _anneal(draft, random, scale * 0.2 * 0.1**done, batch, best, cost)
        moves += batch
        report(cost, done)
    return best
