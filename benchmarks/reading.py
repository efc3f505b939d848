"""Time and peak memory of reading seeded inputs, beside a baseline that checks nothing.

The baseline is pandas for tables, and ElementTree for CT-e.
Each reading runs in a fresh process. Its time leaves out the imports; its peak memory includes them.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd

from benchmarks import cte_documents
from benchmarks.support import in_fresh_process, peak_megabytes
from hubnet_core.inputs import read_network
from hubnet_core.inputs.spelling import places


def write_terminals(folder: Path, count: int, placed: bool = True) -> np.ndarray:
    random = np.random.default_rng(count)
    table = pd.DataFrame({"id": [f"T{number:04d}" for number in range(count)]})
    if placed:
        table = table.assign(lat=random.uniform(-30, -5, count), lon=random.uniform(-55, -38, count))
    table.round(4).to_csv(folder / "terminals.csv", index=False)
    return table["id"].to_numpy()


def write_shipments(folder: Path, rows: int, workbook: bool = False) -> None:
    """A year's export in Brazilian settings: semicolons, 1.234,56, timestamps and columns of no use."""
    random, ids = np.random.default_rng(rows), write_terminals(folder, 200)
    times = pd.Timestamp("2025-01-01") + pd.to_timedelta(random.integers(0, 365 * 86_400, rows), unit="s")
    table = pd.DataFrame(
        {
            "CT-e": np.arange(rows),
            "Emissão": times,
            "Origem": random.choice(ids, rows),
            "Destino": random.choice(ids, rows),
            "Peso (kg)": random.lognormal(5.5, 1.2, rows).round(2),
            "Cliente": [f"Comércio {number}" for number in random.integers(0, 5_000, rows)],
        }
    )
    if workbook:
        table.to_excel(folder / "demand.xlsx", index=False, engine="xlsxwriter")
        return
    table["Peso (kg)"] = [f"{kg:,.2f}".translate(str.maketrans(",.", ".,")) for kg in table["Peso (kg)"]]
    table.to_csv(
        folder / "demand.csv", sep=";", index=False, encoding="cp1252", date_format="%d/%m/%Y %H:%M:%S"
    )


def write_pairs(path: Path, ids: np.ndarray, column: str, rows: int) -> None:
    random = np.random.default_rng(rows)
    origin, destination = np.divmod(np.sort(random.choice(len(ids) ** 2, rows, replace=False)), len(ids))
    amounts = np.where(origin == destination, 0, random.uniform(1, 3_000, rows).round(3))
    pd.DataFrame({"origin": ids[origin], "destination": ids[destination], column: amounts}).to_csv(
        path, index=False
    )


def write_network(folder: Path, terminals: int, loads: int, distances: int) -> None:
    """With no coordinates, so that each distance that is not listed takes a shortest path."""
    ids = write_terminals(folder, terminals, placed=False)
    write_pairs(folder / "demand.csv", ids, "weight_kg", loads)
    write_pairs(folder / "distances.csv", ids, "km", distances)


def write_cte(folder: Path, files: int) -> None:
    """A month in the South and Southeast, with 40 terminals. One file in 50 cancels the one before."""
    random = np.random.default_rng(files)
    coded = filter(None, (places.town_with_code(str(code)) for code in range(310_000, 440_000)))
    towns = [(places.code_of(town), town.name, town.state) for town in coded]
    terminals = [towns[at] for at in random.choice(len(towns), 40, replace=False)]
    pd.DataFrame(terminals, columns=["id", "city", "state"]).to_csv(folder / "terminals.csv", index=False)
    for number in range(files):
        day, kg = f"2025-03-{number % 28 + 1:02d}", random.lognormal(5.5, 1.2)
        origin, destination = (towns[at] for at in random.integers(len(towns), size=2))
        measures = [("01", "PESO CUBADO", 1.2 * kg), ("01", "PESO REAL", kg), ("00", "M3", kg / 250)]
        document = cte_documents.cte(number, origin, destination, measures, day)
        (folder / day).mkdir(exist_ok=True)
        (folder / day / f"{number}.xml").write_bytes(
            cte_documents.event(number - 1) if number % 50 == 49 else document
        )


CASES: dict[str, tuple[str, Callable[[Path], None]]] = {
    "50k": ("50,000 shipments, Brazilian CSV", partial(write_shipments, rows=50_000)),
    "500k": ("500,000 shipments, Brazilian CSV", partial(write_shipments, rows=500_000)),
    "50k-xlsx": ("50,000 shipments, XLSX", partial(write_shipments, rows=50_000, workbook=True)),
    "500k-xlsx": ("500,000 shipments, XLSX", partial(write_shipments, rows=500_000, workbook=True)),
    "1k-cte": ("1,000 CT-e files", partial(write_cte, files=1_000)),
    "10k-cte": ("10,000 CT-e files", partial(write_cte, files=10_000)),
    "100k-cte": ("100,000 CT-e files", partial(write_cte, files=100_000)),
    "dense": (
        "1,000 terminals, 1 million loads and 1 million distances",
        partial(write_network, terminals=1_000, loads=1_000_000, distances=1_000_000),
    ),
    "limits": (
        "2,000 terminals, 2 million loads and 4 million distances",
        partial(write_network, terminals=2_000, loads=2_000_000, distances=4_000_000),
    ),
    "sparse": (
        "2,000 terminals, 20,000 distances and the rest by shortest path",
        partial(write_network, terminals=2_000, loads=20_000, distances=20_000),
    ),
}


def read_with_pandas(folder: Path) -> list[pd.DataFrame]:
    """Told each file's format, which hubnet has to find out."""
    brazilian: dict[str, Any] = {"sep": ";", "decimal": ",", "thousands": ".", "encoding": "cp1252"}
    tables = [pd.read_excel(path, engine="calamine") for path in folder.glob("*.xlsx")]
    for path in folder.glob("*.csv"):
        with path.open("rb") as file:
            tables.append(pd.read_csv(path, **(brazilian if b";" in file.readline() else {})))
    return tables


def read_with_elementtree(folder: Path) -> list[tuple[str | None, ...]]:
    """The towns, the date and the first measure of each file."""
    tags = [
        f".//{{http://www.portalfiscal.inf.br/cte}}{tag}" for tag in ("cMunIni", "cMunFim", "dhEmi", "qCarga")
    ]
    return [tuple(map(ElementTree.parse(path).findtext, tags)) for path in folder.rglob("*.xml")]


def measure(read: Callable[[Path], object], folder: Path) -> tuple[float, float]:
    """Seconds, and peak MB."""
    start = time.perf_counter()
    read(folder)
    return time.perf_counter() - start, peak_megabytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--keep", type=Path, help="keep the generated inputs here, and use them again")
    args = parser.parse_args()
    print("| input | MB on disk | hubnet s | hubnet peak MB | baseline s | baseline peak MB |")
    print("|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for case in args.cases:
            title, write = CASES[case]
            folder = Path(args.keep or scratch, case)
            if not folder.exists():
                folder.mkdir(parents=True)
                in_fresh_process(write, folder)
            size = sum(path.stat().st_size for path in folder.rglob("*.*")) / 1024**2
            baseline = read_with_elementtree if case.endswith("cte") else read_with_pandas
            results = [in_fresh_process(measure, read, folder) for read in (read_network, baseline)]
            figures = " | ".join(f"{seconds:.2f} | {peak:,.0f}" for seconds, peak in results)
            print(f"| {title} | {size:.0f} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
