"""The fleet table: a row per vehicle type, or a row per vehicle."""

from collections import Counter, defaultdict
from dataclasses import replace
from statistics import fmean

import numpy as np

from hubnet_core.inputs.files.sheets import Cells, matches, too_many_rows
from hubnet_core.inputs.headings import words_of
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot, listed
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.schema import MAX_VEHICLE_TYPES
from hubnet_core.inputs.tables.terminals import optional, unique_names
from hubnet_core.inputs.values.numbers import read_numbers
from hubnet_core.language import Message
from hubnet_core.network import Fleet, Floats, VehicleType

_MAY_BE_ZERO = ("cost_per_trip", "empty_cost_per_km", "available")
_PLATE = r"(?i)^[a-z]{3}[- ]?\d[a-z\d]\d\d$"
_PLATE_WORDS = frozenset({"placa", "plate", "patente", "matricula", "prefixo"})


def read_fleet(listing: Listing, options: ReadOptions, report: Report) -> Fleet | None:
    """None if it has errors."""
    errors = len(report.errors)
    names, plates = listing.cells["type"], _plates(listing)
    unique_names(names if plates is None else plates, report)
    numbers = read_numbers(listing, options, report)
    for name in (name for name in numbers if name not in _MAY_BE_ZERO):
        is_zero = numbers[name] == 0
        listing.cells[name].flag(report, is_zero, lambda _: Message("It must be above zero. Correct it."))
    capacity = numbers["capacity_kg"]
    listing.cells["capacity_kg"].flag(
        report,
        (capacity > 0) & (capacity < listing.table["capacity_kg"].plausible[0]),
        lambda _: Message(
            "This capacity looks like tonnes but was read as kg. If it is tonnes, put (t) in its heading."
        ),
        "warning",
    )
    if "available" in numbers:
        listing.cells["available"].flag(
            report, numbers["available"] % 1 > 0, lambda _: Message("It must be a whole number. Correct it.")
        )
    if len(report.errors) > errors:
        return None
    extras = (numbers.get(name, np.full(len(listing), np.nan)) for name in ("capacity_m3", *_MAY_BE_ZERO))
    has_types = plates is None or plates.columns[0] != names.columns[0]
    rows = zip(names.each(), capacity.tolist(), numbers["cost_per_km"].tolist(), *extras, strict=True)
    types = [
        VehicleType(
            name if name and has_types else _by_size(kg),
            kg,
            cost,
            optional(m3),
            optional(trip) or 0.0,
            optional(empty),
            None if np.isnan(count) else int(count),
        )
        for name, kg, cost, m3, trip, empty, count in rows
    ]
    if plates is not None:
        types = _grouped(types, numbers.get("cost_per_trip", np.zeros(len(types))))
        message = Message(
            "It lists vehicles by plate. They were grouped into types, "
            "each with its mean prices: {types}. "
            "A plan may use any number of each type, unless the fleet says how many are available.",
            types=listed([kind.name for kind in types]),
        )
        report.warn(Spot(listing.grid.sheet.name), message)
    if len(types) > MAX_VEHICLE_TYPES:
        raise too_many_rows(listing.grid.sheet, MAX_VEHICLE_TYPES)
    return Fleet(tuple(types))


def _plates(listing: Listing) -> Cells | None:
    """The column that tells one vehicle from another, unless each row is a type of its own anyway."""
    names = listing.cells["type"]
    for at in (int(names.columns[0]), *listing.unused):
        cells = Cells(listing.grid, names.rows, at)
        are_plates = (
            _PLATE_WORDS & set(words_of(listing.grid.headings[at])) or matches(cells.distinct, _PLATE).all()
        )
        if are_plates and (at == names.columns[0] or len(names.distinct) < len(names)):
            return cells
    return None


def _by_size(capacity_kg: float) -> str:
    return f"{capacity_kg:.0f} kg"


def _grouped(vehicles: list[VehicleType], trip_charges: Floats) -> list[VehicleType]:
    """A type for each name and capacity. Vehicles that are hired one way stay apart from the others."""
    groups = defaultdict(list)
    for row, vehicle in enumerate(vehicles):
        groups[vehicle.name.casefold(), round(vehicle.capacity_kg), not vehicle.empty_per_km].append(row)
    sizes = Counter(name for name, _ in {key[:2] for key in groups})
    types = []
    for (name, kg, is_hired), rows in groups.items():
        group, charges = [vehicles[row] for row in rows], trip_charges[rows]
        words = [group[0].name, *([_by_size(kg)] if sizes[name] > 1 else [])]
        words += ["(spot)"] if is_hired and (name, kg, False) in groups else []
        types.append(_typical(" ".join(words), group, charges[~np.isnan(charges)].tolist()))
    return types


def _typical(name: str, group: list[VehicleType], given_charges: list[float]) -> VehicleType:
    """With mean prices. Its volume is its vehicles' least, so any of them will do."""

    def mean(price: str) -> float:
        return round(fmean(getattr(vehicle, price) for vehicle in group), 6)

    counts = [vehicle.available for vehicle in group if vehicle.available is not None]
    has_empty_cost = any(vehicle.empty_cost_per_km is not None for vehicle in group)
    return replace(
        group[0],
        name=name,
        cost_per_km=mean("cost_per_km"),
        capacity_m3=min((vehicle.capacity_m3 for vehicle in group if vehicle.capacity_m3), default=None),
        cost_per_trip=round(fmean(given_charges or [0]), 6),
        empty_cost_per_km=mean("empty_per_km") if has_empty_cost else None,
        available=sum(counts) if len(counts) == len(group) else None,
    )
