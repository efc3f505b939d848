"""Each question is described once, has a flag, and is remembered."""

from dataclasses import fields
from typing import get_args

import pytest

from hubnet_core.cli.flags import QUESTION_FLAGS
from hubnet_core.inputs import QUESTIONS, ReadOptions
from hubnet_core.inputs.report import Question
from hubnet_core.updates.applying import started
from hubnet_core.updates.intake import take_in
from tests.inputs.support import TERMINALS, freight


def test_each_question_has_a_field_and_a_flag():
    assert {*QUESTIONS, "days"} == set(get_args(Question)) <= {field.name for field in fields(ReadOptions)}
    described = {each.flag: tuple(answer.word for answer in each.answers) for each in QUESTIONS.values()}
    assert described == {flag: words for flag, (words, _) in QUESTION_FLAGS.items()}


def scenario_of(terminals, demand, **answers):
    files = {"terminals.csv": terminals.encode(), "demand.csv": demand.encode()}
    return started(take_in(files, ReadOptions(days=None, **answers))).scenario


@pytest.mark.parametrize(
    ("answer", "first", "following", "expected"),
    [
        ({"matrix_side": "destination"}, ";A;B\nC;1;2", ";B;C\nA;5000;", {"": {"B>A": 5000}}),
        (
            {"short_dates": "days"},
            "de;para;03/03;04/03\nA;B;1;2",
            "de;para;01/04;02/04\nA;B;3;4",
            {"04": {"A>B": 7}},
        ),
        ({"blank_labels": "skip"}, "de;para;kg\nA;B;1\n;C;2", "de;para;kg\nA;C;3\n;B;4", {"": {"A>C": 3}}),
        (
            {"cancelled": "skip"},
            "de;para;kg;status\nA;B;1;A",
            "de;para;kg;status\nA;B;3;C\nA;B;4;A",
            {"": {"A>B": 4}},
        ),
    ],
)
def test_an_answer_holds_for_next_months_file(answer, first, following, expected):
    scenario = scenario_of(TERMINALS, first, **answer)
    assert freight(take_in({"demand.csv": following.encode()}, scenario=scenario).reading) == expected


def test_an_answer_does_not_hold_for_a_file_of_another_form():
    scenario = scenario_of(TERMINALS, ";A;B\nC;1;2", matrix_side="destination")
    assert take_in({"demand.csv": b"Filial;B;C\nA;5000;"}, scenario=scenario).options.matrix_side is None


def test_second_codes_and_monthly_costs_are_kept_with_the_scenario():
    terminals = "id;sigla;lat;lon;custo fixo mensal\n1;BAU;-22;-49;44000\n2;VIX;-20;-40;"
    scenario = scenario_of(terminals, "de;para;kg\n1;2;5000")
    assert scenario.file_notes.monthly_costs == (("1", 44_000),)
    intake = take_in({"demand.csv": b"de;para;kg\nVIX;BAU;700"}, scenario=scenario)
    assert freight(intake.reading) == {"": {"2>1": 700}}
