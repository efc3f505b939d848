"""The terminals table."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from hubnet_core.inputs.files.sheets import Cells, Mask, Sheet
from hubnet_core.inputs.options import Period, Place, ReadOptions
from hubnet_core.inputs.report import Report, listed, quoted
from hubnet_core.inputs.rows.layouts import Listing, read_listing
from hubnet_core.inputs.schema import TERMINALS, TONNE
from hubnet_core.inputs.spelling import degrees, places
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.inputs.spelling.numerals import Readings
from hubnet_core.inputs.spelling.type_names import type_named
from hubnet_core.inputs.values import codes
from hubnet_core.inputs.values.coordinates import Address, read_coordinates
from hubnet_core.inputs.values.numbers import read_numbers
from hubnet_core.inputs.values.times import read_hours, read_times
from hubnet_core.inputs.values.yes_no import yes_or_no
from hubnet_core.language import Message
from hubnet_core.network import Fleet, Floats, Terminal
from hubnet_core.timetable import HOUR

_DEAREST_DAY = 25_000.0
_IN_A_MONTH: dict[Period | None, float] = {"week": 52 / 12, "month": 1.0, "year": 1 / 12}


class TerminalsTable(NamedTuple):
    directory: Directory
    monthly_costs: dict[str, float]
    """Terminal id -> its fixed cost for a month, where the table's are not daily."""
    largest_vehicles: Cells | None = None
    """That column, to be checked against the fleet."""


def read_terminals(
    listing: Listing, options: ReadOptions, report: Report, known: Sequence[Terminal] = ()
) -> TerminalsTable:
    """Rows with faults stay in as far as they can, so that the other tables can be checked against them.

    A terminal that cannot be placed stays where it is among the `known` ones.
    """
    usable = unique_names(listing.cells["id"], report)
    numbers = read_numbers(listing, options, report)
    fixed_cost = numbers.get("fixed_cost", np.full(len(listing), np.nan))
    period = listing.stated["fixed_cost"].period if "fixed_cost" in numbers else None
    if "fixed_cost" in numbers and period is None:
        _check_daily(listing.cells["fixed_cost"], fixed_cost, report)
    hub = (
        yes_or_no(listing.cells["hub"], report, "hub")
        if "hub" in listing.cells
        else np.zeros(len(listing), bool)
    )
    ids, names, cities, states, ibge, countries, largest = (
        listing.cells[name].each() if name in listing.cells else [""] * len(listing)
        for name in ("id", "name", "city", "state", "ibge", "country", "largest_vehicle")
    )
    for row, code in enumerate(ibge):
        cities[row], states[row] = _with_code(cities[row], states[row], code)
    addresses = [
        Address(
            city or name or id_,
            places.state_code(state) or places.split_state(city or name or id_)[1],
            country,
        )
        for id_, name, city, state, country in zip(ids, names, cities, states, countries, strict=True)
    ]
    lat, lon = read_coordinates(listing, addresses, report)
    ready, arrive_by = (read_times(listing, name, report) for name in ("ready", "arrive_by"))
    sort_hours = read_hours(listing, "sort_hours", report)
    _check_times(listing, ready, report)
    max_transfer_kg = numbers.get("max_transfer_kg", np.full(len(listing), np.nan))
    if "max_transfer_kg" in numbers:
        _check_limits(listing, max_transfer_kg, report)
    terminals = {
        row: Terminal(
            ids[row],
            names[row] or cities[row],
            places.state_code(states[row]),
            optional(lat[row]),
            optional(lon[row]),
            bool(hub[row]),
            optional(fixed_cost[row]),
            ready[row],
            arrive_by[row],
            sort_hours[row],
            optional(max_transfer_kg[row]),
            largest[row] or None,
        )
        for row in np.flatnonzero(usable).tolist()
    }
    _place_from_towns(terminals, cities, addresses, listing, options, report, known)
    towns = {ids[row]: cities[row] for row in terminals if cities[row]}
    monthly = {
        terminal.id: terminal.fixed_cost * _IN_A_MONTH[period]
        for terminal in terminals.values()
        if terminal.fixed_cost is not None and period in _IN_A_MONTH
    }
    others = codes.second_codes(listing.cells["id"], codes.other_codes(listing))
    directory = Directory(list(terminals.values()), towns, codes=others)
    return TerminalsTable(directory, monthly, listing.cells.get("largest_vehicle"))


