"""A scenario: data, settings, and the results computed from them."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from hubnet_core.errors import HubnetError
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.inputs.notes import FileNotes
from hubnet_core.language import Message
from hubnet_core.loading.plan import Line, LoadKey, LoadPlan, Outline
from hubnet_core.loading.sheets import sheet_of
from hubnet_core.network import ALL_MONTHS, Demand, Network
from hubnet_core.state import freshness
from hubnet_core.state.comparison import HubComparison, HubSetKind, PricedHubs
from hubnet_core.state.past import Figures, Rules
from hubnet_core.state.settings import HubSource, Settings
from hubnet_core.timetable import ScheduledLine, Week

__all__ = [
    "EarlierPlan",
    "HubComparison",
    "HubSetKind",
    "HubSource",
    "MonthPlan",
    "PricedHubs",
    "Scenario",
    "Settings",
]


@dataclass(frozen=True)
class EarlierPlan:
    """What replanning needs of a plan. It holds pairs, not dicts, so that it can be stored as JSON."""

    paths: tuple[tuple[LoadKey, tuple[str, ...]], ...]
    vehicles: tuple[tuple[tuple[str, ...], int], ...]
    """How many run, by their calls and then their type."""
    own_hubs: tuple[str, ...] | None = None
    """Its hubs, when they were chosen or picked. None: it ran on those marked in the terminals."""
    figures: Figures | None = field(default=None, compare=False)
    rules: Rules | None = field(default=None, compare=False)
    is_today: bool = field(default=False, compare=False)
    """Whether it is today's routing, and not a plan that hubnet made."""
    lines: tuple[Line, ...] = ()
    """Every trip, if any has stops, a time or a row of a sheet."""
    only_a_start: bool = field(default=False, compare=False)
    """Whether new data for its own month put it aside. It may never have run, so only a replan keeps it."""
    sheet: tuple[ScheduledLine, ...] = field(default=(), compare=False)
    """Its lines by name, if it has times or the carrier has lines of its own."""
    week: Week | None = field(default=None, compare=False)

    @classmethod
    def of(cls, plan: LoadPlan, network: Network) -> "EarlierPlan":
        """With no figures or rules, which `Scenario.as_earlier` adds."""
        own_hubs = None if set(plan.hubs) == set(network.todays_hubs) else plan.hubs
        vehicles = Counter((*trip.calls, trip.vehicle_type) for trip in plan.trips)
        trips = plan.lines if plan.is_timetable else ()
        lines = tuple(line._replace(loads=tuple(sorted(line.loads))) for line in trips)
        is_named = network.lines or any(trip.times or trip.listed for trip in plan.trips)
        sheet = sheet_of(plan, network) if is_named else ()
        paths, counts = tuple(plan.paths.items()), tuple(vehicles.items())
        return cls(paths, counts, own_hubs, lines=lines, sheet=sheet, week=plan.week)

    @property
    def has_stops(self) -> bool:
        return any(len(line.calls) > 2 for line in self.lines)

    @property
    def outline(self) -> Outline:
        by_ends = Counter[tuple[str, str, str]]()
        for (start, *_, end, vehicle_type), count in self.vehicles:
            by_ends[start, end, vehicle_type] += count
        return Outline(dict(self.paths), dict(by_ends), self.lines)

    @property
    def month(self) -> str | None:
        return self.figures.month if self.figures else None

    def on_its_hubs(self, scenario: "Scenario") -> "Scenario":
        """The scenario on this plan's own hubs, but for any that has closed; or else on today's."""
        if self.own_hubs is None:
            return scenario.with_settings(hub_source="today")
        remaining = tuple(hub for hub in self.own_hubs if hub in scenario.network.positions)
        return scenario.with_settings(hub_source="picked", picked_hubs=remaining)


@dataclass(frozen=True)
class MonthPlan:
    """A month's load plan, kept while the scenario is turned to another month."""

    month: str
    plan: LoadPlan
    stamp: str
    earlier: EarlierPlan | None = None
    from_study: bool = False
    """Whether it came from planning all months, and the planner has not opened it since."""


