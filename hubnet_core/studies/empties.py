"""A plan's empty vehicles, whether or not its cost counts them."""

from hubnet_core.loading.empties import plan_empties
from hubnet_core.loading.plan import Empties, EmptyMove, LoadPlan
from hubnet_core.loading.rotations import empties_under
from hubnet_core.scenario import Scenario

__all__ = ["Empties", "EmptyMove", "empties_of", "plan_empties"]


def empties_of(scenario: Scenario, plan: LoadPlan) -> Empties:
    return plan.empties or empties_under(plan, scenario.network, scenario.settings.loads)
