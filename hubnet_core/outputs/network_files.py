"""A network as input files that read back as the same network, and templates to fill in."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from datetime import date

import numpy as np
import pandas as pd

from hubnet_core.dated import Shipments
from hubnet_core.inputs import schema
from hubnet_core.inputs.cells import join_path
from hubnet_core.inputs.km.distances import complete, listed_km
from hubnet_core.inputs.operating import OPERATING
from hubnet_core.language import Language, Translator
from hubnet_core.network import ONLY_MONTH, Demand, Fleet, Network, Terminal
from hubnet_core.outputs.files import CsvStyle, csv_bytes, xlsx_bytes
from hubnet_core.sales import Sales
from hubnet_core.timetable import ScheduledLine, time_text, weekdays_text

_MOST_DATED_ROWS = 1_000_000
_SELDOM_FILLED = ["ready", "arrive_by", "sort_hours", "max_transfer_kg", "largest_vehicle"]


def network_tables(network: Network) -> dict[str, pd.DataFrame]:
    """Only listed distances are written: reading the tables estimates the others again."""
    ids = np.array(network.ids, dtype=object)
    frames = {
        "terminals": _terminals_table(network),
        "demand": _demand_table(network, ids),
        "distances": distances_table(network),
        "fleet": _fleet_table(network.fleet),
    }
    if network.contracted:
        frames["rates"] = rates_form(network, ())
    if network.promises:
        frames["service"] = pd.DataFrame(network.promises, columns=_written(schema.SERVICE))
    if network.routing:
        frames["routing"] = pd.DataFrame(network.routing)
    if network.lines:
        frames["lines"] = lines_table(network.lines)
    return {
        name: frame[[column for column in (*_written(schema.ALL_TABLES[name]), "date") if column in frame]]
        for name, frame in frames.items()
    }


def _terminals_table(network: Network) -> pd.DataFrame:
    """With the columns of the clock and of the limits that some terminal fills."""
    frame = pd.DataFrame(map(asdict, network.terminals))
    for name in ("ready", "arrive_by"):
        frame[name] = [
            None if (own := getattr(each, name)) is None else time_text(own) for each in network.terminals
        ]
    return frame.drop(columns=[name for name in _SELDOM_FILLED if frame[name].isna().all()])


def _fleet_table(fleet: Fleet) -> pd.DataFrame:
    frame = pd.DataFrame(map(asdict, fleet.types)).rename(columns={"name": "type"})
    return frame.astype({"available": "Int64"}) if fleet.has_limits else frame.drop(columns="available")


def lines_table(lines: Iterable[ScheduledLine]) -> pd.DataFrame:
    """As lines.csv has them. Only one with a price of its own has a cost, so an edited one is priced anew."""
    rows = [
        (
            name,
            join_path(calls),
            kind,
            vehicles,
            None if departs is None else time_text(departs),
            weekdays_text(days),
            cost,
            keep,
        )
        for name, calls, kind, vehicles, departs, days, cost, keep in lines
    ]
    return pd.DataFrame(rows, columns=_written(schema.LINES)).astype({"cost": float})


def _written(table: schema.Table) -> list[str]:
    return [column.name for column in table.written_columns]


def distances_table(network: Network) -> pd.DataFrame:
    """The pairs with listed km, days or hours."""
    ids = np.array(network.ids, dtype=object)
    km, days = listed_km(network), np.full(network.km.shape, np.nan)
    for row in network.lane_days:
        days[network.positions[row.origin], network.positions[row.destination]] = row.days
    hours = np.full(km.shape, np.nan) if network.hours is None else network.hours
    start, end = np.nonzero(
        ~(np.isnan(km) & np.isnan(days) & np.isnan(hours)) & ~np.eye(len(ids), dtype=bool)
    )
    frame = pd.DataFrame({"origin": ids[start], "destination": ids[end], "km": km[start, end]})
    frame = frame.assign(days=pd.array(days[start, end], "Int64")) if network.lane_days else frame
    return frame if network.hours is None else frame.assign(hours=hours[start, end])


def rates_form(network: Network, lanes: Iterable[tuple[str, str]]) -> pd.DataFrame:
    """A rates table to fill in: these lanes for each type, and every price that there is already."""
    costs: dict[tuple[str, str, str], float | None] = {
        (*lane, kind.name): None for lane in lanes for kind in network.fleet.types
    }
    costs |= network.contracted
    rows = [(*trip, costs[trip]) for trip in sorted(costs)]
    return pd.DataFrame(rows, columns=["origin", "destination", "type", "cost"]).astype({"cost": float})


def service_form(network: Network) -> pd.DataFrame:
    """A promises table to fill in: the pairs that have freight, and every promise that there is already."""
    days = {**dict.fromkeys(pairs_with_freight(network)), **network.promised_days}
    rows = [(*pair, days[pair]) for pair in sorted(days)]
    return pd.DataFrame(rows, columns=_written(schema.SERVICE)).astype({"max_days": "Int64"})


def routing_form(network: Network) -> pd.DataFrame:
    """Today's routing to fill in, likewise."""
    rows: dict[tuple[str, str], tuple[object, ...]] = {
        pair: (*pair, None, None) for pair in pairs_with_freight(network)
    }
    rows |= {row[:2]: row for row in network.routing}
    frame = pd.DataFrame([rows[pair] for pair in sorted(rows)], columns=_written(schema.ROUTING))
    return frame.astype({"full_vehicles": "Int64"}) if frame["full_vehicles"].any() else frame.iloc[:, :-1]


