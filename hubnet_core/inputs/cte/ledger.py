"""Which documents are freight that moved, and why each of the others is not."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

from hubnet_core.inputs.cte.chains import EARLIER_MONTH, SAME_CARGO, Chains
from hubnet_core.inputs.cte.files import Batch
from hubnet_core.inputs.cte.parsing import Document, End
from hubnet_core.inputs.cte.standing import standing
from hubnet_core.inputs.spelling.places import Town, town_with_code, towns_named
from hubnet_core.language import Message

_FREIGHT_MODEL = "57"
_OTHER_MODALS = ("02", "03", "04", "05")
_ABROAD = "9999999"

COMPLEMENTARY = Message("complementary")
_NO_FREIGHT = {"1": COMPLEMENTARY, "2": Message("an annulment")}
NO_WEIGHT = Message("no weight")
SEVERAL_ROUTES = Message("simplified, with one weight for several routes")
ABROAD = Message("starts or ends abroad")
UNKNOWN_TOWN = Message("an unknown town")
NOT_BY_ROAD = Message("not by road")
FREIGHT_THAT_MOVED = (NO_WEIGHT, SEVERAL_ROUTES, ABROAD, UNKNOWN_TOWN, NOT_BY_ROAD, SAME_CARGO, EARLIER_MONTH)
"""The reasons that leave out a document under which freight did move."""


@dataclass(frozen=True)
class Ledger:
    counted: list[Document]
    left_out: dict[Message, list[Document]]
    authorised: set[str]
    """Keys."""


def settle(batch: Batch, terminal_of: Callable[[Town], object]) -> Ledger:
    """Each document is counted, or left out for one reason, in whatever order the files came."""
    in_force, void, authorised = standing(batch)
    chains = Chains([*(document for document, _ in reversed(void)), *in_force])
    counted: list[Document] = []
    left_out: dict[Message, list[Document]] = defaultdict(list)
    for document, reason in (*void, *chains.outcomes(in_force, partial(_why_no_load, terminal_of))):
        (left_out[reason] if reason else counted).append(document)
    for documents in (counted, *left_out.values()):
        documents.sort(key=lambda each: (each.key, each.file))
    return Ledger(counted, dict(left_out), authorised)


def towns_of(document: Document) -> list[Town]:
    """Each route's origin and destination in turn. Those of a counted document are all known."""
    return [town for route in document.routes for end in route if (town := _town(end))]


def _why_no_load(terminal_of: Callable[[Town], object], document: Document) -> Message | None:
    if document.kind in _NO_FREIGHT:
        return _NO_FREIGHT[document.kind]
    if document.model not in ("", _FREIGHT_MODEL):
        return Message("passengers, valuables or luggage")
    if document.modal in _OTHER_MODALS:
        return NOT_BY_ROAD
    if any(end.code == _ABROAD for route in document.routes for end in route):
        return ABROAD
    if not document.size.kg:
        return NO_WEIGHT
    if len(towns := towns_of(document)) < 2 * len(document.routes):
        return UNKNOWN_TOWN
    sides = {*towns[::2]}, {*towns[1::2]}
    is_split = any(len(side) > 1 and len({*map(terminal_of, side)}) > 1 for side in sides)
    return SEVERAL_ROUTES if is_split else None


@lru_cache(maxsize=16_384)
def _town(end: End) -> Town | None:
    if town := town_with_code(end.code):
        return town
    named = towns_named(end.name, end.state)
    return named[0] if len(named) == 1 else None
