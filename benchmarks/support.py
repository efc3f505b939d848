"""What the benchmarks share: Markdown tables, and measuring in a process of its own."""

import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parents[1]
SHARED = REPOSITORY.parent / "shared"
"""The reference data and the independent checker, beside the checkout."""


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def check_plan(data: Path, out: Path | str, *flags: str, stage: str = "load") -> None:
    """Raises if the independent checker finds fault with a written plan."""
    command = [sys.executable, str(SHARED / "tools" / "check_plan.py"), stage, str(data), str(out), *flags]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def peak_megabytes() -> float:
    # On Linux ru_maxrss starts from the parent's peak, so the kernel's own count comes first.
    if (status := Path("/proc/self/status")).exists():
        return float(status.read_text().split("VmHWM:")[1].split()[0]) / 1e3
    import resource  # Not on Windows.

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def in_fresh_process(work: Callable[..., Any], *arguments: object) -> Any:
    """So that the peak memory is that of this work alone."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()
