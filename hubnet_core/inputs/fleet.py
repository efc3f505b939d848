"""The fleet table."""

import numpy as np

from hubnet_core.inputs.layouts import Listing
from hubnet_core.inputs.numbers import read_numbers
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report
from hubnet_core.inputs.terminals import optional, unique_names
from hubnet_core.language import Message
from hubnet_core.network import Fleet, VehicleType


def read_fleet(listing: Listing, options: ReadOptions, report: Report) -> Fleet | None:
    """None once the report has errors."""
    unique_names(listing.cells["type"], report)
    numbers = read_numbers(listing, options, report)
    for name, values in numbers.items():
        listing.cells[name].flag(report, values == 0, lambda _: Message("It must be above zero. Correct it."))
    capacity = numbers["capacity_kg"]
    listing.cells["capacity_kg"].flag(
        report,
        (capacity > 0) & (capacity < listing.table["capacity_kg"].plausible[0]),
        lambda _: Message(
            "This capacity looks like tonnes but was read as kg. If it is tonnes, put (t) in its heading."
        ),
        "warning",
    )
    if report.errors:
        return None
    volume = numbers.get("capacity_m3", np.full(len(listing), np.nan))
    rows = zip(
        listing.cells["type"].each(),
        capacity.tolist(),
        numbers["cost_per_km"].tolist(),
        map(optional, volume),
        strict=True,
    )
    return Fleet(tuple(VehicleType(*row) for row in rows))
