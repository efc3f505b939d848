"""The planner's edits to a plan's lines and routes. Each gives a scenario whose plan is up to date.

Lines go by their names in `plan_sheet`. An edit that is refused raises HubnetError.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

from hubnet_core import loading
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.checking.given import as_given
from hubnet_core.loading.listed import why_unkept
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.sheet import current_plan, keepers, next_name, plan_sheet
from hubnet_core.studies.lines.today import todays_lines
from hubnet_core.timetable import ScheduledLine


def with_todays_lines(scenario: Scenario) -> Scenario:
    """With today's lines as its load plan, on today's hubs, ready to be edited."""
    plan, scenario = todays_lines(scenario).plan, scenario.with_settings(hub_source="today")
    rules = scenario.settings.loads
    return _with(
        scenario, as_given(plan.lines, scenario.network, scenario.demand, rules, plan.hubs, "priced")
    )


def add_line(scenario: Scenario, line: ScheduledLine) -> Scenario:
    """One with no name gets the next free one."""
    sheet = _sheet(scenario)
    taken = {row.name for row in sheet}
    require(line.name not in taken, Message("There is a line {line} already.", line=line.name))
    name = line.name or next_name([*sheet, *scenario.network.lines])
    return _repriced(scenario, scenario, [*sheet, line._replace(name=name, keep=False)])


def change_line(scenario: Scenario, name: str, **changes: Any) -> Scenario:
    """`changes` are fields of `ScheduledLine`. It loses its own price, and stays kept if it was."""
    sheet = _sheet(scenario)
    old = _row(sheet, name)
    if (new := old._replace(**changes)) == old:
        return scenario
    new = new._replace(cost=changes.get("cost"))
    changed = _unpinned(scenario, sheet, name)
    changed = _pinned(changed, new) if old.keep else changed
    return _repriced(scenario, changed, [new if row is old else row for row in sheet])


def remove_line(scenario: Scenario, name: str) -> Scenario:
    sheet = _sheet(scenario)
    old = _row(sheet, name)
    return _repriced(scenario, _unpinned(scenario, sheet, name), [row for row in sheet if row is not old])


def keep_line(scenario: Scenario, name: str, keep: bool = True) -> Scenario:
    """No freight moves. Releasing one of today's kept lines changes the data's sheet."""
    sheet = _sheet(scenario)
    row = _row(sheet, name)
    if row.keep == keep:
        return scenario
    if keep:
        plan = _listed_as(scenario, name, row.daily._replace(keep=True))
        return _restamped(scenario, _pinned(scenario, row), plan)
    released = keepers(scenario, sheet)[name]
    today = tuple(e._replace(keep=False) if e in released else e for e in scenario.network.lines)
    changed = scenario
    if today != scenario.network.lines:
        changed = replace(scenario, network=replace(scenario.network, lines=today))
        if scenario.hub_plan and scenario.hubs_current:
            changed = changed.with_hub_plan(scenario.hub_plan)
    own = (e.daily for e in today if (*e[:3], e.cost, e.keep) == (*row[:3], row.cost, False))
    plan = _listed_as(scenario, name, next(own, None))
    return _restamped(scenario, _unpinned(changed, sheet, name), _unbounded(plan))


def next_stops(plan: LoadPlan, terminal: str, destination: str) -> list[str]:
    """Where the freight for a destination goes from a terminal now, the most weight first."""
    kg: dict[str, float] = {}
    for route in plan.routes:
        if route.destination == destination and (end := dict(pairwise(route.path)).get(terminal)):
            kg[end] = kg.get(end, 0.0) + route.weight_kg
    return sorted(kg, key=lambda end: -kg[end])


def served_from(plan: LoadPlan, terminal: str) -> list[str]:
    """Where some line takes freight from a terminal."""
    calling = (trip.calls for trip in plan.trips if terminal in trip.calls)
    return list(dict.fromkeys(end for calls in calling for end in calls[calls.index(terminal) + 1 :]))


def send_freight(scenario: Scenario, terminal: str, destination: str, onward: str) -> Scenario:
    """Keep a route: at `terminal`, freight for `destination` is loaded for `onward`."""
    plan, network = current_plan(scenario), scenario.network
    start, _, end = (network.terminal(each).label for each in (terminal, destination, onward))
    require(
        onward in served_from(plan, terminal),
        Message("No line goes from {start} to {end}. Add one first.", start=start, end=end),
    )
    routes = (*_other_routes(scenario, terminal, destination), (terminal, destination, onward))
    changed = _with_rules(scenario, kept_routes=routes)
    if set(next_stops(plan, terminal, destination)) <= {onward}:
        is_added = len(routes) > len(scenario.settings.loads.kept_routes)
        return _restamped(scenario, changed, plan if is_added else _unbounded(plan))
    return _repriced(scenario, changed, _sheet(scenario))


def release_route(scenario: Scenario, terminal: str, destination: str) -> Scenario:
    """No freight moves, but later edits and searches may move it."""
    changed = _with_rules(scenario, kept_routes=_other_routes(scenario, terminal, destination))
    return _restamped(scenario, changed, _unbounded(current_plan(scenario)))


def undone(scenario: Scenario, before: Scenario) -> Scenario:
    """With the plan, hubs and kept lines and routes that it had before an edit. All else stays."""
    rules, old = before.settings.loads, before.settings
    scenario = _with_rules(scenario, kept_lines=rules.kept_lines, kept_routes=rules.kept_routes)
    if scenario.network.lines != before.network.lines:
        network = replace(scenario.network, lines=before.network.lines)
        hub_stamp = before.hub_stamp if scenario.hub_plan is before.hub_plan else scenario.hub_stamp
        scenario = replace(scenario, network=network, hub_stamp=hub_stamp)
    scenario = scenario.with_settings(hub_source=old.hub_source, picked_hubs=old.picked_hubs)
    return replace(scenario, load_plan=before.load_plan, load_stamp=before.load_stamp, earlier=before.earlier)


def _sheet(scenario: Scenario) -> tuple[ScheduledLine, ...]:
    return plan_sheet(scenario, current_plan(scenario))


def _row(sheet: Sequence[ScheduledLine], name: str) -> ScheduledLine:
    for row in sheet:
        if row.name == name:
            return row
    raise HubnetError(Message("The plan has no line {line}.", line=name))


def _with_rules(scenario: Scenario, **changes: Any) -> Scenario:
    return scenario.with_settings(loads=replace(scenario.settings.loads, **changes))


def _other_routes(scenario: Scenario, terminal: str, destination: str) -> tuple[tuple[str, str, str], ...]:
    return tuple(row for row in scenario.settings.loads.kept_routes if row[:2] != (terminal, destination))


def _pinned(scenario: Scenario, row: ScheduledLine) -> Scenario:
    if fault := row.fault:
        raise HubnetError(fault)
    pin = row._replace(keep=True)
    alone = replace(scenario.settings.loads, kept_lines=(pin,))
    if reason := why_unkept(replace(scenario.network, lines=()), alone):
        raise HubnetError(reason)
    return _with_rules(scenario, kept_lines=(*scenario.settings.loads.kept_lines, pin))


def _unpinned(scenario: Scenario, sheet: Sequence[ScheduledLine], name: str) -> Scenario:
    pins = list(scenario.settings.loads.kept_lines)
    for line in keepers(scenario, sheet).get(name, ()):
        require(
            line in pins,
            Message("Line {line} is marked in your data as one to keep. Untick Keep first.", line=name),
        )
        pins.remove(line)
    return _with_rules(scenario, kept_lines=tuple(pins))


def _repriced(before: Scenario, after: Scenario, sheet: Sequence[ScheduledLine]) -> Scenario:
    start, rules = current_plan(before), after.settings.loads
    plan = loading.price_sheet(sheet, after.network, after.demand, rules, start.hubs, start=start)
    return _with(after, plan)


def _restamped(before: Scenario, after: Scenario, found: LoadPlan) -> Scenario:
    """The same trips and loads under other pins.

    A searched plan becomes `found`, or an edited one if no search could now return that.
    """
    plan = current_plan(before)
    if not plan.is_given:
        with suppress(HubnetError):
            return _with(after, found)
    rows, rules = loading.rows_of(plan, before.network), after.settings.loads
    lines = [
        e._replace(listed=e.listed if plan.is_given else row) for e, row in zip(plan.lines, rows, strict=True)
    ]
    method = plan.method if plan.is_given else "edited"
    return _with(after, as_given(lines, after.network, after.demand, rules, plan.hubs, method))


def _listed_as(scenario: Scenario, name: str, listed: ScheduledLine | None) -> LoadPlan:
    """The load plan, with the trips of one line marked as running this row."""
    plan = current_plan(scenario)
    rows = zip(plan.trips, loading.rows_of(plan, scenario.network), strict=True)
    return replace(plan, trips=tuple(replace(e, listed=listed) if row.name == name else e for e, row in rows))


def _unbounded(plan: LoadPlan) -> LoadPlan:
    """A bound does not outlast a pin that it rested on."""
    return replace(plan, lower_bound=None)


def _with(scenario: Scenario, plan: LoadPlan) -> Scenario:
    loading.validate_plan(plan, scenario.network, scenario.demand, scenario.settings.loads)
    return scenario.with_load_plan(plan)
