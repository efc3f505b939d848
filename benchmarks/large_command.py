"""The whole `hubnet load` command on 1,000 terminals and 50,000 loads, beside the thesis's tabu search.

python -m benchmarks.large_command [--seconds 60] [--revision NAME]

The files come once with every distance, and once with coordinates alone. It needs a quiet machine.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.against_release import Tree, unpacked
from benchmarks.networks import large_network
from benchmarks.support import REPOSITORY, check_plan, print_header, print_row
from hubnet_core import loading
from hubnet_core.inputs import read_network
from hubnet_core.network import KmSource, Network
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.network_files import network_files
from hubnet_core.search import Budget, Search

SIZE = 1_000, 30, 50_000
STOP_SHARES = 0.05, 0.5
"""Of the time limit: when Stop is pressed."""
_ROAD_KM_PER_DEGREE, _CENTRE = 1.25 * 111.2, (-15.0, -52.0)
_COMMAND = """
import sys
from benchmarks.support import peak_megabytes
from hubnet_core.cli import main
status = main(sys.argv[1:])
print(peak_megabytes())
sys.exit(status)
"""


def on_the_map(network: Network) -> Network:
    """With coordinates in Brazil that match its distances, by classical scaling."""
    squares = network.km**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    lengths, axes = np.linalg.eigh(-centred / 2)
    places = axes[:, -2:] * np.sign(axes[0, -2:]) * np.sqrt(lengths[-2:]) / _ROAD_KM_PER_DEGREE + _CENTRE
    placed = zip(network.terminals, places.round(4).tolist(), strict=True)
    return replace(network, terminals=tuple(replace(each, lat=lat, lon=lon) for each, (lat, lon) in placed))


def write_data(scratch: Path) -> dict[str, tuple[Path, Path]]:
    """Each case's folder, and the same data for the checker, which needs every distance listed."""
    network = large_network(*SIZE)
    listed, placed, estimated = scratch / "listed", scratch / "placed", scratch / "estimated"
    write_folder(network_files(network), listed)
    files = network_files(on_the_map(network))
    write_folder({name: content for name, content in files.items() if name != "distances.csv"}, placed)
    as_read = replace(read_network(placed).network, km_source=np.full(network.km.shape, KmSource.LISTED))
    write_folder(network_files(as_read), estimated)
    return {"every distance": (listed, listed), "coordinates": (placed, estimated)}


def run_load(tree: Tree, data: Path | str, seconds: float, out: Path, *flags: str) -> tuple[float, float]:
    """The command's wall seconds and peak MB."""
    arguments = ["load", str(data), "--seconds", str(seconds), "--out", str(out), "--quiet", *flags]
    search_path = {"PYTHONPATH": os.pathsep.join(map(str, (tree.folder, REPOSITORY)))}
    started = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-c", _COMMAND, *arguments],
        cwd=tree.folder,
        env=os.environ | tree.environment | search_path,
    )
    return time.perf_counter() - started, float(printed.split()[-1])


def seconds_to_stop(network: Network, seconds: float, after: float) -> float:
    """From Stop until the validated plan is returned."""
    search = Search(Budget(seconds))
    threading.Timer(after, search.stop).start()
    loading.solve_loads(network, network.demand(), network.todays_hubs, search=search)
    return search.elapsed - after


def compare_commands(revision: str | None, seconds: float, scratch: Path) -> None:
    runs = {revision: (unpacked(revision, scratch), "auto")} if revision else {}
    runs |= {method: (Tree(REPOSITORY), method) for method in ("tabu", "auto")}
    out = scratch / "out"
    for tree, _ in runs.values():  # so that no timed run compiles
        run_load(tree, "sample:worked_example", 1, out)
    print_header("data", "search", "wall s", "peak MB", "plan cost", "proven gap")
    for case, (data, for_checker) in write_data(scratch).items():
        for version, (tree, method) in runs.items():
            wall, megabytes = run_load(tree, data, seconds, out, "--method", method)
            plan = json.loads((out / "summary.json").read_bytes())["load"]
            gap = "-" if plan["gap"] is None else f"{plan['gap']:.1%}"
            print_row(case, version, f"{wall:.1f}", f"{megabytes:,.0f}", f"{plan['cost']:,.0f}", gap)
        check_plan(for_checker, out)  # That of auto was written last.


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--revision", help="also run this earlier revision: any name that git knows")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        compare_commands(options.revision, options.seconds, Path(scratch))
    network = large_network(*SIZE)
    loading.warm_up()
    print_header("Stop after s", "s to the validated plan")
    for after in (share * options.seconds for share in STOP_SHARES):
        print_row(f"{after:.1f}", f"{seconds_to_stop(network, options.seconds, after):.2f}")


if __name__ == "__main__":
    main()
