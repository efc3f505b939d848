"""The CSV style that was last chosen, kept beside the scenarios so that it outlasts a restart."""

from collections.abc import Iterable
from contextlib import suppress
from typing import TypeVar

from hubnet_core.store.scenarios import Store

_FILE = "csv_style.txt"
_Style = TypeVar("_Style", bound=str)


def csv_style(store: Store, styles: Iterable[_Style]) -> _Style | None:
    with suppress(OSError):
        kept = store.path.with_name(_FILE).read_bytes()
        return next((style for style in styles if style.encode() == kept), None)
    return None


def keep_csv_style(store: Store, style: str) -> None:
    """The sidebar already tells of a folder that cannot be written to."""
    with suppress(OSError):
        store.path.parent.mkdir(parents=True, exist_ok=True)
        store.path.with_name(_FILE).write_bytes(style.encode())
