"""Sort tables for the docks: at a terminal, which vehicle takes the freight for each destination."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hubnet_core import loading
from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import Trip
from hubnet_core.network import NextStop
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.tables import vehicle_names
from hubnet_core.outputs.for_people.documents import render
from hubnet_core.outputs.names import Names, vehicles_text
from hubnet_core.scenario import Scenario
from hubnet_core.timetable import time_text

_LOOKUP_FROM = 8
"""Fewer destinations than this are found at a glance."""
_TYPE_SIZES = (20, 18, 16, 15, 14, 13, 12, 11, 10, 9)
_PAGE_WIDTH, _PAGE_HEIGHT = 700, 760
"""What A4 leaves between a sheet's heading and its footer. Like the type sizes, in pixels."""
_LETTER_WIDTH = 0.62
"""Of the type size, in the widest of the usual system fonts."""


class _Boarding(NamedTuple):
    """A load that gets on a vehicle."""

    vehicle: str
    trip: Trip
    end: str
    """Where it gets off."""
    destination: str
    leaves: str = ""
    """Under the clock: the time and the line's name."""


@dataclass(frozen=True)
class _Group:
    next_stop: str
    vehicles: list[str]
    destinations: list[str]


@dataclass(frozen=True)
class _Sheet:
    terminal: str
    groups: list[_Group]
    direct: list[str]
    """A sentence for each destination whose full vehicles do not go the way of its other freight."""
    lookup: list[tuple[str, str]]
    """(destination, next stop), from A to Z. Empty where it would add nothing."""
    has_stops: bool
    """Then the vehicles' column names lines, and is wider."""
    has_times: bool = False
    """That widens it too."""

    @property
    def type_size(self) -> int:
        """It is read from a wall, so the largest that fits one page."""
        return next((size for size in _TYPE_SIZES if self._height(size) <= _PAGE_HEIGHT), _TYPE_SIZES[-1])

    def _height(self, size: int) -> float:
        """An estimate. The widths are those of sort_tables.css."""
        width = _PAGE_WIDTH / size
        freight, next_stop, vehicles = (
            (0.4, 0.2, 0.42) if self.has_stops or self.has_times else (0.52, 0.24, 0.2)
        )
        lines = sum(
            0.8
            + max(
                _lines(group.destinations, freight * width, 10),
                _lines([group.next_stop], next_stop * width),
                _lines(group.vehicles, vehicles * width),
            )
            for group in self.groups
        )
        lines += _lines(self.direct, width / 0.85)
        lines += 1.1 * _lines([max(row, key=len) * 2 for row in self.lookup], width / 0.9, 23)
        return 1.25 * size * lines


