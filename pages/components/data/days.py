"""How many dispatch days the weights add up over."""

from functools import partial

import streamlit as st

from hubnet_core.inputs.tables.costs import USUAL_DAYS
from hubnet_core.language import Translator
from hubnet_core.scenario import Scenario
from hubnet_core.updates import with_days
from pages.components.shell import guidance, state, widgets
from pages.components.shell.text import plain


def ask(t: Translator, scenario: Scenario) -> None:
    settings = scenario.settings
    answers = {"day": t("One dispatch day"), "month": t("Monthly totals")}
    if scenario.file_notes.dates or settings.month_days:
        answers = {"dates": t("Each month's shipment dates")} | answers
    answer = "dates" if settings.month_days else "month" if settings.days > 1 else "day"
    widgets.fed(
        st.radio,
        f"**{t('What do the weights add up to?')}**",
        answer,
        partial(_choose, scenario),
        key="period",
        options=list(answers),
        format_func=answers.__getitem__,
        horizontal=True,
    )
    with st.container(horizontal=True):
        widgets.month_picker(t, scenario)
        if answer != "day":
            label = t("Dispatch days in this month") if answer == "dates" else t("Dispatch days in a month")
            widgets.fed(
                st.number_input, label, scenario.days, partial(_set, scenario), key="days", min_value=1
            )
    if monthly := dict(scenario.file_notes.monthly_costs):
        st.caption(
            t(
                "The fixed costs of {count:terminal|terminals}, given by the month, follow these days.",
                count=len(monthly),
            )
        )
    if doubt := guidance.doubt_about_days(scenario):
        st.warning(plain(t(doubt)), icon=":material/warning:")


def _choose(scenario: Scenario, answer: str) -> None:
    monthly = scenario.days if scenario.days > 1 else USUAL_DAYS
    counted = tuple((month, len(days)) for month, days in scenario.file_notes.dates)
    days, month_days = 1 if answer == "day" else monthly, counted if answer == "dates" else ()
    state.edit(lambda now: with_days(now, days, month_days))


def _set(scenario: Scenario, days: int) -> None:
    own = dict(scenario.settings.month_days)
    if own and scenario.month is not None:
        month_days = tuple((own | {scenario.month: days}).items())
        state.edit(lambda now: with_days(now, now.settings.days, month_days))
    else:
        state.edit(lambda now: with_days(now, days, now.settings.month_days))
