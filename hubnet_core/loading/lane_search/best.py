"""What an anneal keeps of its accepted trials: the cheapest plan so far, and a log for other workers."""

from typing import NamedTuple

import numpy as np

from hubnet_core.loading.graph import Mixes, PathTable, copy_path, same_path
from hubnet_core.loading.lane_search.lane_plan import LanePlan, accept
from hubnet_core.loading.lane_search.ledger import Ledger, copy_mix
from hubnet_core.network import Ints
from hubnet_core.system.compiled import Mask, Records, kernel_helper, kernel_inlined, records


class BestTally:
    cost: float
    unsaved: int
    logged: int
    """How much of `Best.unsaved` is in use, and of its log."""


class Entry:
    """A load that an accepted trial moved."""

    load: int
    left: int
    """How many more of that trial's entries follow."""
    change: float
    """What the whole trial added to the cost."""


class Best(NamedTuple):
    """The cheapest paths of a run. Only loads that moved since they were saved are copied again."""

    tally: Records[BestTally]
    """A single one."""
    paths: PathTable
    mixes: Mixes
    is_unsaved: Mask
    unsaved: Ints
    log: Records[Entry]
    logged_paths: PathTable


def new_best(cost: float, paths: PathTable, mixes: Mixes, logged: int) -> Best:
    tally, unsaved = records(BestTally, 1), (np.zeros(len(paths), bool), np.zeros(len(paths), np.int64))
    tally["cost"] = cost
    return Best(
        tally, paths, mixes, *unsaved, records(Entry, logged), np.zeros((logged, paths.shape[1]), np.int64)
    )


@kernel_helper
def keep(plan: LanePlan, ledger: Ledger, best: Best) -> None:
    """Accept the trial."""
    tally = best.tally[0]
    for index in plan.lifted[: plan.tally[0].lifted]:
        if not best.is_unsaved[index]:
            best.is_unsaved[index], best.unsaved[tally.unsaved] = True, index
            tally.unsaved += 1
    if tally.logged + plan.tally[0].lifted <= len(best.log):
        _log(plan, best)
    accept(plan)
    if plan.tally[0].cost < tally.cost - 1e-6:
        for index in best.unsaved[: tally.unsaved]:
            copy_path(plan.paths[index], best.paths[index])
            best.is_unsaved[index] = False
        for lane in range(len(ledger.mixes)):
            copy_mix(ledger.mixes[lane], best.mixes[lane])
        tally.cost, tally.unsaved = plan.tally[0].cost, 0


@kernel_inlined
def _log(plan: LanePlan, best: Best) -> None:
    tally, first = best.tally[0], best.tally[0].logged
    for index in plan.lifted[: plan.tally[0].lifted]:
        if not same_path(plan.paths[index], plan.trial_paths[index]):
            best.log[tally.logged].load, best.log[tally.logged].change = index, plan.tally[0].change
            copy_path(plan.trial_paths[index], best.logged_paths[tally.logged])
            tally.logged += 1
    for position in range(first, tally.logged):
        best.log[position].left = tally.logged - position - 1
