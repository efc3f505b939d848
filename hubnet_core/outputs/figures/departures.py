"""A plan under the clock in tables and words: its timetable, and its connections."""

from collections.abc import Iterator, Sequence

import pandas as pd

from hubnet_core.language import Message, Translator
from hubnet_core.outputs.figures.fill import binding_fill
from hubnet_core.outputs.figures.times import marked_time
from hubnet_core.studies.changes import Naming
from hubnet_core.studies.lines.sheet import weekdays_name
from hubnet_core.studies.nights import ONE_DRIVER_HOURS, Connection, Nights, Run
from hubnet_core.timetable import WORKING_DAYS, time_text

TIGHT = 30
"""A connection with fewer minutes to spare."""
HEADINGS = {
    "line_name": Message("Line"),
    "departs": Message("Leaves"),
    "arrives": Message("Arrives"),
    "timed_stops": Message("Stops"),
    "remarks": Message("Remarks"),
    "inbound": Message("Comes by"),
    "outbound": Message("Goes on by"),
    "slack_minutes": Message("To spare (min)"),
    "at_risk_kg": Message("Late if missed (kg)"),
    "old_departs": Message("Earlier times"),
    "new_departs": Message("New times"),
}
IF_MISSED = Message(
    "The time to spare is what is left after sorting. Freight that misses its connection waits for that"
    " line's next departure, a day later; the last column is how much would then break its promise."
)


def timetable(nights: Nights, t: Translator, name: Naming = str) -> pd.DataFrame:
    """A row per line, in the order of the night. `name` is for the stops, which have their arrival."""
    plan, rows = nights.plan, []
    for run in nights.runs:
        line, trips = run.line, [plan.trips[number] for number in run.trips]
        rows.append(
            (
                line.name,
                time_text(run.times[0][0]),
                line.calls[0],
                ", ".join(f"{name(stop)} {marked_time(run.arrives(stop) or 0)}" for stop in line.calls[1:-1]),
                line.calls[-1],
                marked_time(run.times[-1][1]),
                vehicles_of(run),
                round(binding_fill(plan, trips), 4),
                "; ".join(remarks(run, t)),
            )
        )
    ends = ["departs", "from", "timed_stops", "to", "arrives"]
    frame = pd.DataFrame(rows, columns=["line_name", *ends, "vehicle", "fill", "remarks"])
    return frame if plan.has_stops else frame.drop(columns="timed_stops")


def connections_table(connections: Sequence[Connection], t: Translator, name: Naming = str) -> pd.DataFrame:
    """`name` is for the lines' other ends alone."""
    rows = [
        (
            each.terminal,
            line_from(each.inbound, t, name),
            time_text(each.inbound.arrives(each.terminal) or 0),
            line_to(each.outbound, each.terminal, t, name),
            time_text(each.outbound.leaves(each.terminal) or 0),
            each.slack,
            round(each.weight_kg, 6),
            round(each.at_risk_kg, 6),
        )
        for each in connections
    ]
    lines = ["inbound", "arrives", "outbound", "departs"]
    return pd.DataFrame(rows, columns=["terminal", *lines, "slack_minutes", "weight_kg", "at_risk_kg"])


def vehicles_of(run: Run) -> str:
    count, kind = run.line.vehicles, run.line.vehicle_type
    return f"{count}\N{NBSP}×\N{NBSP}{kind}" if count > 1 else kind


def line_from(run: Run, t: Translator, name: Naming = str) -> str:
    return t("{line} from {terminal}", line=run.line.name, terminal=name(run.line.calls[0]))


def line_to(run: Run, here: str, t: Translator, name: Naming = str) -> str:
    onward = run.line.calls[run.line.calls.index(here) + 1 :]
    return t("{line} to {terminal}", line=run.line.name, terminal=", ".join(map(name, onward)))


def call_text(run: Run, here: str, t: Translator) -> str:
    arrives, leaves = run.arrives(here), run.leaves(here)
    texts = [] if arrives is None else [t("arrives {time}", time=time_text(arrives))]
    return ", ".join(texts if leaves is None else [*texts, t("leaves {time}", time=time_text(leaves))])


def driver_marks(run: Run) -> Iterator[Message]:
    if rests := run.shifts.rests:
        yield Message("{count} rest" if rests == 1 else "{count} rests", count=rests)
    if run.needs_relay:
        yield Message("relay driver")


def time_marks(run: Run) -> Iterator[Message]:
    yield from driver_marks(run)
    if run.has_chosen_time:
        yield Message("time chosen by hubnet")


def remarks(run: Run, t: Translator) -> Iterator[str]:
    yield from map(t, time_marks(run))
    if run.line.weekdays != WORKING_DAYS:
        yield t(weekdays_name(run.line.weekdays))
    if run.line.keep:
        yield t("kept")


def legend(runs: Sequence[Run]) -> Iterator[Message]:
    """What the marks on these lines mean."""
    if any(run.shifts.rests for run in runs):
        yield Message("A rest is the driver's 11 h on the way, and is in the times.")
    if any(run.needs_relay for run in runs):
        yield Message(
            "A relay is marked above {hours:g} h of work without a rest, assumed to be one driver's most.",
            hours=ONE_DRIVER_HOURS,
        )
    if any(run.has_chosen_time for run in runs):
        yield Message("Where your line has no time, hubnet chose the best one: it may not be today's.")
