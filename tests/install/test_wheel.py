"""The wheel works away from the checkout. It borrows this environment's libraries, to stay quick."""

import json
import os
import subprocess
import sys
import textwrap
import tomllib
import zipfile
from urllib.parse import urlparse

import pytest
from packaging.requirements import Requirement

from tests.install.check_versions import lowest_versions
from tests.install.support import build_wheel, listens, serving
from tests.support import REPOSITORY

CACHED_SOLVERS = f"""
import sys, hubnet_core.locations, hubnet_core.system
hubnet_core.system.__path__.insert(0, {str(REPOSITORY / "hubnet_core" / "system")!r})
import hubnet_core.system.compiled
del hubnet_core.system.__path__[0]
hubnet_core.__path__.insert(0, {str(REPOSITORY / "hubnet_core")!r})
import hubnet_core.hubs, hubnet_core.loading, hubnet_core.preparing
del hubnet_core.__path__[0]
"""
"""Takes the solvers and their cache's keys from the checkout, or every kernel would be compiled again."""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with zipfile.ZipFile(build_wheel(tmp_path_factory.mktemp("dist"))) as wheel:
        wheel.extractall(folder)
    return folder


@pytest.fixture
def environment(site):
    return os.environ | {"PYTHONPATH": str(site)}


def run_script(script, folder, environment):
    command = [sys.executable, "-c", CACHED_SOLVERS + textwrap.dedent(script)]
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def files(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder) for path in found if path.name != ".DS_Store"}


def test_it_holds_every_file_of_the_product_under_one_package(site):
    package = site / "hubnet_core"
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"hubnet_core"}
    assert files(REPOSITORY / "hubnet_core") <= files(package)
    assert files(REPOSITORY / "pages") == files(package / "app" / "pages")
    assert files(REPOSITORY / "sample_data") == files(package / "sample_data")


def test_it_plans_a_sample_and_draws_the_dashboard_from_its_own_files(site, environment, tmp_path):
    script = """
        from streamlit.testing.v1 import AppTest
        from hubnet_core import cli, locations
        assert cli.main("plan sample:worked_example --out out --iterations 20 --report".split()) == 0
        app = AppTest.from_file(locations.app_folder() / "dashboard.py", default_timeout=120)
        assert not app.run().exception
        print(sys.modules["pages.components.shell.frame"].__file__, locations.sample_data_folder())
    """
    assert run_script(script, tmp_path, environment).count(str(site)) == 2
    assert json.loads((tmp_path / "out" / "summary.json").read_bytes())["load"]["loads"] == 14
    assert b"hubnet.draw(" in (tmp_path / "out" / "map.html").read_bytes()


def test_it_serves_on_127_0_0_1_only_with_the_checkouts_settings(site, environment, tmp_path):
    with serving([sys.executable, "-m", "hubnet_core"], tmp_path, environment) as url:
        assert url in (tmp_path / "server.log").read_text()
        # Without its settings, Streamlit would answer on every address of this machine.
        assert not listens("127.0.0.2", urlparse(url).port)
    settings = tomllib.loads((site / "hubnet_core" / "app" / ".streamlit" / "config.toml").read_text())
    assert settings["browser"]["gatherUsageStats"] is settings["server"]["showEmailPrompt"] is False


def test_every_dependency_has_a_lowest_version_and_jinja2s_is_one_that_pandas_styles_with():
    lowest = {each.name: each.specifier for each in map(Requirement, lowest_versions())}
    assert all("==" in str(versions) for versions in lowest.values())
    assert not lowest["jinja2"].contains("3.1.5") and lowest["jinja2"].contains("3.1.6")
