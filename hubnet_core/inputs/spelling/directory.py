"""Finding the terminal that a text names."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import Cells
from hubnet_core.inputs.report import Report, listed, quoted
from hubnet_core.inputs.spelling.postal import is_postal, no_postal_codes, says_postal
from hubnet_core.language import Message
from hubnet_core.network import Ints, Terminal

NOWHERE = -1

_MANY_UNKNOWN = 4
"""From so many on, when they are also the most, the cause is not a typing slip."""


def loose_id(text: str) -> str:
    """Alike in any case, without accents, and for 1, 001 and 1.0. Punctuation counts: A+ is not A."""
    if whole := re.fullmatch(r"0*(\d+)(?:[.,]0)?", text):
        return whole[1]
    letters = (char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join("".join(letters).casefold().split())


class Directory:
    """An exact id always wins. Any looser match must be the only one."""

    def __init__(
        self,
        terminals: Sequence[Terminal] = (),
        towns: Mapping[str, str] | None = None,
        same_as: Mapping[str, str] | None = None,
        codes: Mapping[str, str] | None = None,
    ) -> None:
        """`towns` is by terminal id. `same_as` and a table's second `codes` lead from other names to ids."""
        self.codes, self.same_as = (
            dict(codes or {}),
            {text: known for text, known in (same_as or {}).items() if known},
        )
        self.terminals, self.towns = tuple(terminals), dict(towns or {})
        self._exact = {terminal.id: position for position, terminal in enumerate(terminals)}
        self._ids: dict[str, set[int]] = defaultdict(set)
        self._names: dict[str, set[int]] = defaultdict(set)
        self._cities: dict[str, set[int]] = defaultdict(set)
        for position, terminal in enumerate(terminals):
            self._ids[loose_id(terminal.id)].add(position)
            if name := terminal.name:
                for text in (
                    name,
                    f"{name} {terminal.state}",
                    f"{terminal.id} {name}",
                    f"{name} {terminal.id}",
                ):
                    self._names[fold(text)].add(position)
            if town := self.towns.get(terminal.id):
                for text in (town, f"{town} {terminal.state}"):
                    self._cities[fold(text)].add(position)
        others = {text: self._exact[known] for text, known in (same_as or {}).items() if known in self._exact}
        self._others = {text: self.same_as[text] for text in others if text not in self._exact}
        self._exact = others | self._exact
        self._codes = {
            loose_id(code): {self._exact[known]} for code, known in self.codes.items() if known in self._exact
        }

    def candidates(self, text: str) -> set[int]:
        if text in self._exact:
            return {self._exact[text]}
        folded = fold(text)
        by_name = self._names.get(folded, set()) if folded else set()
        loose = loose_id(text)
        return (
            self._ids.get(loose, set()) | by_name or self._cities.get(folded) or self._codes.get(loose, set())
        )

    def knows(self, text: str) -> bool:
        return bool(self.candidates(text))

    def positions(self, cells: Cells, report: Report) -> Ints:
        """Each cell's terminal, or NOWHERE. With no terminals to go by, only empty cells are reported."""
        found = [self.candidates(text) for text in cells.texts]
        positions = np.array([min(fits) if len(fits) == 1 else NOWHERE for fits in found], np.int64)[
            cells.codes
        ]
        blank = cells.where(lambda text: not text)
        cells.flag(report, blank, self._why_not, question="blank_labels")
        unknown = [text for text, fits in zip(cells.texts, found, strict=True) if text and not fits]
        if postal := self._postal_codes(cells, unknown):
            report.error(cells.spot(int(cells.where(postal[0].__eq__).argmax())), no_postal_codes(postal))
            return positions
        if self.terminals and len(unknown) >= _MANY_UNKNOWN and 2 * len(unknown) > len(found):
            message = Message(
                "{count:,} of the {total:,} names here are not terminals: {names}. "
                "The terminals are called {ids}. "
                "Use the same codes in both tables, or give the terminals a column with these.",
                count=len(unknown),
                total=len(found),
                names=listed(unknown),
                ids=listed([terminal.id for terminal in self.terminals]),
            )
            report.error(cells.spot(int(cells.where(unknown[0].__eq__).argmax())), message)
        elif self.terminals:
            cells.flag(report, (positions == NOWHERE) & ~blank, self._why_not)
        report.same_as |= {text: self._others[text] for text in cells.texts if text in self._others}
        if self.terminals:
            report.unknown_terminals = list(dict.fromkeys([*report.unknown_terminals, *unknown]))
        return positions

    def _postal_codes(self, cells: Cells, unknown: list[str]) -> list[str]:
        """Among texts that are no terminals. Where the ids look so too, these are new terminals."""
        if not unknown or not self.terminals or any(is_postal(each.id) for each in self.terminals):
            return []
        return unknown if says_postal(cells.spot(0).column) else list(filter(is_postal, unknown))

    def _why_not(self, text: str) -> Message:
        if not text:
            return Message("The terminal is missing. Fill it in, or delete the row.")
        if fits := sorted(self.candidates(text)):
            ids = ", ".join(quoted(self.terminals[position].id) for position in fits[:5])
            return Message(
                "{text} fits several terminals: {ids}. Use the exact id.", text=quoted(text), ids=ids
            )
        spellings = {fold(word): word for t in self.terminals for word in (t.name, t.id) if word}
        nearest = difflib.get_close_matches(fold(text[:100]), spellings, n=1, cutoff=0.5)
        if not nearest:
            return Message(
                "There is no terminal {text}. Correct it, or add it to the terminals.", text=quoted(text)
            )
        return Message(
            "There is no terminal {text}. Did you mean {nearest}?",
            text=quoted(text),
            nearest=quoted(spellings[nearest[0]]),
        )
