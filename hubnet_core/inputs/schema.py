"""The input tables and their columns: the one description behind the reader, the templates and the docs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from hubnet_core.language import Message
from hubnet_core.timetable import WEEKDAYS

MAX_TERMINALS = 2_000
MAX_VEHICLE_TYPES = 100

TONNE = 1_000.0
_KG = {
    **dict.fromkeys(("kg", "kgs", "quilos", "kilos", "quilogramas", "kilogramos"), 1.0),
    **dict.fromkeys(("t", "ton", "tons", "tonne", "tonnes", "tn", "tonelada", "toneladas"), TONNE),
    **dict.fromkeys(("lb", "lbs"), 0.45359237),
    **dict.fromkeys(("g", "gramas"), 0.001),
}
_KM = {
    **dict.fromkeys(("km", "kms"), 1.0),
    **dict.fromkeys(("m", "metros", "metres", "meters"), 0.001),
    **dict.fromkeys(("mi", "miles", "milhas"), 1.609344),
}
_M3 = {"m3": 1.0, "l": 0.001, "litros": 0.001, "dm3": 0.001, "cm3": 1e-6}
_DEGREES = {"°": 1.0, "graus": 1.0, "degrees": 1.0}
_MONEY = {"r": 1.0, "brl": 1.0, "reais": 1.0}
DAY_UNITS = {
    **dict.fromkeys(("d", "dia", "dias", "day", "days", "du"), 1.0),
    **dict.fromkeys(("h", "hs", "hr", "hrs", "hora", "horas", "hour", "hours"), 1 / 24),
}
HOUR_UNITS = {
    **dict.fromkeys(("h", "hs", "hr", "hrs", "hora", "horas", "hour", "hours"), 1.0),
    **dict.fromkeys(("min", "mins", "minuto", "minutos", "minute", "minutes"), 1 / 60),
}
DAY_NAMES = (
    ("segunda", "seg", "mon", "monday", "lunes", "lun", "2a", "2o"),
    ("terca", "ter", "tue", "tues", "tuesday", "martes", "3a", "3o"),
    ("quarta", "qua", "wed", "wednesday", "miercoles", "mie", "4a", "4o"),
    ("quinta", "qui", "thu", "thur", "thurs", "thursday", "jueves", "jue", "5a", "5o"),
    ("sexta", "sex", "fri", "friday", "viernes", "vie", "6a", "6o"),
    ("sabado", "sab", "sat", "saturday"),
    ("domingo", "dom", "sun", "sunday"),
)


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    kind: Literal["text", "number", "degrees", "yes/no", "month", "days", "money"]
    title: Message
    meaning: Message
    aliases: tuple[str, ...] = ()
    """Other headings, the Portuguese one first. Case, accents, small words and word order do not count."""
    required: bool = False
    written: bool = True
    """False for a column that is understood but only feeds another, so that templates leave it out."""
    units: Mapping[str, float] = field(default_factory=dict)
    """A unit that may follow the heading or a value -> what turns it into the column's own unit."""
    plausible: tuple[float, float] = (0.0, math.inf)
    """Where the largest value is expected. It only helps to tell whether 1.500 is 1.5 or 1500."""
    periodic: bool = False
    """Whether its heading may say that it is daily, monthly and so on."""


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


def _end_names(english: str, portuguese: str, short: str, roles: str) -> tuple[str, ...]:
    coded = [f"{word} {portuguese}" for word in ("código", "cód", "id", "sigla", "filial", "unidade")]
    named = [f"{english} terminal", f"terminal {portuguese}", f"{english} city", f"cidade {portuguese}"]
    others = [
        f"{word} {portuguese}"
        for word in _names(
            "código filial, sigla filial, id filial, código unidade, sigla unidade, nome filial, nome, "
            "base, praça"
        )
    ]
    return (portuguese, f"{english} id", *coded, *named, *_names(short), *_names(roles), *others)


