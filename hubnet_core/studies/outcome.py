"""A plan with what it comes to: its cost with hubs, its vehicles and its days."""

from dataclasses import dataclass
from typing import Literal

from hubnet_core.language import Message
from hubnet_core.loading import service_of
from hubnet_core.loading.checking.service import Service
from hubnet_core.loading.plan import LoadPlan, LoadSettings
from hubnet_core.scenario import Scenario
from hubnet_core.state.comparison import WithHubCosts

EXPECTED_COSTS = Message("These are expected costs: means over days whose freight varies.")
LATE_CHARGES = Message("The costs that are compared include the charge for lateness, which nobody is paid.")
Lateness = Literal["forced", "priced", "as_today", "given"]
"""Why a plan may have late loads. Only where that is forced are they as fast as they can be."""


@dataclass(frozen=True)
class Outcome(WithHubCosts):
    """Of one dispatch day."""

    plan: LoadPlan
    fixed_cost: float
    service: Service

    @classmethod
    def of(cls, plan: LoadPlan, scenario: Scenario) -> "Outcome":
        """At the scenario's hub costs and under its promises, whichever rules the plan was made for."""
        network, settings = scenario.network, scenario.settings
        fixed_cost = network.fixed_cost_of(plan.hubs, settings.hubs.hub_cost)
        return cls(plan, fixed_cost, service_of(plan, network, settings.loads))

    @property
    def cost(self) -> float:
        """Of the load plan alone."""
        return self.plan.cost

    @property
    def vehicles(self) -> int:
        return len(self.plan.trips)

    @property
    def mean_days(self) -> float:
        return self.service.mean_days

    @property
    def late(self) -> int:
        return len(self.service.late)


def lateness(plan: LoadPlan, rules: LoadSettings) -> Lateness:
    if plan.is_given:
        return "given"
    return "priced" if rules.late_cost is not None else "as_today" if rules.as_today else "forced"


def movement(before: float, after: float, whole: bool = True) -> Message:
    """As in "Trips a day: 40 instead of 43"."""
    old, new = (Message("{value:,.0f}" if whole else "{value:,.2f}", value=each) for each in (before, after))
    if str(old) == str(new):
        return Message("still {value}", value=new)
    return Message("{after} instead of {before}", after=new, before=old)


def days_movement(before: Service, after: Service) -> Message:
    return days_changed((before.mean_days, after.mean_days), (len(before.late), len(after.late)))


def days_changed(mean_days: tuple[float, float], late: tuple[int, int]) -> Message:
    """Each before and after."""
    days = Message("Mean days to deliver: {days}.", days=movement(*mean_days, whole=False))
    return Message("{days} Late loads: {late}.", days=days, late=movement(*late)) if any(late) else days
