"""Who pays each document that counts, and how much."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from hubnet_core.inputs.cte.ledger import COMPLEMENTARY, Ledger
from hubnet_core.inputs.cte.parsing import Document, identity
from hubnet_core.sales import NO_CLIENT


class Bills:
    def __init__(self, ledger: Ledger) -> None:
        self._complements: dict[str, list[Document]] = defaultdict(list)
        for each in ledger.left_out.get(COMPLEMENTARY, ()):
            self._complements[identity(each.completes)].append(each)
        spellings = Counter(document.payer for document in ledger.counted if all(document.payer))
        self._names = dict(sorted(spellings, key=lambda payer: (spellings[payer], payer)))

    def client(self, document: Document) -> str:
        """A company's branches are one client, under the name that most of its documents have."""
        company, name = document.payer
        return self._names.get(company) or name or company or NO_CLIENT

    def complements(self, document: Document) -> Iterator[Document]:
        """Of itself, and of the original that it replaces."""
        for key in dict.fromkeys(identity(key) for key in (document.key, document.first_key) if key):
            yield from self._complements.get(key, ())

    def revenue(self, document: Document) -> float:
        """With that of the complementary documents that name it. NaN if none of them says."""
        known = [each.value for each in (document, *self.complements(document)) if each.value is not None]
        return sum(known) if known else math.nan
