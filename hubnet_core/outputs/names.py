"""Terminals by name, and names in the order in which people look them up."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from hubnet_core.inputs.cells import fold
from hubnet_core.network import Network

SortKey = tuple[tuple[str | int, ...], str]


def terminal_labels(network: Network) -> dict[str, str]:
    return dict(network.labels)


@lru_cache(maxsize=4096)  # a long table repeats a few names
def alphabetical(text: str) -> SortKey:
    """Accents and capitals make no difference, and 2 comes before 10."""
    pieces = re.split(r"([0-9]{1,18})", fold(text))
    return tuple(int(piece) if place % 2 else piece for place, piece in enumerate(pieces)), text


class Names:
    """Terminal id -> its label. One that has closed since an earlier plan keeps its id."""

    def __init__(self, network: Network) -> None:
        self._labels = terminal_labels(network)
        self._coded = {t.id: f"{t.name} ({t.id})" for t in network.terminals if t.label != t.id}

    def __call__(self, terminal: str) -> str:
        return self._labels.get(terminal, terminal)

    def with_code(self, terminal: str) -> str:
        """Beside its name stands the carrier's own code for it, by which docks and labels know it."""
        return self._coded.get(terminal, terminal)

    def order(self, terminal: str) -> SortKey:
        return alphabetical(self(terminal))

    def path(self, stops: Iterable[str]) -> str:
        return " → ".join(map(self, stops))

    def listed(self, terminals: Iterable[str]) -> str:
        return ", ".join(map(self, sorted(terminals, key=self.order)))


def vehicles_text(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{count} × {kind}" for kind, count in sorted(counts.items())) or "–"
