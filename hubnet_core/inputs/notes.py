"""What a scenario remembers about the files that it was read from, so that next month's need no questions."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TableNotes:
    """The planner's choices for one table. They hold for any later file with the same headings."""

    table: str
    headings: tuple[str, ...]
    used: tuple[int, ...]
    """The positions of the headings that were read."""
    columns: tuple[tuple[str, int | None], ...] = ()
    """As in `ReadOptions.columns`."""
    answers: tuple[tuple[str, str | bool], ...] = ()
    """(a field of ReadOptions, its value), for use only when a file leaves that question open again."""
    form: tuple[str, ...] = ()
    """As in `Report.forms`: what stays the same when the months or terminals across the top change."""


@dataclass(frozen=True)
class AssumedTowns:
    """The towns of some months' demand that were given to their nearest terminal."""

    months: tuple[str, ...]
    terminals: tuple[tuple[str, str], ...]
    """(Town/UF, the terminal's id)."""


@dataclass(frozen=True)
class FileNotes:
    tables: tuple[TableNotes, ...] = ()
    dates: tuple[tuple[str, tuple[int, ...]], ...] = ()
    """(month, its dispatch days), for the months that came as dated shipments."""
    towns: tuple[tuple[str, str], ...] = ()
    """As in `ReadOptions.towns`."""
    same_as: tuple[tuple[str, str], ...] = ()
    """As in `ReadOptions.same_as`."""
    sample: bool = False
    """Whether the terminals are those of a sample that ships with hubnet."""
    monthly_costs: tuple[tuple[str, float], ...] = ()
    """As in `Reading.monthly_costs`, to be divided anew when the dispatch days change."""
    served_by: tuple[tuple[str, str], ...] = ()
    """The planner's towns table, as in `ReadOptions.served_by`."""
    assumed: tuple[AssumedTowns, ...] = ()
    documents: tuple[tuple[str, str], ...] = ()
    """(month, the digests of its shipments), as `overlaps.packed` gives them."""

    @property
    def assumed_towns(self) -> dict[str, str]:
        """Town/UF -> its nearest terminal, over all months."""
        return dict(pair for each in self.assumed for pair in each.terminals)
