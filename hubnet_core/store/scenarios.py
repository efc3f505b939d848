"""Saving, listing and reopening scenarios, working copies and finished studies."""

import hashlib
import secrets
import sqlite3
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from hubnet_core.language import Message
from hubnet_core.scenario import Scenario
from hubnet_core.store import encoding
from hubnet_core.store.database import Conflict, NameTaken, StoreError, default_home, reading, writing
from hubnet_core.store.encoding import Document, Value, from_json, refusing_damage, to_json
from hubnet_core.studies.changes import Origin

WORKING_COPIES_KEPT = 20
STUDIES_KEPT = 40


@dataclass(frozen=True)
class Entry:
    """A stored scenario as a list shows it. Its revision proves that a tab has seen the latest save."""

    id: str
    revision: int
    name: str
    saved_at: datetime
    terminals: int
    month: str | None
    total_cost: float | None
    """Per dispatch day; None without a current load plan."""
    made_up: bool
    baseline: str | None
    """The name of a what-if's baseline."""
    in_reais: bool = False
    """Whether `total_cost` is known to be."""
    has_week: bool = False
    """Whether its load plan is a weekly timetable, whose mean day `total_cost` is."""


@dataclass(frozen=True)
class Saved:
    entry: Entry
    scenario: Scenario
    origin: Origin | None = None
    saved_as: Entry | None = None
    """The named scenario that a working copy was opened from or last saved to."""


class Store:
    """Each call is one transaction on its own connection, so any thread or process may make one."""

    def __init__(self, home: Path | str | None = None) -> None:
        self.path = Path(home or default_home()) / "scenarios.sqlite"

    def list(self) -> tuple[Entry, ...]:
        """The named scenarios, newest first."""
        return self._entries(named=True)

    def save(self, scenario: Scenario, over: Entry | None = None, origin: Origin | None = None) -> Entry:
        """Save under `scenario.name`: as a new scenario, or over one that nobody has changed since."""
        with writing(self.path) as connection:
            if over:
                stored = _document(_unchanged_row(connection, over))
                origin = origin or stored.origin
            return _write_named(connection, scenario, origin, over)

    def open(self, scenario_id: str) -> Saved:
        saved = self.restore(scenario_id)
        if saved is None:
            raise StoreError(
                Message("That scenario is no longer saved. It may have been deleted in another tab.")
            )
        return saved

    def free_name(self, name: str) -> str:
        with reading(self.path) as connection:
            return _free_name(connection, name)

    def duplicate(self, scenario_id: str, name: str | None = None) -> Entry:
        saved = self.open(scenario_id)
        if name is None:
            return self._save_under_free_name(saved.scenario, saved.origin)
        return self.save(replace(saved.scenario, name=name), origin=saved.origin)

    def rename(self, entry: Entry, name: str) -> Entry:
        return self.save(replace(self.open(entry.id).scenario, name=name), over=entry)

    def delete(self, entry: Entry) -> None:
        with writing(self.path) as connection:
            if _row(connection, entry.id):
                _unchanged_row(connection, entry)
                connection.execute("DELETE FROM scenarios WHERE id = ?", (entry.id,))
                _drop_unused_networks(connection)

    def export_bytes(self, scenario_id: str) -> bytes:
        saved = self.open(scenario_id)
        return encoding.export_file(saved.scenario, saved.origin)

    def import_bytes(self, data: bytes) -> Entry:
        """Add an exported scenario as a new one, so that an import never replaces anything."""
        return self._save_under_free_name(*encoding.import_file(data))

    def autosave(self, scenario: Scenario, over: Entry | None = None, saved_as: Entry | None = None) -> Entry:
        """Keep a tab's working copy. If another tab has written `over` since, this becomes a new copy."""
        with writing(self.path) as connection:
            row = _row(connection, over.id) if over else None
            if over and not (row and row["revision"] == over.revision and row["name_key"] is None):
                over = None
            entry = _write(connection, scenario, None, over, saved_as=saved_as)
            newest = "SELECT rowid FROM scenarios WHERE name_key IS NULL ORDER BY rowid DESC LIMIT ?"
            prune = f"DELETE FROM scenarios WHERE name_key IS NULL AND rowid NOT IN ({newest})"
            connection.execute(prune, (WORKING_COPIES_KEPT,))
            _drop_unused_networks(connection)
            return entry

    def restore(self, scenario_id: str) -> Saved | None:
        """A working copy or a named scenario, or None if there is none with that id."""
        with reading(self.path) as connection:
            row = _row(connection, scenario_id)
            if row is None:
                return None
            query = "SELECT data FROM networks WHERE fingerprint = ?"
            network_row = connection.execute(query, (row["network"],)).fetchone()
        document = _document(row)
        with refusing_damage(_DAMAGED):
            network = encoding.read_network(encoding.unzipped(network_row["data"]))
            saved_as = from_json(Entry, row["saved_as"]) if row["saved_as"] else None
            return Saved(
                from_json(Entry, row["entry"]), document.scenario(network), document.origin, saved_as
            )

    def working_copies(self) -> tuple[Entry, ...]:
        return self._entries(named=False)

    def keep_study(self, basis: Sequence[object], study: object) -> None:
        """Keep a finished study, a dataclass, to be found again by what it was computed from."""
        key = _study_key(basis, type(study))
        with writing(self.path) as connection:
            connection.execute("REPLACE INTO studies VALUES (?, ?)", (key, encoding.pack(study)))
            newest = "SELECT rowid FROM studies ORDER BY rowid DESC LIMIT ?"
            connection.execute(f"DELETE FROM studies WHERE rowid NOT IN ({newest})", (STUDIES_KEPT,))

    def study(self, basis: Sequence[object], kind: type[Value]) -> Value | None:
        with reading(self.path) as connection:
            query = "SELECT document FROM studies WHERE key = ?"
            row = connection.execute(query, (_study_key(basis, kind),)).fetchone()
        with refusing_damage(Message("The results kept from the last run are damaged. Run it again.")):
            return encoding.unpack(kind, row["document"]) if row else None

    def _entries(self, named: bool) -> tuple[Entry, ...]:
        # REPLACE gives a row the highest rowid, so the order does not depend on the computer's clock.
        query = "SELECT entry FROM scenarios WHERE (name_key IS NOT NULL) = ? ORDER BY rowid DESC"
        with reading(self.path) as connection, refusing_damage(_DAMAGED):
            return tuple(from_json(Entry, row["entry"]) for row in connection.execute(query, (named,)))

    def _save_under_free_name(self, scenario: Scenario, origin: Origin | None) -> Entry:
        with writing(self.path) as connection:
            return _write_named(
                connection, replace(scenario, name=_free_name(connection, scenario.name)), origin
            )


