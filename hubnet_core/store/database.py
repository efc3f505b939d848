"""The SQLite file: its tables, its version, and transactions that never touch a file they cannot trust."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.store.shared_folders import is_shared

FORMAT_VERSION = 7
"""Of the store and of exported files. Raise it with any change that an older hubnet would misread."""
APPLICATION_ID = int.from_bytes(b"hubn")
LOCK_WAIT_SECONDS = 15.0

_SCHEMA = (
    "CREATE TABLE networks (fingerprint TEXT PRIMARY KEY, data BLOB NOT NULL)",
    """CREATE TABLE scenarios (
        id TEXT PRIMARY KEY,
        revision INTEGER NOT NULL,
        name_key TEXT UNIQUE,  -- NULL in a working copy
        entry TEXT NOT NULL,
        saved_as TEXT,
        network TEXT NOT NULL REFERENCES networks,
        document BLOB NOT NULL
    )""",
    "CREATE TABLE studies (key TEXT PRIMARY KEY, document BLOB NOT NULL)",
    f"PRAGMA application_id = {APPLICATION_ID}",
)


class StoreError(HubnetError):
    """Something could not be saved or read. What was saved before is as it was."""


class Conflict(StoreError):
    """Another tab changed the scenario since this one read it."""


class NameTaken(StoreError):
    """Another saved scenario has that name."""


def default_home() -> Path:
    chosen = os.environ.get("HUBNET_HOME")
    return Path(chosen).expanduser() if chosen else platformdirs.user_data_path("hubnet", appauthor=False)


def real_path(path: Path) -> str:
    """Where a file really is. The Python of the Microsoft Store gets a private copy of AppData."""
    return os.path.realpath(path)


def location_warning(path: Path) -> Message | None:
    if is_shared(real_path(path)):
        return Message(
            "Your scenarios are in {path}, which seems to be a network or synced folder. There the file "
            "can be locked or damaged. Export them, set HUBNET_HOME to a folder on this computer, and import "
            "them.",
            path=real_path(path),
        )
    if "pythonsoftwarefoundation.python" not in real_path(path).casefold():
        return None
    return Message(
        "Your scenarios are in {path}, which Windows deletes if the Microsoft Store's Python is uninstalled. "
        "Export them, install Python from python.org, start hubnet with py run.py, and import them.",
        path=real_path(path),
    )


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """One consistent view of the store. A store that does not exist yet reads as empty, and is not made."""
    with _explained(path):
        if path.exists():
            with _connected(path) as connection:
                connection.execute("BEGIN")
                if _has_tables(connection, path):
                    yield connection
                    return
        with _connected(":memory:") as connection:
            _create_tables(connection)
            yield connection


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """One transaction, with other writers held off from its first read. It happens whole or not at all."""
    with _explained(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with _connected(path) as connection:
            connection.execute("BEGIN IMMEDIATE")
            if not _has_tables(connection, path):
                _create_tables(connection)
            # SQLite would write to the sound pages of a damaged file, and so spoil its recovery.
            elif connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise damaged(path)
            # The tables are those of version 1, whose rows stay as they are: encoding.py reads them.
            connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            yield connection
            connection.execute("COMMIT")


def damaged(path: Path) -> StoreError:
    return StoreError(
        Message(
            "The saved scenarios in {path} cannot be read: the file is damaged, or is not hubnet's. "
            "It was left untouched. Restore it from a backup, or move it away to start a new one.",
            path=real_path(path),
        )
    )


def _connected(path: Path | str) -> closing[sqlite3.Connection]:
    # Closing a connection rolls back whatever it has not committed.
    connection = sqlite3.connect(path, timeout=LOCK_WAIT_SECONDS, isolation_level=None)
    connection.row_factory = sqlite3.Row
    return closing(connection)


def _create_tables(connection: sqlite3.Connection) -> None:
    for statement in _SCHEMA:
        connection.execute(statement)


def _has_tables(connection: sqlite3.Connection, path: Path) -> bool:
    """False for an empty file; an error for any file but a store of this or an earlier version."""
    application = connection.execute("PRAGMA application_id").fetchone()[0]
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    if application == APPLICATION_ID and 1 <= version <= FORMAT_VERSION:
        return True
    if application == APPLICATION_ID and version > FORMAT_VERSION:
        raise StoreError(
            Message(
                "The saved scenarios in {path} were written by a newer hubnet, and were left untouched. "
                "Update hubnet to use them.",
                path=real_path(path),
            )
        )
    if application or version or connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise damaged(path)
    return False


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.DatabaseError) as error:
        primary_code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF
        unreadable = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
        if isinstance(error, sqlite3.DatabaseError) and primary_code in unreadable:
            raise damaged(path) from error
        if "LOCK" in (name := getattr(error, "sqlite_errorname", "")) or name.startswith(
            ("SQLITE_BUSY", "SQLITE_PROTOCOL")
        ):
            raise StoreError(
                Message(
                    "The saved scenarios in {path} are locked. Nothing was changed. Close any other "
                    "program that has them open, and keep HUBNET_HOME out of network and synced folders.",
                    path=real_path(path),
                )
            ) from error
        raise StoreError(
            Message(
                "The saved scenarios in {path} cannot be used now ({reason}). Nothing was changed. "
                "Check the disk and the folder's permissions, or set HUBNET_HOME to another folder.",
                path=real_path(path),
                reason=getattr(error, "strerror", None) or str(error),
            )
        ) from error
