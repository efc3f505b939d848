"""The terminals at which each line calls: from one column, or from its origin, stops and destination."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from hubnet_core.inputs.cells import fold, split_path
from hubnet_core.inputs.files.sheets import Cells
from hubnet_core.inputs.report import Report
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.schema import LATER_DROPS, NUMBERED_STOPS
from hubnet_core.inputs.spelling.directory import NOWHERE, Directory
from hubnet_core.language import Message

Calls = tuple[int, ...]

_ARROW = re.compile(r"\s*(?:[-=]+>+|>>+|[→⇒➔»])\s*")
_SEPARATORS = tuple(
    re.compile(rf"(?i)\s*(?:{each})\s*")
    for each in (r"[;|\n+]", r"\s[-–—/x]\s", r"[,;]|\s(?:e|and)\s", r"[-–—]", r"/", r"[-–—/,;]|\sx\s", r"\s")
)
_NO_STOP = frozenset(
    {"", "direto", "direta", "direct", "sem parada", "sem paradas", "nenhuma", "nao", "none", "0"}
)


def split_calls(text: str, directory: Directory) -> list[str]:
    """By the first separator that leaves only terminals. Failing that, by the one that leaves the most."""
    if directory.knows(text) or not text:
        return [text] if text else []
    ways = [[part.strip() for part in split_path(each)] for each in (text, _ARROW.sub(" > ", text))]
    ways += [separator.split(text) for separator in _SEPARATORS]
    ways = [[part for part in way if part] or [text] for way in ways]
    whole = next((way for way in ways if all(map(directory.knows, way))), None)
    return whole or max(ways[:-1], key=lambda way: sum(map(directory.knows, way)))


def read_calls(listing: Listing, directory: Directory, report: Report) -> list[Calls | None]:
    """For each row, by the terminals' positions. None where a fault has been reported."""

    def read(*names: str, may_be_none: bool = False) -> list[Calls]:
        columns = [_positions(cells[name], directory, report, may_be_none) for name in names if name in cells]
        return [tuple(call for column in columns for call in column[row]) for row in range(len(listing))]

    cells, found = listing.cells, list[Calls | None]()
    ends: list[str] = [name for name in ("origin", "destination") if name in cells] or ["calls"] * (
        "calls" in cells
    )
    parts = (
        read("calls"),
        read("origin"),
        read("stops", *NUMBERED_STOPS, may_be_none=True),
        read("destination"),
    )
    for row, (whole, first, stops, last, drops) in enumerate(
        zip(*parts, read(*LATER_DROPS, may_be_none=True), strict=True)
    ):
        calls, is_known = (
            _joined(whole, first, stops, (*last, *drops)),
            NOWHERE not in (*whole, *first, *stops, *last, *drops),
        )
        blank = [name for name in ends if not whole and not cells[name].text(row)]
        if blank:
            report.error(
                cells[blank[0]].spot(row), Message("The terminal is missing. Fill it in, or delete the row.")
            )
        elif calls is None and is_known:
            message = Message(
                "This row's calls disagree with its origin, stops or destination. Correct one of them."
            )
            report.error(cells["calls"].spot(row), message)
        found.append(calls if is_known and not blank else None)
    return found


def _joined(whole: Calls, first: Calls, stops: Calls, last: Calls) -> Calls | None:
    """Stops may repeat the ends. So may the column of calls, which must then agree with the others."""
    inner = whole or stops
    if len(first) == 1 == len(last) and whole and len({*first, *last} & {*whole}) == 1:
        return None
    inner = inner[len(first) :] if inner[: len(first)] == first else inner
    inner = inner[: len(inner) - len(last)] if last and inner[-len(last) :] == last else inner
    calls = (*first, *inner, *last)
    return None if whole and not {*stops} <= {*calls} else calls


def _positions(cells: Cells, directory: Directory, report: Report, may_be_none: bool) -> list[Calls]:
    parts = {text: split_calls(text, directory) for text in cells.texts}
    if may_be_none:
        parts |= {text: [] for text in cells.texts if fold(text) in _NO_STOP and not directory.knows(text)}
    by_row = [parts[text] for text in cells.each()]
    owners = np.repeat(np.arange(len(cells)), list(map(len, by_row)))
    texts = pa.array([part for row in by_row for part in row], pa.string())
    each = Cells(cells.grid, cells.rows[owners], cells.columns[owners], texts)
    positions: Iterator[int] = iter(directory.positions(each, report).tolist())
    return [tuple(next(positions) for _ in row) for row in by_row]
