"""Today's routing, priced as any plan is, and how the load plan stands against it or today's lines."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache

from hubnet_core import loading
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message, money
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import NextStop
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.state import freshness
from hubnet_core.state.past import Figures
from hubnet_core.studies.breaches import Rulebook
from hubnet_core.studies.lines import today as lines
from hubnet_core.studies.outcome import EXPECTED_COSTS, LATE_CHARGES, Outcome, days_movement, movement
from hubnet_core.studies.running.runs import carried_over

_REMEMBERED = 4


@dataclass(frozen=True)
class AgainstToday:
    today: Outcome
    planned: Outcome
    headline: Message
    """On cost, vehicles and days, and on why the plan is dearer if it is."""
    notes: tuple[Message, ...]
    of_lines: bool = False
    """Whether today is its lines, and not just its routing."""
    scenario: Scenario | None = field(default=None, compare=False, repr=False)

    @property
    def saving(self) -> float:
        """Per dispatch day, hubs included. Negative if the plan is dearer."""
        if self.of_lines:
            return lines.saving_on(self.today, self.planned)
        return self.today.judged_total - self.planned.judged_total


@dataclass(frozen=True)
class _Asked:
    """A scenario, which counts as the same while today's routing would get the same price."""

    stamp: str
    scenario: Scenario = field(compare=False)


def price_table(scenario: Scenario, routing: Iterable[NextStop], like: LoadPlan | None = None) -> LoadPlan:
    """Where freight may change vehicle anywhere, doing so makes no terminal a hub, just as in a plan."""
    network, rules = scenario.network, scenario.settings.loads
    plan = loading.price_routing(network, scenario.demand, rules, routing, like)
    return replace(plan, hubs=network.todays_hubs) if rules.transfer_at == "any" else plan


def priced_today(scenario: Scenario) -> Outcome:
    """Raises HubnetError without a routing, and for one that gets some load nowhere."""
    require(
        scenario.network.routing,
        Message("The data has no routing table, which says how freight is routed today. Add one."),
    )
    return _priced(_Asked(freshness.TODAY.stamp(scenario), scenario.without_results()))


@lru_cache(_REMEMBERED)
def _priced(asked: _Asked) -> Outcome:
    return Outcome.of(price_table(asked.scenario, asked.scenario.network.routing), asked.scenario)


def todays_earlier(scenario: Scenario) -> EarlierPlan:
    """Today's lines, or else its routing, with the loads of the month to plan, as a start for replanning."""
    has_lines = bool(scenario.network.lines)
    today = lines.todays_lines(scenario) if has_lines else priced_today(scenario)
    figures = Figures(scenario.month, today.total_cost, today.plan.weight_kg, today.vehicles)
    earlier = EarlierPlan.of(today.plan, scenario.network)
    rules = scenario.rules
    rules = rules if has_lines else replace(rules, loads=replace(rules.loads, stops=0))
    return replace(earlier, figures=figures, rules=rules, is_today=True)


def against_today(scenario: Scenario) -> AgainstToday | None:
    """Against today's lines, or else its routing. None unless those have a price, and the plan is current."""
    with suppress(HubnetError):
        return _against_today(scenario)
    return None


def against_routing(scenario: Scenario) -> AgainstToday | None:
    """The same, whether or not the data has lines."""
    with suppress(HubnetError):
        return _against_routing(scenario)
    return None


def today_verdict(scenario: Scenario) -> tuple[Message, ...]:
    """The headline and its notes, or else why the lines or routing that were given cannot be priced."""
    try:
        against = _against_today(scenario)
    except HubnetError as error:
        if scenario.network.lines:
            return (Message("The plan is not compared with today's lines. {reason}", reason=error.message),)
        return (Message("The plan is not compared with today's routing. {reason}", reason=error.message),)
    return (against.headline, *against.notes) if against else ()


def _against_today(scenario: Scenario) -> AgainstToday | None:
    if not scenario.network.lines:
        return _against_routing(scenario)
    if scenario.load_plan is None or not scenario.loads_current:
        return None
    if lines.is_todays(scenario.load_plan, today := lines.todays_lines(scenario)):
        return None
    planned = Outcome.of(scenario.load_plan, scenario)
    notes = tuple(lines.notes(scenario, today, planned))
    return AgainstToday(today, planned, lines.headline(today, planned), notes, True, scenario)


def _against_routing(scenario: Scenario) -> AgainstToday | None:
    if not scenario.network.routing or scenario.load_plan is None or not scenario.loads_current:
        return None
    today, planned = priced_today(scenario), Outcome.of(scenario.load_plan, scenario)
    headline = Message(
        "{cost} Trips a day: {vehicles}. {days}",
        cost=_cost(scenario, today, planned),
        vehicles=movement(today.vehicles, planned.vehicles),
        days=days_movement(today.service, planned.service),
    )
    if planned.plan.has_stops:
        headline = Message(
            "{headline} Today's routing is priced without stops: if your vehicles stop today, it may cost "
            "less.",
            headline=headline,
        )
    return AgainstToday(today, planned, headline, tuple(_notes(scenario, today)), False, scenario)


def _cost(scenario: Scenario, today: Outcome, planned: Outcome) -> Message:
    saving = round(today.judged_total - planned.judged_total, 2)
    if not saving:
        return Message("The plan costs the same as today's routing.")
    values = {"amount": money(abs(saving), abs(saving) < 1), "share": abs(saving) / (today.judged_total or 1)}
    if saving > 0:
        return Message("The plan saves {amount} a day ({share:.1%}) on today's routing.", **values)
    return Message(
        "The plan costs {amount} a day ({share:.1%}) more than today's routing{why}.",
        why=_why_dearer(scenario, today.plan, planned.plan),
        **values,
    )


def _why_dearer(scenario: Scenario, today: LoadPlan, plan: LoadPlan) -> Message:
    rules = Rulebook(scenario, {*today.hubs, *plan.hubs})
    planned = rules.breaches(plan)
    breaches = [(old, planned[key]) for key, old in rules.breaches(today).items()]
    broken = sum(not old.is_within(new) for old, new in breaches)
    if not broken and set(today.hubs) != set(plan.hubs):
        return Message(", which runs on other hubs")
    if not broken or _is_beaten_by_mended(scenario, today, plan):
        return Message(", so replan from today's routing, or search for longer")
    if any(old.days and not new.days for old, new in breaches):
        why = Message(", which breaks promises that the plan keeps")
    else:
        why = Message(", which breaks rules that the plan keeps ({count:load|loads})", count=broken)
    if (plan.lower_bound or 0.0) > today.cost:
        return why
    return Message(
        "{why}. That may not be the whole reason: replan from today's routing, or search for longer", why=why
    )


def _is_beaten_by_mended(scenario: Scenario, today: LoadPlan, plan: LoadPlan) -> bool:
    """Whether today's routing is cheaper even once its loads are made to keep the rules."""
    with suppress(loading.NoPath):
        return round(carried_over(scenario, today).judged_cost - plan.judged_cost, 2) < 0
    return False


def _notes(scenario: Scenario, today: Outcome) -> Iterator[Message]:
    network = scenario.network
    if unmarked := [hub for hub in today.plan.hubs if hub not in network.todays_hubs]:
        yield Message(
            "Today's cost counts these as hubs too, since its freight changes vehicle there: {names}.",
            names=network.names(unmarked),
        )
    if scenario.settings.loads.variation:
        yield EXPECTED_COSTS
    if scenario.settings.loads.late_cost:
        yield LATE_CHARGES