@dataclass(frozen=True)
class Scenario:
    """Each result carries a stamp of what it was computed from, which tells when it is out of date."""

    network: Network
    settings: Settings = field(default_factory=Settings)
    name: str = ""
    made_up: bool = False
    """Whether the demand is invented, which every view of it must say."""
    hub_plan: HubPlan | None = None
    hub_stamp: str = ""
    load_plan: LoadPlan | None = None
    load_stamp: str = ""
    comparison: HubComparison | None = None
    comparison_stamp: str = ""
    earlier: EarlierPlan | None = None
    """The plan that was in use before the latest month came, or that the load plan was replanned from."""
    file_notes: FileNotes = field(default_factory=FileNotes)
    month_plans: tuple[MonthPlan, ...] = ()
    """At most one for each month. `hubnet_core.month_plans` turns to them."""

    @property
    def month(self) -> str | None:
        """The month to plan, also when the settings leave it open because there is only one."""
        months = self.network.months
        return next(iter(months)) if self.settings.month is None and len(months) == 1 else self.settings.month

    @property
    def days(self) -> int:
        """The dispatch days of the month to plan."""
        return self.days_of(self.settings.month)

    @property
    def demand(self) -> Demand:
        """The dispatch day to plan loads for."""
        return self.demand_of(self.settings.month)

    @property
    def hub_demand(self) -> Demand:
        """The dispatch day to choose hubs for."""
        return self.demand_of(self.settings.hub_month)

    def days_by_month(self, month: str | None) -> dict[str, int]:
        """The dispatch days of one month, or of each for None and ALL_MONTHS."""
        own = dict(self.settings.month_days)
        months = self.network.months if month is None or month == ALL_MONTHS else (month,)
        return {each: own.get(each, self.settings.days) for each in months}

    def days_of(self, month: str | None) -> int:
        """For the mean of all months, that of their days, rounded."""
        days = self.days_by_month(month)
        return round(sum(days.values()) / len(days))

    def demand_of(self, month: str | None) -> Demand:
        """One dispatch day of a month, or the mean of that over ALL_MONTHS."""
        days = self.days_by_month(month)
        if month == ALL_MONTHS and len(set(days.values())) > 1:
            return Demand.total(self.network.demand(*each) for each in days.items()).divided(len(days))
        return self.network.demand(month, self.days_of(month))

    @property
    def has_hubs(self) -> bool:
        return self.settings.hub_source != "chosen" or self.hub_plan is not None

    @property
    def load_hubs(self) -> tuple[str, ...]:
        """The hubs to plan loads on, in the network's order."""
        if self.settings.hub_source == "today":
            return self.network.todays_hubs
        if self.settings.hub_source == "picked":
            return tuple(sorted(set(self.settings.picked_hubs), key=self.network.index))
        if self.hub_plan is None:
            raise HubnetError(Message("Choose hubs first, or plan on today's hubs."))
        return self.hub_plan.hubs

    @property
    def fixed_cost(self) -> float | None:
        """The daily cost of the load plan's hubs."""
        if self.load_plan is None:
            return None
        return self.network.fixed_cost_of(self.load_plan.hubs, self.settings.hubs.hub_cost)

    @property
    def total_cost(self) -> float | None:
        return None if self.load_plan is None else self.load_plan.cost + (self.fixed_cost or 0.0)

    @property
    def judged_total(self) -> float | None:
        """What plans under the same rules are compared by: the expected total, where days vary."""
        return None if self.load_plan is None else self.load_plan.judged_cost + (self.fixed_cost or 0.0)

    @property
    def figures(self) -> Figures | None:
        """Of the load plan, while it is up to date."""
        if self.load_plan is None or not self.loads_current:
            return None
        return Figures(
            self.month, self.total_cost or 0.0, self.load_plan.weight_kg, len(self.load_plan.trips)
        )

    @property
    def rules(self) -> Rules:
        settings = self.settings
        days = None if self.month in dict(settings.month_days) else settings.days
        prices = self.network.contracted.values()
        contracts = len(prices), round(float(sum(prices)), 2)
        promises, lane_days = (
            (len(rows), sum(row.days for row in rows))
            for rows in (self.network.promises, self.network.lane_days)
        )
        fleet, hub_cost = self.network.fleet, settings.hubs.hub_cost
        return Rules(settings.loads, fleet, hub_cost, days, contracts, promises, lane_days)

    @property
    def hubs_current(self) -> bool:
        return self.hub_plan is not None and freshness.HUB_PLAN.holds(self.hub_stamp, self)

    @property
    def loads_current(self) -> bool:
        if self.load_plan is None or not self.has_hubs:
            return False
        on_these_hubs = set(self.load_plan.hubs) == set(self.load_hubs)
        return on_these_hubs and freshness.LOAD_RULES.holds(self.load_stamp, self)

    @property
    def comparison_current(self) -> bool:
        return self.comparison is not None and freshness.COMPARISON.holds(self.comparison_stamp, self)

    @property
    def advice(self) -> HubComparison | None:
        """The comparison while it holds. One made for all months still does when another is planned."""
        comparison = self.comparison
        for_all = comparison is not None and comparison.recommended.month_costs
        as_compared = self.with_settings(month=comparison.month) if comparison and for_all else self
        return comparison if as_compared.comparison_current else None

    @property
    def replan_from(self) -> EarlierPlan | None:
        """The earlier plan, while this month still waits for a plan of its own."""
        return None if self.loads_current else self._not_later()

    @property
    def plan_before(self) -> EarlierPlan | None:
        """The earlier plan, where it makes sense to set the load plan beside it.

        It does not when it is that of a later month, or the load plan itself.
        """
        earlier = self._not_later()
        if earlier is None or self.load_plan is None or not self.loads_current:
            return None
        itself = earlier.figures == self.figures and earlier == EarlierPlan.of(self.load_plan, self.network)
        return None if itself and earlier.week == self.load_plan.week else earlier

    def in_its_own_month(self) -> "Scenario | None":
        """The scenario turned to the month for which its load plan is up to date, if there is one."""
        turned = (self.with_settings(month=month) for month in (self.settings.month, *self.network.months))
        return next((scenario for scenario in turned if scenario.loads_current), None)

    def as_earlier(self) -> EarlierPlan | None:
        """The load plan as a start for replanning. Once out of date, its figures and rules are unknown."""
        if self.load_plan is None:
            return None
        earlier, own = EarlierPlan.of(self.load_plan, self.network), self.in_its_own_month()
        return replace(earlier, figures=own.figures, rules=own.rules) if own else earlier

    def without_results(self) -> "Scenario":
        """The data and settings alone."""
        return Scenario(self.network, self.settings, self.name, self.made_up, file_notes=self.file_notes)

    def with_settings(self, **changes: Any) -> "Scenario":
        return replace(self, settings=replace(self.settings, **changes))

    def with_hub_plan(self, plan: HubPlan) -> "Scenario":
        return replace(self, hub_plan=plan, hub_stamp=freshness.HUB_PLAN.stamp(self))

    def with_load_plan(self, plan: LoadPlan) -> "Scenario":
        """A plan of another month that it displaces is kept."""
        return self.with_stamped_plan(plan, freshness.LOAD_RULES.stamp(self), self.month)

    def with_stamped_plan(self, plan: LoadPlan, stamp: str, month: str | None) -> "Scenario":
        """The same, for a plan that may have been made for other data or settings."""
        others = tuple(each for each in self.keeping_plan().month_plans if each.month != month)
        earlier = None if self.earlier and self.earlier.only_a_start else self.earlier
        return replace(self, load_plan=plan, load_stamp=stamp, earlier=earlier, month_plans=others)

    def keeping_plan(self) -> "Scenario":
        """With the load plan among the month plans. One that is out of date counts as this month's."""
        plan, stamp = self.load_plan, self.load_stamp
        if plan is None or any(each.stamp == stamp and each.plan == plan for each in self.month_plans):
            return self
        turned = (self.with_settings(month=month) for month in (self.settings.month, *self.network.months))
        month = next((each for each in turned if freshness.LOAD_RULES.holds(stamp, each)), self).month
        if month is None:
            return self
        kept = MonthPlan(month, plan, stamp, self._not_later() if month == self.month else None)
        return replace(self, month_plans=(*(each for each in self.month_plans if each.month != month), kept))

    def with_comparison(self, comparison: HubComparison) -> "Scenario":
        return replace(self, comparison=comparison, comparison_stamp=freshness.COMPARISON.stamp(self))

    def _not_later(self) -> EarlierPlan | None:
        earlier, months = self.earlier, list(self.network.months)
        later = earlier and earlier.month in months and self.month in months[: months.index(earlier.month)]
        return None if later else earlier
