"""Every module, name, argument and flag that a release offered still works where it was."""

import ast
import json
import re
import subprocess
import sys
from collections import Counter
from enum import EnumType
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

import hubnet_core
from hubnet_core.moved import MOVED
from tests.released.offer import flags, parameters
from tests.support import REPOSITORY

OFFER, LATER_OFFER = (
    json.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    for name in ("offer.json", "offer_28420f2.json")
)
"""Of the first release, 73bc71b, and of the latest."""
each_offer = pytest.mark.parametrize("offer", [OFFER, LATER_OFFER], ids=["first", "latest"])


def found_at(path):
    module, _, name = path.partition(":")
    first, *members = name.split(".")
    imported = import_module(module)
    start = getattr(imported, first) if hasattr(imported, first) else import_module(f"{module}.{first}")
    return reduce(getattr, members, start)


def accepts_every_call(now, released):
    """Released arguments keep their names, places and defaults, and any new one is optional."""
    positional = [[each[:2] for each in found if "POSITIONAL" in each[1]] for found in (now, released)]
    optional = {name: has_default or kind.startswith("VAR") for name, kind, has_default in now}
    required = {name for name, _, has_default in released if not has_default}
    return (
        positional[0][: len(positional[1])] == positional[1]
        and {name for name, _, _ in released} <= optional.keys()
        and all(is_optional or name in required for name, is_optional in optional.items())
    )


@each_offer
def test_every_released_name_takes_every_released_call(offer):
    now = {path: parameters(found_at(path)) for path in offer["names"]}
    # An enum's signature is Python's own, and changes with it.
    enums = {path for path in now if isinstance(found_at(path), EnumType)}
    callables = {path: was for path, was in offer["names"].items() if was is not None and path not in enums}
    assert len(callables) > 200
    assert [path for path, released in callables.items() if not accepts_every_call(now[path], released)] == []


@pytest.mark.parametrize(
    ("now", "accepted"),
    [
        (lambda a, b=1, c=2: None, True),
        (lambda a, c=2, b=1: None, False),
        (lambda a, b: None, False),
        (lambda a, b=1, *, c: None, False),
        (lambda a, *, b=1: None, False),
    ],
)
def test_the_check_itself_tells_a_break(now, accepted):
    def released(a, b=1):
        """As it was."""

    now.__module__ = released.__module__ = "hubnet_core"
    assert accepts_every_call(parameters(now), parameters(released)) == accepted


@each_offer
def test_every_released_flag_takes_every_released_choice(offer):
    now = flags()
    assert [flag for flag, choices in offer["flags"].items() if not {*choices} <= {*now[flag]}] == []


def imported_from_hubnet(benchmark):
    """By a benchmark and by those that it imports, as module:name."""
    source = (REPOSITORY / f"{benchmark.replace('.', '/')}.py").read_text(encoding="utf-8")
    for node in (each for each in ast.walk(ast.parse(source)) if isinstance(each, ast.ImportFrom)):
        if node.module.startswith("benchmarks."):
            yield from imported_from_hubnet(node.module)
        elif node.module.startswith("hubnet_core."):
            yield from (f"{node.module}:{each.name}" for each in node.names)


@pytest.mark.parametrize("benchmark", ["benchmarks.search_speed", "benchmarks.every_command"])
def test_a_benchmark_that_runs_on_the_release_imports_only_what_that_offered(benchmark):
    imported = set(imported_from_hubnet(benchmark))
    assert "hubnet_core.network:Network" in imported
    assert imported <= OFFER["names"].keys()


def test_the_front_door_offers_each_of_its_names():
    assert all(getattr(hubnet_core, name).__name__ == name for name in hubnet_core.__all__)
    assert set(hubnet_core.__all__) <= set(dir(hubnet_core)) and not hasattr(hubnet_core, "plan_all")


def test_the_front_door_loads_no_solver_until_one_is_asked_for():
    script = "import sys, hubnet_core.cli; print({'numba', 'numpy', 'pandas'} & sys.modules.keys())"
    result = subprocess.run([sys.executable, "-c", script], cwd=REPOSITORY, capture_output=True, text=True)
    assert result.stdout.strip() == "set()"


@pytest.mark.parametrize("old", MOVED)
def test_a_moved_module_is_the_same_one_under_its_old_path(old):
    module = import_module(f"hubnet_core.{old}")
    assert module is import_module(f"hubnet_core.{MOVED[old]}")
    assert module.__spec__.name == f"hubnet_core.{MOVED[old]}"


def test_old_paths_work_in_a_fresh_process_in_every_form_of_import():
    script = (
        "from hubnet_core.outputs import tables; import hubnet_core.inputs.surveys.xls as xls;"
        "from hubnet_core.studies.refine import refine_hubs; import hubnet_core.studies.replan;"
        "print(tables.__name__, xls.__name__, hubnet_core.studies.replan.replan is hubnet_core.replan)"
    )
    result = subprocess.run([sys.executable, "-c", script], cwd=REPOSITORY, capture_output=True, text=True)
    assert result.stdout == "hubnet_core.outputs.figures.tables hubnet_core.inputs.files.surveys.xls True\n"


def test_the_source_uses_no_old_path_and_no_folder_is_crowded():
    sources = [*REPOSITORY.glob("hubnet_core/**/*.py"), *REPOSITORY.glob("pages/**/*.py")]
    old = re.compile(rf"hubnet_core\.({'|'.join(map(re.escape, MOVED))})\b")
    assert [path for path in sources if old.search(path.read_text(encoding="utf-8"))] == []
    assert max(Counter(path.parent for path in sources).values()) <= 25
