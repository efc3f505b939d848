"""Install hubnet into .venv and run it. Needs only Python.

python3 run.py              open the dashboard
python3 run.py test [...]   run the tests; further arguments go to pytest
python3 run.py COMMAND ...  run a hubnet command, such as: plan sample:worked_example --out out

On Windows, type py in place of python3.
"""

import sys

# This file avoids newer syntax, so that an old Python gets as far as this message.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"hubnet needs Python 3.11 or newer, and this is {sys.version.split()[0]}."
        " Install a newer one from python.org, then run this command with it."
    )

import hashlib
import os
import signal
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "hubnet-installed.txt"
"""Says what was installed. It is written last, so an install that is cut short leaves none."""


def succeeds(*command: object, quiet: bool = False) -> bool:
    try:
        return subprocess.run([str(word) for word in command], cwd=ROOT, capture_output=quiet).returncode == 0
    except OSError:
        return False


def make_environment() -> None:
    print(f"Making a virtual environment in {ENVIRONMENT}", flush=True)
    if not succeeds(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit("Could not make a virtual environment. On Debian or Ubuntu, install python3-venv first.")


def leaves_the_store() -> bool:
    """Whether .venv was made by the Microsoft Store's Python, which hides AppData, and this is another."""
    mark, settings = "PythonSoftwareFoundation.Python", ENVIRONMENT / "pyvenv.cfg"
    return settings.exists() and mark.encode() in settings.read_bytes() and mark not in sys.base_prefix


def install(for_tests: bool) -> bool:
    """False, and nothing is done, if this pyproject.toml was installed from this folder already."""
    source = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    plain, with_tools = f"{source} .", f"{source} .[dev]"
    installed = STAMP.read_text(encoding="ascii") if STAMP.exists() and PYTHON.exists() else ""
    if leaves_the_store():
        make_environment()
    elif installed == with_tools or (installed == plain and not for_tests):
        return False
    elif not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        make_environment()
    if STAMP.exists():
        STAMP.unlink()
    print("Installing hubnet and its libraries. The first time, this takes a few minutes.", flush=True)
    target = ".[dev]" if for_tests else "."
    # A library's newest release may come as source alone, as numba's does for Intel Macs.
    options = ["--quiet", "--disable-pip-version-check", "--prefer-binary"]
    if not succeeds(PYTHON, "-m", "pip", "install", *options, "-e", target):
        sys.exit(
            "The install failed, and the messages above say why. If they name the network, check your "
            "connection and run this again. If a library could not be built, try Python 3.13 from python.org."
        )
    spell_path_in_ascii()
    STAMP.write_text(with_tools if for_tests else plain, encoding="ascii")
    return True


def spell_path_in_ascii() -> None:
    """pip writes this folder's path in UTF-8. Python before 3.13 reads it in the code page, and dies."""
    for site in ("Lib/site-packages", "lib/*/site-packages"):
        for path_file in ENVIRONMENT.glob(f"{site}/*hubnet*.pth"):
            path_file.write_text(os.path.relpath(ROOT, path_file.parent) + "\n", encoding="ascii")


def hand_over(module: str, arguments: list[str]) -> int:
    command = [str(PYTHON), "-m", module, *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl-C reaches the child too, and is its to handle.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    testing = arguments[:1] == ["test"]
    # Before tests too, or each test process would compile them for itself.
    if install(for_tests=testing) or testing:
        succeeds(PYTHON, "-m", "hubnet_core.preparing")
    if not testing:
        return hand_over("hubnet_core", arguments)
    os.chdir(ROOT)
    return hand_over("pytest", ["-n", "auto", "--maxprocesses=4", "--dist=loadfile", *arguments[1:]])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command to carry on.")