def check_largest_vehicles(cells: Cells, fleet: Fleet, report: Report) -> None:
    cells.flag(
        report,
        cells.where(lambda text: bool(text) and type_named(text, fleet) is None),
        lambda text: Message(
            "The fleet has no type {text}. Write one of {known}, or add it to the fleet.",
            text=quoted(text),
            known=listed(list(fleet.positions)),
        ),
    )


def _with_code(city: str, state: str, code: str) -> tuple[str, str]:
    """The town and state of an IBGE code in either column, unless a name already says which town it is."""
    town = places.town_with_code(code) or places.town_with_code(city)
    if town and (places.is_code(city) or len(places.towns_named(city, state)) != 1):
        return town.name, town.state
    return city, state


def terminals_listing(
    sheet: Sheet, named: Callable[[], Collection[str]], options: ReadOptions, report: Report
) -> Listing | None:
    """With the ids from the column that has the codes `named` elsewhere, unless the planner picked one."""
    listing = read_listing(sheet, TERMINALS, Directory(), options, Report())
    if listing and "id" not in options.columns.get(TERMINALS.name, {}):
        ids = listing.cells["id"]
        if others := codes.other_codes(listing):
            chosen = codes.choose_ids(ids, others, named(), options, report)
            options = options if chosen is ids else codes.with_id_at(options, int(chosen.columns[0]))
    return read_listing(sheet, TERMINALS, Directory(), options, report)


def _check_times(listing: Listing, ready: Sequence[int | None], report: Report) -> None:
    message = Message(
        "This time counts as the early morning of the freight's own day. For the night after, write 23:59."
    )
    early = [row for row, time in enumerate(ready) if time is not None and time < 6 * HOUR]
    report.add_alike("warning", early, lambda row: (listing.cells["ready"].spot(row), message))


def _check_limits(listing: Listing, kg: Floats, report: Report) -> None:
    said, heading = (
        listing.stated["max_transfer_kg"],
        listing.cells["max_transfer_kg"].spot(0)._replace(row=None),
    )
    if said.period not in (None, "day"):
        report.error(heading, Message("A transfer capacity is for one dispatch day. Give it per day."))
    elif 0 < np.nanmax(kg, initial=0.0) < TONNE and not said.has_unit:
        message = Message(
            "The transfer capacities look like tonnes but were read as kg. "
            "If they are tonnes, put (t) in the heading."
        )
        report.warn(heading, message)


def _check_daily(cells: Cells, costs: Floats, report: Report) -> None:
    if np.count_nonzero(costs > _DEAREST_DAY) > np.count_nonzero(costs <= _DEAREST_DAY):
        message = Message(
            "The fixed costs look like a month's but were read as a day's. "
            "If they are a month's, put (per month) in the heading."
        )
        report.warn(cells.spot(0)._replace(row=None), message)


def typed_place(terminal_id: str, city: str, state: str, lat: str, lon: str) -> Place:
    """A place as the planner typed it. Raises HubnetError for coordinates that cannot be used."""
    lat, lon = (None if lon.strip() else degrees.split_pair(lat)) or (lat, lon)
    readings = Readings.of(pa.array([lat.strip(), lon.strip()]), TERMINALS["lat"].units)
    if readings.blank.all():
        return Place(city.strip(), state.strip())
    north, east = np.where(
        np.isnan(readings.as_degrees),
        [degrees.angle(lat, "lat"), degrees.angle(lon, "lon")],
        readings.as_degrees,
    )
    checked = Terminal(terminal_id, lat=float(north), lon=float(east))
    return Place(city.strip(), state.strip(), checked.lat, checked.lon)


