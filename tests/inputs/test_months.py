import datetime

import pytest

from hubnet_core.inputs import month_key
from hubnet_core.inputs.samples import load_sample
from tests.inputs.support import as_csv, as_xlsx, read, refusal, tonnes_by_month, warnings_of


def dated(*texts, heading="mês"):
    return as_csv([["origem", "destino", "peso", heading], *(["A", "B", 1000, text] for text in texts)], ";")


@pytest.mark.parametrize(
    "text",
    [
        *("2009-03", "2009/3", "03/2009", "03/09", "200903", "032009", "mar/09", "MAR-2009", "Março de 2009"),
        *(
            "March 2009",
            "2009-03-02",
            "2009-03-02T23:10:00Z",
            "20090302",
            "31/03/2009 14:30",
            "3/31/09 2:30 PM",
        ),
        *("2 de março de 2009", "March 2, 2009", "39874", "39874,5", "03/03/2009"),
    ],
)
def test_ways_to_write_a_month(text):
    assert tonnes_by_month(read(demand=dated(text))) == {"2009-03": 1}


def test_months_add_up_and_come_in_calendar_order():
    months = tonnes_by_month(read(demand=dated("jan/10", "dez/09", "2010-01-15", "fev/09")))
    assert list(months.items()) == [("2009-02", 1), ("2009-12", 1), ("2010-01", 2)]


def test_a_year_column_keeps_the_years_apart():
    listed = "origem;destino;peso;mês;ano\nA;B;1000;janeiro;2009\nA;B;2000;1;2010"
    spread = "origem;destino;ano;Jan (t);Fev (t)\nA;B;2009;1;\nA;B;2010;2;0"
    for demand in (listed, spread):
        assert tonnes_by_month(read(demand=demand)) == {"2009-01": 1, "2010-01": 2}
    assert "several years" in str(refusal(demand=dated("2009", "2010", heading="ano")))


@pytest.mark.parametrize(("clue", "month"), [("25/02/2009", "2009-02"), ("01/25/2009", "2009-01")])
def test_one_date_settles_the_order_of_the_others(clue, month):
    assert tonnes_by_month(read(demand=dated("01/02/2009", clue, heading="data"))) == {month: 2}


def test_dates_that_read_both_ways_are_asked_about():
    demand = dated("01/01/2009", "01/02/2009", heading="data")
    error = refusal(demand=demand)
    assert "row 3, column data" in str(error) and "--date-order" in str(error)
    assert tonnes_by_month(read({"date_order": "day-first"}, demand=demand)) == {"2009-01": 1, "2009-02": 1}
    assert tonnes_by_month(read({"date_order": "month-first"}, demand=demand)) == {"2009-01": 2}


@pytest.mark.parametrize(
    "text", ["", "2009-13", "30/02/2009", "02/25/2009", "janiero", "fevereiro", "2009.1", "9-Jan"]
)
def test_a_row_with_no_clear_month_is_an_error(text):
    (problem,) = refusal(demand=dated("25/01/2009", "26/01/2009", text)).report.errors
    assert problem.spot == ("demand.csv", 4, "mês")


def test_a_column_per_month_may_have_dates_for_headings_and_a_total():
    rows = [
        ["origem", "destino", datetime.date(2009, 1, 1), datetime.date(2009, 2, 1), "Peso total"],
        ["A", "B", 1000, 2000, 3000],
    ]
    assert tonnes_by_month(read(demand=as_xlsx({"Plan1": rows}))) == {"2009-01": 1, "2009-02": 2}


def test_a_matrix_may_have_a_month_column():
    reading = read(demand="mês;origem;A;B\njan/09;A;;1000\nfev/09;A;;2000\nfev/09;B;500;")
    assert tonnes_by_month(reading) == {"2009-01": 1, "2009-02": 2.5}


def test_words_make_periods_of_their_own_with_a_warning():
    reading = read(demand=dated("pico", "baixa", "pico"))
    assert tonnes_by_month(reading) == {"pico": 2, "baixa": 1}
    assert "not calendar months" in warnings_of(reading)


def test_shipments_on_many_dates_hint_at_the_dispatch_days():
    demand = dated(*(f"2009-01-{day} 08:{day}" for day in range(10, 30)), heading="data")
    assert read(demand=demand).dates_per_month == 20
    assert "monthly totals" in warnings_of(read(demand=demand))
    assert warnings_of(read({"days": 20}, demand=demand)) == ""


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        *((typed, "2009-03") for typed in ("2009-03", "03/2009", "mar/09", "março", "3")),
        ("all", "all"),
        ("mar/10", "mar/10"),
    ],
)
def test_the_month_that_a_user_means(typed, key):
    assert month_key(typed, load_sample("carrier")) == key


def test_a_month_of_two_years_is_not_picked_silently():
    assert month_key("janeiro", read(demand=dated("jan/09", "jan/10")).network) == "janeiro"
