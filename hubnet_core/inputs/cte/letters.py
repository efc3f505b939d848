"""What a correction letter changes of a document's towns and measures."""

from collections.abc import Iterable

from hubnet_core.inputs.cte.measures import Quantity, quantity, size_of
from hubnet_core.inputs.cte.parsing import Correction, Document, End, Route
from hubnet_core.inputs.spelling.places import code_of, towns_named
from hubnet_core.language import Message

_OF_ROUTE = {
    f"{field}{end}": (side, part)
    for side, end in enumerate(("ini", "fim"))
    for field, part in (("cmun", "code"), ("xmun", "name"), ("uf", "state"))
}
_OF_MEASURE = ("cunid", "tpmed", "qcarga")

_APPLIED = Message("a correction letter changes a town or a measure, and was followed")
_UNCLEAR = Message("a correction letter changes a town or a measure, but is unclear and was not followed")


def corrected(document: Document, corrections: Iterable[Correction]) -> Document:
    routes, measures = list(document.routes), list(document.measures)
    try:
        # A town's code comes last, since a new name brings a code of its own.
        for field, text, item in sorted(corrections, key=lambda each: each.field.startswith("cmun")):
            if field in _OF_ROUTE:
                at = _position(item, len(routes))
                routes[at] = _with_end(routes[at], *_OF_ROUTE[field], text)
            elif field in _OF_MEASURE:
                at = _position(item, len(measures))
                measures[at] = _with_part(measures[at], field, text)
    except ValueError:
        return document.doubting(_UNCLEAR)
    changed = document._replace(routes=tuple(routes), measures=tuple(measures), size=size_of(measures))
    return document if changed == document else changed.doubting(_APPLIED)


def _position(item: int, count: int) -> int:
    """Items count from 1, and the only one needs no number."""
    if count != 1 and not 1 <= item <= count:
        raise ValueError(item)
    return 0 if count == 1 else item - 1


def _with_end(route: Route, side: int, part: str, text: str) -> Route:
    end = End(**route[side]._asdict() | {part: text})
    if part != "code" and end != route[side] and len(towns := towns_named(end.name, end.state)) == 1:
        end = end._replace(code=code_of(towns[0]))
    return (route[0], end) if side else (end, route[1])


def _with_part(measure: Quantity, field: str, text: str) -> Quantity:
    if field == "qcarga" and "," in text:
        text = text.replace(".", "")  # It is free text, so it may be 1.250,5.
    parts = dict(zip(_OF_MEASURE, map(str, measure), strict=True)) | {field: text}
    return quantity(*parts.values())
