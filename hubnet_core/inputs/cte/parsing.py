"""What one XML file says. Layouts 3.00 and 4.00 agree on all that is read here."""

import codecs
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

from hubnet_core.inputs.cte.measures import Quantity, Size, size_of
from hubnet_core.language import Message

_NAMESPACE = "{http://www.portalfiscal.inf.br/cte}"
_CANCELLATION = "110111"
_TOOK_EFFECT = frozenset({"101", "134", "135", "136", "155", "218", "631"})
"""Replies to a cancellation. The last two say that it had been registered before."""


class End(NamedTuple):
    code: str
    name: str
    state: str


class Document(NamedTuple):
    file: str
    key: str
    day: date
    model: str
    kind: str
    """tpCTe."""
    modal: str
    is_test: bool
    status: str
    """cStat of its protocol; empty without one."""
    replaces: str
    routes: tuple[tuple[End, End], ...]
    """Only a simplified CT-e has more than one."""
    size: Size


class Contents(NamedTuple):
    documents: list[Document]
    cancelled: list[str]
    """The keys that its events cancel."""
    has_events: bool


class Damaged(Exception):
    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def parse(file: str, data: bytes) -> Contents:
    """Raises Damaged."""
    root = _tree(data)
    # Some systems drop the namespace, and others wrap the document in an element of their own.
    space = _NAMESPACE if any(each.tag.startswith(_NAMESPACE) for each in root.iter()) else ""
    reader = _Reader(space)
    statuses = {
        reader.text(each, "chCTe"): reader.text(each, "cStat") for each in root.iter(space + "infProt")
    }
    documents = [reader.document(file, each, statuses) for each in root.iter(space + "infCte")]
    events = list(root.iter(space + "infEvento"))
    return Contents(documents, list(reader.cancelled(events)), bool(events))


def _tree(data: bytes) -> Element:
    """Decoded first, so that no encoding hides a document type, and a wrongly declared one does no harm."""
    try:
        is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    if "<!DOCTYPE" in text:
        raise Damaged(Message("It declares a document type (DTD), which no CT-e does, so it was not read."))
    try:
        return fromstring(text.lstrip() if "\0" not in text else "")
    except ParseError as error:
        message = Message("Its XML is damaged at line {line}. Export it again.", line=error.position[0])
        raise Damaged(message) from None


def _fields(parent: Element) -> dict[str, str]:
    """In one pass, which is much quicker than a search for each."""
    return {child.tag.removeprefix(_NAMESPACE): (child.text or "").strip() for child in parent}


def _route(fields: dict[str, str]) -> tuple[End, End]:
    get = fields.get
    return (
        _end(get("cMunIni", ""), get("xMunIni", ""), get("UFIni", "")),
        _end(get("cMunFim", ""), get("xMunFim", ""), get("UFFim", "")),
    )


@lru_cache(maxsize=16_384)
def _end(code: str, name: str, state: str) -> End:
    """Shared by the many documents of one town."""
    return End(code, name, state)


class _Reader(NamedTuple):
    space: str

    def text(self, parent: Element | None, tag: str) -> str:
        return "" if parent is None else parent.findtext(self.space + tag, "").strip()

    def child(self, parent: Element | None, tag: str) -> Element | None:
        return None if parent is None else parent.find(self.space + tag)

    def document(self, file: str, body: Element, statuses: dict[str, str]) -> Document:
        key, ide = body.get("Id", "").removeprefix("CTe"), self.child(body, "ide")
        normal = self.child(body, "infCTeNorm")
        normal = body if normal is None else normal
        if not key or ide is None:
            raise _bad_field("ide" if key else "Id")
        head = _fields(ide)
        try:
            day = date.fromisoformat(head.get("dhEmi", "")[:10])
        except ValueError:
            raise _bad_field("dhEmi") from None
        legs = [head | _fields(each) for each in body.findall(self.space + "det")] or [head]
        return Document(
            file,
            key,
            day,
            head.get("mod", ""),
            head.get("tpCTe", ""),
            head.get("modal", ""),
            head.get("tpAmb") == "2",
            statuses.get(key, ""),
            self.text(self.child(normal, "infCteSub"), "chCte"),
            tuple(dict.fromkeys(map(_route, legs))),
            self.size(self.child(normal, "infCarga")),
        )

    def size(self, cargo: Element | None) -> Size:
        measures = [] if cargo is None else map(_fields, cargo.findall(self.space + "infQ"))
        try:
            return size_of(
                Quantity(each.get("cUnid", "").zfill(2), each.get("tpMed", ""), each.get("qCarga", ""))
                for each in measures
            )
        except ValueError:
            raise _bad_field("qCarga") from None

    def cancelled(self, events: list[Element]) -> Iterator[str]:
        """A request and its reply are both an infEvento. A request counts unless its reply refuses it."""
        replies = [each for each in events if self.text(each, "cStat")]
        refused = {
            self.text(each, "chCTe") for each in replies if self.text(each, "cStat") not in _TOOK_EFFECT
        }
        for event in events:
            key, status = self.text(event, "chCTe"), self.text(event, "cStat")
            holds = status in _TOOK_EFFECT if status else not refused & {key, ""}
            if holds and self.text(event, "tpEvento") == _CANCELLATION:
                yield key


def _bad_field(name: str) -> Damaged:
    return Damaged(Message("Its field {name} is missing or cannot be read. Export it again.", name=name))
