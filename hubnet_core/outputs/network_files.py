"""A network as input files that read back as the same network, and templates to fill in."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

import numpy as np
import pandas as pd

from hubnet_core.inputs import schema
from hubnet_core.inputs.distances import complete
from hubnet_core.language import Language, Translator
from hubnet_core.network import ONLY_MONTH, Demand, KmSource, Network, Terminal
from hubnet_core.outputs.files import CsvStyle, csv_bytes, xlsx_bytes


def network_tables(network: Network) -> dict[str, pd.DataFrame]:
    """Only listed distances are written: reading the tables estimates the others again."""
    ids = np.array(network.ids, dtype=object)
    frames = {
        "terminals": pd.DataFrame(map(asdict, network.terminals)),
        "demand": _demand_table(network.months, ids),
        "distances": distances_table(network),
        "fleet": pd.DataFrame(map(asdict, network.fleet.types)).rename(columns={"name": "type"}),
    }
    if network.contracted:
        frames["rates"] = rates_form(network, ())
    return {
        name: frame[
            [column.name for column in schema.ALL_TABLES[name].written_columns if column.name in frame]
        ]
        for name, frame in frames.items()
    }


def distances_table(network: Network) -> pd.DataFrame:
    """The listed pairs."""
    ids = np.array(network.ids, dtype=object)
    start, end = np.nonzero((network.km_source == KmSource.LISTED) & ~np.eye(len(ids), dtype=bool))
    return pd.DataFrame({"origin": ids[start], "destination": ids[end], "km": network.km[start, end]})


def rates_form(network: Network, lanes: Iterable[tuple[str, str]]) -> pd.DataFrame:
    """A rates table to fill in: these lanes for each type, and every price that there is already."""
    costs: dict[tuple[str, str, str], float | None] = {
        (*lane, kind.name): None for lane in lanes for kind in network.fleet.types
    }
    costs |= network.contracted
    rows = [(*trip, costs[trip]) for trip in sorted(costs)]
    return pd.DataFrame(rows, columns=["origin", "destination", "type", "cost"]).astype({"cost": float})


def network_files(network: Network, style: CsvStyle = "standard") -> dict[str, bytes]:
    return {f"{name}.csv": csv_bytes(frame, style) for name, frame in network_tables(network).items()}


def network_workbook(network: Network) -> bytes:
    return xlsx_bytes(network_tables(network))


def template_files(style: CsvStyle = "standard") -> dict[str, bytes]:
    """Each input table with every column, and a few made-up rows to replace."""
    return network_files(_example(), style)


def template_workbook(language: Language = "en") -> bytes:
    """The templates as one workbook, whose last sheet explains each column."""
    t = Translator(language)
    guide = pd.DataFrame(
        [
            (table.name, column.name, t("yes") if column.required else t("no"), t(column.meaning))
            for table in schema.TABLES.values()
            for column in table.written_columns
        ],
        columns=[t("Sheet"), t("Column"), t("Required"), t("Meaning")],
    )
    return xlsx_bytes(network_tables(_example()) | {t("Instructions"): guide})


def _demand_table(months: Mapping[str, Demand], ids: np.ndarray) -> pd.DataFrame:
    frame = pd.concat(
        pd.DataFrame(
            {
                "origin": ids[demand.origin],
                "destination": ids[demand.destination],
                "weight_kg": demand.weight_kg,
                "month": month,
                "volume_m3": demand.volume_m3,
            }
        )
        for month, demand in months.items()
    )
    return frame.drop(columns="month") if ONLY_MONTH in months else frame


def _example() -> Network:
    terminals = (
        Terminal("SAO", "São Paulo", "SP", -23.55, -46.64, hub=True, fixed_cost=500.0),
        Terminal("RIO", "Rio de Janeiro", "RJ", -22.91, -43.18),
        Terminal("CWB", "Curitiba", "PR", -25.43, -49.27),
    )
    listed = np.array([[0, 430, 410], [430, 0, 840], [410, 840, 0]], float)
    demand = Demand.from_rows([0, 0, 1, 2], [1, 2, 0, 1], [14_500, 9_200, 7_800, 3_400], [58, 37, 31, 14])
    return Network(terminals, *complete(terminals, listed), {"2025-01": demand})
