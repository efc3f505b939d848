"""Crashes, damage and other versions lose nothing, and get a clear message."""

import json
import random
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from hubnet_core.store import Store, StoreError, database, encoding, shared_folders
from hubnet_core.store.database import FORMAT_VERSION
from tests.store.support import baseline, named, what_if
from tests.support import REPOSITORY

# The network is larger than SQLite's cache, so the store's file is half rewritten when the process waits.
SAVE_HALFWAY = """
import sys
import numpy as np
from hubnet_core.scenario import Scenario
from hubnet_core.store import Store, scenarios
from tests.support import make_network

def wait_to_be_killed(connection):
    print("halfway", flush=True)
    sys.stdin.read()

scenarios._drop_unused_networks = wait_to_be_killed
km = np.random.default_rng(0).random((700, 700)) * (1 - np.eye(700))
Store().save(Scenario(make_network(km, [("A", "B", 1)]), name="Baseline"), over=Store().list()[-1])
"""


@pytest.fixture
def store():
    store = Store()
    store.save(baseline())
    store.save(what_if().scenario, origin=what_if().origin)
    return store


def run_sql(store, statement):
    with closing(sqlite3.connect(store.path, isolation_level=None)) as connection:
        connection.execute(statement)


def test_a_process_killed_in_the_middle_of_a_save_loses_nothing_saved_before(store):
    entries, before = store.list(), store.path.read_bytes()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", SAVE_HALFWAY], cwd=REPOSITORY, text=True, **pipes) as saver:
        said = saver.stdout.readline()
        saver.kill()
    assert said == "halfway\n" and store.path.read_bytes() != before
    assert store.list() == entries
    assert [store.open(entry.id).scenario for entry in entries] == [what_if().scenario, baseline()]
    assert store.save(named("Afterwards")) == store.list()[0]


def overwrite_a_page(store):
    content = store.path.read_bytes()
    store.path.write_bytes(content[:4096] + bytes(4096) + content[8192:])


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda store: store.path.write_bytes(b"not a database" * 100), "damaged"),
        (lambda store: store.path.write_bytes(store.path.read_bytes()[:9000]), "damaged"),
        (overwrite_a_page, "damaged"),
        (lambda store: run_sql(store, "DROP TABLE networks"), "damaged"),
        (lambda store: run_sql(store, "PRAGMA application_id = 0"), "is not hubnet's"),
        (lambda store: run_sql(store, f"PRAGMA user_version = {FORMAT_VERSION + 1}"), "newer hubnet"),
    ],
)
def test_a_damaged_or_newer_store_is_named_and_left_untouched(store, spoil, words):
    entry = store.list()[0]
    spoil(store)
    before = store.path.read_bytes()
    for attempt in (
        lambda: store.open(entry.id),
        lambda: store.save(named("New")),
        lambda: store.autosave(baseline()),
        lambda: store.delete(entry),
    ):
        with pytest.raises(StoreError, match=words) as refusal:
            attempt()
        assert str(store.path) in str(refusal.value)
    assert store.path.read_bytes() == before and list(store.path.parent.iterdir()) == [store.path]


def test_one_damaged_scenario_leaves_the_others_usable_and_can_be_deleted(store):
    broken, sound = store.list()
    run_sql(store, f"UPDATE scenarios SET document = substr(document, 1, 200) WHERE id = '{broken.id}'")
    with pytest.raises(StoreError, match="damaged"):
        store.open(broken.id)
    store.delete(broken)
    assert store.open(sound.id).scenario == baseline()


def test_a_home_that_cannot_hold_a_store_gets_a_message(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="HUBNET_HOME"):
        Store(tmp_path / "file").save(baseline())


def edited(member, edit):
    members = dict(encoding.unzipped(encoding.export_file(baseline(), None)))
    content = json.loads(members[member])
    edit(content)
    return encoding.zipped(members | {member: json.dumps(content).encode()})


@pytest.mark.parametrize(
    ("member", "edit", "words"),
    [
        ("hubnet.json", lambda header: header.update(format=FORMAT_VERSION + 1), "newer hubnet"),
        ("scenario.json", lambda document: document["load_plan"]["trips"].pop(), "damaged"),
        ("scenario.json", lambda document: document["load_plan"]["trips"][0].update(cost=0), "damaged"),
        ("scenario.json", lambda document: document["load_plan"]["trips"][0].update(routes=[999]), "damaged"),
        ("scenario.json", lambda document: document["hub_plan"].update(fixed_cost=1), "damaged"),
        (
            "scenario.json",
            lambda document: document["comparison"]["options"][0]["plan"]["routes"].pop(),
            "damaged",
        ),
        ("scenario.json", lambda document: document["settings"].update(days="many"), "damaged"),
        ("scenario.json", lambda document: document["settings"].update(unheard_of=1), "damaged"),
        ("network.json", lambda tables: tables["terminals"].pop(), "damaged"),
    ],
)
def test_an_import_that_does_not_hold_up_is_refused(member, edit, words):
    with pytest.raises(StoreError, match=words):
        Store().import_bytes(edited(member, edit))
    assert not Store().path.exists()


def test_a_file_with_random_damage_is_refused_or_reads_the_same():
    sound, chance = encoding.export_file(baseline(), None), random.Random(0)
    refused = 0
    for _ in range(300):
        cut = chance.randrange(len(sound))
        tail = chance.choice([b"", sound[cut + 1 :], sound[cut + 1 :], sound[cut + 9 :]])
        try:
            assert encoding.import_file(sound[:cut] + chance.randbytes(1) + tail) == (baseline(), None)
        except StoreError:
            refused += 1
    assert refused > 200


def test_a_file_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(encoding, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(StoreError):
        encoding.import_file(encoding.export_file(baseline(), None))


def test_a_lock_is_not_blamed_on_the_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.01)
    (store := Store(tmp_path)).save(baseline())
    with closing(sqlite3.connect(store.path, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(StoreError, match="are locked") as caught:
            store.autosave(baseline())
    assert "disk" not in str(caught.value)


@pytest.mark.parametrize(
    ("path", "is_shared"),
    [
        (r"C:\Users\ana\OneDrive - Transportes\hubnet", True),
        (r"\\files\planning\hubnet", True),
        (r"\\?\C:\hubnet", False),
        ("/home/ana/Dropbox/hubnet", True),
        ("/srv/team files/hubnet", True),
        ("/srv/team files/local/hubnet", False),
        ("/home/ana/.local/share/hubnet", False),
    ],
)
def test_a_network_or_synced_folder_gets_a_warning(tmp_path, monkeypatch, path, is_shared):
    mounts = "root / ext4 rw\nfiles:/x /srv/team\\040files nfs4 rw\ndisk /srv/team\\040files/local ext4 rw\n"
    (tmp_path / "mounts").write_text(mounts)
    monkeypatch.setattr(shared_folders, "MOUNTS", tmp_path / "mounts")
    monkeypatch.setattr(database, "real_path", lambda _: path)
    assert ("network or synced" in str(database.location_warning(tmp_path))) == is_shared
