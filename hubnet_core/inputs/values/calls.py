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
    cells = listing.cells
    whole = _positions(cells.get("calls"), len(listing), directory, report, may_be_none=False)
    first, last = (
        _positions(cells.get(end), len(listing), directory, report, False)
        for end in ("origin", "destination")
    )
    between, after = (
        [_positions(cells[name], len(listing), directory, report, True) for name in names if name in cells]
        for names in (("stops", *NUMBERED_STOPS), LATER_DROPS)
    )
    found: list[Calls | None] = []
    for row in range(len(listing)):
        stops, drops = (
            tuple(call for column in columns for call in column[row]) for columns in (between, after)
        )
        calls = _joined(whole[row], first[row], stops, (*last[row], *drops))
        lacks_end = not whole[row] and any(
            not side[row] for side, end in ((first, "origin"), (last, "destination")) if end in cells
        )
        if NOWHERE not in (*whole[row], *first[row], *stops, *last[row], *drops) and (
            calls is None or lacks_end
        ):
            message = Message(
                "The terminal is missing. Fill it in, or delete the row."
                if lacks_end
                else "This row's calls disagree with its origin, stops or destination. Correct one of them."
            )
            column = (
                ("destination" if first[row] or "origin" not in cells else "origin") if lacks_end else "calls"
            )
            report.error(cells[column].spot(row), message)
        found.append(None if calls is None or lacks_end or NOWHERE in calls else calls)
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


def _positions(
    cells: Cells | None, count: int, directory: Directory, report: Report, may_be_none: bool
) -> list[Calls]:
    if cells is None:
        return [()] * count
    parts = {text: split_calls(text, directory) for text in cells.texts}
    if may_be_none:
        parts |= {text: [] for text in cells.texts if fold(text) in _NO_STOP and not directory.knows(text)}
    by_row = [parts[text] for text in cells.each()]
    owners = np.repeat(np.arange(count), list(map(len, by_row)))
    texts = pa.array([part for row in by_row for part in row], pa.string())
    each = Cells(cells.grid, cells.rows[owners], cells.columns[owners], texts)
    positions: Iterator[int] = iter(directory.positions(each, report).tolist())
    return [tuple(next(positions) for _ in row) for row in by_row]
