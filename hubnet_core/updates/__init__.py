"""Uploaded files -> a new scenario, or an update of the open one that keeps all that they do not replace."""

from hubnet_core.updates.applying import Update, started, updated
from hubnet_core.updates.intake import Intake, take_in
from hubnet_core.updates.months import MonthChoices, MonthQuestion, month_question

__all__ = [
    "Intake",
    "MonthChoices",
    "MonthQuestion",
    "Update",
    "month_question",
    "started",
    "take_in",
    "updated",
]
