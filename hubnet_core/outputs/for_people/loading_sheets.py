"""Loading sheets for the docks: what goes into each vehicle that leaves a terminal, by final destination.

A vehicle with stops is loaded last drop first, and is also on the sheet of each terminal where it stops.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan, Route, Trip
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.fill import has_volumes, leg_fills
from hubnet_core.outputs.figures.lines import calls_of, on_its_days, weekdays_notes, weight_of
from hubnet_core.outputs.figures.tables import vehicle_names
from hubnet_core.outputs.for_people.documents import render, weight_text
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.wording.assumptions import sheet_note
from hubnet_core.scenario import Scenario
from hubnet_core.timetable import time_text


@dataclass(frozen=True)
class _Lot:
    """A vehicle's freight for one final destination."""

    destination: str
    origins: str
    """Empty where the dock need not tell origins apart."""
    weight: str


@dataclass(frozen=True)
class _Step:
    title: str
    """Empty for a vehicle without stops, which has one step."""
    lots: list[_Lot]


@dataclass(frozen=True)
class _Vehicle:
    name: str
    heading: str
    totals: str
    """Of what it leaves with."""
    steps: list[_Step]
    notes: list[str]


def loading_sheets_html(scenario: Scenario | Checked, t: Translator, terminal: str | None = None) -> str:
    """The vehicles that start or stop at a terminal, or at each. Each terminal starts a printed page."""
    scenario = Checked.of(scenario).scenario
    plan, names = scenario.load_plan, Names(scenario.network)
    if plan is None:
        raise HubnetError(Message("Loading sheets need a load plan that matches the data and settings."))
    leaving: dict[str, dict[str, Trip]] = defaultdict(dict)
    for vehicle, trip in zip(vehicle_names(plan), plan.trips, strict=True):
        for call in trip.calls[:-1]:
            if terminal in (None, call):
                leaving[call][vehicle] = trip
    empty = defaultdict(list)
    for move in plan.empties.moves if plan.empties else ():
        if terminal in (None, move.path[0]):
            values = {"count": move.vehicles, "type": move.vehicle_type, "terminal": names(move.path[-1])}
            empty[move.path[0]].append(on_its_days(t("{count} × {type} to {terminal}", **values), move, t))
    sheets = [
        (names.with_code(here), _Dock(plan, here, leaving[here], names, t).sections(), "; ".join(empty[here]))
        for here in sorted({*leaving, *empty}, key=names.order)
    ]
    return render(
        "loading_sheets.html",
        scenario,
        t,
        title=t("Loading sheet"),
        sheets=sheets,
        words=_words(plan, t),
        note=t(sheet_note(scenario)),
    )


def _words(plan: LoadPlan, t: Translator) -> dict[str, str]:
    guide = t(
        "Under each vehicle: its freight by final destination. Where no origin is named, it takes all"
        " the freight for that destination."
    )
    order = t("Follow the numbers: what comes off last goes in first.")
    return {
        "guide": f"{guide} {order}" if plan.has_stops else guide,
        "empty": t("No vehicle leaves from here."),
        "unloaded": t("Leave empty:"),
    }


