"""The planner's edits to a week. Those that are refused raise HubnetError."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message, money
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.studies.lines.sheet import current_plan, next_name
from hubnet_core.studies.week.runs import run_timetable, week_of
from hubnet_core.timetable import ScheduledLine, Week
from hubnet_core.week.paths import pair_paths


def as_week(scenario: Scenario) -> Scenario:
    """With the load plan's lines, as they stand, for its week."""
    return _with(scenario, _lines(scenario))


def add_line(scenario: Scenario, line: ScheduledLine) -> Scenario:
    """One with no name gets the next free one."""
    lines = _lines(scenario)
    is_new = all(row.name != line.name for row in lines)
    require(is_new, Message("There is a line {line} already.", line=line.name))
    name = line.name or next_name([*lines, *scenario.network.lines])
    return _with(scenario, [*lines, line._replace(name=name, keep=False)])


def change_line(scenario: Scenario, name: str, **changes: Any) -> Scenario:
    """`changes` are fields of `ScheduledLine`. With other calls or another type it loses its own price."""
    lines = _lines(scenario)
    old = _row(scenario, name, changes.keys() <= {"keep"})
    if (new := old._replace(**changes)) == old:
        return scenario
    new = new if new[1:3] == old[1:3] else new._replace(cost=changes.get("cost"))
    return _with(scenario, [new if row == old else row for row in lines])


def remove_line(scenario: Scenario, name: str) -> Scenario:
    old = _row(scenario, name, False)
    return _with(scenario, [row for row in _lines(scenario) if row != old])


def keep_line(scenario: Scenario, name: str, keep: bool = True) -> Scenario:
    """It takes effect when the week is planned again, `with_pins`."""
    return change_line(scenario, name, keep=keep)


def with_pins(scenario: Scenario, earlier: EarlierPlan | None = None) -> Scenario:
    """With the week's kept lines as the rules' own. Its plan may then be out of date.

    While a month waits for its plan, they are those of the `earlier` week, or of the one in use.
    """
    source = earlier or (scenario.load_plan if scenario.loads_current else scenario.replan_from)
    if source is None or source.week is None:
        return scenario
    pins = tuple(
        row
        for row in source.week.lines
        if row.keep
        and row.vehicle_type in scenario.network.fleet.positions
        and not _is_kept_by_data(scenario, row)
    )
    return scenario.with_settings(
        loads=replace(scenario.settings.loads, kept_lines=pins).within(scenario.network.ids)
    )


def with_week_of(before: Scenario, after: Scenario) -> Scenario:
    """For an edit to the paths of the mean day: the week's lines stay, and its freight follows."""
    old = before.load_plan
    return _with(after, old.week.lines) if old and old.week else after


def effect(before: Scenario, after: Scenario) -> Message:
    old, new = run_timetable(before), run_timetable(after)
    if (old.cost, old.on_time) == (new.cost, new.on_time):
        kept = sum(row.keep for row in new.week.lines)
        return Message(
            "The cost and the share on time stay as they were, with {count:line|lines} kept.", count=kept
        )
    return Message(
        "The month costs {new_cost} instead of {old_cost}, with {new:.1%} on time instead of {old:.1%}.",
        new_cost=money(new.cost),
        old_cost=money(old.cost),
        new=new.on_time,
        old=old.on_time,
    )


def _lines(scenario: Scenario) -> tuple[ScheduledLine, ...]:
    return week_of(scenario, current_plan(scenario)).lines


def _is_kept_by_data(scenario: Scenario, row: ScheduledLine) -> bool:
    kept = (line for line in scenario.network.lines if line.keep)
    return any(line[1:3] == row[1:3] and line.departs in (None, row.departs) for line in kept)


def _row(scenario: Scenario, name: str, may_be_kept: bool) -> ScheduledLine:
    row = next((row for row in _lines(scenario) if row.name == name), None)
    if row is None:
        raise HubnetError(Message("The plan has no line {line}.", line=name))
    require(
        not (row.keep and _is_kept_by_data(scenario, row)),
        Message("Line {line} is marked in your data as one to keep. Change that in the data.", line=name),
    )
    require(may_be_kept or not row.keep, Message("Line {line} is kept. Untick Keep first.", line=name))
    return row


def _with(scenario: Scenario, lines: Sequence[ScheduledLine]) -> Scenario:
    plan: LoadPlan = current_plan(scenario)
    week = Week(tuple(lines), pair_paths(plan), plan.week.asked if plan.week else None)
    run_timetable(scenario, week)
    return scenario.with_load_plan(replace(plan, week=week))
