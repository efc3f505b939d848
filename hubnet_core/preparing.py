"""Compiling the solvers in processes of their own, a stage in each, so that the caller stays free.

python -m hubnet_core.preparing fills the kernel cache, and shows how far it is.
"""

import hashlib
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from hubnet_core.system import compiled

STAGES = {"hubs": 0.25, "loading": 0.47, "loading.trip_search": 0.25, "week": 0.03}
"""Each with about its share of the work."""
_ABOVE_PACKAGE = Path(__file__).resolve().parent.parent


class Preparation:
    """Any thread may read `done` and wait for `ready`."""

    def __init__(self) -> None:
        self.ready = threading.Event()
        self._shares = dict.fromkeys(STAGES, 0.0)

    @property
    def done(self) -> float:
        """The share of the kernels that are compiled."""
        return sum(STAGES[stage] * share for stage, share in self._shares.items())

    def start(self, after_seconds: float = 0.0) -> "Preparation":
        timer = threading.Timer(after_seconds, self._run)
        timer.name, timer.daemon = "hubnet-preparing", True
        timer.start()
        return self

    def _run(self) -> None:
        try:
            if compiled.cache_root():  # Without a cache, another process has no way to hand its work over.
                followers = [threading.Thread(target=self._follow, args=[stage]) for stage in STAGES]
                for follower in followers:
                    follower.start()
                for follower in followers:
                    follower.join()
            for stage in STAGES:
                _warm_up(stage, partial(self._note, stage))
        finally:
            self.ready.set()

    def _follow(self, stage: str) -> None:
        """If the process fails, its kernels are compiled here afterwards."""
        if (mark := _mark(stage)) and mark.exists():
            self._note(stage, 1.0)
            return
        command = [sys.executable, "-m", "hubnet_core.preparing", stage]
        pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with suppress(OSError), subprocess.Popen(command, cwd=_ABOVE_PACKAGE, **pipes) as process:
            for line in process.stdout or ():
                with suppress(ValueError):
                    self._note(stage, float(line))

    def _note(self, stage: str, share: float) -> None:
        self._shares[stage] = max(share, self._shares[stage])


class _Counter(event.Listener):
    """numba sends its events only for kernels that are not in the cache."""

    def __init__(self, stage: str, report: Callable[[float], None]) -> None:
        self._left = {each for each in compiled.declared if _stage_of(each.__module__) == stage}
        self._count, self._report = len(self._left), report

    def on_start(self, event: event.Event) -> None:
        """A kernel counts when it is finished."""

    def on_end(self, event: event.Event) -> None:
        if (function := event.data["dispatcher"].py_func) in self._left:
            self._left.remove(function)
            self._report(1 - len(self._left) / self._count)


def _mark(stage: str) -> Path | None:
    """A file that says that the stage is in the cache. If that is no longer so, the caller compiles it."""
    root, sources = compiled.cache_root(), Path(__file__).parent / stage.partition(".")[0]
    setting = hashlib.sha256(ascii((str(sources), sys.version, numba.__version__)).encode()).hexdigest()
    return root / compiled.cache_key(sources) / f"{stage}-{setting[:16]}.done" if root else None


def _compile_for_others(stage: str) -> None:
    # Printing fails once nobody listens, which ends this process soon after its parent.
    _warm_up(stage, partial(print, flush=True))
    if mark := _mark(stage):
        with suppress(OSError):
            mark.touch()


def _stage_of(module: str) -> str:
    return max((stage for stage in STAGES if module.startswith(f"hubnet_core.{stage}.")), key=len, default="")


def _warm_up(stage: str, report: Callable[[float], None]) -> None:
    solvers = import_module(f"hubnet_core.{stage}")
    with event.install_listener("numba:compile", _Counter(stage, report)):
        solvers.warm_up()
    report(1.0)


def _prepare_and_show() -> None:
    preparation = Preparation().start()
    while not preparation.ready.wait(1 if sys.stdout.isatty() else 10):
        print(
            f"Preparing the solvers: {preparation.done:.0%}",
            end="\r" if sys.stdout.isatty() else "\n",
            flush=True,
        )
    print("Preparing the solvers: 100%")


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        if sys.argv[1:]:
            _compile_for_others(sys.argv[1])
        else:
            _prepare_and_show()
