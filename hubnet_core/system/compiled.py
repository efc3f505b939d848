"""Compiling search kernels with numba, and the records and random numbers that they share.

With NUMBA_DISABLE_JIT=1 every kernel is plain Python, open to a debugger, and gives the same results.
"""

import hashlib
import inspect
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Protocol, SupportsIndex, TypeVar, cast, get_args, overload

import numba
import numpy as np
import platformdirs
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numpy.typing import NDArray

from hubnet_core.system.locations import try_writing

Function = TypeVar("Function", bound=Callable[..., Any])
Bundle = TypeVar("Bundle")
Record = TypeVar("Record", covariant=True)
Mask = NDArray[np.bool_]
Random = NDArray[np.uint64]
Unsigned = Annotated[int, np.uint32]
"""For a field that indexes arrays in a hot loop: numba tests every signed index for being negative."""
Narrow = Annotated[int, np.int32]
"""For a field of very many records."""
Single = Annotated[float, np.float32]
"""Likewise."""

_PACKAGE = Path(__file__).parents[1]
_WITHOUT_KERNELS = "checking"
"""A folder of a stage from which no kernel takes anything, so that editing it keeps the cache."""
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}

declared: list[Callable[..., Any]] = []
"""The plain function of each kernel imported so far, to tell how much is left to compile."""


@cache
def cache_root() -> Path | None:
    """The first folder that can be written to, or None: kernels are then compiled on every start."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen) if chosen else platformdirs.user_cache_path("hubnet") / "kernels"
    try:
        root.mkdir(parents=True, exist_ok=True)
        try_writing(root)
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
        digest.update(b"" if path.parent.name == _WITHOUT_KERNELS else path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _forgiving_cache() -> type:
    from numba.core.caching import FunctionCache  # It is private to numba, and may be gone.

    class ForgivingCache(FunctionCache):
        """A file that is damaged or cannot be written only means that its kernel is compiled again."""

        def load_overload(self, *arguments: Any, **named: Any) -> Any:
            try:
                return super().load_overload(*arguments, **named)
            except Exception:  # Unpickling rubbish can raise anything.
                with suppress(Exception):
                    self.flush()
                return None

        def save_overload(self, *arguments: Any, **named: Any) -> None:
            with suppress(Exception):
                super().save_overload(*arguments, **named)

    return ForgivingCache


def _give_cache(dispatcher: Any) -> None:
    """Failing a forgiving one, it gets numba's own, or else none.

    numba refuses a folder that it cannot write to, and a path that is not valid Unicode.
    """
    with suppress(Exception):
        dispatcher.enable_caching()
        if isinstance(dispatcher._cache, _forgiving_cache().__bases__):
            dispatcher._cache = _forgiving_cache()(dispatcher.py_func)


def _compile(function: Function, **options: Any) -> Function:
    declared.append(function)
    dispatcher: Any = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    if extending.is_jitted(dispatcher) and (root := cache_root()):
        previous = numba.config.CACHE_DIR  # type: ignore[attr-defined]
        folder = root / cache_key(sources_of(Path(function.__code__.co_filename)))
        numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
        try:
            _give_cache(dispatcher)
        finally:
            numba.config.CACHE_DIR = previous  # type: ignore[attr-defined]
    return cast(Function, dispatcher)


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
    return _helper(function, forceinline=False)  # Or it would inherit that from an inlined caller.


def _helper(function: Function, **options: Any) -> Function:
    """Compiled with no entry from Python, which takes longer to build than most helpers themselves."""
    declared.append(function)
    options |= {"_nrt": False, "no_cpython_wrapper": True}
    helper: Any = numba.njit(**_OPTIONS, **options)(function)
    if extending.is_jitted(helper):  # It is not under NUMBA_DISABLE_JIT.
        # Calling the missing entry would crash the process, so Python gets the plain function instead.
        helper.__class__ = _called_plainly(type(helper))
    return cast(Function, helper)


@cache
def _called_plainly(dispatcher: type) -> type:
    return type("Helper", (dispatcher,), {"__call__": lambda self, *arguments: self.py_func(*arguments)})


class Records(Protocol[Record]):
    """An array made by `records`: `array[i].field` is one value, and `array["field"]` a column."""

    @overload
    def __getitem__(self, key: SupportsIndex, /) -> Record: ...
    @overload
    def __getitem__(self, key: str, /) -> NDArray[Any]: ...
    def __setitem__(self, key: str | SupportsIndex, value: object, /) -> None: ...
    @property
    def shape(self) -> tuple[int, ...]: ...
    def __len__(self) -> int: ...


def records(kind: type, *shape: int) -> Any:
    """A zeroed array of records. `kind` is a class that only declares and explains their fields.

    No field may be named like an attribute of a numpy scalar, such as `size`, `item` or `base`.
    """
    return np.zeros(shape, _layout(kind))


@cache
def _layout(kind: type) -> np.dtype[Any]:
    fields = [(name, (get_args(hint) or [hint])[-1]) for name, hint in inspect.get_annotations(kind).items()]
    # np.record lets plain Python read fields as attributes, as kernels do.
    return np.dtype((np.record, np.dtype(fields, align=True)))


def new_random(*seed: int) -> Random:
    """The state of a generator for kernels. Each search owns one, so threads never share a sequence."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@kernel_in_place
