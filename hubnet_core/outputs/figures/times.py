"""Times as people read them, and the times that a replan changes."""

from collections.abc import Iterable, Sequence

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message
from hubnet_core.studies.compare import time_changes
from hubnet_core.studies.monthly.replan import Replan, Reroute
from hubnet_core.timetable import DAY, HOUR, time_text


def marked_time(minutes: int, since: int = 0) -> str:
    """With the midnights that have passed since another time: 05:30 (+1)."""
    days = minutes // DAY - since // DAY
    return f"{time_text(minutes)}\N{NBSP}({days:+})".replace("-", "−") if days else time_text(minutes)


def times_text(times: Iterable[int | None]) -> str:
    return ", ".join(time_text(time) for time in times if time is not None)


def length_text(minutes: int) -> Message:
    hours, rest = divmod(minutes, HOUR)
    if not hours:
        return Message("{minutes} min", minutes=rest)
    return Message("{hours} h {minutes:02} min" if rest else "{hours} h", hours=hours, minutes=rest)


def with_departures(table: pd.DataFrame, reroutes: Sequence[Reroute]) -> pd.DataFrame:
    """For a table that starts with a row for each of these: when their trips set out, if both plans say."""
    if not any(each.departures for each in reroutes):
        return table
    return table.assign(
        old_departs=pd.Series([times_text(each.earlier_departures) for each in reroutes]),
        new_departs=pd.Series([times_text(each.departures) for each in reroutes]),
    )


def with_time_changes(changes: pd.DataFrame, replan: Replan) -> pd.DataFrame:
    """The table of changes.csv with each reroute's times, and a row for each line that leaves at another."""
    rows = [
        ("time_changed", calls[0], calls[-1], join_path(calls), times_text(before), times_text(after))
        for calls, before, after in time_changes(replan.earlier, replan.plan)
    ]
    changes = with_departures(changes, replan.reroutes)
    if not rows:
        return changes
    retimed = pd.DataFrame(rows, columns=["change", "from", "to", "line", "old_departs", "new_departs"])
    return pd.concat([changes, retimed], ignore_index=True)
