"""The data sets that ship with hubnet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, Literal

from hubnet_core.errors import require
from hubnet_core.inputs import antt
from hubnet_core.inputs.reading import read_network
from hubnet_core.language import Message
from hubnet_core.network import Fleet, Network
from hubnet_core.system.locations import sample_data_folder


@dataclass(frozen=True)
class Prices:
    fleet: Fleet
    hub_cost: float
    handling_cost: float


@dataclass(frozen=True)
class Sample:
    title: Message
    description: Message
    credit: Message
    made_up: bool = False
    days: int = 1
    lanes: Literal["generated", "listed"] = "generated"
    prices: Prices | None = None
    """What the dashboard opens it with. Its files, and so the command, keep the thesis's relative units."""
    rules: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """The fields of LoadSettings that the dashboard opens it with, beside a carrier's usual rules."""


SAMPLES = {
    "demo": Sample(
        Message("Demo: 53 cities"),
        Message("Real cities with 12 months of made-up demand, about 1,000 t a day, and made-up hubs."),
        Message("Cities: Silva (2010). Coordinates: GeoNames, CC BY 4.0."),
        made_up=True,
        prices=Prices(antt.FLEET, hub_cost=6_000.0, handling_cost=20.0),
    ),
    "worked_example": Sample(
        Message("Worked example"),
        Message("16 terminals and 14 loads on listed lanes: small enough to check by hand."),
        Message("Silva (2010), section 5.3. Coordinates: GeoNames, CC BY 4.0."),
        lanes="listed",
    ),
    "carrier": Sample(
        Message("A real carrier's year"),
        Message(
            "Mean daily loads for each month of 2009. Terminals are anonymous, so the map is a schematic."
        ),
        Message("Patrus Transportes, published in Silva (2010), appendix A."),
    ),
    "scheduled": Sample(
        Message("Demo: a carrier with a timetable"),
        Message(
            "Made up: 35 terminals, today's 62 lines, and a month of shipments with clients and revenue."
        ),
        Message("The towns are real. Everything else is made up."),
        made_up=True,
        days=21,
        rules={"stop_cost": 80.0, "handling_cost": 25.0},
    ),
}


def sample_folder(key: str) -> Path:
    require(
        key in SAMPLES,
        Message("There is no sample {key}. Choose one: {known}.", key=key, known=", ".join(SAMPLES)),
    )
    return sample_data_folder() / key


@cache
def load_sample(key: str) -> Network:
    return read_network(sample_folder(key)).network
