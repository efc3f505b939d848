"""Budgets, parts and Stop, on a clock that the test moves."""

import math

import pytest

from hubnet_core import search as search_module
from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.search import DEFAULT_SECONDS, Budget, Search, gap


class Clock:
    now = 100.0

    def monotonic(self):
        return self.now


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(search_module, "time", clock := Clock())
    return clock


def test_iterations_alone_leave_no_time_limit(clock):
    assert Search().remaining == DEFAULT_SECONDS
    assert Search(Budget(iterations=5)).part(0.1).remaining == math.inf


def test_a_part_gets_its_share_of_the_time_left(clock):
    search = Search(Budget(10))
    clock.now += 2
    part = search.part(0.25)
    assert (part.remaining, search.part(seconds=3).remaining) == (2, 3)
    clock.now += 2
    assert part.over and not search.over


def test_stop_reaches_parts_but_not_the_whole():
    search = Search()
    one, other = search.part(), search.part()
    one.stop()
    assert (one.over, other.over, search.over) == (True, False, False)
    search.stop()
    assert other.over


def test_compiling_costs_no_time(clock):
    search = Search(Budget(10))
    with search.part(0.5).compiling():
        clock.now += 60
    assert (search.elapsed, search.remaining) == (0, 10)


def test_a_part_reports_its_share_of_the_whole_and_a_quiet_one_nothing():
    search = Search(Budget(iterations=5))
    search.part(0.4).report(Message("stage"), 7.0, done=0.5)
    search.part(quiet=True).report(Message("stage"), 1.0, done=1.0)
    assert (search.progress.cost, search.progress.fraction) == (7.0, 0.2)


@pytest.mark.parametrize("budget", [{"seconds": 0}, {"seconds": math.nan}, {"iterations": 0}, {"seed": -1}])
def test_an_impossible_budget_is_refused(budget):
    with pytest.raises(HubnetError, match="must be"):
        Budget(**budget)


def test_the_gap_is_measured_from_the_bound():
    assert [gap(bound, 125) for bound in (100, 125, 0, None)] == [0.25, 0, None, None]


@pytest.mark.parametrize(
    ("quota", "count"),
    [(b"150000 100000\n", 2), (b"5000000 100000\n", 8), (b"max 100000\n", 8), (b"", 8), (None, 8)],
)
def test_a_containers_quota_limits_the_cores(monkeypatch, tmp_path, quota, count):
    monkeypatch.setattr(search_module.os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr(search_module, "_CPU_QUOTA", tmp_path / "cpu.max")
    if quota is not None:
        (tmp_path / "cpu.max").write_bytes(quota)
    assert search_module.cores() == count
