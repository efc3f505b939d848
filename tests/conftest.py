"""Fixtures for what a machine may lack. Such tests skip elsewhere, but in CI they fail."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import REPOSITORY, skip_outside_ci


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test touches the user's saved scenarios."""
    monkeypatch.setenv("HUBNET_HOME", str(tmp_path_factory.mktemp("home")))


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data and tools beside the checkout."""
    folder = REPOSITORY.parent / "shared"
    if not (folder / "tools" / "check_plan.py").exists():
        skip_outside_ci("needs the reference data in ../shared")
    return folder


@pytest.fixture(scope="session")
def check_plan(shared):
    """`check_plan(stage, data, out, *flags)` is the cost that the independent checker finds."""

    def check(*arguments):
        command = [sys.executable, shared / "tools" / "check_plan.py", *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return float(result.stdout)

    return check


@pytest.fixture(scope="session")
def cp1252(tmp_path_factory):
    """The environment for a process that has the code page of a Brazilian Windows."""
    folder, name = tmp_path_factory.mktemp("locales"), "pt_BR.CP1252"
    if shutil.which("localedef"):
        subprocess.run(["localedef", "-i", "pt_BR", "-f", "CP1252", folder / name], capture_output=True)
    if not (folder / name / "LC_CTYPE").exists():
        skip_outside_ci("needs glibc's localedef and its locale sources")
    return os.environ | {"LOCPATH": str(folder), "LC_ALL": name, "PYTHONUTF8": "0"}


SLOW = (
    "browser/",
    "install/",
    "pages/test_jobs.py",
    "pages/test_hubs_page.py",
    "pages/test_unfinished.py",
    "pages/test_uploads.py",
    "pages/test_nothing_lost.py",
    "cli/test_limits.py",
    "cli/test_hub_advice.py",
    "cli/test_prices.py",
    "cli/test_serve.py",
    "cli/test_commands.py",
    "cli/test_every_rule.py",
    "cli/test_other_systems.py",
    "inputs/test_files.py",
    "loading/test_large_search.py",
    "loading/test_returns.py",
    "loading/test_against_brute_force.py",
    "studies/test_cluster.py",
    "studies/test_refine.py",
    "studies/test_honest_advice.py",
    "studies/test_commands.py",
    "test_compiled.py",
    "test_docs.py",
    "test_freshness.py",
)
"""What `--quick` leaves out: most start a browser or other processes, or run long searches."""


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow files, for use while editing")


def pytest_ignore_collect(collection_path, config):
    slow = (REPOSITORY / "tests" / name for name in SLOW)
    return (config.getoption("--quick") and collection_path in slow) or None
