"""Trips as lines: where they call, what gets on and off there, and how that is said."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import EmptyMove, LoadPlan, Ride, Route, Trip
from hubnet_core.outputs.names import Names
from hubnet_core.studies.lines.sheet import weekdays_name
from hubnet_core.timetable import WORKING_DAYS


class Call(NamedTuple):
    """A vehicle at one terminal of its line."""

    terminal: str
    unloaded: list[Route]
    loaded: list[Route]


def trips_by_line(plan: LoadPlan) -> dict[tuple[str, ...], list[Trip]]:
    lines = defaultdict(list)
    for trip in plan.trips:
        lines[trip.calls].append(trip)
    return dict(lines)


def calls_of(plan: LoadPlan, trip: Trip) -> list[Call]:
    calls = {terminal: Call(terminal, [], []) for terminal in trip.calls}
    for position, start, end in trip.rides:
        calls[start].loaded.append(plan.routes[position])
        calls[end].unloaded.append(plan.routes[position])
    return list(calls.values())


def carried(plan: LoadPlan, trip: Trip) -> tuple[float, float]:
    """The kg and m3 of all its loads. With stops, that may be more than it holds at once."""
    if not trip.stop_legs:
        return trip.weight_kg, trip.volume_m3
    loads = [plan.routes[position] for position in trip.routes]
    return weight_of(loads), sum(load.volume_m3 for load in loads)


def weight_of(loads: Iterable[Route]) -> float:
    return sum(load.weight_kg for load in loads)


def passed(trip: Trip, ride: Ride) -> tuple[str, ...]:
    """The stops at which the load stays aboard."""
    calls = trip.calls
    return calls[calls.index(ride.start) + 1 : calls.index(ride.end)]


def with_passes(loads: pd.DataFrame, plan: LoadPlan) -> pd.DataFrame:
    """A table of the plan's loads, and last, if it has stops, those at which each load stays aboard."""
    if not plan.has_stops:
        return loads
    stops = {
        route.key: join_path(stop for trip, ride in journey for stop in passed(trip, ride))
        for route, journey in zip(plan.routes, plan.journeys, strict=True)
    }
    keys = zip(loads["origin"], loads["destination"], loads["part"], strict=True)
    return loads.assign(passes=[stops[key] for key in keys])


def counts_text(plan: LoadPlan, trips: Iterable[Trip]) -> str:
    """In the order of the fleet."""
    counts = Counter(trip.vehicle_type for trip in trips)
    return ", ".join(f"{counts[kind.name]} × {kind.name}" for kind in plan.fleet.types if kind.name in counts)


def line_text(plan: LoadPlan, trips: Sequence[Trip], names: Names) -> str:
    """Of trips on one line."""
    return f"{names.path(trips[0].calls)}, {counts_text(plan, trips)}"


def on_its_days(text: str, move: EmptyMove, t: Translator) -> str:
    """Words for an empty move, followed by how often it runs unless that is daily."""
    if move.runs == len(WORKING_DAYS):
        return text
    return t("{move} ({count:day|days} a week)", move=text, count=move.runs)


def weekdays_notes(trips: Iterable[Trip]) -> list[Message]:
    """For those that do not run from Monday to Friday."""
    rows = dict.fromkeys(trip.listed for trip in trips)
    return [
        Message(
            "{line} runs {days}. Weights are one day's; fill is with the freight of its longest gap.",
            line=row.label,
            days=weekdays_name(row.weekdays),
        )
        for row in rows
        if row and row.weekdays != WORKING_DAYS
    ]


def fills_text(fills: Iterable[float], t: Translator) -> str:
    return " → ".join(f"{t.number(100 * fill)}%" for fill in fills)


def stops_text(plan: LoadPlan) -> Message | None:
    if not (stopping := [len(trip.stops) for trip in plan.trips if trip.stop_legs]):
        return None
    return Message(
        "Of {vehicles:trip|trips} a day, {count:calls|call} on the way, with {stops:stop|stops} in all.",
        count=len(stopping),
        vehicles=len(plan.trips),
        stops=sum(stopping),
    )
