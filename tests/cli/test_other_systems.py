"""What Windows does differently, imitated, and what a pipe does."""

import errno
import os
import subprocess
import sys
import threading
from concurrent.futures import Future
from pathlib import Path

import pytest

from hubnet_core import cli
from hubnet_core.outputs.folder import write_folder
from tests.support import REPOSITORY


def test_a_windows_code_page_changes_no_file(tmp_path, cp1252):
    arguments = [
        "plan",
        "sample:demo",
        "--month",
        "2025-01",
        "--iterations",
        "20",
        "--language",
        "pt",
        "--report",
    ]
    assert cli.main([*arguments, "--out", str(tmp_path / "here")]) == 0
    strict = ["-X", "warn_default_encoding", "-W", "default::EncodingWarning"]
    command = [sys.executable, *strict, "-m", "hubnet_core", *arguments, "--out", tmp_path / "Área"]
    result = subprocess.run(command, cwd=REPOSITORY, env=cp1252, capture_output=True)
    assert result.returncode == 0 and b"hubnet_core" not in result.stderr, result.stderr
    for name in ("routes.csv", "manifest.csv", "map.html"):
        assert (tmp_path / "Área" / name).read_bytes() == (tmp_path / "here" / name).read_bytes()


@pytest.mark.parametrize("flags", [[], ["--refine", "--one-month"]])
def test_the_main_thread_never_waits_in_a_way_that_ctrl_c_cannot_end(tmp_path, monkeypatch, flags):
    waits = []

    def watched(original, future, timeout=None):
        if threading.current_thread() is threading.main_thread() and not future.done():
            waits.append(timeout)
        return original(future, timeout)

    result, exception = Future.result, Future.exception
    monkeypatch.setattr(Future, "result", lambda *given: watched(result, *given))
    monkeypatch.setattr(Future, "exception", lambda *given: watched(exception, *given))
    arguments = ["plan", "sample:demo", "--month", "2025-01", "--seconds", "1", *flags]
    assert cli.main([*arguments, "--out", str(tmp_path)]) == 0
    assert waits and None not in waits


def test_a_folder_that_denies_writing_is_tried_once(tmp_path, monkeypatch, capsys):
    """Windows calls it writable all the same, which sends tempfile through two billion names."""
    tries, original = [], os.open

    def deny(path, *arguments, **options):
        if tmp_path in (Path(path), Path(path).parent):
            tries.append(path)
            raise PermissionError(errno.EACCES, "Access is denied")
        return original(path, *arguments, **options)

    monkeypatch.setattr(os, "open", deny)
    assert cli.main(["load", "sample:worked_example", "--out", str(tmp_path)]) == 2
    assert "Access is denied" in capsys.readouterr().err and len(tries) == 1


def test_files_are_never_made_in_a_folder_that_is_its_owners_alone(tmp_path, monkeypatch):
    """On Windows they would stay so after the move, and colleagues could not open them."""
    modes, original = [], os.mkdir
    monkeypatch.setattr(os, "mkdir", lambda path, mode=0o777: modes.append(mode) or original(path, mode))
    write_folder({"routes.csv": b""}, tmp_path)
    assert modes == [0o777]


def test_a_reader_that_stops_early_gets_no_traceback(tmp_path):
    command = [
        sys.executable,
        "-m",
        "hubnet_core",
        "hubs",
        "sample:worked_example",
        "--out",
        tmp_path,
        "--seconds",
        "1",
    ]
    with subprocess.Popen(command, cwd=REPOSITORY, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        told = process.stderr.read()
    assert process.returncode == 0 and b"Traceback" not in told and (tmp_path / "summary.json").exists()
