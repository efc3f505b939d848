"""The load plan against today's routing, and the changes to that routing that save most."""

from functools import partial

import pandas as pd
import streamlit as st

from hubnet_core.language import Message, Translator
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.outputs.figures.side_by_side import beside_today
from hubnet_core.outputs.files import zip_bytes
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.studies_files import best_changes_files
from hubnet_core.scenario import Scenario
from hubnet_core.store.studies import BEST_CHANGES
from hubnet_core.studies.todays_routing.best_changes import BestChanges, best_changes, best_changes_verdict
from hubnet_core.studies.todays_routing.today import against_today, today_verdict
from pages.components.load_plan.savings import todays_lines
from pages.components.shell import jobs, next_month, plan_pair, state, views
from pages.components.shell.navigation import open_view
from pages.components.shell.studies import Study
from pages.components.shell.text import export_name, plain, signed, verdict_text

STUDY = Study("best_changes", Message("Finding the changes that save most"), BEST_CHANGES)


def headline(t: Translator, scenario: Scenario) -> None:
    if not (sentences := today_verdict(scenario)):
        return
    if (against := against_today(scenario)) is None:
        st.warning(verdict_text(t, sentences), icon=":material/warning:")
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        say = st.success if against.saving > 0 and not against.planned.plan.breaches else st.info
        say(plain(" ".join(map(t, sentences))))
        jobs.button(
            t("The ten changes that save most"),
            key="best_changes",
            on_click=partial(todays_lines.find_changes if against.of_lines else _go_to_changes, scenario),
            primary=False,
        )


def invitation(t: Translator, scenario: Scenario) -> None:
    if not (scenario.network.routing or scenario.network.lines):
        st.caption(t("To see what this saves, upload today's routing on the Data page."))


def comparison(t: Translator, scenario: Scenario, plan: LoadPlan) -> None:
    if not scenario.loads_current:
        st.info(t("Plan the loads again to see this."))
    elif against := against_today(scenario):
        if study := STUDY.result(scenario):
            _changes(t, scenario, study)
        plan_pair.heading(t("The whole plan against today's routing"))
        left, right = st.columns(2, gap="medium")
        with left:
            plan_pair.pairs_table(t, beside_today(against))
        with right:
            st.caption(t("Replanning keeps today's paths wherever a change saves little."))
            next_month.offer_from_today(t, scenario)
    else:
        st.info(t("Correct today's routing on the Data page to see this."))


def _go_to_changes(scenario: Scenario) -> None:
    open_view("routing")
    study = STUDY.result(scenario)
    if study is None or study.cut_short:
        STUDY.start(best_changes, scenario.settings.budget)


def _changes(t: Translator, scenario: Scenario, study: BestChanges) -> None:
    st.markdown(verdict_text(t, best_changes_verdict(study, bool(scenario.settings.loads.late_cost))))
    if not study.changes:
        return
    name, style = Names(scenario.network), state.workspace().csv_style
    rows = [
        (
            str(step),
            t(change.describe(name)),
            t.number(change.saving),
            signed(t, change.vehicles),
            t(change.days_effect),
        )
        for step, change in enumerate(study.changes, 1)
    ]
    columns = ["#", t("Change"), t("Saves (R$/day)"), t("Vehicles"), t("Days")]
    views.sentences_table(pd.DataFrame(rows, columns=columns))
    views.download(
        t("The changes, and the routing after them (ZIP)"),
        export_name(scenario, "best_changes.zip"),
        lambda: zip_bytes(best_changes_files(scenario, study, style, t)),
    )
