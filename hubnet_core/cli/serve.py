"""hubnet serve: the dashboard."""

import argparse
import socket
from contextlib import suppress
from typing import Any

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message
from hubnet_core.locations import app_folder

ADDRESS = "127.0.0.1"
_USUAL_PORTS = range(8501, 8601)


def add_commands(subparsers: Any) -> None:
    description = f"open the dashboard on {ADDRESS}"
    parser = subparsers.add_parser("serve", help=description, description=description)
    parser.add_argument("--port", metavar="N", type=_port, help="default: 8501, or the next that is free")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser window")
    parser.set_defaults(run=_run)


def _port(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 1 to 65535")
    return int(text)


def _first_free(ports: range) -> int:
    for port in ports:
        with suppress(OSError), socket.create_server((ADDRESS, port)):
            return port
    raise HubnetError(Message("Port {port} cannot be used. Choose another with --port.", port=str(ports[0])))


def _run(args: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    port = _first_free(range(args.port, args.port + 1) if args.port else _USUAL_PORTS)
    # Streamlit reads .streamlit/config.toml beside the script, so both ways of starting are set up alike.
    command = ["run", str(app_folder() / "dashboard.py"), f"--server.port={port}"]
    # Its welcome comes with tips for programmers, in the page too.
    command.append("--logger.hideWelcomeMessage=true")
    if args.no_browser:
        command.append("--server.headless=true")
    print(f"The dashboard is starting at http://{ADDRESS}:{port} (Ctrl-C stops it).", flush=True)
    streamlit(command, prog_name="streamlit")
