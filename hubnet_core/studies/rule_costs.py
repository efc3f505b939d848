"""What each operating rule costs or saves, and cost against extra days."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise, permutations

from hubnet_core import loading
from hubnet_core.language import Message, money
from hubnet_core.loading.plan import LoadPlan, LoadSettings
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.state import freshness
from hubnet_core.studies.like_with_like import like_with_like
from hubnet_core.studies.outcome import EXPECTED_COSTS, LATE_CHARGES, Outcome, days_changed
from hubnet_core.studies.rule_switches import Switch, Variant, by_extra_days, own_variant, switches
from hubnet_core.studies.running.pricing import (
    STOPPED,
    TOO_SHORT,
    Case,
    Priced,
    cheapest,
    if_measured,
    margin,
    price_evenly,
)
from hubnet_core.studies.running.runs import carried_over, lent, prepare

DEFAULT_SECONDS = 60.0
_SEARCHES = 2


@dataclass(frozen=True)
class PricedRules:
    loads: LoadSettings
    drops_promises: bool
    priced: Priced | None
    """None: these rules leave some load or vehicle no way."""


@dataclass(frozen=True)
class RuleCosts:
    """What was computed. `rule_rows` and `extra_days_rows` say what it comes to."""

    own: Priced
    """Under the rules in force."""
    others: tuple[PricedRules, ...]
    stopped: bool = False
    stamp: str = field(default="", compare=False)

    @property
    def plan(self) -> LoadPlan:
        return self.own.plan


@dataclass(frozen=True)
class RuleRow:
    """Of one dispatch day. The figures are None for a row that was left out, and `remark` says why."""

    rule: str
    label: Message
    loads: LoadSettings | None
    in_force: bool = False
    cost: float | None = None
    """With hubs. Where `remark` gives another cost for the rules in force, it is to be set beside that."""
    difference: float | None = None
    margin: float | None = None
    vehicles: int | None = None
    mean_days: float | None = None
    late: int | None = None
    """Under the scenario's own promises."""
    remark: Message | None = None

    @property
    def is_unmeasured(self) -> bool:
        """Whether it was priced by a search that was stopped, or too short to tell anything."""
        return self.cost is not None and self.margin is None

    @property
    def within_luck(self) -> bool:
        return 0 < round(abs(self.difference or 0.0), 2) < (self.margin or 0.0)


def rule_costs(scenario: Scenario, search: Search | None = None) -> RuleCosts:
    """Plan with each rule switched in turn, all with the same effort, on the scenario's hubs."""
    search = search or Search(scenario.settings.budget)
    own, known = own_variant(scenario), scenario.load_plan if scenario.loads_current else None
    switched = (each.variant for each in (*switches(scenario), *by_extra_days(scenario)) if each.variant)
    variants, cases = list(dict.fromkeys([own, *switched])), {}
    for variant in variants:
        changed = variant.of(scenario)
        prepare(search, changed)
        try:
            cases[variant] = Case(changed, lent(changed, known or {}))
        except loading.NoPath:
            if variant == own:
                raise
    priced = price_evenly(cases, search, Message("Pricing each rule"), _SEARCHES)
    priced = _after_lending(scenario, cases, priced)
    others = tuple(PricedRules(*variant, priced.get(variant)) for variant in variants[1:])
    return RuleCosts(priced[own], others, search.stopped, freshness.RULE_COSTS.stamp(scenario))


def _after_lending(
    scenario: Scenario, cases: Mapping[Variant, Case], priced: Mapping[Variant, Priced]
) -> dict[Variant, Priced]:
    """Plans that are compared borrow from each other until none gains, so a looser rule is never dearer."""
    own, best = own_variant(scenario), dict(priced)
    curve = [each.variant for each in by_extra_days(scenario) if each.variant and each.variant in cases]
    unpromised = [each for each in cases if each.drops_promises]
    compared = [*((own, each) for each in cases if each != own), *pairwise([*curve, *unpromised])]
    loans = [loan for pair in compared for loan in permutations(pair)]
    waiting = dict.fromkeys(loans)
    while waiting:
        lender, borrower = loan = next(iter(waiting))
        del waiting[loan]
        plan = best[borrower].plan
        try:
            borrowed = carried_over(cases[borrower].scenario, best[lender].plan)
        except loading.NoPath:
            continue
        if cheapest(plan, borrowed) is borrowed:
            best[borrower] = replace(best[borrower], plan=borrowed)
            waiting |= dict.fromkeys(each for each in loans if each[0] == borrower)
    return best


def validated(scenario: Scenario, study: RuleCosts) -> RuleCosts:
    """A study that was stored, once each of its plans has been checked under its own rules."""
    for variant, priced in _by_variant(scenario, study).items():
        if priced:
            changed = variant.of(scenario)
            loading.validate_plan(priced.plan, changed.network, changed.demand, variant.loads)
    return study


