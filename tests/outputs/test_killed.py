"""A process that is killed while it writes leaves no folder that passes for a plan, and nothing for long."""

import itertools
import json
from pathlib import Path

import pytest

from hubnet_core.errors import HubnetError
from hubnet_core.outputs import folder
from hubnet_core.outputs.export import scenario_files
from hubnet_core.studies.monthly.earlier import read_earlier, read_earlier_folder
from hubnet_core.system.journal import JOURNAL, recover
from tests.outputs.test_folder import contents
from tests.studies.support import planned


class Killed(BaseException):
    pass


def write_until_killed(monkeypatch, step, files, out, stale):
    """From that step on, nothing reaches the disk, not even what would undo the rest. Whether it ended."""
    steps = itertools.count()

    def dying(original):
        def act(*arguments, **options):
            if next(steps) >= step:
                raise Killed
            return original(*arguments, **options)

        return act

    with monkeypatch.context() as patch:
        for method in ("replace", "unlink", "rmdir", "write_bytes", "write_text"):
            patch.setattr(Path, method, dying(getattr(Path, method)))
        try:
            folder.write_folder(files, out, stale)
        except Killed:
            return False
    return True


@pytest.mark.parametrize("inner", ["", "2024-01/"])
def test_at_any_moment_the_earlier_plan_is_the_old_one_or_the_new(tmp_path, monkeypatch, inner):
    kept = ("routes.csv", "vehicle_counts.csv", "summary.json")
    old, new = ({name: scenario_files(planned(seed))[name] for name in kept} for seed in (0, 1))
    old["gone.csv"] = b"old"
    before, after = ({inner + name: data for name, data in each.items()} for each in (old, new))
    for step in itertools.count():
        folder.write_folder(before, out := tmp_path / str(step))
        if write_until_killed(monkeypatch, step, after, out, before):
            break
        visible = {path.name: path.read_bytes() for path in (out / inner).glob("[!.]*")}
        if visible not in (old, new):
            with pytest.raises(HubnetError, match="has no routes"):
                read_earlier(visible)
        assert read_earlier_folder(out / inner) in (read_earlier(old), read_earlier(new))
        folder.write_folder(after, out, before)
        assert contents(out) == after
    assert step > 10


def test_a_journal_that_names_a_file_outside_its_folder_is_not_followed(tmp_path):
    (staging := tmp_path / "out" / f".hubnet-{'0' * 16}").mkdir(parents=True)
    (tmp_path / "mine.csv").write_text("mine")
    (staging / JOURNAL).write_text(json.dumps({"names": [], "outgoing": ["../mine.csv"]}))
    recover(tmp_path / "out")
    assert contents(tmp_path) == {"mine.csv": b"mine", "out": None}