_ORIGIN = Column(
    "origin",
    "text",
    Message("Origin"),
    Message("The terminal it starts from, by id or by name"),
    _end_names(
        "origin",
        "origem",
        "from, de, orig",
        "unidade emissora, filial emissora, filial emitente, unidade expedidora, source, desde, xMunIni",
    ),
    required=True,
)
_DESTINATION = Column(
    "destination",
    "text",
    Message("Destination"),
    Message("The terminal it goes to, by id or by name"),
    _end_names(
        "destination",
        "destino",
        "to, para, dest",
        "unidade receptora, filial receptora, filial entrega, unidade entrega, target, hasta, xMunFim",
    ),
    required=True,
)

_IBGE = Column(
    "ibge",
    "text",
    Message("IBGE code"),
    Message("The town's IBGE code, of 7 or 6 digits"),
    _names("código IBGE, IBGE code, código IBGE município, IBGE município, código município, cMun"),
    written=False,
)


def _town_columns(end: Column, in_cte: str, state: Message, code: Message) -> tuple[Column, Column]:
    """What says which town an origin or a destination is."""
    side = end.aliases[0]
    states = (f"UF {side}", f"estado {side}", f"sigla UF {side}", f"UF{in_cte}")
    codes = (
        *(
            f"{name} {side}"
            for name in ("IBGE", "código IBGE", "código IBGE município", "IBGE município", "código município")
        ),
        f"cMun{in_cte}",
    )
    return (
        Column(
            f"{end.name}_state",
            "text",
            state,
            Message("The state, where a town is named"),
            states,
            written=False,
        ),
        Column(f"{end.name}_ibge", "text", code, _IBGE.meaning, codes, written=False),
    )


_PLACES_OF_ENDS = (
    *_town_columns(_ORIGIN, "Ini", Message("Origin's state"), Message("Origin's IBGE code")),
    *_town_columns(_DESTINATION, "Fim", Message("Destination's state"), Message("Destination's IBGE code")),
)

TERMINALS = Table(
    "terminals",
    Message("Terminals"),
    _names("terminais, filiais, unidades, depots, terminales, sucursales, branches"),
    (
        Column(
            "id",
            "text",
            Message("Code"),
            Message("The terminal's code, kept as text"),
            _names(
                "código, cód, code, sigla, terminal id, id filial, código filial, cód filial, "
                "código terminal, sigla filial, código unidade, sigla unidade, id unidade, filial, "
                "terminal, unidade"
            ),
            required=True,
        ),
        Column(
            "name",
            "text",
            Message("Name"),
            Message("The name shown in pages and maps"),
            _names(
                "nome, terminal name, nome filial, nome terminal, filial, terminal, unidade, descrição, "
                "nome unidade"
            ),
        ),
        Column(
            "city",
            "text",
            Message("Town"),
            Message("The town, where the name is not the town's"),
            _names("cidade, município, town, localidade, cidade UF"),
            written=False,
        ),
        Column(
            "state",
            "text",
            Message("State"),
            Message("The state, such as SP"),
            _names("UF, estado, sigla UF, provincia"),
        ),
        Column(
            "lat",
            "degrees",
            Message("Latitude"),
            Message("Latitude in decimal degrees"),
            _names("latitude, latitud"),
            units=_DEGREES,
        ),
        Column(
            "lon",
            "degrees",
            Message("Longitude"),
            Message("Longitude in decimal degrees"),
            _names("longitude, long, lng, longitud"),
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
            _names(
                "custo fixo, custo fixo dia, custo fixo diário, fixed cost day, hub cost, custo hub, "
                "custo fixo hub, custo mensal, custo diário"
            ),
            periodic=True,
            units=_MONEY,
            plausible=(10, 100_000),
        ),
        Column(
            "ready",
            "text",
            Message("Freight is ready at"),
            Message("When the day's own freight can leave, such as 20:00"),
            _names(
                "horário de corte, corte, hora de corte, cut-off, cut-off time, cutoff, ready at, "
                "carga pronta, carga pronta às, horário de liberação, liberação da carga"
            ),
        ),
        Column(
            "arrive_by",
            "text",
            Message("Freight must be in by"),
            Message("Freight that is in by then is delivered that day, such as 07:00"),
            _names(
                "chegar até, chegada até, horário limite de chegada, limite de chegada, chegada limite, "
                "horário de chegada, hora limite de chegada, latest arrival"
            ),
        ),
        Column(
            "sort_hours",
            "text",
            Message("Hours to sort"),
            Message("The hours from arriving on one vehicle to leaving on another"),
            _names(
                "tempo de triagem, horas de triagem, tempo de transbordo, horas de transbordo, triagem h, "
                "triagem min, tempo de cross-docking, sort time, sorting time, transfer time"
            ),
            units=HOUR_UNITS,
        ),
        Column(
            "max_transfer_kg",
            "number",
            Message("Transfer capacity"),
            Message("The most kg that may change vehicle there in a dispatch day"),
            _names(
                "capacidade de transbordo, limite de transbordo, transbordo máximo, capacidade de triagem, "
                "capacidade de cross-docking, capacidade do hub, max transfer, transfer limit, "
                "transfer capacity, hub capacity"
            ),
            periodic=True,
            units=_KG,
            plausible=(1_000, 10_000_000),
        ),
        Column(
            "largest_vehicle",
            "text",
            Message("Largest vehicle"),
            Message("The largest type of the fleet that may call there"),
            _names(
                "maior veículo, veículo máximo, maior veículo aceito, maior veículo permitido, "
                "maior tipo de veículo, porte máximo, porte máximo do veículo, max vehicle, biggest vehicle"
            ),
        ),
        _IBGE,
        Column(
            "country",
            "text",
            Message("Country"),
            Message("The country. A terminal outside Brazil needs coordinates"),
            _names("país, sigla país, nome país"),
            written=False,
        ),
        Column(
            "coordinates",
            "text",
            Message("Coordinates"),
            Message("Latitude and longitude in one cell"),
            _names(
                "coordenadas, coordenada, coord, lat lon, lat long, lat lng, latitude longitude, "
                "latitude e longitude, coordenadas geográficas, coordenadas GPS, geolocalização"
            ),
            written=False,
        ),
    ),
    required=True,
    max_rows=MAX_TERMINALS,
)

