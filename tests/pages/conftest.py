import pytest
from streamlit.testing.v1 import AppTest

from pages.components.shell.workspace import Workspace
from tests.support import REPOSITORY


@pytest.fixture(autouse=True)
def no_component_scan(monkeypatch):
    """Each AppTest would read every installed package's metadata, in search of components we do not use."""
    monkeypatch.setattr("streamlit.components.v2.manifest_scanner.scan_component_manifests", list)


@pytest.fixture
def open_page():
    """`open_page(file, scenario, language)` is the dashboard, opened by a direct link to that page."""

    def open_it(file="dashboard.py", scenario=None, language="en"):
        app = AppTest.from_file(str(REPOSITORY / "dashboard.py"), default_timeout=120)
        workspace = app.session_state["workspace"] = Workspace(language)
        if scenario is not None:
            workspace.open(scenario)
        app.switch_page(file).run()
        assert not app.exception
        return app

    return open_it