def optional(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def unique_names(cells: Cells, report: Report) -> Mask:
    """Which cells hold a text that no cell above them does. The others are reported."""
    first: dict[str, int] = {}
    is_first = np.array(
        [first.setdefault(text, cell) == cell for cell, text in enumerate(cells.each())], bool
    )
    filled = cells.where(bool)
    cells.flag(report, ~filled, lambda _: Message("This cell is empty. Fill it in, or delete the row."))
    cells.flag(
        report,
        filled & ~is_first,
        lambda text: Message(
            "{text} is a duplicate of row {row}. Rename or delete one.",
            text=quoted(text),
            row=cells.spot(first[text]).row,
        ),
    )
    return filled & is_first


def _place_from_towns(
    terminals: dict[int, Terminal],
    cities: list[str],
    addresses: Sequence[Address],
    listing: Listing,
    options: ReadOptions,
    report: Report,
    known: Sequence[Terminal],
) -> None:
    """Give coordinates to the terminals (by row) that have none, and report those that stay without."""
    unplaced, guessed = {}, {}
    for row, terminal in terminals.items():
        if terminal.lat is not None:
            continue
        place = options.places.get(terminal.id) or Place(cities[row] or terminal.label, terminal.state)
        if place.lat is not None and place.lon is not None and abs(place.lat) <= 90 and abs(place.lon) <= 180:
            terminals[row] = replace(terminal, lat=place.lat, lon=place.lon)
        elif addresses[row].is_abroad and terminal.id not in options.places:
            unplaced[row] = replace(place, state=addresses[row].country)
        # A name alone is not looked up: a terminal called Centro is not in the town of that name.
        elif cities[row] or terminal.id in options.places or _has_brazilian_state(place):
            towns = places.towns_named(place.city, place.state)
            if len(towns) == 1:
                terminals[row] = replace(terminal, lat=towns[0].lat, lon=towns[0].lon, state=towns[0].state)
                if not _has_brazilian_state(place) and terminal.id not in options.places:
                    guessed[row] = towns[0]
            else:
                unplaced[row] = place
    placed_before = {(old.id, old.name): old for old in known if old.lat is not None}
    for row, terminal in terminals.items():
        if terminal.lat is None and (old := placed_before.get((terminal.id, terminal.name))):
            terminals[row] = replace(terminal, lat=old.lat, lon=old.lon, state=old.state)
            unplaced.pop(row, None)
    town_cells = next(listing.cells[name] for name in ("city", "name", "id") if name in listing.cells)
    report.add_alike(
        "warning",
        list(unplaced),
        lambda row: (town_cells.spot(row), _why_unplaced(unplaced[row], addresses[row])),
    )
    if any(address.state for address in addresses):  # A state left out among others may be a foreign one.
        report.add_alike("warning", list(guessed), lambda row: (town_cells.spot(row), _guess(guessed[row])))
    if unplaced or any(terminal.lat is not None for terminal in terminals.values()):
        for row, terminal in terminals.items():
            if terminal.lat is None:
                report.unplaced[terminal.id] = unplaced.get(row, Place(terminal.name, terminal.state))


def _why_unplaced(place: Place, address: Address) -> Message:
    if address.is_abroad:
        return Message(
            "{city} is in {country}, and only Brazilian towns are known. Give its coordinates.",
            city=quoted(place.city),
            country=quoted(address.country),
        )
    return places.why_unplaced(place.city, place.state)


def _guess(town: places.Town) -> Message:
    return Message(
        "No state is given, so it was placed at {town}. If it is abroad, give its coordinates.",
        town=town.label,
    )


def _has_brazilian_state(place: Place) -> bool:
    return (place.state or places.split_state(place.city)[1]) in places.STATES
