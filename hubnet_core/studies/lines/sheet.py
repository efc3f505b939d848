"""A plan's sheet of lines, with those that are kept marked, and its weekdays in words."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from hubnet_core import loading
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.loading.sheets import last_number
from hubnet_core.scenario import Scenario
from hubnet_core.state import freshness
from hubnet_core.timetable import ScheduledLine

_DAYS = (
    Message("Mon"),
    Message("Tue"),
    Message("Wed"),
    Message("Thu"),
    Message("Fri"),
    Message("Sat"),
    Message("Sun"),
)


def current_plan(scenario: Scenario) -> LoadPlan:
    if scenario.load_plan is None:
        raise HubnetError(Message("Plan the loads first."))
    require(scenario.loads_current, freshness.OUT_OF_DATE)
    return scenario.load_plan


def next_name(lines: Iterable[ScheduledLine]) -> str:
    """After the highest L-number, so that no new line passes for one that was dropped."""
    return f"L{last_number(lines) + 1:02}"


def plan_sheet(scenario: Scenario, plan: LoadPlan) -> tuple[ScheduledLine, ...]:
    """A row for each line. `keep` says whether the scenario keeps it now."""
    rows = loading.sheet_of(plan, scenario.network)
    kept = keepers(scenario, rows)
    return tuple(row._replace(keep=row.name in kept) for row in rows)


def keepers(scenario: Scenario, rows: Sequence[ScheduledLine]) -> dict[str, list[ScheduledLine]]:
    """A row's name -> the kept lines, of the data or of the settings, that it runs."""
    rules, found = scenario.settings.loads, defaultdict[str, list[ScheduledLine]](list)
    waiting = [*(line for line in scenario.network.lines if line.keep), *rules.kept_lines]
    alike = defaultdict(list)
    for row in rows:
        alike[row.calls, row.vehicle_type].append(row)

    def runs(row: ScheduledLine, line: ScheduledLine) -> bool:
        is_timely = not rules.clock or line.departs in (None, row.departs)
        return is_timely and sum(each.vehicles for each in found.get(row.name, ())) < row.vehicles

    for by_name in (True, False):
        lines, waiting = waiting, []
        for line in lines:
            fitting = (row for row in alike[line.calls, line.vehicle_type] if runs(row, line))
            if match := next((row for row in fitting if row.name == line.name or not by_name), None):
                found[match.name].append(line)
            else:
                waiting.append(line)
    return dict(found)


def weekdays_name(weekdays: Sequence[int]) -> Message:
    """As people write them, and as the reader takes them."""
    if len(weekdays) > 2 and weekdays[-1] - weekdays[0] == len(weekdays) - 1:
        return Message("{first} to {last}", first=_DAYS[weekdays[0]], last=_DAYS[weekdays[-1]])
    text = _DAYS[weekdays[0]]
    for day in weekdays[1:]:
        text = Message("{first}/{next}", first=text, next=_DAYS[day])
    return text