DEMAND = Table(
    "demand",
    Message("Demand"),
    _names("demanda, demandas, cargas, embarques, fluxos, shipments, loads, flows, envios"),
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
                "demanda, kg, toneladas, tonnes, ton, t/dia, t/mês, peso carga, peso mercadoria, "
                "peso transportado, peso aferido"
            ),
            periodic=True,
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
            _names("cubagem, m3, metros cúbicos, volume, metragem cúbica, volume cúbico"),
            periodic=True,
            units=_M3,
        ),
        Column(
            "date",
            "month",
            Message("Date"),
            Message("The shipment's date, which gives its month and the dispatch days"),
            _names(
                "data, data embarque, data expedição, data emissão, dt emissão, emissão, data saída, "
                "shipment date, ship date, dispatch date, data hora emissão, data emissão CT-e, "
                "data CT-e, data envio, data autorização"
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
        Column(
            "day",
            "text",
            Message("Day"),
            Message("The day of the month, beside a month column"),
            ("dia",),
            written=False,
        ),
        Column(
            "revenue",
            "money",
            Message("Revenue"),
            Message("The freight billed, over the same days as the weight. Not the value of the goods"),
            _names(
                "receita, valor frete, frete, valor prestação, valor serviço, valor prestação serviço, "
                "valor CT-e, valor CTRC, frete cobrado, frete faturado, receita frete, receita bruta, "
                "faturamento, vTPrest, freight revenue, freight billed, freight charge, freight charges, "
                "freight amount, flete, valor flete"
            ),
            periodic=True,
            units=_MONEY,
        ),
        Column(
            "client",
            "text",
            Message("Client"),
            Message("Who pays for the freight"),
            _names(
                "cliente, nome cliente, cliente pagador, pagador, nome pagador, tomador, nome tomador, "
                "tomador serviço, pagador frete, customer, customer name, client name, payer, razão social, "
                "embarcador, shipper, código cliente, customer id, CNPJ pagador, CNPJ tomador, CNPJ cliente"
            ),
        ),
        Column(
            "value",
            "money",
            Message("Revenue or goods"),
            Message("Money that may be the freight billed or the value of the goods: you are asked which"),
            _names("valor, amount, montante, importe, total R$, vlr, vlr total"),
            written=False,
            units=_MONEY,
        ),
        *_PLACES_OF_ENDS,
    ),
    required=True,
    max_rows=2_000_000,
)

