"""Documents that name earlier ones for the same cargo: substitutes, and the legs of a longer haul."""

from calendar import monthrange
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from operator import attrgetter

from hubnet_core.inputs.cte.parsing import Document, identity
from hubnet_core.language import Message

Outcome = tuple[Document, Message | None]
"""A document as it counts, or with the reason why it does not."""
WhyNoLoad = Callable[[Document], Message | None]

SAME_CARGO = Message("a subcontract or a leg of another CT-e's cargo")
EARLIER_MONTH = Message("replaces one of a month that is not in these files")

_DATE_ASSUMED = Message("they replace one that no file has, and were put on the last date of its month")
_IN_PART = Message("part of their cargo is in earlier CT-e, so only the rest of the weight was counted")
_SIBLINGS = Message("they share an earlier CT-e that was not counted, and each was taken for a part of it")


class Chains:
    def __init__(self, documents: Iterable[Document]) -> None:
        """Those that are void too, since they may link two that are not. The last of a number is taken."""
        self._known = {identity(each.key): each for each in documents}

    def outcomes(self, in_force: Sequence[Document], why_no_load: WhyNoLoad) -> Iterator[Outcome]:
        """One for each document. Of rivals, the first counts."""
        replaced = {identity(key) for each in in_force if each.replaces for key in self._keys(each.key)[1:]}
        originals = sorted((each for each in in_force if not each.replaces), key=attrgetter("issued"))
        last_dates = {each.month: each.issued for each in originals}
        latest: dict[str, Document] = {}
        for document in sorted(in_force, key=lambda each: identity(each.key) in replaced):
            keys = self._keys(document.key)
            if identity(keys[-1]) in latest:
                yield document, Message("replaced by another")
            else:
                latest[identity(keys[-1])] = self._as_original(document, keys[-1], last_dates)

        def why_not(document: Document) -> Message | None:
            is_stray = document.replaces and self._is_misdated(document)
            return why_no_load(document) or (EARLIER_MONTH if is_stray else None)

        legs = []
        for document, reason in self._once(latest, why_not):
            if reason is None and document.follows:
                legs.append(document)
            else:
                yield document, reason
        yield from self._joined(legs)

    def _keys(self, key: str) -> list[str]:
        """Its own, that of the document which it replaces, and so on to the original."""
        keys = {identity(key): key}
        while (known := self._known.get(identity(key))) and (key := known.replaces):
            if identity(key) in keys:
                return sorted(keys.values())  # A circle has no original, but all of it must agree on one.
            keys[identity(key)] = key
        return list(keys.values())

    def _as_original(self, document: Document, key: str, last_dates: Mapping[str, datetime]) -> Document:
        """The cargo moved when it was first issued. With the first key, a later upload knows it again."""
        if not document.replaces:
            return document
        if original := self._known.get(identity(key)):
            follows = document.follows or original.follows
            return document._replace(first_key=key, issued=original.issued, follows=follows)
        document = document._replace(first_key=key)
        if not self._is_misdated(document):
            return document
        issued = last_dates.get(key[2:6]) if last_dates else _end_of(key[2:6])
        return document._replace(issued=issued).doubting(_DATE_ASSUMED) if issued else document

    def _is_misdated(self, document: Document) -> bool:
        """Whether no file has its original, whose key is of an earlier month."""
        key = document.first_key
        return identity(key) not in self._known and bool(_end_of(key[2:6])) and key[2:6] < document.month

    def _earlier(self, document: Document) -> list[str]:
        """The cargoes that it names, each by the number of its original."""
        return sorted({identity(self._keys(key)[-1]) for key in document.follows})

    def _once(self, latest: Mapping[str, Document], why_no_load: WhyNoLoad) -> Iterator[Outcome]:
        """A leg counts only for the cargo that the documents before it do not account for."""
        accounted: dict[str, float] = {}
        earlier = {name: self._earlier(each) for name, each in (self._known | dict(latest)).items()}
        for name in _earliest_first(earlier):
            covered = [accounted[each] for each in earlier[name] if each in accounted]
            is_covered = 0 < len(covered) == len(earlier[name])
            if name not in latest:
                accounted |= {name: sum(covered)} if is_covered else {}
                continue
            document, reason = latest[name], why_no_load(latest[name])
            kg, m3, doubts = document.size
            if is_covered or reason is None:
                accounted[name] = kg or sum(covered)
            rest = round(kg - sum(covered), 4)
            if is_covered or (reason is None and covered and rest <= 0):
                yield document, SAME_CARGO
            elif reason is None and covered:
                size = document.size._replace(kg=rest, m3=m3 * rest / kg, doubts=(*doubts, _IN_PART))
                yield document._replace(size=size, follows=()), None
            else:
                yield document, reason

    def _joined(self, legs: Iterable[Document]) -> Iterator[Outcome]:
        """Legs of a haul whose own document does not count. Those of one weight, end to end, are one load."""
        hauls = defaultdict(list)
        for leg in sorted(legs, key=lambda each: (each.issued, each.key)):
            hauls[(leg.key,) if "" in leg.follows else tuple(self._earlier(leg))].append(leg)
        for haul in hauls.values():
            outcomes = list(_end_to_end(haul))
            in_parts = sum(reason is None for _, reason in outcomes) > 1
            for leg, reason in outcomes:
                yield leg.doubting(_SIBLINGS) if in_parts and reason is None else leg, reason


def _end_of(month: str) -> datetime | None:
    """The last day of a month as a key has it. None if that is no month."""
    try:
        first = datetime.strptime(month, "%y%m")
    except ValueError:
        return None
    return first.replace(day=monthrange(first.year, first.month)[1])


def _end_to_end(legs: Sequence[Document]) -> Iterator[Outcome]:
    """The first leg of each run stands for all of it, and takes the value of the others."""
    arrivals = {(leg.routes[0][1].code, leg.size.kg) for leg in legs}
    leaving = defaultdict(list)
    for leg in reversed(legs):
        leaving[leg.routes[0][0].code, leg.size.kg].append(leg)
    for (_, kg), waiting in sorted(leaving.items(), key=lambda each: (each[0] in arrivals, each[0])):
        while waiting:
            first = last = waiting.pop()
            start = first.routes[0][0]
            while (onward := leaving.get((last.routes[0][1].code, kg))) and onward is not waiting:
                last = onward.pop()
                if last.value is not None:
                    first = first._replace(value=(first.value or 0.0) + last.value)
                yield last._replace(value=None), SAME_CARGO
            yield first if last is first else first._replace(routes=((start, last.routes[0][1]),)), None


def _earliest_first(earlier: Mapping[str, Sequence[str]]) -> Iterator[str]:
    """Each after all that it names, but for one link of any circle."""
    seen = set()
    stack = [(name, False) for name in sorted(earlier)]
    while stack:
        name, is_ready = stack.pop()
        if is_ready:
            yield name
        elif name in earlier and name not in seen:
            seen.add(name)
            stack += [(name, True), *((each, False) for each in earlier[name])]
