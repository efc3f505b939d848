"""What the kernels share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from hubnet_core.system import compiled
from hubnet_core.system.compiled import (
    Unsigned,
    below,
    by_address,
    cache_key,
    copy_record,
    kernel_helper,
    kernel_in_place,
    new_random,
    records,
    sources_of,
)
from tests.support import REPOSITORY


def test_the_kernels_of_a_stage_and_of_its_subfolders_share_their_sources():
    package = Path(compiled.__file__).parents[1]
    for module in ("loading/packing.py", "loading/bound/rounding.py"):
        assert sources_of(package / module) == package / "loading"
    assert sources_of(package / "search.py") == package / "search.py"


def test_an_edit_to_the_validator_keeps_the_cache(tmp_path):
    def key(copy, added):
        shutil.copytree(REPOSITORY / "hubnet_core" / "loading", tmp_path / copy)
        with (tmp_path / copy / "checking" / "validation.py").open("a") as file:
            file.write(added)
        return cache_key(tmp_path / copy)

    assert key("one", "") == key("edited", "MORE = 1")


def test_no_kernel_is_beside_the_validator_or_takes_anything_from_there():
    sources = {path: path.read_text("utf-8") for path in (REPOSITORY / "hubnet_core").rglob("*.py")}
    with_kernels = {path: text for path, text in sources.items() if "\n@kernel" in text}
    assert len(with_kernels) > 40
    assert [
        path for path, text in with_kernels.items() if "checking" in (*path.parts, *text.split("."))
    ] == []


def test_an_edit_to_a_constant_in_a_subfolder_changes_the_cache_key(tmp_path):
    def key(stage, constant):
        (tmp_path / stage / "part").mkdir(parents=True)
        (tmp_path / stage / "part" / "limits.py").write_text(f"MOST = {constant}")
        return cache_key(tmp_path / stage)

    assert key("one", 1) == key("copy", 1) != key("edited", 2)


def test_a_helper_can_be_called_from_python_after_a_kernel_has_compiled_it():
    @kernel_helper
    def double(value):
        return 2 * value

    @kernel_in_place
    def quadruple(value):
        return 2 * double(value)

    assert double(3) == 6
    assert quadruple(3) == 12
    assert double(3) == 6


def test_random_numbers_are_even_and_follow_their_seed():
    def draws(*seed):
        random = new_random(*seed)
        return [below(random, 4) for _ in range(4_000)]

    assert draws(1) == draws(1) != draws(1, 1)
    assert np.all(np.abs(np.bincount(draws(1)) - 1_000) < 100)


def test_a_kernel_and_plain_python_read_a_record_alike():
    class Parcel:
        kg: float
        dock: Unsigned
        sent: bool

    @kernel_in_place
    def send(parcels):
        parcels[1].sent, parcels[1].dock = parcels[0].kg > 2, 7

    parcels = records(Parcel, 2)
    parcels[0].kg = 2.5
    send(parcels)
    assert parcels.tolist() == [(2.5, 0, False), (0.0, 7, True)]
    assert parcels["dock"].dtype == np.uint32


class Depot(NamedTuple):
    docks: int
    parcels: np.ndarray


@pytest.mark.parametrize("is_compiled", [True, False])
def test_a_helper_copies_a_record_of_a_bundle_that_it_is_given_by_address(is_compiled):
    class Parcel:
        kg: float
        sent: bool

    @kernel_helper
    def duplicate(depot):
        copy_record(depot.parcels[0], depot.parcels[depot.docks])

    def run(depot):
        duplicate(by_address(depot))

    parcels = records(Parcel, 3)
    parcels[0] = 2.5, True
    (kernel_in_place(run) if is_compiled else run)(Depot(2, parcels))
    assert parcels.tolist() == [(2.5, True), (0.0, False), (2.5, True)]


BOTH_STAGES = """
from dataclasses import replace
from benchmarks.networks import large_network
from hubnet_core.hubs import HubSettings, solve_hubs
from hubnet_core.loading import solve_loads
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.search import Budget, Search

network, budget = large_network(terminals=7, hubs=2, loads=12), Budget(iterations=60, seed=1)
demand = network.demand()
hub_plan = solve_hubs(network, demand, HubSettings(hub_cost=100), Search(budget))
load_plan = solve_loads(network, demand, hub_plan.hubs, LoadSettings(handling_cost=2), Search(budget))
assert len(hub_plan.hubs) > 1 and load_plan.cost < load_plan.tabu_cost
rules = LoadSettings(stops=2, stop_cost=10, returns="counted", one_next_stop=True, extra_days=2)
light = demand.scaled(0.1)
with_stops = solve_loads(network, light, network.todays_hubs, rules, Search(budget))
assert with_stops.has_stops
print(replace(hub_plan, solve_seconds=0), replace(load_plan, solve_seconds=0, history=()), with_stops.trips)
"""


def test_both_stages_run_uncompiled_without_warnings_and_give_the_same_plans():
    def plans(disable_jit):
        command = [sys.executable, "-W", "error::RuntimeWarning", "-c", BOTH_STAGES]
        environment = os.environ | {"NUMBA_DISABLE_JIT": disable_jit}
        result = subprocess.run(command, cwd=REPOSITORY, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    assert plans("1") == plans("0") != ""


def run_tiny_kernel(folder, before=""):
    """Its answer, and whether it came from the cache."""
    if not (source := folder / "tiny.py").exists():
        source.write_text("from hubnet_core.compiled import kernel\n@kernel\ndef double(x): return 2 * x\n")
    script = f"{before}\nimport tiny; print(tiny.double(21), bool(tiny.double.stats.cache_hits))"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache"), "PYTHONPATH": str(REPOSITORY)}
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=folder, env=environment, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [("*.nbi", lambda _: b""), ("*.nbc", lambda _: b""), ("*.nb?", lambda data: data[:40] + bytes(99))],
    ids=["empty index", "empty code", "half written"],
)
def test_a_damaged_cache_file_is_replaced(tmp_path, pattern, damage):
    assert run_tiny_kernel(tmp_path) == "42 False"
    for file in (tmp_path / "cache").rglob(pattern):
        file.write_bytes(damage(file.read_bytes()))
    assert [run_tiny_kernel(tmp_path) for _ in range(2)] == ["42 False", "42 True"]


@pytest.mark.parametrize("denied", ["pathlib.Path.touch", "os.replace"])
def test_kernels_run_when_the_cache_cannot_be_written(tmp_path, denied):
    deny = f"import os, pathlib, numba\ndef deny(*_, **__): raise PermissionError\n{denied} = deny"
    assert run_tiny_kernel(tmp_path, deny) == "42 False"
    assert not list((tmp_path / "cache").rglob("*.nb?"))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
def test_kernels_run_from_a_folder_whose_name_is_not_valid_unicode(tmp_path):
    (folder := tmp_path / os.fsdecode(b"\xc1rea")).mkdir()
    assert run_tiny_kernel(folder) == "42 False"


@pytest.mark.parametrize(
    "change",
    [
        "del caching.FunctionCache",
        "caching.FunctionCache = type('FunctionCache', (), {})",
        "caching.FunctionCache.__init_subclass__ = classmethod(lambda _: 1 / 0)",
    ],
    ids=["gone", "another class", "final"],
)
def test_kernels_use_numbas_own_cache_when_its_private_class_changes(tmp_path, change):
    before = f"from numba.core import caching, ccallback\n{change}"
    assert [run_tiny_kernel(tmp_path, before) for _ in range(2)] == ["42 False", "42 True"]
