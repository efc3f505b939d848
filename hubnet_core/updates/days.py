"""The dispatch days of a scenario, and the fixed costs that were given by the month."""

from collections.abc import Collection
from dataclasses import replace

from hubnet_core.inputs import Reading, with_monthly_costs
from hubnet_core.inputs.options import Period
from hubnet_core.inputs.tables.costs import USUAL_DAYS
from hubnet_core.scenario import Scenario

DAYS_IN: dict[Period, int] = {"day": 1, "week": 5, "month": USUAL_DAYS, "year": 12 * USUAL_DAYS}


def with_days(scenario: Scenario, days: int, month_days: tuple[tuple[str, int], ...] = ()) -> Scenario:
    """Monthly fixed costs follow the days."""
    return with_costs_divided(scenario.with_settings(days=days, month_days=month_days))


def with_stated_period(scenario: Scenario, reading: Reading, months: Collection[str]) -> Scenario:
    """The days of `months`, from a heading that states their period. The planner's stay if they fit it."""
    settings = scenario.settings
    if reading.period is None or not months:
        return scenario
    usual = DAYS_IN[reading.period]
    unfit = [month for month in months if not usual / 2 < scenario.days_of(month) < usual * 2]
    if set(unfit) == scenario.network.months.keys():
        return scenario.with_settings(days=usual, month_days=())
    own = dict(settings.month_days) | dict.fromkeys(unfit, usual)
    return scenario.with_settings(month_days=tuple(own.items()))


def with_costs_divided(scenario: Scenario, before: Scenario | None = None) -> Scenario:
    """By the same days as `before`, if it had any: a new month must not put earlier plans out of date."""
    monthly = dict(scenario.file_notes.monthly_costs)
    if not monthly:
        return scenario
    days = (before and _days_used(before)) or scenario.days
    return replace(scenario, network=with_monthly_costs(scenario.network, monthly, days))


def _days_used(scenario: Scenario) -> int | None:
    monthly = dict(scenario.file_notes.monthly_costs)
    for terminal in scenario.network.terminals:
        if terminal.id in monthly and terminal.fixed_cost:
            return round(monthly[terminal.id] / terminal.fixed_cost)
    return None
