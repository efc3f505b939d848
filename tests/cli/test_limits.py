"""Each stated limit, just past it, and mistyped sizes, under a cap on memory and processor time.

The caps are many times what is needed: they tell an answer from a hang, and measure nothing.
"""

import io
import json
import shutil
import subprocess
import sys
import zipfile

import pytest

from hubnet_core.outputs.files import xlsx_from
from hubnet_core.studies.running.stages import warm_up
from tests.support import REPOSITORY

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

MB = 1024**2
CAPPED = f"""
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, ({3000 * MB},) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (90, 90))
from hubnet_core.cli import main
sys.exit(main())
"""
TERMINALS = "id,lat,lon,hub\nA,-20,-44,yes\nB,-21,-44,no\n"
DEMAND = "origin,destination,weight_kg\n"
FLEET = "type,capacity_kg,cost_per_km\n"


@pytest.fixture(autouse=True, scope="module")
def kernels_are_cached():
    warm_up()


def run(folder, files, *arguments):
    (data := folder / "data").mkdir()
    for name, content in ({"terminals.csv": TERMINALS, "demand.csv": DEMAND + "A,B,5000\n"} | files).items():
        if content is not None:
            (data / name).write_bytes(content.encode() if isinstance(content, str) else content)
    command, *flags = arguments or ["load"]
    command = [sys.executable, "-c", CAPPED, command, data, "--out", folder / "out", "--seconds", "1", *flags]
    result = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True)
    shutil.rmtree(data)
    return result


def zipped(files, file=None):
    with zipfile.ZipFile(file := file or io.BytesIO(), "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def terminals(count):
    return TERMINALS + "".join(
        f"T{n},{-22 - n % 40 / 10},{-45 - n // 40 / 10},yes\n" for n in range(count - 2)
    )


def swollen_workbook():
    workbook = xlsx_from(lambda book: book.add_worksheet())
    return {
        "demand.csv": None,
        "demand.xlsx": zipped({"xl/filler.xml": bytes(600 * MB)}, io.BytesIO(workbook)),
    }


def cte(inner, copies):
    """A ZIP of ZIPs, which is quick to make."""
    return {
        "demand.csv": None,
        "cte.zip": zipped(dict.fromkeys((f"{n}.zip" for n in range(copies)), zipped(inner))),
    }


PAST_A_LIMIT = {
    "more than 2,000 rows": lambda: {"terminals.csv": terminals(2_001)},
    "more than 2,000,000 rows": lambda: {"demand.csv": DEMAND + "A,B,1\n" * 2_000_001},
    "more than 4,000,000 rows": lambda: {"distances.csv": "origin,destination,km\n" + "A,B,9\n" * 4_000_001},
    "more than 10,000 rows": lambda: {"fleet.csv": FLEET + "truck,12000,1\n" * 10_001},
    "more than 100": lambda: {"fleet.csv": FLEET + "".join(f"t{n},{9000 + n},1\n" for n in range(101))},
    "more than 50,000 rows": lambda: {"towns.csv": "town,terminal\n" + "Bauru/SP,A\n" * 50_001},
    "larger than 200 MB": lambda: {"demand.csv": bytes(200 * MB + 1)},
    "unpacks to more than 600 MB": swollen_workbook,
    "more than 50,000,000 cells": lambda: {"demand.csv": DEMAND + ("A,B,1" + "," * 998 + "\n") * 50_000},
    "more than 16,384 columns": lambda: {"demand.csv": DEMAND.strip() + ",x" * 16_382 + "\nA,B,1\n"},
    "No column was recognised": lambda: {"demand.csv": "Report\n" * 100 + DEMAND + "A,B,1\n"},
    "10 MB": lambda: cte({"a.xml": b" " * (10 * MB + 1)}, 1),
    "unpacks to more than 4,096 MB": lambda: cte({"a.xml": b" " * 10 * MB}, 410),
    "more than 1,000,000 files": lambda: cte({f"{n}.xml": "" for n in range(9_901)}, 101),
    "a plan can hold 200,000": lambda: {"demand.csv": f"{DEMAND}A,B,{200_000 * 24_000 + 1}\n"},
}


def assert_refused(result, folder, message):
    assert result.returncode == 2 and message in result.stderr, result.stderr[-2000:]
    assert "Traceback" not in result.stderr and not (folder / "out").exists()


@pytest.mark.parametrize("message", PAST_A_LIMIT)
def test_just_past_a_limit_is_refused(tmp_path, message):
    assert_refused(run(tmp_path, PAST_A_LIMIT[message]()), tmp_path, message)


@pytest.mark.parametrize(("command", "count", "loads"), [("hubs", 101, 101), ("load", 72, 104)])
def test_just_past_the_size_of_a_mip_is_refused(tmp_path, command, count, loads):
    pairs = [(n % (count - 2), (n + 1 + n // (count - 2)) % (count - 2)) for n in range(loads)]
    demand = DEMAND + "A,B,500\nB,A,500\n" + "".join(f"T{a},T{b},500\n" for a, b in pairs)
    files = {"terminals.csv": terminals(count), "demand.csv": demand}
    assert_refused(run(tmp_path, files, command, "--method", "mip"), tmp_path, "mip")


@pytest.mark.parametrize(
    ("files", "vehicles"),
    [
        ({"demand.csv": DEMAND + "A,B,2000000000\n"}, 83_334),
        ({"demand.csv": DEMAND.strip() + "," * 2_000_000 + "\nA,B,5000\n"}, 1),
        ({"demand.csv": DEMAND + "A,B,240000\nB,A,120000\n", "fleet.csv": FLEET + "truck,12,1\n"}, 30_000),
    ],
    ids=["a weight", "a header", "a capacity"],
)
def test_a_mistyped_size_gets_its_plan(tmp_path, files, vehicles):
    result = run(tmp_path, files)
    assert result.returncode == 0, result.stderr[-2000:]
    summary = json.loads((tmp_path / "out" / "summary.json").read_bytes())
    assert sum(summary["load"]["vehicles"].values()) == vehicles
    assert ("warning" in result.stderr) == (vehicles > 1)
