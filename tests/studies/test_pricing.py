"""The measure of a search's luck."""

import pytest

from hubnet_core.studies.pricing import luck


@pytest.mark.parametrize(
    ("searches", "expected"), [((), 0), ((103,), 3), ((100, 104), 4), ((101, 101, 101, 103), 2)]
)
def test_luck_is_the_spread_of_the_searches_about_the_final_cost(searches, expected):
    assert luck(100, searches) == pytest.approx(expected)
