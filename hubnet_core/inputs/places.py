"""Brazilian towns and states, offline.

towns.csv is an extract of GeoNames (https://www.geonames.org/, CC BY 4.0): its places in Brazil with
500 people or more and its seats of government, less the much smaller namesakes within a state.
"""

import csv
import difflib
import re
from collections import defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hubnet_core.errors import HubnetError
from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.report import quoted
from hubnet_core.language import Message
from hubnet_core.network import Floats

_STATE_NAMES = (
    "AC Acre, AL Alagoas, AP Amapá, AM Amazonas, BA Bahia, CE Ceará, DF Distrito Federal, ES Espírito Santo, "
    "GO Goiás, MA Maranhão, MT Mato Grosso, MS Mato Grosso do Sul, MG Minas Gerais, PA Pará, PB Paraíba, "
    "PR Paraná, PE Pernambuco, PI Piauí, RJ Rio de Janeiro, RN Rio Grande do Norte, RS Rio Grande do Sul, "
    "RO Rondônia, RR Roraima, SC Santa Catarina, SP São Paulo, SE Sergipe, TO Tocantins"
)
STATES = {entry[:2]: entry[3:] for entry in _STATE_NAMES.split(", ")}
_STATE_CODES = {fold(text): code for code, name in STATES.items() for text in (code, name)}
_SHORT_FORMS = {"sta": "santa", "sto": "santo", "s": "sao", "pres": "presidente", "gov": "governador"}


class Town(NamedTuple):
    name: str
    state: str
    lat: float
    lon: float


def state_code(text: str) -> str:
    """SP for "sp" and "São Paulo". What is not a Brazilian state stays as it is."""
    return _STATE_CODES.get(fold(text), text)


def split_state(city: str) -> tuple[str, str]:
    """The town and state of "Bauru/SP", "Bauru - SP" or "Bauru (SP)"; else the text and no state."""
    parts = re.fullmatch(r"(.+?) ?[-/(,] ?([A-Za-z]{2})\)?", city)
    return (parts[1], parts[2].upper()) if parts and parts[2].upper() in STATES else (city, "")


def in_brazil(lat: Floats, lon: Floats) -> NDArray[np.bool_]:
    """Roughly: within the box around the mainland."""
    return (lat >= -34) & (lat <= 5.5) & (lon >= -74) & (lon <= -34.5)


def _key(name: str) -> str:
    return "".join(_SHORT_FORMS.get(word, word) for word in fold(name).split())


@cache
def _towns() -> dict[str, list[Town]]:
    towns = defaultdict(list)
    with Path(__file__).with_name("towns.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            towns[_key(row["name"])].append(
                Town(row["name"], row["state"], float(row["lat"]), float(row["lon"]))
            )
    return dict(towns)


def towns_named(city: str, state: str = "") -> list[Town]:
    city, state_in_name = split_state(city.strip())
    state = state_code(state) or state_in_name
    return [town for town in _towns().get(_key(city), []) if state in ("", town.state)]


def why_unplaced(city: str, state: str = "") -> Message:
    """For a town that is unknown or ambiguous."""
    if namesakes := towns_named(city, state):
        listed = "; ".join(f"{town.name}/{town.state} ({town.lat:.2f}, {town.lon:.2f})" for town in namesakes)
        return Message(
            "Several towns are called {city}: {towns}. Give the state or the coordinates.",
            city=quoted(city),
            towns=listed,
        )
    key, state = _key(split_state(city[:100])[0]), state_code(state)
    in_state = {name: town for name, towns in _towns().items() for town in towns if state in ("", town.state)}
    longer = [name for name in in_state if key and name.startswith(key)]
    near = [in_state[name] for name in longer or difflib.get_close_matches(key, in_state, n=1, cutoff=0.8)]
    if near := near or towns_named(city):
        nearest = f"{near[0].name}/{near[0].state}"
        return Message(
            "The town {city} was not found. Did you mean {nearest}?", city=quoted(city), nearest=nearest
        )
    return Message("The town {city} was not found. Correct it, or give the coordinates.", city=quoted(city))


def find_town(city: str, state: str = "") -> Town:
    """Ignoring case and accents. The state may be left out where the name is unique in Brazil."""
    towns = towns_named(city, state)
    if len(towns) != 1:
        raise HubnetError(why_unplaced(city, state))
    return towns[0]
