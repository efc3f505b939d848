import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from hubnet_core.cli import main


@dataclass
class Result:
    status: int
    printed: str
    told: str
    out: Path

    @property
    def summary(self):
        assert self.status == 0, self.told
        return json.loads((self.out / "summary.json").read_text(encoding="utf-8"))


@pytest.fixture
def hubnet(tmp_path, capsys):
    """`hubnet("load", data, "--lanes listed")` runs the command in this process."""

    def run(command, data, flags="", out=tmp_path / "out"):
        try:
            status = main([command, str(data), "--out", str(out), *flags.split()])
        except SystemExit as refusal:
            status = refusal.code
        return Result(status, *capsys.readouterr(), out)

    return run
