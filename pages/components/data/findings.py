"""What the reader found in an upload. Only what stops it, or changes the numbers, stands open."""

from typing import Literal

import pandas as pd
import streamlit as st

from hubnet_core.inputs import Problem, Report
from hubnet_core.inputs.files.sheets import column_letter
from hubnet_core.inputs.report import quoted
from hubnet_core.inputs.schema import ALL_TABLES, DEMAND, TONNE
from hubnet_core.inputs.tally import Count
from hubnet_core.language import Translator
from hubnet_core.outputs.files import csv_bytes
from pages.components.data import towns
from pages.components.shell import state, views
from pages.components.shell.text import plain

_PROBLEMS_IN_VIEW = 5
_COLUMNS_IN_VIEW = 4


def errors(t: Translator, report: Report) -> None:
    with st.expander(t("Errors ({count})", count=len(report.errors)), expanded=True, icon=":material/error:"):
        _list(t, report.errors)


def cautions(t: Translator, report: Report, has_towns: bool) -> None:
    """`has_towns`: whether the scenario now rests on towns that these files left to be assumed."""
    if found := report.cautions:
        title = t("Check these: they change your numbers ({count})", count=len(found))
        with st.expander(f":orange[**{title}**]", expanded=True, icon=":material/warning:"):
            _list(t, found)
            if has_towns and (scenario := state.scenario()):
                towns.download(t, scenario.file_notes, "towns.caution")


def details(t: Translator, report: Report) -> None:
    """The title alone tells how much of the demand was read and left out, and which columns were not used."""
    if report.errors:
        if report.notes:
            with st.expander(t("Notes ({count})", count=len(report.notes)), icon=":material/notes:"):
                _list(t, report.notes)
        return
    with st.expander(plain(_title(t, report)), icon=":material/fact_check:"):
        st.table(_tally_table(t, report), hide_index=True, border="horizontal")
        if (demand := report.tallies.get(DEMAND.name)) and (revenue := demand.revenue_text):
            st.caption(plain(t(revenue)))
        if any(tally.left_out for tally in report.tallies.values()):
            style = state.workspace().csv_style
            label = t("Download the rows that were left out")
            views.download(label, "left_out.csv", lambda: csv_bytes(left_out_table(t, report), style))
        if report.notes:
            st.markdown(f"**{t('Notes ({count})', count=len(report.notes))}**")
            _list(t, report.notes)


def _title(t: Translator, report: Report) -> str:
    demand = report.tallies.get(DEMAND.name)
    tallies = [demand] if demand else list(report.tallies.values())
    read = Count(sum(each.rows for each in tallies), demand.kg if demand else None)
    counts = [count for each in tallies for count in each.by_reason.values()]
    out = Count(sum(each.rows for each in counts), sum(each.kg or 0.0 for each in counts) or None)
    parts = [
        t("Read: {count}", count=read.described),
        t("Left out: {count}", count=out.described) if out.rows else t("All rows were read"),
    ]
    if unused := report.unused_columns:
        names = [*map(quoted, unused[:_COLUMNS_IN_VIEW]), *("…" if unused[_COLUMNS_IN_VIEW:] else "")]
        parts.append(t("Columns not used: {headings}", headings=", ".join(names)))
    return " · ".join(parts + ([t("Notes ({count})", count=len(report.notes))] if report.notes else []))


def _tally_table(t: Translator, report: Report) -> pd.DataFrame:
    rows = []
    for name, tally in report.tallies.items():
        outcomes = {t("read"): tally.read}
        outcomes |= {t("left out: {reason}", reason=why): count for why, count in tally.by_reason.items()}
        for outcome, count in outcomes.items():
            tonnes = "" if count.kg is None else t.number(count.kg / TONNE, 2)
            rows.append((t(ALL_TABLES[name].title), outcome, t.number(count.rows), tonnes))
    return pd.DataFrame(rows, columns=[t("Table"), t("What happened"), t("Rows"), t("Tonnes")])


def left_out_table(t: Translator, report: Report) -> pd.DataFrame:
    """Each row as it stands in its file, after where it is and why it was left out."""
    rows = [(row.file, str(row.row or ""), t(row.reason), *row.cells) for row in report.left_out_rows()]
    headings = [t("File"), t("Row"), t("Reason")]
    width = max(map(len, rows), default=len(headings))
    headings += [column_letter(at) for at in range(width - len(headings))]
    return pd.DataFrame([row + ("",) * (width - len(row)) for row in rows], columns=headings)


def _list(t: Translator, problems: list[Problem]) -> None:
    height: int | Literal["content"] = 220 if len(problems) > _PROBLEMS_IN_VIEW else "content"
    with st.container(height=height, border=False):
        st.markdown("\n".join(_bullet(t, problem) for problem in problems))


def _bullet(t: Translator, problem: Problem) -> str:
    where = f"**{plain(t(problem.spot.described))}**: " if problem.spot.file else ""
    return f"- {where}{plain(t(problem.message))}"
