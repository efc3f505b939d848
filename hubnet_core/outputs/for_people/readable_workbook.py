"""The workbook for people: a summary, then a sheet for each table."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import pandas as pd

from hubnet_core.language import Message, Translator
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.plan_changes import PlanChanges
from hubnet_core.outputs.figures.side_by_side import (
    Measure,
    SideBySide,
    beside_earlier,
    beside_today,
    measures,
)
from hubnet_core.outputs.files import require_sheet_fits, write_text, xlsx_from
from hubnet_core.outputs.for_people.readable_tables import readable_tables
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.wording.assumptions import MADE_UP, assumptions, period_text
from hubnet_core.outputs.wording.conclusion import conclusion, earlier_name, earlier_notes
from hubnet_core.outputs.wording.display import decimals_of, proof_text
from hubnet_core.outputs.wording.findings import findings, opening_warnings, week_notes
from hubnet_core.scenario import Scenario

_A4 = 9
_LINE_POINTS = 15
_TALLEST_ROW_POINTS = 409
_SUMMARY_WIDTHS = (42, 19, 19, 13, 14)
"""Of its columns. Widths are in characters of ordinary text."""
_WIDEST_COLUMN = 70
_WIDEST_PORTRAIT = 110
_MARGIN = 4

_TEXT = {"num_format": "@"}
"""Keeps 001 and =A as they are, also when the cell is edited."""
_HEADING = {"bold": True, "bg_color": "#E3EDF5", "bottom": 1, "text_wrap": True, "valign": "top"}
_LEFT = {"align": "left", "indent": 1}
_RIGHT = {"align": "right", "indent": 2}
"""For the heading over numbers, clear of the filter's button."""
_RULED = {"bottom": 1, "bottom_color": "#E4E9EE"}


def workbook(scenario: Scenario | Checked, t: Translator) -> bytes:
    checked = Checked.of(scenario)
    t = t.with_reais(checked.scenario.network.fleet.in_reais)
    frames = readable_tables(checked, t)
    for title, frame in frames.items():
        require_sheet_fits(title, frame)
    footer = t(MADE_UP) if checked.scenario.made_up else t(period_text(checked.scenario))

    def write(file: Any) -> None:
        book = _Book(file, footer)
        _write_summary(_Summary(book, t), checked, t)
        for title, frame in frames.items():
            _write_table(book, title, frame)

    return xlsx_from(write)


class _Book:
    """An xlsxwriter workbook whose sheets are set up for printing."""

    def __init__(self, file: Any, footer: str) -> None:
        self._file = file
        self._footer = footer[:100].replace("&", "&&")  # & starts a code, and Excel limits the length
        self.look = cache(lambda **properties: file.add_format(properties))

    def add_sheet(self, title: str) -> Any:
        sheet = self._file.add_worksheet(title)
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.5, right=0.5)
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&L&A")
        sheet.set_footer(f"&L{self._footer}&R&P / &N")
        return sheet


class _Summary:
    """The first sheet, written from top to bottom."""

    def __init__(self, book: _Book, t: Translator) -> None:
        self._book, self._t, self._row = book, t, 0
        self._sheet = book.add_sheet(t("Summary"))
        self._sheet.hide_gridlines(2)
        for column, width in enumerate(_SUMMARY_WIDTHS):
            self._sheet.set_column(column, column, width)

    def paragraph(self, text: str, size: int = 11, **properties: Any) -> None:
        look = self._book.look(text_wrap=True, valign="top", font_size=size, **properties)
        self._sheet.merge_range(self._row, 0, self._row, len(_SUMMARY_WIDTHS) - 1, "", look)
        write_text(self._sheet, self._row, 0, text, look)
        # Excel does not fit a row's height to merged cells.
        scale = size / 11
        lines = math.ceil(len(text) * scale / sum(_SUMMARY_WIDTHS))
        self._sheet.set_row(self._row, min(lines * _LINE_POINTS * scale + 2, _TALLEST_ROW_POINTS))
        self._row += 1

    def paragraphs(self, messages: Iterable[Message], **properties: Any) -> None:
        for message in messages:
            self.paragraph(self._t(message), **properties)

    def gap(self) -> None:
        self._row += 1

    def section(self, title: str) -> None:
        self.gap()
        self.paragraph(title, size=13, bold=True, font_color="#0B63A5")

    def figures(self, figures: Iterable[Measure]) -> None:
        for measure in figures:
            self._numbers(measure.label, [(measure.shown, _number_format(measure.decimals))])

    def side_by_side(self, table: SideBySide) -> None:
        for column, heading in enumerate(["", *table.headings(self._t)]):
            write_text(self._sheet, self._row, column, heading, self._book.look(align="right", **_HEADING))
        self._row += 1
        for pair in table.pairs:
            form = _number_format(pair.now.decimals)
            share = None if pair.share is None else round(pair.share, 3)
            plans = [(pair.before.shown, form), (pair.now.shown, form)]
            self._numbers(pair.label, [*plans, (pair.difference, _signed(form)), (share, _signed("0.0%"))])

    def _numbers(self, label: Message, cells: Sequence[tuple[float | None, str]]) -> None:
        write_text(self._sheet, self._row, 0, self._t(label), self._book.look(**_TEXT, **_RULED))
        for column, (value, form) in enumerate(cells, start=1):
            self._sheet.write(self._row, column, value, self._book.look(num_format=form, **_RULED))
        self._row += 1


