"""The terminals table."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from hubnet_core.inputs import codes, places
from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.directory import Directory
from hubnet_core.inputs.layouts import Listing, read_listing
from hubnet_core.inputs.numbers import read_numbers
from hubnet_core.inputs.numerals import Readings
from hubnet_core.inputs.options import Period, Place, ReadOptions
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.inputs.schema import TERMINALS
from hubnet_core.inputs.sheets import Cells, Mask, Sheet
from hubnet_core.language import Message
from hubnet_core.network import Floats, Terminal

_YES = frozenset({"yes", "y", "sim", "si", "s", "true", "verdadeiro", "1", "1 0", "x", "hub"})
_NO = frozenset({"no", "n", "nao", "false", "falso", "0", "0 0"})
_DEAREST_DAY = 25_000.0
_IN_A_MONTH: dict[Period | None, float] = {"week": 52 / 12, "month": 1.0, "year": 1 / 12}


class TerminalsTable(NamedTuple):
    directory: Directory
    monthly_costs: dict[str, float]
    """Terminal id -> its fixed cost for a month, where the table's are not daily."""


def read_terminals(
    listing: Listing, options: ReadOptions, report: Report, known: Sequence[Terminal] = ()
) -> TerminalsTable:
    """Rows with faults stay in as far as they can, so that the other tables can be checked against them.

    A terminal that cannot be placed stays where it is among the `known` ones.
    """
    usable = unique_names(listing.cells["id"], report)
    numbers = read_numbers(listing, options, report)
    lat, lon = _coordinates(listing, numbers, report)
    fixed_cost = numbers.get("fixed_cost", np.full(len(listing), np.nan))
    period = listing.stated["fixed_cost"].period if "fixed_cost" in numbers else None
    if "fixed_cost" in numbers and period is None:
        _check_daily(listing.cells["fixed_cost"], fixed_cost, report)
    hub = _yes_or_no(listing.cells["hub"], report) if "hub" in listing.cells else np.zeros(len(listing), bool)
    ids, names, cities, states = (
        listing.cells[name].each() if name in listing.cells else [""] * len(listing)
        for name in ("id", "name", "city", "state")
    )
    terminals = {
        row: Terminal(
            ids[row],
            names[row] or cities[row],
            places.state_code(states[row]),
            optional(lat[row]),
            optional(lon[row]),
            bool(hub[row]),
            optional(fixed_cost[row]),
        )
        for row in np.flatnonzero(usable).tolist()
    }
    _place_from_towns(terminals, cities, listing, options, report, known)
    towns = {ids[row]: cities[row] for row in terminals if cities[row]}
    monthly = {
        terminal.id: terminal.fixed_cost * _IN_A_MONTH[period]
        for terminal in terminals.values()
        if terminal.fixed_cost is not None and period in _IN_A_MONTH
    }
    others = codes.second_codes(listing.cells["id"], codes.other_codes(listing))
    return TerminalsTable(Directory(list(terminals.values()), towns, codes=others), monthly)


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


def _check_daily(cells: Cells, costs: Floats, report: Report) -> None:
    if np.count_nonzero(costs > _DEAREST_DAY) > np.count_nonzero(costs <= _DEAREST_DAY):
        message = Message(
            "The fixed costs look like a month's but were read as a day's. "
            "If they are a month's, put (per month) in the heading."
        )
        report.warn(cells.spot(0)._replace(row=None), message)


def typed_place(terminal_id: str, city: str, state: str, lat: str, lon: str) -> Place:
    """A place as the planner typed it. Raises HubnetError for coordinates that cannot be used."""
    readings = Readings.of(pa.array([lat.strip(), lon.strip()]), TERMINALS["lat"].units)
    if readings.blank.all():
        return Place(city.strip(), state.strip())
    degrees = readings.as_degrees
    checked = Terminal(terminal_id, lat=float(degrees[0]), lon=float(degrees[1]))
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


