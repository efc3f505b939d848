"""Which of a scenario's results may be exported."""

from dataclasses import dataclass, replace
from functools import cached_property

from hubnet_core import hubs, loading
from hubnet_core.errors import require
from hubnet_core.language import Message
from hubnet_core.loading.checking.service import Service
from hubnet_core.network import NextStop
from hubnet_core.outputs.names import alphabetical
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.state import freshness
from hubnet_core.state.past import Figures
from hubnet_core.studies.empties import Empties, empties_of
from hubnet_core.studies.lines.differences import LineChange, changes_since
from hubnet_core.studies.lines.sheet import plan_sheet
from hubnet_core.studies.money.serving import CostToServe, cost_to_serve
from hubnet_core.studies.nights import Nights, has_times
from hubnet_core.studies.outcome import Lateness, lateness
from hubnet_core.studies.real_days import Replay, dated_months, replay_days
from hubnet_core.studies.todays_routing.today import AgainstToday, against_today
from hubnet_core.studies.week.nights import nights_of
from hubnet_core.studies.week.runs import can_run, has_dates, run_timetable, validate_week
from hubnet_core.timetable import ScheduledLine, Week
from hubnet_core.week.running import WeekRun

__all__ = ["Checked", "empties_of", "exportable"]


@dataclass(frozen=True)
class Checked:
    """A scenario that may be exported, and what several of its files need. Make one with `Checked.of`.

    The writers of one export share it, so that nothing is validated or computed twice.
    """

    scenario: Scenario
    figures: Figures | None
    """Of the load plan. `scenario` cannot tell them once an outdated hub plan has been left out of it."""
    earlier: EarlierPlan | None
    """The plan to set the load plan beside."""

    @classmethod
    def of(cls, scenario: "Scenario | Checked") -> "Checked":
        if isinstance(scenario, Checked):
            return scenario
        return cls(exportable(scenario), scenario.figures, scenario.plan_before)

    @cached_property
    def empties(self) -> Empties:
        """No moves without a load plan."""
        plan = self.scenario.load_plan
        return empties_of(self.scenario, plan) if plan else Empties((), 0)

    @cached_property
    def planned(self) -> Scenario:
        """For studies, which want a load plan that is up to date even if its hub plan has been left out."""
        plan = self.scenario.load_plan
        if plan is None or self.scenario.loads_current:
            return self.scenario
        return self.scenario.with_settings(hub_source="picked", picked_hubs=plan.hubs)

    @cached_property
    def service(self) -> Service:
        """No deliveries without a load plan."""
        scenario, plan = self.scenario, self.scenario.load_plan
        return (
            loading.service_of(plan, scenario.network, scenario.settings.loads) if plan else Service((), ())
        )

    @cached_property
    def costs(self) -> CostToServe | None:
        plan = self.scenario.load_plan
        return cost_to_serve(self.scenario, plan) if plan else None

    @cached_property
    def today(self) -> AgainstToday | None:
        return against_today(self.planned)

    @property
    def lateness(self) -> Lateness:
        """Why the load plan's late loads are late."""
        plan = self.scenario.load_plan
        return lateness(plan, self.scenario.settings.loads) if plan else "forced"

    @cached_property
    def nights(self) -> Nights | None:
        """None unless the load plan has times."""
        scenario, plan = self.scenario, self.scenario.load_plan
        return nights_of(scenario, plan) if plan and has_times(plan) else None

    @property
    def week(self) -> Week | None:
        return self.scenario.load_plan.week if self.scenario.load_plan else None

    @cached_property
    def timetable_run(self) -> WeekRun | None:
        """The load plan's week; or under the clock its lines as they stand, where the month has dates."""
        scenario = self.planned
        is_run = scenario.load_plan and can_run(scenario) and (self.week or has_dates(scenario))
        return run_timetable(scenario) if is_run else None

    @cached_property
    def sheet(self) -> list[ScheduledLine]:
        """The load plan's lines, in the order of their names."""
        plan = self.scenario.load_plan
        return sorted(plan_sheet(self.scenario, plan) if plan else (), key=lambda row: alphabetical(row.name))

    @cached_property
    def line_changes(self) -> list[LineChange] | None:
        """None unless the earlier plan's lines have names."""
        plan = self.scenario.load_plan
        return changes_since(self.earlier, plan, self.scenario.network) if plan and self.earlier else None

    @cached_property
    def real_days(self) -> Replay | None:
        """The load plan replayed, where its month has dates or it was planned for days that vary."""
        if (scenario := self.planned).settings.loads.clock:
            return None
        days_vary = scenario.settings.loads.variation or scenario.month in dated_months(scenario.network)
        return replay_days(scenario) if scenario.load_plan and days_vary else None

    @cached_property
    def routing(self) -> tuple[NextStop, ...]:
        """No rows without a load plan that has one next stop."""
        plan, rules = self.scenario.load_plan, self.scenario.settings.loads
        return loading.routing_of(plan, rules) if plan and rules.one_next_stop else ()


def exportable(scenario: Scenario) -> Scenario:
    """The scenario with only the results that match its data and settings, each validated again.

    One export describes one set of hubs, so a hub plan that the load plan does not use is left out.
    """
    network, settings = scenario.network, scenario.settings
    hub_plan = scenario.hub_plan if scenario.hubs_current else None
    load_plan = scenario.load_plan if scenario.loads_current else None
    comparison = scenario.comparison if scenario.comparison_current else None
    require(scenario.hub_plan or scenario.load_plan, Message("There is no plan to export yet."))
    require(hub_plan or load_plan, freshness.OUT_OF_DATE)
    if hub_plan and load_plan and set(hub_plan.hubs) != set(load_plan.hubs):
        hub_plan = None
    if hub_plan:
        hubs.validate_plan(hub_plan, network, scenario.hub_demand, settings.hubs)
    others = [option.plan for option in comparison.options if option.plan != load_plan] if comparison else []
    for plan in filter(None, [load_plan, *others]):
        loading.validate_plan(plan, network, scenario.demand, settings.loads)
    if load_plan:
        validate_week(scenario, load_plan)
    return replace(scenario, hub_plan=hub_plan, load_plan=load_plan, comparison=comparison)
