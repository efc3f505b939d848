"""Between plans and sheets of lines: a sheet priced as it stands, and the sheet that a plan runs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from hubnet_core.loading.checking.given import as_given
from hubnet_core.loading.checking.service import deliveries_of
from hubnet_core.loading.given.carrying import QUICK, THOROUGH, carry_on
from hubnet_core.loading.given.today import as_today_runs, carried_today
from hubnet_core.loading.plan import Line, LoadPlan, LoadSettings, Trip
from hubnet_core.network import Demand, Network, NextStop, PairDays
from hubnet_core.timetable import ScheduledLine


def price_sheet(
    sheet: Sequence[ScheduledLine],
    network: Network,
    demand: Demand,
    settings: LoadSettings | None = None,
    hubs: Collection[str] | None = None,
    routing: Iterable[NextStop] = (),
    start: LoadPlan | None = None,
) -> LoadPlan:
    """What these lines cost and break. No vehicle changes. The hubs are today's unless they are given.

    Freight follows `routing` where that has a row. Otherwise it goes so that the least is late or without
    room, and then with the fewest transfers. With a `start`, the answer is that plan, edited: its loads stay
    where they are unless they gain by moving. Raises HubnetError only for a line that has no price.
    """
    settings, hubs = settings or LoadSettings(), network.todays_hubs if hubs is None else hubs
    before, patience = (_named(start, network), QUICK) if start else ((), THOROUGH)
    excused = _excused(start, network, settings) if start and settings.late_cost is None else ()
    carried = carry_on(sheet, network, demand, settings, hubs, routing, before, patience, excused)
    return as_given(carried.trips, network, demand, settings, hubs, "edited" if start else "priced")


def price_today(network: Network, demand: Demand, settings: LoadSettings, is_daily: bool = False) -> LoadPlan:
    """Today's lines, on today's hubs and routing. If it `is_daily`, those that skip days run on all five."""
    trips = carried_today(network, demand, settings, is_daily).trips
    return as_given(trips, network, demand, as_today_runs(settings), network.todays_hubs, "priced")


def sheet_of(plan: LoadPlan, network: Network) -> tuple[ScheduledLine, ...]:
    """Trips that are alike share a row. Each row has a name of its own, and today's if it is one of those."""
    return tuple(dict.fromkeys(rows_of(plan, network)))


def rows_of(plan: LoadPlan, network: Network) -> list[ScheduledLine]:
    """For each of the plan's trips, its row of `sheet_of`."""
    return _named_rows([_row(trip) for trip in plan.trips], network.lines)


def named_after(plan: LoadPlan, network: Network, before: Sequence[ScheduledLine]) -> LoadPlan:
    """The same plan. Its lines keep the names that they had on an earlier sheet, and others get new ones."""
    if not before:
        return plan
    rows = _named_rows([_row(replace(trip, name="")) for trip in plan.trips], before, network.lines)
    trips = (replace(trip, name=row.name) for trip, row in zip(plan.trips, rows, strict=True))
    return replace(plan, trips=tuple(trips))


def _named_rows(rows: list[ScheduledLine], *sheets: Sequence[ScheduledLine]) -> list[ScheduledLine]:
    known: list[ScheduledLine] = []
    for sheet in sheets:
        spoken_for = {line.name for line in known}
        _name_as_on(rows, [line for line in sheet if line.name not in spoken_for])
        known += sheet
    vehicles, taken = Counter(rows), set[str]()
    new_names = _unused_names(known, {line.name for line in vehicles})
    named = {}
    for row, together in vehicles.items():
        name = row.name if row.name and row.name not in taken else next(new_names)
        taken.add(name)
        named[row] = row._replace(name=name, vehicles=together)
    return [named[row] for row in rows]


def _row(trip: Trip) -> ScheduledLine:
    row = trip.listed or ScheduledLine("", trip.calls, trip.vehicle_type)
    return row._replace(
        name=row.name or trip.name, vehicles=1, departs=trip.departs if trip.times else row.departs
    )


def _name_as_on(rows: list[ScheduledLine], sheet: Sequence[ScheduledLine]) -> None:
    """A row with no name gets that of a line of the sheet that has its calls: the most similar one."""
    taken = {"", *(row.name for row in rows)}
    left = Counter({line: line.vehicles for line in sheet if line.name not in taken})
    by_calls, owners = defaultdict(list), dict[str, ScheduledLine]()
    for line in left:
        by_calls[line.calls].append(line)
    for shared in (("vehicle_type", "departs"), ("vehicle_type",), ()):
        for at, row in enumerate(rows):
            for line in () if row.name else by_calls[row.calls]:
                is_alike = all(getattr(line, field) == getattr(row, field) for field in shared)
                if is_alike and left[line] and owners.setdefault(line.name, row) == row:
                    rows[at], left[line] = row._replace(name=line.name), left[line] - 1
                    break


def last_number(lines: Iterable[ScheduledLine]) -> int:
    """The highest among names such as L07."""
    names = (line.name for line in lines if line.name[:1] == "L" and len(line.name) < 20)
    return max((int(name[1:]) for name in names if name[1:].isdecimal()), default=0)


def _unused_names(known: Sequence[ScheduledLine], used: Collection[str]) -> Iterator[str]:
    """They go on from the known, so that none passes for a dropped line, and keeping one renames no other."""
    return (name for number in count(last_number(known) + 1) if (name := f"L{number:02}") not in used)


def _excused(plan: LoadPlan, network: Network, settings: LoadSettings) -> list[PairDays]:
    """The loads that the rules let be late. No vehicle is overloaded for their sake."""
    at_fault = {breach.load for breach in plan.breaches if breach.kind == "late"}
    late = (each for each in deliveries_of(plan, network, settings) if each.is_late)
    return [PairDays(*each.route.key[:2], each.days) for each in late if each.route.key not in at_fault]


def _named(plan: LoadPlan, network: Network) -> list[Line]:
    return [line._replace(listed=row) for line, row in zip(plan.lines, rows_of(plan, network), strict=True)]
