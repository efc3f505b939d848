"""A sheet of lines beside what its plan makes of it, and the tables of breaches and of changed lines."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from hubnet_core import loading
from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan, Trip
from hubnet_core.outputs.figures.fill import leg_fills
from hubnet_core.outputs.figures.times import marked_time
from hubnet_core.outputs.names import Names, alphabetical
from hubnet_core.rules.rule import Breach
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines import breaches
from hubnet_core.studies.lines.best_changes import BestLineChanges
from hubnet_core.studies.lines.differences import LineChange
from hubnet_core.studies.lines.sheet import plan_sheet
from hubnet_core.studies.nights import Nights, Run, has_times
from hubnet_core.studies.week.nights import as_empty_trips
from hubnet_core.studies.week.runs import run_timetable
from hubnet_core.timetable import ScheduledLine, time_text, weekdays_text


class RunLine(NamedTuple):
    line: ScheduledLine
    trips: Sequence[Trip]
    fills: tuple[float, ...]
    """By leg. That of a line that skips days is with the freight of its longest gap."""
    timed: Run | None = None
    """Under the clock."""

    @property
    def cost(self) -> float:
        """Of all its vehicles, per dispatch day."""
        return sum(trip.cost for trip in self.trips)

    @property
    def leaves(self) -> str:
        return "" if self.line.departs is None else time_text(self.line.departs)

    @property
    def arrivals(self) -> list[str]:
        """At each call after the first, with the midnights passed. None without the clock."""
        return [marked_time(end) for _, end in self.trips[0].times]


def run_lines(scenario: Scenario, plan: LoadPlan) -> list[RunLine]:
    """In the order of their names. Those of its week if it has one, with their mean fills over the month."""
    if (week := plan.week) is None:
        return _run_lines(scenario, plan)
    run = run_timetable(scenario, week)
    own = {line.name: (line, fills) for line, fills in zip(week.lines, run.fills, strict=True)}
    found = _run_lines(scenario, as_empty_trips(scenario, plan, week))
    return [RunLine(own[e.line.name][0], e.trips, own[e.line.name][1], e.timed) for e in found]


def _run_lines(scenario: Scenario, plan: LoadPlan) -> list[RunLine]:
    trips = defaultdict(list)
    for row, trip in zip(loading.rows_of(plan, scenario.network), plan.trips, strict=True):
        trips[row.name].append(trip)
    sheet = sorted(plan_sheet(scenario, plan), key=lambda row: alphabetical(row.name))
    runs = Nights(plan, scenario.network, scenario.settings.loads).runs if has_times(plan) else ()
    timed = {run.line.name: run for run in runs}
    return [RunLine(e, trips[e.name], leg_fills(plan, trips[e.name]), timed.get(e.name)) for e in sheet]


def breaches_table(found: Iterable[Breach]) -> pd.DataFrame:
    rows = [(e.kind, join_path(e.where), round(float(e.amount), 6)) for e in breaches.gravest_first(found)]
    return pd.DataFrame(rows, columns=["kind", "where", "amount"])


def breaches_in_words(found: Iterable[Breach], names: Names, t: Translator) -> pd.DataFrame:
    rows = [(t(breaches.title_of(e)), t(breaches.describe(e, names))) for e in breaches.gravest_first(found)]
    return pd.DataFrame(rows, columns=[t("What is broken"), t("Where, and by how much")])


def changes_table(changes: Iterable[LineChange], names: Names, t: Translator) -> pd.DataFrame:
    fields = ("name", "calls", "type", "departs", "weekdays")
    rows = [
        (each.kind, t(each.describe(names)), each.vehicles, *_fields(each.before), *_fields(each.after))
        for each in changes
    ]
    sides = [f"{side}_{field}" for side in ("old", "new") for field in fields]
    return pd.DataFrame(rows, columns=["change", "instruction", "vehicles", *sides])


def _fields(line: ScheduledLine | None) -> tuple[str, ...]:
    if line is None:
        return ("",) * 5
    departs = "" if line.departs is None else time_text(line.departs)
    return line.name, join_path(line.calls), line.vehicle_type, departs, weekdays_text(line.weekdays)


def steps_table(study: BestLineChanges, names: Names, t: Translator) -> pd.DataFrame:
    rows = [
        (number, " ".join(map(t, step.describe(names))), step.saving)
        for number, step in enumerate(study.steps, start=1)
    ]
    frame = pd.DataFrame(rows, columns=["step", "instruction", "saving"]).astype({"saving": float})
    return frame.assign(total_saving=frame["saving"].cumsum()).round(2)
