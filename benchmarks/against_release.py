"""This checkout beside an earlier revision: whether it writes the same plans, and searches as fast.

python -m benchmarks.against_release plans                      every command, on the samples
python -m benchmarks.against_release plans FOLDER --days 22     and on your data
python -m benchmarks.against_release speed                      moves per second; needs a quiet machine

Exits with 1 if a plan differs, or if a search is more than 3% slower.
"""

import argparse
import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle, islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.search_speed import SEARCHES
from benchmarks.support import REPOSITORY, print_header, print_row

RELEASE = "73bc71b"
MOST_SLOWDOWN = 0.03
MAY_DIFFER = {"solve_seconds", "version"}


@dataclass(frozen=True)
class Tree:
    """A version of hubnet_core, on which this checkout's benchmarks can be run."""

    folder: Path
    environment: dict[str, str] = field(default_factory=dict)

    def start(self, benchmark: str, *arguments: object) -> subprocess.Popen[str]:
        search_path = {"PYTHONPATH": os.pathsep.join(map(str, (self.folder, REPOSITORY)))}
        return subprocess.Popen(
            [sys.executable, "-m", f"benchmarks.{benchmark}", *map(str, arguments)],
            cwd=self.folder,
            env=os.environ | self.environment | search_path,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )


def unpacked(revision: str, scratch: Path) -> Tree:
    command = ["git", "archive", "--format=zip", revision, "--", ".", ":!benchmarks"]
    archive = subprocess.run(command, cwd=REPOSITORY, stdout=subprocess.PIPE, check=True).stdout
    zipfile.ZipFile(io.BytesIO(archive)).extractall(scratch / "tree")
    # Kernels are cached by their path, so these would only clutter the user's cache.
    return Tree(scratch / "tree", {"NUMBA_CACHE_DIR": str(scratch / "kernels")})


def content_of(path: Path) -> Any:
    """A summary as it is, a table as its columns by name, and anything else as bytes."""
    if path.suffix == ".json":
        return json.loads(path.read_bytes())
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as file:
            return {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}
    return path.read_bytes()


def differences(old: Any, new: Any, where: str) -> Iterator[str]:
    """Keys and columns that only `new` has are not differences."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in (key for key in old if key not in MAY_DIFFER):
            if key in new:
                yield from differences(old[key], new[key], f"{where}, {key}")
            else:
                yield f"{where}: {key} is missing"
    elif isinstance(old, list) and isinstance(new, list):
        for number, pair in enumerate(zip_longest(old, new), start=1):
            yield from differences(*pair, f"{where} {number}")
    elif old != new:
        yield f"{where}: {old!r:.60} became {new!r:.60}"


def compare_folder(old: Path, new: Path) -> tuple[int, str | None]:
    """How many files were compared, and the first difference."""
    names = sorted(path.relative_to(old) for path in old.rglob("*.*") if path.suffix != ".html")
    before = {str(name): content_of(old / name) for name in names}
    after = {str(name): content_of(new / name) for name in names if (new / name).exists()}
    return len(names), next(differences(before, after, "files"), None)


def same_plans(old: Tree, new: Tree, data: list[Path], days: int, scratch: Path) -> bool:
    arguments = *(folder.resolve() for folder in data), "--days", days
    with (
        old.start("every_command", scratch / "old", *arguments) as before,
        new.start("every_command", scratch / "new", *arguments) as after,
    ):
        if before.wait() or after.wait():
            return False
    print_header("data", "command", "files", "first difference")
    same = True
    for folder in sorted((scratch / "old").glob("*/*")):
        count, difference = compare_folder(folder, scratch / "new" / folder.parent.name / folder.name)
        print_row(folder.parent.name, folder.name, count, difference or "none")
        same &= difference is None
    return same


def speed_of(process: subprocess.Popen[str], search: str) -> float:
    assert process.stdin and process.stdout
    print(search, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def keep_to_one_core() -> None:
    """Child processes too. Each tends to stay where it is, and a virtual machine's cores differ in speed."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def speeds_in_turn(old: Tree, new: Tree, repeats: int) -> dict[str, list[list[float]]]:
    """Each search's moves a second before and now, from one pair of processes."""
    found = {}
    with old.start("search_speed") as before, new.start("search_speed") as after:
        for search in SEARCHES:
            speeds: dict[object, list[float]] = {before: [], after: []}
            # Each goes first in turn, so that a machine that warms up or gets busier favours neither.
            for process in islice(cycle((before, after, after, before)), 2 * repeats):
                speeds[process].append(speed_of(process, search))
            found[search] = list(speeds.values())
    return found


def same_speed(old: Tree, new: Tree, repeats: int, pairs: int) -> bool:
    """The same code runs several percent faster in one process than in the next, so pairs are pooled."""
    keep_to_one_core()
    runs = [speeds_in_turn(old, new, repeats) for _ in range(pairs)]
    print_header("search", "moves a second before", "now", "median change", "lower quartile", "upper")
    same = True
    for search in SEARCHES:
        before, after = np.hstack([run[search] for run in runs])
        lower, change, upper = np.percentile(after / before - 1, (25, 50, 75))
        medians = (f"{np.median(each):,.0f}" for each in (before, after))
        print_row(search, *medians, *(f"{share:+.1%}" for share in (change, lower, upper)))
        same &= not change < -MOST_SLOWDOWN  # It is NaN for a search that one version lacks.
    return same


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    checks = parser.add_subparsers(dest="check", required=True)
    plans, speed = checks.add_parser("plans"), checks.add_parser("speed")
    plans.add_argument("data", type=Path, nargs="*", help="folders to plan besides the samples")
    plans.add_argument("--days", type=int, default=1, help="of those folders")
    speed.add_argument("--repeats", type=int, default=6, help="of each search in each process")
    speed.add_argument("--pairs", type=int, default=12, help="of processes")
    for check in (plans, speed):
        check.add_argument("--revision", default=RELEASE, help="any name that git knows")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    with tempfile.TemporaryDirectory() as scratch:
        old, new = unpacked(options.revision, Path(scratch)), Tree(REPOSITORY)
        if options.check == "plans":
            same = same_plans(old, new, options.data, options.days, Path(scratch))
        else:
            same = same_speed(old, new, options.repeats, options.pairs)
    sys.exit(0 if same else 1)


if __name__ == "__main__":
    main()