def uniform(random: Random) -> float:
    """The next number in [0, 1), by SplitMix64."""
    # The arithmetic is meant to wrap round. Uncompiled, + and * would warn of that; these functions do not.
    bits = random[0] = np.add(random[0], np.uint64(0x9E3779B97F4A7C15))
    bits = np.multiply(bits ^ (bits >> np.uint64(30)), np.uint64(0xBF58476D1CE4E5B9))
    bits = np.multiply(bits ^ (bits >> np.uint64(27)), np.uint64(0x94D049BB133111EB))
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@kernel_in_place
def below(random: Random, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return int(uniform(random) * count)


def by_address(bundle: Bundle) -> Bundle:
    """The same named tuple, for a kernel to hand to its helpers, and only to read fields from.

    numba passes a tuple field by field, and seven numbers for each array in it. With dozens of arrays, that
    takes longer than a small helper's work, and most of the time spent compiling. The result must not outlive
    the kernel.
    """
    return bundle


class _Address(types.Type):
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"address of {bundle}")


@extending.register_model(_Address)
class _AddressModel(extending.models.PrimitiveModel):
    def __init__(self, models: Any, kind: _Address) -> None:
        super().__init__(models, kind, models.lookup(kind.bundle).get_value_type().as_pointer())


@extending.type_callable(by_address)
def _type_address(context: Any) -> Any:
    return lambda bundle: _Address(bundle)


@extending.lower_builtin(by_address, types.BaseNamedTuple)
def _take_address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.alloca_once_value(builder, arguments[0])


@extending.infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Address

    def generic_resolve(self, kind: _Address, field: str) -> Any:  # type: ignore[override]
        return kind.bundle[kind.bundle.fields.index(field)] if field in kind.bundle.fields else None


@extending.lower_getattr_generic(_Address)
def _read_field(context: Any, builder: Any, kind: _Address, address: Any, field: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, address, 0, kind.bundle.fields.index(field)))


def copy_record(source: Any, target: Any) -> None:
    """Onto another of its kind. In a kernel, assigning a record to an array copies it byte by byte."""
    for field in source.dtype.names:
        target[field] = source[field]


@extending.type_callable(copy_record)
def _type_copy(context: Any) -> Any:
    return lambda source, target: types.none if source == target else None


@extending.lower_builtin(copy_record, types.Record, types.Record)
def _copy_record(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    size = context.get_constant(types.intp, signature.args[0].size)
    cgutils.raw_memcpy(builder, arguments[1], arguments[0], size, 1)
    return context.get_dummy_value()
