"""The `hubnet` command. Solvers and pandas are imported only once a command runs, so help is instant."""

import argparse
import atexit
import gc
import io
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

from hubnet_core import __version__
from hubnet_core.cli import distances, planning, serve, studies
from hubnet_core.errors import HubnetError

BAD_INPUT = 2
INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hubnet",
        description="Choose hubs and plan truck loads. With no command, open the dashboard.",
        epilog="For a command's flags: hubnet COMMAND --help",
    )
    parser.add_argument("--version", action="version", version=f"hubnet {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command", required=True)
    for module in (serve, planning, studies, distances):
        module.add_commands(subparsers)
    return parser


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Libraries and plans are many objects that last. Looking through them for garbage took seconds."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or Python would look through them all again on its way out
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows pipe cannot spell every name
    args = build_parser().parse_args((sys.argv[1:] if argv is None else argv) or ["serve"])
    try:
        with nullcontext() if args.command == "serve" else _collecting_seldom():
            args.run(args)
    except HubnetError as error:
        print(f"hubnet: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("hubnet: interrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0
