"""Finished studies in the store, found again by what they were computed from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from hubnet_core import loading
from hubnet_core.errors import HubnetError
from hubnet_core.loading.checking.validation import BeyondLimits
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.state import freshness
from hubnet_core.state.freshness import Basis
from hubnet_core.store.scenarios import Store
from hubnet_core.studies import rule_costs
from hubnet_core.studies.changes import SetVehicle, apply_changes, on_hubs
from hubnet_core.studies.hub_advice.sweep import Sweep
from hubnet_core.studies.lines import best_changes as line_changes
from hubnet_core.studies.lines import keeping
from hubnet_core.studies.monthly.months import MonthlyPlans
from hubnet_core.studies.monthly.replan import TradeOff, default_change_cost, trade_off_stamp
from hubnet_core.studies.running.runs import carried_over
from hubnet_core.studies.todays_routing import best_changes
from hubnet_core.studies.what_if import WhatIfRun

Result = TypeVar("Result")


@dataclass(frozen=True)
class Shelf(Generic[Result]):
    """Holds the latest study of one kind for each basis."""

    kind: type[Result]
    basis: Basis
    checked: Callable[[Scenario, Result], Result]
    """Validates the plans of a study that comes back, and stamps one that version 1 stored."""

    def keep(self, store: Store, scenario: Scenario, result: Result) -> None:
        """Reasons are not stored. A study that comes back still shows which of its runs are missing."""
        study: Any = result
        store.keep_study(
            self.basis.parts(scenario), replace(study, failures={}) if hasattr(study, "failures") else study
        )

    def find(self, store: Store, scenario: Scenario) -> Result | None:
        result = store.study(self.basis.parts(scenario), self.kind)
        try:
            return None if result is None else self.checked(scenario, result)
        except BeyondLimits:
            if scenario.network.lane_days:  # Version 4 let a stop erase those, so its plans may be late.
                return None
            raise


def _validate(plan: LoadPlan, scenario: Scenario) -> None:
    loading.validate_plan(plan, scenario.network, scenario.demand, scenario.settings.loads)


def _what_if(baseline: Scenario, run: WhatIfRun) -> WhatIfRun:
    if not run.stamp:
        run = _split_as_stored(baseline, run)
    _validate(run.plan, apply_changes(baseline, run.changes))
    if run.cheaper_baseline:
        _validate(run.cheaper_baseline, baseline)
    return replace(run, stamp=freshness.WHAT_IF.stamp(baseline))


def _split_as_stored(baseline: Scenario, run: WhatIfRun) -> WhatIfRun:
    """In version 1, an added vehicle type decided where heavy loads were split."""
    try:
        _validate(run.plan, apply_changes(baseline, run.changes))
    except HubnetError:
        anew = (replace(c, splits_anew=True) if isinstance(c, SetVehicle) else c for c in run.changes)
        return replace(run, changes=tuple(anew))
    return run


def _sweep(scenario: Scenario, sweep: Sweep) -> Sweep:
    if sweep.baseline_plan:
        _validate(sweep.baseline_plan, scenario)
    return replace(sweep, stamp=freshness.SWEEP.stamp(scenario))


def _months(scenario: Scenario, study: MonthlyPlans) -> MonthlyPlans:
    for month, plan in study.plans.items():
        _validate(plan, scenario.with_settings(month=month))
    return replace(study, stamp=freshness.MONTHS.stamp(scenario))


def _replan(scenario: Scenario, result: TradeOff) -> TradeOff:
    asked = result.asked_for
    planned = on_hubs(scenario.with_settings(month=result.month), set(asked.plan.hubs))
    for option in result.options:
        _validate(option.plan, planned)
    if result.stamp:
        return result
    automatic = default_change_cost(carried_over(planned, asked.earlier.outline)) == result.change_cost
    options = tuple(replace(option, stamp=freshness.LOAD_PLAN.stamp(planned)) for option in result.options)
    stamp = trade_off_stamp(planned, asked.earlier, None if automatic else result.change_cost)
    return replace(result, options=options, stamp=stamp, automatic=automatic)


WHAT_IFS = Shelf(WhatIfRun, freshness.WHAT_IF, _what_if)
SWEEPS = Shelf(Sweep, freshness.SWEEP, _sweep)
MONTHS = Shelf(MonthlyPlans, freshness.MONTHS, _months)
RULE_COSTS = Shelf(rule_costs.RuleCosts, freshness.RULE_COSTS, rule_costs.validated)
BEST_CHANGES = Shelf(best_changes.BestChanges, freshness.BEST_CHANGES, best_changes.validated)
LINE_CHANGES = Shelf(line_changes.BestLineChanges, line_changes.BASIS, line_changes.validated)
KEEPING = Shelf(keeping.Keeping, freshness.LOAD_PLAN, keeping.validated)
REPLANS = Shelf(TradeOff, freshness.ANY_MONTH, _replan)
"""One that comes back may be for another start, month or change cost: `TradeOff.answers` tells."""
