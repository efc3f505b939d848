"""How much of each table was read, and the rows that were left out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from hubnet_core.inputs.cells import clean
from hubnet_core.inputs.schema import TONNE
from hubnet_core.language import Message
from hubnet_core.network import Floats, Ints


class LeftOutRow(NamedTuple):
    file: str
    row: int
    """As Excel numbers it; 0 for a CT-e."""
    reason: Message
    cells: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class LeftOut:
    """The rows of one sheet that were left out for one reason."""

    file: str
    reason: Message
    rows: Ints
    """As Excel numbers them."""
    cells: pa.ListArray
    """A list of texts for each row."""
    kg: float | None = None
    """None where they are not freight, or their weights cannot be read."""

    def __iter__(self) -> Iterator[LeftOutRow]:
        for row, cells in zip(self.rows.tolist(), self.cells, strict=True):
            yield LeftOutRow(self.file, row, self.reason, tuple(map(clean, cells.as_py())))


class Count(NamedTuple):
    rows: int
    kg: float | None

    @property
    def described(self) -> Message:
        rows = Message("1 row" if self.rows == 1 else "{count:,} rows", count=self.rows)
        return (
            rows if self.kg is None else Message("{rows}, {tonnes:,.2f} t", rows=rows, tonnes=self.kg / TONNE)
        )


@dataclass
class Tally:
    """Of one table, over all its sheets. Each filled row below a header is either read or left out."""

    rows: int = 0
    """Those that were read."""
    kg: float | None = None
    """What they weigh, for the demand."""
    left_out: list[LeftOut] = field(default_factory=list)
    revenue: float | None = None
    """What the rows that were read were billed. None if none says."""
    revenue_left_out: float = 0.0

    def count_revenue(self, read: Floats, left_out: Floats) -> None:
        """Each is NaN where it is not known."""
        if not np.isnan(read).all():
            self.revenue = (self.revenue or 0.0) + float(np.nansum(read))
        self.revenue_left_out += float(np.nansum(left_out))

    @property
    def revenue_text(self) -> Message | None:
        if self.revenue is None:
            return None
        return Message(
            "Revenue: {read:,.2f}, and {left_out:,.2f} more in what was left out."
            if self.revenue_left_out
            else "Revenue: {read:,.2f}.",
            read=self.revenue,
            left_out=self.revenue_left_out,
        )

    @property
    def read(self) -> Count:
        return Count(self.rows, self.kg)

    @property
    def by_reason(self) -> dict[Message, Count]:
        groups = defaultdict(list)
        for each in self.left_out:
            groups[each.reason].append(each)
        return {reason: _count(group) for reason, group in groups.items()}


def _count(group: list[LeftOut]) -> Count:
    weights = [each.kg for each in group if each.kg is not None]
    return Count(sum(len(each.rows) for each in group), sum(weights) if len(weights) == len(group) else None)
