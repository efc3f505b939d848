"""Compiling search kernels with numba, and the random numbers that they share."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.registry import CPUDispatcher
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
Random = NDArray[np.uint64]

_PACKAGE = Path(__file__).parent
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


@cache
def _cache_root() -> Path | None:
    """The first folder that can be written to, or None: kernels are then compiled on every start."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen) if chosen else platformdirs.user_cache_path("hubnet") / "kernels"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return None
    return root


def sources_of(module: Path) -> Path:
    """The stage that a module is in, or the module itself if it is in none. Its kernels call no others."""
    return next((folder for folder in module.parents if folder.parent == _PACKAGE), module)


@cache
def cache_key(sources: Path) -> str:
    """numba misses edits to a callee or a constant in another file, so each version has its own cache."""
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for path in sorted(sources.rglob("*.py")) if sources.is_dir() else [sources]:
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _compile(function: Function, **options: Any) -> Function:
    root = _cache_root()
    previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    if root:
        folder = root / cache_key(sources_of(Path(function.__code__.co_filename)))
        numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        return cast(Function, numba.njit(nogil=True, cache=bool(root), **_OPTIONS, **options)(function))
    finally:
        numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the interpreter lock while running."""
    return _compile(function)


def kernel_in_place(function: Function) -> Function:
    """A kernel that allocates no array, compiled without reference counting.

    Counting references to each array of a named tuple, at each call, can cost more than the search itself.
    """
    return _compile(function, _nrt=False)


def kernel_inlined(function: Function) -> Function:
    """A small in-place kernel that is compiled into the kernels that call it."""
    return _helper(function, forceinline=True)


def kernel_helper(function: Function) -> Function:
    """An in-place kernel that only kernels call."""
    return _helper(function)


def _helper(function: Function, **options: Any) -> Function:
    """Compiled with no entry from Python, which takes longer to build than most helpers themselves."""
    options |= {"_nrt": False, "no_cpython_wrapper": True}
    helper: Any = numba.njit(**_OPTIONS, **options)(function)
    # Calling the missing entry would crash the process, so Python gets the plain function instead.
    helper.__class__ = _Helper
    return cast(Function, helper)


class _Helper(CPUDispatcher):
    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)


def records(count: int, /, **fields: type) -> Any:
    """A zeroed array of records, whose fields a kernel reads as `array[i].field`."""
    return np.zeros(count, np.dtype(list(fields.items()), align=True))


def new_random(*seed: int) -> Random:
    """The state of a generator for kernels. Each search owns one, so threads never share a sequence."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@kernel_in_place
def uniform(random: Random) -> float:
    """The next number in [0, 1), by SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@kernel_in_place
def below(random: Random, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(random) * count)
