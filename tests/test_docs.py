"""The commands and Python examples of the README and docs/ work as written.

Each page runs from top to bottom in an empty folder that holds sample_data/: every `python` block, and every
line of a `sh` block that starts with `hubnet`. A command's time limit is replaced by a few iterations.
"""

import argparse
import re
import shlex
import shutil

import pytest

from hubnet_core.cli import build_parser, main
from hubnet_core.language import catalogue
from hubnet_core.outputs.export import PLAN_FILES
from hubnet_core.system.locations import guide_folder
from pages.components.home.guide import FILES
from tests.support import REPOSITORY

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(page):
    return page.read_text(encoding="utf-8")


def commands_in(block):
    lines = (line.strip() for line in block.replace("\\\n", " ").splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.split()[:1] == ["hubnet"]]


def run_quickly(arguments):
    try:
        args = build_parser().parse_args(arguments or ["serve"])
    except SystemExit as end:  # --help and --version, or a flag that does not exist
        return end.code
    if args.command == "serve" or getattr(args, "scheduler", None):
        return 0
    untimed = re.sub(r"--seconds[ =]\S+", "", shlex.join(arguments))
    return main([*shlex.split(untimed), "--iterations", "20", "--quiet"])


@each_page
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(REPOSITORY / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language in ("sh", "bash"):
            for arguments in commands_in(block):
                assert run_quickly(arguments) == 0, shlex.join(arguments)


@each_page
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", text_of(page)))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@each_page
def test_links_lead_to_headings(page):
    def anchors(path):
        headings = re.findall(r"^#+ (.+)", BLOCK.sub("", text_of(path)), re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}

    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", text_of(page))
    assert [link for link in links if link[1] not in anchors(page.parent / (link[0] or page.name))] == []


def test_every_flag_of_every_command_is_documented():
    commands = next(a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction)).choices
    offered = {flag for parser in commands.values() for flag in parser._option_string_actions}
    documented = set(re.findall(r"--[a-z-]+", text_of(REPOSITORY / "docs" / "commands.md")))
    assert offered - documented == {"-h"}


def test_every_file_of_a_plan_is_documented():
    text = text_of(REPOSITORY / "docs" / "output.md")
    assert [name for name in PLAN_FILES if f"`{name}`" not in text] == []


@pytest.mark.parametrize("language", FILES)
def test_what_the_guide_sets_in_bold_is_what_the_pages_say(language):
    texts = catalogue("pt").values() if language == "pt" else catalogue("pt")
    said = {text.replace("{month}", month) for text in texts for month in ("September", "setembro")}
    labels = re.findall(r"\*\*(.+?)\*\*", text_of(guide_folder() / FILES[language]), re.DOTALL)
    assert len(labels) > 40 and [label for label in labels if label not in said] == []
