"""Every month planned on one hub set."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.month_plans import plans_by_month, with_studied_plans
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.state import freshness
from hubnet_core.studies.changes import apply_changes
from hubnet_core.studies.running.jobs import Workers, run_jobs
from hubnet_core.studies.running.runs import plan_on_one_core, prepare

SECONDS_PER_MONTH = 5.0
"""Of the whole study's time, by default: a minute for a year."""


@dataclass(frozen=True)
class MonthlyPlans:
    hubs: tuple[str, ...]
    months: tuple[str, ...]
    """Those that were asked for."""
    plans: dict[str, LoadPlan]
    """In calendar order. Months that failed, or that Stop skipped, are absent."""
    failures: dict[str, Message]
    stopped: bool = False
    stamp: str = field(default="", compare=False)


def plan_months(
    scenario: Scenario,
    search: Search | None = None,
    months: Sequence[str] | None = None,
    workers: Workers | None = None,
) -> MonthlyPlans:
    """Plan each month on the scenario's hubs and under its rules."""
    fixed = apply_changes(scenario, ())
    # A month that already has a plan starts from it, and so never ends dearer. Only `auto` can.
    starts = plans_by_month(scenario) if scenario.settings.loads.method == "auto" else {}
    jobs = {
        month: partial(plan_on_one_core, fixed.with_settings(month=month), start=starts.get(month))
        for month in months or scenario.network.months
    }
    search = search or Search(scenario.settings.budget)
    prepare(search, scenario)
    outcomes = run_jobs(jobs, search, Message("Planning the months"), workers)
    stamp = freshness.MONTHS.stamp(scenario)
    return MonthlyPlans(
        fixed.load_hubs, tuple(jobs), outcomes.results, outcomes.failures, search.stopped, stamp
    )


def with_months(scenario: Scenario, study: MonthlyPlans) -> Scenario:
    """With the study's plans for the months that lack one, unless the scenario has changed since."""
    holds = freshness.MONTHS.holds(study.stamp, scenario)
    return with_studied_plans(scenario, study.plans) if holds else scenario


def as_planned(scenario: Scenario, study: MonthlyPlans | None) -> MonthlyPlans | None:
    """Every month's plan as the scenario has it, or else as the study has. None with fewer than two."""
    own, months = plans_by_month(scenario), tuple(scenario.network.months)
    if study is None and len(own) < 2:
        return None
    study = study or MonthlyPlans(scenario.load_hubs, months, {}, {}, stamp=freshness.MONTHS.stamp(scenario))
    plans = study.plans | own
    failures = {month: reason for month, reason in study.failures.items() if month not in plans}
    return replace(
        study, plans={month: plans[month] for month in months if month in plans}, failures=failures
    )


def month_scenario(scenario: Scenario, study: MonthlyPlans, month: str) -> Scenario:
    """One month of the study as a scenario of its own, to export or to open."""
    planned = _planned(scenario, study, month)
    freshness.MONTHS.require(study.stamp, planned)
    months = list(scenario.network.months)
    before = months[: months.index(month)] if month in months else []
    if before and before[-1] in study.plans:
        return replace(planned, earlier=_planned(scenario, study, before[-1]).as_earlier())
    return planned


def _planned(scenario: Scenario, study: MonthlyPlans, month: str) -> Scenario:
    turned = scenario.without_results().with_settings(
        month=month, hub_source="picked", picked_hubs=study.hubs
    )
    return turned.with_load_plan(study.plans[month])
