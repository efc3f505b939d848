"""A week as the plan of one night, for the views and sheets that show a terminal's comings and goings."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from hubnet_core.loading.checking.figures import with_figures
from hubnet_core.loading.loads import Load
from hubnet_core.loading.plan import Line, LoadKey, LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.studies.nights import Nights
from hubnet_core.timetable import DAY, ScheduledLine, Week
from hubnet_core.week.roster import service_of
from hubnet_core.week.simulator import Pair, Service


def _rows_by_service(week: Week) -> dict[Service, list[ScheduledLine]]:
    """The one that runs most comes first."""
    rows = defaultdict(list)
    for line in sorted(week.lines, key=lambda line: -len(line.weekdays)):
        rows[service_of(line)].append(line)
    return dict(rows)


def nights_of(scenario: Scenario, plan: LoadPlan) -> Nights:
    """Of a plan that has times, or of its week."""
    network, rules = scenario.network, scenario.settings.loads
    if plan.week is None:
        return Nights(plan, network, rules)
    together = {rows[0].name: tuple(rows) for rows in _rows_by_service(plan.week).values()}
    return Nights(_as_one_night(scenario, plan, plan.week), network, rules, together)


def _as_one_night(scenario: Scenario, plan: LoadPlan, week: Week) -> LoadPlan:
    """One trip for the lines that leave together, with the mean day's freight on the week's paths.

    A ride that the mean day has on another line takes the one that leaves nearest to that.
    """
    rows, place = _rows_by_service(week), scenario.network.positions
    serving, aboard = defaultdict[Pair, list[Service]](list), defaultdict(list)
    for service in rows:
        for ride in service.rides:
            serving[ride].append(service)
    paths = {(path[0], path[-1]): path for path in week.paths}
    for route, journey in zip(plan.routes, plan.journeys, strict=True):
        own = {(ride.start, ride.end): Service(trip.calls, trip.departs or 0) for trip, ride in journey}
        path = paths[route.key[:2]]
        for ride in pairwise(path):
            service = _nearest(serving[ride], own.get(ride))
            aboard[service].append((route.key, service.calls.index(ride[0]), service.calls.index(ride[1])))
    lines = []
    for service, (first, *others) in rows.items():
        days = tuple(sorted({day for row in (first, *others) for day in row.weekdays}))
        lines.append(_line(first._replace(weekdays=days), aboard[service]))
    loads = [
        Load(place[e.origin], place[e.destination], e.part, e.weight_kg, e.volume_m3) for e in plan.routes
    ]
    return _plan(scenario, lines, loads, plan)


def as_empty_trips(scenario: Scenario, plan: LoadPlan, week: Week) -> LoadPlan:
    """A trip for each vehicle of each line, for its times and its price."""
    return _plan(scenario, [_line(row, ()) for row in week.lines for _ in range(row.vehicles)], [], plan)


def _nearest(services: Sequence[Service], wanted: Service | None) -> Service:
    if wanted is None or wanted in services:
        return wanted or services[0]
    return min(services, key=lambda each: abs((each.departs - wanted.departs + DAY // 2) % DAY - DAY // 2))


def _line(row: ScheduledLine, loads: Sequence[tuple[LoadKey, int, int]]) -> Line:
    return Line(row.vehicle_type, row.calls, tuple(loads), row.departs, row)


def _plan(scenario: Scenario, lines: Sequence[Line], loads: Sequence[Load], plan: LoadPlan) -> LoadPlan:
    rules = replace(scenario.settings.loads, returns="apart", late_cost=None)
    return with_figures(lines, loads, scenario.network, rules, plan.hubs)
