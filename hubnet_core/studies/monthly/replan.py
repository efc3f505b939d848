"""Replanning: a new month's plan that departs from an earlier one only where that pays."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from hubnet_core import loading
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadKey, LoadPlan, Outline, Route
from hubnet_core.month_plans import turned_to
from hubnet_core.network import is_amount
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.search import Search
from hubnet_core.state import freshness
from hubnet_core.studies.compare import Calls, LaneChange, are_timed, lane_changes, vehicle_counts, ways_of
from hubnet_core.studies.running.jobs import run_jobs
from hubnet_core.studies.running.runs import (
    improving,
    lent,
    plan_on_one_core,
    prepare,
    searches_trips,
)

CHANGE_COST_SHARE = 0.25
"""By default a load moves only if that saves a quarter of what an average load costs to carry."""
TRADE_OFF_STEPS = (0.0, 0.25, 1.0, 2.0, 4.0)
"""Multiples of the change cost to compare."""
_MENDING_SHARE = 0.4


@dataclass(frozen=True)
class Reroute:
    route: Route
    earlier_path: tuple[str, ...]
    forced: bool
    """Whether the earlier path is no longer allowed, or one of its lines cannot run as it did."""
    earlier_lines: tuple[Calls, ...] = ()
    lines: tuple[Calls, ...] = ()
    """The calls of each trip that it rides. With stops, they may be all that changes."""
    earlier_departures: tuple[int | None, ...] = ()
    departures: tuple[int | None, ...] = ()
    """Of those trips, where both plans have times. They too may be all that changes."""


@dataclass(frozen=True)
class Replan:
    plan: LoadPlan
    earlier: EarlierPlan
    change_cost: float
    """Per continuing load whose path, lines or times change."""
    forced: tuple[LoadKey, ...]
    """Continuing loads that cannot keep their earlier path and lines."""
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
    def has_stops(self) -> bool:
        """Whether either plan has."""
        return self.plan.has_stops or self.earlier.has_stops

    @property
    def reroutes(self) -> tuple[Reroute, ...]:
        timed = are_timed(self.earlier, self.plan)
        before, now, forced = ways_of(self.earlier, timed), ways_of(self.plan, timed), set(self.forced)
        return tuple(
            Reroute(
                route,
                old.path,
                route.key in forced,
                old.lines,
                now[route.key].lines,
                old.departures,
                now[route.key].departures,
            )
            for route in self.plan.routes
            if (old := before.get(route.key)) and old != now[route.key]
        )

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
    stopped: bool = field(default=False, compare=False)

    @property
    def asked_for(self) -> Replan:
        return next(option for option in self.options if option.change_cost == self.change_cost)

    def answers(self, scenario: Scenario, earlier: EarlierPlan, change_cost: float | None) -> bool:
        """Whether `trade_off` computed it from these, and so whether it is up to date."""
        return self.stamp == trade_off_stamp(scenario, earlier, change_cost)


def trade_off_stamp(scenario: Scenario, earlier: EarlierPlan, change_cost: float | None) -> str:
    lines = (earlier.lines,) if earlier.lines else ()
    return freshness.LOAD_PLAN.stamp(scenario, earlier.paths, earlier.vehicles, change_cost, *lines)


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
    search = search or Search(scenario.settings.budget)
    prepare(search, scenario)
    kept = _kept(scenario, earlier, change_cost, search)
    plan = loading.solve_loads(
        scenario.network,
        scenario.demand,
        scenario.load_hubs,
        improving(scenario.settings.loads),
        search,
        start=_start(scenario, earlier),
        change_cost=kept.change_cost,
    )
    return _with_plan(kept, plan, scenario)


def trade_off(
    scenario: Scenario, earlier: EarlierPlan, change_cost: float | None = None, search: Search | None = None
) -> TradeOff:
    """Replan at several change costs, from none to one so high that no load moves unless it must."""
    search = search or Search(scenario.settings.budget)
    prepare(search, scenario)
    kept = _kept(scenario, earlier, change_cost, search)
    unit = kept.change_cost or default_change_cost(kept.plan)
    # The planner's own comes first, so that Stop never skips it.
    charges = [kept.change_cost, *(step * unit for step in TRADE_OFF_STEPS), _never_pays(kept.plan)]
    job = partial(plan_on_one_core, scenario, start=_start(scenario, earlier))
    jobs = {charge: partial(job, change_cost=charge) for charge in charges}
    outcomes = run_jobs(jobs, search, Message("Replanning"))
    if kept.change_cost in outcomes.failures:
        raise HubnetError(outcomes.failures[kept.change_cost])

    # Each charge may pick from every run's plan, so that one unlucky run leaves no bump in the curve.
    found = [_with_plan(kept, plan, scenario) for plan in (kept.plan, *outcomes.results.values())]
    counted = [(option, len(option.reroutes)) for option in found]

    def best_at(charge: float) -> Replan:
        best, _ = min(counted, key=lambda each: (each[0].plan.judged_cost + charge * each[1], each[1]))
        return replace(best, change_cost=charge)

    options = tuple(map(best_at, sorted({kept.change_cost, *outcomes.results})))
    stamp = trade_off_stamp(scenario, earlier, change_cost)
    return TradeOff(
        options, kept.change_cost, scenario.settings.month, stamp, change_cost is None, search.stopped
    )


def adopted(scenario: Scenario, option: Replan, month: str | None) -> Scenario:
    """The scenario with a replan of that month as its load plan, on its hubs, and with where it came from."""
    hubs, turned = option.plan.hubs, turned_to(scenario, month)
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
    return replace(scenario.with_load_plan(option.plan), earlier=replace(option.earlier, only_a_start=False))


def as_replan(planned: Scenario, earlier: EarlierPlan, change_cost: float | None) -> Replan:
    """A load plan that was made from an earlier one in another way, such as with its week."""
    plan = planned.load_plan
    assert plan is not None
    charge = default_change_cost(plan) if change_cost is None else change_cost
    return Replan(plan, earlier, charge, (), freshness.LOAD_PLAN.stamp(planned))


def _kept(scenario: Scenario, earlier: EarlierPlan, change_cost: float | None, search: Search) -> Replan:
    """The plan that moves only the loads that it must. Tight limits may take a search to find it."""
    require(change_cost is None or is_amount(change_cost), Message("The change cost must be zero or more."))
    start = _start(scenario, earlier)
    (plan,) = lent(scenario, start) or [plan_on_one_core(scenario, search.part(_MENDING_SHARE), start)]
    charge = default_change_cost(plan) if change_cost is None else change_cost
    kept = Replan(plan, earlier, charge, (), freshness.LOAD_PLAN.stamp(scenario))
    return replace(kept, forced=tuple(each.route.key for each in kept.reroutes))


def _start(scenario: Scenario, earlier: EarlierPlan) -> Outline:
    """Once stops are off, the loads that rode through them change anyway, and so are tied to no path."""
    if searches_trips(scenario) or not earlier.has_stops:
        return earlier.outline
    ways = ways_of(earlier).items()
    paths = {key: way.path for key, way in ways if all(len(calls) == 2 for calls in way.lines)}
    return Outline(paths, {(key[0], key[1], key[2]): n for key, n in earlier.vehicles if len(key) == 3})


def _never_pays(plan: LoadPlan) -> float:
    """A change cost that no reroute can save."""
    return float(round(max(plan.cost, plan.judged_cost)) + 1)


def _with_plan(kept: Replan, plan: LoadPlan, scenario: Scenario) -> Replan:
    """A search may find a use for a stop that had lost its freight, and so keep a line after all."""
    found = replace(kept, plan=loading.named_after(plan, scenario.network, kept.earlier.sheet))
    return replace(found, forced=tuple(each.route.key for each in found.reroutes if each.forced))
