"""The XML files among loose files, in folders and in ZIPs. Nothing is ever unpacked to disk."""

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

from hubnet_core.inputs.cte.parsing import Damaged, Document, Event, parse
from hubnet_core.inputs.report import Spot, Unreadable
from hubnet_core.language import Message

MAX_XML_BYTES = 10 * 1024**2
MAX_UNPACKED_BYTES = 4 * 1024**3
"""Of all the ZIPs of one reading."""
MAX_INNER_ZIP_BYTES = 200 * 1024**2
"""Of a ZIP inside a ZIP, which is held in memory."""
MAX_FILES = 1_000_000

OnProgress = Callable[[int, int], object]
"""Called with how many files have been read, and how many there are."""

_FILES_BETWEEN_CALLS = 500
_TABLE_SUFFIXES = (".csv", ".xlsx", ".xls")
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
"""The ways of packing that zipfile undoes a little at a time."""
_CANNOT_OPEN = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)
"""RuntimeError is zipfile's word for a password."""

Opener = Callable[[], IO[bytes]]


class Fault(NamedTuple):
    file: str
    message: Message


@dataclass
class Batch:
    """All that the files say, before anything is decided."""

    documents: list[Document] = field(default_factory=list)
    replies: set[tuple[str, str]] = field(default_factory=set)
    """As in `Contents`."""
    events: list[Event] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    """XML files that are no CT-e, nor an event or a reply about one."""
    packed_tables: list[str] = field(default_factory=list)
    """Spreadsheets inside ZIPs, which are not read."""


def may_hold_cte(name: str) -> bool:
    return name.lower().endswith((".xml", ".zip"))


class CteFiles:
    """Files and folders that may hold CT-e. They are read when first needed, and only once."""

    def __init__(self, sources: Mapping[str, bytes | Path], on_progress: OnProgress | None = None) -> None:
        self.sources, self.on_progress = dict(sources), on_progress
        self._batch: Batch | None = None

    @classmethod
    def among(cls, files: Mapping[str, bytes]) -> "CteFiles":
        return cls({name: data for name, data in files.items() if may_hold_cte(name)})

    def __bool__(self) -> bool:
        return any(self._files())

    @property
    def name(self) -> str:
        """For messages about all of them."""
        return next(iter(self.sources)) if len(self.sources) == 1 else "CT-e"

    def read(self) -> Batch:
        """Raises Unreadable past a limit."""
        if self._batch is None:
            self._batch = self._read()
        return self._batch

    def _read(self) -> Batch:
        """They are counted first, so that a limit is met before any time is spent."""
        total = sum(1 for _ in islice(self._entries(Batch()), MAX_FILES + 1))
        if total > MAX_FILES:
            message = Message("It has more than {limit:,} files. Bring fewer months.", limit=MAX_FILES)
            raise Unreadable(Spot(self.name), message)
        batch = Batch()
        for done, (name, opener) in enumerate(self._entries(batch), 1):
            _add(batch, name, opener)
            if self.on_progress and (done % _FILES_BETWEEN_CALLS == 0 or done == total):
                self.on_progress(done, max(done, total))
        return batch

    def _entries(self, batch: Batch) -> Iterator[tuple[str, Opener]]:
        """Each can be opened until the next is asked for: there may be too many ZIPs to keep open."""
        unpacker = _Unpacker(batch)
        for name, opener in self._files():
            yield from unpacker.entries(name, opener)

    def _files(self) -> Iterator[tuple[str, Opener]]:
        for name, source in self.sources.items():
            if isinstance(source, bytes):
                yield name, partial(io.BytesIO, source)
            elif source.is_dir():
                yield from _files_under(source)
            elif may_hold_cte(source.name):
                yield name, partial(_open, str(source))


def _open(path: str) -> IO[bytes]:
    return open(path, "rb")  # noqa: PTH123 - making 100,000 Paths takes seconds


def _files_under(top: Path) -> Iterator[tuple[str, Opener]]:
    closed: list[OSError] = []
    for folder, folders, names in os.walk(top, onerror=closed.append):
        folders[:] = sorted(filter(_is_visible, folders))
        for name in sorted(names):
            if may_hold_cte(name) and _is_visible(name):
                yield (path := f"{folder}{os.sep}{name}"), partial(_open, path)
    # Opening these fails again, which names them among the files that could not be read.
    yield from ((error.filename, partial(_open, error.filename)) for error in closed)


def _is_visible(name: str) -> bool:
    return name in (".", "..") or not name.startswith((".", "__MACOSX"))


@dataclass
class _Unpacker:
    batch: Batch
    unpacked: int = 0

    def entries(self, name: str, opener: Opener, is_inner: bool = False) -> Iterator[tuple[str, Opener]]:
        """The file itself, or the XML files in it."""
        if not name.lower().endswith(".zip"):
            yield name, opener
            return
        with ExitStack() as stack:
            try:
                stream = stack.enter_context(opener())
                archive = zipfile.ZipFile(
                    io.BytesIO(stream.read(MAX_INNER_ZIP_BYTES)) if is_inner else stream
                )
            except _CANNOT_OPEN:
                self.batch.faults.append(Fault(name, _cannot_open()))
            else:
                yield from self._members(name, archive, is_inner)

    def _members(self, name: str, archive: zipfile.ZipFile, is_inner: bool) -> Iterator[tuple[str, Opener]]:
        for member in archive.infolist():
            inner = f"{name}/{member.filename}"
            is_zip = inner.lower().endswith(".zip")
            if not all(map(_is_visible, member.filename.split("/"))):
                continue
            if not may_hold_cte(inner):
                self.batch.packed_tables += [inner] if inner.lower().endswith(_TABLE_SUFFIXES) else []
            elif member.compress_type not in _BOUNDED or (
                is_zip and (is_inner or member.file_size > MAX_INNER_ZIP_BYTES)
            ):
                message = Message("It is packed too deep, too large or in an unusual way. Unpack it first.")
                self.batch.faults.append(Fault(inner, message))
            else:
                self._count(name, member)
                yield from self.entries(inner, partial(archive.open, member), is_inner=True)

    def _count(self, name: str, member: zipfile.ZipInfo) -> None:
        """zipfile never gives more than the size that a member declares."""
        self.unpacked += member.file_size
        if self.unpacked > MAX_UNPACKED_BYTES:
            message = Message(
                "It unpacks to more than {limit:,} MB. Bring fewer months, or unpack it first.",
                limit=MAX_UNPACKED_BYTES // 1024**2,
            )
            raise Unreadable(Spot(name), message)


def _cannot_open() -> Message:
    return Message("It cannot be opened: it is damaged, locked or has a password. Export it again.")


def _add(batch: Batch, name: str, opener: Opener) -> None:
    try:
        contents = parse(name, _bytes_of(opener))
    except Damaged as error:
        batch.faults.append(Fault(name, error.message))
        return
    batch.documents += contents.documents
    batch.replies.update(contents.replies)
    batch.events += contents.events
    if not any(contents):
        batch.others.append(name)


def _bytes_of(opener: Opener) -> bytes:
    usual = 64 * 1024  # Asking for the limit at once would allocate it for every file.
    try:
        with opener() as stream:
            data = stream.read(usual)
            data += stream.read(MAX_XML_BYTES) if len(data) == usual else b""
    except _CANNOT_OPEN:
        raise Damaged(_cannot_open()) from None
    if len(data) > MAX_XML_BYTES:
        raise Damaged(
            Message("It is larger than {limit} MB, which no CT-e is.", limit=MAX_XML_BYTES // 1024**2)
        )
    return data
