"""Run every command that plans, with a seed and iterations, each into a folder of its own.

python -m benchmarks.every_command OUT [DATA ...] [--days N]

`against_release` runs this on two versions of hubnet, so it may use only what both offer.
"""

import argparse
import contextlib
import io
import sys
from collections.abc import Iterator
from pathlib import Path

from hubnet_core import cli
from hubnet_core.hubs import HUB_METHODS
from hubnet_core.inputs import read_network
from hubnet_core.inputs.samples import load_sample
from hubnet_core.network import Network

SAMPLES = ("worked_example", "carrier", "demo")
SEED = 3
MOST_MIP_TERMINALS = 20
"""Iterations do not limit the first node of a MIP, which takes minutes on a larger network."""
OTHER_RULES = ["--transfer-at", "any", "--max-transfers", "none", "--handling-cost", "4"]

Command = tuple[str, list[str], int]
"""The name of its folder, its arguments and its iterations."""


def commands(network: Network, out: Path) -> Iterator[Command]:
    first, *later = network.months
    month, next_month = (["--month", first], ["--month", later[0]]) if later else ([], [])
    is_small = len(network.terminals) <= MOST_MIP_TERMINALS
    for method in HUB_METHODS:
        if method != "mip" or is_small:
            yield f"hubs-{method}", ["hubs", *month, "--method", method], 2_000
    # Enough iterations for a lower bound on a few hundred loads.
    yield "load-auto", ["load", *month], 100_000
    yield "load-other-rules", ["load", *month, *OTHER_RULES], 5_000
    yield "load-tabu", ["load", *month, "--method", "tabu"], 150
    if is_small:
        yield "load-mip", ["load", *month, "--method", "mip"], 200
    yield "plan", ["plan", *month], 5_000
    yield "plan-refine", ["plan", *month, "--refine"], 5_000
    yield "replan", ["replan", *next_month, "--previous", str(out / "load-tabu")], 5_000
    yield "months", ["months"], 2_000
    yield "sweep", ["sweep", *month], 2_000


def run_all(data: str, network: Network, days: int, out: Path) -> None:
    for name, (command, *flags), iterations in commands(network, out):
        print(f"{out.name}: {name}", file=sys.stderr)
        budget = ["--seed", str(SEED), "--iterations", str(iterations)]
        arguments = [command, data, "--out", str(out / name), "--days", str(days), "--quiet", *flags, *budget]
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as errors:
            status = cli.main(arguments)
        if status:
            sys.exit(f"hubnet {' '.join(arguments)}\n{errors.getvalue()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("out", type=Path)
    parser.add_argument("data", type=Path, nargs="*", help="folders to plan besides the samples")
    parser.add_argument("--days", type=int, default=1, help="of those folders")
    options = parser.parse_args()
    for sample in SAMPLES:
        run_all(f"sample:{sample}", load_sample(sample), 1, options.out / sample)
    for number, folder in enumerate(options.data, start=1):
        out = options.out / f"{number}-{folder.name}"
        run_all(str(folder), read_network(folder).network, options.days, out)


if __name__ == "__main__":
    main()
