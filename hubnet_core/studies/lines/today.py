"""Today's lines, priced as they stand, and how a plan stands against them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from hubnet_core import loading
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message, money
from hubnet_core.loading.costs import price_lines
from hubnet_core.loading.given.today import as_today_runs
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.state import freshness
from hubnet_core.studies.empties import empties_of
from hubnet_core.studies.lines.breaches import tally
from hubnet_core.studies.outcome import Outcome, days_movement, movement

_REMEMBERED = 4


@dataclass(frozen=True)
class _Asked:
    """A scenario, which counts as the same while today's lines would get the same price."""

    stamp: str
    scenario: Scenario = field(compare=False)


def as_run_today(scenario: Scenario) -> Scenario:
    """Its data, under the rules that today's lines answer to."""
    return scenario.without_results().with_settings(loads=as_today_runs(scenario.settings.loads))


def todays_lines(scenario: Scenario) -> Outcome:
    """On today's hubs and routing. Raises HubnetError without lines, and for one that has no price."""
    require(
        scenario.network.lines,
        Message("The data has no lines. Add lines.csv, with each line's calls and vehicle type."),
    )
    today = as_run_today(scenario)
    return _priced(_Asked(freshness.TODAY.stamp(today), today))


def todays_lines_if_any(scenario: Scenario) -> Outcome | None:
    """None without lines, or without one day to price them for."""
    with suppress(HubnetError):
        return todays_lines(scenario)
    return None


@lru_cache(_REMEMBERED)
def _priced(asked: _Asked) -> Outcome:
    scenario = asked.scenario
    problem = scenario.network, scenario.demand, scenario.settings.loads
    plan = loading.price_today(*problem)
    loading.validate_plan(plan, *problem)
    return Outcome.of(plan, scenario)


def price_lines_as_given(scenario: Scenario) -> Scenario:
    """With the data's lines as its load plan, on its own hubs if it has any. No vehicle changes."""
    plan, today = todays_lines(scenario).plan, as_run_today(scenario)
    if not today.has_hubs:
        today = today.with_settings(hub_source="today")
    if set(today.load_hubs) != set(plan.hubs):
        network, rules = today.network, today.settings.loads
        plan = loading.price_sheet(
            network.lines, network, today.demand, rules, today.load_hubs, network.routing
        )
        loading.validate_plan(plan, network, today.demand, rules)
    return today.with_load_plan(plan)


def is_todays(plan: LoadPlan, today: Outcome) -> bool:
    """Whether it is today's lines themselves, so that there is nothing to compare."""
    return plan.method == "priced" and replace(plan, breaches=()) == replace(today.plan, breaches=())


def overpaid(plan: LoadPlan, scenario: Scenario) -> float:
    """What its lines' own prices come to above the fleet's, or the contracted ones, in a day."""
    own = [(trip, row) for trip in plan.trips if (row := trip.listed) and row.cost is not None]
    network = scenario.network
    prices = price_lines(network, [row.calls for _, row in own], scenario.settings.loads.stop_cost).tolist()
    return sum(
        max(trip.cost - usual[network.fleet.positions[row.vehicle_type]] * row.share, 0.0)
        for (trip, row), usual in zip(own, prices, strict=True)
    )


def saving_on(today: Outcome, planned: Outcome) -> float:
    """In money paid on the mean day, hubs included: today's lines have no expected cost."""
    return today.total_cost - planned.total_cost


def headline(today: Outcome, planned: Outcome) -> Message:
    saving = round(saving_on(today, planned), 2)
    values = {"amount": money(abs(saving), abs(saving) < 1), "share": abs(saving) / (today.total_cost or 1)}
    if not saving:
        cost = Message("The plan costs the same as today's lines.")
    elif saving < 0:
        cost = Message("The plan costs {amount} a day ({share:.1%}) more than today's lines.", **values)
    elif planned.plan.breaches:
        cost = Message(
            "The plan costs {amount} a day ({share:.1%}) less than today's lines, but breaks rules.", **values
        )
    else:
        cost = Message("The plan saves {amount} a day ({share:.1%}) on today's lines.", **values)
    return Message(
        "{cost} Trips a day: {vehicles}. {days}",
        cost=cost,
        vehicles=movement(today.vehicles, planned.vehicles),
        days=days_movement(today.service, planned.service),
    )


def notes(scenario: Scenario, today: Outcome, planned: Outcome) -> Iterator[Message]:
    """What a reader must know to trust the headline."""
    saving = saving_on(today, planned)
    prices = overpaid(today.plan, scenario) - overpaid(planned.plan, scenario)
    if round(saving) > 0 and round(prices) > 0:
        yield Message(
            "{amount} of that saving is only that today's lines are paid more than the fleet's prices.",
            amount=money(min(prices, saving)),
        )
    if scenario.settings.loads.returns != "counted":
        before, after = (empties_of(scenario, each.plan).cost for each in (today, planned))
        if round(before) != round(after):
            yield Message(
                "Neither cost has the empty returns: {after} a day for the plan, and {before} today.",
                before=money(before),
                after=money(after),
            )
    if today.plan.breaches:
        yield Message("Today's lines break rules, which their cost leaves out.")
        yield from tally(today.plan.breaches)
    if set(today.plan.hubs) != set(planned.plan.hubs):
        yield Message("The plan runs on other hubs, and both costs include their hubs.")
    if saving < 0 and _skipping(today.plan) and not _skipping(planned.plan):
        yield Message("Some of today's lines skip days, and the plan runs every line daily.")
    if scenario.settings.loads.variation:
        yield Message("Both costs are those of the mean day.")


def _skipping(plan: LoadPlan) -> bool:
    return any(trip.share < 1 for trip in plan.trips)