def rule_rows(scenario: Scenario, study: RuleCosts) -> list[RuleRow]:
    """The rules in force, and then each rule switched on its own."""
    own = Switch("own", Message("Your rules"), own_variant(scenario))
    return [_row(scenario, study, each) for each in (own, *switches(scenario))]


def extra_days_rows(scenario: Scenario, study: RuleCosts) -> list[RuleRow]:
    """From no extra day to no limit."""
    return [_row(scenario, study, each) for each in by_extra_days(scenario)]


def _by_variant(scenario: Scenario, study: RuleCosts) -> dict[Variant, Priced | None]:
    others = {Variant(each.loads, each.drops_promises): each.priced for each in study.others}
    return others | {own_variant(scenario): study.own}


def _row(scenario: Scenario, study: RuleCosts, switch: Switch) -> RuleRow:
    freshness.RULE_COSTS.require(study.stamp, scenario)
    rule, label, variant, why_not = switch
    if variant is None:
        return RuleRow(rule, label, None, remark=why_not)
    row = RuleRow(rule, label, variant.loads, variant == own_variant(scenario))
    priced = _by_variant(scenario, study).get(variant)
    if priced is None:
        return replace(row, remark=Message("Some load or vehicle would have no allowed road."))
    if not priced.searches and not row.in_force:
        return replace(row, remark=Message("The search was stopped before it got here."))
    outcome = Outcome.of(priced.plan, scenario)
    before, after = like_with_like(
        scenario.with_load_plan(study.plan), variant.of(scenario).with_load_plan(priced.plan)
    )
    luck = None if study.stopped else if_measured(margin(priced, study.own))
    return replace(
        row,
        cost=after,
        difference=after - before,
        margin=0.0 if row.in_force else luck,
        vehicles=outcome.vehicles,
        mean_days=outcome.mean_days,
        late=outcome.late,
        remark=_joined(
            _what_is_counted(rule, money(before), scenario.settings.loads), _doubt(row, study, luck)
        ),
    )


def _doubt(row: RuleRow, study: RuleCosts, luck: float | None) -> Message | None:
    if study.stopped:
        return STOPPED if row.in_force else None
    return TOO_SHORT if luck is None and not row.in_force else None


def _joined(first: Message | None, second: Message | None) -> Message | None:
    return (
        Message("{headline} {remark}", headline=first, remark=second) if first and second else first or second
    )


def _what_is_counted(rule: str, own: Message, rules: LoadSettings) -> Message | None:
    return {
        "stops": Message("A stop is taken to cost {cost}.", cost=money(rules.stop_cost, cents=True)),
        "returns": Message("With the empty returns. Counted so, your rules cost {own}.", own=own),
        "variation": Message(
            "An expected cost, over varying days. Counted so, your rules cost {own}.", own=own
        ),
    }.get(rule)


def rule_costs_verdict(scenario: Scenario, study: RuleCosts) -> tuple[Message, ...]:
    """The change of rule that saves most, then any notes."""
    rows = rule_rows(scenario, study)
    return _headline(rows, study), *_notes(scenario, study, rows)


def _headline(rows: list[RuleRow], study: RuleCosts) -> Message:
    if study.stopped:
        return Message("The search was stopped early, so these costs are too rough for advice. Run it again.")
    # The one is a price, and the other a way to count days: neither is a change that a carrier could make.
    choices = (row for row in rows if not row.within_luck and row.rule not in ("handling_cost", "clock"))
    own, best = rows[0], min(choices, key=lambda row: row.difference or 0.0)
    if (saving := -round(best.difference or 0.0, 2)) <= 0:
        if any(row.is_unmeasured for row in rows):
            return Message("The search was too short to tell what some rules cost. Search longer.")
        return Message("No change of one rule saves more than the search's luck can explain.")
    headline = Message(
        "The change that saves most is “{change}”: {amount} a day ({share:.1%}). {days}",
        change=best.label,
        amount=money(saving, cents=saving < 1),
        share=saving / ((best.cost or 0.0) + saving),
        days=days_changed((own.mean_days or 0.0, best.mean_days or 0.0), (own.late or 0, best.late or 0)),
    )
    if best.rule == "stops":
        return Message("{headline} {remark}", headline=headline, remark=best.remark)
    return headline


def _notes(scenario: Scenario, study: RuleCosts, rows: list[RuleRow]) -> Iterator[Message]:
    yield Message("Each row changes one rule and keeps the others, so the differences do not add up.")
    if any(row.late for row in rows):
        yield Message("Late loads are counted against your own promises in every row.")
    if scenario.settings.loads.variation:
        yield EXPECTED_COSTS
    if scenario.settings.loads.late_cost:
        yield LATE_CHARGES
