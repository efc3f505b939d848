"""hubnet serve: the dashboard."""

import argparse
from typing import Any

from hubnet_core.locations import app_folder


def add_commands(subparsers: Any) -> None:
    description = "open the dashboard on 127.0.0.1"
    parser = subparsers.add_parser("serve", help=description, description=description)
    parser.add_argument("--port", metavar="N", type=_port, help="default: 8501, or the next that is free")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser window")
    parser.set_defaults(run=_run)


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _run(args: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    # Streamlit reads .streamlit/config.toml beside the script, so both ways of starting are set up alike.
    command = ["run", str(app_folder() / "dashboard.py")]
    if args.port:
        command.append(f"--server.port={args.port}")
    if args.no_browser:
        command.append("--server.headless=true")
    streamlit(command, prog_name="streamlit")