def _write_summary(summary: _Summary, checked: Checked, t: Translator) -> None:
    scenario, earlier, plan = checked.scenario, checked.earlier, checked.scenario.load_plan
    summary.paragraph(scenario.name or t("Network plan"), size=18, bold=True)
    summary.paragraph(t(period_text(scenario)), font_color="#55616D")
    for warning in opening_warnings(scenario, t):
        summary.paragraph(warning, bg_color="#FDF3DC")
    summary.gap()
    if checked.week:
        lead, *notes = week_notes(checked)
        summary.paragraph(t(lead), size=12, bold=True)
        summary.paragraphs(notes)
        summary.section(t("The mean day on these lines"))
    elif today := checked.today:
        summary.paragraph(t(today.headline), size=12, bold=True)
        summary.paragraphs(today.notes)
        summary.side_by_side(beside_today(today))
        summary.section(t("This plan"))
    summary.paragraphs(conclusion(checked), size=12, bold=True)
    summary.paragraphs(findings(checked))
    if plan and earlier:
        summary.section(t("Compared with {earlier}", earlier=earlier_name(scenario, earlier)))
        if not (checked.today and earlier.is_today):
            summary.side_by_side(beside_earlier(checked, earlier))
        summary.paragraphs(earlier_notes(scenario, earlier, PlanChanges.between(earlier, plan)))
    if plan:
        summary.section(t("Figures"))
        summary.figures(measures(checked, list(plan.vehicle_counts)))
        if plan.hubs:
            summary.paragraph(t("Hubs: {names}.", names=Names(scenario.network).listed(plan.hubs)))
        summary.paragraph(
            t("Quality of the load plan. {proof}.", proof=proof_text(plan, t, scenario.settings.loads))
        )
    summary.section(t("Assumptions"))
    summary.paragraphs(assumptions(scenario, checked.empties))


def _write_table(book: _Book, title: str, shown: pd.DataFrame) -> None:
    sheet, total_width = book.add_sheet(title), 0
    for place, (name, column) in enumerate(shown.items()):
        heading, numeric = str(name), pd.api.types.is_numeric_dtype(column)
        write_text(sheet, 0, place, heading, book.look(**_TEXT, **_HEADING, **(_RIGHT if numeric else _LEFT)))
        longest = (_write_numbers if numeric else _write_texts)(book, sheet, place, column)
        width = min(max(longest, _wrapped_width(heading)) + _MARGIN, _WIDEST_COLUMN)
        sheet.set_column(place, place, width)
        total_width += width
    sheet.set_row(0, 2 * _LINE_POINTS + 2)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(shown), len(shown.columns) - 1)
    sheet.repeat_rows(0)
    if total_width > _WIDEST_PORTRAIT:
        sheet.set_landscape()


def _write_texts(book: _Book, sheet: Any, place: int, column: pd.Series) -> int:
    """Returns the length of the longest, as `_write_numbers` does."""
    texts = column.tolist()
    longest = max(map(len, texts), default=0)
    look = book.look(text_wrap=longest > _WIDEST_COLUMN, **_TEXT, **_LEFT)
    for row, text in enumerate(texts, start=1):
        if text:
            write_text(sheet, row, place, text, look)
    return longest


def _write_numbers(book: _Book, sheet: Any, place: int, column: pd.Series) -> int:
    decimals, is_percent = decimals_of(column), str(column.name).endswith("(%)") and column.dtype == float
    look = book.look(num_format=f"{0:.{decimals}%}" if is_percent else _number_format(decimals))
    values = column / 100 if is_percent else column
    sheet.write_column(1, place, values.astype(object).where(values.notna(), None).tolist(), look)
    return max((len(f"{value:,.{decimals}f}") for value in column.dropna().unique()), default=0)


def _wrapped_width(heading: str) -> int:
    """The least in which it fits on two lines."""
    breaks = [place for place, letter in enumerate(heading) if letter == " "]
    return min((max(place, len(heading) - place - 1) for place in breaks), default=len(heading)) + 1


def _number_format(decimals: int) -> str:
    return "#,##0" + ("." + "0" * decimals if decimals else "")


def _signed(form: str) -> str:
    return f"+{form};-{form};{form}"
