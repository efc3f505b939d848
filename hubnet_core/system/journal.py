"""Mending a folder of results after the process that wrote to it was killed.

New files wait in a hidden folder. Once they are all there, a journal says where they go.
"""

import json
import re
from collections.abc import Sequence
from pathlib import Path

JOURNAL = "journal.json"
_HIDDEN = re.compile(r"\.hubnet-[0-9a-f]{16}")


def write_journal(staging: Path, names: Sequence[str], outgoing: Sequence[str]) -> None:
    """The file new-N is to become the Nth name, and the `outgoing` ones go."""
    (staging / JOURNAL).write_text(json.dumps({"names": names, "outgoing": outgoing}), encoding="ascii")


def recover(folder: Path) -> None:
    """Finish a write that has its journal, and take back one that has not. Raises OSError."""
    for staging in sorted(folder.glob(".hubnet-*")):
        if not _HIDDEN.fullmatch(staging.name) or staging.is_symlink():
            continue
        if staging.is_file():
            if not staging.stat().st_size:  # it only tried whether the folder can be written to
                staging.unlink(missing_ok=True)
        elif journal := _read(staging):
            _finish(staging, *journal)
        elif not any(staging.glob("old-*")):  # else it holds a file that could not be put back
            clear(staging)


def clear(staging: Path) -> None:
    """The journal goes last, so that the old files are never taken for ones to keep."""
    for file in sorted(staging.iterdir(), key=lambda file: file.name == JOURNAL):
        file.unlink()
    staging.rmdir()


def _read(staging: Path) -> tuple[list[str], list[str]] | None:
    """None unless it is whole, and names only files within the folder."""
    try:
        journal = json.loads((staging / JOURNAL).read_bytes())
        names, outgoing, folder = list(journal["names"]), list(journal["outgoing"]), staging.parent.resolve()
        is_sound = all(folder in (folder / name).resolve().parents for name in (*names, *outgoing))
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        return None
    return (names, outgoing) if is_sound else None


def _finish(staging: Path, names: list[str], outgoing: list[str]) -> None:
    folder = staging.parent
    waiting = {name: new for at, name in enumerate(names) if (new := staging / f"new-{at}").exists()}
    for name in [*reversed(waiting), *(name for name in outgoing if name not in names)]:
        (folder / name).unlink(missing_ok=True)
    for name, new in waiting.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        new.replace(folder / name)
    clear(staging)
