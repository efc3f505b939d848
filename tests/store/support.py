"""A scenario with every kind of result, and a what-if with every kind of change."""

from dataclasses import replace
from functools import cache

from hubnet_core.network import RODOTREM, Terminal
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies import changes as c
from hubnet_core.studies.running.stages import plan_both
from hubnet_core.studies.what_if import run_what_if
from tests.studies.support import MONTHS, random_network

CHANGES = (
    c.ScaleDemand(1.1, ("A",), ("SP",), "from"),
    c.SetVehicle(RODOTREM),
    c.RemoveVehicle("truck"),
    c.AddTerminal(Terminal("Três Rios"), "B", 0.3, takes_over=True, km=40),
    c.OpenHub("D"),
    c.CloseHub("D"),
    c.ForbidLane("A", "B"),
    c.AllowLane("A", "B"),
    c.SetTransfers("any", None, 2.5),
)


@cache
def baseline():
    settings = Settings(month=MONTHS[0], days=2, budget=Budget(iterations=50, seed=7))
    scenario = plan_both(Scenario(random_network(size=5), settings, "Baseline", made_up=True))
    priced = PricedHubs("model", scenario.load_plan, scenario.fixed_cost)
    return scenario.with_comparison(HubComparison((priced,), sets_priced=1))


@cache
def what_if():
    result = run_what_if(baseline(), CHANGES)
    return replace(result, scenario=replace(result.scenario, name="Every change"))


def named(name):
    return replace(baseline(), name=name)
