"""The terminals' coordinates, and whether they agree with the town, state and country beside them."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from hubnet_core.inputs.files.sheets import Cells, Mask
from hubnet_core.inputs.report import Report, Spot, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.schema import TERMINALS
from hubnet_core.inputs.spelling import degrees, places
from hubnet_core.inputs.spelling.numerals import Readings
from hubnet_core.language import Message
from hubnet_core.network import Floats

FAR_KM = 100.0
"""A depot may well stand in the next town, but not this far from its own."""
_IN_A_TOWN_KM = 30.0
_LIMITS = {"lat": 90, "lon": 180}


class Address(NamedTuple):
    """What a row says in words."""

    city: str
    state: str
    country: str

    @property
    def is_abroad(self) -> bool:
        return not places.is_brazil(self.country)

    @property
    def town(self) -> places.Town | None:
        towns = [] if self.is_abroad else places.towns_named(self.city, self.state)
        return towns[0] if len(towns) == 1 else None

    def km_from(self, lat: float, lon: float) -> float:
        """From its town, or else from the nearest one of its state."""
        if town := self.town:
            return float(places.km_between(lat, lon, town.lat, town.lon))
        return places.km_to_a_town(lat, lon, self.state)


class _Axis(NamedTuple):
    cells: Cells
    given: Mask
    values: Floats
    restored: dict[int, list[float]]
    """Row -> what it may hold, where the decimal mark was lost."""


def read_coordinates(listing: Listing, addresses: Sequence[Address], report: Report) -> tuple[Floats, Floats]:
    """NaN in both wherever either cannot be used."""
    lat, lon = np.full((2, len(listing)), np.nan)
    axes = {name: _axis(listing.cells[name], name, report) for name in _LIMITS if name in listing.cells}
    for name, axis in axes.items():
        other = axes.get("lon" if name == "lat" else "lat")
        alone = Message("Only one of latitude and longitude is given. Give both, or neither.")
        axis.cells.flag(report, axis.given & ~(other.given if other else np.False_), partial(_always, alone))
    sources = [(axes["lat"], axes["lon"])] if len(axes) == len(_LIMITS) else []
    if both := listing.cells.get("coordinates"):
        sources.append(_halves(both, np.logical_not(axes["lat"].given) if sources else np.True_, report))
    for north, east in sources:
        _restore_marks(north, east, addresses, report)
        usable = _usable(north, east, report)
        used = [np.where(usable, axis.values, np.nan) for axis in (north, east)]
        _check(north.cells, used[0], used[1], addresses, report)
        lat[usable], lon[usable] = north.values[usable], east.values[usable]
    return lat, lon


def _always(message: Message, _: str) -> Message:
    return message


def _axis(cells: Cells, name: str, report: Report) -> _Axis:
    readings = Readings.of(cells.distinct, TERMINALS[name].units)
    texts = ["" if blank else text for text, blank in zip(cells.texts, readings.blank, strict=True)]
    axis = _parsed(cells, name, [texts[code] for code in cells.codes], readings.as_degrees[cells.codes])
    unread = axis.given & np.isnan(axis.values)
    unread[list(axis.restored)] = False
    cells.flag(
        report,
        unread,
        lambda text: Message(
            "{text} is not a coordinate. Write it like -22.3147 or 22°18'53\"S.", text=quoted(text)
        ),
    )
    return axis


def _parsed(cells: Cells, name: str, texts: list[str], numbers: Floats) -> _Axis:
    values = np.where(np.isnan(numbers), [degrees.angle(text, name) for text in texts], numbers)
    restored = {row: degrees.with_mark_restored(text, _LIMITS[name]) for row, text in enumerate(texts)}
    return _Axis(cells, np.array(texts) != "", values, {row: each for row, each in restored.items() if each})


def _halves(cells: Cells, wanted: Mask | np.bool_, report: Report) -> tuple[_Axis, _Axis]:
    given = wanted & ~Readings.blanks(cells.distinct)[cells.codes]
    pairs = [degrees.split_pair(text) if has else None for text, has in zip(cells.each(), given, strict=True)]
    cells.flag(
        report,
        given & np.array([pair is None for pair in pairs]),
        lambda text: Message(
            "{text} is not a latitude and a longitude. Write them like -22.3147, -49.0606.", text=quoted(text)
        ),
    )
    north, east = (
        _parsed(cells, name, [pair[at] if pair else "" for pair in pairs], np.full(len(cells), np.nan))
        for at, name in enumerate(_LIMITS)
    )
    return north, east


def _restore_marks(north: _Axis, east: _Axis, addresses: Sequence[Address], report: Report) -> None:
    """-2.355.052 was -23.55052 or -2.355052: whichever is in the row's town, or else in any town."""
    rows = []
    for row in sorted(north.restored.keys() | east.restored.keys()):
        lats, lons = (axis.restored.get(row, [axis.values[row]]) for axis in (north, east))
        points = [(lat, lon) for lat in lats for lon in lons if math.isfinite(lat + lon)]
        if points:
            address = addresses[row]
            away = [0.0 if address.is_abroad else max(address.km_from(*at), _IN_A_TOWN_KM) for at in points]
            north.values[row], east.values[row] = points[int(np.argmin(away))]
            rows.append(row)

    def describe(row: int) -> tuple[Spot, Message]:
        message = Message(
            "Excel seems to have lost the decimal mark of these coordinates. "
            "They were read as {lat:.5f} and {lon:.5f}. Check them on the map.",
            lat=north.values[row],
            lon=east.values[row],
        )
        return (north if row in north.restored else east).cells.spot(row), message

    report.add_alike("warning", rows, describe)