def _lines(texts: Iterable[str], width: float, column_width: float = math.inf) -> int:
    """How many they take, each starting its own, when set in columns. Widths are in type sizes."""
    columns = max(1, int(width // column_width))
    return math.ceil(sum(math.ceil(len(text) * _LETTER_WIDTH * columns / width) for text in texts) / columns)


def has_sort_tables(scenario: Scenario) -> bool:
    return scenario.load_plan is not None and scenario.settings.loads.one_next_stop


def sort_tables_html(scenario: Scenario | Checked, t: Translator, terminal: str | None = None) -> str:
    """Those of a terminal, or of each terminal where freight is loaded. Each starts a printed page."""
    checked = Checked.of(scenario)
    plan, names = checked.scenario.load_plan, Names(checked.scenario.network)
    if plan is None or not has_sort_tables(checked.scenario):
        raise HubnetError(Message("Sort tables need an up-to-date load plan made with one next stop."))
    rows, boarding = defaultdict(list), defaultdict(list)
    for row in checked.routing:
        rows[row.terminal].append(row)
    lines = loading.rows_of(plan, checked.scenario.network)
    for vehicle, trip, line in zip(vehicle_names(plan), plan.trips, lines, strict=True):
        leaves = {
            call: f"{time_text(leg[0])} {line.name}"
            for call, leg in zip(trip.calls, trip.times, strict=False)
        }
        for position, start, end in trip.rides:
            if terminal in (None, start):
                destination = plan.routes[position].destination
                boarding[start].append(_Boarding(vehicle, trip, end, destination, leaves.get(start, "")))
    sheets = [
        _sheet(here, boarding[here], rows[here], names, t) for here in sorted(boarding, key=names.order)
    ]
    words = {
        "vehicle": t("Load on the vehicle to"),
        "drop": t("Comes off at"),
        "drop_lookup": t("From A to Z: destination → comes off at"),
        "freight": t("Freight for these destinations"),
        "vehicles": t("Trips a day"),
        "direct": t("* Full vehicles go direct"),
        "lookup": t("From A to Z: destination → vehicle to"),
        "unlisted": t("Destination not listed?"),
        "what_then": t(
            "The plan has no freight for it here. If a vehicle above goes to that terminal, load it on that"
            " one. If not, set it aside and ask the planner."
        ),
        "note": t(
            "Sort by final destination alone: this terminal's own freight and transit freight go the same"
            " way. The vehicles are those of the planned day."
        ),
        "empty": t("No vehicle leaves from here."),
    }
    return render("sort_tables.html", checked.scenario, t, title=t("Sort table"), sheets=sheets, words=words)


def _sheet(
    here: str, boarding: Sequence[_Boarding], rows: Iterable[NextStop], names: Names, t: Translator
) -> _Sheet:
    # A destination that gets nothing but full vehicles has no row.
    next_of = {each.destination: each.end for each in boarding}
    next_of |= {row.destination: row.next for row in rows}
    sorted_to = _by_end((each for each in boarding if next_of[each.destination] == each.end), names)
    direct_to = _by_end((each for each in boarding if next_of[each.destination] != each.end), names)
    labels = {
        end: names.with_code(end) + " *" * (end in direct_to) for end in sorted(next_of, key=names.order)
    }
    groups = [
        _Group(names(stop), sorted_to[stop], [labels[end] for end in labels if next_of[end] == stop])
        for stop in sorted(sorted_to, key=names.order)
    ]
    direct = [
        t(
            "{destination}: {vehicles}, loaded full with this terminal's own freight. The rest goes on the"
            " vehicle to {next}.",
            destination=names(end),
            vehicles="; ".join(direct_to[end]),
            next=names(next_of[end]),
        )
        for end in sorted(direct_to, key=names.order)
    ]
    helps = 1 < len(groups) < len(labels) and len(labels) >= _LOOKUP_FROM
    lookup = [(label, names(next_of[end])) for end, label in labels.items()] if helps else []
    return _Sheet(
        names.with_code(here),
        groups,
        direct,
        lookup,
        any(each.trip.stops for each in boarding),
        any(each.leaves for each in boarding),
    )


def _by_end(boarding: Iterable[_Boarding], names: Names) -> dict[str, list[str]]:
    """Where the freight gets off -> its vehicles, in words.

    Those without stops are counted. One with stops may serve several rows, so it is named, with its line.
    Under the clock a line has its time and its name instead, from noon on.
    """
    trips: dict[tuple[str, str], dict[str, Trip]] = defaultdict(dict)
    for each in boarding:
        trips[each.end, each.leaves][each.vehicle] = each.trip
    texts: dict[str, list[str]] = defaultdict(list)
    for end, leaves in sorted(trips, key=lambda key: (key[1] < "12", key[1])):
        own = trips[end, leaves]
        if leaves:
            texts[end].append(f"{leaves} · {_counted(own.values())}")
        else:
            texts[end] += _vehicle_texts(own, names)
    return dict(texts)


def _vehicle_texts(trips: Mapping[str, Trip], names: Names) -> Iterator[str]:
    if direct := [trip for trip in trips.values() if not trip.stops]:
        yield _counted(direct)
    for vehicle, trip in trips.items():
        if trip.stops:
            yield f"{vehicle} {trip.vehicle_type}: {names.path(trip.calls)}"


def _counted(trips: Iterable[Trip]) -> str:
    return vehicles_text(Counter(trip.vehicle_type for trip in trips)).replace(" × ", "\N{NBSP}×\N{NBSP}")
