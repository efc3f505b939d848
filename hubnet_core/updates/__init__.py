"""Uploaded files -> a new scenario, or an update of the open one that keeps all that they do not replace."""

from hubnet_core.updates.applying import (
    Update,
    started,
    updated,
    without_month,
    without_table,
    without_terminals,
)
from hubnet_core.updates.days import with_days
from hubnet_core.updates.intake import Intake, take_in
from hubnet_core.updates.months import MonthChoices, MonthQuestion, month_question
from hubnet_core.updates.new_terminals import typed_terminal

__all__ = [
    "Intake",
    "MonthChoices",
    "MonthQuestion",
    "Update",
    "month_question",
    "started",
    "take_in",
    "typed_terminal",
    "updated",
    "with_days",
    "without_month",
    "without_table",
    "without_terminals",
]
