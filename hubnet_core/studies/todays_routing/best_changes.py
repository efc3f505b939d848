"""The few changes to today's sort table that save most, each one an instruction that a dock can follow."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from hubnet_core import loading
from hubnet_core.errors import require
from hubnet_core.language import Message, money
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.network import NextStop
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.state import freshness
from hubnet_core.studies.changes import Naming
from hubnet_core.studies.outcome import EXPECTED_COSTS, LATE_CHARGES, Outcome
from hubnet_core.studies.todays_routing.dead_ends import ways_out
from hubnet_core.studies.todays_routing.sort_moves import Instruction, Screen, Table
from hubnet_core.studies.todays_routing.today import price_table, priced_today

COUNT = 10
_PRICED, _MOST_PRICED = 5, 40
"""So many of the likeliest instructions are priced for each change, and more while none of them saves."""
_LEAST_SAVING = 0.005


@dataclass(frozen=True)
class SortChange:
    """At `terminal`, the freight of some rows is loaded for `next`. Figures assume the changes before it."""

    terminal: str
    next: str
    rows: tuple[tuple[str, str], ...]
    """(destination, its next stop until now)."""
    saving: float
    total_saving: float
    vehicles: int
    """How many more run; negative for fewer."""
    mean_days: float
    """Of all freight, afterwards."""
    faster_kg: float
    slower_kg: float

    @property
    def destinations(self) -> tuple[str, ...]:
        return tuple(destination for destination, _ in self.rows)

    @property
    def old_next(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(old for _, old in self.rows))

    def describe(self, name: Naming = str) -> Message:
        values = {
            "terminal": name(self.terminal),
            "destinations": _listed(sorted(map(name, self.destinations))),
            "old": _listed(sorted(map(name, self.old_next))),
            "next": name(self.next),
        }
        if self.destinations == (self.next,):
            return Message(
                "At {terminal}, send freight for {next} direct instead of through {old}.", **values
            )
        if all(destination == old for destination, old in self.rows):
            return Message(
                "At {terminal}, load freight for {destinations} on the vehicle to {next} instead of "
                "sending it direct.",
                **values,
            )
        return Message(
            "At {terminal}, load freight for {destinations} on the vehicle to {next} instead of {old}.",
            **values,
        )

    @property
    def days_effect(self) -> Message:
        values = {"faster": self.faster_kg, "slower": self.slower_kg}
        if self.faster_kg and self.slower_kg:
            return Message("{faster:,.0f} kg arrive sooner, {slower:,.0f} kg later", **values)
        if self.faster_kg:
            return Message("{faster:,.0f} kg arrive sooner", **values)
        return Message("{slower:,.0f} kg arrive later", **values) if self.slower_kg else Message("Same days")


@dataclass(frozen=True)
class BestChanges:
    changes: tuple[SortChange, ...]
    routing: tuple[NextStop, ...]
    """Today's, after all of them."""
    cost_today: float
    """Of the load plan, per dispatch day. The hubs stay as they are."""
    asked: int = COUNT
    cut_short: bool = False
    """Whether time ran out, or Stop was pressed, while more changes might have been found."""
    expected: bool = False
    """Whether the costs are expected costs."""
    stamp: str = field(default="", compare=False)
    late: int = 0
    """Loads that are still late afterwards. A plan would have to pay for their promises."""
    leaves_out_stops: bool = False
    """Whether the rules allow stops, which no routing is priced with."""
    idle_rows: tuple[tuple[str, str], ...] = ()
    """(terminal, destination) of the other rows that `routing` changes or drops: they carry no freight, and
    named a vehicle that the changes remove."""

    @property
    def saving(self) -> float:
        return self.changes[-1].total_saving if self.changes else 0.0


class _Step(NamedTuple):
    instruction: Instruction
    table: Table
    plan: LoadPlan


def best_changes(scenario: Scenario, search: Search | None = None, count: int = COUNT) -> BestChanges:
    """Apply the change that saves most, `count` times, on today's hubs. It needs no load plan.

    No change makes a load break a rule or a promise that it kept, nor break one by more.
    """
    search = search or Search(scenario.settings.budget)
    with search.compiling():
        loading.warm_up()
    now = today = priced_today(scenario)
    table: Table = {row[:2]: row for row in scenario.network.routing}
    finder, changes = _Finder(scenario, today.plan, search), list[SortChange]()
    plans, instructions = [today.plan], []
    while len(changes) < count:
        stage = Message("Looking for change {number} of {count}", number=len(changes) + 1, count=count)
        search.report(stage, now.plan.judged_cost, done=len(changes) / count)
        if (step := finder.best_step(table, now.plan)) is None:
            break
        after = Outcome.of(step.plan, scenario)
        changes.append(_described(step.instruction, table, today, now, after))
        table, now = step.table, after
        plans.append(step.plan)
        instructions.append(step.instruction)
    mended, idle_rows = _mended(changes, table, ways_out(scenario, table, plans, instructions))
    return BestChanges(
        tuple(changes),
        tuple(sorted(mended.values())),
        today.plan.judged_cost,
        count,
        len(changes) < count and search.over,
        bool(scenario.settings.loads.variation),
        freshness.BEST_CHANGES.stamp(scenario),
        now.late,
        bool(scenario.settings.loads.stops),
        idle_rows,
    )


