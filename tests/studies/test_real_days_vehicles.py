"""The cheapest vehicles for a day's total, and the weekdays that the evidence singles out."""

import itertools
import math
from datetime import date, timedelta

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from hubnet_core.studies.real_days.contracts import telling_weekdays
from hubnet_core.studies.real_days.vehicles import cheapest_vehicles

WORKDAYS = [day for day in (date(2026, 10, 1) + timedelta(n) for n in range(31)) if day.weekday() < 5]


def random_cases(seed, types, count, most_kg):
    """Each case has prices of its own. Some have no volume, and some no weight."""
    random = np.random.default_rng(seed)
    kg = random.uniform(4_000, 25_000, types)
    capacity = np.stack([kg, kg / random.uniform(120, 400, types)])
    prices = kg**0.7 * random.uniform(0.7, 1.3, (count, types))
    freight = random.uniform(0, 1, (2, count)) * [[most_kg], [most_kg / 250]]
    return freight * (random.random((2, count)) < 0.8), capacity, prices


@pytest.mark.parametrize("types", [1, 2, 3, 4])
def test_the_vehicles_are_the_cheapest_of_all_mixes(types):
    freight, capacity, prices = random_cases(types, types, 300, 60_000)
    most = np.ceil((freight.max(axis=1)[:, None] / capacity).max(axis=0)).astype(int)
    mixes = np.array(list(itertools.product(*(range(count + 1) for count in most))))
    fits = ((capacity @ mixes.T)[:, None] >= freight[:, :, None]).all(axis=0)
    found = cheapest_vehicles(freight, capacity, prices)
    assert (capacity @ found.T >= freight).all()
    assert (found * prices).sum(axis=1) == pytest.approx(
        np.where(fits, prices @ mixes.T, math.inf).min(axis=1)
    )


@pytest.mark.parametrize(("types", "most_kg"), [(12, 100_000), (3, 8_000_000), (8, 8_000_000)])
def test_many_types_and_hundreds_of_vehicles_stay_close_to_an_integer_programme(types, most_kg):
    freight, capacity, prices = random_cases(types, types, 8, most_kg)
    found = cheapest_vehicles(freight, capacity, prices)
    assert (capacity @ found.T >= freight).all()
    for needed, price, counts in zip(freight.T, prices, found, strict=True):
        best = milp(price, constraints=LinearConstraint(capacity, needed), integrality=1)
        assert counts @ price <= 1.001 * best.fun


def test_a_long_convoy_can_mix_vans_with_a_large_vehicle():
    capacity, prices = np.array([[300.0, 25_000], [3, 50]]), np.array([[300.0, 20_000]])
    # The freight is too bulky for carretas alone. One of them and 150 vans hold its volume exactly.
    found = cheapest_vehicles(np.array([[69_000.0], [500]]), capacity, prices)
    assert found.tolist() == [[150, 1]]


def test_where_trips_are_free_the_largest_vehicle_goes():
    found = cheapest_vehicles(np.array([[30.0], [0.0]]), np.array([[10.0, 30.0], [1, 1]]), np.zeros((1, 2)))
    assert found.tolist() == [[0, 1]]


@pytest.mark.parametrize(
    ("happens", "named"),
    [
        (lambda day: day.weekday() == 4, (4,)),
        (lambda day: day.weekday() in (0, 4), (0, 4)),
        (lambda day: day.weekday() == 4 or day.day == 6, (4,)),
        (lambda day: day.day in (2, 9), ()),
        (lambda day: day.day > 15, ()),
        (lambda day: True, ()),
    ],
)
def test_a_weekday_is_named_when_it_stands_out(happens, named):
    assert telling_weekdays(np.array([list(map(happens, WORKDAYS))]), WORKDAYS) == [named]


def test_luck_seldom_names_a_weekday():
    happens = np.random.default_rng(0).random((2_000, len(WORKDAYS))) < 0.35
    assert np.mean(list(map(bool, telling_weekdays(happens, WORKDAYS)))) < 0.02


def test_one_week_names_no_weekday():
    assert telling_weekdays(np.eye(5, dtype=bool), WORKDAYS[:5]) == [()] * 5
