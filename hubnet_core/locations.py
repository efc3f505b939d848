"""Where the dashboard and the samples are: at the top of a checkout, or inside the installed package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_INSTALLED = (_PACKAGE / "app" / "dashboard.py").exists()


def app_folder() -> Path:
    """The folder that holds dashboard.py, pages/ and .streamlit/."""
    return _PACKAGE / "app" if _INSTALLED else _PACKAGE.parent


def sample_data_folder() -> Path:
    return (_PACKAGE if _INSTALLED else _PACKAGE.parent) / "sample_data"