def _mended(
    changes: list[SortChange], table: Table, ways: Iterable[tuple[int, NextStop, str | None]]
) -> tuple[Table, tuple[tuple[str, str], ...]]:
    """The table without dead ends, and the rows that could not join the change that removed their vehicle."""
    mended, others = dict(table), []
    told = {(change.terminal, each) for change in changes for each in change.destinations}
    for step, row, end in ways:
        key, change = row[:2], changes[step]
        if end is None:
            del mended[key]
        else:
            mended[key] = NextStop(*key, end)
        if (row.terminal, end) == (change.terminal, change.next) and key not in told:
            changes[step] = replace(change, rows=tuple(sorted([*change.rows, (row.destination, row.next)])))
        else:
            others.append(key)
    return mended, tuple(sorted(others))


class _Finder:
    def __init__(self, scenario: Scenario, today: LoadPlan, search: Search) -> None:
        self._scenario, self._search, self._screen = scenario, search, Screen(scenario, today.hubs)
        self._errors: dict[Instruction, float] = {}
        """How far each estimate was too high when last priced, so that one that will not pack sinks."""

    def best_step(self, table: Table, plan: LoadPlan) -> _Step | None:
        estimates = self._screen.estimates(table, plan, self._search)
        likeliest = sorted(estimates, key=lambda each: self._errors.get(each, 0.0) - estimates[each])
        best, most = None, _LEAST_SAVING
        for tried, instruction in enumerate(likeliest[:_MOST_PRICED]):
            if self._search.over or (best and tried >= _PRICED):
                break
            with suppress(loading.NoPath):  # with returns counted, a vehicle may have no road back
                changed = _applied(table, instruction)
                priced = price_table(self._scenario, changed.values(), plan)
                saving = plan.judged_cost - priced.judged_cost
                self._errors[instruction] = estimates[instruction] - saving
                if saving > most and self._scenario.settings.loads.returns == "counted":
                    priced = price_table(self._scenario, changed.values())  # as it would be priced on its own
                    saving = plan.judged_cost - priced.judged_cost
                if saving > most:
                    best, most = _Step(instruction, changed, priced), saving + _LEAST_SAVING
        if best:
            self._screen.follow(best.instruction)
        return best


def _applied(table: Table, instruction: Instruction) -> Table:
    """Full vehicles that went direct still do."""
    terminal, end, destinations = instruction
    changed = dict(table)
    for destination in destinations:
        old = table.get((terminal, destination))
        following = old.full_vehicles if old and destination not in (old.next, end) else 0
        changed[terminal, destination] = NextStop(terminal, destination, end, following)
    return changed


def _described(
    instruction: Instruction, table: Table, today: Outcome, before: Outcome, after: Outcome
) -> SortChange:
    terminal, end, destinations = instruction
    rows = (
        (each, table[terminal, each].next if (terminal, each) in table else each) for each in destinations
    )
    deliveries = list(zip(before.service.deliveries, after.service.deliveries, strict=True))
    return SortChange(
        terminal,
        end,
        tuple(rows),
        before.plan.judged_cost - after.plan.judged_cost,
        today.plan.judged_cost - after.plan.judged_cost,
        after.vehicles - before.vehicles,
        after.mean_days,
        sum(new.route.weight_kg for old, new in deliveries if new.days < old.days),
        sum(new.route.weight_kg for old, new in deliveries if new.days > old.days),
    )


def validated(scenario: Scenario, study: BestChanges) -> BestChanges:
    """A study that was stored, once both routings have been priced again."""
    before, after = priced_today(scenario).plan, price_table(scenario, study.routing)
    costs = (before.judged_cost, study.cost_today), (after.judged_cost, study.cost_today - study.saving)
    require(all(math.isclose(*pair, rel_tol=1e-6) for pair in costs), freshness.OUT_OF_DATE)
    return study


def best_changes_verdict(study: BestChanges, prices_lateness: bool = False) -> tuple[Message, ...]:
    """The headline, then any notes on it."""
    if study.changes:
        headline = Message(
            "{count:change to today's routing saves|changes to today's routing together save} {amount} a "
            "day, {share:.1%} of its load plan's cost.",
            count=len(study.changes),
            amount=money(study.saving, cents=study.saving < 1),
            share=study.saving / study.cost_today,
        )
    else:
        headline = Message("No change to today's routing was found that saves anything within your rules.")
    return headline, *_notes(study), *[LATE_CHARGES] * prices_lateness


def _notes(study: BestChanges) -> Iterator[Message]:
    if len(study.changes) > 1:
        yield Message("Make them in this order: each saving counts on the changes before it.")
    if study.changes and study.late:
        yield Message(
            "{count:load that is late today is|loads that are late today are} still late after these "
            "changes.",
            count=study.late,
        )
    if study.idle_rows:
        yield Message(
            "{count:other row|other rows}, with no freight this month, named a removed vehicle. In the new "
            "routing table each names one that runs, or is gone.",
            count=len(study.idle_rows),
        )
    if study.cut_short:
        yield Message("The search ended early. More time may find more changes.")
    elif 0 < len(study.changes) < study.asked:
        yield Message("No further change was found that saves anything on its own.")
    if study.leaves_out_stops:
        yield Message("Today's routing and these changes are priced without stops.")
    if study.expected:
        yield EXPECTED_COSTS


def _listed(names: list[str]) -> Message | str:
    *others, last = names
    return Message("{others} and {last}", others=", ".join(others), last=last) if others else last