DISTANCES = Table(
    "distances",
    Message("Distances"),
    _names("distâncias, distância, distance, km, quilometragem"),
    (
        _ORIGIN,
        _DESTINATION,
        *_PLACES_OF_ENDS,
        Column(
            "km",
            "number",
            Message("Distance"),
            Message("The road distance in km, in this direction"),
            _names(
                "distância, distance, quilometragem, quilômetros, distância rodoviária, km rodoviário, "
                "road distance, metros"
            ),
            required=True,
            units=_KM,
            plausible=(0, 8_000),
        ),
        Column(
            "days",
            "days",
            Message("Days on the road"),
            Message("The whole days that a trip takes in this direction; empty to go by its km"),
            _names("dias, dias de viagem, dias de trânsito, travel days, transit days"),
            units=DAY_UNITS,
        ),
        Column(
            "hours",
            "text",
            Message("Driving hours"),
            Message("The hours of driving alone, with no stop or rest; empty to go by its km"),
            _names(
                "horas, horas de viagem, tempo de viagem, horas de direção, tempo de direção, tempo, "
                "duração, driving hours, driving time, travel time, duration, estimated truck hours"
            ),
            units=HOUR_UNITS,
        ),
    ),
    required=False,
    max_rows=MAX_TERMINALS**2,
)

