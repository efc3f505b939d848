"""Loading sheets for the docks: what goes into each vehicle that leaves a terminal, by final destination."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan, Route, Trip
from hubnet_core.outputs.assumptions import sheet_note
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.documents import render, weight_text
from hubnet_core.outputs.fill import binding_fill, has_volumes
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.tables import vehicle_names
from hubnet_core.scenario import Scenario


@dataclass(frozen=True)
class _Lot:
    """A vehicle's freight for one final destination."""

    destination: str
    origins: str
    """Empty where the dock need not tell origins apart."""
    weight: str


@dataclass(frozen=True)
class _Vehicle:
    name: str
    heading: str
    totals: str
    lots: list[_Lot]


def loading_sheets_html(scenario: Scenario | Checked, t: Translator, terminal: str | None = None) -> str:
    """The vehicles that leave a terminal, or each terminal. Each terminal starts a printed page."""
    scenario = Checked.of(scenario).scenario
    plan, names = scenario.load_plan, Names(scenario.network)
    if plan is None:
        raise HubnetError(Message("Loading sheets need a load plan that matches the data and settings."))
    leaving: dict[str, dict[str, Trip]] = defaultdict(dict)
    for vehicle, trip in zip(vehicle_names(plan), plan.trips, strict=True):
        if terminal in (None, trip.start):
            leaving[trip.start][vehicle] = trip
    empty = defaultdict(list)
    for move in plan.empties.moves if plan.empties else ():
        if terminal in (None, move.path[0]):
            values = {"count": move.vehicles, "type": move.vehicle_type, "terminal": names(move.path[-1])}
            empty[move.path[0]].append(t("{count} × {type} to {terminal}", **values))
    sheets = [
        (names(start), list(_vehicles(plan, leaving[start], names, t)), "; ".join(empty[start]))
        for start in sorted({*leaving, *empty}, key=names.order)
    ]
    words = {
        "guide": t(
            "Under each vehicle: its freight by final destination. Where no origin is named, it takes all"
            " the freight for that destination."
        ),
        "empty": t("No vehicle leaves from here."),
        "unloaded": t("Leave empty:"),
        "signed": t("Checked by"),
        "date": t("Date"),
    }
    return render(
        "loading_sheets.html",
        scenario,
        t,
        title=t("Loading sheet"),
        sheets=sheets,
        words=words,
        note=t(sheet_note(scenario)),
    )


def _vehicles(plan: LoadPlan, trips: Mapping[str, Trip], names: Names, t: Translator) -> Iterator[_Vehicle]:
    """Those of one terminal, by where they go."""
    freight = {vehicle: _by_destination(plan, trip, names) for vehicle, trip in trips.items()}
    vehicles_to = Counter(trip.end for trip in trips.values())
    vehicles_for = Counter(destination for lots in freight.values() for destination in lots)
    in_transit = any(plan.routes[i].origin != trip.start for trip in trips.values() for i in trip.routes)
    for vehicle, trip in sorted(trips.items(), key=lambda item: (names.order(item[1].end), item[0])):
        lots = []
        for destination, loads in freight[vehicle].items():
            origins = {load.origin for load in loads}
            named = vehicles_for[destination] > 1 or (in_transit and vehicles_to[trip.end] > 1)
            lots.append(
                _Lot(
                    names(destination),
                    t("from {origins}", origins=names.listed(origins)) if named else "",
                    weight_text(sum(load.weight_kg for load in loads), t),
                )
            )
        heading = t("{type} to {terminal}", type=trip.vehicle_type, terminal=names(trip.end))
        yield _Vehicle(vehicle, heading, _totals(plan, trip, t), lots)


def _by_destination(plan: LoadPlan, trip: Trip, names: Names) -> dict[str, Sequence[Route]]:
    """What the trip delivers comes first."""
    lots = defaultdict(list)
    for position in trip.routes:
        lots[plan.routes[position].destination].append(plan.routes[position])
    return {end: lots[end] for end in sorted(lots, key=lambda end: (end != trip.end, names.order(end)))}


def _totals(plan: LoadPlan, trip: Trip, t: Translator) -> str:
    kg, fill = trip.weight_kg, binding_fill(plan, [trip])
    if has_volumes(plan):
        return t("{kg:,.0f} kg, {m3:,.1f} m³, {fill:.0%} full", kg=kg, m3=trip.volume_m3, fill=fill)
    return t("{kg:,.0f} kg, {fill:.0%} full", kg=kg, fill=fill)
