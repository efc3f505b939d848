"""When run.py installs. Its commands are recorded here, and not run."""

import runpy
import sys

import pytest

import run
from tests.support import REPOSITORY


class Machine:
    def __init__(self):
        self.steps = []
        self.online = True

    def succeeds(self, *command, quiet=False):
        if "venv" in command:
            self.steps.append("venv")
            run.PYTHON.parent.mkdir(parents=True, exist_ok=True)
            run.PYTHON.touch()
        elif "install" in command:
            self.steps.append(command[-1])
            return self.online
        return run.PYTHON.exists()


@pytest.fixture
def machine(tmp_path, monkeypatch):
    (tmp_path / "pyproject.toml").write_text("first")
    for name in ("ENVIRONMENT", "PYTHON", "STAMP", "ROOT"):
        monkeypatch.setattr(run, name, tmp_path / getattr(run, name).relative_to(run.ROOT))
    machine = Machine()
    monkeypatch.setattr(run, "succeeds", machine.succeeds)
    return machine


def test_it_installs_once_and_adds_the_test_tools_once(machine):
    for for_tests in (False, False, True, True, False):
        run.install(for_tests)
    assert machine.steps == ["venv", ".", ".[dev]"]


def test_it_installs_again_when_the_dependencies_change_or_the_python_is_gone(machine):
    run.install(False)
    (run.ROOT / "pyproject.toml").write_text("second")
    run.install(False)
    run.PYTHON.unlink()
    run.install(False)
    assert machine.steps == ["venv", ".", ".", "venv", "."]


def test_after_an_install_that_was_cut_short_nothing_counts_as_installed(machine):
    run.install(False)
    machine.online = False
    with pytest.raises(SystemExit, match="install failed"):
        run.install(True)
    machine.online = True
    run.install(False)
    assert machine.steps == ["venv", ".", ".[dev]", "."]


def test_an_old_python_is_told_which_one_is_needed(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"needs Python 3\.11"):
        patch.setattr(sys, "version_info", (3, 9, 2))
        runpy.run_path(REPOSITORY / "run.py")
