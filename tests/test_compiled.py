"""What the kernels share."""

from pathlib import Path

import numpy as np

from hubnet_core import compiled
from hubnet_core.compiled import below, cache_key, kernel_helper, kernel_in_place, new_random, sources_of


def test_the_kernels_of_a_stage_and_of_its_subfolders_share_their_sources():
    package = Path(compiled.__file__).parent
    for module in ("loading/draft.py", "loading/bound/rounding.py"):
        assert sources_of(package / module) == package / "loading"
    assert sources_of(package / "compiled.py") == package / "compiled.py"


def test_an_edit_to_a_constant_in_a_subfolder_changes_the_cache_key(tmp_path):
    def key(stage, constant):
        (tmp_path / stage / "part").mkdir(parents=True)
        (tmp_path / stage / "part" / "limits.py").write_text(f"MOST = {constant}")
        return cache_key(tmp_path / stage)

    assert key("one", 1) == key("copy", 1) != key("edited", 2)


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
