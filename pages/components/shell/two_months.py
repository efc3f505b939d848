"""A load plan beside the plan before it, and the files that tell the terminals what changes."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from hubnet_core.language import Translator
from hubnet_core.outputs import export
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.plan_changes import PlanChanges
from hubnet_core.outputs.figures.side_by_side import beside_earlier
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.for_people import readable, report
from hubnet_core.outputs.for_people.change_sheets import change_sheets_html
from hubnet_core.outputs.wording.conclusion import earlier_notes
from hubnet_core.scenario import EarlierPlan, Scenario
from pages.components.shell import large_files, plan_pair, state
from pages.components.shell.text import export_name, plain


def side_by_side(t: Translator, scenario: Scenario, earlier: EarlierPlan) -> None:
    table, plan = beside_earlier(_checked(scenario, earlier), earlier), scenario.load_plan
    assert plan is not None
    plan_pair.pairs_table(t, table)
    changes = PlanChanges.between(earlier, plan)
    st.caption(plain(" ".join(map(t, earlier_notes(scenario, earlier, changes)))))
    plan_pair.changed_times(t, scenario.network, changes.retimed)


def downloads(
    t: Translator,
    scenario: Scenario,
    earlier: EarlierPlan,
    files: Callable[[], dict[str, bytes]] | None = None,
) -> None:
    """`files` are all that there are, for a ZIP."""
    checked = _checked(scenario, earlier)
    plans = [scenario.load_plan] if scenario.load_plan else []

    def offer(label: str, name: str, make: Callable[[], bytes | str], **options: Any) -> None:
        large_files.download(t, label, export_name(scenario, name), make, plans, **options)

    with st.container(horizontal=True, gap="xsmall"):
        offer(
            t("Change sheets"),
            export.change_sheets_name(t),
            lambda: change_sheets_html(checked, t),
            type="primary",
            help=t("A page to print for each terminal, with what changes in its dispatches."),
        )
        with st.popover(t("More files")):
            offer(t("Report (HTML)"), ".html", lambda: report.report_html(checked, t))
            offer(t("Excel workbook (XLSX)"), ".xlsx", lambda: readable.workbook(checked, t))
            if files:
                offer(t("Files for scripts (ZIP)"), ".zip", lambda: zip_bytes(files()))


def _checked(scenario: Scenario, earlier: EarlierPlan) -> Checked:
    return replace(state.memo("checked", (scenario,), lambda: Checked.of(scenario)), earlier=earlier)
