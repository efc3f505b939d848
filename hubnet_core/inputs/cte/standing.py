"""Which documents are in force, by all that the tax authority said of them in any of the files."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from hubnet_core.inputs.cte.files import Batch
from hubnet_core.inputs.cte.letters import corrected
from hubnet_core.inputs.cte.parsing import Document, Event, identity
from hubnet_core.language import Message

_CANCELLATION, _LETTER = "110111", "110110"
_AUTHORISED = frozenset({"100", "150"})
_CANCELLED = frozenset({"101", "135", "151", "218"})
_DENIED = frozenset({"110", "205", "301", "302", "303"})
_NO_VERDICT = frozenset({"", "204"})
"""204 only says that the document had been sent before."""
_TOOK_EFFECT = frozenset({"101", "134", "135", "136", "155", "218", "631"})
"""Replies to an event. The last two say that it had been registered before."""

_WAS_CANCELLED, _NOT_AUTHORISED = Message("cancelled"), Message("not authorised")
_UNANSWERED = Message("a cancellation was asked for, and they were left out though no file has the reply")


class Standing(NamedTuple):
    in_force: list[Document]
    """One for each number, as corrected, the likeliest to be final first."""
    void: list[tuple[Document, Message]]
    """With the reason."""
    authorised: set[str]
    """Keys."""


def standing(batch: Batch) -> Standing:
    """The same in whatever order the files came."""
    held = list(_held(batch.events))
    asked = {each.key for each in held if each.kind == _CANCELLATION}
    cancelled = _keys(batch, _CANCELLED) | {
        each.key for each in held if each.kind == _CANCELLATION and each.status
    }
    authorised, denied = _keys(batch, _AUTHORISED), _keys(batch, _DENIED)
    rejected = {key for key, status in batch.replies if status not in _NO_VERDICT}
    # A number that was cancelled or denied is spent, and so are its drafts under other keys.
    spent = dict.fromkeys(map(identity, denied), _NOT_AUTHORISED)
    spent |= dict.fromkeys(map(identity, asked | cancelled), _WAS_CANCELLED)
    has_real = not all(each.is_test for each in batch.documents)
    letters = _last_letters(held)

    def why_void(document: Document) -> Message | None:
        key = document.key
        if key in asked or key in cancelled:
            return _WAS_CANCELLED
        if key not in authorised and (key in rejected or identity(key) in spent):
            return _NOT_AUTHORISED if key in rejected else spent[identity(key)]
        return Message("issued as a test") if document.is_test and has_real else None

    documents = sorted(batch.documents, key=attrgetter("issued", "key", "routes", "measures"), reverse=True)
    documents.sort(key=lambda each: (each.is_test, each.key not in authorised, _own_verdict(each)))
    found, keys, numbers = Standing([], [], authorised), set(), set()
    for document in documents:
        reason, number = why_void(document), identity(document.key)
        if document.key in keys or (reason is None and number in numbers):
            found.void.append((document, Message("a duplicate")))
        elif reason:
            is_unsure = document.key in asked and document.key not in cancelled
            found.void.append((document.doubting(_UNANSWERED) if is_unsure else document, reason))
        else:
            numbers.add(number)
            letter = letters.get(document.key)
            found.in_force.append(corrected(document, letter.corrections) if letter else document)
        keys.add(document.key)
    return found


def _keys(batch: Batch, statuses: frozenset[str]) -> set[str]:
    return {key for key, status in batch.replies if status in statuses}


def _own_verdict(document: Document) -> tuple[bool, bool]:
    """Of copies under one key, the authorised one is the best, and one that was rejected the worst."""
    return document.status not in _AUTHORISED, bool(document.status)


def _held(events: Sequence[Event]) -> Iterator[Event]:
    """A request counts unless it was refused. A reply need not say which kind or number it answers."""
    replies = defaultdict(list)
    for event in events:
        if event.status:
            replies[event.key].append(event)
    for event in events:
        statuses = [event.status] if event.status else _answers(event, replies[event.key])
        if accepted := _TOOK_EFFECT.intersection(statuses):
            yield event._replace(status=min(accepted))
        elif not statuses:
            yield event


def _answers(request: Event, replies: Iterable[Event]) -> list[str]:
    fitting = [
        each for each in replies if each.kind in ("", request.kind) and each.number in (0, request.number)
    ]
    return [each.status for each in [each for each in fitting if each.kind] or fitting]


def _last_letters(events: Iterable[Event]) -> dict[str, Event]:
    """By key. Each letter takes the place of those before it."""
    letters = [each for each in events if each.kind == _LETTER and each.corrections]
    return {each.key: each for each in sorted(letters, key=attrgetter("number", "status", "corrections"))}