FLEET = Table(
    "fleet",
    Message("Fleet"),
    _names("frota, veículos, vehicles, flota, vehículos"),
    (
        Column(
            "type",
            "text",
            Message("Vehicle type"),
            Message("The vehicle type's name"),
            _names(
                "tipo, vehicle type, tipo veículo, veículo, vehicle, nome, name, categoria, modelo, placa"
            ),
            required=True,
        ),
        Column(
            "capacity_kg",
            "number",
            Message("Capacity"),
            Message("The most it carries, in kg"),
            _names("capacidade, capacity, capacidade carga, payload, lotação, carga útil"),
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
        Column(
            "cost_per_trip",
            "number",
            Message("Cost per trip"),
            Message("Charged for each loaded trip, beside its km"),
            _names(
                "custo por viagem, R$/viagem, valor por viagem, custo fixo por viagem, taxa por viagem, "
                "carga e descarga, custo carga e descarga, trip charge, fixed cost per trip"
            ),
            units=_MONEY,
            plausible=(10, 50_000),
        ),
        Column(
            "empty_cost_per_km",
            "number",
            Message("Cost per empty km"),
            Message(
                "What one km costs with no load: left blank, the same; 0 for a type that is hired one way"
            ),
            _names(
                "custo por km vazio, R$/km vazio, custo R$/km vazio, valor por km vazio, custo vazio, "
                "retorno vazio R$/km, custo retorno por km, empty cost"
            ),
            units=_MONEY,
            plausible=(0, 200),
        ),
        Column(
            "available",
            "number",
            Message("Available"),
            Message(
                "How many vehicles there are, or trips a day of a type that is hired one way; empty for any"
            ),
            _names(
                "disponíveis, veículos disponíveis, quantidade disponível, qtd disponível, frota disponível, "
                "quantidade de veículos, qtd veículos, quantidade, qtd, qtde, available vehicles, "
                "vehicles available, quantity"
            ),
            plausible=(0, 10_000),
        ),
    ),
    required=False,
    max_rows=10_000,
)

RATES = Table(
    "rates",
    Message("Contracted prices"),
    _names("tarifas, tabela de frete, tabela de fretes, fretes contratados, preços contratados, tariffs"),
    (
        _ORIGIN,
        _DESTINATION,
        Column(
            "type",
            "text",
            Message("Vehicle type"),
            Message("The vehicle type, as the fleet names it"),
            _names("tipo, vehicle type, tipo veículo, veículo, vehicle, categoria, modelo, perfil veículo"),
        ),
        Column(
            "cost",
            "number",
            Message("Price"),
            Message("The price of one trip in this direction, tolls included"),
            _names(
                "valor, preço, custo, price, frete, valor frete, tarifa, rate, valor viagem, preço viagem, "
                "custo viagem, frete viagem, R$/viagem, cost per trip, valor contratado, frete contratado, R$"
            ),
            required=True,
            units=_MONEY,
            plausible=(50, 200_000),
        ),
        *_PLACES_OF_ENDS,
    ),
    required=False,
    max_rows=200_000,
)

TOWNS = Table(
    "towns",
    Message("Towns"),
    _names("cidades, municípios, praças, abrangência, cobertura, cities"),
    (
        Column(
            "town",
            "text",
            Message("Town"),
            Message("The town, by name, as Town/UF or by IBGE code"),
            _names("cidade, município, localidade, cidade UF, nome município, cidade atendida"),
            required=True,
        ),
        TERMINALS["state"],
        _IBGE,
        Column(
            "terminal",
            "text",
            Message("Terminal"),
            Message("The terminal that serves it, by id or by name"),
            _names(
                "filial, unidade, base, sigla filial, código filial, filial responsável, "
                "unidade responsável, filial atendimento, atendida por, served by"
            ),
            required=True,
        ),
    ),
    required=False,
    max_rows=50_000,
)

SERVICE = Table(
    "service",
    Message("Promises"),
    _names("prazos, prazo, prazos de entrega, prazo de entrega, nível de serviço, promises, SLA"),
    (
        _ORIGIN,
        _DESTINATION,
        Column(
            "max_days",
            "days",
            Message("Promise"),
            Message("The most days that it may take this way, as 2 or D+2; empty for no promise"),
            _names(
                "prazo, prazo máximo, prazo de entrega, prazo prometido, prazo úteis, "
                "prazo de entrega úteis, promise, SLA, lead time, dias, dias úteis, days, horas, "
                "prazo corridos, dias corridos, transit time, tempo de trânsito"
            ),
            required=True,
            units=DAY_UNITS,
        ),
        *_PLACES_OF_ENDS,
        Column(
            "origin_town",
            "text",
            Message("Origin's town"),
            Message("The town or area, where a terminal has a row for each"),
            _names("cidade origem, praça origem"),
            written=False,
        ),
        Column(
            "destination_town",
            "text",
            Message("Destination's town"),
            Message("The town or area, where a terminal has a row for each"),
            _names(
                "cidade destino, cidade, cidade UF, nome município, cidade atendida, localidade, "
                "praça destino, praça, região, faixa de CEP, CEP inicial, CEP destino"
            ),
            written=False,
        ),
    ),
    required=False,
    max_rows=1_000_000,
)

ROUTING = Table(
    "routing",
    Message("Today's routing"),
    _names("roteamento, roteamento atual, tabela de triagem, triagem, sort table"),
    (
        Column(
            "terminal",
            "text",
            Message("Terminal"),
            Message("The terminal where the freight is, by id or by name"),
            _names(
                "filial, unidade, base, sigla filial, código filial, filial atual, origem, "
                "filial origem, origin"
            ),
            required=True,
        ),
        replace(
            _DESTINATION,
            meaning=Message("The freight's final terminal"),
            aliases=("destino", "destino final", "final destination", *_DESTINATION.aliases[1:]),
        ),
        Column(
            "next",
            "text",
            Message("Next stop"),
            Message("The terminal that it is loaded for, or its whole path; empty to go direct"),
            _names(
                "próxima parada, next stop, next terminal, próxima, próximo, próxima filial, "
                "próximo terminal, via, rota, caminho, percurso, trajeto, itinerário, path, route"
            ),
            required=True,
        ),
        Column(
            "full_vehicles",
            "text",
            Message("Full vehicles"),
            Message("How many of the terminal's own full vehicles go that way too; the others go direct"),
            _names("veículos cheios, veículos lotados, lotações"),
        ),
    ),
    required=False,
    max_rows=1_000_000,
)

MOST_NUMBERED = 12
NUMBERED_STOPS = tuple(f"stop_{number}" for number in range(1, MOST_NUMBERED + 1))
LATER_DROPS = tuple(f"destination_{number}" for number in range(2, MOST_NUMBERED + 1))


def _numbered(names: tuple[str, ...], title: Message, words: str) -> list[Column]:
    """As in Parada 2, or 2ª parada."""
    meaning, columns = Message("One call, where each has a column of its own"), []
    for name in names:
        number = name.rpartition("_")[2]
        forms = (f"{{}} {number}", f"{{}} 0{number}", f"{number}ª {{}}", f"{number}º {{}}")
        aliases = tuple(form.format(word) for word in _names(words) for form in forms)
        numbered = Message("{title} {number}", title=title, number=number)
        columns.append(Column(name, "text", numbered, meaning, aliases, written=False))
    return columns


LINES = Table(
    "lines",
    Message("Today's lines"),
    _names("linhas, malha, grade de linhas, quadro de horários, timetable, líneas, itinerários"),
    (
        Column(
            "line",
            "text",
            Message("Line"),
            Message("The line's name"),
            _names(
                "linha, nome linha, código linha, line name, line id, nome, name, código, id, rota, route"
            ),
        ),
        Column(
            "calls",
            "text",
            Message("Calls"),
            Message("The terminals at which it calls, in order, as SAO > BAU > MII"),
            _names("percurso, itinerário, trajeto, roteiro, sequência de filiais, itinerary"),
        ),
        replace(RATES["type"], required=True),
        Column(
            "vehicles",
            "text",
            Message("Vehicles"),
            Message("How many run together; empty for one"),
            _names(
                "quantidade, qtd, qtde, veículos, quantidade de veículos, qtd veículos, qtde veículos, "
                "nº de veículos, número de veículos, count, viagens por dia"
            ),
        ),
        Column(
            "departs",
            "text",
            Message("Leaves"),
            Message("When it leaves its first terminal, as 22:30"),
            _names(
                "horário de saída, saída, hora de saída, horário, hora, partida, horário de partida, "
                "hora de partida, sai, sai às, departure, departure time, leaves, hr saída, saída h, salida"
            ),
        ),
        Column(
            "weekdays",
            "text",
            Message("Weekdays"),
            Message("The days on which it runs, as mon wed fri; empty for Monday to Friday"),
            _names(
                "dias da semana, dias, frequência, dias de operação, dias de saída, days, frequency, runs"
            ),
        ),
        replace(
            RATES["cost"],
            required=False,
            meaning=Message("What one vehicle's run is paid; empty for the fleet's price"),
            aliases=(*RATES["cost"].aliases, *_names("valor pago, preço próprio, own price, cost per run")),
        ),
        Column(
            "keep",
            "yes/no",
            Message("Keep"),
            Message("Whether every plan must run it: yes or no"),
            _names("manter, contrato fixo, fixa, fixo, linha fixa, obrigatória, fixed, kept, contratada"),
        ),
        replace(_ORIGIN, required=False, written=False),
        Column(
            "stops",
            "text",
            Message("Stops"),
            Message("The terminals between its origin and its destination, in order"),
            _names("paradas, parada, escalas, escala, via, paradas intermediárias, passa por, stop"),
            written=False,
        ),
        replace(
            _DESTINATION,
            required=False,
            written=False,
            aliases=(*_DESTINATION.aliases, *_names("destino final, destino 1, 1º destino, destination 1")),
        ),
        *_numbered(NUMBERED_STOPS, Message("Call"), "parada, escala, stop, call, ponto, filial"),
        *_numbered(LATER_DROPS, Message("Destination"), "destino, destination"),
        *(
            Column(
                name,
                "yes/no",
                Message("{title}: {day}", title=Message("Weekdays"), day=name),
                Message("A mark if it runs on that day, where each has a column of its own"),
                (*names, f"{names[0]} feira"),
                written=False,
            )
            for name, names in zip(WEEKDAYS, DAY_NAMES, strict=True)
        ),
    ),
    required=False,
    max_rows=20_000,
)

TABLES = {table.name: table for table in (TERMINALS, DEMAND, DISTANCES, FLEET)}
"""Those that every network has."""
ALL_TABLES = TABLES | {table.name: table for table in (RATES, TOWNS, SERVICE, ROUTING, LINES)}
"""With those that it may have, and the towns, which only help to read the demand."""
