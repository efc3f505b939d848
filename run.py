"""Install hubnet into .venv and run it. Needs only Python.

python3 run.py              open the dashboard
python3 run.py test [...]   run the tests; further arguments go to pytest
python3 run.py COMMAND ...  run a hubnet command, such as: plan sample:worked_example --out out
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


def install(for_tests: bool) -> None:
    """Do nothing if this pyproject.toml was installed from this folder already."""
    source = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    plain, with_tools = f"{source} .", f"{source} .[dev]"
    installed = STAMP.read_text() if STAMP.exists() and PYTHON.exists() else ""
    if installed == with_tools or (installed == plain and not for_tests):
        return
    if not succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        make_environment()
    if STAMP.exists():
        STAMP.unlink()
    print("Installing hubnet and its libraries. The first time, this takes a few minutes.", flush=True)
    target = ".[dev]" if for_tests else "."
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", target):
        sys.exit("The install failed. Check the messages above and your connection, then run this again.")
    STAMP.write_text(with_tools if for_tests else plain)


def compile_kernels() -> None:
    """Once, and a stage on each core, rather than in every test process."""
    print("Preparing the solvers.", flush=True)
    scripts = [f"from hubnet_core.{stage} import warm_up; warm_up()" for stage in ("hubs", "loading")]
    for process in [subprocess.Popen([str(PYTHON), "-c", script]) for script in scripts]:
        process.wait()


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
    install(for_tests=testing)
    if not testing:
        return hand_over("hubnet_core", arguments)
    os.chdir(ROOT)
    compile_kernels()
    return hand_over("pytest", ["-n", "auto", "--maxprocesses=4", "--dist=loadfile", *arguments[1:]])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run the same command to carry on.")
