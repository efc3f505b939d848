"""What one XML file says. Layouts 3.00 and 4.00 agree on all that is read here."""

import codecs
import math
from collections.abc import Iterator
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

from hubnet_core.inputs.cte.measures import Quantity, Size, quantity, size_of
from hubnet_core.language import Message

_NAMESPACE = "{http://www.portalfiscal.inf.br/cte}"
_KEY_LENGTH = 44
_MOST_MONEY = 1e13
_LEGS = ("1", "2", "3", "4")
"""Of tpServ: a subcontract, the two kinds of redespacho, and a leg of a multimodal haul."""
_PAYERS = {"0": "rem", "1": "exped", "2": "receb", "3": "dest"}
"""By the code in toma. Any other payer is named beside its code."""
_COMPANY_DIGITS = 8
"""Of a CNPJ: those that a company's branches share."""
_BRAZILS_OFFSETS = frozenset(timedelta(hours=-hours) for hours in (2, 3, 4, 5))
_HOURS_BEHIND = {"12": 5, "11": 4, "13": 4, "14": 4, "50": 4, "51": 4}
"""Behind UTC, by the code of the state: AC, RO, AM, RR, MS and MT. The others are 3 behind."""


class End(NamedTuple):
    code: str
    name: str
    state: str


Route = tuple[End, End]


class Payer(NamedTuple):
    company: str = ""
    """The start of its CNPJ. Empty for a person."""
    name: str = ""


class Document(NamedTuple):
    file: str
    key: str
    issued: datetime
    """In the issuer's local time."""
    model: str
    kind: str
    """tpCTe."""
    modal: str
    is_test: bool
    status: str
    """cStat of a protocol in its own file; empty without one."""
    replaces: str
    follows: tuple[str, ...]
    """Of a leg: the keys of the earlier documents for its cargo, and an empty one for cargo with none."""
    routes: tuple[Route, ...]
    """Only a simplified CT-e has more than one."""
    measures: tuple[Quantity, ...]
    size: Size
    first_key: str = ""
    """Of a substitute: that of the original, once it is traced."""
    doubts: tuple[Message, ...] = ()
    payer: Payer = Payer()
    value: float | None = None
    """Of the service: vTPrest. That of the goods is not read."""
    completes: str = ""
    """Of a complementary document: the key of the first that it adds to."""

    @property
    def month(self) -> str:
        """As a key has it."""
        return f"{self.issued.year % 100:02}{self.issued.month:02}"

    def doubting(self, doubt: Message) -> "Document":
        return self._replace(doubts=(*self.doubts, doubt))


class Correction(NamedTuple):
    field: str
    """In lower case."""
    text: str
    item: int
    """Which of several it is in, from 1; 0 if it does not say."""


class Event(NamedTuple):
    """A request, or the tax authority's reply to one."""

    key: str
    kind: str
    number: int
    status: str
    """cStat of a reply; empty for a request."""
    corrections: tuple[Correction, ...]


class Contents(NamedTuple):
    documents: list[Document]
    replies: list[tuple[str, str]]
    """A document's key, and a cStat that the tax authority gave it."""
    events: list[Event]


def identity(key: str) -> str:
    """The state, CNPJ, model, series and number. The rest of a key may change when a draft is sent again."""
    return key[:2] + key[6:34] if len(key) == _KEY_LENGTH else key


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
    replies = list(reader.replies(root))
    statuses = dict(replies)
    documents = [reader.document(file, each, statuses) for each in root.iter(space + "infCte")]
    return Contents(documents, replies, list(reader.events(root)))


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


def _route(fields: dict[str, str]) -> Route:
    get = fields.get
    return (
        _end(get("cMunIni", ""), get("xMunIni", ""), get("UFIni", "")),
        _end(get("cMunFim", ""), get("xMunFim", ""), get("UFFim", "")),
    )


@lru_cache(maxsize=16_384)
def _end(code: str, name: str, state: str) -> End:
    """Shared by the many documents of one town."""
    return End(code, name, state)


@lru_cache(maxsize=16_384)
def _payer(cnpj: str, name: str) -> Payer:
    """Shared likewise. A payer abroad has a CNPJ of zeros."""
    return Payer(cnpj[:_COMPANY_DIGITS] if cnpj.strip("0") else "", name)


def _money(text: str) -> float | None:
    try:
        return value if math.isfinite(value := float(text)) and abs(value) < _MOST_MONEY else None
    except ValueError:
        return None


