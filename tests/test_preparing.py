"""The solvers are compiled in other processes, which say how far they are."""

import sys

from numba.core import event

from hubnet_core import hubs, loading, preparing, week
from hubnet_core.loading import trip_search
from hubnet_core.preparing import Preparation
from hubnet_core.system import compiled


def warmed_up_here(monkeypatch):
    calls = []
    for stage in (hubs, loading, trip_search, week):
        monkeypatch.setattr(stage, "warm_up", lambda: calls.append(preparation.done))
    preparation = Preparation()
    assert preparation.start().ready.wait(600)
    return calls, preparation.done


def test_this_process_only_loads_what_others_have_compiled_and_then_needs_no_others(monkeypatch, tmp_path):
    assert warmed_up_here(monkeypatch) == ([1.0] * 4, 1.0)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    assert warmed_up_here(monkeypatch) == ([1.0] * 4, 1.0)


def test_it_compiles_here_when_no_process_can_be_started(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    monkeypatch.setattr(preparing, "_mark", lambda stage: tmp_path / stage)
    assert warmed_up_here(monkeypatch) == ([0.0, 0.25, 0.72, 0.97], 1.0)


def test_progress_counts_each_kernel_of_a_stage_once(monkeypatch):
    monkeypatch.setattr(compiled, "declared", [])

    def kernel(module):
        def double(value):
            return 2 * value

        double.__module__ = module
        return compiled.kernel_helper(double)

    first, second, other = map(kernel, ("hubnet_core.hubs.a", "hubnet_core.hubs.b", "hubnet_core.loading.c"))
    shares = []
    with event.install_listener("numba:compile", preparing._Counter("hubs", shares.append)):
        for each, signature in (
            (first, "(int64,)"),
            (first, "(float64,)"),
            (other, "(int64,)"),
            (second, "(int64,)"),
        ):
            each.compile(signature)
    assert shares == [0.5, 1.0]
