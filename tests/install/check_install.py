"""Install hubnet into empty environments, from a wheel and from its git URL, and use it in another folder.

    python -m tests.install.check_install [wheel] [git] [--python PATH]

It downloads every dependency and compiles the kernels, which takes minutes. The git URL installs what is
committed. test_wheel.py is the quick version.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.browser.support import CHROMIUM_FLAGS, find_chromium, go_to, map_frame, open_tab, run_job
from tests.install.support import build_wheel, serving
from tests.support import REPOSITORY


def install(source, python, folder):
    """The path of the installed command."""
    requirement = build_wheel(folder) if source == "wheel" else f"git+{REPOSITORY.as_uri()}"
    scripts = folder / "environment" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([python, "-m", "venv", scripts.parent], check=True)
    subprocess.run([scripts / "python", "-m", "pip", "install", "--quiet", requirement], check=True)
    return scripts / "hubnet"


def check_plan_command(hubnet, folder):
    flags = ["--month", "2009-01", "--seconds", "2", "--out", "out", "--report", "--xlsx"]
    subprocess.run([hubnet, "plan", "sample:carrier", *flags], cwd=folder, check=True)
    summary = json.loads((folder / "out" / "summary.json").read_text(encoding="utf-8"))
    assert summary["total_cost"] > summary["load"]["cost"] > 0


def check_in_browser(hubnet, folder):
    blocked = []
    with serving([hubnet], folder) as url, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        tab = open_tab(browser, blocked)
        tab.goto((folder / "out" / "map.html").as_uri())
        expect(tab.locator(".lane").first).to_be_attached()
        tab.goto(url)
        run_job(tab, "Plan the demo")
        expect(map_frame(tab).locator(".lane").first).to_be_attached()
        for page in ("Hubs", "Data", "What-if", "Months", "Guide"):
            go_to(tab, page)
    assert blocked == []


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("sources", nargs="*", default=["wheel", "git"], help="wheel, git or both")
    parser.add_argument("--python", default=sys.executable, help="makes the environments")
    args = parser.parse_args()
    if not set(args.sources) <= {"wheel", "git"}:
        parser.error("a source is wheel or git")
    for source in args.sources:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            os.environ.pop("PYTHONPATH", None)
            os.environ.update(HUBNET_HOME=str(folder / "home"), NUMBA_CACHE_DIR=str(folder / "kernels"))
            hubnet = install(source, args.python, folder)
            check_plan_command(hubnet, folder)
            check_in_browser(hubnet, folder)
        print(f"{source}: hubnet plan and the dashboard work")


if __name__ == "__main__":
    main()