def _local_time(text: str, state: str) -> datetime:
    """A Brazilian offset is the issuer's own. Any other, such as UTC, is a server's."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = datetime.fromisoformat(text[:10])
    if moment.tzinfo and moment.utcoffset() not in _BRAZILS_OFFSETS:
        moment = moment.astimezone(timezone(timedelta(hours=-_HOURS_BEHIND.get(state, 3))))
    return moment.replace(tzinfo=None)


def _whole(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 10 else 0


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
            issued = _local_time(head.get("dhEmi", ""), key[:2])
        except (ValueError, OverflowError):
            raise _bad_field("dhEmi") from None
        deliveries = body.findall(self.space + "det")
        measures = self.measures(self.child(normal, "infCarga"))
        return Document(
            file,
            key,
            issued,
            head.get("mod", ""),
            head.get("tpCTe", ""),
            head.get("modal", ""),
            head.get("tpAmb") == "2",
            statuses.get(key, ""),
            self.text(self.child(normal, "infCteSub"), "chCte"),
            tuple(self.earlier(deliveries or [normal])) if head.get("tpServ") in _LEGS else (),
            tuple(map(_route, [head | _fields(each) for each in deliveries] or [head])),
            measures,
            size_of(measures),
            payer=self.payer(body, ide),
            value=_money(self.text(self.child(body, "total" if deliveries else "vPrest"), "vTPrest")),
            completes=self.text(self.child(body, "infCteComp"), "chCTe"),
        )

    def payer(self, body: Element, ide: Element) -> Payer:
        """A simplified CT-e names its payer outside `ide`."""
        groups = self.child(ide, "toma3"), self.child(ide, "toma4"), self.child(body, "toma")
        party = next((group for group in groups if group is not None), None)
        if not self.text(party, "xNome") and (role := _PAYERS.get(self.text(party, "toma"))):
            party = self.child(body, role)
        return _payer(self.text(party, "CNPJ"), self.text(party, "xNome"))

    def measures(self, cargo: Element | None) -> tuple[Quantity, ...]:
        found, text = [] if cargo is None else cargo.findall(self.space + "infQ"), self.text
        try:
            return tuple(quantity(text(q, "cUnid"), text(q, "tpMed"), text(q, "qCarga")) for q in found)
        except ValueError:
            raise _bad_field("qCarga") from None

    def earlier(self, parts: list[Element]) -> Iterator[str]:
        for part in parts:
            keys = [
                self.text(each, "chCTe") or self.text(each, "chave") or self.text(each, "chCTeMultimodal")
                for group in ("idDocAntEle", "idDocAntPap", "infDocAnt", "infCTeMultimodal")
                for each in part.iter(self.space + group)
            ]
            yield from keys or [""]

    def replies(self, root: Element) -> Iterator[tuple[str, str]]:
        """The answer to a query gives today's status, around the protocol as it first was."""
        for protocol in root.iter(self.space + "infProt"):
            yield self.text(protocol, "chCTe"), self.text(protocol, "cStat")
        for answer in root.iter(self.space + "retConsSitCTe"):
            for key in islice(answer.iter(self.space + "chCTe"), 1):
                yield (key.text or "").strip(), self.text(answer, "cStat")

    def events(self, root: Element) -> Iterator[Event]:
        """A request and its reply are both an infEvento, and the reply may leave out what it answers."""
        found = [self.event(each) for each in root.iter(self.space + "infEvento")]
        for at, event in enumerate(found):
            before = found[at - 1]
            if at and event.status and not before.status and event.key in ("", before.key):
                kind, number = event.kind or before.kind, event.number or before.number
                event = event._replace(key=before.key, kind=kind, number=number)
            yield event

    def event(self, body: Element) -> Event:
        get = _fields(body).get
        corrections = tuple(
            Correction(
                self.text(each, "campoAlterado").lower(),
                self.text(each, "valorAlterado"),
                _whole(self.text(each, "nroItemAlterado")),
            )
            for each in body.iter(self.space + "infCorrecao")
        )
        number = _whole(get("nSeqEvento", ""))
        return Event(get("chCTe", ""), get("tpEvento", ""), number, get("cStat", ""), corrections)


def _bad_field(name: str) -> Damaged:
    return Damaged(Message("Its field {name} is missing or cannot be read. Export it again.", name=name))
