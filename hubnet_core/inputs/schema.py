"""The input tables and their columns: the one description behind the reader, the templates and the docs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hubnet_core.language import Message

MAX_TERMINALS = 2_000

TONNE = 1_000.0
_KG = {
    **dict.fromkeys(("kg", "kgs", "quilos", "kilos"), 1.0),
    **dict.fromkeys(("t", "ton", "tons", "tonne", "tonnes", "tonelada", "toneladas"), TONNE),
    **dict.fromkeys(("lb", "lbs"), 0.45359237),
    "g": 0.001,
}
_KM = {"km": 1.0, "kms": 1.0, "m": 0.001, "metros": 0.001, "mi": 1.609344, "miles": 1.609344}
_M3 = {"m3": 1.0, "l": 0.001, "litros": 0.001}
_DEGREES = {"°": 1.0, "graus": 1.0, "degrees": 1.0}
_MONEY = {"r": 1.0, "brl": 1.0, "reais": 1.0}


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: Literal["text", "number", "degrees", "yes/no", "month"]
    title: Message
    meaning: Message
    aliases: tuple[str, ...] = ()
    """Other headings, the Portuguese one first. Case, accents, punctuation and small words do not count."""
    required: bool = False
    written: bool = True
    """False for a column that is understood but only feeds another, so that templates leave it out."""
    units: Mapping[str, float] = field(default_factory=dict)
    """A unit that may follow the heading or a value -> what turns it into the column's own unit."""
    plausible: tuple[float, float] = (0.0, math.inf)
    """Where the largest value is expected. It only helps to tell whether 1.500 is 1.5 or 1500."""


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    title: Message
    aliases: tuple[str, ...]
    """Other names for its file or sheet."""
    columns: tuple[Column, ...]
    required: bool
    max_rows: int

    def __getitem__(self, name: str) -> Column:
        return {column.name: column for column in self.columns}[name]

    @property
    def written_columns(self) -> tuple[Column, ...]:
        return tuple(column for column in self.columns if column.written)


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


def _end_names(english: str, portuguese: str, short: str) -> tuple[str, ...]:
    coded = [f"{word} {portuguese}" for word in ("código", "cód", "id", "sigla", "filial", "unidade")]
    named = [f"{english} terminal", f"terminal {portuguese}", f"{english} city", f"cidade {portuguese}"]
    return (portuguese, f"{english} id", *coded, *named, *_names(short))


_ORIGIN = Column(
    "origin",
    "text",
    Message("Origin"),
    Message("The terminal it starts from, by id or by name"),
    _end_names("origin", "origem", "from, de, orig"),
    required=True,
)
_DESTINATION = Column(
    "destination",
    "text",
    Message("Destination"),
    Message("The terminal it goes to, by id or by name"),
    _end_names("destination", "destino", "to, para, dest"),
    required=True,
)

TERMINALS = Table(
    "terminals",
    Message("Terminals"),
    _names("terminais, filiais, unidades, depots"),
    (
        Column(
            "id",
            "text",
            Message("Code"),
            Message("The terminal's code, kept as text"),
            _names(
                "código, cód, code, sigla, terminal id, id filial, código filial, cód filial, "
                "código terminal, filial, terminal, unidade"
            ),
            required=True,
        ),
        Column(
            "name",
            "text",
            Message("Name"),
            Message("The name shown in pages and maps"),
            _names("nome, terminal name, nome filial, nome terminal, filial, terminal, unidade, descrição"),
        ),
        Column(
            "city",
            "text",
            Message("Town"),
            Message("The town, where the name is not the town's"),
            _names("cidade, município, town, localidade, cidade UF"),
            written=False,
        ),
        Column("state", "text", Message("State"), Message("The state, such as SP"), _names("UF, estado")),
        Column(
            "lat",
            "degrees",
            Message("Latitude"),
            Message("Latitude in decimal degrees"),
            _names("latitude"),
            units=_DEGREES,
        ),
        Column(
            "lon",
            "degrees",
            Message("Longitude"),
            Message("Longitude in decimal degrees"),
            _names("longitude, long, lng"),
            units=_DEGREES,
        ),
        Column(
            "hub",
            "yes/no",
            Message("Hub today"),
            Message("Whether it is one of today's hubs: yes or no"),
            _names("hub atual, é hub, is hub, current hub, hub hoje, hub sim não, hub S N, hub yes no"),
        ),
        Column(
            "fixed_cost",
            "number",
            Message("Fixed cost"),
            Message("What it costs per dispatch day as a hub"),
            _names("custo fixo, custo fixo dia, custo fixo diário, fixed cost day, hub cost, custo hub"),
            units=_MONEY,
            plausible=(10, 100_000),
        ),
    ),
    required=True,
    max_rows=MAX_TERMINALS,
)