def pairs_with_freight(network: Network) -> set[tuple[str, str]]:
    pairs = (zip(month.origin, month.destination, strict=True) for month in network.months.values())
    return {(network.ids[a], network.ids[b]) for each in pairs for a, b in each if a != b}


def network_files(network: Network, style: CsvStyle = "standard") -> dict[str, bytes]:
    return _as_files(network_tables(network), style)


def _as_files(tables: Mapping[str, pd.DataFrame], style: CsvStyle) -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(frame, style) for name, frame in tables.items()}


def network_workbook(network: Network) -> bytes:
    """With monthly totals, if the dated freight has more rows than a sheet."""
    rows = sum(len(_finest(network, month)) for month in network.months)
    return xlsx_bytes(network_tables(network if rows <= _MOST_DATED_ROWS else replace(network, dated={})))


def template_files(style: CsvStyle = "standard") -> dict[str, bytes]:
    """Each input table with every column, and a few made-up rows to replace."""
    return _as_files(_templates(), style)


def template_workbook(language: Language = "en") -> bytes:
    """The templates as one workbook, whose last sheet explains each column."""
    t = Translator(language)
    guide = pd.DataFrame(
        [
            (
                table.name if table.required else f"{table.name} ({t('optional')})",
                column.name,
                t("yes") if column.required else t("no"),
                t(column.meaning),
            )
            for table in (*schema.TABLES.values(), *OPERATING, schema.LINES)
            for column in table.written_columns
        ],
        columns=[t("Sheet"), t("Column"), t("Required"), t("Meaning")],
    )
    return xlsx_bytes(_templates() | {t("Instructions"): guide})


def _templates() -> dict[str, pd.DataFrame]:
    """Times, limits, promises, routing and lines are empty: overlooked made-up ones would bind the plan."""
    tables = network_tables(_example())
    tables["distances"][["days", "hours"]] = None
    tables["terminals"][_SELDOM_FILLED] = None
    tables["fleet"]["available"] = None
    tables["demand"][["revenue", "client"]] = None
    return tables | {
        table.name: pd.DataFrame(columns=_written(table)) for table in (*OPERATING, schema.LINES)
    }


def _demand_table(network: Network, ids: np.ndarray) -> pd.DataFrame:
    """A month that has dates is written date by date, and one that has clients client by client."""
    frames = []
    for month in network.months:
        freight = _finest(network, month)
        columns = {
            "origin": ids[freight.origin],
            "destination": ids[freight.destination],
            "weight_kg": freight.weight_kg,
            "month": month,
            "volume_m3": freight.volume_m3,
        }
        if isinstance(freight, Shipments):
            columns["date"] = [date.fromordinal(day).isoformat() for day in freight.day.tolist()]
        if isinstance(freight, Sales):
            columns |= {
                "revenue": freight.revenue,
                "client": np.array(freight.clients, object)[freight.client],
            }
            if month in network.dated and freight.day.all():
                first = network.dated[month].dates[0]
                columns["date"] = [first.replace(day=day).isoformat() for day in freight.day.tolist()]
        frames.append(pd.DataFrame(columns))
    frame = pd.concat(frames)
    return frame.drop(columns="month") if ONLY_MONTH in network.months else frame


def _finest(network: Network, month: str) -> Demand | Shipments | Sales:
    """Dates come before clients, where the two came in different files."""
    sales, dated = network.sales.get(month), network.dated.get(month)
    if sales and not dated:
        return sales.undated()
    return sales if sales and sales.day.all() else dated or network.months[month]


def _example() -> Network:
    terminals = (
        Terminal("SAO", "São Paulo", "SP", -23.55, -46.64, hub=True, fixed_cost=500.0),
        Terminal("RIO", "Rio de Janeiro", "RJ", -22.91, -43.18),
        Terminal("CWB", "Curitiba", "PR", -25.43, -49.27),
    )
    listed = np.array([[0, 430, 410], [430, 0, 840], [410, 840, 0]], float)
    demand = Demand.from_rows([0, 0, 1, 2], [1, 2, 0, 1], [14_500, 9_200, 7_800, 3_400], [58, 37, 31, 14])
    return Network(terminals, *complete(terminals, listed), {"2025-01": demand})
