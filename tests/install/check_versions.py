"""Run every test in a new environment, with the lowest declared version of each dependency or the newest.

    python -m tests.install.check_versions lowest|newest [PYTEST ARGUMENTS]

The environment is made from the Python that runs this. It needs a package index, so pytest does not run it.
"""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]


def lowest_versions():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared = [*project["dependencies"], *project["optional-dependencies"]["dask"]]
    return [requirement.replace(">=", "==") for requirement in declared]


def main(which, *arguments):
    pins = {"lowest": lowest_versions(), "newest": []}[which]
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        python = Path(folder) / ("Scripts" if sys.platform == "win32" else "bin") / "python"
        for command in (
            ["pip", "install", "--quiet", "--prefer-binary", "-e", ".[dask,test]", *pins],
            ["hubnet_core.preparing"],
            ["pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadfile", *arguments],
        ):
            if status := subprocess.call([python, "-m", *command], cwd=REPOSITORY):
                return status
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
