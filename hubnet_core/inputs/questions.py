"""What a file can leave open, worded once for the page and the command."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from hubnet_core.language import Message

Question = Literal[
    "decimal",
    "date_order",
    "tonnes",
    "days",
    "matrix_side",
    "short_dates",
    "blank_labels",
    "hidden_rows",
    "cancelled",
    "volume_unit",
    "distance_unit",
    "zero_km",
    "id_column",
    "promise_unit",
    "value_column",
]
"""Each is the field of ReadOptions that holds its answer."""


class Answer(NamedTuple):
    value: str | bool
    """For the question's field of ReadOptions."""
    label: Message
    word: str
    """For the question's flag."""


@dataclass(frozen=True)
class Choice:
    """A question with a fixed set of answers."""

    wording: Message
    flag: str
    answers: tuple[Answer, ...]


def _choice(wording: Message, flag: str, labels: dict[str, Message]) -> Choice:
    return Choice(wording, flag, tuple(Answer(word, label, word) for word, label in labels.items()))


QUESTIONS: dict[Question, Choice] = {
    "decimal": _choice(
        Message("How are the numbers written?"),
        "--decimal",
        {
            "point": Message("Decimal point: 1,500 is 1500, and 1.500 is 1½"),
            "comma": Message("Decimal comma: 1.500 is 1500, and 1,500 is 1½"),
        },
    ),
    "date_order": _choice(
        Message("How are the dates written?"),
        "--date-order",
        {
            "day-first": Message("Day first: 01/02 is in February"),
            "month-first": Message("Month first: 01/02 is in January"),
        },
    ),
    "tonnes": Choice(
        Message("What unit are the weights in?"),
        "--weight-unit",
        (Answer(False, Message("kilograms"), "kg"), Answer(True, Message("tonnes"), "t")),
    ),
    "matrix_side": _choice(
        Message("What stands down the side of the demand matrix?"),
        "--matrix-side",
        {"origin": Message("The origins"), "destination": Message("The destinations")},
    ),
    "short_dates": _choice(
        Message("What does a date like 04/03 mean?"),
        "--short-dates",
        {"days": Message("A day: 4 March"), "months": Message("A month: April 2003")},
    ),
    "blank_labels": _choice(
        Message("What does an empty origin, destination or month mean?"),
        "--blank-labels",
        {"above": Message("The same as in the row above"), "skip": Message("Unknown: leave the row out")},
    ),
    "hidden_rows": _choice(
        Message("Do hidden rows count?"),
        "--hidden-rows",
        {"count": Message("Count them"), "skip": Message("Leave them out")},
    ),
    "cancelled": _choice(
        Message("Do documents that look cancelled or complementary count?"),
        "--cancelled",
        {"count": Message("Count them"), "skip": Message("Leave them out")},
    ),
    "volume_unit": _choice(
        Message("What does the volume column hold?"),
        "--volume-unit",
        {"m3": Message("Cubic metres"), "boxes": Message("A count of boxes: do not use it")},
    ),
    "distance_unit": _choice(
        Message("What unit are the distances in?"),
        "--distance-unit",
        {"km": Message("kilometres"), "m": Message("metres")},
    ),
    "zero_km": _choice(
        Message("What does a distance of 0 between two terminals mean?"),
        "--zero-km",
        {"unknown": Message("The distance is not known"), "zero": Message("They are in the same place")},
    ),
    "id_column": _choice(
        Message("Which of the two columns holds the codes that the other tables use?"),
        "--id-column",
        {"left": Message("The one on the left"), "right": Message("The one on the right")},
    ),
    "promise_unit": _choice(
        Message("What unit are the promises in?"),
        "--promise-unit",
        {"days": Message("Days"), "hours": Message("Hours")},
    ),
    "value_column": _choice(
        Message("What does the column of values hold?"),
        "--value-column",
        {"revenue": Message("The freight billed"), "goods": Message("The value of the goods: do not use it")},
    ),
}
"""All but the dispatch days, which are a number and a setting of the scenario."""
