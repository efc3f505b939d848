"""The made-up carrier of ../shared/data/scheduled, with its lines and all its rules."""

import csv
from dataclasses import replace

from hubnet_core.inputs import read_network
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.timetable import WEEKDAYS, ScheduledLine

RULES = LoadSettings(
    clock=True,
    stops=2,
    stop_cost=80,
    handling_cost=25,
    max_transfers=3,
    one_next_stop=True,
    returns="counted",
)


def with_todays_lines(shared):
    folder = shared / "data" / "scheduled"
    with (folder / "today_plan" / "lines.csv").open(encoding="utf-8-sig") as file:
        lines = tuple(
            ScheduledLine(
                row["line"],
                tuple(row["calls"].split(" > ")),
                row["type"],
                departs=60 * int(row["departs"][:2]) + int(row["departs"][3:]),
                weekdays=tuple(map(WEEKDAYS.index, row["weekdays"].split())),
                keep=row["keep"] == "yes",
            )
            for row in csv.DictReader(file)
        )
    return replace(read_network(folder / "clean").network, lines=lines)
