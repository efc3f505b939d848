"""Brazilian towns and states, offline.

towns.csv is an extract of GeoNames (https://www.geonames.org/, CC BY 4.0): its places in Brazil with
500 people or more and its seats of government, less the much smaller namesakes within a state.
more_towns.csv has the municipalities that it lacks, from the Countries States Cities Database
(https://github.com/dr5hn/countries-states-cities-database), and is under that database's licence, ODbL 1.0.
The IBGE codes are from brutils (MIT). tools/build_towns.py writes both files.
"""

import csv
import difflib
import re
from collections import defaultdict
from functools import cache, lru_cache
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
_LINKS = frozenset({"d", "de", "da", "do", "das", "dos"})
_SAME_SOUND = (("doeste", "oeste"), ("th", "t"), ("y", "i"), ("z", "s"), ("ll", "l"), ("j", "g"))
_CODE = re.compile(r"(\d{6,7})(?:[.,]0)?|(\d\d)[.-](\d{5})")
_BRAZIL = frozenset({"", "br", "bra", "brasil", "brazil", "1058", "01058", "55", "76", "076", "nacional"})
_EARTH_KM = 6371.0


class Town(NamedTuple):
    name: str
    state: str
    lat: float
    lon: float

    @property
    def label(self) -> str:
        return f"{self.name}/{self.state}"


class _Gazetteer(NamedTuple):
    by_name: dict[str, list[Town]]
    by_sound: dict[str, list[Town]]
    """Municipalities only."""
    by_code: dict[str, Town]
    codes: dict[Town, str]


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


def is_brazil(country: str) -> bool:
    """An empty cell counts as Brazil."""
    return fold(country) in _BRAZIL


def km_between(lat: Floats | float, lon: Floats | float, other_lat: float, other_lon: float) -> Floats:
    """Along the great circle."""
    north, east = np.radians(lat - other_lat), np.radians(lon - other_lon)
    across = np.cos(np.radians(lat)) * np.cos(np.radians(other_lat))
    haversine = np.sin(north / 2) ** 2 + across * np.sin(east / 2) ** 2
    return 2 * _EARTH_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def km_to_a_town(lat: float, lon: float, state: str = "") -> float:
    """To the nearest one of the state, or of Brazil."""
    return float(km_between(*_points(state if state in STATES else ""), lat, lon).min())


@cache
def _points(state: str) -> tuple[Floats, Floats]:
    towns = [town for town in _gazetteer().codes if state in ("", town.state)]
    return np.array([town.lat for town in towns]), np.array([town.lon for town in towns])


def name_key(name: str) -> str:
    """Alike in any case, without accents or spaces, and with the usual abbreviations."""
    return "".join(_SHORT_FORMS.get(word, word) for word in fold(name).split())


def sound_key(name: str) -> str:
    """Alike too for spellings that registers disagree on: Luiz and Luís, d'Oeste and do Oeste."""
    key = "".join(_SHORT_FORMS.get(word, word) for word in fold(name).split() if word not in _LINKS)
    for spelling, same in _SAME_SOUND:
        key = key.replace(spelling, same)
    return key


@cache
def _gazetteer() -> _Gazetteer:
    found = _Gazetteer(defaultdict(list), defaultdict(list), {}, {})
    for name in ("towns.csv", "more_towns.csv"):
        with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file):
                town = Town(row["name"], row["state"], float(row["lat"]), float(row["lon"]))
                names = [town.name, *filter(None, row["also"].split("|"))]
                for key in set(map(name_key, names)):
                    found.by_name[key].append(town)
                if code := row["code"]:
                    found.by_code[code] = found.by_code[code[:6]] = town
                    found.codes[town] = code
                    for key in set(map(sound_key, names)):
                        found.by_sound[key].append(town)
    return found


def is_code(text: str) -> bool:
    """Whether it has the form of an IBGE code."""
    return bool(_CODE.fullmatch(text))


def town_with_code(code: str) -> Town | None:
    """By its IBGE code: 7 digits, or 6 without the check digit."""
    parts = _CODE.fullmatch(code.strip())
    return _gazetteer().by_code.get("".join(parts.groups(""))) if parts else None


def code_of(town: Town) -> str:
    """Empty for a place that is no municipality."""
    return _gazetteer().codes.get(town, "")


def towns_named(city: str, state: str = "") -> list[Town]:
    """By name or IBGE code. A municipality hides the districts that share its name."""
    return list(_towns_named(city.strip(), state))


@lru_cache(maxsize=16_384)
def _towns_named(city: str, state: str) -> tuple[Town, ...]:
    city, state_in_name = split_state(city)
    state, known = state_code(state) or state_in_name, _gazetteer()
    coded = town_with_code(city)
    choices = [[coded] if coded else [], known.by_name.get(name_key(city), [])]
    if state:
        # Registers give a renamed town both names, as in "Augusto Severo (Campo Grande)".
        choices += [known.by_sound.get(sound_key(name), []) for name in (city, *re.split(r"[()]", city)[:2])]
    for towns in choices:
        if towns := [town for town in towns if state in ("", town.state)]:
            return tuple([town for town in towns if town in known.codes] or towns)
    return ()


def why_unplaced(city: str, state: str = "") -> Message:
    """For a town that is unknown or ambiguous."""
    if namesakes := towns_named(city, state):
        listed = "; ".join(f"{town.label} ({town.lat:.2f}, {town.lon:.2f})" for town in namesakes)
        return Message(
            "Several towns are called {city}: {towns}. Give the state or the coordinates.",
            city=quoted(city),
            towns=listed,
        )
    if is_code(city) and not town_with_code(city):
        return Message("No municipality has the IBGE code {code}. Correct it.", code=quoted(city))
    bare, state_in_name = split_state(city[:100])
    key, state = name_key(bare), state_code(state) or state_in_name
    named = _gazetteer().by_name.items()
    in_state = {name: town for name, towns in named for town in towns if state in ("", town.state)}
    longer = [name for name in in_state if key and name.startswith(key)]
    near = [in_state[name] for name in longer or difflib.get_close_matches(key, in_state, n=1, cutoff=0.8)]
    if near := near or towns_named(bare):
        return Message(
            "The town {city} was not found. Did you mean {nearest}?", city=quoted(city), nearest=near[0].label
        )
    return Message("The town {city} was not found. Correct it, or give the coordinates.", city=quoted(city))


def find_town(city: str, state: str = "") -> Town:
    """Ignoring case and accents. The state may be left out where the name is unique in Brazil."""
    towns = towns_named(city, state)
    if len(towns) != 1:
        raise HubnetError(why_unplaced(city, state))
    return towns[0]