def _yes_or_no(cells: Cells, report: Report) -> Mask:
    understood = cells.where(lambda text: text in ("", "-") or fold(text) in _YES | _NO)
    cells.flag(
        report,
        ~understood,
        lambda text: Message("{text} is neither yes nor no. Correct it.", text=quoted(text)),
    )
    return cells.where(lambda text: fold(text) in _YES)


def _coordinates(listing: Listing, numbers: dict[str, Floats], report: Report) -> tuple[Floats, Floats]:
    """NaN in both wherever either cannot be used."""
    nowhere = np.full(len(listing), np.nan)
    lat, lon = numbers.get("lat", nowhere), numbers.get("lon", nowhere)
    given: dict[str, Mask] = {
        name: listing.cells[name].where(lambda text: text.strip("-"))
        for name in ("lat", "lon")
        if name in numbers
    }
    for name, other, limit in (("lat", "lon", 90), ("lon", "lat", 180)):
        if name in numbers:
            alone = given[name] & ~given.get(other, np.zeros(len(listing), bool))
            flag = listing.cells[name].flag
            flag(
                report,
                alone,
                lambda _: Message("Only one of latitude and longitude is given. Give both, or neither."),
            )
            flag(report, np.abs(numbers[name]) > limit, _off_the_globe)
    usable = (np.abs(lat) <= 90) & (np.abs(lon) <= 180)
    if usable.any():
        _check_in_brazil(listing.cells["lat"], lat, lon, report)
    return np.where(usable, lat, np.nan), np.where(usable, lon, np.nan)


def _off_the_globe(text: str) -> Message:
    return Message(
        "{text} is out of range: latitudes run from -90 to 90 and longitudes from -180 to 180. "
        "Check the decimal mark, and that they are not swapped.",
        text=quoted(text),
    )


def _check_in_brazil(cells: Cells, lat: Floats, lon: Floats, report: Report) -> None:
    """A network elsewhere is fine. Only points that one slip would explain are reported."""
    abroad = ~places.in_brazil(lat, lon)
    swapped = abroad & places.in_brazil(lon, lat)
    unsigned = abroad & places.in_brazil(-np.abs(lat), -np.abs(lon))
    cells.flag(
        report, swapped, lambda _: Message("Latitude and longitude look swapped. Check them."), "warning"
    )
    cells.flag(
        report,
        unsigned,
        lambda _: Message("This point is outside Brazil. Is a minus sign missing?"),
        "warning",
    )


def _place_from_towns(
    terminals: dict[int, Terminal],
    cities: list[str],
    listing: Listing,
    options: ReadOptions,
    report: Report,
    known: Sequence[Terminal],
) -> None:
    """Give coordinates to the terminals (by row) that have none, and report those that stay without."""
    unplaced = {}
    for row, terminal in terminals.items():
        if terminal.lat is not None:
            continue
        place = options.places.get(terminal.id) or Place(cities[row] or terminal.label, terminal.state)
        if place.lat is not None and place.lon is not None and abs(place.lat) <= 90 and abs(place.lon) <= 180:
            terminals[row] = replace(terminal, lat=place.lat, lon=place.lon)
        # A name alone is not looked up: a terminal called Centro is not in the town of that name.
        elif cities[row] or terminal.id in options.places or _has_brazilian_state(place):
            towns = places.towns_named(place.city, place.state)
            if len(towns) == 1:
                terminals[row] = replace(terminal, lat=towns[0].lat, lon=towns[0].lon, state=towns[0].state)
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
        lambda row: (town_cells.spot(row), places.why_unplaced(unplaced[row].city, unplaced[row].state)),
    )
    if unplaced or any(terminal.lat is not None for terminal in terminals.values()):
        for row, terminal in terminals.items():
            if terminal.lat is None:
                report.unplaced[terminal.id] = unplaced.get(row, Place(terminal.name, terminal.state))


def _has_brazilian_state(place: Place) -> bool:
    return (place.state or places.split_state(place.city)[1]) in places.STATES
