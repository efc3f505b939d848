"""From files to a checked Network."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hubnet_core.inputs.distances import complete
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report
from hubnet_core.network import Demand, Fleet, Network, Terminal, VehicleType


@dataclass(frozen=True)
class Reading:
    network: Network
    report: Report


def read_network(path: str | Path, options: ReadOptions | None = None) -> Reading:
    return read_files({file.name: file.read_bytes() for file in Path(path).glob("*.csv")}, options)


def read_files(files: Mapping[str, bytes], options: ReadOptions | None = None) -> Reading:
    frames = {Path(n).stem: pd.read_csv(io.BytesIO(b), dtype=str, na_filter=False) for n, b in files.items()}

    def number(row: dict, name: str) -> float | None:
        return float(row[name]) if row.get(name) else None

    terminals = tuple(
        Terminal(
            r["id"],
            r.get("name", ""),
            r.get("state", ""),
            number(r, "lat"),
            number(r, "lon"),
            r.get("hub") == "yes",
            number(r, "fixed_cost"),
        )
        for r in frames["terminals"].to_dict("records")
    )
    at = {terminal.id: position for position, terminal in enumerate(terminals)}
    listed = np.full((len(at), len(at)), np.nan)
    if (pairs := frames.get("distances")) is not None:
        listed[pairs.origin.map(at).to_numpy(int), pairs.destination.map(at).to_numpy(int)] = pairs.km.astype(
            float
        )
    demand = frames["demand"].reindex(
        columns=["origin", "destination", "weight_kg", "month", "volume_m3"], fill_value=""
    )
    months = {
        str(month): Demand.from_rows(
            r.origin.map(at),
            r.destination.map(at),
            r.weight_kg.astype(float),
            r.volume_m3.replace("", "0").astype(float),
        )
        for month, r in demand.groupby("month")
    }
    fleet = Fleet()
    if "fleet" in frames:
        rows = frames["fleet"].to_dict("records")
        fleet = Fleet(
            tuple(
                VehicleType(
                    r["type"], float(r["capacity_kg"]), float(r["cost_per_km"]), number(r, "capacity_m3")
                )
                for r in rows
            )
        )
    return Reading(Network(terminals, *complete(terminals, listed), months, fleet), Report())
