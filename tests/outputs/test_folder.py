"""A folder gets a whole plan or stays as it was."""

import errno
import itertools
from pathlib import Path

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.outputs.folder import check_writable, write_folder

OLD = {"routes.csv": b"old", "allocation.csv": b"old", "notes.txt": b"mine"}
NEW = {"routes.csv": b"new", "2009-01/map.html": b"new"}


def contents(folder):
    """Files, and empty folders as None."""
    leaves = (path for path in folder.rglob("*") if path.is_file() or not any(path.iterdir()))
    return {p.relative_to(folder).as_posix(): p.read_bytes() if p.is_file() else None for p in leaves}


def fail_once(monkeypatch, method, call, error):
    calls, original = itertools.count(), getattr(Path, method)

    def failing(*arguments):
        if next(calls) == call:
            raise error
        return original(*arguments)

    monkeypatch.setattr(Path, method, failing)


def test_stale_files_go_and_other_files_stay(tmp_path):
    write_folder(OLD, tmp_path)
    write_folder(NEW, tmp_path, stale=["allocation.csv", "manifest.csv"])
    assert contents(tmp_path) == NEW | {"notes.txt": b"mine"}


def test_a_subfolder_goes_with_its_last_file(tmp_path):
    stale = ["2009-01/for_reading/a.csv", "2009-02/for_reading/a.csv"]
    write_folder(dict.fromkeys([*stale, "2009-02/notes.txt"], b"old"), tmp_path)
    write_folder({}, tmp_path, stale)
    assert contents(tmp_path) == {"2009-02/notes.txt": b"old"}


@pytest.mark.parametrize(
    ("method", "call"), [("write_bytes", 0), ("write_bytes", 1), *(("replace", call) for call in range(4))]
)
@pytest.mark.parametrize(
    ("error", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), HubnetError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_at_any_step_changes_nothing(tmp_path, monkeypatch, method, call, error, raised):
    write_folder(OLD, tmp_path)
    fail_once(monkeypatch, method, call, error)
    with pytest.raises(raised):
        write_folder(NEW, tmp_path, stale=["allocation.csv"])
    assert contents(tmp_path) == OLD


def test_a_failure_leaves_no_new_folder(tmp_path, monkeypatch):
    fail_once(monkeypatch, "replace", 1, PermissionError(errno.EACCES, "Access is denied"))
    with pytest.raises(HubnetError, match=r"Access is denied.*open in another program"):
        write_folder(NEW, tmp_path / "new" / "out")
    assert contents(tmp_path) == {}


def test_checking_a_folder_does_not_make_it(tmp_path):
    check_writable(tmp_path / "new" / "out")
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("out", ["notes.txt", "notes.txt/out", "x" * 300])
def test_what_cannot_be_a_folder_is_refused(tmp_path, out):
    write_folder(OLD, tmp_path)
    with pytest.raises(HubnetError, match=out[:9]):
        check_writable(tmp_path / out)
    assert contents(tmp_path) == OLD


def test_a_folder_in_a_files_place_is_refused_and_kept(tmp_path):
    write_folder({"routes.csv/notes.txt": b"mine"}, tmp_path)
    with pytest.raises(HubnetError, match="is a folder"):
        write_folder(NEW, tmp_path)
    assert contents(tmp_path) == {"routes.csv/notes.txt": b"mine"}
