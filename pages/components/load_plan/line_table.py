"""A plan's lines as one table, and what they break."""

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures.departures import legend, time_marks
from hubnet_core.outputs.figures.line_sheet import RunLine, breaches_in_words
from hubnet_core.outputs.figures.lines import fills_text
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.sheet import weekdays_name
from hubnet_core.timetable import WORKING_DAYS
from pages.components.shell.text import plain

HEIGHT = 420
_LETTER, _MARGIN, _WIDEST = 5.8, 20, 330
"""In pixels."""
_ROWS_IN_SIGHT = 6


def show_lines(
    t: Translator, runs: Sequence[RunLine], key: str, on_pick: Callable[[str], None] | None = None
) -> None:
    """`on_pick` gets the name of a line that is clicked."""
    frame = _frame(t, runs)
    columns: dict[str, Any] = {}
    for heading, column in frame.items():
        longest = max([len(str(heading)), *map(len, column)])
        columns[str(heading)] = st.column_config.TextColumn(
            width=min(round(_MARGIN + _LETTER * longest), _WIDEST),
            alignment="right" if heading == t("R$/day") else None,
            help=t("Of the line's fullest leg") if heading == t("Fill") else None,
        )

    def picked() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            if on_pick and row < len(runs):
                on_pick(runs[row].line.name)

    picking: dict[str, Any] = {"on_select": picked, "selection_mode": "single-cell"} if on_pick else {}
    st.dataframe(
        frame, key=key, hide_index=True, height=HEIGHT, row_height=28, column_config=columns, **picking
    )


def _frame(t: Translator, runs: Sequence[RunLine]) -> pd.DataFrame:
    columns = {
        t("Line name"): [run.line.name for run in runs],
        t("Keep"): ["✓" * run.line.keep for run in runs],
        t("Leaves at"): [run.leaves for run in runs],
        t("Calls at"): list(map(_calls, runs)),
        t("Arrives at"): ["".join(run.arrivals[-1:]) for run in runs],
        t("Vehicle"): [f"{run.line.vehicles} × {run.line.vehicle_type}" for run in runs],
        t("Days"): [t(weekdays_name(run.line.weekdays)) for run in runs],
        t("R$/day"): [t.number(run.cost) for run in runs],
        t("Fill"): [fills_text([max(run.fills)], t) if run.fills else "" for run in runs],
        t("Remarks"): ["; ".join(map(t, time_marks(run.timed))) if run.timed else "" for run in runs],
    }
    if all(run.line.weekdays == WORKING_DAYS for run in runs):
        del columns[t("Days")]
    return pd.DataFrame({name: cells for name, cells in columns.items() if any(cells) or not runs})


def show_legend(t: Translator, runs: Sequence[RunLine]) -> None:
    if timed := [run.timed for run in runs if run.timed]:
        notes = [t("A stop shows its arrival.")] * any(len(run.line.calls) > 2 for run in runs)
        st.caption(plain(" ".join([*notes, t("(+1) is the day after it leaves."), *map(t, legend(timed))])))


def _calls(run: RunLine) -> str:
    """With the time at which it reaches each stop."""
    first, *stops, last = run.line.calls
    if run.arrivals:
        stops = [f"{stop} {time.split()[0]}" for stop, time in zip(stops, run.arrivals, strict=False)]
    return " → ".join([first, *stops, last])


def show_breaches(t: Translator, scenario: Scenario, plan: LoadPlan, title: str) -> None:
    """Folded away."""
    if plan.breaches:
        with st.expander(f"{title} ({t.number(len(plan.breaches))})"):
            frame = breaches_in_words(plan.breaches, Names(scenario.network), t)
            st.dataframe(frame, hide_index=True, height="auto" if len(frame) <= _ROWS_IN_SIGHT else 250)
