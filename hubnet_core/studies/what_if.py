"""What-if: a baseline, a short list of changes, and the difference that the changes alone make.

The search is random and never quite finished, so any new run differs from the baseline. Three things keep
that from passing as an effect: the what-if starts from the baseline's plan, it pays a small charge for each
load that it moves, and the unchanged baseline gets the same extra search as a control.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from hubnet_core import freshness
from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.studies.changes import Change, Origin, apply_changes
from hubnet_core.studies.jobs import run_jobs
from hubnet_core.studies.replan import default_change_cost
from hubnet_core.studies.runs import carried_over, plan_on_one_core

CHARGE_SHARE = 0.1
"""Of an average load's cost: enough to curb idle reshuffling, and too little to hide a real saving."""
NOISE_SHARE = 0.005
"""Of a load plan's cost: about how far two searches of the same problem end apart."""


@dataclass(frozen=True)
class WhatIfRun:
    """What was computed. With its baseline, that is the whole what-if."""

    changes: tuple[Change, ...]
    plan: LoadPlan
    search_gain: float
    """What the same extra search saved on the unchanged baseline."""
    searched: bool
    """False when the baseline's plan answers the question as it is."""
    stopped: bool = False
    stamp: str = field(default="", compare=False)


@dataclass(frozen=True)
class WhatIf:
    baseline: Scenario
    scenario: Scenario
    run: WhatIfRun

    @classmethod
    def of(cls, baseline: Scenario, run: WhatIfRun) -> "WhatIf":
        freshness.WHAT_IF.require(run.stamp, baseline)
        return cls(baseline, apply_changes(baseline, run.changes).with_load_plan(run.plan), run)

    @property
    def origin(self) -> Origin:
        return Origin(self.baseline.name, self.run.changes)

    @property
    def difference(self) -> float:
        """In total cost per dispatch day, hubs included, from the baseline as it stands."""
        return (self.scenario.total_cost or 0.0) - (self.baseline.total_cost or 0.0)

    @property
    def effect(self) -> float:
        """The part of the difference that is due to the changes, and not to the extra search."""
        return self.difference + self.run.search_gain

    @property
    def margin(self) -> float:
        """An effect smaller than this may be the search's luck. A rule of thumb, not a proof."""
        if not self.run.searched:
            return 0.0
        return max(NOISE_SHARE * self.run.plan.cost, self.run.search_gain)

    @property
    def too_small_to_trust(self) -> bool:
        return abs(self.effect) < self.margin


def run_what_if(baseline: Scenario, changes: Sequence[Change], search: Search | None = None) -> WhatIf:
    start = baseline.load_plan
    if start is None or not baseline.loads_current:
        raise HubnetError(
            Message("A what-if starts from a load plan that is up to date. Plan the loads first.")
        )
    changed, stamp = apply_changes(baseline, changes), freshness.WHAT_IF.stamp(baseline)
    if _only_restricts(changed, baseline) and carried_over(changed, start).paths == start.paths:
        # Anything cheaper that a search found now would have been open to the baseline too.
        run = WhatIfRun(
            tuple(changes), replace(start, hubs=changed.load_hubs), 0.0, searched=False, stamp=stamp
        )
        return WhatIf.of(baseline, run)
    search = search or Search(baseline.settings.budget)
    plan, control = _search_both(changed, baseline, start, search)
    gain = start.cost - control.cost
    run = WhatIfRun(tuple(changes), plan, gain, searched=True, stopped=search.stopped, stamp=stamp)
    return WhatIf.of(baseline, run)


def _search_both(
    changed: Scenario, baseline: Scenario, start: LoadPlan, search: Search
) -> tuple[LoadPlan, LoadPlan]:
    """The what-if's plan and the control's, after the same effort from the same start."""
    plan = carried_over(changed, start)
    charge = default_change_cost(start, CHARGE_SHARE)
    jobs = {
        name: partial(plan_on_one_core, scenario, start=start, change_cost=charge)
        for name, scenario in (("what-if", changed), ("control", baseline))
    }
    outcomes = run_jobs(jobs, search, Message("Planning the what-if and its control"))
    for reason in outcomes.failures.values():
        raise HubnetError(reason)
    plan = _cheapest(outcomes.results.get("what-if", plan), plan)
    control = _cheapest(outcomes.results.get("control", start), start)
    # Each borrows the other's luck, so that a looser rule never looks dearer, nor a tighter one cheaper.
    control = _cheapest(control, carried_over(baseline, plan))
    return _cheapest(plan, carried_over(changed, control)), control


def _cheapest(*plans: LoadPlan) -> LoadPlan:
    return min(plans, key=lambda plan: plan.cost)


def _only_restricts(changed: Scenario, baseline: Scenario) -> bool:
    """Whether every plan that the what-if allows is one of the baseline's, at the same cost."""
    new, old = changed.settings.loads, baseline.settings.loads
    new_limit, old_limit = (math.inf if r.max_transfers is None else r.max_transfers for r in (new, old))
    hubs_matter = old.transfer_at == "hubs" or old.lanes == "generated"
    return (
        changed.network == baseline.network
        and (set(changed.load_hubs) <= set(baseline.load_hubs) or not hubs_matter)
        and set(new.forbidden_lanes) >= set(old.forbidden_lanes)
        and new_limit <= old_limit
        and new.transfer_at in (old.transfer_at, "hubs")
        and new.handling_cost == old.handling_cost
    )
