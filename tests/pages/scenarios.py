"""A small scenario, and a job that ends when a test says so."""

import threading
from dataclasses import replace
from functools import cache

import numpy as np

from hubnet_core.language import Message
from hubnet_core.scenario import Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.studies.running import stages
from tests.support import make_network


def unsolved():
    """Two clusters of three terminals, far apart, with two months of 20 days and one hub today."""
    places = np.array([0, 40, 90, 900, 960, 1000])
    loads = [(a, b, 20 * 2500.0) for a in "ABCDEF" for b in "ABCDEF" if a != b]
    network = make_network(abs(places[:, None] - places), loads, hubs="A")
    (demand,) = network.months.values()
    network = replace(network, months={"2025-01": demand, "2025-02": demand.scaled(1.5)})
    return Scenario(network, Settings("2025-01", days=20, budget=Budget(iterations=300)), name="Two regions")


@cache
def solved():
    return stages.plan_both(unsolved())


class Held:
    """Stands for a stage: reports a cost, then waits for `release` or Stop before it runs the real one."""

    def __init__(self, stage):
        self.stage, self.runs = stage, 0
        self.started, self.release = threading.Event(), threading.Event()

    def __call__(self, scenario, search):
        self.runs += 1
        search.report(Message("Planning the loads"), cost=1234.0)
        self.started.set()
        while not (search.stopped or self.release.wait(0.01)):
            pass
        return self.stage(scenario, search)
