import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hubnet_core.language import Translator
from pages.components.shell import amounts
from tests.pages.scenarios import unsolved
from tests.pages.support import as_read, workspace_of


@pytest.mark.parametrize(
    ("typed", "english", "portuguese"),
    [
        ("1.500", 1.5, 1500),
        ("1,500", 1500, 1.5),
        ("750,5", 750.5, 750.5),
        ("0.083", 0.083, 0.083),
        ("R$ 1.500,25", 1500.25, 1500.25),
        (" ", None, None),
    ],
)
def test_the_language_decides_only_what_reads_two_ways(typed, english, portuguese):
    assert amounts.read(Translator("en"), typed) == english
    assert amounts.read(Translator("pt"), typed) == portuguese


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.decimals(0, 10**7, places=4).map(float), st.sampled_from(["en", "pt"]).map(Translator))
def test_a_shown_amount_reads_back_the_same_in_both_languages(value, t):
    shown = amounts.written(t, value)
    assert amounts.read(Translator("en"), shown) == amounts.read(Translator("pt"), shown) == value


@pytest.mark.parametrize("typed", ["-5", "cheap", "inf"])
def test_what_is_no_amount_is_refused_and_the_box_goes_back(open_page, typed):
    app = open_page("pages/2_Hubs.py", unsolved()).text_input(key="hub_cost").set_value(typed).run()
    assert typed in as_read(app.error[0].value)
    assert workspace_of(app).scenario == unsolved()
    assert app.text_input(key="hub_cost").value == "500"
