"""How long `hubnet load --seconds 1` takes, start to end, on the demo with one size mistyped.

python -m benchmarks.mistyped
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.support import REPOSITORY, print_header, print_row
from hubnet_core.studies.running.stages import warm_up

DEMO = REPOSITORY / "sample_data" / "demo"


def cases() -> dict[str, dict[str, str]]:
    """The files that differ from the demo's."""
    header, rows = (DEMO / "demand.csv").read_text(encoding="utf-8-sig").split("\n", 1)
    first = dict(zip(header.split(","), rows.split("\n", 1)[0].split(","), strict=True))
    heavy = ",".join((first | {"weight_kg": "2000000000"}).values())
    return {
        "nothing (baseline)": {},
        "a load of 2,000,000,000 kg": {"demand.csv": f"{header}\n{heavy}\n{rows}"},
        "a header with 2,000,000 empty cells": {"demand.csv": f"{header}{',' * 2_000_000}\n{rows}"},
        "capacities of 12 and 24": {
            "fleet.csv": "type,capacity_kg,cost_per_km\ntruck,12,1\ncarreta,24,1.4\n"
        },
    }


def main() -> None:
    warm_up()
    print_header("mistyped", "vehicles planned", "seconds")
    for name, files in cases().items():
        with tempfile.TemporaryDirectory() as scratch:
            data, out = shutil.copytree(DEMO, Path(scratch) / "data"), Path(scratch) / "out"
            for file, text in files.items():
                (data / file).write_text(text, encoding="utf-8")
            command = [sys.executable, "-m", "hubnet_core", "load", str(data), "--out", str(out)]
            started = time.perf_counter()
            subprocess.run(
                [*command, "--month", "2025-01", "--seconds", "1"], capture_output=True, check=True
            )
            seconds = time.perf_counter() - started
            vehicles = json.loads((out / "summary.json").read_bytes())["load"]["vehicles"]
        print_row(name, f"{sum(vehicles.values()):,}", f"{seconds:.1f}")


if __name__ == "__main__":
    main()
