"""The CSV style that was last chosen, kept beside the scenarios so that it outlasts a restart."""

from contextlib import suppress
from typing import get_args

from hubnet_core.outputs.files import CsvStyle
from hubnet_core.store import Store

_FILE = "csv_style.txt"


def csv_style(store: Store) -> CsvStyle | None:
    with suppress(OSError):
        kept = store.path.with_name(_FILE).read_bytes()
        return next((style for style in get_args(CsvStyle) if style.encode() == kept), None)
    return None


def keep_csv_style(store: Store, style: CsvStyle) -> None:
    """The sidebar already tells of a folder that cannot be written to."""
    with suppress(OSError):
        store.path.parent.mkdir(parents=True, exist_ok=True)
        store.path.with_name(_FILE).write_bytes(style.encode())