_DAMAGED = Message("A saved scenario is damaged and cannot be opened. It was left untouched.")


def _row(connection: sqlite3.Connection, scenario_id: str) -> sqlite3.Row | None:
    row: sqlite3.Row | None = connection.execute(
        "SELECT * FROM scenarios WHERE id = ?", (scenario_id,)
    ).fetchone()
    return row


def _unchanged_row(connection: sqlite3.Connection, entry: Entry) -> sqlite3.Row:
    row = _row(connection, entry.id)
    if row is None or row["revision"] != entry.revision:
        raise Conflict(
            Message(
                "{name} was changed or deleted in another tab, and was left as it is there. "
                "Open it again, or save yours under a new name.",
                name=entry.name,
            )
        )
    return row


def _document(row: sqlite3.Row) -> Document:
    with refusing_damage(_DAMAGED):
        return encoding.unpack(Document, row["document"])


def _study_key(basis: Sequence[object], kind: type) -> str:
    return hashlib.sha256(b"\n".join(map(encoding.key_json, [kind.__name__, *basis]))).hexdigest()


def _name_key(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()


def _owner_of(connection: sqlite3.Connection, name: str) -> str | None:
    row = connection.execute("SELECT id FROM scenarios WHERE name_key = ?", (_name_key(name),)).fetchone()
    return row["id"] if row else None


def _free_name(connection: sqlite3.Connection, name: str) -> str:
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(free for free in names if _owner_of(connection, free) is None)


def _write_named(
    connection: sqlite3.Connection, scenario: Scenario, origin: Origin | None, over: Entry | None = None
) -> Entry:
    if not scenario.name.strip():
        raise StoreError(Message("Give the scenario a name."))
    if _owner_of(connection, scenario.name) not in (None, over.id if over else None):
        raise NameTaken(
            Message("A scenario named {name} is already saved. Choose another name.", name=scenario.name)
        )
    entry = _write(connection, scenario, origin, over, name_key=_name_key(scenario.name))
    _drop_unused_networks(connection)
    return entry


def _write(
    connection: sqlite3.Connection,
    scenario: Scenario,
    origin: Origin | None,
    over: Entry | None,
    name_key: str | None = None,
    saved_as: Entry | None = None,
) -> Entry:
    network = scenario.network
    if not connection.execute(
        "SELECT 1 FROM networks WHERE fingerprint = ?", (network.fingerprint,)
    ).fetchone():
        data = encoding.zipped(encoding.network_members(network))
        connection.execute("INSERT INTO networks VALUES (?, ?)", (network.fingerprint, data))
    entry = Entry(
        id=over.id if over else secrets.token_hex(8),
        revision=over.revision + 1 if over else 1,
        name=scenario.name,
        saved_at=datetime.now(UTC),
        terminals=len(network.terminals),
        month=scenario.settings.month,
        total_cost=scenario.total_cost if scenario.loads_current else None,
        made_up=scenario.made_up,
        baseline=origin.baseline if origin else None,
        in_reais=network.fleet.in_reais,
        has_week=bool(scenario.loads_current and scenario.load_plan and scenario.load_plan.week),
    )
    document = encoding.pack(Document.of(scenario, origin))
    link = to_json(saved_as).decode() if saved_as else None
    connection.execute(
        "REPLACE INTO scenarios VALUES (?, ?, ?, ?, ?, ?, ?)",
        (entry.id, entry.revision, name_key, to_json(entry).decode(), link, network.fingerprint, document),
    )
    return entry


def _drop_unused_networks(connection: sqlite3.Connection) -> None:
    connection.execute("DELETE FROM networks WHERE fingerprint NOT IN (SELECT network FROM scenarios)")
