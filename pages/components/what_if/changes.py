"""The list of changes, the button that runs them, and the comparison with the baseline."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.outputs.for_people.report import what_if_report_html
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.search import Budget
from hubnet_core.store.studies import WHAT_IFS
from hubnet_core.studies.changes import Change, apply_changes
from hubnet_core.studies.verdicts import what_if_verdict
from hubnet_core.studies.what_if import WhatIf, run_what_if
from pages.components.shell import cheaper, jobs, plan_pair, state, views, widgets
from pages.components.shell.studies import Study, offer_longer, say_if_stopped, time_choice
from pages.components.shell.text import export_name, plain, scenario_title, verdict_text
from pages.components.what_if.clients import show_quote
from pages.components.what_if.forms import change_form

_DRAFT, _SECONDS = "what_if.changes", "what_if_seconds"
LONGEST_NAME = 100


STUDY = Study("what_if", Message("What-if"), WHAT_IFS, lambda run: run.changes)


def what_if(t: Translator, baseline: Scenario) -> None:
    run = STUDY.result(baseline)
    changes: tuple[Change, ...] = state.kept().setdefault(_DRAFT, run.changes if run else ())
    _editor(t, baseline, changes)
    if run is None:
        steps = t("Add one or more changes, then press Run and compare to see what they cost or save.")
        STUDY.say_why_absent(t, steps)
        return
    result = state.memo("what_if", (baseline, run), lambda: WhatIf.of(baseline, run))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if run.changes == changes:
            st.info(verdict_text(t, what_if_verdict(result)))
        else:
            shown = described(t, result.scenario, run.changes)
            st.warning(
                plain(
                    t(
                        "Your list has changed: run it again. Below is the last run, with: {changes}.",
                        changes=shown,
                    )
                )
            )
        with st.container(width="content", gap="xxsmall"):
            with st.container(horizontal=True, gap="xsmall", width="content"):
                _save_button(t, result)
                report = partial(what_if_report_html, result, t)
                views.download(t("Report (HTML)"), export_name(baseline, "what_if.html"), report)
            if result.needs_longer_search and run.changes == changes:
                offer_longer(
                    t, baseline, _SECONDS, baseline.settings.budget.time_limit, partial(_start, changes)
                )
            has_week = baseline.load_plan and baseline.load_plan.week
            if run.cheaper_baseline and round(run.search_gain) and not has_week:
                cheaper.button(t, run.cheaper_baseline, partial(_keep_on_cheaper_baseline, result))
    say_if_stopped(t, run.stopped)
    show_quote(t, result)
    measured_from = state.memo("what_if.baseline", (result,), result.on_cheaper_baseline).baseline
    plan_pair.comparison(t, measured_from, result.scenario, (t("Baseline"), t("What-if")))


def _start(changes: tuple[Change, ...], budget: Budget) -> None:
    STUDY.start(lambda scenario, search: run_what_if(scenario, changes, search).run, budget)


def _keep_on_cheaper_baseline(result: WhatIf) -> None:
    moved = result.on_cheaper_baseline()
    STUDY.put(moved.baseline, moved.run)


def _editor(t: Translator, baseline: Scenario, changes: tuple[Change, ...]) -> None:
    problem = None
    try:
        draft = state.memo("what_if.draft", (baseline, changes), lambda: apply_changes(baseline, changes))
    except HubnetError as error:  # a change relied on one that was removed, or on an earlier baseline
        draft, problem = apply_changes(baseline, ()), error.message
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            make = change_form(t, draft)
            # Not a callback, which would miss a value typed just before the click.
            if (
                st.button(t("Add change"), key="add_change", icon=":material/add:", disabled=not make)
                and make
            ):
                widgets.guarded(lambda: _add(baseline, changes, make()))()
                st.rerun()
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            with st.container(horizontal=True, gap="xsmall"):
                _list(t, draft, changes)
            budget = time_choice(t, baseline, _SECONDS, baseline.settings.budget.time_limit)
            jobs.button(
                t("Run and compare"),
                key="run_what_if",
                on_click=partial(_start, changes, budget),
                disabled=problem is not None,
                icon=":material/play_arrow:",
            )
    if problem:
        st.error(plain(t("{reason} Remove that change to go on.", reason=problem)))


def _add(baseline: Scenario, changes: tuple[Change, ...], added: Sequence[Change]) -> None:
    """The same change twice running is most likely a double click."""
    if changes[-len(added) :] == tuple(added):
        state.notify(
            Message("That change is already the last in the list, so it was not added again."), "info"
        )
        return
    longer = (*changes, *added)
    apply_changes(baseline, longer)
    _set_draft(longer)


def _set_draft(changes: tuple[Change, ...]) -> None:
    state.kept()[_DRAFT] = changes


def _list(t: Translator, draft: Scenario, changes: tuple[Change, ...]) -> None:
    if not changes:
        st.caption(t("No changes yet. Fill in the fields above and press Add change."))
    name = Names(draft.network)
    for position, change in enumerate(changes):
        st.button(
            plain(t(change.describe(name))),
            key=f"remove_change.{position}",
            icon=":material/close:",
            icon_position="right",
            help=t("Remove this change"),
            on_click=partial(_set_draft, changes[:position] + changes[position + 1 :]),
        )


def described(t: Translator, scenario: Scenario, changes: Sequence[Change]) -> str:
    name = Names(scenario.network)
    return "; ".join(t(change.describe(name)) for change in changes) or t("no changes")


def _save_button(t: Translator, result: WhatIf) -> None:
    changes = described(t, result.scenario, result.run.changes)
    suggested = f"{scenario_title(t, result.baseline)} · {changes}"[:LONGEST_NAME]
    # The key follows the suggestion, so that the box is filled afresh for another run.
    key = f"what_if_name.{suggested}"

    def save() -> None:
        named = replace(result.scenario, name=st.session_state[key].strip())
        entry = state.workspace().store.save(named, origin=result.origin)
        state.notify(Message("Saved as {name}.", name=entry.name))

    with (
        st.popover(t("Save the what-if"), icon=":material/save:"),
        st.form("save_what_if", border=False, width=420),
    ):
        st.text_input(t("Name of the scenario"), suggested, key=key)
        st.caption(t("It is kept with its changes, beside the baseline. Open it from the home page."))
        st.form_submit_button(
            t("Save"), key="save_what_if_now", type="primary", on_click=widgets.guarded(save)
        )
