"""When and how run.py installs. pip is never run."""

import os
import runpy
import shutil
import subprocess
import sys
import venv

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
            assert "--prefer-binary" in command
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


def test_an_environment_of_the_microsoft_stores_python_is_made_anew_by_another_python(machine, monkeypatch):
    store = r"C:\Program Files\WindowsApps\PythonSoftwareFoundation.Python.3.12_x64"
    run.install(False)
    (run.ENVIRONMENT / "pyvenv.cfg").write_text(f"home = {store}")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "base_prefix", store)
        assert not run.install(False)
    assert run.install(False)
    assert machine.steps == ["venv", ".", "venv", "."]


def test_the_solvers_are_compiled_as_part_of_the_install(machine, monkeypatch):
    commands = []
    monkeypatch.setattr(run, "succeeds", lambda *c, **_: commands.append(c[-1]) or machine.succeeds(*c))
    monkeypatch.setattr(run, "hand_over", lambda module, _: commands.append(module))
    run.main([])
    run.main([])
    assert commands[-4:] == [".", "hubnet_core.preparing", "hubnet_core", "hubnet_core"]


def test_python_starts_under_a_folder_with_accents_in_a_windows_code_page(tmp_path, monkeypatch, cp1252):
    root = tmp_path / "Área de Trabalho" / "hubnet"
    venv.create(root / ".venv", symlinks=True)
    (root / "beside_run.py").touch()
    (site,) = (root / ".venv").glob("lib/*/site-packages")
    (site / "_editable_impl_hubnet.pth").write_text(str(root), encoding="utf-8")

    def starts():
        command = [root / ".venv" / "bin" / "python", "-c", "import beside_run"]
        return subprocess.run(command, env=cp1252, cwd=tmp_path, capture_output=True).returncode == 0

    assert not starts() or sys.version_info >= (3, 13)
    monkeypatch.setattr(run, "ROOT", root)
    monkeypatch.setattr(run, "ENVIRONMENT", root / ".venv")
    run.spell_path_in_ascii()
    assert starts()


@pytest.mark.skipif(os.name == "nt", reason="needs sh")
def test_the_file_to_double_click_skips_an_old_python_or_says_where_to_get_one(tmp_path):
    folder, programs = tmp_path / "Área de Trabalho", tmp_path / "bin"
    folder.mkdir()
    programs.mkdir()
    launcher = shutil.copy(REPOSITORY / "Start hubnet.command", folder)
    (folder / "run.py").write_text("import sys; print(sys.argv)")
    (programs / "dirname").symlink_to(shutil.which("dirname"))
    for name in ("python3.13", "python3.12", "python3.11", "python3"):
        (programs / name).write_text("#!/bin/sh\nexit 1")
        (programs / name).chmod(0o755)

    def output():
        return subprocess.run([launcher, "a b"], env={"PATH": str(programs)}, capture_output=True).stdout

    assert b"python.org/downloads" in output()
    (programs / "python3").write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"')
    assert output().strip() == b"['run.py', 'a b']"


def test_the_windows_file_keeps_its_line_ends_and_needs_no_code_page():
    text = (REPOSITORY / "Start hubnet.bat").read_bytes()
    assert text.isascii() and text.count(b"\n") == text.count(b"\r\n")
