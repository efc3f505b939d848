"""Replanning: a new month's plan that departs from an earlier one only where that pays."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from hubnet_core import freshness, loading
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadKey, LoadPlan, Route
from hubnet_core.network import is_amount
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.search import Search
from hubnet_core.studies.compare import LaneChange, lane_changes, vehicle_counts
from hubnet_core.studies.jobs import run_jobs
from hubnet_core.studies.runs import carried_over, improving, plan_on_one_core

CHANGE_COST_SHARE = 0.25
"""By default a load moves only if that saves a quarter of what an average load costs to carry."""
TRADE_OFF_STEPS = (0.0, 0.25, 1.0, 2.0, 4.0)
"""Multiples of the change cost to compare."""


@dataclass(frozen=True)
class Reroute:
    route: Route
    earlier_path: tuple[str, ...]
    forced: bool
    """Whether the earlier path is no longer allowed."""


@dataclass(frozen=True)
class Replan:
    plan: LoadPlan
    earlier: EarlierPlan
    change_cost: float
    """Per continuing load whose path changes."""
    forced: tuple[LoadKey, ...]
    """Continuing loads whose earlier path is no longer allowed."""
    stamp: str = field(default="", compare=False)

    @property
    def continuing(self) -> int:
        return len(self.plan.paths.keys() & dict(self.earlier.paths).keys())

    @property
    def new_loads(self) -> int:
        return len(self.plan.routes) - self.continuing

    @property
    def ended_loads(self) -> int:
        return len(self.earlier.paths) - self.continuing

    @property
    def reroutes(self) -> tuple[Reroute, ...]:
        earlier, forced = dict(self.earlier.paths), set(self.forced)
        moved = (route for route in self.plan.routes if earlier.get(route.key, route.path) != route.path)
        return tuple(Reroute(route, earlier[route.key], route.key in forced) for route in moved)

    @property
    def change_charge(self) -> float:
        """Never part of the plan's cost: it stands for the bother of a change, and nobody is paid it."""
        return self.change_cost * len(self.reroutes)

    @property
    def lane_changes(self) -> tuple[LaneChange, ...]:
        return lane_changes(dict(self.earlier.vehicles), vehicle_counts(self.plan))


@dataclass(frozen=True)
class TradeOff:
    options: tuple[Replan, ...]
    """By rising change cost, and so with rising cost and falling reroutes."""
    change_cost: float
    """The one that was asked for."""
    month: str | None
    stamp: str = field(default="", compare=False)
    automatic: bool = field(default=False, compare=False)
    """Whether `change_cost` is the default one."""

    @property
    def asked_for(self) -> Replan:
        return next(option for option in self.options if option.change_cost == self.change_cost)

    def answers(self, scenario: Scenario, earlier: EarlierPlan, change_cost: float | None) -> bool:
        """Whether `trade_off` computed it from these, and so whether it is up to date."""
        return self.stamp == trade_off_stamp(scenario, earlier, change_cost)


def trade_off_stamp(scenario: Scenario, earlier: EarlierPlan, change_cost: float | None) -> str:
    return freshness.LOAD_PLAN.stamp(scenario, earlier.paths, earlier.vehicles, change_cost)


def default_change_cost(plan: LoadPlan, share: float = CHANGE_COST_SHARE) -> float:
    """A share of the cost per load, to two digits.

    It follows the currency, the distances and the size of the network. And it limits the harm: each
    percent of the loads that it holds back adds at most that share of a percent to the cost.
    """
    return float(f"{share * plan.cost / max(len(plan.routes), 1):.2g}")


def replan(
    scenario: Scenario, earlier: EarlierPlan, change_cost: float | None = None, search: Search | None = None
) -> Replan:
    """Plan the scenario's loads at the least cost plus `change_cost` for each continuing load that moves."""
    kept = _kept(scenario, earlier, change_cost)
    plan = loading.solve_loads(
        scenario.network,
        scenario.demand,
        scenario.load_hubs,
        improving(scenario.settings.loads),
        search or Search(scenario.settings.budget),
        start=earlier.outline,
        change_cost=kept.change_cost,
    )
    return replace(kept, plan=plan)


def trade_off(
    scenario: Scenario, earlier: EarlierPlan, change_cost: float | None = None, search: Search | None = None
) -> TradeOff:
    """Replan at several change costs, from none to one so high that no load moves unless it must."""
    kept = _kept(scenario, earlier, change_cost)
    unit = kept.change_cost or default_change_cost(kept.plan)
    never_pays = float(round(max(kept.plan.cost, kept.plan.judged_cost)) + 1)
    # The planner's own comes first, so that Stop never skips it.
    charges = [kept.change_cost, *(step * unit for step in TRADE_OFF_STEPS), never_pays]
    job = partial(plan_on_one_core, scenario, start=earlier.outline)
    jobs = {charge: partial(job, change_cost=charge) for charge in charges}
    outcomes = run_jobs(jobs, search or Search(scenario.settings.budget), Message("Replanning"))
    if kept.change_cost in outcomes.failures:
        raise HubnetError(outcomes.failures[kept.change_cost])

    def best_at(charge: float) -> Replan:
        # Each charge may pick from every run's plan, so that one unlucky run leaves no bump in the curve.
        plans = (kept.plan, *outcomes.results.values())
        options = (replace(kept, plan=plan, change_cost=charge) for plan in plans)
        return min(
            options, key=lambda option: (option.plan.judged_cost + option.change_charge, len(option.reroutes))
        )

    options = tuple(map(best_at, sorted({kept.change_cost, *outcomes.results})))
    stamp = trade_off_stamp(scenario, earlier, change_cost)
    return TradeOff(options, kept.change_cost, scenario.settings.month, stamp, change_cost is None)


def adopted(scenario: Scenario, option: Replan, month: str | None) -> Scenario:
    """The scenario with a replan of that month as its load plan, on its hubs, and with where it came from."""
    hubs, turned = option.plan.hubs, scenario.with_settings(month=month)
    chosen = turned.settings.hub_source == "chosen" and turned.hubs_current and turned.load_hubs == hubs
    if not chosen:
        source = "today" if hubs == scenario.network.todays_hubs else "picked"
        turned = turned.with_settings(hub_source=source, picked_hubs=hubs)
    return with_replan(turned, option)


def adopted_if_awaited(scenario: Scenario, result: TradeOff) -> Scenario:
    """A replan becomes the load plan by itself only for a month that has none, and only if it still fits."""
    if scenario.settings.month == result.month and not scenario.loads_current:
        with suppress(HubnetError):
            return adopted(scenario, result.asked_for, result.month)
    return scenario


def with_replan(scenario: Scenario, option: Replan) -> Scenario:
    """Raises HubnetError if the replan was made for other data, rules or hubs than the scenario's."""
    freshness.LOAD_PLAN.require(option.stamp, scenario)
    return replace(scenario.with_load_plan(option.plan), earlier=option.earlier)


def _kept(scenario: Scenario, earlier: EarlierPlan, change_cost: float | None) -> Replan:
    """The plan that moves only the loads that it must."""
    require(change_cost is None or is_amount(change_cost), Message("The change cost must be zero or more."))
    paths = dict(earlier.paths)
    plan = carried_over(scenario, earlier.outline)
    forced = tuple(route.key for route in plan.routes if paths.get(route.key, route.path) != route.path)
    charge = default_change_cost(plan) if change_cost is None else change_cost
    return Replan(plan, earlier, charge, forced, freshness.LOAD_PLAN.stamp(scenario))
