"""Columns that say yes or no."""

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import Cells, Mask
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.language import Message

_YES = frozenset({"yes", "y", "sim", "si", "s", "true", "verdadeiro", "1", "1 0", "x"})
_NO = frozenset({"no", "n", "nao", "false", "falso", "0", "0 0"})


def yes_or_no(cells: Cells, report: Report, *also_yes: str) -> Mask:
    yes = _YES | {*also_yes}
    understood = cells.where(lambda text: text in ("", "-") or fold(text) in yes | _NO)
    cells.flag(
        report,
        ~understood,
        lambda text: Message("{text} is neither yes nor no. Correct it.", text=quoted(text)),
    )
    return cells.where(lambda text: fold(text) in yes)
