"""The findings for one sheet."""

from dataclasses import dataclass, field


@dataclass
class Survey:
    """Rows and columns count from 0."""

    height: int = 0
    width: int = 0
    failed: dict[int, list[int]] = field(default_factory=dict)
    """Row -> its columns with an error, or a formula with no result."""
    hidden: list[int] = field(default_factory=list)

    @property
    def cells_spanned(self) -> int:
        return self.height * self.width

    def add_cell(self, row: int, column: int, failed: bool = False) -> None:
        self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
        if failed:
            self.failed.setdefault(row, []).append(column)