class _Dock:
    """One terminal's work on the vehicles that start or stop there."""

    def __init__(
        self, plan: LoadPlan, here: str, trips: Mapping[str, Trip], names: Names, t: Translator
    ) -> None:
        self._plan, self._here, self._trips, self._names, self._t = plan, here, trips, names, t
        self._drops = {vehicle: self._by_drop(trip) for vehicle, trip in trips.items()}
        drops = [drop for each in self._drops.values() for drop in each.items()]
        self._vehicles_to = Counter(end for end, _ in drops)
        self._lots_for = Counter(end for _, loads in drops for end in {load.destination for load in loads})
        self._in_transit = any(load.origin != here for _, loads in drops for load in loads)
        self._has_volumes = has_volumes(plan)

    def sections(self) -> list[tuple[str, list[_Vehicle]]]:
        """Each with its title, which a terminal where no vehicle stops does not need."""
        t = self._t
        starting: list[_Vehicle] = []
        stopping: list[_Vehicle] = []
        for name in sorted(self._trips, key=self._onward_order):
            (starting if self._trips[name].start == self._here else stopping).append(self._vehicle(name))
        if not stopping:
            return [("", starting)]
        titled = {t("Vehicles that start here"): starting, t("Vehicles that stop here"): stopping}
        return [(title, vehicles) for title, vehicles in titled.items() if vehicles]

    def _onward_order(self, vehicle: str) -> tuple[object, ...]:
        calls = self._trips[vehicle].calls
        return list(map(self._names.order, calls[calls.index(self._here) + 1 :])), vehicle

    def _by_drop(self, trip: Trip) -> dict[str, list[Route]]:
        """What gets on here, by where it gets off: the last drop first."""
        drops = defaultdict(list)
        for position, start, end in trip.rides:
            if start == self._here:
                drops[end].append(self._plan.routes[position])
        return {end: drops[end] for end in reversed(trip.calls) if end in drops}

    def _vehicle(self, name: str) -> _Vehicle:
        trip, t = self._trips[name], self._t
        notes = list(map(t, weekdays_notes([trip])))
        if not self._drops[name] and not calls_of(self._plan, trip)[trip.calls.index(self._here)].unloaded:
            notes.insert(0, t("Nothing gets on or off here."))
        leg = trip.calls.index(self._here)
        leaves = f"{time_text(trip.times[leg][0])} · " if trip.times else ""
        if not trip.stops:
            heading = leaves + t(
                "{type} to {terminal}", type=trip.vehicle_type, terminal=self._names(trip.end)
            )
            steps = [_Step("", self._loaded(loads, end)) for end, loads in self._drops[name].items()]
            return _Vehicle(name, heading, self._totals(trip), steps, notes)
        steps = [_Step(f"{n}. {step.title}", step.lots) for n, step in enumerate(self._steps(name), start=1)]
        heading = f"{leaves}{trip.vehicle_type}: {self._names.path(trip.calls)}"
        totals = t("Leaves with {totals}", totals=self._totals(trip))
        return _Vehicle(
            name, heading, totals, steps, [*notes, *self._staying(name), *self._later_stops(trip)]
        )

    def _steps(self, name: str) -> Iterator[_Step]:
        trip, t = self._trips[name], self._t
        if unloaded := calls_of(self._plan, trip)[trip.calls.index(self._here)].unloaded:
            lots = [self._lot(loads, named=True) for loads in self._by_destination(unloaded, self._here)]
            yield _Step(t("Unload"), lots)
        for end, loads in self._drops[name].items():
            yield _Step(
                t("Load, to come off at {terminal}", terminal=self._names(end)), self._loaded(loads, end)
            )

    def _loaded(self, loads: Iterable[Route], end: str) -> list[_Lot]:
        shared = self._in_transit and self._vehicles_to[end] > 1
        return [
            self._lot(lot, named=shared or self._lots_for[lot[0].destination] > 1)
            for lot in self._by_destination(loads, end)
        ]

    def _by_destination(self, loads: Iterable[Route], end: str) -> list[list[Route]]:
        """What is delivered at `end` comes first."""
        lots = defaultdict(list)
        for load in loads:
            lots[load.destination].append(load)
        return [lots[each] for each in sorted(lots, key=lambda each: (each != end, self._names.order(each)))]

    def _lot(self, loads: Sequence[Route], *, named: bool) -> _Lot:
        t = self._t
        origins = t("from {origins}", origins=self._names.listed({load.origin for load in loads}))
        weight = weight_text(weight_of(loads), t)
        return _Lot(self._names.with_code(loads[0].destination), origins if named else "", weight)

    def _totals(self, trip: Trip) -> str:
        number, t = trip.calls.index(self._here), self._t
        leg, fill = trip.legs[number], leg_fills(self._plan, [trip])[number]
        if self._has_volumes:
            return t(
                "{kg:,.0f} kg, {m3:,.1f} m³, {fill:.0%} full", kg=leg.weight_kg, m3=leg.volume_m3, fill=fill
            )
        return t("{kg:,.0f} kg, {fill:.0%} full", kg=leg.weight_kg, fill=fill)

    def _staying(self, name: str) -> Iterator[str]:
        """Freight that is aboard already may come off before what is collected here."""
        trip, t = self._trips[name], self._t
        place = trip.calls.index
        aboard = [ride for ride in trip.rides if place(ride.start) < place(self._here) < place(ride.end)]
        last_drop = max(map(place, self._drops[name]), default=0)
        for end in sorted({ride.end for ride in aboard}, key=place):
            loads = (self._plan.routes[ride.route] for ride in aboard if ride.end == end)
            values = {"kg": weight_text(weight_of(loads), t), "terminal": self._names(end)}
            yield t(
                "Stays aboard until {terminal}: {kg} kg. Do not block it: it comes off first."
                if place(end) < last_drop
                else "Stays aboard until {terminal}: {kg} kg.",
                **values,
            )

    def _later_stops(self, trip: Trip) -> Iterator[str]:
        t = self._t
        for call in calls_of(self._plan, trip)[trip.calls.index(self._here) + 1 : -1]:
            off, on = (weight_text(weight_of(loads), t) for loads in (call.unloaded, call.loaded))
            work = [
                *([t("unloads {kg} kg", kg=off)] if call.unloaded else []),
                *([t("collects {kg} kg", kg=on)] if call.loaded else []),
            ] or [t("nothing gets on or off")]
            yield t("Stop at {terminal}: {work}.", terminal=self._names(call.terminal), work=", ".join(work))
