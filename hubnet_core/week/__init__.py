"""The weekly timetable: running one over a month's dates, and choosing each weekday's vehicles."""

from datetime import date
from functools import cache

import numpy as np

from hubnet_core.dated import Shipments
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ONLY_MONTH, Demand, Network, Terminal
from hubnet_core.timetable import ScheduledLine, Week
from hubnet_core.week.freight import Month
from hubnet_core.week.running import Course, run_week


@cache
def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    km, demand = np.array([[0, 9], [9, 0]], float), Demand.from_rows([0], [1], [1_000])
    network = Network(tuple(map(Terminal, "ab")), km, np.zeros(km.shape, np.uint8), {ONLY_MONTH: demand})
    shipments = Shipments.from_rows([date(2021, 2, 1).toordinal()], [0], [1], [1_000])
    week = Week((ScheduledLine("", ("a", "b"), "truck", departs=0),), ())
    run_week(week, Course(network, LoadSettings(clock=True), Month(shipments, shipments.dates)))
