"""The edits that can be undone, and what the latest did."""

from collections.abc import Callable
from typing import NamedTuple

from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.edits import undone
from pages.components.shell import state

_MOST_EDITS = 30


class Edit(NamedTuple):
    before: Scenario
    after: Scenario


def edits() -> list[Edit]:
    return state.kept().setdefault("line_edits", [])


def latest(scenario: Scenario) -> Edit | None:
    """None once the data, the rules or the plan have changed in any other way."""
    return edits()[-1] if edits() and _leads_to(edits()[-1], scenario) else None


def recorded(history: list[Edit], before: Scenario, after: Scenario) -> Scenario:
    """`after`, with the way back to `before` noted in the history."""
    if after.load_plan is not before.load_plan or after.load_stamp != before.load_stamp:
        earlier = history[1 - _MOST_EDITS :] if history and _leads_to(history[-1], before) else []
        history[:] = [*earlier, Edit(before, after)]
    return after


def make(change: Callable[[Scenario], Scenario]) -> None:
    state.edit(lambda scenario: recorded(edits(), scenario, change(scenario)))


def undo() -> None:
    state.edit(lambda scenario: undone(scenario, edits().pop().before) if latest(scenario) else scenario)


def _leads_to(edit: Edit, scenario: Scenario) -> bool:
    after = edit.after
    is_same = scenario.load_plan is after.load_plan and scenario.load_stamp == after.load_stamp
    return is_same and scenario.loads_current