def _usable(north: _Axis, east: _Axis, report: Report) -> Mask:
    for axis, limit in zip((north, east), _LIMITS.values(), strict=True):
        axis.cells.flag(report, np.abs(axis.values) > limit, _off_the_globe)
    zero = (north.values == 0) & (east.values == 0)
    message = Message("Latitude 0 and longitude 0 is in the ocean, so it was taken as no coordinates.")
    north.cells.flag(report, zero, partial(_always, message), "warning")
    return (np.abs(north.values) <= _LIMITS["lat"]) & (np.abs(east.values) <= _LIMITS["lon"]) & ~zero


def _off_the_globe(text: str) -> Message:
    return Message(
        "{text} is out of range: latitudes run from -90 to 90 and longitudes from -180 to 180. "
        "Check the decimal mark, and that they are not swapped.",
        text=quoted(text),
    )


def _check(cells: Cells, lat: Floats, lon: Floats, addresses: Sequence[Address], report: Report) -> None:
    """A network elsewhere is fine. Only points that one slip explains, or their own row denies, are told."""
    outside = ~places.in_brazil(lat, lon) & np.array([not address.is_abroad for address in addresses])
    swapped = outside & places.in_brazil(lon, lat)
    unsigned = outside & places.in_brazil(-np.abs(lat), -np.abs(lon))
    for faulty, message in (
        (swapped, Message("Latitude and longitude look swapped. Check them.")),
        (unsigned, Message("This point is outside Brazil. Is a minus sign missing?")),
    ):
        cells.flag(report, faulty, partial(_always, message), "warning")
    km = {
        row: addresses[row].km_from(lat[row], lon[row])
        for row in np.flatnonzero(~np.isnan(lat) & ~swapped & ~unsigned).tolist()
        if _names_a_place(addresses[row])
    }

    def describe(row: int) -> tuple[Spot, Message]:
        town = addresses[row].town
        message = Message(
            "These coordinates are {km:,.0f} km from {place}, and were used. "
            "Correct them, or delete them to go by the town.",
            km=km[row],
            place=town.label if town else Message("the nearest town of {state}", state=addresses[row].state),
        )
        return cells.spot(row), message

    report.add_alike("warning", [row for row, away in km.items() if away > FAR_KM], describe)


def _names_a_place(address: Address) -> bool:
    """Abroad there are namesakes of Brazilian towns, so a town with no state says too little."""
    return not address.is_abroad and address.state in places.STATES
