"""The `hubnet` command. Solvers and pandas are imported only once a command runs, so help is instant."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import nullcontext

from hubnet_core import __version__
from hubnet_core.cli import distances, planning, serve, studies
from hubnet_core.errors import HubnetError
from hubnet_core.system.memory import collecting_seldom

BAD_INPUT = 2
INTERRUPTED = 130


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


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows pipe cannot spell every name
    args = build_parser().parse_args((sys.argv[1:] if argv is None else argv) or ["serve"])
    atexit.register(gc.freeze)  # or Python would look through every object for garbage on its way out
    try:
        with nullcontext() if args.command == "serve" else collecting_seldom():
            args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # As into `head`. The files are written before anything is printed.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except HubnetError as error:
        print(f"hubnet: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("hubnet: interrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0
