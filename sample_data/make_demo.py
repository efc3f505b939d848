"""Write the demo's made-up terminals and demand: `python sample_data/make_demo.py`.

Demand follows a gravity model. The carrier has regular pairs, served nearly every month, and a few
occasional ones, so most loads continue from one month to the next.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from hubnet_core.inputs.km.distances import straight_lines
from hubnet_core.network import Floats, Terminal

HERE = Path(__file__).parent
SEED = 2010
YEAR = 2025
MEAN_KG_PER_DAY = 1_000_000
SEASON = (0.84, 0.86, 0.96, 0.95, 0.99, 0.96, 0.98, 1.01, 1.02, 1.09, 1.20, 1.14)
TODAYS_HUBS = ("SAO", "CON", "RIO", "CPQ", "RAO", "VIX", "SSA", "CWB", "VDC")
SHIPS_MORE = {
    "SAO": 2.2,
    "CON": 9.0,
    "CPQ": 2.0,
    "EXT": 4.0,
    "NSE": 3.0,
    "BIR": 2.5,
    "FRA": 2.0,
    "BNU": 2.0,
    "NHA": 2.0,
}
"""Warehouses and factories send more than their town's size suggests."""
RECEIVES_MORE = {"CON": 5.0, "VIX": 2.5}
"""These terminals serve a metropolitan area much larger than their own town."""
REGULAR_PAIRS, OCCASIONAL_PAIRS = 300, 60


def attraction(cities: pd.DataFrame, random: np.random.Generator) -> Floats:
    """How much each city tends to send to each other, in no particular unit."""
    km = straight_lines([Terminal(row["id"], lat=row["lat"], lon=row["lon"]) for _, row in cities.iterrows()])
    population = cities["population"].to_numpy(float)
    ships = population**0.55 * [SHIPS_MORE.get(city, 1.0) for city in cities["id"]]
    receives = population**0.45 * [RECEIVES_MORE.get(city, 1.0) for city in cities["id"]]
    pull = np.outer(ships, receives) / (km + 250) ** 0.7 * random.lognormal(0, 0.45, km.shape)
    np.fill_diagonal(pull, 0)
    return pull


def chance_of_a_load(pull: Floats) -> Floats:
    """Per pair and month. Every city keeps its strongest pair in each direction."""
    rank = (-pull).argsort(axis=None).argsort().reshape(pull.shape)
    chance = np.select(
        [rank < REGULAR_PAIRS / 2, rank < REGULAR_PAIRS, rank < REGULAR_PAIRS + OCCASIONAL_PAIRS],
        [1.0, 0.95, 0.3],
    )
    chance[(pull == pull.max(axis=0)) | (pull == pull.max(axis=1, keepdims=True))] = 1.0
    return chance


def make_demand(cities: pd.DataFrame) -> pd.DataFrame:
    random = np.random.default_rng(SEED)
    pull = attraction(cities, random)
    chance = chance_of_a_load(pull)
    ids = cities["id"].to_numpy()
    months = []
    for month, season in enumerate(SEASON, start=1):
        origin, destination = np.nonzero(random.random(pull.shape) < chance)
        share = pull[origin, destination] * random.lognormal(0, 0.12, len(origin))
        weight = np.round(share / share.sum() * season * MEAN_KG_PER_DAY).astype(int)
        loads = {"origin": ids[origin], "destination": ids[destination], "weight_kg": weight}
        months.append(pd.DataFrame(loads).assign(month=f"{YEAR}-{month:02d}"))
    return pd.concat(months)


def write_demo(folder: Path) -> None:
    cities = pd.read_csv(HERE / "demo_cities.csv")
    terminals = cities.drop(columns="population").assign(
        hub=np.where(cities["id"].isin(TODAYS_HUBS), "yes", "no")
    )
    for name, table in {"terminals": terminals, "demand": make_demand(cities)}.items():
        table.to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    write_demo(HERE / "demo")
