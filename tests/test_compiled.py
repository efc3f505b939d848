"""What the kernels share."""

import numpy as np

from hubnet_core.compiled import below, kernel_helper, kernel_in_place, new_random


def test_a_helper_can_be_called_from_python_after_a_kernel_has_compiled_it():
    @kernel_helper
    def double(value):
        return 2 * value

    @kernel_in_place
    def quadruple(value):
        return 2 * double(value)

    assert double(3) == 6
    assert quadruple(3) == 12
    assert double(3) == 6


def test_random_numbers_are_even_and_follow_their_seed():
    def draws(*seed):
        random = new_random(*seed)
        return [below(random, 4) for _ in range(4_000)]

    assert draws(1) == draws(1) != draws(1, 1)
    assert np.all(np.abs(np.bincount(draws(1)) - 1_000) < 100)
