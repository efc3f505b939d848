"""Which documents are freight that moved, and why each of the others is not."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache

from hubnet_core.inputs.cte.files import Batch
from hubnet_core.inputs.cte.parsing import Document
from hubnet_core.inputs.spelling.places import Town, town_with_code, towns_named
from hubnet_core.language import Message

_AUTHORISED = ("100", "150")
_CANCELLED = ("101", "135", "151")
_FREIGHT_MODEL = "57"
_OTHER_MODALS = ("02", "03", "04", "05")
_ABROAD = "9999999"
_NO_FREIGHT = {"1": Message("complementary"), "2": Message("an annulment")}

NO_WEIGHT = Message("no weight")
SEVERAL_ROUTES = Message("simplified, with one weight for several routes")
ABROAD = Message("starts or ends abroad")
UNKNOWN_TOWN = Message("an unknown town")
NOT_BY_ROAD = Message("not by road")
FREIGHT_THAT_MOVED = (NO_WEIGHT, SEVERAL_ROUTES, ABROAD, UNKNOWN_TOWN, NOT_BY_ROAD)
"""The reasons that leave real freight out of the plan."""


@dataclass(frozen=True)
class Ledger:
    counted: list[tuple[Document, Town, Town]]
    left_out: dict[Message, list[Document]]


def settle(batch: Batch) -> Ledger:
    """Each document is counted, or left out for one reason, in whatever order the files came."""
    documents = sorted(batch.documents, key=lambda each: (each.status not in _AUTHORISED, not each.status))
    cancelled = batch.cancelled | {each.key for each in documents if each.status in _CANCELLED}
    has_real = not all(each.is_test for each in documents)
    left_out: dict[Message, list[Document]] = defaultdict(list)
    valid, seen = [], set()
    for document in documents:
        if document.key in seen:
            left_out[Message("a duplicate")].append(document)
        elif document.key in cancelled:
            left_out[Message("cancelled")].append(document)
        elif document.status not in ("", *_AUTHORISED):
            left_out[Message("not authorised")].append(document)
        elif document.is_test and has_real:
            left_out[Message("issued as a test")].append(document)
        else:
            valid.append(document)
        seen.add(document.key)
    replaced, counted = {each.replaces for each in valid}, []
    for document in valid:
        origin, destination = (_town(*end) for end in document.routes[0])
        reason = Message("replaced by another") if document.key in replaced else _why_no_load(document)
        if reason is None and origin and destination:
            counted.append((document, origin, destination))
        else:
            left_out[reason or UNKNOWN_TOWN].append(document)
    return Ledger(counted, dict(left_out))


def _why_no_load(document: Document) -> Message | None:
    if document.kind in _NO_FREIGHT:
        return _NO_FREIGHT[document.kind]
    if document.model not in ("", _FREIGHT_MODEL):
        return Message("passengers, valuables or luggage")
    if document.modal in _OTHER_MODALS:
        return NOT_BY_ROAD
    if len({(origin.code, destination.code) for origin, destination in document.routes}) > 1:
        return SEVERAL_ROUTES
    if any(end.code == _ABROAD for end in document.routes[0]):
        return ABROAD
    return None if document.size.kg else NO_WEIGHT


@lru_cache(maxsize=16_384)
def _town(code: str, name: str, state: str) -> Town | None:
    if town := town_with_code(code):
        return town
    named = towns_named(name, state)
    return named[0] if len(named) == 1 else None
