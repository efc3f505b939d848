"""Writing a folder of results, all or nothing."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message
from hubnet_core.system.journal import JOURNAL, clear, recover, write_journal
from hubnet_core.system.locations import try_writing, unused_name

ROUTING, LINES = "routing.csv", "lines.csv"
"""The names that are both a plan's file and an input table."""
LINES_DIGESTS = "lines_sha256"
"""The entry of summary.json by which a plan's own lines.csv is known, in either style."""


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def check_writable(out: Path | str) -> None:
    """Raise now what `write_folder` would raise after the solving. Leaves nothing behind."""
    with _reported(out), ExitStack() as undo:
        _make_folder(Path(out), undo)
        try_writing(Path(out))


def check_room_for_routing(out: Path | str) -> None:
    """Raise if a plan's sort table would replace the planner's own."""
    _quietly(lambda: recover(Path(out)))
    require(
        not _is_planners_routing(Path(out, ROUTING)),
        Message(
            "{path} is not from an earlier plan, and this plan's would replace it. Choose another folder.",
            path=Path(out, ROUTING),
        ),
    )


def write_folder(files: Mapping[str, bytes], out: Path | str, stale: Iterable[str] = ()) -> list[str]:
    """Write `files` and remove the `stale` names that are not among them, or else change nothing.

    Other files in the folder are never touched, nor is a routing.csv that no plan wrote. A name may start
    with a subfolder, which goes once its last file does. What a killed process left there is mended first.
    A lines.csv that is not as a plan wrote it stays too. Returns the names that were left out for that.
    """
    out = Path(out)
    with _reported(out):
        recover(out)
        left_out = [name for name in files if _is_planners_lines(out / name)]
        files = {name: content for name, content in files.items() if name not in left_out}
        outgoing = [out / name for name in dict.fromkeys([*files, *stale]) if (out / name).is_file()]
        outgoing = [path for path in outgoing if not (_is_planners_routing(path) or _is_planners_lines(path))]
        for name in files:
            if (out / name).name == ROUTING:
                check_room_for_routing((out / name).parent)
            require(not (out / name).is_dir(), Message("{path} is a folder, not a file.", path=out / name))
        with ExitStack() as undo:
            _make_folder(out, undo)
            staging = unused_name(out)
            staging.mkdir()
            # Not recursive: an old file that could not be put back must survive in here.
            undo.callback(_quietly, staging.rmdir)
            names = sorted(files, key=_completes_a_plan)
            for number, name in enumerate(names):
                undo.callback(_quietly, (staging / f"new-{number}").unlink)
                (staging / f"new-{number}").write_bytes(files[name])
            undo.callback(_quietly, (staging / JOURNAL).unlink)
            write_journal(staging, names, [path.relative_to(out).as_posix() for path in outgoing])
            for number, path in enumerate(sorted(outgoing, key=_completes_a_plan, reverse=True)):
                _move(path, staging / f"old-{number}-{path.name}", undo)
            for number, name in enumerate(names):
                _make_folder((out / name).parent, undo)
                _move(staging / f"new-{number}", out / name, undo)
            undo.pop_all()
        _quietly(lambda: clear(staging))
        _remove_if_empty(out / folder for path in outgoing for folder in path.relative_to(out).parents[:-1])
    return left_out


def _completes_a_plan(name: str | Path) -> bool:
    """It goes first and comes last, so that no folder that is half written passes for a plan."""
    return Path(name).name == "routes.csv"


def _is_planners_routing(path: Path) -> bool:
    """A plan's own stands beside a summary of a load plan with one next stop."""
    if path.name != ROUTING or not path.is_file():
        return False
    with suppress(OSError, ValueError, LookupError, TypeError):
        summary = json.loads(path.with_name("summary.json").read_bytes())
        return not (summary["load"] and summary["settings"]["loads"]["one_next_stop"])
    return True


def _is_planners_lines(path: Path) -> bool:
    """So is a plan's own, once the planner has edited it. That of a week has its summary a folder up."""
    if path.name != LINES or not path.is_file():
        return False
    with suppress(OSError, ValueError, LookupError, TypeError):
        own = path.with_name("summary.json")
        summary = json.loads((own if own.exists() else path.parent.with_name(own.name)).read_bytes())
        return digest_of(path.read_bytes()) not in summary[LINES_DIGESTS]
    return True


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in sorted(set(folders), reverse=True):  # inner ones first
        _quietly(folder.rmdir)


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    undo.callback(_quietly, lambda: target.replace(source))
    source.replace(target)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    for missing in reversed([path for path in (folder, *folder.parents) if not path.exists()]):
        missing.mkdir(exist_ok=True)
        undo.callback(_quietly, missing.rmdir)
    require(folder.is_dir(), Message("{path} is a file, not a folder.", path=folder))


def _quietly(step: Callable[[], object]) -> None:
    with suppress(OSError):
        step()


@contextmanager
def _reported(out: Path | str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise HubnetError(
            Message(
                "Cannot write to {folder}: {reason}. Close any of its files that are open in another program,"
                " or choose another folder.",
                folder=out,
                reason=error.strerror or error,
            )
        ) from error
