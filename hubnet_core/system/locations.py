"""Where the dashboard and the samples are, in a checkout or an installed package, and where files can go."""

import secrets
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_INSTALLED = (_PACKAGE / "app" / "dashboard.py").exists()


def app_folder() -> Path:
    """The folder that holds dashboard.py, pages/ and .streamlit/."""
    return _PACKAGE / "app" if _INSTALLED else _PACKAGE.parent


def sample_data_folder() -> Path:
    return (_PACKAGE if _INSTALLED else _PACKAGE.parent) / "sample_data"


def guide_folder() -> Path:
    return _PACKAGE / "guide" if _INSTALLED else _PACKAGE.parent / "docs" / "guide"


def unused_name(folder: Path) -> Path:
    """For something temporary. tempfile is avoided on purpose.

    On Windows it retries for hours in a folder that denies writing, and what is made in its folders can be
    read only by its owner, also after being moved out.
    """
    return folder / f".hubnet-{secrets.token_hex(8)}"


def try_writing(folder: Path) -> None:
    """Raise OSError unless a file can be made there."""
    probe = unused_name(folder)
    probe.touch(exist_ok=False)
    probe.unlink(missing_ok=True)