DEMAND = Table(
    "demand",
    Message("Demand"),
    _names("demanda, demandas, cargas, embarques, fluxos, shipments, loads, flows"),
    (
        _ORIGIN,
        _DESTINATION,
        Column(
            "weight_kg",
            "number",
            Message("Weight"),
            Message("The weight in kg, added up over the dispatch days that the file covers"),
            _names(
                "peso, weight, peso real, peso bruto, gross weight, peso total, total weight, peso dia, "
                "peso diário, daily weight, peso mês, peso mensal, monthly weight, carga kg, carga t, "
                "demanda, "
                "kg, toneladas, tonnes"
            ),
            required=True,
            units=_KG,
        ),
        Column(
            "month",
            "month",
            Message("Month"),
            Message("The month, such as 2009-01"),
            _names("mês, mês ano, ano mês, year month, mês referência, competência, período, period"),
        ),
        Column(
            "volume_m3",
            "number",
            Message("Volume"),
            Message("The volume in cubic metres, over the same days as the weight"),
            _names("cubagem, m3, metros cúbicos, volume"),
            units=_M3,
        ),
        Column(
            "date",
            "month",
            Message("Date"),
            Message("The shipment's date, where there is no month column"),
            _names(
                "data, data embarque, data expedição, data emissão, dt emissão, emissão, data saída, "
                "shipment date, ship date, dispatch date"
            ),
            written=False,
        ),
        Column(
            "year",
            "text",
            Message("Year"),
            Message("The year, where the month has none"),
            ("ano",),
            written=False,
        ),
    ),
    required=True,
    max_rows=2_000_000,
)

DISTANCES = Table(
    "distances",
    Message("Distances"),
    _names("distâncias, distância, distance, km"),
    (
        _ORIGIN,
        _DESTINATION,
        Column(
            "km",
            "number",
            Message("Distance"),
            Message("The road distance in km, in this direction"),
            _names("distância, distance, quilometragem, quilômetros"),
            required=True,
            units=_KM,
            plausible=(0, 8_000),
        ),
    ),
    required=False,
    max_rows=MAX_TERMINALS**2,
)

FLEET = Table(
    "fleet",
    Message("Fleet"),
    _names("frota, veículos, vehicles"),
    (
        Column(
            "type",
            "text",
            Message("Vehicle type"),
            Message("The vehicle type's name"),
            _names("tipo, vehicle type, tipo veículo, veículo, vehicle, nome, name"),
            required=True,
        ),
        Column(
            "capacity_kg",
            "number",
            Message("Capacity"),
            Message("The most it carries, in kg"),
            _names("capacidade, capacity, capacidade carga, payload, lotação"),
            required=True,
            units=_KG,
            plausible=(200, 150_000),
        ),
        Column(
            "cost_per_km",
            "number",
            Message("Cost per km"),
            Message("What one km costs, however full it is"),
            _names("custo por km, R$/km, custo R$/km, custo por km R$/km, valor por km, custo, cost"),
            required=True,
            units=_MONEY,
            plausible=(0, 200),
        ),
        Column(
            "capacity_m3",
            "number",
            Message("Volume"),
            Message("The most it carries, in cubic metres; empty for no limit"),
            _names("capacidade m3, cubagem, volume, m3"),
            units=_M3,
            plausible=(0, 500),
        ),
    ),
    required=False,
    max_rows=100,
)

TABLES = {table.name: table for table in (TERMINALS, DEMAND, DISTANCES, FLEET)}
